"""The thesis's column generation for cells (Salomão 2005, sections 3.9, 4.3 and 4.4)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from assignopt.cells.columns.exact_pricing import ExactPricer
from assignopt.cells.columns.pricing import STRATEGIES, StrategyPricer
from assignopt.cells.columns.restricted import NoSlack, RestrictedMaster
from assignopt.cells.columns.sets import columns_of
from assignopt.cells.form import CellForm, cell_form
from assignopt.cells.knapsack.branch_and_bound import MinCutKnapsack, QuadraticKnapsack
from assignopt.cells.knapsack.on_highs import HighsKnapsack
from assignopt.problems import CellInstance
from assignopt.runtime.budget import Budget, StoppedBy
from assignopt.runtime.options import at_least, check_choices, finite
from assignopt.runtime.result import Result
from assignopt.runtime.statistics import Statistics
from assignopt.shared.branch_price.restriction import Restriction
from assignopt.shared.colgen.contracts import (
    CheckedPricer,
    CheckedSchedule,
    CheckedSmoothing,
    under_contract,
)
from assignopt.shared.colgen.log import IterationLog
from assignopt.shared.colgen.loop import LAGRANGEAN, ColumnGeneration
from assignopt.shared.colgen.protocols import MakePricer, Pricer, Schedule, Smoothing, State
from assignopt.shared.compact import first_solution
from assignopt.shared.incumbent import Incumbent
from assignopt.shared.surrogate import SurrogateBound, exact_search

StrategyName = Literal["lg", "gsr", "glr"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of column generation for cells, which docs/methods/cells.md explains."""

    strategy: StrategyName = "lg"
    t: Literal["one", "ramp", "best"] = "ramp"
    """The multiplier: 1, from 0.5 up to 1 by 0.01 an iteration, or that of the best bound."""
    initial_columns: int = 1000
    max_repeats: int = 10
    """Stop when the master's value has not changed for this many iterations."""
    known_optimum: float | None = None
    """Stop when the master's value is no more than this."""
    sub: Literal["min-cut", "highs"] = "min-cut"
    """What solves Sub's quadratic knapsacks. Both are exact."""
    ref_from: Literal["sub", "lsh"] = "sub"

    def __post_init__(self) -> None:
        check_choices(self)
        at_least(self, initial_columns=0, max_repeats=1)
        finite(self, "known_optimum")


class FixedRamp:
    """t = 0.50, 0.51, 0.52 and so on up to 1 (section 4.4)."""

    def multipliers(self, state: State) -> Iterable[float]:
        return [min(100, 49 + state.iteration) / 100]


class BestT:
    """The t of the best bound at each iteration, which chapter 5 leaves as future work.

    The heuristics give no bound, so the search solves the quadratic knapsacks exactly at each t
    that it tries. It only chooses t: the columns are still the strategy's.
    """

    def __init__(self, form: CellForm, budget: Budget) -> None:
        self._relaxation = _exact_pricer(form, budget)

    def multipliers(self, state: State) -> Iterable[float]:
        return [SurrogateBound(self._relaxation, state.duals.task).best_t(exact_search)]


def solve(
    instance: CellInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: Settings | None = None,
    schedule: Schedule | None = None,
    pricer: MakePricer | None = None,
    smoothing: Smoothing | None = None,
    observe: Callable[[State], object] | None = None,
) -> Result:
    """Find a good assignment of cells by the thesis's column generation.

    This is a heuristic, so the master's value is reported as a counter and not as a bound.
    The parts are those of `assignopt.parts.column_generation`. A `pricer` replaces the strategy's
    heuristics, and the quadratic knapsacks back it up.
    """
    budget, settings = budget or Budget(), settings or Settings()
    form = cell_form(instance)
    if form.overfull:
        return Result(infeasible=True)
    incumbent, reference = Incumbent(form, budget), Incumbent(form, budget)
    if (start := first_solution(form, seed, budget)) is None:
        stopped_by = budget.cause if budget.exhausted else "finished"
        return incumbent.result(stopped_by, Statistics(budget).counters)
    incumbent.offer(start)
    reference.offer(start)
    master = RestrictedMaster(form, start, settings.initial_columns, np.random.default_rng(seed))
    statistics, log = Statistics(budget), IterationLog(form.scale, budget, observe)
    backup = None
    pricing: Pricer = StrategyPricer(
        form=form,
        strategy=STRATEGIES[settings.strategy],
        knapsacks=_knapsacks(form, settings, seed),
        ref_from_lsh=settings.ref_from == "lsh",
        incumbent=incumbent,
        reference=reference,
        budget=budget,
    )
    if pricer:
        backup = _exact_pricer(form, budget)
        pricing = CheckedPricer(pricer(form), form, partial(columns_of, form), [backup], budget)

    def note(state: State) -> None:
        master.report(state, incumbent)
        log(state)

    schedule = under_contract("schedule", schedule, CheckedSchedule)
    outcome = ColumnGeneration(
        master=master,
        pricer=pricing,
        backup=backup,
        schedule=schedule or _schedule(form, settings, budget),
        smoothing=CheckedSmoothing(smoothing) if smoothing else None,
        stabilizer=NoSlack(),
        converged=lambda state: state.repeats >= settings.max_repeats,
        stop=lambda state: _has_reached(form, state, settings.known_optimum),
        observe=note,
        statistics=statistics,
    ).run(budget)

    causes: dict[str, StoppedBy] = {"stopped": "known_optimum", "budget": budget.cause}
    counters = statistics.counters | master.counters(outcome.state)
    return incumbent.result(causes.get(outcome.ended, "finished"), counters)


def _schedule(form: CellForm, settings: Settings, budget: Budget) -> Schedule:
    if settings.t == "best":
        return BestT(form, budget)
    return FixedRamp() if settings.t == "ramp" else LAGRANGEAN


def _exact_pricer(form: CellForm, budget: Budget) -> ExactPricer:
    knapsacks = [MinCutKnapsack(form.network, switch) for switch in range(form.agents)]
    return ExactPricer(form, knapsacks, Restriction(form.allowed), budget)


def _knapsacks(form: CellForm, settings: Settings, seed: int) -> list[QuadraticKnapsack]:
    if settings.sub == "highs":
        return [HighsKnapsack(form, switch, seed) for switch in range(form.agents)]
    return [MinCutKnapsack(form.network, switch) for switch in range(form.agents)]


def _has_reached(form: CellForm, state: State, optimum: float | None) -> bool:
    return optimum is not None and form.restore(state.solution.value - 1e-6) <= optimum
