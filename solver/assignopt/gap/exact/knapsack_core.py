"""Core reduction: the LP relaxation of a large knapsack fixes most of its items.

For any capacity multiplier μ ≥ 0, call `profit − μ·weight` an item's reduced profit. No subset
earns more than `μ·capacity` plus the positive reduced profits, which is the LP bound at the best μ.
A subset that goes against the sign of an item's reduced profit earns that much less. So only the
*core*, the items whose reduced profit is within some *radius* of 0, needs dynamic programming.
"""

import math
from typing import NamedTuple

from numba import uint64

from assignopt.arrays import Floats
from assignopt.gap.exact.compiled import inlined_kernel, nonallocating_kernel
from assignopt.gap.exact.vectors import (
    LANES,
    add,
    load,
    multiply,
    repeat,
    subtract,
    total,
    where_negative,
)
from assignopt.gap.exact.workspace import MAX_CORE_ITEMS, Workspace


class Core(NamedTuple):
    """The knapsack that is left when the items outside `Workspace.core` are fixed."""

    items: int
    capacity: float
    """The capacity less the weight of the items that are fixed to one."""
    fixed_profit: float
    """The profit of the items that are fixed to one."""
    margin: float
    """A subset that differs on a fixed item earns at least this much less than the LP bound."""


@inlined_kernel
def solve_lp(space: Workspace, items: int, capacity: float) -> tuple[float, float]:
    """The best capacity multiplier μ, and the LP bound on the knapsack's profit.

    The bound is convex and piecewise linear in μ, and each subset gives one of its lines. Each
    pass tries the μ at which the lines of the last subset that was too heavy and of the last one
    that was not cross. That needs no sorting.
    """
    mu, light_profit, light_weight = 0.0, 0.0, 0.0
    profit, weight = totals_of_positive_items(space.profit, space.weight, items, mu)
    heavy_profit, heavy_weight = profit, weight
    while heavy_weight > capacity:
        mu = max((heavy_profit - light_profit) / (heavy_weight - light_weight), 0.0)
        profit, weight = totals_of_positive_items(space.profit, space.weight, items, mu)
        space.work[0] += 10 + items // 4
        if not light_weight < weight < heavy_weight:
            break
        if weight > capacity:
            heavy_profit, heavy_weight = profit, weight
        else:
            light_profit, light_weight = profit, weight
    return mu, profit + mu * (capacity - weight)


@nonallocating_kernel
def totals_of_positive_items(
    profit: Floats, weight: Floats, items: int, mu: float
) -> tuple[float, float]:
    """The total profit and the total weight of the items whose reduced profit is positive."""
    in_vectors = items // LANES * LANES
    profits = weights = zeros = repeat(profit, 0.0)
    for k in range(0, in_vectors, LANES):
        p, w = load(profit, k), load(weight, k)
        loss = subtract(multiply(repeat(weight, mu), w), p)
        profits = add(profits, where_negative(loss, p, zeros))
        weights = add(weights, where_negative(loss, w, zeros))
    total_profit, total_weight = total(profits), total(weights)
    for k in range(uint64(in_vectors), uint64(items)):
        positive = profit[k] > mu * weight[k]
        total_profit += profit[k] if positive else 0.0
        total_weight += weight[k] if positive else 0.0
    return total_profit, total_weight


@inlined_kernel
def select_core(
    space: Workspace, items: int, capacity: float, mu: float, radius: float, x: Floats
) -> Core:
    """Put in the core the items whose reduced profit is within `radius` of 0, and fix the others.

    The fixed values go into `x`. The radius shrinks if the core would not fit in a table.
    """
    for _ in range(60):
        if items <= MAX_CORE_ITEMS or _count_within(space, items, mu, radius) <= MAX_CORE_ITEMS:
            break
        radius *= 0.6
    count, fixed_profit, margin = 0, 0.0, math.inf
    for k in range(items):
        profit, weight = space.profit[k], space.weight[k]
        reduced = profit - mu * weight
        in_core = (abs(reduced) <= radius) & (count < MAX_CORE_ITEMS)
        taken = (not in_core) & (reduced > 0) & (weight <= capacity)
        space.core[count] = k
        count += int(in_core)
        x[space.item_pair[k]] = taken
        capacity -= weight if taken else 0.0
        fixed_profit += profit if taken else 0.0
        cost_of_flipping = max(reduced if taken else -reduced, 0.0)
        margin = min(margin, math.inf if in_core else cost_of_flipping)
    space.work[0] += 3 * items
    return Core(count, capacity, fixed_profit, margin)


@inlined_kernel
def _count_within(space: Workspace, items: int, mu: float, radius: float) -> int:
    count = 0
    for k in range(items):
        count += int(abs(space.profit[k] - mu * space.weight[k]) <= radius)
    return count
