"""A line for each iteration of column generation, for whoever reads the budget's log."""

from collections.abc import Callable

import numpy as np

from assignopt.problems.tolerances import CostScale
from assignopt.runtime.budget import Budget
from assignopt.shared.colgen.protocols import State


class IterationLog:
    """Passes each iteration to a user's observer, and to the log in the instance's own units."""

    def __init__(
        self, scale: CostScale, budget: Budget, observe: Callable[[State], object] | None
    ) -> None:
        self._scale, self._budget, self._observe = scale, budget, observe
        self._previous: State | None = None

    def __call__(self, state: State) -> None:
        if self._observe:
            self._observe(state)
        if self._budget.log:
            self._budget.log(self._line(state, self._previous or state))
            self._previous = state

    def _line(self, state: State, previous: State) -> dict[str, float]:
        unit = abs(self._scale.factor)
        return {
            "iteration": state.iteration,
            "master": self._scale.restore(state.solution.value),
            "bound": self._scale.restore(state.bound),
            "duals_moved": unit * float(np.linalg.norm(state.duals.task - previous.duals.task)),
            "point_moved": unit * float(np.linalg.norm(state.priced_at - previous.priced_at)),
        }
