"""The exact solver on hard instances, beside HiGHS and the first release. `-s` prints the figures.

Two processes run at a time, each on one thread.
"""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from statistics import geometric_mean

import numpy as np
import pytest

import assignopt
from assignbench import load_instance
from assignbench.instances.catalog import CATALOG
from assignbench.instances.select import select
from assignopt.gap.exact import solver
from assignopt.generators.gap import class_instance
from support import structures
from support.gap import CASES, value_of
from support.releases import code_of

SOLVE = """
import json, sys
import numpy as np
from assignopt import Budget, GapInstance, solve

name, limit, given = json.load(sys.stdin)
if name == "highs":
    from assignopt.gap import mip
else:
    solve(GapInstance([[1]], [[1]], [1]))  # imports the solver
for data in given:
    instance, budget = GapInstance(*data), Budget(limit)
    if name == "exact":
        result = solve(instance, time_limit=limit)
    else:
        result = mip.solve(instance, budget=budget, settings=mip.Settings(backend="highspy"))
    seconds, proved = budget.elapsed, bool(result.optimal or result.infeasible)
    assignment = None if result.assignment is None else np.asarray(result.assignment).tolist()
    print(json.dumps({"seconds": seconds, "proved": proved, "assignment": assignment}))
"""


@pytest.fixture(scope="module")
def first_release(tmp_path_factory):
    return code_of("9744dd1", tmp_path_factory.mktemp("releases"))


def solve_all(instances, limit, method="exact", code=None):
    """For each instance its CPU `seconds`, whether it is `proved`, and the `value` as a cost."""
    given = [
        [
            *(np.where(i.allowed, rows, 0).tolist() for rows in (i.cost, i.weight)),
            i.capacity.tolist(),
            i.sense,
            i.allowed.tolist(),
        ]
        for i in instances
    ]
    request = json.dumps([method, limit, given])
    command, environment = [sys.executable, "-c", SOLVE], os.environ | (code or {})
    answers = subprocess.check_output(command, input=request, env=environment, text=True)
    runs = [json.loads(line) for line in answers.splitlines()]
    for instance, run in zip(instances, runs, strict=True):
        sign, assignment = 1 if instance.sense == "min" else -1, run.pop("assignment")
        run["value"] = np.inf if assignment is None else sign * value_of(instance, assignment)
    return runs


def solve_each(instances, limit, **choice):
    """The same for a dictionary of instances, with a process for each."""
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(lambda one: solve_all([one], limit, **choice)[0], instances.values())
        return dict(zip(instances, runs, strict=True))


def show(run):
    return (
        f"{run['seconds']:8.2f} s {'proved' if run['proved'] else 'open  '} {run['value']:<10.8g}"
    )


@pytest.mark.public
def test_class_d_is_five_times_as_fast_as_before(benchmark, first_release):
    """A run without a proof is charged its limit, and an instance that both leave open left out."""
    public = {name: load_instance(name) for name in ("d20100", "d10200")}
    shapes = (10, 200), (12, 150), (15, 100), (20, 100), (25, 100), (30, 100)
    generated = {f"d {m}x{n}": class_instance("d", m, n, seed=100) for m, n in shapes}
    ours = benchmark.pedantic(solve_each, (public | generated, 60), rounds=1)
    with ThreadPoolExecutor(2) as pool:
        limits = {name: 150 if name in public else 60 for name in ours}
        runs = pool.map(
            lambda name, one: solve_all([one], limits[name], code=first_release)[0],
            *zip(*(public | generated).items(), strict=True),
        )
        earlier = dict(zip(ours, runs, strict=True))
    ratios = []
    for name, run in ours.items():
        print(f"\n{name:10} now {show(run)} earlier {show(earlier[name])}", end="")
        assert not run["proved"] or run["value"] <= earlier[name]["value"]
        if run["proved"] or earlier[name]["proved"]:
            ratios.append(earlier[name]["seconds"] / run["seconds"])
    print(f"\n{geometric_mean(ratios):.1f} times as fast, on {len(ratios)} instances")
    assert geometric_mean(ratios) >= 5


