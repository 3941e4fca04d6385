from pathlib import Path

import pytest

from assignbench.analysis.ours import Ours
from assignbench.analysis.study import Study
from assignbench.layout import Layout
from assignbench.papers.folder import built_in_papers
from assignbench.suites.config import Config
from assignbench.suites.job import options_of
from assignbench.suites.model import load_suite
from assignbench.suites.plan import Plan
from assignbench.variants.label import Label
from assignopt import InputError
from support.harness import EXAMPLES, invoke, record, write_variant

pytestmark = pytest.mark.usefixtures("folder")

SUITE = "experiments:\n  one:\n    variants: [mip]\n    instances: [gap1]\n"


def planned(**config):
    return {
        (job.experiment, label, subject.instance)
        for job in Plan.of(Config.of(config)).jobs.values()
        for label in job.labels
        for subject in job.subjects
    }


def test_full_plans_a_run_for_every_value_that_needs_one():
    papers = built_in_papers()
    ours = Ours(papers, Study("", {}))
    needed = {
        (papers.table(place).experiment, ours.variant_for(place), instance)
        for place in papers.values
        if not papers.formula(place) and ours.variant_for(place)
        for instance in papers.instances(place)
    }
    runs = planned(suite="full")
    assert len(needed) > 600 and needed <= runs
    public = {c.row for c in papers.values if c.quantity == "optimum" and c.row[0] != "n"}
    assert public <= {instance for _, label, instance in runs if label == "exact"}


def test_quick_covers_every_class_and_nearly_every_experiment():
    quick, full = planned(suite="quick"), planned(suite="full")
    defaults = {run[0] for run in full}
    for paper in built_in_papers():  # the other readings of a paper are left to the full suite
        defaults = set(map(paper.default_of, defaults))
    assert {run[0] for run in quick} == defaults - {"gap-cg-options"}
    assert {instance[0] for name, _, instance in quick if name == "gap-cg"} == set("abcde")


def test_the_time_limit_of_the_config_replaces_every_limit():
    jobs = Plan.of(Config.of({"suite": "full", "time_limit": 18000})).jobs.values()
    assert {subject.time_limit for job in jobs for subject in job.subjects} == {18000}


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
