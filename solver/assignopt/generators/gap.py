"""Random GAP instances by the recipes of classes A to E, and of OR-Library's gap1 to gap12."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from assignopt.arrays import Floats
from assignopt.errors import InputError, unknown
from assignopt.generators.draws import Draws
from assignopt.generators.parameters import check_parameters
from assignopt.problems import GapInstance

ORLIB_SIZES = dict(
    enumerate(
        [(agents, agents * ratio) for agents in (5, 8, 10) for ratio in (3, 4, 5, 6)], start=1
    )
)
"""The numbers of agents and of tasks in gap1 to gap12, by the number of the set."""
RANGES = {"tightness": (0.01, 100)}
"""The least and the greatest value of each parameter."""
_TIGHTNESS = {"a": 1.0, "b": 0.7, "c": 0.8, "d": 0.8, "e": 0.8}


def class_instance(
    kind: str, agents: int, tasks: int, seed: int = 0, *, tightness: float | None = None
) -> GapInstance:
    """Draw a minimization instance of one of the five standard classes.

    Parameters
    ----------
    kind : {"a", "b", "c", "d", "e"}
        The class. Costs are independent of weights in A to C, and fall as weights rise in D and E.
    agents, tasks : int
        m and n. With only a few tasks for each agent, the instance may be infeasible.
    seed : int
        The number of the draw. The same arguments always give the same instance.
    tightness : float, optional
        The factor in the capacities, so that less is tighter. It is 1 in class A, 0.7 in B and 0.8
        in the others. Costs and weights do not change with it.

    Returns
    -------
    GapInstance

    Examples
    --------
    >>> class_instance("c", agents=5, tasks=100).cost.shape
    (5, 100)
    """
    if kind not in ("a", "b", "c", "d", "e"):
        raise unknown("class", kind, "abcde")
    if min(agents, tasks) < 1:
        raise InputError("an instance needs at least one agent and one task")
    tightness = _TIGHTNESS[kind] if tightness is None else tightness
    check_parameters({"tightness": tightness}, RANGES)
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

    if kind in ("a", "b"):
        # Class A mixes an even load, at the mean weight of 15, with the largest load that arises
        # if every task takes its cheapest agent. Class B has 70% of that.
        cheapest = cost.argmin(axis=0)
        largest_load = np.bincount(cheapest, weight[cheapest, np.arange(tasks)]).max()
        class_a = 0.6 * 15 * tasks / agents + 0.4 * largest_load
        capacity = np.full(agents, math.floor(tightness * class_a), dtype=float)
    elif kind == "e":  # every task must fit every agent
        capacity = np.maximum(_tight_capacity(weight, tightness), weight.max(axis=1))
    else:
        capacity = _tight_capacity(weight, tightness)
    return GapInstance(cost, weight, capacity)


def orlib_instance(
    number: int, index: int, seed: int = 0, *, tightness: float = 0.8
) -> GapInstance:
    """Draw a maximization instance by the recipe of one of OR-Library's twelve small sets.

    Parameters
    ----------
    number : int
        The set, from 1 to 12, which fixes the size.
    index, seed : int
        The instance's number within the set, and a seed. Each pair gives another instance.
    tightness : float
        The factor in the capacities, so that less is tighter.

    Returns
    -------
    GapInstance

    Examples
    --------
    >>> instance = orlib_instance(12, 1)
    >>> instance.cost.shape, instance.sense
    ((10, 60), 'max')
    """
    if number not in ORLIB_SIZES:
        raise InputError(f"there is no set gap{number}: choose from gap1 to gap12")
    check_parameters({"tightness": tightness}, RANGES)
    draws = Draws(f"gap{number}/{index}", seed)
    weight = _matrix(*ORLIB_SIZES[number], lambda: draws.integer(5, 25))
    profit = _matrix(*ORLIB_SIZES[number], lambda: draws.integer(15, 25))
    return GapInstance(profit, weight, _tight_capacity(weight, tightness), "max")


def _matrix(agents: int, tasks: int, draw: Callable[[], float]) -> Floats:
    values = np.fromiter((draw() for _ in range(agents * tasks)), np.float64)
    return values.reshape(agents, tasks)


def _tight_capacity(weight: Floats, tightness: float) -> Floats:
    """`⌊tightness·Σ_j weight_ij / m⌋` for each agent i, in exact arithmetic."""
    share = Fraction(str(tightness)) / len(weight)
    return np.array([math.floor(share * int(total)) for total in weight.sum(axis=1)], dtype=float)
