"""The experiment of Lourenço and Serra, and runs on larger instances. `-s` prints the figures."""

from dataclasses import replace
from itertools import product
from statistics import mean

import pytest

from assignbench import load_instance
from assignbench.instances.catalog import CATALOG
from assignbench.runs.execute import permutation
from assignopt import Budget
from assignopt.gap.heuristics import adaptive, chu_beasley, osman
from assignopt.gap.heuristics.adaptive import PAPER_VARIANTS, Settings
from support.gap import value_of

pytestmark = pytest.mark.public

NAMES = [f"gap{group}-{index}" for group in range(7, 13) for index in range(1, 6)]
SEEDS = range(5)


def run(name, instance, seed, settings, seconds=None, method=adaptive):
    """The counters, time and deviation of a run on the seed's permutation, as in the harness."""
    instance = instance.permuted(*permutation(instance, seed))
    budget = Budget(seconds)
    result = method.solve(instance, seed=seed, budget=budget, settings=settings)
    cpu_seconds = budget.elapsed
    deviation = 100 * abs(float(value_of(instance, result.assignment)) / CATALOG[name].upper - 1)
    return {**result.counters, "cpu_seconds": cpu_seconds, "deviation": deviation}


def report(benchmark, label, runs):
    means = {key: round(mean(each[key] for each in runs), 4) for key in runs[0]}
    means["optimal_runs"] = sum(each["deviation"] == 0 for each in runs)
    benchmark.extra_info[label] = means
    print(f"\n{label}: {means}", end="")


def test_the_1050_runs_of_the_paper_take_at_most_300_seconds(benchmark):
    instances = {name: load_instance(name) for name in NAMES}

    def experiment():
        return {
            variant: [run(n, instances[n], seed, settings) for n, seed in product(NAMES, SEEDS)]
            for variant, settings in PAPER_VARIANTS.items()
        }

    by_variant = benchmark.pedantic(experiment, rounds=1)
    for variant, runs in by_variant.items():
        report(benchmark, variant, runs)
    runs = [each for runs in by_variant.values() for each in runs]
    seconds = benchmark.extra_info["cpu_seconds"] = sum(each["cpu_seconds"] for each in runs)
    print(f"\n{len(runs)} runs: {seconds:.1f} CPU seconds")
    assert len(runs) == 1050
    assert seconds <= 300
    assert {each["penalty"] for each in runs} == {50}


def mean_deviation(benchmark, label, method, settings, seeds):
    """The mean deviation from the optima of gap7 to gap12, in percent."""
    instances = {name: load_instance(name) for name in NAMES}

    def experiment():
        return [run(n, instances[n], s, settings, method=method) for n, s in product(NAMES, seeds)]

    runs = benchmark.pedantic(experiment, rounds=1)
    report(benchmark, label, runs)
    return mean(each["deviation"] for each in runs)


@pytest.mark.parametrize("variant", ["grasp", "mmas"])
def test_the_reading_with_200_iterations_is_within_015_percent(benchmark, variant):
    settings = replace(PAPER_VARIANTS[variant], iterations=200)
    assert (
        mean_deviation(benchmark, f"{variant}, 200 iterations", adaptive, settings, SEEDS) <= 0.15
    )


def test_the_genetic_algorithm_with_improvement_is_within_a_tenth_of_a_percent(benchmark):
    assert mean_deviation(benchmark, "GAb", chu_beasley, chu_beasley.Settings(), range(2)) <= 0.1


@pytest.mark.parametrize(
    ("label", "method", "settings"),
    [
        ("GAa", chu_beasley, chu_beasley.Settings(improvement=False)),
        ("TS1", osman, osman.Settings(selection="first")),
        ("TS6", osman, osman.Settings(selection="best")),
    ],
    ids=["GAa", "TS1", "TS6"],
)
def test_the_other_baselines_are_within_one_percent(benchmark, label, method, settings):
    assert mean_deviation(benchmark, label, method, settings, range(2)) <= 1


@pytest.mark.parametrize("name", ["c10200", "e10200"])
def test_ten_seconds_with_a_scaled_penalty_come_within_one_percent(benchmark, name):
    arguments = name, load_instance(name), 0, Settings(penalty="scaled"), 10
    outcome = benchmark.pedantic(run, arguments, rounds=1)
    report(benchmark, name, [outcome])
    assert outcome["deviation"] <= 1
    assert outcome["cpu_seconds"] <= 10.1
