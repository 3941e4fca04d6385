import pytest

from assignbench import load_instance
from assignbench.instances.catalog import CATALOG
from assignopt import Budget, InputError
from assignopt.gap.lagrangean.subgradient import Settings, solve
from support.gap import assert_sound, brute_force, cases, random_gap, value_of

MEDIUM = random_gap(0, agents=4, tasks=24)


@pytest.fixture(
    params=[(t, relax) for t in ("one", "search") for relax in ("capacity", "assignment")],
    ids="-".join,
)
def settings(request):
    return Settings(t=request.param[0], relax=request.param[1])


def test_nothing_false_is_claimed(settings):
    for seed in range(32):
        instance = random_gap(seed)
        assert_sound(instance, solve(instance, settings=settings), brute_force(instance))


@pytest.mark.parametrize(("instance", "optimum"), list(cases()))
def test_the_traps_end_with_valid_bounds(settings, instance, optimum):
    result = solve(instance, settings=settings)
    assert result.stopped_by == "finished"
    assert_sound(instance, result, optimum)


def test_only_the_search_solves_more_than_one_relaxation_an_iteration(settings):
    counters = solve(MEDIUM, settings=settings).counters
    assert (counters["relaxations"] > counters["iterations"]) == (settings.t == "search")


def test_it_stops_at_max_iterations():
    assert solve(MEDIUM, settings=Settings(max_iterations=3)).counters["iterations"] == 3


def test_an_empty_budget_stops_it(settings):
    result = solve(MEDIUM, budget=Budget(0), settings=settings)
    assert (result.stopped_by, result.counters["iterations"]) == ("time", 0)


@pytest.mark.parametrize("bad", [{"max_iterations": 0}, {"relax": "both"}])
def test_bad_settings_are_refused_by_name(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        Settings(**bad)


@pytest.mark.public
def test_bound_and_solution_are_near_a_public_optimum(settings):
    instance, entry = load_instance("c05100"), CATALOG["c05100"]
    result = solve(instance, settings=settings)
    assert 0.995 * entry.dw_bound < result.counters["lower_bound"] <= entry.dw_bound + 1e-4
    assert value_of(instance, result.assignment) < 1.01 * entry.upper
