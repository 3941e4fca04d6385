"""One replaced part: column generation with another schedule for the multiplier t.

assignbench compare cg-surrogate cg-rising-t --plugin examples/rising_t.py
"""

from assignbench import variant
from assignopt import Budget, GapInstance, Result
from assignopt.parts import State, column_generation


class Rising:
    def multipliers(self, state: State) -> list[float]:
        return [1 - 0.5 * 0.95**state.iteration, 1.0]


@variant("cg-rising-t")
def solve(instance: GapInstance, *, seed: int, budget: Budget) -> Result:
    """Column generation at t = 1 and at one more t, which rises towards 1."""
    return column_generation(instance, seed=seed, budget=budget, schedule=Rising())
