"""Local search that makes an assignment feasible: shifts and swaps, with overloads penalized.

An agent's penalty weight rises for as long as it is overloaded. Once no agent is, the weights
become prohibitive and the search goes on for the cost alone.
"""

from typing import Any, NamedTuple

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.gap.exact.compiled import inlined_kernel
from assignopt.gap.exact.model import Model
from assignopt.gap.exact.workspace import Workspace
from assignopt.gap.kernels import added_overload
from assignopt.jit import kernel

_MAX_MOVES = 10_000_000  # tried in one call, so that the caller can soon look at its time limit
_PROHIBITIVE = 1e100
_NONE = -1  # in place of an agent or a task


class _LocalSearch(NamedTuple):
    cost: Floats
    weight: Floats
    capacity_multiplier: Floats
    overload_weight: Floats
    """What each agent pays for a unit of overload."""
    excess: Floats
    """Each agent's load less its capacity."""
    agent_of: Ints
    first_task: Ints
    next_task: Ints
    """With `first_task`, a linked list of each agent's tasks."""


def repair(model: Model, space: Workspace, assignment: Ints, capacity_multipliers: Floats) -> None:
    """Change the assignment in place, within a fixed number of moves. It may stay infeasible."""
    cost_per_weight = 0.01 * model.typical_cost / np.maximum(model.weight.mean(axis=1), 1.0)
    search = _LocalSearch(
        cost=model.cost,
        weight=model.weight,
        capacity_multiplier=capacity_multipliers,
        overload_weight=capacity_multipliers + cost_per_weight,
        excess=-model.pairs.capacity,
        agent_of=assignment,
        first_task=np.full(len(capacity_multipliers), _NONE),
        next_task=np.empty_like(assignment),
    )
    space.work[0] += 4 * _descend(tuple(search), min(_MAX_MOVES, 200 * model.cost.size))


@kernel
def _descend(plain_search: Any, max_moves: int) -> int:
    """Move the tasks of overloaded agents until there are none, then any task while that pays.

    Gives the number of moves tried.
    """
    search = _LocalSearch(*plain_search)
    agents, tasks = search.cost.shape
    for task in range(tasks):
        _assign(search, task, search.agent_of[task])
    tried, feasible = 0, False
    while tried < max_moves:
        moved = False
        for task in range(tasks):
            if (feasible or search.excess[search.agent_of[task]] > 0) and tried < max_moves:
                agent, swapped_task, moves = _best_move(search, task)
                tried += moves
                if agent != _NONE:
                    moved, old_agent = True, _unassign(search, task)
                    _assign(search, task, agent)
                    if swapped_task != _NONE:
                        _unassign(search, swapped_task)
                        _assign(search, swapped_task, old_agent)
        if feasible and not moved:
            break
        feasible, growth = True, 1.1 if moved else 1.3
        for i in range(agents):
            if search.excess[i] > 0:
                feasible = False
                search.overload_weight[i] = min(search.overload_weight[i] * growth, _PROHIBITIVE)
        if feasible:
            for i in range(agents):
                search.overload_weight[i] = _PROHIBITIVE
    return tried


@inlined_kernel
def _best_move(search: _LocalSearch, task: int) -> tuple[int, int, int]:
    """The task's best new agent, the task to swap it with if any, and the number of moves tried.

    The move must lower the cost plus the overload penalties. An agent is passed over if the task's
    Lagrangean cost would rise by more than the two agents have to gain.
    """
    cost, weight, multiplier = search.cost, search.weight, search.capacity_multiplier
    old = search.agent_of[task]
    best, best_agent, best_swapped, tried = 0.0, _NONE, _NONE, len(multiplier)
    at_old = cost[old, task] + multiplier[old] * weight[old, task] + _possible_gain(search, old)
    for new in range(len(multiplier)):
        at_new = cost[new, task] + multiplier[new] * weight[new, task] - _possible_gain(search, new)
        if new == old or at_new > at_old + best:
            continue
        swapped = _NONE  # first the shift, then a swap with each of the new agent's tasks
        while True:
            change = cost[new, task] - cost[old, task]
            added_to_old, added_to_new = -weight[old, task], weight[new, task]
            if swapped != _NONE:
                change += cost[old, swapped] - cost[new, swapped]
                added_to_old += weight[old, swapped]
                added_to_new -= weight[new, swapped]
            of_old = _overload_change(search, old, added_to_old)
            change += of_old + _overload_change(search, new, added_to_new)
            if change < best:
                best, best_agent, best_swapped = change, new, swapped
            swapped = search.first_task[new] if swapped == _NONE else search.next_task[swapped]
            tried += 1
            if swapped == _NONE:
                break
    return best_agent, best_swapped, tried


@inlined_kernel
def _possible_gain(search: _LocalSearch, agent: int) -> float:
    """What the agent would gain if it were exactly full, with capacity at its multiplier."""
    excess = search.excess[agent]
    penalty = search.overload_weight[agent] * max(excess, 0.0)
    return penalty - search.capacity_multiplier[agent] * excess


@inlined_kernel
def _overload_change(search: _LocalSearch, agent: int, added: float) -> float:
    """The change in the agent's overload penalty if this weight is added to its load."""
    return search.overload_weight[agent] * added_overload(search.excess[agent], added)


@inlined_kernel
def _assign(search: _LocalSearch, task: int, agent: int) -> None:
    search.agent_of[task] = agent
    search.excess[agent] += search.weight[agent, task]
    search.next_task[task], search.first_task[agent] = search.first_task[agent], task


@inlined_kernel
def _unassign(search: _LocalSearch, task: int) -> int:
    """Take the task from its agent, and give that agent."""
    agent = search.agent_of[task]
    search.excess[agent] -= search.weight[agent, task]
    before = search.first_task[agent]
    if before == task:
        search.first_task[agent] = search.next_task[task]
    else:
        while search.next_task[before] != task:
            before = search.next_task[before]
        search.next_task[before] = search.next_task[task]
    return agent
