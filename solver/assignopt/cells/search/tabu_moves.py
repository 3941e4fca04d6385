"""The moves of Pierre and Houéto's tabu search (Salomão 2005, section 2.6).

Each function gives a cell and a switch, or (-1, -1). A move is tabu while `until[cell, switch]`
is later than `now`.
"""

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.cells.form import Network
from assignopt.cells.search.gains import Table, gain, overload
from assignopt.jit import kernel


@kernel
def penalized_move(
    network: Network, table: Table, until: Ints, now: int, price: Floats, record: float
) -> tuple[int, int]:
    """The least gain, with each switch's `price` on the change in its overload.

    A tabu move is allowed if it leads to a feasible solution, with a gain below `record`.
    """
    cost, load, limit = table.cost, table.load, network.limit
    best, least, total = (-1, -1), np.inf, overload(network, table)
    for cell in range(len(cost)):
        here, volume = table.switch[cell], network.volume[cell]
        relief = min(volume, max(0.0, load[here] - limit[here]))
        staying = cost[cell, here] + price[here] * relief
        for switch in range(len(load)):
            if cost[cell, switch] - staying < least and switch != here:
                added = min(volume, max(0.0, load[switch] + volume - limit[switch]))
                score = cost[cell, switch] + price[switch] * added - staying
                if score < least and (
                    until[cell, switch] <= now
                    or (total + added <= relief and cost[cell, switch] - cost[cell, here] < record)
                ):
                    best, least = (cell, switch), score
    return best


@kernel
def cheapest_move(table: Table, until: Ints, now: int, origin: int, target: int) -> tuple[int, int]:
    """The least gain, whatever the capacities, from one switch to another. -1 stands for any."""
    best, least = (-1, -1), np.inf
    for cell in range(len(table.cost)):
        here = table.switch[cell]
        if origin < 0 or here == origin:
            for switch in range(len(table.load)):
                change = table.cost[cell, switch] - table.cost[cell, here]
                wanted = switch != here if target < 0 else switch == target
                if change < least and wanted and until[cell, switch] <= now:
                    best, least = (cell, switch), change
    return best


@kernel
def repairing_move(network: Network, table: Table, until: Ints, now: int) -> tuple[int, int]:
    """The smallest cell that can leave the fullest switch, to where it fits at the least gain."""
    load, limit, volume = table.load, network.limit, network.volume
    fullest = 0
    for switch in range(len(load)):
        if limit[switch] - load[switch] < limit[fullest] - load[fullest]:
            fullest = switch
    best, smallest, least = (-1, -1), np.inf, np.inf
    for cell in range(len(volume)):
        if table.switch[cell] == fullest and 0 < volume[cell] <= smallest:
            for switch in range(len(load)):
                if load[switch] + volume[cell] <= limit[switch] and until[cell, switch] <= now:
                    change = gain(table, cell, switch)
                    if volume[cell] < smallest or change < least:
                        best, smallest, least = (cell, switch), volume[cell], change
    return best
