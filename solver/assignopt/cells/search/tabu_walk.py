"""The inner loop of the tabu search: one move after another, and what is remembered of them."""

from typing import NamedTuple

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.cells.form import Network
from assignopt.cells.search.gains import IMPROVEMENT, Table, copy_into, move, overload
from assignopt.cells.search.tabu_moves import cheapest_move, penalized_move, repairing_move
from assignopt.jit import kernel

_PRICE_RANGE = 1e9


class Rules(NamedTuple):
    tenure: int
    patience: int
    callback: int
    growth: float
    least_price: float


class Memory(NamedTuple):
    until: Ints
    """Short term, n × m: the move before which a cell may not return to a switch."""
    elite: Ints
    """Medium term: the latest best solutions, as a ring of rows."""
    visits: Ints
    """Long term, n × m: in how many solutions each cell was on each switch."""
    price: Floats
    """The penalty on a unit of each switch's overload."""
    overloaded_for: Ints
    """For how many moves in a row each switch has been overloaded."""


class Progress(NamedTuple):
    now: int
    """Counts the moves."""
    idle: int
    """Moves since the last best solution."""
    found: int
    """Counts the best solutions."""
    value: float
    best_value: float


@kernel
def walk(
    network: Network,
    table: Table,
    memory: Memory,
    rules: Rules,
    progress: Progress,
    intensify: bool,
    moves: int,
    rng: np.random.Generator,
) -> Progress:
    """Make up to `moves` moves, and stop early once `idle` reaches the patience.

    To `intensify` is to swap the cells of least gain, and to repair each overload that results.
    """
    now, idle, found, value, best_value = progress
    until, origin, target = memory.until, -1, -1  # the switches of a swap that is half made
    while idle < rules.patience:
        feasible = overload(network, table) == 0
        if feasible and value < best_value - IMPROVEMENT:
            copy_into(memory.elite[found % len(memory.elite)], table.switch)
            found, idle, best_value = found + 1, 0, value
        if now >= progress.now + moves and origin < 0:
            break
        if not intensify:
            record = best_value - value - IMPROVEMENT
            cell, switch = penalized_move(network, table, until, now, memory.price, record)
        elif feasible or origin >= 0:
            cell, switch = cheapest_move(table, until, now, origin, target)
            origin, target = (switch, table.switch[cell]) if origin < 0 else (-1, -1)
        else:
            cell, switch = repairing_move(network, table, until, now)
        if cell < 0:
            return Progress(now, rules.patience, found, value, best_value)
        now, idle = now + 1, idle + 1
        until[cell, table.switch[cell]] = now + int(rules.tenure * (0.5 + rng.random()))
        value += move(network, table, cell, switch)
        for each in range(len(table.switch)):
            memory.visits[each, table.switch[each]] += 1
        if not intensify:
            _call_back(network, table, memory, rules)
    return Progress(now, idle, found, value, best_value)


@kernel
def _call_back(network: Network, table: Table, memory: Memory, rules: Rules) -> None:
    """The price of a switch that stays overloaded rises, up to a limit. It falls once it fits."""
    price = memory.price
    for switch in range(len(price)):
        if table.load[switch] <= network.limit[switch]:
            memory.overloaded_for[switch] = 0
            price[switch] = max(price[switch] / rules.growth, rules.least_price)
        else:
            memory.overloaded_for[switch] += 1
            if memory.overloaded_for[switch] > rules.callback:
                price[switch] = min(price[switch] * rules.growth, _PRICE_RANGE * rules.least_price)
