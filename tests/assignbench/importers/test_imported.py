from pathlib import Path

import pytest

from assignbench.analysis.data import Run, save_experiments
from assignbench.importers.imported import file_of, imports_of
from assignbench.importers.run_file import read_imported
from assignbench.layout import Layout
from assignbench.suites.model import Suite
from assignopt import InputError
from support.harness import ROOT, experiment_of, record
from support.tables import FORMATS

pytestmark = pytest.mark.usefixtures("folder")

OURS = [Run(label="mip", row=name, record=record(name)) for name in ("c05100", "c10100")]
EXPECTED = [
    ("tabu (imported)", "c05100", "feasible", 1935, 1.5),
    ("tabu (imported)", "c10100", "limit", None, 60),
]


IMPORTED = "Instance;Variant;CPU seconds;Objective;Status\nc05100;theirs;1,5;1940;{}\n"


def runs_from(*files, ours=(), speeds=None, **experiment):
    suite = Suite(experiments={"e": experiment}, imports=list(map(str, files)), speeds=speeds or {})
    return imports_of(suite, "e", list(ours))


def imported(content):
    Path("theirs").write_bytes(content.encode() if isinstance(content, str) else content)
    runs = runs_from("theirs", ours=OURS)
    return [
        (r.label, r.row, r.record.status, r.record.objective, r.record.cpu_seconds) for r in runs
    ]


@pytest.mark.parametrize("form", ["csv", "xlsx", "markdown", "latex", "html"])
@pytest.mark.parametrize(
    "table",
    [
        "instance,variant,objective,cpu_seconds\nc05100,tabu,1935,1.5\nC-10-100,tabu,,60",
        "Name,Opt,tabu cost,tabu time\nC-5-100,1931,1935,1.5\nC-10-100,1402,-,>60\nMean,,,30",
        "file,algorithm,cost,time (ms)\nc05100,tabu,1935,1500\nc10100,tabu,-,60000",
    ],
)
def test_long_and_wide_tables_give_the_same_runs(form, table):
    assert imported(FORMATS[form]([line.split(",") for line in table.split("\n")])) == EXPECTED


def test_each_method_of_a_wide_table_is_a_variant():
    runs = imported(",A,,,B,\nName,Best,Proved,Time,Best,Time\nc05100,1931,yes,9,1940,2\n")
    assert [run[::2] for run in runs] == [
        ("A (imported)", "optimal", 9),
        ("B (imported)", "feasible", 2),
    ]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("name,cost\nc05100,1935\n", "no method has both"),
        ("name,profit,time\nc05100,4400,3\n", "maximizes c05100"),
    ],
)
def test_a_table_that_cannot_be_compared_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        imported(table)


def test_the_time_of_a_relaxation_is_not_that_of_a_solution(tmp_path):
    file = tmp_path / "runs.csv"
    file.write_text("name,lp_time,best,mip_best,mip_time\nc05100,0.1,1931,1933,9.0\n")
    assert [(run["objective"], run["cpu_seconds"]) for run in read_imported(file)] == [(1933, 9)]


@pytest.mark.parametrize(("claimed", "status"), [("", "feasible"), ("Optimal", "invalid")])
def test_an_imported_result_is_labelled_and_checked_against_the_catalog(claimed, status):
    Path("theirs.csv").write_text(IMPORTED.format(claimed))
    ours = [Run(label="mip", row="c05100", record=record("c05100"))]
    (run,) = runs_from("theirs.csv", ours=ours)
    assert (run.label, run.record.status) == ("theirs (imported)", status)
    assert run.record.cpu_seconds == 1.5


def test_a_bad_import_is_refused_by_line():
    Path("theirs.csv").write_text(IMPORTED.format("optimum"))
    with pytest.raises(InputError, match=r"line 2.*'optimal'"):
        read_imported(Path("theirs.csv"))


def test_a_column_of_settings_makes_variants():
    runs = runs_from(ROOT / "tests/cases/inputs/two-settings.csv")
    found = {(run.label, run.record.objective) for run in runs if run.row == "gap1-1"}
    assert found == {("Heron careful (imported)", 336), ("Heron hasty (imported)", 330)}
    assert len(runs) == 10 and not any(run.record.failed for run in runs)


def test_two_files_with_one_name_for_their_variants_stay_apart_and_speed_scales_one():
    for name in "a.csv", "b.csv":
        Path(name).write_text("instance,variant,cpu_seconds,time_limit\nc05100,tabu,60,60\n")
    runs = runs_from("a.csv", "b.csv", speeds={"b.csv": 0.5})
    assert [(run.label, run.record.cpu_seconds, run.record.time_limit) for run in runs] == [
        ("tabu (imported from a.csv)", 60, 60),
        ("tabu (imported from b.csv, scaled)", 30, 30),
    ]


def test_alone_imports_are_not_cut_off_by_a_limit_that_nobody_gave():
    Path("a.csv").write_text("instance,variant,cpu_seconds\nc05100,a,3000\nc05100,b,5\n")
    assert {run.record.time_limit for run in runs_from("a.csv")} == {3000}
    assert {run.record.time_limit for run in runs_from("a.csv", time_limit=60)} == {60}


def test_instances_that_are_not_known_here_need_their_sense():
    Path("a.csv").write_text("instance,variant,cpu_seconds,objective\nplant,a,1,7\n")
    with pytest.raises(InputError, match="--minimize or --maximize"):
        runs_from("a.csv")
    assert [(run.row, run.record.sense) for run in runs_from("a.csv", sense="max")] == [
        ("plant", "max")
    ]


def test_a_finished_suite_keeps_its_records_and_is_named_beside_other_runs():
    earlier = record("c05100", "mip", objective=1940.0, trace=[{"seconds": 0.5}])
    save_experiments(Layout("old"), [experiment_of("e", [earlier])], ["e"], "", False)
    assert [(run.label, run.record) for run in runs_from(file_of("old"))] == [("mip", earlier)]
    assert [run.label for run in runs_from(file_of("old:e"), ours=OURS)] == ["mip (old)"]
    other_sense = [Run(label="mip", row="c05100", record=record("c05100", sense="max"))]
    with pytest.raises(InputError, match="another sense"):
        runs_from(file_of("old"), ours=other_sense)


@pytest.mark.parametrize(
    "log",
    [
        "Reading model from c10100.lp\nSolving report\n  Status   Optimal\n  Primal bound   1404\n",
        "Nodes  Incumbent  BestBd  Time\n0  1420  1387  0s\n51  1404  1399  2s\n90  1402  1402  4s",
    ],
)
def test_a_solvers_log_is_refused_with_the_csv_that_is_needed(log):
    with pytest.raises(InputError, match="instance,variant,cpu_seconds,objective"):
        imported(log)
