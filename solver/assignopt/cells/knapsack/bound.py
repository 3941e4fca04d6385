"""The Lagrangean bound of a quadratic knapsack: minimum cuts, with a price on the volume."""

from typing import NamedTuple

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.cells.form import Network
from assignopt.cells.knapsack.mincut import FREE, IN, Cut, minimum_cut
from assignopt.jit import kernel

TOLERANCE = 1e-10


class Best(NamedTuple):
    cells: Bools
    """The best set so far."""
    cost: Floats
    """Its cost, as the only entry."""
    price: Floats
    """The price on volume at the latest node, as the only entry."""


@kernel
def open_node(network: Network, cut: Cut, cost: Floats, free: Ints) -> float:
    """Fill the arcs from the cells that are in and to those that are out, and set the excesses.

    Gives the cost of the cells that are in, on their own.
    """
    value = 0.0
    for cell in free:
        excess = cost[cell]
        for arc in range(network.first_arc[cell], network.first_arc[cell + 1]):
            state = cut.fixed[network.head[arc]]
            if state != FREE:
                cut.flow[arc] = network.weight[arc] * (-0.5 if state == IN else 0.5)
                cut.flow[network.opposite[arc]] = -cut.flow[arc]
            excess += cut.flow[arc]
        cut.excess[cell] = excess
    for cell in range(len(cost)):
        if cut.fixed[cell] == IN:
            value += cost[cell]
            for arc in range(network.first_arc[cell], network.first_arc[cell + 1]):
                if cut.fixed[network.head[arc]] != IN:
                    value += network.weight[arc] / 2
    return value


@kernel
def lagrangean_bound(
    network: Network, cut: Cut, free: Ints, value: float, room: float, best: Best, split: Ints
) -> float:
    """The best `L(μ) = value + min_x (cost(x) + μ·(volume(x) − room))` over μ ≥ 0.

    Each set is a line above L. Newton's method keeps one set that fits and one that does not,
    and cuts where their lines cross. Sets that fit improve `best`. `split` ends as 1 for the
    cells in the larger set only, which the relaxation takes in part.
    """
    volume, excess = network.volume, cut.excess
    small_cost, small_volume, large_cost, large_volume = 0.0, 0.0, 0.0, 0.0
    for cell in free:
        large_cost, large_volume = large_cost + excess[cell], large_volume + volume[cell]
        split[cell] = 1
    price, next_price, ceiling = 0.0, best.price[0] if large_volume > room else 0.0, np.inf
    while True:
        for cell in free:
            excess[cell] += (next_price - price) * volume[cell]
        price = next_price
        minimum_cut(network, cut, free)
        bound, set_cost, set_volume = value - price * room, 0.0, 0.0
        for cell in free:
            bound += min(excess[cell], 0.0)
            if cut.inside[cell]:
                set_cost += excess[cell] - price * volume[cell]
                set_volume += volume[cell]
        fits = set_volume <= room
        if fits and value + set_cost < best.cost[0] - TOLERANCE:
            best.cost[0] = value + set_cost
            for cell in range(len(volume)):
                state = cut.fixed[cell]
                best.cells[cell] = cut.inside[cell] if state == FREE else state == IN
        if fits and price == 0:
            bound = np.inf  # the capacity does not bind, so this node is solved
        if bound >= min(best.cost[0], ceiling) - TOLERANCE:
            break
        for cell in free:
            if cut.inside[cell] == fits:
                split[cell] = 0
        if fits:
            small_cost, small_volume = set_cost, set_volume
        else:
            large_cost, large_volume = set_cost, set_volume
        next_price = max(0.0, (small_cost - large_cost) / (large_volume - small_volume))
        lower = value + large_cost + next_price * (large_volume - room)
        if not lower < ceiling:  # rounding errors have the upper hand
            break
        ceiling = lower
    best.price[0] = price
    return bound


@kernel
def penalty(network: Network, cut: Cut, cell: int) -> float:
    """How much the bound rises, at least, if a free cell goes against the sign of its excess.

    It loses its own excess, and what its neighbours of that sign could then exchange with it.
    """
    sign = 1.0 if cut.excess[cell] >= 0 else -1.0
    rise = sign * cut.excess[cell]
    for arc in range(network.first_arc[cell], network.first_arc[cell + 1]):
        head = network.head[arc]
        if cut.fixed[head] == FREE and sign * cut.excess[head] > 0:
            rise += min(sign * cut.excess[head], network.weight[arc] / 2 - sign * cut.flow[arc])
    return rise
