"""Agents that have the same costs and weights, though perhaps not the same capacity.

A search over pairs is slow to tell such agents apart, since a task that one of them is refused
goes to the next at no cost. Merging each group into one agent, with the sum of their capacities,
gives a relaxation without that symmetry. If the tasks of its optimum can be split among the agents
of each group, that is optimal. Pisinger's algorithm for multiple knapsacks works in the same way.
"""

import math

import numpy as np

from assignopt.arrays import Ints
from assignopt.gap.exact.model import Model
from assignopt.problems import GapInstance
from assignopt.problems.capacity import load_limit
from assignopt.problems.fields import LARGEST_NUMBER

_ATTEMPTS = 200  # at splitting one group's tasks,
_TASKS_TRIED = 200_000  # or fewer, so that no more tasks than this are offered to agents
_MAX_LOAD = 2**17  # a larger capacity is scaled down to this, with the weights rounded up


def identical_groups(instance: GapInstance) -> list[Ints]:
    """The agents, in groups that differ only in their capacities. A group may have one agent."""
    groups: dict[bytes, list[int]] = {}
    allowed = instance.allowed
    rows = np.hstack(
        [np.where(allowed, instance.cost, np.inf), np.where(allowed, instance.weight, 0)]
    )
    for agent, row in enumerate(rows):
        groups.setdefault(row.tobytes(), []).append(agent)
    return [np.array(group) for group in groups.values()]


def merged_instance(instance: GapInstance, groups: list[Ints]) -> GapInstance | None:
    """The relaxation with one agent for each group. `None` if a capacity would be too large."""
    first = [group[0] for group in groups]
    capacity = [math.fsum(load_limit(instance.capacity[group])) for group in groups]
    if instance.integral_weights:
        capacity = [np.floor(load_limit(instance.capacity[group])).sum() for group in groups]
    if max(capacity) > LARGEST_NUMBER:
        return None
    fits = np.array([instance.fits[group].any(axis=0) for group in groups])
    cost, weight = (np.where(fits, rows[first], 0.0) for rows in (instance.cost, instance.weight))
    return GapInstance(cost, weight, capacity, instance.sense, fits)


def split_assignment(
    model: Model, groups: list[Ints], merged_assignment: Ints, rng: np.random.Generator
) -> Ints:
    """Share each group's tasks among its agents. If that fails, its largest agent is overloaded."""
    assignment = np.empty_like(merged_assignment)
    for number, group in enumerate(groups):
        tasks = np.flatnonzero(merged_assignment == number)
        agents = group[np.argsort(model.instance.capacity[group], kind="stable")]
        assignment[tasks] = _pack(model, agents, tasks, rng)
    return assignment


def _pack(model: Model, agents: Ints, tasks: Ints, rng: np.random.Generator) -> Ints:
    """Each task's agent. The agents are filled in turn, and the last takes what is left.

    Heavy tasks are placed first, but each attempt disturbs that order more.
    """
    last = agents[-1]
    weight, limit = model.instance.weight[last, tasks], load_limit(model.instance.capacity)[last]
    best, least_load = np.full(len(tasks), last), weight.sum()
    for attempt in range(min(_ATTEMPTS, 1 + _TASKS_TRIED // (1 + len(agents) * len(tasks)))):
        if least_load <= limit or len(agents) == 1:
            break
        noise = np.exp(min(attempt / 20, 2.0) * rng.normal(size=len(tasks)))
        order, agent_of = np.argsort(weight * noise, kind="stable"), np.full(len(tasks), last)
        for agent in agents[:-1]:
            offered = order[(agent_of[order] == last) & model.instance.fits[agent, tasks[order]]]
            agent_of[offered[_fullest_subset(model, agent, tasks[offered])]] = agent
        if (load := weight[agent_of == last].sum()) < least_load:
            best, least_load = agent_of, load
    return best


def _fullest_subset(model: Model, agent: int, tasks: Ints) -> list[int]:
    """The positions of the tasks that fill the agent best. Later tasks are preferred."""
    weight, capacity = model.weight[agent, tasks], model.pairs.capacity[agent]
    if capacity > _MAX_LOAD or (capacity > 0 and not model.pairs.integer_weights):
        weight, capacity = np.ceil(weight * (_MAX_LOAD / capacity)), _MAX_LOAD
    sizes, within_capacity = weight.astype(np.int64).tolist(), (2 << int(capacity)) - 1
    loads = [1]  # bit w of loads[k] says whether some of the first k tasks weigh w
    for size in sizes:
        loads.append((loads[-1] | loads[-1] << size) & within_capacity)
    subset, load = [], loads[-1].bit_length() - 1
    for k in reversed(range(len(sizes))):
        if sizes[k] <= load and loads[k] >> (load - sizes[k]) & 1:
            subset.append(k)
            load -= sizes[k]
    return subset