@pytest.mark.public
def test_the_easier_classes_are_no_slower_than_before(benchmark, first_release):
    """The least of five runs counts, since each takes milliseconds."""

    def seconds(code=None):
        runs = solve_all(5 * instances, 10, code=code)
        return np.reshape([run["seconds"] for run in runs], (5, -1)).min(axis=0)

    names = select(["classes:A,B,C,E"])
    instances = [load_instance(name) for name in names]
    ratios = seconds(first_release) / benchmark.pedantic(seconds, rounds=1)
    for kind in "abce":
        of_kind = [ratio for name, ratio in zip(names, ratios, strict=True) if name[0] == kind]
        print(f"\nclass {kind.upper()}: {geometric_mean(of_kind):.2f} times as fast", end="")
    assert geometric_mean(ratios) >= 1


@pytest.mark.public
def test_classes_a_to_e_in_a_minute_each(benchmark):
    instances = {name: load_instance(name) for name in select(["[a-e][0-9]*"])}
    runs = benchmark.pedantic(solve_each, (instances, 60), rounds=1)
    percent = {name: 100 * (run["value"] / CATALOG[name].upper - 1) for name, run in runs.items()}
    for name, run in runs.items():
        assert run["value"] >= CATALOG[name].lower
        assert not run["proved"] or percent[name] <= 0
        if not run["proved"]:
            print(f"\n{name:10} {show(run)} {percent[name]:.4f}% above the best known", end="")
    proved = sum(run["proved"] for run in runs.values())
    equal, near = (sum(gap <= most for gap in percent.values()) for most in (0, 0.01))
    print(f"\nof {len(runs)}: {proved} proved, {equal} at the best known, {near} within 0.01%")
    assert proved >= 47 and equal >= 50 and near == len(runs)


def test_special_structures_keep_up_with_highs(benchmark):
    """A proof takes at most twice HiGHS's time and a second, and a solution is within 0.1%."""
    shapes = {
        structures.identical_agents: [(10, 50), (20, 100)],
        structures.one_weight: [(10, 100), (20, 200)],
        structures.multiple_knapsack: [(10, 40), (10, 100)],
        structures.no_slack: [(5, 40), (10, 100)],
        structures.equal_costs: [(5, 50), (10, 100)],
        structures.real_weights: [(5, 60), (10, 100)],
        structures.sparse: [(200, 2000)],
    }
    instances = {
        f"{draw.__name__} {m}x{n}": draw(m, n, seed=100) for draw in shapes for m, n in shapes[draw]
    }
    ours = benchmark.pedantic(solve_each, (instances, 21), rounds=1)
    theirs, behind = solve_each(instances, 21, method="highs"), []
    for name, run in ours.items():
        other = theirs[name]
        print(f"\n{name:26} exact {show(run)} HiGHS {version('highspy')} {show(other)}", end="")
        in_time = run["proved"] and run["seconds"] <= 2 * other["seconds"] + 1
        is_due = other["proved"] and 2 * other["seconds"] + 1 <= 21
        is_worse = run["value"] - other["value"] > 1e-3 * abs(other["value"])
        if (is_due and not in_time) or is_worse:
            behind.append(name)
    assert not behind


@pytest.mark.parametrize(
    "file", ["exact-split.txt", "unfillable-agent.txt", "multiple-knapsack.json"]
)
def test_a_packing_takes_under_five_seconds(benchmark, file):
    instance = assignopt.read(CASES / "inputs" / file)
    (run,) = benchmark.pedantic(solve_all, ([instance], 5), rounds=1)
    print(f"\n{file:26} {show(run)}", end="")
    assert run["proved"]


@pytest.mark.public
def test_two_threads_prove_sooner_than_one(benchmark):
    """Luck in finding the optimum would blur the ratio, so this is the proof of a bound.

    Two threads grow another tree each time, so the sides take three turns.
    """

    def wall_seconds(threads):
        began = time.perf_counter()
        result = solver.solve(instance, settings=solver.Settings(threads, cutoff=12235))
        assert result.bound == 12235
        return time.perf_counter() - began

    def mean_seconds():
        return np.mean([(wall_seconds(1), wall_seconds(2)) for _ in range(3)], axis=0)

    instance = load_instance("d20200")
    solver.solve(instance, budget=assignopt.Budget(1))
    one, two = benchmark.pedantic(mean_seconds, rounds=1)
    print(f"\none thread {one:.1f} s, two threads {two:.1f} s: {one / two:.2f} times as fast")
    assert one / two >= 1.7
