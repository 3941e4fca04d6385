"""The generalized assignment problem."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from assignopt.arrays import Bools, Floats, Ints
from assignopt.errors import InputError
from assignopt.problems.capacity import load_limit
from assignopt.problems.fields import all_whole, as_array, numbers

Sense = Literal["min", "max"]


@dataclass(frozen=True, eq=False, init=False)
class GapInstance:
    """Give each of n tasks to one of m agents, within the agents' capacities, at the best cost.

    `cost`, `weight` and `allowed` are m × n. A pair is forbidden by a cost of `None` or through
    `allowed`; its entry in `cost` is then infinitely bad. The arrays are read-only.
    """

    problem: ClassVar[str] = "gap"

    cost: Floats
    weight: Floats
    capacity: Floats
    sense: Sense
    allowed: Bools

    def __init__(
        self,
        cost: ArrayLike,
        weight: ArrayLike,
        capacity: ArrayLike,
        sense: Sense = "min",
        allowed: ArrayLike | None = None,
    ) -> None:
        if sense not in ("min", "max"):
            raise InputError(f"sense must be 'min' or 'max', not {sense!r}")
        given = as_array("cost", cost, (None, None))
        mask = np.ones(given.shape, dtype=bool)
        if np.isnan(given).any():  # `None` has become NaN, but a NaN of the caller's is an error
            mask = np.array(cost, dtype=object) != None  # noqa: E711
        if allowed is not None:
            mask &= as_array("allowed", allowed, given.shape) != 0
        finite = numbers("cost", np.where(mask, given, 0.0), given.shape, signed=True)
        costs = np.where(mask, finite, math.inf if sense == "min" else -math.inf)
        costs.flags.writeable = mask.flags.writeable = False
        vars(self).update(
            cost=costs,
            weight=numbers("weight", weight, given.shape),
            capacity=numbers("capacity", capacity, given.shape[:1]),
            sense=sense,
            allowed=mask,
        )

    @property
    def agents(self) -> int:
        return self.cost.shape[0]

    @property
    def tasks(self) -> int:
        return self.cost.shape[1]

    @cached_property
    def integral_costs(self) -> bool:
        """Every solution's value is a whole number, so a bound may be rounded."""
        return all_whole(self.cost[self.allowed])

    @cached_property
    def integral_weights(self) -> bool:
        """Every load is a whole number, so knapsacks may be solved by dynamic programming."""
        return all_whole(self.weight[self.allowed])

    @cached_property
    def fits(self) -> Bools:
        """The pairs that a solution can use: allowed, and no heavier than the capacity."""
        return self.allowed & (self.weight <= load_limit(self.capacity)[:, None])

    def objective(self, assignment: Ints | Sequence[int]) -> float:
        """The value of an assignment, whether or not it is feasible."""
        return math.fsum(self.cost[np.asarray(assignment), np.arange(self.tasks)])

    def permuted(self, agents: Ints, tasks: Ints) -> "GapInstance":
        """The instance whose agent i and task j are this one's `agents[i]` and `tasks[j]`."""
        pairs = np.ix_(agents, tasks)
        cost, weight, allowed = self.cost[pairs], self.weight[pairs], self.allowed[pairs]
        return GapInstance(cost, weight, self.capacity[agents], self.sense, allowed)
