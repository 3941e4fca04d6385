"""Starting prices, from the dual of the linear relaxation. They need not be optimal."""

import math

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.exact.model import Model
from assignopt.jit import kernel

_STEPS = 120


def linear_prices(model: Model) -> tuple[Floats, Floats]:
    """A price for each task, and for each agent a rate: the cost of a unit of its capacity."""
    cost, weight = model.matrices
    agents, tasks = cost.shape
    capacity = np.where(model.pairs.capacity > 0, model.pairs.capacity, 1.0)
    rent, price = np.full(agents, model.typical_cost * tasks / agents / 2), np.empty(tasks)
    use = weight / capacity[:, None]
    _balance(cost, use, rent, price, np.empty(tasks, np.int64), np.empty(agents))
    return price, rent / capacity


@kernel
def _balance(
    cost: Floats, use: Floats, rent: Floats, price: Floats, choice: Ints, load: Floats
) -> None:
    """Give each task to the agent of least `cost + rent·use`, and move the rents with the loads.

    The steps are factors, so that they suit costs of any size. All rents also `drift` together, by
    a step that grows while their total excess keeps its sign.
    """
    agents, tasks = cost.shape
    drift = 0.5
    for step in range(_STEPS):
        for j in range(tasks):
            price[j], choice[j] = math.inf, 0
        for i in range(agents):
            load[i], charge = 0.0, rent[i]
            for j in range(tasks):
                offer, best, holder = cost[i, j] + charge * use[i, j], price[j], choice[j]
                price[j] = offer if offer < best else best
                choice[j] = i if offer < best else holder
        for j in range(tasks):
            load[choice[j]] += use[choice[j], j]
        excess = 0.0
        for i in range(agents):
            excess += rent[i] * (load[i] - 1.0)
        drift = math.copysign(min(abs(drift) * (1.2 if excess * drift > 0 else 0.5), 1.0), excess)
        pace = math.exp(-5.0 * step / _STEPS)
        for i in range(agents):
            rent[i] *= math.exp(drift + pace * min(load[i] - 1.0, 1.0))
