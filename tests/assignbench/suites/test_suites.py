from pathlib import Path

import pytest

from assignbench.analysis.ours import OurValues
from assignbench.analysis.study import Study
from assignbench.layout import Layout
from assignbench.papers.folder import built_in_papers
from assignbench.suites.config import Config
from assignbench.suites.cost import published_seconds
from assignbench.suites.job import options_of
from assignbench.suites.model import load_suite
from assignbench.suites.plan import Plan
from assignbench.variants.label import Label
from assignbench.workflow.targets import experiments_behind
from assignopt import InputError
from support.harness import EXAMPLES, invoke, record, study_of, write_variant

pytestmark = pytest.mark.usefixtures("folder")

SUITE = "experiments:\n  one:\n    variants: [mip]\n    instances: [gap1]\n"


def planned(**config):
    return {
        (job.experiment, label, instance.name)
        for job in jobs(**config)
        for label in job.labels
        for instance in job.instances
    }


def jobs(**config):
    plan = Plan.of(Config.of(config))
    return plan.jobs_of(plan.wanted)


def runs_behind(places, study=None):
    papers = built_in_papers()
    ours = OurValues(papers, study or Study("", {}))
    return {
        (papers.table(place).experiment, ours.variant_for(place), instance)
        for place in places
        if not papers.formula(place) and ours.variant_for(place)
        for instance in papers.instances(place)
    }


def test_full_plans_a_run_for_every_value_that_needs_one():
    papers = built_in_papers()
    needed = runs_behind(papers.values)
    runs = planned(suite="full")
    assert len(needed) > 600 and needed <= runs
    public = {c.row for c in papers.values if c.quantity == "optimum" and c.row[0] != "n"}
    assert public <= {instance for _, label, instance in runs if label == "exact"}


def test_quick_plans_a_run_for_every_value_of_its_five_tables():
    whole = {("senne2004", n) for n in "127"} | {("lourenco2002", "II"), ("lourenco2002", "III")}
    places = [x for x in built_in_papers().values if (x.paper, x.table) in whole]
    runs = [record(row, label) for name, label, row in planned() if name == "gap-cg"]
    needed = runs_behind(places, study_of(runs, "gap-cg"))
    assert len(needed) == 2 * 12 + 7 * 30 and needed <= planned()
    assert {run[0] for run in planned()} == {"gap-cg", "gap-heuristics", "gap-bp", "cells-cg"}


def test_an_experiment_on_request_runs_when_it_is_named_or_extended():
    assert {run[0] for run in planned(experiments="gap-cuts")} == {"gap-cuts"}
    assert ("gap-exact", "mip[backend=scipy]", "b05100") in planned(variants="mip[backend=scipy]")


def test_an_added_variant_meets_its_own_kind_in_smoke():
    runs = planned(suite="smoke", variants="cg-stabilized")
    assert {experiment for experiment, label, _ in runs if label == "cg-stabilized"} == {"gap-cg"}


def test_a_paper_that_shares_anothers_runs_gets_only_those_that_it_reports():
    needed = runs_behind(x for x in built_in_papers().values if x.paper == "senne2004")
    runs = planned(paper="senne2004")
    assert {run[0] for run in runs} == {"gap-cg"} and len(runs) == 72 and runs <= needed


def test_the_config_replaces_every_limit_and_caps_the_seeds():
    instances = [x for job in jobs(suite="full", time_limit=18000, seeds=2) for x in job.instances]
    assert {x.time_limit for x in instances} == {18000} and {x.seeds for x in instances} == {1, 2}


def test_jobs_are_named_for_their_instances_and_priced_by_the_published_runs():
    seconds = {job.name: published_seconds(job) for job in jobs(paper="senne2004", seeds=1)}
    assert len(seconds) == 36 and max(seconds, key=seconds.get) == "e20400"
    assert 100 < seconds["b05200"] < 1000 and seconds["b20100"] < 5


def test_a_job_under_another_reading_is_priced_by_that_readings_runs():
    (job,) = [job for job in jobs(experiments="gap-cg") if job.name == "a05200"]
    assert job.labels == ["cg-surrogate", "cg-lagrangean"] and 30 < published_seconds(job) < 150


