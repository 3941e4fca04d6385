"""The columns of the first master (Salomão 2005, section 4.1, and chapter 5's future work)."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from assignopt.arrays import Ints
from assignopt.gap.colgen.assembly import STEPS_FROM_LP
from assignopt.gap.colgen.pricing import columns_of, recent_columns, solution_columns
from assignopt.gap.lagrangean.primal_heuristic import (
    PrimalHeuristic,
    solution_by_swaps,
    starting_solution,
)
from assignopt.gap.lagrangean.relaxations import AssignmentsRelaxed, dual_ascent, lp_multipliers
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget
from assignopt.shared.colgen.master import Master
from assignopt.shared.colgen.random_columns import random_sets

StartColumns = Literal["solution", "feasible", "swaps", "none", "heuristic", "ascent"]


def start_assignment(
    form: StandardForm, kind: StartColumns, seed: int, budget: Budget
) -> Ints | None:
    """The solution whose columns the first master holds, if one is wanted and found.

    HiGHS's first solution is often good, and on loose instances optimal. For one that is merely
    `feasible`, HiGHS is not shown the costs. The `swaps` are much faster on a large instance, and
    HiGHS is asked only if they fail.
    """
    if kind == "swaps" and (found := solution_by_swaps(form, budget)) is not None:
        return found
    if kind == "feasible":
        form = replace(form, cost=np.zeros_like(form.cost))
    return None if kind == "none" else starting_solution(form, seed, budget)


def add_start_columns(
    master: Master, form: StandardForm, kind: StartColumns, seed: int, budget: Budget
) -> None:
    """Add what the knapsacks give near the duals of the compact model's LP, if `kind` asks for it.

    That is the solutions that the primal heuristic makes of them, or their own solutions in the
    last steps of the volume algorithm.
    """
    if kind not in ("heuristic", "ascent"):
        return
    knapsacks, duals = AssignmentsRelaxed(form, budget), lp_multipliers(form, seed, budget)
    if kind == "ascent":
        ascent = dual_ascent(form, knapsacks, duals, budget, STEPS_FROM_LP, math.inf)
        master.add(recent_columns(form, ascent))
        return
    for assignment in PrimalHeuristic(form, budget).attempts(knapsacks.solve(duals).chosen):
        if assignment is not None:
            master.add(solution_columns(form, assignment))


def fill_with_random_columns(master: Master, form: StandardForm, total: int, seed: int) -> None:
    """Draw as many columns as the master lacks of this total. Duplicates are dropped."""
    if (count := total - len(master.columns)) > 0:
        rng = np.random.default_rng(seed)
        agent, chosen = random_sets(form.allowed, form.weight, form.limit, count, rng)
        master.add(columns_of(form, chosen, agent))
