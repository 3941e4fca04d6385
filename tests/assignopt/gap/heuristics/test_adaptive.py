import math
from dataclasses import replace

import pytest

from assignbench import load_instance
from assignbench.instances.catalog import CATALOG
from assignopt import Budget, GapInstance, InputError
from assignopt.gap.heuristics.adaptive import PAPER_VARIANTS, Settings, solve
from assignopt.generators.gap import class_instance, orlib_instance
from support.gap import assert_sound, brute_force, cases, random_gap, value_of

each_variant = pytest.mark.parametrize("settings", PAPER_VARIANTS.values(), ids=PAPER_VARIANTS)
INSTANCE = orlib_instance(6, 1)


class Looks(Budget):
    """A time limit that ends after so many looks at it, however fast the machine."""

    def __init__(self, looks):
        super().__init__(3600)
        self.looks = looks

    @property
    def exhausted(self):
        self.looks -= 1
        return self.looks < 0


def course(result):
    """All of a result but its times."""
    points = [(point["iteration"], point["objective"]) for point in result.trace]
    return result.assignment.tolist(), result.counters["best_iteration"], points


@pytest.mark.kernels
@pytest.mark.parametrize("penalty", [50, "scaled"])
@pytest.mark.parametrize("name", ["grah-ts", "ash-ls-ts"])
@pytest.mark.parametrize(("instance", "optimum"), list(cases()))
def test_tabu_search_solves_the_trap_cases(instance, optimum, name, penalty):
    result = solve(instance, settings=replace(PAPER_VARIANTS[name], penalty=penalty))
    found = None if result.assignment is None else value_of(instance, result.assignment)
    assert found == pytest.approx(optimum, abs=1e-9)
    assert not result.infeasible and not result.optimal and result.bound is None


@each_variant
def test_small_instances_of_every_kind_get_a_solution_if_they_have_one(settings):
    for seed in range(64):
        instance = random_gap(seed)
        optimum, result = brute_force(instance), solve(instance, seed=seed, settings=settings)
        assert_sound(instance, result, optimum)
        assert (result.assignment is None) == (optimum is None)
        assert not result.infeasible


@pytest.mark.kernels
@each_variant
def test_a_seed_fixes_the_result(settings):
    first, again, other = (course(solve(INSTANCE, seed=s, settings=settings)) for s in (1, 1, 2))
    assert first == again != other


def test_a_time_limit_that_is_not_reached_changes_nothing():
    limited = solve(INSTANCE, budget=Budget(3600), settings=Settings(iterations=30))
    assert limited.stopped_by == "finished"
    assert course(limited) == course(solve(INSTANCE))


def test_without_a_time_limit_there_are_thirty_iterations():
    assert solve(INSTANCE, budget=Budget()).counters["iterations"] == 30


def test_with_a_time_limit_and_no_cap_the_search_goes_on_improving():
    instance, settings = class_instance("d", 5, 60), PAPER_VARIANTS["mmas"]
    short = solve(instance, settings=settings)
    long = solve(instance, budget=Looks(1000), settings=settings)
    assert long.stopped_by == "time"
    assert long.counters["best_iteration"] > 30
    assert instance.objective(long.assignment) < instance.objective(short.assignment)


def test_an_interrupt_ends_the_search_with_what_it_has():
    budget = Budget(3600, observer=lambda _: budget.interrupt())
    result = solve(INSTANCE, budget=budget)
    assert (result.stopped_by, result.counters["iterations"]) == ("interrupt", 1)
    assert value_of(INSTANCE, result.assignment) == result.trace[-1]["objective"]


def test_a_search_of_a_large_instance_can_be_stopped_midway():
    instance = class_instance("d", 4, 1600)
    result = solve(
        instance, budget=Looks(5), settings=Settings(descent=None, tabu_iterations=10**9)
    )
    assert (result.stopped_by, result.counters["iterations"]) == ("time", 1)


def test_the_trace_has_each_improvement_in_the_sense_of_the_instance():
    result = solve(INSTANCE)
    *improvements, last = result.trace
    profits = [point["objective"] for point in improvements]
    assert len(profits) > 1 and profits == sorted(set(profits))
    assert profits[-1] == last["objective"] == value_of(INSTANCE, result.assignment)
    assert last["iteration"] == 30
    assert improvements[-1]["iteration"] == result.counters["best_iteration"]
    assert improvements[-2]["seconds"] <= result.counters["best_seconds"] <= last["seconds"]


def test_the_best_solution_is_first_met_in_the_best_iteration():
    settings = PAPER_VARIANTS["grasp"]
    whole = solve(INSTANCE, settings=settings)
    cap = whole.counters["best_iteration"]
    before, at = (solve(INSTANCE, settings=replace(settings, iterations=k)) for k in (cap - 1, cap))
    assert at.assignment.tolist() == whole.assignment.tolist()
    assert INSTANCE.objective(before.assignment) < INSTANCE.objective(whole.assignment)


def test_a_penalty_far_too_low_for_the_costs_is_raised_until_there_is_a_solution():
    tight = class_instance("d", 5, 40)
    instance = GapInstance(tight.cost * 1e9, tight.weight, tight.capacity)
    result = solve(instance, settings=Settings(iterations=5))
    assert result.assignment is not None
    assert result.counters["penalty"] > 1e9


@pytest.mark.parametrize(
    "option",
    [
        {"construction": "grah"},
        {"descent": "chain"},
        {"tabu": "complete"},
        {"tabu_iterations": 2},
        {"tenure": 0},
        {"penalty": 2},
        {"penalty": "scaled"},
        {"p0": 0.0},
        {"rho": 0.1},
        {"tau_min": 1},
        {"tau_max": 1},
        {"deposit": 1},
    ],
    ids=str,
)
def test_each_option_changes_the_search(option):
    instance, usual = class_instance("d", 5, 40), Settings(tabu_iterations=20)
    changed = solve(instance, settings=replace(usual, **option))
    assert course(changed) != course(solve(instance, settings=usual))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("construction", "ant"),
        ("descent", "swap"),
        ("tabu", "all"),
        ("iterations", 0),
        ("iterations", 2.5),
        ("tabu_iterations", -1),
        ("tenure", 10**30),
        ("penalty", 0),
        ("penalty", math.inf),
        ("penalty", "auto"),
        ("candidates", 0),
        ("p0", 1.5),
        ("rho", math.nan),
        ("tau_min", 0),
        ("tau_max", 0.5),
        ("deposit", -1),
    ],
)
def test_a_bad_setting_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        Settings(**{name: value})


@pytest.mark.public
@pytest.mark.slow
def test_the_recommended_heuristic_is_close_to_the_optima_of_the_paper():
    deviations = []
    for name in (f"gap{group}-{index}" for group in range(7, 13) for index in range(1, 6)):
        instance = load_instance(name)
        profit = value_of(instance, solve(instance).assignment)
        deviations.append(100 * (1 - profit / CATALOG[name].upper))
    assert min(deviations) >= 0
    assert sum(deviations) / len(deviations) <= 0.03
