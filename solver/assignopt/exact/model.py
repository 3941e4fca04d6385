"""An instance as the search wants it: a list of pairs, in the smallest whole numbers it allows."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.exact.lattice import ROUNDING, common_unit
from assignopt.problems import GapInstance
from assignopt.problems.capacity import load_limit

EPSILON = 2.0**-52


class Pairs(NamedTuple):
    """The pairs that fit, in order of agent. Elsewhere a pair is its index in these arrays."""

    agent: Ints
    task: Ints
    cost: Floats
    weight: Floats
    capacity: Floats
    """Of each agent. Never too small: the instance itself has the last word on what fits."""
    whole: bool
    """The weights and capacities are whole numbers."""


@dataclass(frozen=True, eq=False)
class Model:
    """A minimization in which each task's cheapest pair costs 0."""

    instance: GapInstance
    pairs: Pairs
    index: Ints
    """m × n: the pair of an agent and a task, or −1."""
    whole_costs: bool
    ceiling: float
    """No solution costs more."""
    factor: float
    offset: float

    @classmethod
    def of(cls, instance: GapInstance) -> "Model":
        """The model of an instance in which every task fits somewhere."""
        fits, sign = instance.fits, 1.0 if instance.sense == "min" else -1.0
        agent, task = (np.ascontiguousarray(axis) for axis in np.nonzero(fits))
        index = np.full(fits.shape, -1)
        index[fits] = np.arange(len(task))

        given = sign * instance.cost[fits]
        cheapest = np.where(fits, sign * instance.cost, np.inf).min(axis=0)
        cost = given - cheapest[task]
        unit = common_unit(cost, ROUNDING * (np.abs(given) + np.abs(cheapest[task])))
        scale = unit or 2.0 ** (math.frexp(cost.max())[1] - 10)
        cost = np.rint(cost / scale) if unit else cost / scale
        dearest = np.zeros(instance.tasks)
        np.maximum.at(dearest, task, cost)

        pairs = Pairs(agent, task, cost, *_resources(instance))
        ceiling = math.fsum(dearest) * (1 + EPSILON)
        return cls(
            instance, pairs, index, bool(unit), ceiling, sign * scale, sign * math.fsum(cheapest)
        )

    @cached_property
    def typical_cost(self) -> float:
        """The scale of the costs, unmoved by a few that are huge."""
        positive = self.pairs.cost[self.pairs.cost > 0]
        return (
            float(np.partition(positive, len(positive) // 4)[len(positive) // 4])
            if len(positive)
            else 1.0
        )

    @cached_property
    def matrices(self) -> tuple[Floats, Floats]:
        """Costs and weights, m × n. A pair that does not fit has an infinite cost."""
        fits = self.index >= 0
        cost, weight = self.pairs.cost[self.index], self.pairs.weight[self.index]
        return np.where(fits, cost, np.inf), np.where(fits, weight, 0.0)

    def round_up(self, bound: float) -> float:
        """The least value that a solution can have, given a bound."""
        bound = max(bound, 0.0)
        return float(np.ceil(bound)) if self.whole_costs else bound

    def restore(self, value: float) -> float:
        """An objective value or a bound, in the instance's own units and sense."""
        return self.factor * value + self.offset + 0.0


def _resources(instance: GapInstance) -> tuple[Floats, Floats, bool]:
    """Weights and capacities, the latter widened by more than any sum of weights can be off."""
    weight = instance.weight[instance.fits]
    capacity = load_limit(instance.capacity) * (1 + 4 * (instance.tasks + 8) * EPSILON)
    if unit := common_unit(weight, ROUNDING * weight):
        return np.rint(weight / unit), np.floor(capacity / unit), True
    return weight, capacity, False
