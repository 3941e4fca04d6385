"""Make an assignment feasible, by shifts and swaps under a rising penalty for overloads."""

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.exact.compiled import hot
from assignopt.exact.model import Model
from assignopt.exact.scratch import Scratch
from assignopt.jit import kernel

_MOST_MOVES = 10_000_000  # tried in one call, so that the caller can soon look at its budget


def repair(model: Model, scratch: Scratch, assignment: Ints, rate: Floats) -> None:
    """Change the assignment, within a fixed effort. It may still be infeasible afterwards.

    `rate` is what a unit of each agent's capacity is worth.
    """
    (cost, weight), capacity = model.matrices, model.pairs.capacity
    tasks = np.arange(len(assignment))
    excess = np.bincount(assignment, weight[assignment, tasks], len(capacity)) - capacity
    penalty = rate + 0.01 * model.typical_cost / (model.pairs.weight.mean() or 1.0)
    moves = min(_MOST_MOVES, 100 * len(tasks) ** 2)
    scratch.work[0] += 4 * _descend(cost, weight, assignment, excess, penalty, moves)


@kernel
def _descend(
    cost: Floats, weight: Floats, holder: Ints, excess: Floats, penalty: Floats, moves: int
) -> int:
    """Move the tasks of overloaded agents until there are none, then any task while that pays.

    Gives the number of moves tried.
    """
    agents, tasks = cost.shape
    tried, feasible = 0, False
    while tried < moves:
        moved = False
        for j in range(tasks):
            if (feasible or excess[holder[j]] > 0) and tried < moves:
                moved |= _move(cost, weight, holder, excess, penalty, j)
                tried += agents + tasks
        if feasible and not moved:
            break
        feasible = True
        for i in range(agents):
            if excess[i] > 0:
                feasible = False
                penalty[i] = min(penalty[i] * (1.05 if moved else 1.3), 1e100)
        if feasible:
            for i in range(agents):
                penalty[i] = 1e100
    return tried


@hot
def _move(
    cost: Floats, weight: Floats, holder: Ints, excess: Floats, penalty: Floats, task: int
) -> bool:
    """Make the task's best shift or swap, if it lowers the cost plus the penalties."""
    agents, tasks = cost.shape
    home = holder[task]
    best, best_agent, best_other = 0.0, -1, -1
    for option in range(agents + tasks):
        other = option - agents  # negative for a shift
        agent = option if other < 0 else holder[other]
        change = cost[agent, task] - cost[home, task]
        here, there = -weight[home, task], weight[agent, task]
        if other >= 0:
            change += cost[home, other] - cost[agent, other]
            here, there = here + weight[home, other], there - weight[agent, other]
        change += penalty[home] * (max(excess[home] + here, 0.0) - max(excess[home], 0.0))
        change += penalty[agent] * (max(excess[agent] + there, 0.0) - max(excess[agent], 0.0))
        if change < best and agent != home:
            best, best_agent, best_other = change, agent, other
    if best_agent >= 0:
        _reassign(weight, holder, excess, task, best_agent)
        if best_other >= 0:
            _reassign(weight, holder, excess, best_other, home)
    return best_agent >= 0


@hot
def _reassign(weight: Floats, holder: Ints, excess: Floats, task: int, agent: int) -> None:
    excess[holder[task]] -= weight[holder[task], task]
    excess[agent] += weight[agent, task]
    holder[task] = agent
