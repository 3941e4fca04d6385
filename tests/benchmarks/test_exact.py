"""The exact solver against HiGHS, the catalog and the clock. `-s` prints the figures."""

import sys
from statistics import geometric_mean, mean

import numpy as np
import pytest

from assignbench import load_instance
from assignbench.instances.catalog import CATALOG
from assignbench.instances.select import select
from assignopt import Budget, GapInstance
from assignopt.gap import mip
from assignopt.gap.exact import solver
from assignopt.generators.gap import class_instance
from support.gap import assert_exact, value_of
from support.memory import with_peak_memory

SOLVE_THE_LARGEST = """
import assignopt
from assignbench import load_instance
assignopt.solve(load_instance("e801600"), time_limit=10)
"""


def timed(solve, instance, seconds):
    budget = Budget(seconds)
    return solve(instance, budget=budget), budget.elapsed


def proof_seconds(name, limit):
    instance = load_instance(name)
    result, seconds = timed(solver.solve, instance, limit)
    assert_exact(instance, result, CATALOG[name].upper)
    return seconds


def report(benchmark, **figures):
    benchmark.extra_info.update(figures)
    print(f"\n{figures}", end="")


def medium_instance(kind, seed):
    """Up to 6 × 40. The seeds cycle through whole, fractional, forbidden, tight and huge data."""
    rng = np.random.default_rng(seed)
    given = class_instance(
        kind, rng.integers(3, 7), rng.integers(15, 26 if kind == "d" else 41), seed
    )
    cost, weight, capacity = given.cost, given.weight, given.capacity
    noise = rng.random(cost.shape)
    forms = [
        (cost, weight, capacity),
        (-cost - noise, weight, capacity, "max"),
        (cost, weight - noise, capacity),
        (cost, weight, capacity, "min", noise > 0.2),
        (cost, weight, np.floor(0.7 * capacity)),
        (np.rint(1e4 * (cost + noise)), np.rint(1e8 * (weight - noise)), 1e8 * capacity),
    ]
    return GapInstance(*forms[seed % len(forms)])


@pytest.mark.parametrize("kind", "abcde")
def test_agrees_with_mip_on_sixty_medium_instances(kind):
    for seed in range(60):
        instance = medium_instance(kind, seed)
        other = mip.solve(instance)
        optimum = None if other.infeasible else value_of(instance, other.assignment)
        assert_exact(instance, solver.solve(instance), optimum)


@pytest.mark.public
def test_thirty_times_faster_than_highs_on_the_easier_classes(benchmark):
    names = select(["classes:A,B,C,E"])
    ours = benchmark.pedantic(lambda: [proof_seconds(name, 10) for name in names], rounds=1)
    theirs = [timed(mip.solve, load_instance(name), 10)[1] for name in names]
    report(benchmark, exact=geometric_mean(ours), mip=geometric_mean(theirs))
    assert 30 * geometric_mean(ours) <= geometric_mean(theirs)


@pytest.mark.public
def test_three_of_class_d_are_proved_in_ten_seconds_together(benchmark):
    names = "d05100", "d05200", "d10100"
    seconds = benchmark.pedantic(
        lambda: {name: proof_seconds(name, 10) for name in names}, rounds=1
    )
    report(benchmark, **seconds)
    assert sum(seconds.values()) <= 10


@pytest.mark.public
@pytest.mark.parametrize("name", select(["[ce]??400"]))
def test_400_tasks_are_proved_in_a_minute(benchmark, name):
    report(benchmark, **{name: benchmark.pedantic(proof_seconds, (name, 60), rounds=1)})


@pytest.mark.public
def test_ten_seconds_come_within_a_thousandth_of_the_best_known(benchmark):
    def gap(name):
        instance, known = load_instance(name), CATALOG[name]
        result, _ = timed(solver.solve, instance, 10)
        value = value_of(instance, result.assignment)
        assert result.bound <= known.upper and known.lower <= value
        return 100 * (value / known.upper - 1)

    gaps = benchmark.pedantic(lambda: [gap(name) for name in select(["[a-e][0-9]*"])], rounds=1)
    report(benchmark, instances=len(gaps), mean_percent=mean(gaps), worst_percent=max(gaps))
    assert len(gaps) == 57
    assert mean(gaps) < 0.1


@pytest.mark.public
def test_the_largest_instance_needs_under_a_gigabyte(benchmark):
    command = [sys.executable, "-c", SOLVE_THE_LARGEST]
    _, megabytes = benchmark.pedantic(with_peak_memory, command, rounds=1)
    report(benchmark, megabytes=megabytes)
    assert megabytes < 1000
