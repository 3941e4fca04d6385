"""Bounds with the capacities priced out, and each pair's cost shifted onto its two cells.

With `unary[j, k] = c_kj + μ_k·λ_j + Σ shift[arc, k]` over the arcs from j, a solution costs

    Σ_j unary[j, k_j] + Σ_pairs rest(k_i, k_j) + Σ_k μ_k·slack_k − Σ_k μ_k·M_k,

where `rest(k, l) = weight·[k ≠ l] − shift[arc, k] − shift[opposite, l]` is never negative.
"""

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.cells.form import Network
from assignopt.jit import kernel


def unary_costs(network: Network, priced: Floats, shift: Floats) -> Floats:
    """From `priced[j, k] = c_kj + μ_k·λ_j`, which is infinite for a pair that is ruled out."""
    unary = priced.copy()
    np.add.at(unary, network.tail, shift)
    return unary


def penalties(network: Network, excess: Floats, shift: Floats, gap: float) -> Floats:
    """n × m: how far each pair lifts the bound, or infinity if it is by more than `gap`.

    `excess` is `unary` less each cell's least. A pair pays its own, and for each neighbour the
    least of that neighbour's excess and the rest of their handoffs.
    """
    excess = excess.copy()
    while True:
        theirs = excess[network.head] - shift[network.opposite]
        parting = (theirs.min(axis=1) + network.weight)[:, None]
        penalty = unary_costs(network, excess, np.minimum(theirs, parting) - shift)
        if not (dear := (penalty > gap) & (excess < np.inf)).any():
            return penalty
        excess[dear] = np.inf


@kernel
def look_ahead(network: Network, priced: Floats, shift: Floats, order: Ints, free: Bools) -> Floats:
    """Change `shift` so that the cells early in `order` pay for what they force on later ones.

    From last to first, a cell takes what it can from its pairs with earlier cells, keeps its least
    cost, and shares the rest among those of them that are `free`. Gives each cell's least cost.
    """
    cells, switches = priced.shape
    least, done, cost = np.empty(cells), np.zeros(cells, dtype=np.bool_), np.empty(switches)
    for cell in order[::-1]:
        arcs, sharers = range(network.first_arc[cell], network.first_arc[cell + 1]), 0
        for arc in arcs:
            if not done[network.head[arc]]:
                _take(network, priced, shift, arc)
                sharers += free[network.head[arc]]
        least[cell], done[cell] = np.inf, True
        for switch in range(switches):
            cost[switch] = priced[cell, switch]
            for arc in arcs:
                cost[switch] += shift[arc, switch]
            least[cell] = min(least[cell], cost[switch])
        for arc in arcs:
            if free[network.head[arc]] and not done[network.head[arc]]:
                for switch in range(switches):
                    if cost[switch] < np.inf:
                        shift[arc, switch] -= (cost[switch] - least[cell]) / sharers
                _take(network, priced, shift, network.opposite[arc])
    return least


@kernel
def _take(network: Network, priced: Floats, shift: Floats, arc: int) -> None:
    """Shift onto the arc's tail as much as leaves the rest of the pair's cost at 0 or more."""
    theirs, open_to = shift[network.opposite[arc]], priced[network.head[arc]]
    parting = np.inf
    for switch in range(len(theirs)):
        if open_to[switch] < np.inf:
            parting = min(parting, network.weight[arc] - theirs[switch])
    for switch in range(len(theirs)):
        shift[arc, switch] = min(parting, -theirs[switch]) if open_to[switch] < np.inf else parting
