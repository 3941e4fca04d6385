import re
from pathlib import Path

import pytest

from assignbench.variants.registry import Registry
from assignopt.gap.heuristics.adaptive import PAPER_VARIANTS
from support.gap import CASES
from support.harness import EXAMPLES, invoke, rows_of, solved, write_variant

pytestmark = pytest.mark.usefixtures("folder")

# With no cap on their iterations, the heuristics would use up every time limit.
CAPS = dict.fromkeys([*PAPER_VARIANTS, "osman-tabu"], "[iterations=30]")
CAPS["chu-beasley"] = "[patience=5000]"
BUILT_IN = {
    name + CAPS.get(name, ""): variant
    for name, variant in Registry().variants.items()
    if variant.plugin is None
}


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.slow
def test_every_built_in_variant_conforms(name):
    assert invoke("check", name).stdout.count("ok  ") == 3


@pytest.mark.parametrize("name", [name for name, v in BUILT_IN.items() if v.problem == "gap"])
def test_no_variant_falls_into_a_trap(name):
    for case in rows_of(CASES / "expected.csv"):
        record = solved(CASES / case["file"], "--variant", name, "--time-limit", 0.2)
        if not case["objective"]:
            assert record["objective"] is None
            continue
        optimum, sign = float(case["objective"]), 1 if record["sense"] == "min" else -1
        assert record["status"] != "infeasible"
        assert record["bound"] is None or sign * (record["bound"] - optimum) <= 1e-5
        assert record["status"] != "optimal" or abs(record["objective"] - optimum) < 1e-9


@pytest.mark.parametrize(
    "name",
    [name for name in BUILT_IN if re.match("cg|b[bp]-|bcp|cells-(lg|g[sl]r|men|bp|exa)", name)],
)
def test_column_generation_and_the_trees_count_their_pivots_and_split_their_time(name):
    instance = "gen-d03012" if BUILT_IN[name].problem == "gap" else "n020m4[slack_percent=3]"
    record = solved(instance, "--variant", name)
    counters, phases = record["counters"], ("start", "master", "pricing", "heuristic", "branching")
    assert counters["simplex_iterations"] > 0 or counters["iterations"] == 0
    assert 0 < sum(counters[f"{phase}_seconds"] for phase in phases) <= record["cpu_seconds"]
    assert ("nodes" in counters) == ("depth" in counters) == ("root_bound" in counters)


@pytest.mark.parametrize(
    ("name", "file"),
    [("regret", "regret.py"), ("cg-rising-t", "rising_t.py"), ("lightest", "external/lightest.py")],
)
@pytest.mark.slow
def test_the_examples_conform(name, file):
    tests = 4 if name == "cg-rising-t" else 3  # it has a part to test
    assert invoke("check", name, "--plugin", EXAMPLES / file).stdout.count("ok  ") == tests


@pytest.mark.parametrize("problem", ["gap", "cells"])
def test_a_starter_conforms_and_is_not_overwritten(problem):
    invoke("new", "my-idea", "--problem", problem)
    assert invoke("check", "my-idea").stdout.count("ok  ") == 3
    Path("variants/my_idea.py").write_text("# my work")
    invoke("new", "my-idea", status=2)
    assert Path("variants/my_idea.py").read_text() == "# my work"


@pytest.mark.parametrize(
    ("body", "failing"),
    [
        ("return Result(bound=1e6)", "answers and bounds against brute force"),
        ("return Result()", "answers and bounds against brute force"),
        ("import os\nreturn Result(counters={'luck': os.getpid()})", "a seed fixes the result"),
        (
            "while instance.tasks > 99 and budget.elapsed < 1.4: pass\nreturn Result()",
            "the time limit is kept",
        ),
    ],
)
@pytest.mark.slow
def test_a_fault_is_found(body, failing):
    write_variant("mine", body)
    assert f"FAIL  {failing}" in invoke("check", "mine", status=1).stdout


RUNS_TO_THE_LIMIT = """
import os
from assignopt import Trace
trace = Trace(budget)
for step, bound in enumerate({bounds}):
    trace.add(step, bound=bound)
return Result(bound=-1e6 if instance.sense == "min" else 1e6, trace=trace.points, stopped_by="time")
"""


@pytest.mark.parametrize(
    ("bounds", "mark", "status"),
    [("[]", "NOT TESTED:", 0), ("[1, 2, 3]", "ok  ", 0), ("[1, os.getpid(), 3]", "FAIL", 1)],
)
def test_the_seed_of_a_run_to_the_limit_is_judged_only_by_its_trace(bounds, mark, status):
    write_variant("mine", RUNS_TO_THE_LIMIT.format(bounds=bounds))
    assert f"{mark}  a seed fixes" in invoke("check", "mine", status=status).stdout
