"""A knapsack method whose time does not depend on the size or the kind of the weights.

Start from the items of positive reduced profit. Any other subset flips some items, and falls short
of the linear relaxation by the sizes of their reduced profits, plus the rate times the room that it
leaves. So only sets of flips that cost less than the best shortfall so far need listing.
"""

import math

from assignopt.arrays import Floats
from assignopt.exact.compiled import hot, hot_sum
from assignopt.exact.scratch import FLIP_SETS, Scratch

_MOST_ITEMS = 62  # a set of flips is the bits of one integer


@hot
def best_flips(
    scratch: Scratch, items: int, room: float, rate: float, chosen: Floats
) -> tuple[float, bool]:
    """Mark the best subset found in `chosen`. Gives its shortfall, and whether it is the best."""
    fee, spare, flipped = scratch.flip_fee, scratch.flip_spare, scratch.flip_set
    for k in range(items):
        reduced = scratch.profit[k] - rate * scratch.weight[k]
        scratch.item_fee[k], chosen[scratch.item[k]] = abs(reduced), reduced > 0
        room -= (reduced > 0) * scratch.weight[k]
    fee[0], spare[0], flipped[0] = 0.0, room, 0
    best, best_set = rate * room if room >= 0 else math.inf, 0
    sets, tried, proved = 1, 0, False
    while tried < _MOST_ITEMS and sets <= FLIP_SETS // 2:
        cheapest = _least(scratch.item_fee, items)
        proved = cheapest >= best
        if proved:
            break
        k = 0
        while scratch.item_fee[k] != cheapest:
            k += 1
        scratch.item_fee[k], scratch.core[tried] = math.inf, k
        freed = scratch.weight[k] if chosen[scratch.item[k]] else -scratch.weight[k]
        scratch.work[0] += 20 + items // 2 + 2 * sets
        for old in range(sets):
            paid, left, bits = fee[old] + cheapest, spare[old] + freed, flipped[old] | 1 << tried
            fee[sets], spare[sets], flipped[sets] = paid, left, bits
            sets += paid < best
            if (left >= 0) & (paid + rate * left < best):
                best, best_set = paid + rate * left, bits
        tried += 1
    for bit in range(tried):
        item = scratch.item[scratch.core[bit]]
        chosen[item] = chosen[item] != (best_set >> bit & 1)
    return best, proved


@hot_sum
def _least(values: Floats, count: int) -> float:
    least = math.inf
    for k in range(count):
        least = values[k] if values[k] < least else least
    return least
