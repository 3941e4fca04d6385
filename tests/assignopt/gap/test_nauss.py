from itertools import product

import numpy as np
import pytest

from assignopt import Budget, InputError
from assignopt.gap import nauss
from assignopt.gap.lagrangean.covers import multipliers_with_covers, violated_covers
from assignopt.gap.lagrangean.relaxations import AssignmentsRelaxed
from assignopt.generators.gap import class_instance
from assignopt.problems.standard import StandardForm
from support.gap import brute_force, cases, random_gap
from support.trees import KINDS, assert_solved, assert_sound_wherever_cut_off, needing_a_tree

SUBSETS = np.array(list(product([False, True], repeat=7)))


@pytest.mark.parametrize(
    "given", [{}, {"fixing": False, "cut_rounds": 0}, {"root_steps": 0, "node_steps": 0}], ids=str
)
def test_it_equals_brute_force_where_a_tree_is_needed(given):
    nodes = 0
    for instance, optimum in map(needing_a_tree, KINDS):
        result = nauss.solve(instance, settings=nauss.Settings(**given))
        assert_solved(instance, result, optimum)
        nodes += result.counters["nodes"]
    assert nodes > len(KINDS)


def test_odd_shapes_equal_brute_force():
    for instance in map(random_gap, range(48)):
        assert_solved(instance, nauss.solve(instance), brute_force(instance))


@pytest.mark.parametrize(("instance", "optimum"), list(cases()))
def test_the_traps_are_solved(instance, optimum):
    assert_solved(instance, nauss.solve(instance), optimum)


def test_a_run_cut_off_at_any_point_claims_nothing_false():
    assert_sound_wherever_cut_off(nauss.solve, *needing_a_tree("plain"))


def test_a_cover_cut_removes_the_point_and_no_set_that_fits():
    cuts = 0
    for seed in range(80):
        form = StandardForm.of(random_gap(seed, agents=3, tasks=7))
        x = np.random.default_rng(seed).dirichlet(np.full(3, 0.3), 7).T * form.allowed
        for agent, tasks, most in violated_covers(form, x, Budget()):
            fitting = SUBSETS[SUBSETS @ form.weight[agent] <= form.limit[agent]]
            assert (fitting & tasks).sum(axis=1).max() <= most < x[agent, tasks].sum()
            cuts += 1
    assert cuts > 30


def test_cover_cuts_give_better_first_multipliers():
    form = StandardForm.of(class_instance("c", 5, 40))
    knapsacks = AssignmentsRelaxed(form, Budget())
    (plain, none, _), (better, cuts, _) = (
        multipliers_with_covers(form, k, 0, Budget()) for k in (0, 20)
    )
    assert none == 0 < cuts and knapsacks.solve(better).bound > knapsacks.solve(plain).bound


def test_a_negative_count_is_refused_by_name():
    with pytest.raises(InputError, match="node_steps"):
        nauss.Settings(node_steps=-1)
