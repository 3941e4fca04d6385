"""Dual smoothing: pricing at a point between the master's duals and the best ones so far."""

from collections.abc import Iterator

from assignopt.arrays import Floats
from assignopt.errors import InputError
from assignopt.shared.colgen.protocols import State

_STEP, _LARGEST_WEIGHT = 0.1, 0.99  # of the automatic weight


class Wentges:
    """Our reading of Wentges's smoothing: price at `α·centre + (1 − α)·duals`.

    If no column enters, that is a mispricing. The k-th attempt of an iteration then has the weight
    `1 − k(1 − α)`, and the last is at the duals themselves.

    Parameters
    ----------
    weight : float, default 0.8
        α, at least 0 and less than 1.
    automatic : bool, default False
        Start from that α, and adjust it by the rule of Pessoa, Sadykov, Uchoa and Vanderbeck: it
        falls if the bound was still rising towards the duals, and otherwise it grows.

    Examples
    --------
    >>> from assignopt.generators.gap import class_instance
    >>> from assignopt.parts import column_generation
    >>> result = column_generation(class_instance("c", 5, 30), smoothing=Wentges(0.9))
    >>> result.status, result.counters["mispricings"] > 0
    ('bound', True)
    """

    def __init__(self, weight: float = 0.8, automatic: bool = False) -> None:
        if not 0 <= weight < 1:
            raise InputError(f"the weight must be at least 0 and less than 1, not {weight}")
        self._first_weight = self.weight = weight
        self._automatic = automatic
        self._previous: State | None = None

    def __call__(self, state: State) -> Iterator[Floats]:
        """The points at which to price, each nearer to the duals than the one before."""
        if state.iteration == 1:
            self.weight = self._first_weight
        elif self._automatic and self._previous and not self._previous.mispricings:
            self._adjust_weight(self._previous)
        self._previous, weight = state, self.weight
        while weight > 1e-9:
            yield weight * state.centre + (1 - weight) * state.duals.task
            weight -= 1 - self.weight

    def _adjust_weight(self, state: State) -> None:
        """Look at the subgradient where an iteration priced, in the direction of its duals."""
        t = min(state.priced, key=lambda t: abs(t - 1))
        subgradient = 1 - state.priced[t].columns.tasks.sum(axis=0)
        direction = state.duals.task - (state.priced_at if self.weight else state.centre)
        if subgradient @ direction > 0:
            self.weight = max(0.0, self.weight - _STEP)
        else:
            self.weight = min(_LARGEST_WEIGHT, self.weight + _STEP * (1 - self.weight))
