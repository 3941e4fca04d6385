"""A whole solver: the regret heuristic, with one option.

assignbench compare mip regret "regret[by=cost]" --plugin examples/regret.py
"""

from typing import Literal

import numpy as np

from assignbench import variant
from assignopt import Budget, GapInstance, Result


@variant("regret")
def solve(
    instance: GapInstance, *, seed: int, budget: Budget, by: Literal["weight", "cost"] = "weight"
) -> Result:
    """Always assign the task that would lose the most by its second choice."""
    cost = instance.cost if instance.sense == "min" else -instance.cost
    badness = cost if by == "cost" else instance.weight
    room, assignment = instance.capacity.copy(), np.full(instance.tasks, -1)
    while len(waiting := np.flatnonzero(assignment < 0)):
        if budget.exhausted:
            return Result(stopped_by=budget.cause)
        fits = instance.allowed[:, waiting] & (instance.weight[:, waiting] <= room[:, None])
        if not fits.any(axis=0).all():
            return Result()  # a dead end proves nothing, so this is not `infeasible`
        choices = np.where(fits, badness[:, waiting], np.inf)
        ranked = np.sort(choices, axis=0)
        position = (ranked[:2][-1] - ranked[0]).argmax()
        task, agent = waiting[position], choices[:, position].argmin()
        assignment[task] = agent
        room[agent] -= instance.weight[agent, task]
    return Result(assignment=assignment)
