"""Column generation for the GAP (Salomão 2005, sections 3.9, 4.1 and 4.2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from assignopt.arrays import Floats
from assignopt.errors import InputError
from assignopt.gap.colgen.assembly import (
    Centre,
    LoopSettings,
    ascend,
    new_master,
    new_smoothing,
    new_stabilizer,
    unit_gap,
)
from assignopt.gap.colgen.column_management import above_the_mean, entry_rule
from assignopt.gap.colgen.controls import Control, control_parts
from assignopt.gap.colgen.perturbation import Perturbation, has_stalled
from assignopt.gap.colgen.pricing import IncumbentPricer, KnapsackPricer, columns_of
from assignopt.gap.colgen.schedules import SCHEDULES
from assignopt.gap.colgen.starts import (
    StartColumns,
    add_start_columns,
    fill_with_random_columns,
    start_assignment,
)
from assignopt.gap.lagrangean.relaxations import AssignmentsRelaxed, KnapsackMethod
from assignopt.gap.lagrangean.three_bounds import three_bounds
from assignopt.problems import GapInstance
from assignopt.problems.standard import StandardForm
from assignopt.problems.tolerances import LP_TOLERANCE
from assignopt.runtime.budget import Budget, StoppedBy
from assignopt.runtime.options import within
from assignopt.runtime.result import Result
from assignopt.runtime.statistics import Statistics
from assignopt.runtime.trace import Trace
from assignopt.shared.colgen.contracts import CheckedPricer, CheckedSchedule, under_contract
from assignopt.shared.colgen.log import IterationLog
from assignopt.shared.colgen.loop import ColumnGeneration, LoopOutcome
from assignopt.shared.colgen.master import Columns, Duals
from assignopt.shared.colgen.protocols import (
    MakePricer,
    MakeStabilizer,
    Pricer,
    Schedule,
    Smoothing,
    State,
)
from assignopt.shared.colgen.stabilizers import Centred
from assignopt.shared.incumbent import Incumbent
from assignopt.shared.volume import Relaxation


@dataclass(frozen=True, kw_only=True)
class ColumnGenerationSettings(LoopSettings):
    """The options of `column_generation`. The defaults are those of `cg-surrogate`.

    Parameters
    ----------
    t : {"ten", "one", "best"}
        The surrogate multipliers of an iteration: the thesis's ten values, 1 alone, or the one of
        the best bound.
    control : {"none", "random", "mirrored", "cheapest", "best-bound", "single"}
        A control for the ten values of t. In place of tλ it prices at a random point as far from
        the duals λ, at (2 − t)λ, or on the way from λ to each task's cheapest cost or to the
        multipliers of the best bound. The last prices at t = 0.9 alone.
    stop : {"unit", "rounded", "exact"}
        Stop when master and bound are less than 1 apart, when the bound rounded up reaches the
        master's value, or only when they meet. With fractional costs they must always meet.
    trace_bounds : bool, default False
        Add each iteration's Lagrangean, surrogate and Farley bounds to the trace.
    master : {"highspy", "highspy-dual", "highspy-auto", "scipy"}
        The LP solver of the master: the primal or the dual simplex method from the last basis,
        whichever of the two suits that basis, or SciPy's dual simplex method from nothing.
    sifting : bool, default False
        Give that solver only the promising columns, and the others as they are needed.
    knapsack : {"dynamic", "core", "horowitz-sahni", "incumbents"}
        The method of pricing: dynamic programming on all items or on a core of them, or Horowitz
        and Sahni's search. The last is that search, with each improving solution a candidate.
    start_columns : {"solution", "feasible", "swaps", "none", "heuristic", "ascent"}
        The first master has the columns of HiGHS's first integer solution, of one that it finds
        without seeing the costs, of the swap heuristic's, or none. The last two add to the first
        solution those of the primal heuristic, or of the volume algorithm.
    initial_columns : int, default 0
        Random columns fill the first master up to this many.
    entering : {"all", "first", "random", "best"}
        Which columns of negative reduced cost enter.
    stabilizer : {"none", "boxstep", "pigatti"}
        What keeps the duals near a centre.
    box_radius : float, default 5e-4
        The radius of the first box, as a fraction of the mean range of a task's costs.
    centre : {"volume", "lp"}
        That centre: the duals of the compact model's LP after the volume algorithm, or before it.
    ascent_steps : int, default 1000
        The steps of the volume algorithm.
    template : bool, default False
        Give the LP solver each column as its difference from an assignment near that centre,
        which makes the master sparse. It has no effect without a stabilizer.
    perturbation : bool, default False
        If ties among the costs stall the volume algorithm, first solve the master at slightly
        perturbed costs, and start from its solution. It has no effect without a stabilizer.
    smoothing : {"none", "wentges", "automatic"}
        Price between the duals and the best multipliers so far, with a fixed or automatic weight.
    smoothing_weight : float, default 0.8
        The weight of those multipliers, or its first value if it is automatic.
    max_columns : int, default 5000
        Above this many columns, those of more than the mean reduced cost are removed.

    Examples
    --------
    >>> settings = ColumnGenerationSettings(t="one", stabilizer="boxstep", stop="exact")
    >>> instance = GapInstance([[4, 1, 3], [2, 5, 1]], [[2, 2, 2], [3, 1, 3]], [4, 3])
    >>> round(column_generation(instance, settings=settings).bound, 6)
    6.0
    """

    knapsack: Literal[KnapsackMethod, "incumbents"] = "dynamic"
    t: Literal["one", "ten", "best"] = "ten"
    stop: Literal["unit", "rounded", "exact"] = "unit"
    trace_bounds: bool = False
    start_columns: StartColumns = "solution"
    initial_columns: int = 0
    control: Control = "none"
    template: bool = False
    perturbation: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        within(self, 0, 100_000, "initial_columns", whole=True)
        if self.control != "none" and self.t != "ten":
            raise InputError(f"a control replaces the ten values of t, so t cannot be {self.t!r}")


STABILIZED = ColumnGenerationSettings(
    t="one",
    stop="exact",
    stabilizer="boxstep",
    box_radius=5e-5,
    ascent_steps=500,
    template=True,
    perturbation=True,
    master="highspy-auto",
    knapsack="core",
    start_columns="swaps",
)
SMOOTHED = ColumnGenerationSettings(t="one", smoothing="wentges")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ColumnGenerationResult(Result):
    """A `Result` with the last restricted master, in the instance's own units and sense.

    These attributes are `None` if the instance is infeasible, or if no master was solved in time.
    They solve the full master only if the run finished under `stop="exact"`. While the counter
    `master_value` is missing, artificial columns cover some of a task, and x falls short there.

    Attributes
    ----------
    duals : Duals
        `duals.task` (n) and `duals.agent` (m), of the last restricted master.
    multipliers : ndarray, n
        The Lagrangean multipliers of the tasks at which `bound` was found. A degenerate master
        has many optimal duals, so these are the ones with which to check the bound.
    columns : Columns
        The k columns of that master.
    column_values : ndarray, k
        Their values in its solution.
    fractional : ndarray, m × n
        That solution as the x_ij of the compact model.

    Examples
    --------
    >>> instance = GapInstance([[4, 1, 3], [2, 5, 1]], [[2, 2, 2], [3, 1, 3]], [4, 3])
    >>> result = column_generation(instance, settings=ColumnGenerationSettings(stop="exact"))
    >>> round(float(result.columns.cost @ result.column_values), 6)
    6.0
    >>> round(float(result.duals.task.sum() + result.duals.agent.sum()), 6)
    6.0
    >>> result.fractional.sum(axis=0).round(6).tolist()
    [1.0, 1.0, 1.0]
    """

    duals: Duals | None = None
    multipliers: Floats | None = None
    columns: Columns | None = None
    column_values: Floats | None = None
    fractional: Floats | None = None


def column_generation(
    instance: GapInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: ColumnGenerationSettings | None = None,
    schedule: Schedule | None = None,
    pricer: MakePricer | None = None,
    stabilizer: MakeStabilizer | None = None,
    smoothing: Smoothing | None = None,
    observe: Callable[[State], object] | None = None,
) -> ColumnGenerationResult:
    """Bound the optimum of a GAP by its Dantzig-Wolfe master.

    Parameters
    ----------
    instance : GapInstance
    seed : int, default 0
        For HiGHS and all random choices.
    budget : Budget, optional
        A limit in CPU seconds. The bound is valid wherever the run stops.
    settings : ColumnGenerationSettings, optional
    schedule : Schedule, optional
        Replaces `settings.t`.
    pricer : callable, optional
        Makes a `Pricer` from the `StandardForm`. It may be a heuristic: the knapsacks are solved
        whenever it finds no column, and before its bound is believed.
    stabilizer : callable, optional
        Makes a `Stabilizer` from the `StandardForm`. It replaces `settings.stabilizer`.
    smoothing : callable, optional
        Yields points at which to price in place of the duals of a `State`, until one finds a
        column. It replaces `settings.smoothing`.
    observe : callable, optional
        Called with the `State` of each iteration, after its pricing.

    Returns
    -------
    ColumnGenerationResult
        The `bound`, with the duals, the columns and the fractional solution, but no assignment.
        The counters `lower_bound` and `master_value` bracket the value of the full master.

    Examples
    --------
    >>> from assignopt.generators.gap import class_instance
    >>> result = column_generation(class_instance("c", 5, 30))
    >>> result.counters["master_value"] - result.bound < 1
    True
    >>> result.duals.task.shape, result.fractional.shape
    ((30,), (5, 30))
    """
    budget, settings = budget or Budget(), settings or ColumnGenerationSettings()
    form = StandardForm.of(instance)
    if math.isinf(form.floor):  # some task fits nowhere
        return ColumnGenerationResult(infeasible=True).evaluated(instance)
    start = start_assignment(form, settings.start_columns, seed, budget)
    if start is not None:
        form = form.without_prohibitive_costs(start)
    method = "dynamic" if settings.knapsack == "incumbents" else settings.knapsack
    knapsacks = AssignmentsRelaxed(form, budget, method)
    exact_pricer: Pricer = KnapsackPricer(form, knapsacks)
    if settings.knapsack == "incumbents":
        exact_pricer = IncumbentPricer(form, budget)
    statistics = Statistics(budget)
    no_solution = Incumbent(form, budget)  # it stays empty, so it prunes only what is infeasible
    stabilization, centre = new_stabilizer(form, settings, stabilizer), None
    if isinstance(stabilization, Centred):
        with statistics.timing("pricing"):
            ascent = ascend(form, knapsacks, settings, seed, budget, no_solution.cutoff)
            centre = Centre.of(form, ascent)
        stalled = settings.centre == "volume" and has_stalled(form, ascent)
        if settings.perturbation and stalled and not no_solution.prunes(centre.bound):
            parts = method, SCHEDULES[settings.t], settings.template
            centre = Perturbation(form, settings, *parts, seed, budget, statistics).improve(centre)
    with statistics.timing("start"):
        template = centre if settings.template else None
        master = new_master(form, seed, settings, stabilization, start, template)
        add_start_columns(master, form, settings.start_columns, seed, budget)
        fill_with_random_columns(master, form, settings.initial_columns, seed)
    bound, multipliers = -math.inf, None
    if centre:
        with statistics.timing("master"):
            centre.set_up(form, master, stabilization)
        bound, multipliers = centre.bound, centre.multipliers

    users_pricer = pricer and CheckedPricer(
        pricer(form), form, partial(columns_of, form), [exact_pricer], budget
    )
    log = IterationLog(form.scale, budget, observe)

    def note(state: State) -> None:
        _trace(no_solution.trace, form, state, knapsacks if settings.trace_bounds else None)
        log(state)

    max_gap = 0.0 if settings.stop == "exact" else unit_gap(form)

    def converged(state: State) -> bool:
        if template and state.solution.uses_slack:
            return state.gap_closed  # to widen the box any sooner would make the master dense
        reached = form.scale.round_up(state.bound) >= state.solution.value - LP_TOLERANCE
        return state.gap_closed or (state.gap < max_gap and (reached or settings.stop == "unit"))

    values_of_t, pricing_point = SCHEDULES[settings.t], None
    if settings.control != "none":
        values_of_t, pricing_point = control_parts(settings.control, form, seed)
    outcome = ColumnGeneration(
        master=master,
        pricer=users_pricer or exact_pricer,
        backup=exact_pricer if users_pricer else None,
        schedule=under_contract("schedule", schedule, CheckedSchedule) or values_of_t,
        pricing_point=pricing_point,
        smoothing=new_smoothing(settings, smoothing),
        stabilizer=stabilization,
        entry=entry_rule(settings.entering, seed),
        removal=above_the_mean(settings.max_columns),
        converged=converged,
        stop=lambda state: no_solution.prunes(state.bound),
        observe=note,
        statistics=statistics,
    ).run(budget, bound, multipliers)

    state, trace = outcome.state, no_solution.trace.points
    counters = statistics.counters | master.column_counts
    bound = state.bound if state else bound
    if no_solution.prunes(bound):
        proof = ColumnGenerationResult(infeasible=True, counters=counters, trace=trace)
        return proof.evaluated(instance)
    lower_bound = form.scale.restore_bound(bound if math.isfinite(bound) else form.floor)
    counters["lower_bound"] = lower_bound
    if state and state.master_value is not None:
        counters["master_value"] = form.restore(state.master_value)
    return ColumnGenerationResult(
        bound=lower_bound,
        stopped_by=_stopped_by(outcome, budget, max_gap, form.agents),
        counters=counters,
        trace=trace,
        **(_restored(instance, form, state) if state else {}),
    ).evaluated(instance)


def _stopped_by(outcome: LoopOutcome, budget: Budget, max_gap: float, agents: int) -> StoppedBy:
    """A run is finished only if master and bound have met, as far as the LP's tolerance allows."""
    if outcome.state is None or outcome.ended == "budget":
        return budget.cause
    tolerance = 10 * agents * LP_TOLERANCE + 1e-9 * abs(outcome.state.bound)
    return "finished" if outcome.state.gap < max(max_gap, tolerance) else "early"


