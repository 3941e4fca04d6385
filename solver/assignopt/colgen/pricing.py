"""Exact pricing for the GAP (Salomão 2005, equations 3.58 and 3.61 to 3.63)."""

import math
from typing import Literal

import numpy as np

from assignopt.arrays import Bools, Ints
from assignopt.budget import Budget
from assignopt.colgen.columns import Columns
from assignopt.colgen.parts import Priced, State
from assignopt.knapsack.agents import solve_knapsacks
from assignopt.problems.standard import StandardForm

Knapsack = Literal["dynamic", "horowitz-sahni"]

_FIRST_MOVES = 20_000


class KnapsackPricer:
    """Each agent's best column at costs `c − tλ`, and the bound `t·Σλ + Σ_i knapsack_i`.

    Dynamic programming is used only where the weights are whole and its table is small enough.
    """

    def __init__(self, form: StandardForm, budget: Budget, knapsack: Knapsack = "dynamic") -> None:
        self._form, self._budget = form, budget
        self._dynamic = knapsack == "dynamic" and form.integral_weights

    def price(self, state: State, t: float) -> Priced:
        form, prices = self._form, t * state.duals.task
        problem = prices - form.cost, form.weight, form.limit, form.allowed, self._dynamic
        moves = _FIRST_MOVES
        while True:  # a kernel cannot see the budget, so a hard search starts again with more moves
            started = self._budget.elapsed
            chosen, gain, exact = solve_knapsacks(*problem, moves)
            if exact or self._budget.exhausted:
                return Priced(columns_of(form, chosen), math.fsum(prices) - math.fsum(gain))
            affordable = self._budget.remaining / max(self._budget.elapsed - started, 1e-6)
            moves = max(_FIRST_MOVES, int(moves * min(4.0, affordable)))


def columns_of(form: StandardForm, chosen: Bools) -> Columns:
    """One column for each agent, from an m × n choice of pairs."""
    return Columns(np.arange(form.agents), chosen, (form.cost * chosen).sum(axis=1))


def solution_columns(form: StandardForm, assignment: Ints) -> Columns:
    return columns_of(form, assignment == np.arange(form.agents)[:, None])
