"""Node selection, primal heuristics, the evaluation of children, and what a tree counts."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from assignopt import Budget
from assignopt.gap import nauss
from assignopt.gap.branch_price.rules import BRANCHING_RULES
from assignopt.gap.branch_price.settings import DIVING, STABILIZED, WITH_CUTS
from assignopt.gap.lagrangean import relaxations
from assignopt.generators.gap import class_instance
from assignopt.parts import (
    BranchAndPriceSettings,
    Diving,
    KnapsackPricer,
    PartError,
    Point,
    Priced,
    branch_and_price,
    checking_parts,
)
from assignopt.shared import highs
from support.gap import assert_sound, brute_force, random_gap
from support.trees import KINDS, assert_solved, assert_sound_wherever_cut_off, needing_a_tree

PLAIN = BranchAndPriceSettings(t="one", heuristic="none")
MEDIUM = class_instance("d", 4, 20)
PHASES = "start", "master", "pricing", "heuristic", "branching"


def first_pair(point):
    return point.on_pair(*np.argwhere(point.fractional)[0])


def root_point(instance, settings=PLAIN):
    points = []
    settings = replace(settings, root_only=True)
    branch_and_price(instance, settings=settings, heuristic=lambda p: points.append(p) or [])
    return points[0]


@pytest.mark.parametrize("settings", [PLAIN, replace(WITH_CUTS, heuristic="none", root_rounds=1)])
@pytest.mark.parametrize("kind", KINDS[:-1])
def test_a_childs_bound_is_valid_and_evaluating_keeps_the_tree_exact(kind, settings):
    instance, optimum = needing_a_tree(kind)
    assignments = np.indices([3] * 8).reshape(8, -1).T

    def evaluating(point):
        form, tasks = point.form, np.arange(8)
        loads = [(form.weight[i] * (assignments == i)).sum(axis=1) for i in range(3)]
        fitting = assignments[(np.transpose(loads) <= form.limit).all(axis=1)]
        for child in first_pair(point):
            own = fitting[child.allowed[fitting, tasks].all(axis=1)]
            best = form.cost[own, tasks].sum(axis=1).min(initial=math.inf)
            for iterations in 2, None:
                bound = point.evaluate(child, iterations).bound
                assert point.bound <= bound and min(bound, point.incumbent) <= best + 1e-6
        return first_pair(point)

    result = branch_and_price(instance, settings=settings, branching=evaluating)
    assert_solved(instance, result, optimum)


def test_a_childs_bound_is_the_one_that_the_tree_then_finds():
    foreseen, nodes = [], []

    def evaluating(point):
        foreseen.append(point.evaluate(first_pair(point)[0]).bound)
        return first_pair(point)

    branch_and_price(MEDIUM, settings=PLAIN, branching=evaluating, observe=nodes.append)
    assert nodes[0].bound < foreseen[0] and math.ceil(foreseen[0]) == math.ceil(nodes[1].bound)


def test_a_selection_can_do_what_the_built_in_orders_do():
    def visited(**arguments):
        nodes = []
        branch_and_price(MEDIUM, observe=nodes.append, **arguments)
        return [(node.depth, node.decisions) for node in nodes]

    oldest = visited(settings=PLAIN, selection=lambda nodes, last: nodes[0])
    assert oldest == visited(settings=replace(PLAIN, order="breadth")) != visited(settings=PLAIN)


@pytest.mark.parametrize("kind", KINDS)
def test_diving_agrees_with_brute_force_alone_and_in_a_tree(kind):
    instance, optimum = needing_a_tree(kind)
    result = branch_and_price(instance, settings=DIVING)
    assert_sound(instance, result, optimum)
    assert result.stopped_by == "finished" and result.counters["nodes"] == 1
    assert (result.assignment is None) == (optimum is None)
    for settings in STABILIZED, WITH_CUTS, BranchAndPriceSettings(branching="ryan-foster"):
        settings = replace(settings, heuristic="diving", dive_every=2)
        assert_solved(instance, branch_and_price(instance, settings=settings), optimum)


def test_diving_is_sound_on_odd_shapes_and_wherever_it_is_cut_off():
    for instance in map(random_gap, range(24)):
        assert_sound(instance, branch_and_price(instance, settings=DIVING), brute_force(instance))
    solve = partial(branch_and_price, settings=replace(DIVING, root_only=False))
    assert_sound_wherever_cut_off(solve, *needing_a_tree("plain"))


def test_discrepancies_add_dives_that_pass_over_columns():
    root = root_point(class_instance("d", 6, 30))
    solver, evaluate = root.solver, root.solver.evaluate

    def first_steps(**options):
        children = []
        solver.evaluate = lambda parent, child, most: (
            children.append(child.allowed.tobytes()) if parent is root else None,
            evaluate(parent, child, most),
        )[1]
        list(Diving(**options)(root))
        return len(children), len(set(children))

    assert first_steps(discrepancies=0) == first_steps(discrepancies=2, depth=0) == (1, 1)
    assert first_steps(discrepancies=2, depth=1) == (3, 3)


def test_dives_alone_find_solutions():
    settings = replace(PLAIN, root_only=True)
    start = branch_and_price(MEDIUM, settings=settings).objective
    dived = branch_and_price(MEDIUM, settings=settings, heuristic=Diving()).objective
    assert branch_and_price(MEDIUM, settings=STABILIZED).objective <= dived < start


def test_a_false_bound_of_a_users_pricer_prunes_nothing():
    class Boastful(KnapsackPricer):
        def price(self, state, t):
            return Priced(super().price(state, t).columns, bound=1e9)

    instance, optimum = needing_a_tree("plain")
    result = branch_and_price(instance, settings=PLAIN, pricer=Boastful)
    assert_solved(instance, result, optimum)
    assert result.counters["backup_pricing_calls"] > 0


@pytest.mark.parametrize("name", BRANCHING_RULES)
def test_no_correct_rule_is_accused(name):
    with checking_parts() as calls:
        branch_and_price(class_instance("d", 3, 12), branching=BRANCHING_RULES[name])
    assert calls["branching rule"] > 0


def test_a_rule_may_drop_a_child_that_cannot_beat_the_incumbent_but_no_other():
    instance, optimum = needing_a_tree("plain")

    def promising(point):
        return [c for c in first_pair(point) if point.evaluate(c).bound < point.incumbent]

    with checking_parts():
        assert_solved(instance, branch_and_price(instance, branching=promising), optimum)
        for child in 0, 1:
            with pytest.raises(PartError, match="lose no solution"):
                rule = BRANCHING_RULES["ryan-foster"]
                branch_and_price(MEDIUM, branching=lambda p, k=child, r=rule: [r(p)[k]])


@pytest.mark.parametrize(
    "solve",
    [
        partial(branch_and_price, settings=PLAIN),
        partial(branch_and_price, settings=WITH_CUTS),
        nauss.solve,
    ],
)
def test_a_tree_counts_its_depth_its_root_its_pivots_and_its_time(solve):
    nodes, budget = [], Budget()
    counters = solve(MEDIUM, budget=budget, observe=nodes.append).counters
    assert [node.number for node in nodes] == list(range(1, counters["nodes"] + 1))
    assert counters["depth"] == max(node.depth for node in nodes)
    assert counters["root_bound"] == pytest.approx(min(nodes[0].bound, nodes[0].incumbent), abs=1)
    assert counters["simplex_iterations"] > 0
    assert 0 < sum(counters[f"{phase}_seconds"] for phase in PHASES) <= budget.elapsed


def test_each_iteration_of_a_tree_can_be_observed():
    states = []
    result = branch_and_price(MEDIUM, settings=PLAIN, observe_iteration=states.append)
    assert len(states) == result.counters["iterations"] == result.counters["pricing_calls"]


def test_a_large_instance_starts_without_an_integer_program(monkeypatch):
    monkeypatch.setattr(relaxations, "_MOST_PAIRS_FOR_HIGHS", 10)
    monkeypatch.setattr(highs, "HighspyMip", None)
    result = branch_and_price(MEDIUM, settings=WITH_CUTS, budget=Budget(0))
    assert result.assignment is not None and result.bound is not None


def test_a_point_is_made_as_in_both_releases():
    point = root_point(MEDIUM)
    node, solution, cost = point.node, point.solution, point.cost
    for same in (
        Point.of(node, solution, cost),
        Point.of(node, solution=solution, cost=cost),
        Point.of(node, object(), solution, cost),
        Point.of(node, master=object(), solution=solution, cost=cost),
        Point(node, point.columns, weights=point.weights, prices=point.prices, cost=cost),
        replace(point, bound=0),
    ):
        assert np.array_equal(same.x, point.x) and same.weights is same.column_values