def _trace(trace: Trace, form: StandardForm, state: State, knapsacks: Relaxation | None) -> None:
    """Note an iteration. With `knapsacks`, the trace also gets its `three_bounds`."""
    bounds = {"bound": state.bound}
    if knapsacks:
        bounds |= three_bounds(form, knapsacks, state.duals.task)
    bounds = {name: form.scale.reportable(bound) for name, bound in bounds.items()}
    trace.add(state.iteration, **bounds, master_value=state.master_value)


def _restored(instance: GapInstance, form: StandardForm, state: State) -> dict[str, Any]:
    """The master's solution in the instance's terms. A task's dual takes the shift of its costs."""
    cheapest = np.where(form.allowed, form.cost, np.inf).argmin(axis=0), np.arange(form.tasks)
    shift = instance.cost[cheapest] - form.factor * form.cost[cheapest]
    solution = state.solution
    agent, tasks = solution.columns.agent, solution.columns.tasks
    return {
        "duals": Duals(
            form.factor * solution.duals.task + shift, form.factor * solution.duals.agent
        ),
        "multipliers": form.factor * state.centre + shift,
        "columns": Columns(agent, tasks, instance.cost[agent].sum(axis=1, where=tasks)),
        "column_values": solution.column_values,
        "fractional": solution.columns.combination(solution.column_values, form.agents),
    }
