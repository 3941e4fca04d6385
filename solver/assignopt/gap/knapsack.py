"""The 0-1 knapsacks, one for each agent, that are left when the assignment rows are relaxed.

These are the plain methods of the papers. The `exact` solver has faster ones of its own, which
work on its list of active pairs.
"""

import heapq
from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.gap.kernels import best_split
from assignopt.jit import kernel
from assignopt.runtime.budget import Budget

LARGEST_TABLE = 20_000_000
"""Entries, of 8 bytes each, beyond which branch-and-bound is better than dynamic programming."""

_FIRST_MOVES = 20_000


def solve_within(
    budget: Budget, profit: Floats, weight: Floats, limit: Floats, allowed: Bools, dynamic: bool
) -> tuple[Bools, Floats]:
    """Each agent's best tasks and their profit. Out of budget, good tasks and a bound on it."""
    return until_exact(budget, partial(solve_knapsacks, profit, weight, limit, allowed, dynamic))


def until_exact(
    budget: Budget,
    search: Callable[[int], tuple[Bools, Floats, bool]],
    first_moves: int = _FIRST_MOVES,
) -> tuple[Bools, Floats]:
    """A kernel cannot see the budget, so a hard search starts again with more moves."""
    moves = first_moves
    while True:
        started = budget.elapsed
        chosen, best, exact = search(moves)
        if exact or budget.exhausted:
            return chosen, best
        affordable = budget.remaining / max(budget.elapsed - started, 1e-6)
        moves = max(first_moves, int(moves * min(4.0, affordable)))


def without_conflicts(
    solve: Callable[[Bools], tuple[Bools, float]], allowed: Bools, conflicts: Ints, budget: Budget
) -> tuple[Bools, float]:
    """The best subset of the allowed items that holds no row of `conflicts` (k × 2) in full.

    `solve` gives the best subset of some items, conflicts aside, and its profit. The most
    profitable subset so far either has no conflict, or is split by banning one item or the other.
    Out of budget, the subset only has no conflict, and the profit is a bound.
    """
    serial = count()
    subsets: list[tuple[float, int, Bools, Bools]] = []

    def add(items: Bools) -> None:
        chosen, profit = solve(items)
        heapq.heappush(subsets, (-profit, -next(serial), items, chosen))

    add(allowed)
    while True:
        negated_profit, _, items, chosen = heapq.heappop(subsets)
        broken = conflicts[chosen[conflicts].all(axis=1)]
        if not len(broken) or budget.exhausted:
            chosen[broken[:, 0]] = False
            return chosen, -negated_profit
        for banned in broken[0]:
            fewer = items.copy()
            fewer[banned] = False
            add(fewer)


@kernel
def solve_knapsacks(
    profit: Floats, weight: Floats, limit: Floats, allowed: Bools, dynamic: bool, moves: int
) -> tuple[Bools, Floats, bool]:
    """Each agent's best tasks, a bound on each one's profit, and whether all bounds are attained.

    With `dynamic`, which needs integer weights, dynamic programming solves the knapsacks whose
    table is small enough. Horowitz-Sahni solves the others, within `moves` each.
    """
    agents, tasks = profit.shape
    chosen = np.zeros((agents, tasks), dtype=np.bool_)
    best = np.zeros(agents)
    exact = True
    for i in range(agents):
        items = np.empty(tasks, dtype=np.int64)
        size, total = 0, 0.0
        for j in range(tasks):
            if allowed[i, j] and profit[i, j] > 0 and weight[i, j] <= limit[i]:
                if weight[i, j] == 0:
                    chosen[i, j] = True
                    best[i] += profit[i, j]
                else:
                    items[size] = j
                    size, total = size + 1, total + weight[i, j]
        items = items[:size]
        profits, weights = profit[i][items], weight[i][items]
        bound = 0.0
        if total <= limit[i]:
            subset = np.ones(size, dtype=np.bool_)
        elif dynamic and (size + 1) * (limit[i] + 1) <= LARGEST_TABLE:
            subset = dynamic_programming(profits, weights, limit[i])
        else:
            subset, bound = horowitz_sahni(profits, weights, limit[i], moves)
        found = 0.0
        for k in range(size):
            if subset[k]:
                chosen[i, items[k]] = True
                found += profits[k]
        exact &= bound <= found * (1 + 1e-12)  # the two are summed in different orders
        best[i] += max(found, bound)
    return chosen, best, exact


@kernel
def dynamic_programming(profit: Floats, weight: Floats, capacity: float) -> Bools:
    """The best subset of items, all of positive profit and integer weight.

    `best[k, w] = max(best[k-1, w], best[k-1, w - weight[k]] + profit[k])` is the most profit from
    the first k items within weight w.
    """
    items, residual = len(profit), int(capacity)
    best = np.empty((items + 1, residual + 1))
    best[0] = 0.0
    for k in range(items):
        _add_item(best[k], best[k + 1], profit[k], min(int(weight[k]), residual + 1))
    chosen = np.zeros(items, dtype=np.bool_)
    for k in range(items - 1, -1, -1):
        if best[k + 1, residual] > best[k, residual]:
            chosen[k] = True
            residual -= int(weight[k])
    return chosen


@kernel
def _add_item(before: Floats, after: Floats, profit: float, weight: int) -> None:
    """One row of the recurrence of `dynamic_programming`."""
    for w in range(weight):
        after[w] = before[w]
    without, target = before[weight:], after[weight:]  # indices from 0 let the loop vectorize
    for w in range(len(target)):
        taken = before[w] + profit
        target[w] = taken if taken > without[w] else without[w]


