"""The solver must never prune the optimum."""

import numpy as np
import pytest

from assignbench import load_instance
from assignbench.instances.catalog import CATALOG
from assignopt import Budget, GapInstance
from assignopt.certificates import verify
from assignopt.gap import mip
from assignopt.gap.exact import listed_subtree, run
from assignopt.gap.exact.solver import solve
from assignopt.generators.gap import class_instance
from assignopt.problems.capacity import load_limit
from support.gap import assert_exact, brute_force, cases, random_gap, value_of

pytestmark = pytest.mark.kernels


def optimum_by_mip(instance):
    result = mip.solve(instance)
    return None if result.infeasible else value_of(instance, result.assignment)


@pytest.fixture
def no_heuristics(monkeypatch):
    """A good start would hide a search that loses the optimum."""
    monkeypatch.setattr(run, "repair", lambda *_: None)
    monkeypatch.setattr(run, "_PROOF_HEAD_START", np.inf)


@pytest.fixture(scope="module")
def medium():
    """An instance that needs a search, and its optimum."""
    instance = class_instance("d", 3, 18, seed=1)
    assert solve(instance).counters["nodes"] > 5
    return instance, optimum_by_mip(instance)


@pytest.mark.parametrize("first", range(0, 2000, 500))
def test_agrees_with_brute_force(first):
    for seed in range(first, first + 500):
        instance = random_gap(seed)
        assert_exact(instance, solve(instance, seed=seed), brute_force(instance))


@pytest.mark.usefixtures("no_heuristics")
@pytest.mark.parametrize("weight_unit", [1, 1e8, np.pi], ids=["whole", "billions", "fractional"])
def test_the_search_alone_agrees_with_brute_force(weight_unit):
    branched = 0
    for seed in range(80):
        rng, given = np.random.default_rng(seed), class_instance("d", 3, 8, seed)
        weight = (given.weight + rng.random((3, 8))) * weight_unit
        cost = given.cost + seed % 2 * rng.random((3, 8))
        weight = weight if weight_unit == np.pi else np.floor(weight)
        instance = GapInstance(cost, weight, given.capacity * weight_unit)
        result = solve(instance)
        assert_exact(instance, result, brute_force(instance))
        branched += result.counters["nodes"] > 1
    assert branched >= 10


@pytest.mark.usefixtures("no_heuristics")
def test_listed_columns_give_the_optimum_that_the_checker_accepts(monkeypatch, tmp_path):
    """These are too large for brute force, and some of their columns need more than 32 bits."""

    def noting_pairs(model, node, columns, parameters):
        most_pairs.append(np.diff(columns.first_pair).max())
        return subtree(model, node, columns, parameters)

    most_pairs, subtree = [], listed_subtree.ListedSubtree
    monkeypatch.setattr(listed_subtree, "ListedSubtree", noting_pairs)
    monkeypatch.setattr(listed_subtree, "_COLUMNS_PER_PAIR", 100)
    for seed in range(3):
        instance = class_instance("d", 10, 45, seed)
        solve(instance, certificate=tmp_path / "proof")
        assert_exact(instance, solve(instance), verify(tmp_path / "proof", instance).bound)
    assert max(most_pairs) > 32


def extreme_numbers(rng, shape):
    return rng.choice(
        [
            rng.integers(0, 10**14, shape),
            10**14 + rng.integers(0, 9, shape),
            np.where(rng.random(shape) < 0.3, 1e14, rng.integers(0, 20, shape)),
            10 ** rng.uniform(-14, 14, shape),
            1e-300 * rng.random(shape),
            1e9 + rng.random(shape),
        ]
    )


@pytest.mark.filterwarnings("error")
def test_extreme_numbers_and_exact_fits_stay_within_the_tolerance():
    choices, tasks = np.indices([3] * 6).reshape(6, -1).T, np.arange(6)
    for seed in range(300):
        rng = np.random.default_rng(seed)
        cost, weight = extreme_numbers(rng, (3, 6)), extreme_numbers(rng, (3, 6))
        loads = np.array([(weight[i] * (choices == i)).sum(axis=1) for i in range(3)]).T
        instance = GapInstance(cost, weight, rng.choice(loads))
        feasible = choices[(loads <= load_limit(instance.capacity)).all(axis=1)]
        extra = cost - np.where(instance.fits, cost, np.inf).min(axis=0)
        best, result = extra[feasible, tasks].sum(axis=1).min(), solve(instance)
        assert result.optimal
        assert result.assignment.tolist() in feasible.tolist()
        tolerance = 0 if instance.integral_costs else 1e-10
        assert extra[result.assignment, tasks].sum() <= best * (1 + tolerance)


@pytest.mark.parametrize(("instance", "optimum"), list(cases()))
def test_avoids_the_traps(instance, optimum):
    assert_exact(instance, solve(instance), optimum)


@pytest.mark.usefixtures("no_heuristics")
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", "abcde")
def test_agrees_with_mip(kind, seed):
    instance = class_instance(kind, 3 + seed, 16, seed)
    assert_exact(instance, solve(instance), optimum_by_mip(instance))


