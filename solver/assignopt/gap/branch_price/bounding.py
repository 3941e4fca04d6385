"""Bounding a node of the GAP's tree by column generation (Salomão 2005, section 4.5)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.gap.branch_price.settings import BranchAndPriceSettings
from assignopt.gap.colgen.assembly import Centre, ascend, new_master, new_stabilizer, unit_gap
from assignopt.gap.colgen.column_management import worst_quarter
from assignopt.gap.colgen.pricing import KnapsackPricer, PricerWithCuts, columns_of
from assignopt.gap.lagrangean.relaxations import AssignmentsRelaxed, RyanFosterRelaxed
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget
from assignopt.runtime.statistics import Statistics
from assignopt.shared.branch_price.restriction import Restriction, Subproblem
from assignopt.shared.branch_price.tree import BranchAndBound
from assignopt.shared.colgen.contracts import CheckedPricer
from assignopt.shared.colgen.cuts import NO_CUTS, Cuts
from assignopt.shared.colgen.loop import ColumnGeneration, LoopOutcome
from assignopt.shared.colgen.protocols import (
    EntryRule,
    MakePricer,
    MakeStabilizer,
    Pricer,
    Schedule,
    Smoothing,
    State,
)
from assignopt.shared.colgen.stabilizers import Centred
from assignopt.shared.volume import Relaxation


class Prepared(NamedTuple):
    """A node that is ready for column generation, or that needs none."""

    restriction: Restriction | None
    """With what propagation and fixing have added. `None` if the bound closes the node."""
    bound: float
    multipliers: Floats | None = None
    """The best that are known for it."""


@dataclass(kw_only=True)
class Bounding:
    """Column generation on one master, which moves from node to node and keeps its columns."""

    form: StandardForm
    settings: BranchAndPriceSettings
    seed: int
    budget: Budget
    tree: BranchAndBound
    statistics: Statistics
    schedule: Schedule
    smoothing: Smoothing | None
    entry: EntryRule
    make_pricer: MakePricer | None
    make_stabilizer: MakeStabilizer | None
    start: Ints | None
    """The solution whose columns are the first."""

    def __post_init__(self) -> None:
        form, settings, seed = self.form, self.settings, self.seed
        self._stabilizer = new_stabilizer(form, settings, self.make_stabilizer)
        self.master = new_master(form, seed, settings, self._stabilizer, self.start)
        self._removal = worst_quarter(settings.max_columns)
        self._centred = self._stabilizer if isinstance(self._stabilizer, Centred) else None

    def with_empty_master(self) -> "Bounding":
        return replace(self, start=None)

    def move_to(self, node: Subproblem, bound: float) -> Prepared:
        """Propagate, centre the stabilizer, fix pairs, and disable the columns that do not suit."""
        restriction, duals = propagated(node.restriction, self.form, self.tree), node.duals
        settings, budget, cutoff = self.settings, self.budget, self.tree.cutoff
        with self.statistics.timing("pricing"):
            if restriction and self._centred:
                knapsacks = self._knapsacks(restriction, node.cuts)
                ascent = ascend(self.form, knapsacks, settings, self.seed, budget, cutoff, duals)
                duals, bound = ascent.multipliers, max(bound, ascent.bound)
                if self.tree.prunes(bound):
                    return Prepared(None, bound)
            fixing = settings.fixing and not budget.exhausted
            if restriction and fixing and duals is not None:
                form = self._form_at(restriction)
                relaxation = AssignmentsRelaxed(form, budget, cuts=node.cuts)
                kept = relaxation.promising_pairs(duals, cutoff)
                restriction = propagated(replace(restriction, allowed=kept), self.form, self.tree)
        if restriction is None:
            return Prepared(None, math.inf)
        with self.statistics.timing("master"):
            if self._centred:
                form = self._form_at(restriction)
                Centre.of(form, ascent).set_up(form, self.master, self._centred)
            self._disable_unusable_columns(restriction)
            self.master.set_cuts(node.cuts.subsets)
        return Prepared(restriction, bound, duals)

    def set_cuts(self, subsets: Ints, centre: Floats) -> None:
        """Change the cuts within a node, and start the stabilizer afresh at the last duals."""
        self.master.set_cuts(subsets)
        if self._centred:
            self._centred.centre_on(self.master, centre)

    def generate_columns(
        self,
        node: Restriction,
        bound: float,
        multipliers: Floats | None,
        *,
        to_the_end: bool = False,
        iterations: float = math.inf,
        observe: Callable[[State], None] = lambda state: None,
    ) -> LoopOutcome:
        """Solve the node's master until the node is pruned, or `settings.stop` is met."""
        exact: Pricer = KnapsackPricer(self.form, self._knapsacks(node))
        if len(self.master.subsets):
            exact = PricerWithCuts(self.form, partial(self._knapsacks, node))
        users_pricer = self.make_pricer and self._users_pricer(self.make_pricer, node, exact)
        return ColumnGeneration(
            master=self.master,
            pricer=users_pricer or exact,
            backup=exact if users_pricer else None,
            schedule=self.schedule,
            smoothing=self.smoothing,
            stabilizer=self._stabilizer,
            entry=self.entry,
            removal=self._removal,
            converged=lambda state: (
                state.gap_closed or (not to_the_end and self._close_enough(state))
            ),
            stop=lambda state: self.tree.prunes(state.bound) or state.iteration >= iterations,
            observe=observe,
            statistics=self.statistics,
        ).run(self.budget, bound, multipliers)

    def _close_enough(self, state: State) -> bool:
        """Whether the node may branch although its master and its bound have not met."""
        value, stop = state.master_value, self.settings.stop
        if value is None or stop == "exact":
            return False
        if stop == "unit":
            # HiGHS's value can fall a little short of a whole number. A bound one unit lower would
            # then pass, and the node would branch on an integer solution, again and again.
            step = self.form.step
            whole = step * math.floor(value / step + 1e-3) if step else value
            return max(value, whole) - state.bound < unit_gap(self.form)
        return value <= self.form.scale.round_up(state.bound)

    def _users_pricer(self, make: MakePricer, node: Restriction, exact: Pricer) -> Pricer:
        """It need not know of the cuts, so its bound may also be that of the plain knapsacks."""
        form, without_cuts = self._form_at(node), KnapsackPricer(self.form, self._knapsacks(node))
        columns = partial(columns_of, form)
        bounds = [exact, without_cuts]
        return CheckedPricer(make(form), form, columns, bounds, self.budget, node.admits)

    def _form_at(self, node: Restriction) -> StandardForm:
        return replace(self.form, allowed=node.allowed)

    def _knapsacks(self, node: Restriction, cuts: Cuts = NO_CUTS) -> Relaxation:
        form, method = self._form_at(node), self.settings.knapsack
        if node.together or node.apart:
            return RyanFosterRelaxed(form, self.budget, method, node.together, node.apart, cuts)
        return AssignmentsRelaxed(form, self.budget, method, cuts)

    def _disable_unusable_columns(self, node: Restriction) -> None:
        master = self.master
        usable = node.admits(master.columns)
        if self.settings.unusable == "removed":
            master.remove(~usable)
        else:
            master.lp.set_upper(master.slacks + np.arange(len(usable)), np.where(usable, np.inf, 0))


def propagated(
    restriction: Restriction, form: StandardForm, tree: BranchAndBound
) -> Restriction | None:
    """The node with what its decisions imply, or `None` if no choice is left.

    If one solution is left, it goes to the tree.
    """
    node = restriction.propagated(form.weight, form.limit)
    if node is None or not node.assigned.any(axis=0).all():
        return node
    tree.offer(node.assigned.argmax(axis=0))
    return None
