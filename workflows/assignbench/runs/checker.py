"""The independent check of a solution. It uses no solver's code, and adds without rounding."""

import math
from collections.abc import Sequence

from assignopt import DualHomingInstance, GapInstance
from assignopt.arrays import Floats
from assignopt.problems import Instance
from assignopt.problems.capacity import CAPACITY_TOLERANCE


class Violation(Exception):
    """Why an answer is not a solution."""


def evaluate(
    instance: Instance, assignment: Sequence[int], assignment2: Sequence[int] | None = None
) -> float:
    """The objective of a feasible solution. Raises `Violation` for any other."""
    _check_agents(instance, assignment)
    if isinstance(instance, DualHomingInstance) != (assignment2 is not None):
        raise Violation("a dual homing solution has two assignments, and any other has one")
    pairs = [(agent, task) for task, agent in enumerate(assignment)]
    if isinstance(instance, GapInstance):
        for agent, task in pairs:
            if not instance.allowed[agent, task]:
                raise Violation(f"task {task} is forbidden for agent {agent}")
        _check_loads(assignment, [instance.weight[pair] for pair in pairs], instance.capacity)
        return math.fsum(instance.cost[pair] for pair in pairs)

    _check_loads(assignment, instance.volume.tolist(), instance.capacity)
    handoffs = _handoffs_paid(instance.handoff, assignment)
    if isinstance(instance, DualHomingInstance) and assignment2 is not None:
        _check_agents(instance, assignment2)
        _check_loads(assignment2, instance.volume2.tolist(), instance.capacity)
        handoffs += _handoffs_paid(instance.handoff2, assignment2)
        pairs += [(agent, task) for task, agent in enumerate(assignment2)]
    return math.fsum([*(instance.cabling[link] for link in set(pairs)), *handoffs])


def _check_agents(instance: Instance, assignment: Sequence[int]) -> None:
    if len(assignment) != instance.tasks:
        raise Violation(f"the assignment has {len(assignment)} entries for {instance.tasks} tasks")
    for task, agent in enumerate(assignment):
        if not 0 <= agent < instance.agents:
            raise Violation(f"task {task} has agent {agent}, not one of 0 to {instance.agents - 1}")


def _check_loads(assignment: Sequence[int], weights: Sequence[float], capacities: Floats) -> None:
    carried: list[list[float]] = [[] for _ in capacities]
    for agent, weight in zip(assignment, weights, strict=True):
        carried[agent].append(weight)
    for agent, capacity in enumerate(capacities.tolist()):
        load = math.fsum(carried[agent])
        if load > capacity + min(CAPACITY_TOLERANCE * capacity, 0.5):
            raise Violation(f"agent {agent} carries {load:.15g}, over its capacity {capacity:.15g}")


def _handoffs_paid(handoff: Floats, assignment: Sequence[int]) -> list[float]:
    return [h for i, j, h in handoff.tolist() if assignment[int(i)] != assignment[int(j)]]