def test_agrees_with_mip_when_a_knapsack_has_more_items_than_a_table():
    instance = class_instance("c", 2, 700)
    assert_exact(instance, solve(instance), optimum_by_mip(instance))


@pytest.mark.parametrize("seed", range(5))
def test_a_permutation_keeps_the_optimum(medium, seed):
    (instance, optimum), rng = medium, np.random.default_rng(seed)
    permuted = instance.permuted(rng.permutation(instance.agents), rng.permutation(instance.tasks))
    assert_exact(permuted, solve(permuted), optimum)


@pytest.mark.parametrize(
    ("factor", "shift"),
    [(1e-9, 0), (0.01, 0.07), (np.pi, -np.e), (1e12, 0), (1, -500), (1, 1e14), (-1, 0), (-0.3, 9)],
)
def test_scaling_and_shifting_the_costs_keeps_the_best_assignments(medium, factor, shift):
    instance, optimum = medium
    cost = factor * instance.cost + shift * (1 + np.arange(instance.tasks) % 3)
    changed = GapInstance(cost, instance.weight, instance.capacity, "min" if factor > 0 else "max")
    result = solve(changed)
    assert result.optimal
    assert value_of(instance, result.assignment) == optimum
    assert result.bound == changed.objective(result.assignment)


@pytest.mark.parametrize("spread", [1e-5, 1e9])
def test_costs_on_two_scales_are_both_minimized(medium, spread):
    instance, _ = medium
    minor = np.random.default_rng(0).integers(0, 4, instance.cost.shape)
    plain = GapInstance(100 * instance.cost + minor, instance.weight, instance.capacity)
    cost = instance.cost + spread * minor if spread < 1 else spread * instance.cost + minor
    result = solve(GapInstance(cost, instance.weight, instance.capacity))
    assert result.optimal
    assert value_of(plain, result.assignment) == value_of(plain, solve(plain).assignment)


@pytest.mark.parametrize("unit", [0.1, 1 / 3, 1e-20, 1e9])
def test_weights_with_a_common_unit_still_go_into_exact_tables(medium, unit):
    instance, optimum = medium
    scaled = GapInstance(instance.cost, instance.weight * unit, instance.capacity * unit)
    result = solve(scaled)
    assert_exact(scaled, result, optimum)
    assert result.counters["listed_knapsacks"] == result.counters["rounded_knapsacks"] == 0


@pytest.mark.parametrize("whole", [True, False], ids=["billions", "fractional"])
def test_weights_without_a_common_unit_are_listed_and_the_result_says_so(medium, whole):
    instance, optimum = medium
    dust = np.random.default_rng(0).random(instance.weight.shape) / (2 * instance.tasks)
    weight, capacity = 1e8 * (instance.weight + dust), 1e8 * (instance.capacity + 0.5)
    dusty = GapInstance(instance.cost, np.floor(weight) if whole else weight, capacity)
    result = solve(dusty)
    assert_exact(dusty, result, optimum)
    assert result.counters["listed_knapsacks"] > 0


@pytest.mark.parametrize(("capacity", "optimum"), [(10**15 - 1, 0), (10**15 - 2, 5)])
def test_one_unit_of_a_huge_capacity_counts(capacity, optimum):
    weight = [[5 * 10**14, 5 * 10**14 - 1], [1, 1]]
    instance = GapInstance([[0, 0], [5, 7]], weight, [capacity, 2])
    assert solve(instance).bound == optimum


@pytest.mark.parametrize("agents", [3, 10, 40])
def test_a_total_weight_just_over_the_total_capacity_is_refuted_without_a_search(agents):
    given = class_instance("c", agents, 200)
    weight = np.tile(given.weight[0], (agents, 1))
    capacity = np.random.default_rng(0).multinomial(weight[0].sum() - 1, [1 / agents] * agents)
    speed = 1.0 + np.arange(agents) % 3
    result = solve(
        GapInstance(given.cost, weight * speed[:, None], capacity * speed), budget=Budget(5)
    )
    assert result.infeasible
    assert result.counters["nodes"] == 0


def test_tasks_that_fit_only_if_split_are_refuted():
    cost = class_instance("c", 10, 31).cost
    instance = GapInstance(cost, np.full(cost.shape, 10), np.full(10, 39))
    assert solve(instance, budget=Budget(5)).infeasible


@pytest.mark.parametrize("kind", "cde")
def test_agrees_with_mip_on_both_sides_of_the_least_feasible_capacity(kind):
    given, answers = class_instance(kind, 4, 16), set()
    even_share = given.weight.min(axis=0).sum() / given.agents
    for slack in 1.0, 1.05, 1.1, 1.2, 1.5:
        instance = GapInstance(given.cost, given.weight, np.full(4, np.floor(slack * even_share)))
        optimum = optimum_by_mip(instance)
        assert_exact(instance, solve(instance), optimum)
        answers.add(optimum is None)
    assert answers == {True, False}


@pytest.mark.public
@pytest.mark.parametrize("pattern", ["gap", "a", "b05", "c10", "e05", "d05100"])
def test_agrees_with_the_catalog(pattern):
    for name in (name for name in CATALOG if name.startswith(pattern)):
        instance = load_instance(name)
        assert_exact(instance, solve(instance), CATALOG[name].upper)
