"""The table of move gains (Salomão 2005, equations 2.63 to 2.72).

The thesis stores the gains and updates them by eight cases. Here the table holds what each cell
would cost on each switch, so a gain is a difference of two entries, and a move changes two
entries for each neighbour. As in the thesis, a negative gain is an improvement.
"""

from typing import NamedTuple

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.cells.form import Network
from assignopt.jit import kernel

IMPROVEMENT = 1e-9
"""A smaller fall in cost may be a rounding error."""

_ENTRIES_A_CALL = 5_000_000


class Table(NamedTuple):
    switch: Ints
    """The assignment."""
    load: Floats
    cost: Floats
    """n × m: the cabling, less the handoffs with the neighbours that are on that switch."""


def table_of(network: Network, assignment: Ints) -> Table:
    cells, switches = network.cabling.shape
    entry = network.tail * switches + assignment[network.head]
    saved = np.bincount(entry, network.weight, cells * switches).reshape(cells, switches)
    load = np.bincount(assignment, network.volume, switches).astype(np.float64)
    return Table(assignment.astype(np.int64), load, network.cabling - saved)


def scans_a_call(network: Network) -> int:
    """How often a kernel may scan the table before Python must look at the budget again."""
    return 1 + _ENTRIES_A_CALL // (network.cabling.size + 100)


def typical_cost(network: Network) -> float:
    """What it costs, on average, to take a cell from its best place: the searches' unit of cost."""
    regret = np.diff(np.sort(network.cabling, axis=1)[:, :2], axis=1).sum()
    return float(regret + network.weight.sum()) / len(network.volume) or 1.0


def typical_price(network: Network) -> float:
    """`typical_cost` for each unit of volume: the searches' unit of penalty."""
    return typical_cost(network) / (float(network.volume.mean()) or 1.0)


@kernel
def overload(network: Network, table: Table) -> float:
    total = 0.0
    for switch in range(len(table.load)):
        total += max(0.0, table.load[switch] - network.limit[switch])
    return total


@kernel
def gain(table: Table, cell: int, switch: int) -> float:
    return table.cost[cell, switch] - table.cost[cell, table.switch[cell]]


@kernel
def move(network: Network, table: Table, cell: int, switch: int) -> float:
    """Put the cell on the switch, and give the gain."""
    change, old = gain(table, cell, switch), table.switch[cell]
    table.switch[cell] = switch
    table.load[old] -= network.volume[cell]
    table.load[switch] += network.volume[cell]
    for arc in range(network.first_arc[cell], network.first_arc[cell + 1]):
        table.cost[network.head[arc], old] += network.weight[arc]
        table.cost[network.head[arc], switch] -= network.weight[arc]
    return change


@kernel
def copy_into(target: Ints, source: Ints) -> None:
    """`target[:] = source`, which would take Numba seconds to compile."""
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def best_feasible_move(network: Network, table: Table, locked: Bools) -> tuple[int, int]:
    """The cell and switch of least gain among the moves that fit, or (-1, -1)."""
    cost, load, limit = table.cost, table.load, network.limit
    best, least = (-1, -1), np.inf
    for cell in range(len(locked)):
        if not locked[cell]:
            here, volume = table.switch[cell], network.volume[cell]
            for switch in range(len(load)):
                change = cost[cell, switch] - cost[cell, here]
                if change < least and switch != here and load[switch] + volume <= limit[switch]:
                    best, least = (cell, switch), change
    return best


@kernel
def descend(network: Network, table: Table, moves: int) -> bool:
    """Make the best feasible move while it improves. True if that ended within `moves`."""
    unlocked = np.zeros(len(table.switch), dtype=np.bool_)
    for _ in range(moves):
        cell, switch = best_feasible_move(network, table, unlocked)
        if cell < 0 or gain(table, cell, switch) > -IMPROVEMENT:
            return True
        move(network, table, cell, switch)
    return False
