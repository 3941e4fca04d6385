"""Dynamic programming by weight over a knapsack's core.

In the usual table, `T[k, w]` is the most profit from taking some of the first k items within the
weight w. The *complemented* table starts from all the items, and `T[k, w]` is the best change of
profit from leaving out some of the first k that weigh at least w. It is the narrower one when most
items fit. Both obey

    T[k + 1, w] = max(T[k, w], T[k, w − size[k]] ± profit[k])

Weights that are fractional or too large are rounded so that more subsets fit. The profit is then
never too low, and the Lagrangean bound never too high.
"""

import math
from typing import Any, NamedTuple

from assignopt.arrays import Floats
from assignopt.gap.exact.compiled import inlined_kernel
from assignopt.gap.exact.vectors import (
    LANES,
    add,
    count_from,
    load,
    maximum,
    repeat,
    store,
    where_negative,
)
from assignopt.gap.exact.workspace import MAX_TABLE_WIDTH, Workspace
from assignopt.gap.kernels import best_split

INFEASIBLE = -1e300
"""The profit of a state that no subset reaches."""


class TableShape(NamedTuple):
    """How a table lies in its flat array: `T[k, w]` is at `(k + 1) · stride + w`."""

    items: int
    width: int
    """The last column: the capacity, or if `complemented` the weight that must be left out."""
    stride: int
    complemented: bool
    base_profit: float
    """The profit that the entries are added to: 0, or if `complemented` that of all the items."""


@inlined_kernel
def shape_table(space: Workspace, items: int, capacity: float, integer_weights: bool) -> TableShape:
    """Choose the narrower table for the core, and put the items' sizes in `space.core_size`."""
    profit, weight = 0.0, 0.0
    for k in range(items):
        profit += space.profit[space.core[k]]
        weight += space.weight[space.core[k]]
    complemented = weight - capacity < capacity
    span = max(weight - capacity, 0.0) if complemented else capacity
    if span == 0 or (integer_weights and span <= MAX_TABLE_WIDTH):
        width, scale = int(span), 1.0
    else:
        width, scale = MAX_TABLE_WIDTH, MAX_TABLE_WIDTH / span
        space.rounded_knapsacks[0] += 1
    for k in range(items):
        size = min(space.weight[space.core[k]] * scale, width + 1.0)
        space.core_size[k] = math.ceil(size) if complemented else int(size)
    stride = (width // LANES + 1) * LANES
    return TableShape(items, width, stride, complemented, profit if complemented else 0.0)


@inlined_kernel
def fill_table(space: Workspace, shape: TableShape, table: Floats, backwards: bool) -> float:
    """Run the recurrence over the core, in either order, and give the best profit."""
    stride = shape.stride
    for w in range(stride):
        table[stride + w] = INFEASIBLE if shape.complemented else 0.0
    table[stride] = 0.0
    for step in range(shape.items):
        k = shape.items - 1 - step if backwards else step
        row, profit = (step + 1) * stride, space.profit[space.core[k]]
        # `outside` stands for T[k, w] at w < 0. Leaving out more than is needed is allowed.
        gain, outside = (-profit, table[row]) if shape.complemented else (profit, INFEASIBLE)
        fill_next_row(table, row, stride, space.core_size[k], gain, outside, LANES)
    space.work[0] += shape.items * (10 + stride // LANES)
    return shape.base_profit + table[(shape.items + 1) * stride + shape.width]


@inlined_kernel
def fill_next_row(
    table: Any, row: int, stride: int, size: int, gain: Any, outside: Any, lanes: int
) -> None:
    """One step of the recurrence, from the row at `table[row]`, with `outside` left of column 0."""
    gains, outsides = repeat(table, gain), repeat(table, outside)
    columns, step = count_from(table, -size), repeat(table, lanes)  # `w - size` in each lane
    for vector in range(stride // lanes):
        w = vector * lanes
        earlier = where_negative(columns, outsides, load(table, row + w - size))
        store(table, row + stride + w, maximum(add(earlier, gains), load(table, row + w)))
        columns = add(columns, step)


@inlined_kernel
def trace_back(space: Workspace, shape: TableShape, x: Floats) -> None:
    """Set the core's items in `x` to 1 or 0, by the best subset of the forward table."""
    w = shape.width
    for k in range(shape.items - 1, -1, -1):
        entry = (k + 1) * shape.stride + w
        improves = space.forward[entry + shape.stride] > space.forward[entry]
        w = max(w - (space.core_size[k] if improves else 0), 0)
        x[space.item_pair[space.core[k]]] = (not improves) if shape.complemented else improves


@inlined_kernel
def best_profit_with(space: Workspace, shape: TableShape, k: int, taken: bool) -> float:
    """The best profit if core item k is forced in (`taken`) or out.

    The forward table covers the items before k, and the backward table those after it.
    """
    width, value = shape.width, shape.base_profit
    uses_width = (not taken) if shape.complemented else taken
    if uses_width:
        profit = space.profit[space.core[k]]
        width, value = width - space.core_size[k], value + (profit if taken else -profit)
    if width < 0 and not shape.complemented:
        return INFEASIBLE
    width = max(width, 0)
    before, after = (k + 1) * shape.stride, (shape.items - k) * shape.stride
    space.work[0] += 10 + width // 2
    return value + best_split(space.forward[before:], space.backward[after:], width)