@pytest.mark.parametrize(
    ("file", "experiments"),
    [
        ("senne2004-7.csv", ["gap-cg"]),
        ("salomao2005-4.21.tex", ["gap-bp"]),
        ("sl-gap-cg.png", ["gap-cg"]),
        ("sl-gap-cg-stabilized-instances.md", ["gap-cg-stabilized"]),
        ("gap-bp-options-variants.csv", ["gap-bp-options"]),
        ("data/gap-cuts.json.gz", ["gap-cuts"]),
        ("runs.csv", ["gap-cg", "gap-heuristics", "gap-bp", "cells-cg"]),
    ],
)
def test_a_table_asks_only_for_its_own_experiments(file, experiments):
    assert experiments_behind(file, Plan.of(Config())) == experiments


def test_names_without_an_ascii_letter_stay_apart():
    for name in "日本", "中国":
        Path(f"{name}.yaml").write_text(SUITE)
        assert load_suite(f"{name}.yaml")[0] == name


def test_references_give_only_a_setting_or_a_proved_optimum():
    label = Label.parse("x[ramp_steps=@printed,known_optimum=@mip,other=@heuristic]")
    printed = load_suite("full")[1].printed_settings("gap-bp", "a10100")
    earlier = {"mip": record(objective=7.0, status="optimal"), "heuristic": record(objective=9.0)}
    assert options_of(label, printed, earlier) == {"ramp_steps": 9, "known_optimum": 7}
    assert options_of(Label.parse("x[optimum=@printed]"), printed, {}) == {}


def test_stand_ins_never_overwrite_the_committed_tables():
    stand_ins = Layout("full", substituted=True)
    assert stand_ins.tables != Layout("full").tables and stand_ins.figures != Layout("full").figures


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_suite_saved_on_windows_is_read(encoding):
    Path("mine.yaml").write_bytes(SUITE.replace("\n", "\r\n").encode(encoding))
    assert len(planned(suite="mine.yaml")) == 5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SUITE + "    seed: 3\n", "'seeds'"),
        (SUITE + "    seeds: 0\n", "seeds"),
        (SUITE + "    time_limit: .nan\n", "time_limit"),
        (SUITE + "    variants: [exact]\n", "repeats the key 'variants'"),
        (
            SUITE.replace("[mip]", '[exact, "bp-lagrangean[known_optimum=@exact]"]')
            + "    seeds_of: {exact: 1}\n",
            "exact needs every seed",
        ),
        (SUITE + "format: 2\n", "upgrade"),
        (SUITE.replace("mip", "mips"), "'mip'"),
        (SUITE.replace("gap1", "n015m2"), "cells problem"),
        (SUITE.replace("[mip]", "[mip"), "not valid YAML"),
        ("", "mine.yaml"),
    ],
)
def test_a_bad_suite_is_refused_by_its_cause(text, cause):
    Path("mine.yaml").write_text(text)
    with pytest.raises(InputError, match=cause):
        planned(suite="mine.yaml")


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"suite": "quik"}, "'quick'"),
        ({"experiments": "gap-gc"}, "'gap-cg'"),
        ({"instances": "real"}, "public"),
        ({"suite": "smoke", "variants": "dual-mip"}, "no extendable dual-homing"),
    ],
)
def test_a_bad_config_is_refused_by_its_cause(config, cause):
    with pytest.raises(InputError, match=cause):
        planned(**config)


KINDS = """
experiments:
  columns: {variants: [cg-surrogate], instances: [gap1-1], extendable: true}
  trees: {variants: [bp-surrogate], instances: [gap1-1], extendable: true}
  proofs: {variants: [exact, mip], instances: [gap1-1], extendable: true}
  searches: {variants: [grasp], instances: [gap1-1], extendable: true}
"""


@pytest.mark.parametrize(
    ("variant", "experiments"),
    [
        ("cg-rising-t", {"columns"}),
        ("bp-lagrangean", {"trees"}),
        ("my-idea", {"searches"}),
        ("undeclared", {"proofs", "searches"}),
    ],
)
def test_an_added_variant_lands_beside_its_own_kind(variant, experiments):
    Path("mine.yaml").write_text(KINDS)
    invoke("new", "my-idea")
    write_variant("undeclared", "return Result()")
    runs = planned(suite="mine.yaml", variants=variant, plugins=[str(EXAMPLES / "rising_t.py")])
    assert {experiment for experiment, label, _ in runs if label == variant} == experiments
