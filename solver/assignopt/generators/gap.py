"""Instances by the recipes of classes A to E, and of OR-Library's gap1 to gap12."""

import math
from collections.abc import Callable

import numpy as np

from assignopt.arrays import Floats
from assignopt.errors import InputError, unknown
from assignopt.generators.draws import Draws
from assignopt.problems import GapInstance

ORLIB_SIZES = dict(enumerate(((m, k * m) for m in (5, 8, 10) for k in (3, 4, 5, 6)), start=1))
"""Agents and tasks of gap1 to gap12."""


def class_instance(kind: str, agents: int, tasks: int, seed: int = 0) -> GapInstance:
    """A minimization of class "a" to "e". It may be infeasible if an agent has few tasks."""
    if kind not in ("a", "b", "c", "d", "e"):
        raise unknown("class", kind, "abcde")
    if min(agents, tasks) < 1:
        raise InputError("an instance needs at least one agent and one task")
    draws = Draws(f"{kind}/{agents}/{tasks}", seed)

    def matrix(draw: Callable[[], float]) -> Floats:
        return _matrix(agents, tasks, draw)

    if kind == "d":
        weight = matrix(lambda: draws.integer(1, 100))
        cost = 111 - weight + matrix(lambda: draws.integer(-10, 10))
    elif kind == "e":
        weight = matrix(lambda: math.floor(1 - 10 * math.log(draws.uniform())))
        cost = np.maximum(1, np.floor(1000 / weight - 10 * matrix(draws.uniform)))
    else:
        weight = matrix(lambda: draws.integer(5, 25))
        cost = matrix(lambda: draws.integer(10, 50))

    if kind in "ab":
        cheapest = cost.argmin(axis=0)
        heaviest = np.bincount(cheapest, weight[cheapest, np.arange(tasks)]).max()
        loose = 0.6 * 15 * tasks / agents + 0.4 * heaviest
        capacity = np.full(agents, math.floor(loose if kind == "a" else 0.7 * loose), dtype=float)
    else:
        capacity = np.maximum(_tight_capacity(weight), weight.max(axis=1) if kind == "e" else 0)
    return GapInstance(cost, weight, capacity)


def orlib_instance(number: int, index: int, seed: int = 0) -> GapInstance:
    """A maximization like instance `index` of gap`number`."""
    if number not in ORLIB_SIZES:
        raise InputError(f"there is no set gap{number}: choose from gap1 to gap12")
    draws = Draws(f"gap{number}/{index}", seed)
    weight = _matrix(*ORLIB_SIZES[number], lambda: draws.integer(5, 25))
    profit = _matrix(*ORLIB_SIZES[number], lambda: draws.integer(15, 25))
    return GapInstance(profit, weight, _tight_capacity(weight), "max")


def _matrix(agents: int, tasks: int, draw: Callable[[], float]) -> Floats:
    values = np.fromiter((draw() for _ in range(agents * tasks)), np.float64)
    return values.reshape(agents, tasks)


def _tight_capacity(weight: Floats) -> Floats:
    """80% of an even share of the agent's weights, in exact arithmetic."""
    return 4 * weight.sum(axis=1) // (5 * len(weight))
