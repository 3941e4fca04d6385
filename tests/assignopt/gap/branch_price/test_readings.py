"""The options that stand for other readings of the thesis, and for the controls of its claims."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from assignopt import Budget, GapInstance, InputError
from assignopt.gap.branch_price.repacking import repacked
from assignopt.gap.branch_price.settings import WITH_CUTS, BranchAndPriceSettings
from assignopt.gap.branch_price.solver import branch_and_price
from assignopt.gap.colgen.sifting import SiftedLp
from assignopt.gap.lagrangean.relaxations import lp_multipliers
from assignopt.generators.gap import class_instance
from assignopt.problems.standard import StandardForm
from support.gap import assert_sound, brute_force, cases, random_gap
from support.trees import KINDS, assert_solved, assert_sound_wherever_cut_off, needing_a_tree

PLAIN = BranchAndPriceSettings(t="one", heuristic="none")
ALL_CHANGED = BranchAndPriceSettings(
    heuristic="repacking",
    repack_every=2,
    first_child="right",
    inherit_bound=False,
    stop="unit",
    first_solution="heuristic",
    shuffle=1,
)
TREE = class_instance("d", 4, 20)


def explored(instance=TREE, **options):
    nodes = []
    result = branch_and_price(instance, settings=replace(PLAIN, **options), observe=nodes.append)
    return result, nodes


@pytest.mark.parametrize("settings", [ALL_CHANGED, replace(ALL_CHANGED, first_solution="none")])
def test_the_readings_together_equal_brute_force(settings):
    odd_shapes = [(instance, brute_force(instance)) for instance in map(random_gap, range(48))]
    traps = [case.values for case in cases()]
    for instance, optimum in [*map(needing_a_tree, KINDS), *odd_shapes, *traps]:
        assert_solved(instance, branch_and_price(instance, settings=settings), optimum)
    solve = partial(branch_and_price, settings=settings)
    assert_sound_wherever_cut_off(solve, *needing_a_tree("plain"))


@pytest.mark.parametrize(("side", "kind"), [("left", "assigned"), ("right", "forbidden")])
def test_the_first_child_is_explored_first(side, kind):
    _, nodes = explored(first_child=side)
    assert nodes[1].decisions[0].kind == kind


def test_without_inherited_bounds_both_children_of_every_node_are_solved():
    def unsolved_children(inherit_bound):
        instances = [class_instance("d", 4, 20, draw) for draw in range(4)]
        trees = [explored(instance, inherit_bound=inherit_bound)[1] for instance in instances]
        nodes = [node for tree in trees for node in tree]
        return len(trees) + 2 * sum(node.outcome == "branched" for node in nodes) - len(nodes)

    assert unsolved_children(inherit_bound=False) == 0 < unsolved_children(inherit_bound=True)


def test_a_stricter_stop_takes_more_iterations_at_the_root():
    instance = class_instance("d", 4, 30)
    roots = [explored(instance, stop=s, root_only=True)[0] for s in ("unit", "rounded", "exact")]
    unit, rounded, exact = (root.counters["iterations"] for root in roots)
    assert unit <= rounded <= exact and unit < exact


def test_a_master_value_just_short_of_a_whole_number_makes_no_node_branch(monkeypatch):
    # The optimum is one unit above the sum of the cheapest costs, which is the root's first bound.
    instance = GapInstance([[1, 1, 1], [2, 3, 3]], [[1, 1, 1], [1, 1, 1]], [2, 3])
    solve = SiftedLp.solve

    def short(lp, budget):
        solution = solve(lp, budget)
        return solution._replace(value=solution.value - 4e-6)

    monkeypatch.setattr(SiftedLp, "solve", short)
    result, nodes = explored(instance, stop="unit")
    assert result.optimal and result.objective == 4 and len(nodes) == 1


@pytest.mark.parametrize("first_solution", ["highs", "heuristic", "none"])
def test_the_first_solution_is_the_roots_incumbent(first_solution):
    _, nodes = explored(first_solution=first_solution, root_only=True)
    assert np.isinf(nodes[0].incumbent) == (first_solution == "none")


@pytest.mark.parametrize("settings", [PLAIN, replace(PLAIN, first_solution="none"), WITH_CUTS])
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "infeasible"])
@pytest.mark.parametrize("too_poor_by", [-3, -0.5, 0, 0.5, 3])
def test_a_known_optimum_gives_a_true_bound_even_if_it_is_wrong(settings, kind, too_poor_by):
    instance, optimum = needing_a_tree(kind)
    told = optimum + (too_poor_by if instance.sense == "min" else -too_poor_by)
    result = branch_and_price(instance, settings=replace(settings, known_optimum=told))
    assert_sound(instance, result, optimum)
    assert_sound(instance, replace(result, bound=result.counters["root_bound"]), optimum)
    assert result.status != "limit"
    if too_poor_by > 0:
        assert result.optimal
    elif too_poor_by == 0:
        assert result.bound == pytest.approx(optimum)


def test_a_known_optimum_saves_nodes_and_the_result_says_so():
    untold, _ = explored()
    told, _ = explored(known_optimum=untold.objective)
    assert told.counters["nodes"] < untold.counters["nodes"]
    assert (told.stopped_by, told.bound, told.optimal) == ("known_optimum", untold.objective, False)


def test_a_shuffle_changes_the_search_and_keeps_a_given_start():
    results = [explored(shuffle=number)[0] for number in range(3)]
    assert len({result.objective for result in results}) == 1
    assert len({result.counters["simplex_iterations"] for result in results}) == 3
    start = results[0].assignment
    started = branch_and_price(TREE, settings=replace(PLAIN, shuffle=1), start=start)
    assert np.array_equal(started.assignment, start)


def test_a_shuffled_run_refuses_to_log_its_tree_under_the_wrong_names():
    budget = Budget()
    budget.log = print
    with pytest.raises(InputError, match="shuffle"):
        branch_and_price(TREE, settings=replace(PLAIN, shuffle=1), budget=budget)


@pytest.mark.parametrize("bad", [{"shuffle": -1}, {"known_optimum": np.nan}, {"stop": "soon"}])
def test_bad_options_are_refused_by_name(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        replace(PLAIN, **bad)


@pytest.mark.kernels
def test_repacking_keeps_the_capacities_and_usually_finds_the_optimum():
    optimal = 0
    for instance, optimum in (needing_a_tree(kind) for kind in KINDS if kind != "infeasible"):
        form, budget = StandardForm.of(instance), Budget()
        nothing = np.zeros_like(form.allowed)
        chosen = repacked(form, nothing, lp_multipliers(form, 0, budget), budget)
        assert not (chosen & ~form.allowed).any()
        assert ((chosen * form.weight).sum(axis=1) <= form.limit).all()
        if (chosen.sum(axis=0) == 1).all():
            optimal += instance.objective(chosen.argmax(axis=0)) == pytest.approx(optimum)
    assert optimal >= 4
