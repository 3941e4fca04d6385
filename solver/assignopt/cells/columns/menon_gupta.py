"""Menon and Gupta's column generation with annealed acceptance (Salomão 2005, section 2.9)."""

import math
from dataclasses import dataclass

import numpy as np

from assignopt.arrays import Bools, Floats
from assignopt.cells.columns.pricing import gsh, improved, lsh
from assignopt.cells.columns.restricted import NoSlack, RestrictedMaster
from assignopt.cells.columns.sets import columns_of, solution_columns
from assignopt.cells.form import CellForm, cell_form
from assignopt.cells.search.gains import typical_cost
from assignopt.cells.search.rounds import round_numbers
from assignopt.problems import CellInstance
from assignopt.runtime.budget import Budget
from assignopt.runtime.options import at_least, fraction
from assignopt.runtime.result import Result
from assignopt.runtime.statistics import Statistics
from assignopt.shared.colgen.loop import LAGRANGEAN, ColumnGeneration
from assignopt.shared.colgen.master import Columns
from assignopt.shared.colgen.protocols import Priced, State
from assignopt.shared.compact import first_solution
from assignopt.shared.incumbent import Incumbent

_LAST_TEMPERATURE = 0.01  # the last temperature, as a fraction of the first


@dataclass(frozen=True, kw_only=True)
class Settings:
    temperature: float = 0.1
    """The first temperature, in units of the typical cost of moving a cell."""
    cooling: float = 0.9
    """The ratio of each iteration's temperature to the one before."""
    initial_columns: int = 20
    rounds: int | None = 1
    """Coolings, each with a new master. `None` goes on until the time limit."""

    def __post_init__(self) -> None:
        at_least(self, temperature=0, initial_columns=0, rounds=1)
        fraction(self, "cooling")


class Annealer:
    """The pricer and the rule of entry of one cooling. They share each iteration's random draw."""

    def __init__(
        self,
        form: CellForm,
        settings: Settings,
        incumbent: Incumbent,
        rng: np.random.Generator,
        budget: Budget,
    ) -> None:
        self._form, self._incumbent, self._rng, self._budget = form, incumbent, rng, budget
        self._first_temperature = settings.temperature * typical_cost(form.network)
        self._cooling = settings.cooling
        self._current_value, self._accepted_increase = incumbent.value, 0.0

    def price(self, state: State, t: float) -> Priced:
        """The candidates are the columns of LSH, and those of a new solution by GSH.

        If the annealing test accepts that solution, its columns enter whatever their reduced cost.
        """
        form, temperature = (
            self._form,
            self._first_temperature * self._cooling ** (state.iteration - 1),
        )
        # The test exp(−Δ/temperature) ≥ r, for a uniform r, holds up to this increase Δ.
        self._accepted_increase = temperature * self._rng.exponential()
        assignment = improved(form, gsh(form, t * state.duals.task), self._budget)
        self._incumbent.offer(assignment)
        columns = solution_columns(form, assignment)
        value = math.fsum(columns.cost) if assignment.min() >= 0 else math.inf
        candidates = Columns.joined([columns, columns_of(form, lsh(form, t * state.duals.task))])
        if value - self._current_value > self._accepted_increase:
            return Priced(candidates)
        self._current_value = value
        return Priced(candidates, forced=columns)

    def entry(self, columns: Columns, reduced: Floats, state: State) -> Bools:
        """The same test decides whether a column of positive reduced cost enters."""
        return reduced <= self._accepted_increase

    def frozen(self, state: State) -> bool:
        return self._cooling**state.iteration < _LAST_TEMPERATURE


def solve(
    instance: CellInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: Settings | None = None,
) -> Result:
    """A heuristic. Counts add up over the rounds, but the final master is the last round's."""
    budget, settings = budget or Budget(), settings or Settings()
    numbers, form = round_numbers(settings.rounds, budget), cell_form(instance)
    if form.overfull:
        return Result(infeasible=True)
    incumbent, rng = Incumbent(form, budget), np.random.default_rng(seed)
    incumbent.offer(first_solution(form, seed, budget))
    statistics = Statistics(budget)
    counters = statistics.counters
    counters["rounds"] = 0
    for _ in numbers:
        if incumbent.assignment is None or budget.exhausted:
            break
        with statistics.timing("master"):
            master = RestrictedMaster(form, incumbent.assignment, settings.initial_columns, rng)
        annealer = Annealer(form, settings, incumbent, rng, budget)
        last_round = master.counters(_cool(master, annealer, incumbent, statistics, budget))
        statistics.add("rounds")
        statistics.add("columns_added", last_round.pop("columns_added"))
        counters |= last_round
    return incumbent.result(budget.cause if budget.exhausted else "finished", counters)


def _cool(
    master: RestrictedMaster,
    annealer: Annealer,
    incumbent: Incumbent,
    statistics: Statistics,
    budget: Budget,
) -> State | None:
    earlier_iterations = int(statistics.counters["iterations"])
    loop = ColumnGeneration(
        master=master,
        pricer=annealer,
        schedule=LAGRANGEAN,
        stabilizer=NoSlack(),
        entry=annealer.entry,
        stop=annealer.frozen,
        observe=lambda state: master.report(state, incumbent, earlier_iterations),
        statistics=statistics,
    )
    return loop.run(budget).state
