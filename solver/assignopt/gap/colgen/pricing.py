"""Exact pricing for the GAP (Salomão 2005, equations 3.58 and 3.61 to 3.63)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from assignopt.arrays import Bools, Ints
from assignopt.gap.lagrangean.relaxations import AssignmentsRelaxed, KeepingIncumbents
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget
from assignopt.shared.colgen.cuts import Cuts
from assignopt.shared.colgen.master import Columns
from assignopt.shared.colgen.protocols import Priced, State
from assignopt.shared.volume import DualAscent, Relaxation


class KnapsackPricer:
    """The default pricer: one exact 0-1 knapsack for each agent.

    Parameters
    ----------
    form : StandardForm
    knapsacks : optional
        What solves the knapsacks. By default it is dynamic programming, with no time limit.

    Examples
    --------
    A pricer that builds on it, and offers only the cheapest column of each round:

    >>> from assignopt import GapInstance
    >>> from assignopt.parts import Priced, column_generation
    >>> class OneColumn(KnapsackPricer):
    ...     def price(self, state, t):
    ...         priced = super().price(state, t)
    ...         best = priced.columns.reduced_costs(state.duals).argmin()
    ...         return Priced(priced.columns[[best]], priced.bound)
    >>> instance = GapInstance([[4, 1, 3], [2, 5, 1]], [[2, 2, 2], [3, 1, 3]], [4, 3])
    >>> column_generation(instance, pricer=OneColumn).counters["master_value"]
    6.0
    """

    def __init__(self, form: StandardForm, knapsacks: Relaxation | None = None) -> None:
        self._form, self._knapsacks = form, knapsacks or AssignmentsRelaxed(form, Budget())

    def price(self, state: State, t: float) -> Priced:
        """Each agent's best column at costs `c − tλ`, and the bound `t·Σλ + Σ_i knapsack_i`."""
        relaxed = self._knapsacks.solve(t * state.duals.task)
        return Priced(columns_of(self._form, relaxed.chosen), relaxed.bound)


@dataclass(frozen=True)
class PricerWithCuts:
    """Exact pricing for a master with cuts. The multiplier t scales their duals too."""

    form: StandardForm
    knapsacks: Callable[[Cuts], Relaxation]

    def price(self, state: State, t: float) -> Priced:
        knapsacks = self.knapsacks(state.solution.cuts.binding(t))
        return KnapsackPricer(self.form, knapsacks).price(state, t)


class IncumbentPricer:
    """Every improving solution of Horowitz and Sahni's search is a candidate, not only the best."""

    def __init__(self, form: StandardForm, budget: Budget) -> None:
        self._form, self._knapsacks = form, KeepingIncumbents(form, budget)

    def price(self, state: State, t: float) -> Priced:
        best = KnapsackPricer(self._form, self._knapsacks).price(state, t)
        agent, tasks = self._knapsacks.incumbents
        return replace(best, others=columns_of(self._form, tasks, agent))


def columns_of(form: StandardForm, chosen: Bools, agent: Ints | None = None) -> Columns:
    """Columns with their costs, for a pricer to return.

    Parameters
    ----------
    form : StandardForm
    chosen : ndarray of bool, k × n
        The tasks of each column.
    agent : ndarray of int, k, optional
        Their agents. By default there are m rows, one for each agent.

    Returns
    -------
    Columns

    Examples
    --------
    >>> from assignopt import GapInstance
    >>> form = StandardForm.of(GapInstance([[4, 1, 3], [2, 5, 1]], [2, 2, 3], [4, 3]))
    >>> columns_of(form, np.array([[True, True, False], [False, False, True]])).cost.tolist()
    [5.0, 1.0]
    """
    agent = np.arange(form.agents) if agent is None else agent
    return Columns(agent, chosen, np.where(chosen, form.cost[agent], 0.0).sum(axis=1))


def solution_columns(form: StandardForm, assignment: Ints) -> Columns:
    """The columns that make up an assignment."""
    return columns_of(form, assignment == np.arange(form.agents)[:, None])


def recent_columns(form: StandardForm, ascent: DualAscent) -> Columns:
    """The knapsacks' solutions in the last steps of the volume algorithm."""
    return Columns.joined([columns_of(form, chosen) for chosen in ascent.recent])
