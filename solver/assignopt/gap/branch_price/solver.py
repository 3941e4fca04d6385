"""Branch-and-price for the GAP (Salomão 2005, sections 3.10, 4.5 and 4.6)."""

import math
from collections.abc import Callable, Sequence

from assignopt.arrays import Ints
from assignopt.errors import InputError
from assignopt.gap.branch_price.bounding import Bounding
from assignopt.gap.branch_price.heuristics import first_incumbent, named_heuristic
from assignopt.gap.branch_price.nodes import GapNodeSolver
from assignopt.gap.branch_price.rules import BRANCHING_RULES
from assignopt.gap.branch_price.separation import Separation, counted, most_violated
from assignopt.gap.branch_price.settings import BranchAndPriceSettings
from assignopt.gap.branch_price.shuffling import Shuffle
from assignopt.gap.colgen.assembly import new_smoothing
from assignopt.gap.colgen.column_management import entry_rule
from assignopt.gap.colgen.schedules import SCHEDULES, TEN_VALUES, ByDepth, SearchThenRamp
from assignopt.problems import GapInstance
from assignopt.problems.feasibility import feasible_start
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget
from assignopt.runtime.result import Result
from assignopt.runtime.statistics import Statistics
from assignopt.shared.branch_price.branching import BranchingRule, Heuristic
from assignopt.shared.branch_price.contracts import CheckedBranching, chosen_heuristic
from assignopt.shared.branch_price.open_nodes import Node, Selection
from assignopt.shared.branch_price.restriction import Restriction, Subproblem
from assignopt.shared.branch_price.tree import BranchAndBound
from assignopt.shared.colgen.contracts import CheckedSchedule, count_test, under_contract
from assignopt.shared.colgen.protocols import MakePricer, MakeStabilizer, Schedule, Smoothing, State


def branch_and_price(
    instance: GapInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: BranchAndPriceSettings | None = None,
    start: Ints | Sequence[int] | None = None,
    schedule: Schedule | None = None,
    pricer: MakePricer | None = None,
    stabilizer: MakeStabilizer | None = None,
    branching: BranchingRule | None = None,
    separation: Separation | None = None,
    smoothing: Smoothing | None = None,
    selection: Selection | None = None,
    heuristic: Heuristic | None = None,
    observe: Callable[[Node], object] | None = None,
    observe_iteration: Callable[[State], object] | None = None,
) -> Result:
    """Solve a GAP by branch-and-price.

    Parameters
    ----------
    instance : GapInstance
    seed : int, default 0
        For HiGHS and all random choices.
    budget : Budget, optional
        A limit in CPU seconds.
    settings : BranchAndPriceSettings, optional
    start : sequence of int, optional
        A feasible assignment. It replaces `settings.first_solution`.
    schedule : Schedule, optional
        Replaces `settings.t`.
    pricer : callable, optional
        Makes a `Pricer` at each node, from a `StandardForm` that allows only the node's pairs. It
        may be a heuristic: the knapsacks are solved whenever it finds no column, and before its
        bound is believed.
    stabilizer : callable, optional
        Makes a `Stabilizer` from the `StandardForm`. It replaces `settings.stabilizer`.
    branching : callable, optional
        Gives the children of a `Point`. It replaces `settings.branching`.
    separation : callable, optional
        Gives subsets of three tasks for a `Point`, the best first. Those whose subset-row cut the
        point violates enter the master. It replaces `settings.cuts`.
    smoothing : callable, optional
        Yields points at which to price in place of the duals of a `State`. It replaces
        `settings.smoothing`.
    selection : callable, optional
        Takes the open `Node`s, oldest first, and the last one explored, and returns the next.
        It replaces `settings.order`.
    heuristic : callable, optional
        Yields assignments for a `Point`. It replaces `settings.heuristic`.
    observe : callable, optional
        Called with each `Node` once it has been explored.
    observe_iteration : callable, optional
        Called with the `State` of each iteration at a node, after its pricing.

    Returns
    -------
    Result
        The optimum or, if the budget ends first, the best solution and a bound for the whole tree.

    Examples
    --------
    >>> instance = GapInstance([[4, 1, 3], [2, 5, 1]], [[2, 2, 2], [3, 1, 3]], [4, 3])
    >>> result = branch_and_price(instance)
    >>> result.optimal, result.objective
    (True, 6.0)
    """
    budget, settings = budget or Budget(), settings or BranchAndPriceSettings()
    if settings.shuffle and budget.log:
        raise InputError("a run with shuffle cannot log its tree; choose another seed instead")
    shuffle = Shuffle.of(instance, settings.shuffle, seed)
    first = None if start is None else shuffle.applied_to(feasible_start(instance, start)[0])
    form = StandardForm.of(instance.permuted(*shuffle) if settings.shuffle else instance)
    if math.isinf(form.floor):
        return Result(infeasible=True).evaluated(instance)
    if first is None:
        first = first_incumbent(form, settings, seed, budget)
    statistics = Statistics(budget)
    if first is not None:
        form = form.without_prohibitive_costs(first)
    tree = BranchAndBound(
        form,
        budget,
        selection or settings.order,
        observe,
        known_optimum=settings.known_optimum,
        inherit_bound=settings.inherit_bound,
    )
    tree.offer(first)
    bounding = Bounding(
        form=form,
        settings=settings,
        seed=seed,
        budget=budget,
        tree=tree,
        statistics=statistics,
        schedule=under_contract("schedule", schedule, CheckedSchedule) or _schedule(settings, tree),
        smoothing=new_smoothing(settings, smoothing),
        entry=entry_rule(settings.entering, seed),
        make_pricer=pricer,
        make_stabilizer=stabilizer,
        start=first,
    )
    if pricer:
        count_test("pricer", 0)  # so that `check` knows of it, even if no node needs one
    branching = under_contract("branching rule", branching, CheckedBranching)
    separation = under_contract("separation", separation, counted)
    separation = separation or (most_violated if settings.cuts == "subset-row" else None)
    if separation:
        statistics.counters |= {"cuts": 0, "separation_seconds": 0.0}
    usual_heuristic = named_heuristic(form, settings, seed, budget)
    solver = GapNodeSolver(
        form=form,
        settings=settings,
        tree=tree,
        statistics=statistics,
        bounding=bounding,
        heuristic=chosen_heuristic(heuristic, usual_heuristic, branching),
        separation=separation,
        branching=branching or BRANCHING_RULES[settings.branching],
        observe_iteration=observe_iteration,
    )
    root = Subproblem(Restriction(form.allowed))
    tree.search(root, form.floor, solver.explore, settings.root_only)
    result = tree.result(statistics.counters | bounding.master.column_counts)
    return shuffle.undone_in(result).evaluated(instance)


def _schedule(settings: BranchAndPriceSettings, tree: BranchAndBound) -> Schedule:
    ramp = SearchThenRamp(settings.ramp_steps)
    ten_at_root = ByDepth(TEN_VALUES, ramp, at_root=lambda: tree.nodes == 1)
    return {**SCHEDULES, "ramp": ramp, "ten-at-root": ten_at_root}[settings.t]