@kernel
def horowitz_sahni(
    profit: Floats, weight: Floats, capacity: float, moves: int
) -> tuple[Bools, float]:
    """The best subset of items, all of positive profit and weight, and a bound on its profit.

    The bound equals the subset's profit unless the search uses up its `moves`.
    """
    incumbents, bound = _horowitz_sahni_search(profit, weight, capacity, moves)
    return incumbents[-1], bound


@kernel
def improving_subsets(
    profit: Floats, weight: Floats, limit: Floats, allowed: Bools, moves: int
) -> tuple[Ints, Bools, Floats, bool]:
    """Every incumbent of each agent's Horowitz-Sahni search, from the first to the best.

    Gives their agents and their tasks, a bound on each agent's profit, and whether all bounds are
    attained.
    """
    agents, tasks = profit.shape
    found, best, exact = [], np.zeros(agents), True
    for i in range(agents):
        profitable = allowed[i] & (profit[i] > 0)
        items = np.flatnonzero(profitable & (weight[i] > 0))
        profits = profit[i][items]
        incumbents, bound = _horowitz_sahni_search(profits, weight[i][items], limit[i], moves)
        exact &= bound <= profits[incumbents[-1]].sum() * (1 + 1e-12)
        weightless = profitable & (weight[i] == 0)
        best[i] = bound + profit[i][weightless].sum()
        for subset in incumbents:
            row = weightless.copy()
            for k in range(len(items)):
                row[items[k]] = subset[k]
            found.append((i, row))
    agent, chosen = np.empty(len(found), np.int64), np.empty((len(found), tasks), np.bool_)
    for k, (i, row) in enumerate(found):
        agent[k] = i
        for j in range(tasks):
            chosen[k, j] = row[j]
    return agent, chosen, best, exact


@kernel
def _horowitz_sahni_search(
    profit: Floats, weight: Floats, capacity: float, moves: int
) -> tuple[list[Bools], float]:
    """The ever better subsets that the search meets, from the empty one, and a bound on all.

    Items are taken in order of profit over weight while Dantzig's bound promises a gain; then the
    last one taken is dropped. The search is exponential at worst.
    """
    order = np.argsort(-profit / weight, kind="mergesort")
    profit, weight, items = profit[order], weight[order], len(order)
    # The items taken form a stack. Keeping the totals at each depth avoids any drift from
    # subtracting fractional weights.
    taken, incumbents = np.empty(items, dtype=np.int64), [np.zeros(items, dtype=np.bool_)]
    gain, load = np.zeros(items + 1), np.zeros(items + 1)
    depth, item, best_gain = 0, 0, 0.0
    bound = _dantzig_bound(profit, weight, 0, 0.0, capacity)
    for _ in range(moves):
        if gain[depth] + _dantzig_bound(profit, weight, item, load[depth], capacity) > best_gain:
            while item < items and load[depth] + weight[item] <= capacity:
                taken[depth] = item
                gain[depth + 1] = gain[depth] + profit[item]
                load[depth + 1] = load[depth] + weight[item]
                depth, item = depth + 1, item + 1
            if gain[depth] > best_gain:
                best_gain, subset = gain[depth], np.zeros(items, dtype=np.bool_)
                for position in taken[:depth]:
                    subset[order[position]] = True
                incumbents.append(subset)
            item += 1
            if item < items:
                continue
        if depth == 0:
            bound = best_gain
            break
        depth -= 1
        item = taken[depth] + 1
    return incumbents, bound


@kernel
def _dantzig_bound(
    profit: Floats, weight: Floats, first: int, load: float, capacity: float
) -> float:
    """The profit of filling what is left greedily from item `first`, the last item in part."""
    gain = 0.0
    for item in range(first, len(profit)):
        if load + weight[item] > capacity:
            return gain + (capacity - load) * profit[item] / weight[item]
        gain += profit[item]
        load += weight[item]
    return gain


@kernel
def fixing_penalties(
    profit: Floats, weight: Floats, limit: Floats, allowed: Bools
) -> tuple[Floats, Floats, Floats]:
    """Each agent's best profit, and how far it falls if an allowed pair is fixed to 1, or to 0.

    Weights are integers, and every allowed pair fits. With `first[k, w]` and `last[k, w]` the most
    profit within weight w from the first and the last k items, the best without item k of K is
    `max over w of first[k, w] + last[K-1-k, limit - w]`. The best with it is found likewise, in
    the capacity that it leaves.
    """
    agents, tasks = profit.shape
    best = np.zeros(agents)
    if_one, if_zero = np.zeros((agents, tasks)), np.zeros((agents, tasks))
    for i in range(agents):
        items, size, capacity = np.empty(tasks, dtype=np.int64), 0, int(limit[i])
        for j in range(tasks):
            if allowed[i, j] and profit[i, j] > 0:
                items[size] = j
                size += 1
        first = profit_table(profit[i], weight[i], items[:size], capacity)
        last = profit_table(profit[i], weight[i], items[:size][::-1].copy(), capacity)
        best[i] = first[size, capacity]
        for j in range(tasks):
            if allowed[i, j] and profit[i, j] <= 0:
                if_one[i, j] = best[i] - profit[i, j] - first[size, capacity - int(weight[i, j])]
        for k in range(size):
            j, before, after = items[k], first[k], last[size - 1 - k]
            if_zero[i, j] = best[i] - best_split(before, after, capacity)
            others = best_split(before, after, capacity - int(weight[i, j]))
            if_one[i, j] = best[i] - profit[i, j] - others
    return best, if_one, if_zero


@kernel
def profit_table(profit: Floats, weight: Floats, items: Ints, capacity: int) -> Floats:
    """The table of `dynamic_programming` for these items, in this order."""
    table = np.zeros((len(items) + 1, capacity + 1))
    for k in range(len(items)):
        _add_item(table[k], table[k + 1], profit[items[k]], int(weight[items[k]]))
    return table
