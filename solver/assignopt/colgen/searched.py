"""Schedules that search for the multiplier t. They need a pricer that gives bounds."""

from collections.abc import Iterator
from functools import partial

from assignopt.colgen.parts import State
from assignopt.errors import InputError
from assignopt.lagrangean.search import Tangent, exact_search, stepping_search


class Best:
    """The t of the best bound at every iteration, and each t that is tried on the way to it."""

    def multipliers(self, state: State) -> Iterator[float]:
        return exact_search(partial(_tangent, state))


class Ramp:
    """A search at the first iteration, then equal steps from its t to 1 (Salomão 2005, 4.5)."""

    def __init__(self, steps: int) -> None:
        self._steps = steps
        self._first = 1.0

    def multipliers(self, state: State) -> Iterator[float]:
        if state.iteration == 1:
            yield from stepping_search(partial(_tangent, state))
            self._first = max(state.priced, key=lambda t: _tangent(state, t).bound)
        else:
            left = max(0, self._steps - (state.iteration - 1))
            yield 1 - (1 - self._first) * left / self._steps


def _tangent(state: State, t: float) -> Tangent:
    priced = state.priced[t]
    if priced.bound is None:
        raise InputError("a search for t needs a pricer that gives a bound")
    uncovered = 1 - priced.columns.tasks.sum(axis=0)
    return Tangent(priced.bound, float(uncovered @ state.duals.task))
