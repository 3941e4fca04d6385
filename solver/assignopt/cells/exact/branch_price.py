"""Branch-and-price for cells, which Salomão 2005 leaves as future work (chapter 5)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from assignopt.arrays import Ints
from assignopt.cells.exact.lp_bound import lp_duals
from assignopt.cells.exact.nodes import CellNodeSolver
from assignopt.cells.form import CellForm, cell_form
from assignopt.cells.search import tabu
from assignopt.cells.search.rounds import best_of_rounds
from assignopt.problems import CellInstance
from assignopt.runtime.budget import Budget
from assignopt.runtime.result import Result
from assignopt.shared.branch_price.branching import BranchingRule, Heuristic
from assignopt.shared.branch_price.open_nodes import Node, Selection
from assignopt.shared.branch_price.restriction import Restriction, Subproblem
from assignopt.shared.branch_price.tree import BranchAndBound
from assignopt.shared.colgen.protocols import MakePricer, Schedule, Smoothing, State

_TABU_ROUNDS = 3


@dataclass(frozen=True, kw_only=True)
class Settings:
    root_only: bool = False
    """Give no solution, but the master's optimum under exact pricing: a valid bound."""


def solve(
    instance: CellInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: Settings | None = None,
    start: Ints | None = None,
    schedule: Schedule | None = None,
    pricer: MakePricer | None = None,
    smoothing: Smoothing | None = None,
    branching: BranchingRule | None = None,
    selection: Selection | None = None,
    heuristic: Heuristic | None = None,
    observe: Callable[[Node], object] | None = None,
    observe_iteration: Callable[[State], object] | None = None,
) -> Result:
    """Solve to optimality, or give the best solution and a global bound when the budget ends.

    The parts are those of `assignopt.parts.branch_and_price`. A child may restrict the switches
    of cells, but the quadratic knapsacks cannot keep two cells together or apart.
    """
    budget, settings = budget or Budget(), settings or Settings()
    form = cell_form(instance)
    if form.overfull:
        return Result(infeasible=True)
    if settings.root_only:  # or the root would end once its bound rounds up to a solution's value
        form = replace(form, scale=replace(form.scale, step=0.0))
    form, tree = started_tree(form, seed, budget, start, selection, observe)
    root = Subproblem(Restriction(form.allowed), lp_duals(form, seed, budget).cell)
    solver = CellNodeSolver(
        form,
        tree,
        seed,
        budget,
        schedule=schedule,
        pricer=pricer,
        smoothing=smoothing,
        branching=branching,
        heuristic=heuristic,
        observe_iteration=observe_iteration,
    )
    counters = solver.statistics.counters
    if not settings.root_only:
        tree.search(root, form.floor, solver.explore)
        return tree.result(counters)

    bound = solver.explore(root, form.floor).bound
    if tree.prunes(bound) and tree.incumbent.assignment is None:
        return Result(infeasible=True, counters=counters)
    bound = form.scale.restore_bound(min(bound, tree.incumbent.value))
    return Result(
        bound=bound,
        stopped_by=budget.cause if budget.exhausted else "finished",
        counters=counters | {"lower_bound": bound},
    )


def started_tree(
    form: CellForm,
    seed: int,
    budget: Budget,
    start: Ints | None,
    selection: Selection | None = None,
    observe: Callable[[Node], object] | None = None,
) -> tuple[CellForm, BranchAndBound]:
    """A tree, by default best-first, whose incumbent is the better of `start` and a tabu search.

    That solution may show some costs to be prohibitive. So the tree comes with the form to use,
    and the search is repeated on that.
    """
    best = None if start is None else np.asarray(start)
    while True:
        search = tabu.TabuSearch(form, tabu.Settings(), np.random.default_rng(seed))
        found, _ = best_of_rounds(form, search.rounds(), range(_TABU_ROUNDS), budget)
        tree = BranchAndBound(form, budget, selection or "best", observe)
        tree.offer(best)
        tree.offer(found.assignment)
        best = tree.incumbent.assignment
        reduced = form if best is None else form.without_prohibitive_costs(best)
        if reduced is form:
            return form, tree
        form = reduced
