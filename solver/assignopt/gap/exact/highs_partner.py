"""HiGHS on the compact model, in turns with our search, on the instances where it may be quicker.

Knapsack bounds pay when the agents differ in both cost and weight. Otherwise the relaxation has
many equally good solutions and little to guide a branch, while presolve and cuts may settle the
instance at once. HiGHS cannot be paused, so our search takes its turns inside HiGHS's callback.
HiGHS counts no work, so these turns go by the clock, and two runs may differ.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from assignopt.arrays import Ints
from assignopt.clock import CLOCK
from assignopt.gap.exact.identical_agents import identical_groups
from assignopt.gap.exact.model import Model
from assignopt.gap.exact.node import Node
from assignopt.gap.exact.search import RisingCutoff
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget, NestedBudget
from assignopt.shared.incumbent import Incumbent

_HEAD_START = 300_000_000
"""The work that our search does alone. Most instances need less."""

_TRIAL_SECONDS = 2.0  # after so many of its own, HiGHS gets less time while its bound is behind
_RATIO_WHILE_BEHIND = 8.0  # our search then gets so many seconds for each of HiGHS's
_SPARSE = 0.1  # an instance is sparse if at most this fraction of its pairs fit


def suits_highs(model: Model) -> bool:
    """Whether the instance has a structure on which the knapsack bounds are weak or slow."""
    instance, fits = model.instance, model.instance.fits
    lightest = instance.weight.min(axis=0, where=fits, initial=np.inf)
    one_weight = (instance.weight == lightest).all(axis=0, where=fits)
    equal_costs = (model.cost == 0).all(axis=0, where=fits)
    return bool(
        len(identical_groups(instance)) < instance.agents
        or one_weight.mean() > 0.5
        or equal_costs.mean() > 0.5
        or not model.pairs.integer_weights
        or fits.mean() <= _SPARSE
    )


class HighsPartner:
    """One run of HiGHS, which passes its solutions to the incumbent and its bounds to the proof."""

    def __init__(self, model: Model, incumbent: Incumbent, root: Node, proof: RisingCutoff) -> None:
        self._model, self._incumbent, self._root, self._proof = model, incumbent, root, proof
        self._began = CLOCK.thread_now()
        self._turn_began = 0.0
        self._owed = 0.0  # seconds that the search is behind its share; negative if it is ahead
        self._was_considered = self._search_has_ended = False
        self.seconds = 0.0
        """The CPU time that HiGHS has had."""

    def is_due(self, work: int) -> bool:
        """True at most once: after the head start, if the instance suits or has no solution yet."""
        if self._was_considered or work <= _HEAD_START:
            return False
        self._was_considered = True
        return self._incumbent.assignment is None or suits_highs(self._model)

    def run(self, steps: Iterator[None], budget: Budget, seed: int) -> None:
        """Run HiGHS until it ends or the search does. `steps` advances the search."""
        # SciPy's sparse matrices and highspy are slow to import, and most runs need neither.
        with CLOCK.paused():
            from assignopt.shared.highs import HighsError
            from assignopt.shared.integer_program import compact_formulation, solve_integer_program

        start = self._incumbent.assignment
        self._turn_began = CLOCK.thread_now()
        self._owed = self._began - self._turn_began  # HiGHS may make up for the head start
        with suppress(HighsError):  # the search can do without it
            solve_integer_program(
                self._reduced_form(start),
                compact_formulation,
                seed=seed,
                budget=NestedBudget(budget, lambda: self._search_has_ended or self._proof.finished),
                start=start,
                on_progress=lambda assignment, bound: self._take_turn(steps, assignment, bound),
            )
        self.seconds += CLOCK.thread_now() - self._turn_began

    def _reduced_form(self, start: Ints | None) -> StandardForm:
        """The instance in the model's costs, less the pairs that no solution as good can use."""
        model, root, form = self._model, self._root, StandardForm.of(self._model.instance)
        value = math.inf if start is None else model.value(start)
        kept, allowed = root.active[root.bound + root.penalty <= value], np.zeros_like(form.allowed)
        allowed[model.pairs.agent[kept], model.pairs.task[kept]] = True
        if start is not None:
            allowed[start, np.arange(len(start))] = True
        cost, weight = np.where(allowed, model.cost, 0.0), np.where(allowed, form.weight, 0.0)
        return replace(form, cost=cost, weight=weight, allowed=allowed, scale=model.scale)

    def _take_turn(self, steps: Iterator[None], assignment: Ints | None, bound: float) -> None:
        """Take over what HiGHS has found, and search for as long as its last turn has earned."""
        self._incumbent.offer(assignment)
        self._proof.raise_bound(bound)
        now = CLOCK.thread_now()
        turn = now - self._turn_began
        self.seconds += turn
        behind = bound < self._root.bound and self._incumbent.assignment is not None
        ratio = _RATIO_WHILE_BEHIND if behind and self.seconds > _TRIAL_SECONDS else 1.0
        until = now + self._owed + turn * ratio
        while not self._search_has_ended and CLOCK.thread_now() < until:
            try:
                next(steps)
            except StopIteration:
                self._search_has_ended = True
        self._turn_began = CLOCK.thread_now()
        self._owed = until - self._turn_began
