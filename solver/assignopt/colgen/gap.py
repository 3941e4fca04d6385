"""Column generation for the GAP (Salomão 2005, sections 3.9, 4.1 and 4.2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from assignopt.budget import Budget
from assignopt.colgen.artificial import ArtificialColumns
from assignopt.colgen.loop import ColumnGeneration
from assignopt.colgen.lp import BACKENDS
from assignopt.colgen.master import Master
from assignopt.colgen.parts import Pricer, Schedule, Stabilizer, State
from assignopt.colgen.pricing import Knapsack, KnapsackPricer, solution_columns
from assignopt.colgen.removal import AboveMeanReducedCost
from assignopt.colgen.schedules import LAGRANGEAN, TEN_VALUES
from assignopt.compact import first_solution
from assignopt.errors import InputError
from assignopt.problems import GapInstance
from assignopt.problems.standard import StandardForm
from assignopt.result import Result
from assignopt.trace import Trace

SCHEDULES: dict[str, Schedule] = {"one": LAGRANGEAN, "ten": TEN_VALUES}


@dataclass(frozen=True, kw_only=True)
class Settings:
    t: Literal["one", "ten"] = "ten"
    """The multipliers of an iteration: 1 alone, or the thesis's ten values."""
    master: Literal["highspy", "scipy"] = "highspy"
    knapsack: Knapsack = "dynamic"
    max_columns: int = 5000

    def __post_init__(self) -> None:
        if self.max_columns < 1:
            raise InputError("max_columns must be at least 1")


def solve(
    instance: GapInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: Settings | None = None,
    schedule: Schedule | None = None,
    pricer: Callable[[StandardForm], Pricer] | None = None,
    stabilizer: Callable[[StandardForm], Stabilizer] | None = None,
) -> Result:
    """Bound the optimum by the Dantzig-Wolfe master. A part that is given replaces the default."""
    budget, settings = budget or Budget(), settings or Settings()
    form = StandardForm.of(instance)
    if math.isinf(form.floor):
        return Result(infeasible=True)
    impossible = form.ceiling + 1e-6 * (1 + form.ceiling)
    trace = Trace(budget, form.restore)

    start = first_solution(form, seed, budget)
    start_seconds = budget.elapsed
    master = Master(form.agents, form.tasks, seed, BACKENDS[settings.master])
    slacks = stabilizer(form) if stabilizer else ArtificialColumns(form.cost.max())
    slacks.attach(master)
    if start is not None:
        master.add(solution_columns(form, start))

    def observe(state: State) -> None:
        trace.add(state.iteration, bound=state.bound, master_value=state.master_value)

    outcome = ColumnGeneration(
        master=master,
        pricer=pricer(form) if pricer else KnapsackPricer(form, budget, settings.knapsack),
        schedule=schedule or SCHEDULES[settings.t],
        stabilizer=slacks,
        removal=AboveMeanReducedCost(settings.max_columns),
        converged=lambda state: state.solution.value - state.bound < form.step,
        stop=lambda state: state.bound > impossible,
        observe=observe,
    ).run(budget)

    state = outcome.state
    counters: dict[str, float] = {
        "iterations": state.iteration if state else 0,
        "columns_kept": master.slacks + len(master.columns),
        "columns_removed": master.columns_removed,
        "simplex_iterations": master.simplex_iterations,
        "start_seconds": start_seconds,
    }
    if outcome.ended == "stopped":
        return Result(infeasible=True, counters=counters, trace=trace.points)
    bound = form.restore(state.bound if state and math.isfinite(state.bound) else form.floor)
    counters["lower_bound"] = bound
    if state and state.master_value is not None:
        counters["master_value"] = form.restore(state.master_value)
    stopped_by = budget.cause if outcome.ended == "budget" else "finished"
    return Result(bound=bound, stopped_by=stopped_by, counters=counters, trace=trace.points)
