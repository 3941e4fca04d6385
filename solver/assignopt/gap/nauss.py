"""Our reading of Nauss's branch-and-bound (2003), which Salomão 2005 quotes in table 5.3.

Cover cuts tighten the LP of the compact model, whose duals start the Lagrangean multipliers of the
assignment rows. At each node, subgradient steps raise the bound of the agents' knapsacks, and
penalties fix pairs. There is no master.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from assignopt.arrays import Ints
from assignopt.gap.branch_price.bounding import propagated
from assignopt.gap.branch_price.rules import fractional_pair
from assignopt.gap.colgen.pricing import recent_columns
from assignopt.gap.lagrangean.covers import multipliers_with_covers
from assignopt.gap.lagrangean.primal_heuristic import PrimalHeuristic, starting_solution
from assignopt.gap.lagrangean.relaxations import AssignmentsRelaxed, dual_ascent
from assignopt.problems import GapInstance
from assignopt.problems.feasibility import feasible_start
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget
from assignopt.runtime.options import at_least
from assignopt.runtime.result import Result
from assignopt.runtime.statistics import Statistics
from assignopt.shared.branch_price.branching import Point, children
from assignopt.shared.branch_price.open_nodes import Node, Selection
from assignopt.shared.branch_price.restriction import Restriction, Subproblem
from assignopt.shared.branch_price.tree import BranchAndBound, Explored


@dataclass(frozen=True, kw_only=True)
class Settings:
    cut_rounds: int = 20
    """The most rounds of cover cuts at the root. Each adds at most one cut for each agent."""
    root_steps: int = 1000
    """Subgradient steps at the root."""
    node_steps: int = 150
    """Subgradient steps at each other node, from its parent's multipliers."""
    fixing: bool = True
    """Fix pairs to 0 by their penalties."""

    def __post_init__(self) -> None:
        at_least(self, cut_rounds=0, root_steps=0, node_steps=0)


def solve(
    instance: GapInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: Settings | None = None,
    start: Ints | Sequence[int] | None = None,
    selection: Selection | None = None,
    observe: Callable[[Node], object] | None = None,
) -> Result:
    """Solve to optimality, or give the best solution and bound when the budget ends."""
    budget, settings = budget or Budget(), settings or Settings()
    first = None if start is None else feasible_start(instance, start)[0]
    form = StandardForm.of(instance)
    if math.isinf(form.floor):
        return Result(infeasible=True)
    if first is None:
        first = starting_solution(form, seed, budget)
    if first is not None:
        form = form.without_prohibitive_costs(first)
    statistics = Statistics(budget)
    tree = BranchAndBound(form, budget, selection or "depth", observe)
    tree.offer(first)
    with statistics.timing("master"):  # the LP with its cuts stands in for one
        multipliers, cuts, pivots = multipliers_with_covers(form, settings.cut_rounds, seed, budget)
    solver = _NodeSolver(form, settings, budget, tree, statistics, PrimalHeuristic(form, budget))
    tree.search(Subproblem(Restriction(form.allowed), multipliers), form.floor, solver.explore)
    return tree.result(statistics.seconds | {"cuts": cuts, "simplex_iterations": pivots})


@dataclass(frozen=True)
class _NodeSolver:
    form: StandardForm
    settings: Settings
    budget: Budget
    tree: BranchAndBound
    statistics: Statistics
    heuristic: PrimalHeuristic

    def explore(self, node: Subproblem, bound: float) -> Explored:
        """Propagate, raise the bound, repair the knapsacks' solution, fix pairs, and branch."""
        form, settings, tree, timing = self.form, self.settings, self.tree, self.statistics.timing
        if (restriction := propagated(node.restriction, form, tree)) is None:
            return Explored(math.inf)
        assert node.duals is not None
        with timing("pricing"):
            knapsacks = AssignmentsRelaxed(replace(form, allowed=restriction.allowed), self.budget)
            steps = settings.root_steps if tree.nodes == 1 else settings.node_steps
            cutoff = tree.incumbent.cutoff
            ascent = dual_ascent(form, knapsacks, node.duals, self.budget, steps, cutoff)
        bound = max(bound, ascent.bound)
        if not tree.prunes(bound):
            with timing("heuristic"):
                for assignment in self.heuristic.attempts(ascent.recent[-1]):
                    tree.offer(assignment)
        if tree.prunes(bound):
            return Explored(bound)
        if settings.fixing and not self.budget.exhausted:
            with timing("pricing"):
                kept = knapsacks.promising_pairs(ascent.multipliers, tree.incumbent.cutoff)
            if (restriction := propagated(replace(restriction, allowed=kept), form, tree)) is None:
                return Explored(math.inf)
        with timing("branching"):
            # The mean of the knapsacks' last solutions stands in for the solution of an LP.
            columns = recent_columns(form, ascent)
            values = np.full(len(columns), 1 / len(ascent.recent))
            point = Point(restriction, columns, values, ascent.multipliers, form.cost)
            split = children(point, fractional_pair)
        return Explored(bound, [Subproblem(child, point.prices) for child in split])
