"""Cover cuts for the LP relaxation of the compact model.

A cover C is a set of tasks that together exceed an agent's capacity, so `Σ x_ij ≤ |C| − 1` over
C. The sum may be extended to each task that is at least as heavy as the heaviest of C.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from assignopt.arrays import Bools, Floats
from assignopt.gap.knapsack import solve_within
from assignopt.gap.lagrangean.relaxations import lp_options
from assignopt.problems.standard import StandardForm
from assignopt.problems.tolerances import LP_TOLERANCE
from assignopt.runtime.budget import Budget
from assignopt.shared import highs
from assignopt.shared.compact import column_numbers, compact_model

_LEAST_VIOLATION = 1e-3


class Cover(NamedTuple):
    """The cut that gives an agent at most so many of some tasks."""

    agent: int
    tasks: Bools
    most: int


def violated_covers(form: StandardForm, x: Floats, budget: Budget) -> Iterator[Cover]:
    """For each agent, the extension of the minimal cover that an m × n solution x violates most.

    That cover has the least `Σ (1 − x_ij)`. So the tasks in use that it leaves out solve a
    knapsack: they have the largest such sum, and weigh less than the excess of all those in use.
    """
    used = form.allowed & (x > LP_TOLERANCE)
    total = np.where(used, form.weight, 0.0).sum(axis=1)
    spare = total - form.limit - (1.0 if form.integral_weights else 1e-9 * total)
    profit = np.maximum(1 - x, 1e-6)  # a task of no profit would stay in the cover needlessly
    left_out, _ = solve_within(
        budget, profit, form.weight, np.maximum(spare, 0.0), used, form.integral_weights
    )
    for agent in np.flatnonzero(spare >= 0).tolist():
        cover, weight = used[agent] & ~left_out[agent], form.weight[agent]
        tasks = cover | (form.allowed[agent] & (weight >= weight.max(where=cover, initial=0.0)))
        if x[agent, tasks].sum() > cover.sum() - 1 + _LEAST_VIOLATION:
            yield Cover(agent, tasks, int(cover.sum()) - 1)


def multipliers_with_covers(
    form: StandardForm, rounds: int, seed: int, budget: Budget
) -> tuple[Floats, int, int]:
    """The duals of the assignment rows after so many rounds of cuts, and the cuts and pivots.

    If HiGHS finds no optimum, they are those of the round before, or each task's least cost.
    """
    model, variable = compact_model(form), column_numbers(form)
    solver = highs.load(
        replace(model, integer=np.zeros_like(model.integer)), seed, **lp_options(form)
    )
    multipliers, x, cuts, pivots = form.cheapest, np.zeros(form.cost.shape), 0, 0
    for rounds_left in range(rounds, -1, -1):
        if highs.run_lp(solver, budget) != highs.Status.kOptimal:
            break
        pivots += solver.getInfo().simplex_iteration_count
        solution = solver.getSolution()
        multipliers, x[form.allowed] = np.array(solution.row_dual[: form.tasks]), solution.col_value
        if not rounds_left or not (covers := list(violated_covers(form, x, budget))):
            break
        for agent, tasks, most in covers:
            row = variable[agent, tasks].astype(np.int32)
            highs.check(solver.addRow(-np.inf, most, len(row), row, np.ones(len(row))), "a cut")
        cuts += len(covers)
    return multipliers, cuts, pivots
