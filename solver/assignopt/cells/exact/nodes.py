"""A node of branch-and-price for cells: its bound, its solutions and its children."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.cells.columns.exact_pricing import ExactPricer
from assignopt.cells.columns.pricing import ref
from assignopt.cells.columns.sets import columns_of
from assignopt.cells.form import CellForm
from assignopt.cells.knapsack.branch_and_bound import MinCutKnapsack
from assignopt.cells.search.gains import typical_cost
from assignopt.errors import InputError
from assignopt.runtime.budget import Budget
from assignopt.runtime.statistics import Statistics
from assignopt.shared.branch_price.branching import (
    BranchingRule,
    Evaluation,
    Heuristic,
    Point,
    children,
    position_of_least,
)
from assignopt.shared.branch_price.contracts import CheckedBranching, chosen_heuristic
from assignopt.shared.branch_price.restriction import Restriction, Subproblem
from assignopt.shared.branch_price.tree import BranchAndBound, Explored
from assignopt.shared.colgen.contracts import (
    CheckedPricer,
    CheckedSchedule,
    CheckedSmoothing,
    count_test,
    under_contract,
)
from assignopt.shared.colgen.loop import LAGRANGEAN, ColumnGeneration
from assignopt.shared.colgen.master import Columns, Master
from assignopt.shared.colgen.protocols import MakePricer, Pricer, Schedule, Smoothing, State
from assignopt.shared.colgen.stabilizers import Boxstep
from assignopt.shared.volume import DualAscent, volume

_STEPS_AT_ROOT, _STEPS_BELOW = 400, 100  # of the volume algorithm
_TARGET_GAIN = 0.1  # of its first step, in units of `typical_cost`
_RADIUS = 0.002  # of the first box, in the same units


@dataclass
class CellNodeSolver:
    """The volume algorithm finds good duals, and column generation in a box around them the best.

    Each node has a master of its own, made of the columns that the volume algorithm met last.
    """

    form: CellForm
    tree: BranchAndBound
    seed: int
    budget: Budget
    schedule: Schedule | None = None
    pricer: MakePricer | None = None
    smoothing: Smoothing | None = None
    branching: BranchingRule | None = None
    heuristic: Heuristic | None = None
    observe_iteration: Callable[[State], object] | None = None

    def __post_init__(self) -> None:
        form = self.form
        self.statistics = Statistics(self.budget)
        self._knapsacks = [MinCutKnapsack(form.network, switch) for switch in range(form.agents)]
        self._typical_cost = typical_cost(form.network)
        self._schedule = under_contract("schedule", self.schedule, CheckedSchedule) or LAGRANGEAN
        self._smoothing = CheckedSmoothing(self.smoothing) if self.smoothing else None
        if self.pricer:
            count_test("pricer", 0)  # so that `check` knows of it, even if no node needs one
        branching = under_contract("branching rule", self.branching, CheckedBranching)
        self._branching = branching or self._largest_split_cell
        self._heuristic = chosen_heuristic(self.heuristic, self._rounding, branching)

    def explore(self, node: Subproblem, bound: float) -> Explored:
        """Bound a node, look for solutions, and branch."""
        steps = _STEPS_BELOW if self.tree.nodes > 1 else _STEPS_AT_ROOT
        bound, _, point = self._bounded(node, bound, steps, math.inf, self._observe)
        if point is None:
            return Explored(bound, [node])
        with self.statistics.timing("heuristic"):
            for assignment in self._heuristic(point):
                self.tree.offer(assignment)
        with self.statistics.timing("branching"):
            split = children(point, self._branching)
        return Explored(bound, [Subproblem(child, point.prices) for child in split])

    def evaluate(self, parent: Point, child: Restriction, iterations: float) -> Evaluation:
        """Bound a child, for strong branching or for a dive."""
        node = Subproblem(child, parent.prices)
        return self._bounded(node, parent.bound, _STEPS_BELOW, iterations, lambda state: None)

    def _bounded(
        self,
        node: Subproblem,
        bound: float,
        steps: int,
        iterations: float,
        observe: Callable[[State], None],
    ) -> Evaluation:
        """Take so many steps of the volume algorithm, and then generate columns."""
        form, tree, budget, timing = self.form, self.tree, self.budget, self.statistics.timing
        if node.restriction.together or node.restriction.apart:
            raise InputError("pricing for cells cannot keep two cells together or apart")
        restriction = node.restriction.propagated(form.weight, form.limit)
        if restriction is None:
            return Evaluation.of(None, math.inf)
        if restriction.assigned.any(axis=0).all():
            tree.offer(restriction.assigned.argmax(axis=0))
            self._repair(restriction.assigned, restriction.assigned)
            return Evaluation.of(None, math.inf)

        with timing("pricing"):
            exact = ExactPricer(form, self._knapsacks, restriction, budget)
            duals = form.cheapest if node.duals is None else node.duals
            target_gain = _TARGET_GAIN * self._typical_cost
            ascent = volume(exact, duals, budget, steps, target_gain, tree.incumbent.cutoff)
        self._repair(ascent.recent[-1], np.sum(ascent.recent, axis=0))
        bound = max(bound, ascent.bound)
        if tree.prunes(bound) or budget.exhausted:
            return Evaluation.of(None, bound)

        with timing("master"):
            master, box = self._boxed_master(restriction, ascent)
        users_pricer = self.pricer and self._users_pricer(self.pricer, restriction, exact)
        outcome = ColumnGeneration(
            master=master,
            pricer=users_pricer or exact,
            backup=exact if users_pricer else None,
            schedule=self._schedule,
            smoothing=self._smoothing,
            stabilizer=box,
            converged=lambda state: state.gap < 1e-10 * (1 + abs(state.bound)),
            stop=lambda state: tree.prunes(state.bound) or state.iteration >= iterations,
            observe=observe,
            statistics=self.statistics,
        ).run(budget, bound, ascent.multipliers)
        return Evaluation.of(outcome, bound, Point.after(outcome, restriction, self))

    def _users_pricer(self, make: MakePricer, node: Restriction, exact: ExactPricer) -> Pricer:
        form = replace(self.form, allowed=node.allowed)
        columns = partial(columns_of, form)
        return CheckedPricer(make(form), form, columns, [exact], self.budget, node.admits)

    def _observe(self, state: State) -> None:
        self.tree.report(state.bound)
        if self.observe_iteration:
            self.observe_iteration(state)

    def _boxed_master(self, node: Restriction, ascent: DualAscent) -> tuple[Master, Boxstep]:
        """A master whose duals stay near the ascent's multipliers.

        The bound does not depend on the multiplier of an assigned cell, but in the master a dual
        below its cost would leave its switch idle.
        """
        form = self.form
        master = Master(form.agents, form.tasks, self.seed)
        box = Boxstep(_RADIUS * self._typical_cost)
        box.attach(master)
        least = np.where(node.assigned, form.cost + form.outgoing, -np.inf).max(axis=0)
        box.centre_on(master, np.maximum(ascent.multipliers, least))
        master.add(Columns.joined([columns_of(form, chosen) for chosen in ascent.recent]))
        return master, box

    def _repair(self, chosen: Bools, x: Floats | Bools) -> None:
        """Offer what Ref makes of sets that fit. A cell left over goes where its x is largest."""
        with self.statistics.timing("heuristic"):
            self.tree.offer(ref(self.form, chosen, x.argmax(axis=0), self.budget))

    def _rounding(self, point: Point) -> Iterator[Ints]:
        """The primal heuristic: Ref, from the rounded point."""
        yield ref(self.form, point.x > 0.5, point.x.argmax(axis=0), self.budget)

    def _largest_split_cell(self, point: Point) -> Sequence[Restriction]:
        """The branching rule: an x_ij near 0.5, weighted by the cell's volume."""
        score = point.x * (1 - point.x) * self.form.weight
        return point.on_pair(*position_of_least(-score, point.fractional))
