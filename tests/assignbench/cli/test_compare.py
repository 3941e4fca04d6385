from pathlib import Path

import pytest

from assignbench.analysis.data import Run
from assignbench.analysis.estimates import instances_needed
from assignbench.importers.imported import imported_runs, read_imported
from assignbench.instances.select import select
from assignopt import InputError
from support.docs import text_of
from support.harness import ROOT, invoke, record, rows_of, write_variant

pytestmark = pytest.mark.usefixtures("folder")

IMPORTED = "Instance;Variant;CPU seconds;Objective;Status\nc05100;theirs;1,5;1940;{}\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["mip"], "two different variants"),
        (["cg-surrogate[t=one,master=scipy]", "cg-surrogate[master=scipy,t=one]"], "two different"),
        (["mip", "exakt", "--instances", "gen-gap1"], "'exact'"),
        (["mip", "cells-tabu"], "cells problems"),
        (["mip", "exact", "--instances", "z*"], "matches no instance"),
        (["mip", "exact", "--minimize", "--maximize"], "not both"),
        (["mip", "grasp[rho=0.5|]"], "empty value"),
        (["cells-tabu", "cells-beam", "--maximize"], "maximiz"),
        (["mip", "exact", "--name", "../up"], "--name"),
        (["mip", "exact", "--name", "full"], "taken"),
    ],
)
def test_a_bad_comparison_is_refused_before_any_run(words, cause):
    assert cause in invoke("compare", *words, status=2).stderr
    assert not Path("results/runs").exists()


def test_a_comparison_takes_files_options_and_imported_results():
    invoke("generate", "gen-c03012", "--output", "my $file.json")
    Path("theirs.csv").write_text("instance,variant,cpu_seconds,cpu\ngen-c03010,theirs,2,Z80\n")
    variants = "cg-surrogate", "cg-surrogate[master=scipy]"
    options = "--instances", "my $file.json", "gen-c03010", "--seeds", 2, "--import", "theirs.csv"
    said = invoke("compare", *variants, *options, "--cores", 1).stdout
    assert "cannot tell who wins" in said and "different processors" in said
    rows = rows_of("tables/compare/comparison-variants.csv")
    counts = {row["variant"]: row["runs"] for row in rows}
    assert counts == {variants[0]: "4", variants[1]: "4", "theirs (imported)": "1"}
    assert Path("figures/compare/comparison-profile.png").exists()


def test_both_senses_of_one_file_are_compared_apart_and_a_rerun_is_counted():
    write_variant("boast", "return Result(assignment=[0, 0, 0, 1, 1], optimal=True)")
    file = ROOT / "tests/cases/inputs/compare-maximize.txt"

    def compare(*flags):
        options = "--instances", file, "--seeds", 1, "--cores", 1, *flags
        said = invoke("compare", "exact", "mip", "boast", *options).output
        runs = {row["label"]: row for row in rows_of("tables/compare/runs.csv")}
        assert runs["exact"]["objective"] == runs["mip"]["objective"]
        assert runs["boast"]["status"] == "invalid"
        return said, float(runs["exact"]["objective"])

    assert compare("--maximize")[1] == 87
    assert compare("--minimize")[1] == 52
    assert "Reused: 0." in compare("--maximize", "--rerun")[0]


@pytest.mark.parametrize(("claimed", "status"), [("", "feasible"), ("Optimal", "invalid")])
def test_an_imported_result_is_labelled_and_checked_against_the_catalog(claimed, status):
    Path("theirs.csv").write_text(IMPORTED.format(claimed))
    ours = [Run(label="mip", row="c05100", record=record("c05100"))]
    (run,) = imported_runs(Path("theirs.csv"), ours)
    assert (run.label, run.record.status) == ("theirs (imported)", status)
    assert run.record.cpu_seconds == 1.5


def test_a_bad_import_is_refused_by_line():
    Path("theirs.csv").write_text(IMPORTED.format("optimum"))
    with pytest.raises(InputError, match=r"line 2.*'optimal'"):
        read_imported(Path("theirs.csv"))


def test_the_readmes_example_has_enough_instances_to_name_a_winner():
    (line,) = [x for x in text_of("README.md").splitlines() if x.startswith("assignbench compare")]
    instances = select(line.partition("--instances")[2].split())
    assert len(instances) >= instances_needed(tests=2)


def test_a_sweep_past_the_limit_is_refused_without_being_expanded():
    suite = ROOT / "tests/cases/inputs/huge-sweep.yaml"
    said = invoke("reproduce", "--suite", suite, status=2).stderr
    assert "2,560,000 combinations, which is beyond the limit of 1,000" in said
