"""A GAP instance as the solvers want it: minimized, with costs that an LP solver can handle."""

import math
from dataclasses import dataclass

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.problems.capacity import load_limit
from assignopt.problems.gap import GapInstance

_LARGEST_COST = 2.0**14
_LARGEST_OFFSET = 1000  # times the widest range of one task's costs


@dataclass(frozen=True, eq=False)
class StandardForm:
    """A minimization with finite costs of at least 0, and the way back to the instance's values.

    The papers' instances pass through unchanged, as they must: the surrogate multiplier scales the
    duals, so it sees a shift of the costs. Other costs are negated to minimize, shifted so that
    each task's cheapest is 0, and scaled by a power of two, as far as they need it.
    """

    cost: Floats
    """m × n, and 0 where the pair is not `allowed`."""
    weight: Floats
    """m × n, and 0 where the pair is not `allowed`."""
    limit: Floats
    """The largest load of each agent, tolerance included. Whole if `integral_weights`."""
    allowed: Bools
    """The pairs that are not forbidden and that fit."""
    integral_weights: bool
    step: float
    """The least difference between two solutions' values, or 0 for fractional costs."""
    factor: float
    offset: float

    @classmethod
    def of(cls, instance: GapInstance) -> "StandardForm":
        allowed = instance.fits.copy()
        sign = 1.0 if instance.sense == "min" else -1.0
        cost = np.where(allowed, sign * instance.cost, 0.0)
        cheapest = np.where(allowed.any(axis=0), np.where(allowed, cost, np.inf).min(axis=0), 0.0)
        shifted = np.where(allowed, cost - cheapest, 0.0)
        offset = 0.0
        if cost.min() < 0 or cost.max() > _LARGEST_OFFSET * shifted.max():
            cost, offset = shifted, math.fsum(cheapest)
        scale = cost_scale(float(cost.max()))
        limit = load_limit(instance.capacity)
        return cls(
            cost=cost / scale,
            weight=np.where(allowed, instance.weight, 0.0),
            limit=np.floor(limit) if instance.integral_weights else limit,
            allowed=allowed,
            integral_weights=instance.integral_weights,
            step=1 / scale if instance.integral_costs else 0.0,
            factor=sign * scale,
            offset=sign * offset,
        )

    @property
    def agents(self) -> int:
        return self.cost.shape[0]

    @property
    def tasks(self) -> int:
        return self.cost.shape[1]

    @property
    def floor(self) -> float:
        """A bound that needs no work: every task at its cheapest. Infinite if one fits nowhere."""
        return math.fsum(np.where(self.allowed, self.cost, np.inf).min(axis=0))

    @property
    def ceiling(self) -> float:
        """No solution costs more, so a bound above it proves that there is none."""
        return math.fsum(self.cost.max(axis=0))

    def restore(self, value: float) -> float:
        """An objective value or a bound, in the instance's own units and sense."""
        return float(self.factor * value + self.offset) + 0.0

    def value(self, assignment: Ints) -> float:
        return math.fsum(self.cost[assignment, np.arange(self.tasks)])

    def loads(self, assignment: Ints) -> Floats:
        weights = self.weight[assignment, np.arange(self.tasks)]
        return np.bincount(assignment, weights, self.agents).astype(np.float64)

    def feasible(self, assignment: Ints) -> bool:
        permitted = self.allowed[assignment, np.arange(self.tasks)].all()
        return bool(permitted and (self.loads(assignment) <= self.limit).all())


def cost_scale(largest: float) -> float:
    """The power of two that brings the largest cost into an LP solver's range, or 1."""
    if largest == 0 or 1 <= largest <= _LARGEST_COST:
        return 1.0
    return 2.0 ** math.ceil(math.log2(largest)) / _LARGEST_COST
