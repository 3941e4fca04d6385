"""The inner loop of the enumeration: a depth-first search whose nodes take a few additions."""

from typing import NamedTuple

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.cells.exact.penalties import look_ahead, unary_costs
from assignopt.cells.form import Network
from assignopt.jit import kernel


class Plan(NamedTuple):
    """What the search needs at each depth, which is a cell's place in `order`."""

    order: Ints
    volume: Floats
    options: Ints
    """n × (m + 1): the switches to try, then -1."""
    cost: Floats
    """n × m: what each switch adds to the bound, before the pairs with earlier cells."""
    first_link: Ints
    """The pairs with earlier cells are `first_link[depth]` to `first_link[depth + 1] - 1`."""
    link_depth: Ints
    link_weight: Floats
    link_paid: Floats
    """Links × m: what the earlier cell has paid already, by its switch."""
    ahead: Floats
    """n × m: the most volume that later cells can bring to each switch."""
    price: Floats


class Stack(NamedTuple):
    switch: Ints
    tried: Ints
    """How many of each depth's options."""
    bound: Floats
    """Before each depth's cell is placed, and without the price of unused capacity."""
    room: Floats
    """(n + 1) × m."""


def planned(network: Network, price: Floats, shift: Floats, penalty: Floats) -> tuple[Plan, Stack]:
    """Cells with no choice come first. Then the dearest switch's, those surest of theirs first.

    So a dear switch is complete early, and its unused capacity counts against the bound.
    """
    open_to = penalty < np.inf
    (cells, switches), free = penalty.shape, open_to.sum(axis=1) > 1
    second_least = np.sort(penalty, axis=1)[:, min(1, switches - 1)]
    order = np.lexsort((-second_least, -np.where(open_to, price, 0).max(axis=1), free))
    depth = np.argsort(order)

    priced = np.where(open_to, network.cabling + np.outer(network.volume, price), np.inf)
    least = look_ahead(network, priced, shift := shift.copy(), order, free)
    backward = depth[network.head] < depth[network.tail]
    links = np.flatnonzero(backward)
    links = links[np.argsort(depth[network.tail[links]], kind="stable")]
    cost = unary_costs(network, priced, shift * ~backward[:, None]) - least[:, None]
    options = np.where(np.sort(penalty) < np.inf, penalty.argsort(kind="stable"), -1)
    possible = (open_to * network.volume[:, None])[order]
    plan = Plan(
        order=order,
        volume=network.volume[order],
        options=np.column_stack([options[order], np.full(cells, -1)]),
        cost=cost[order],
        first_link=np.searchsorted(depth[network.tail[links]], np.arange(cells + 1)),
        link_depth=depth[network.head[links]],
        link_weight=network.weight[links],
        link_paid=shift[network.opposite[links]],
        ahead=np.vstack([possible[:0:-1].cumsum(axis=0)[::-1], np.zeros(switches)]),
        price=price,
    )
    stack = Stack(
        switch=np.zeros(cells, dtype=np.int64),
        tried=np.zeros(cells + 1, dtype=np.int64),
        bound=np.full(cells + 1, least.sum() - (price * network.limit).sum()),
        room=np.tile(network.limit, (cells + 1, 1)),
    )
    return plan, stack


@kernel
def search(plan: Plan, stack: Stack, depth: int, cutoff: float, nodes: int) -> tuple[int, int]:
    """Go on from `depth`. Gives the depth reached and the nodes used.

    That depth is n at a solution of at most `cutoff`, and -1 once the search is over.
    """
    placed, tried, bound, room = stack
    for used in range(nodes):
        if depth < 0 or depth == len(placed):
            return depth, used
        switch = plan.options[depth, tried[depth]]
        if switch < 0:
            depth -= 1
            continue
        tried[depth] += 1
        value = bound[depth] + plan.cost[depth, switch]
        for link in range(plan.first_link[depth], plan.first_link[depth + 1]):
            theirs = placed[plan.link_depth[link]]
            value += plan.link_weight[link] * (theirs != switch) - plan.link_paid[link, theirs]
        if value > cutoff or plan.volume[depth] > room[depth, switch]:
            continue
        unused = 0.0
        for each in range(len(plan.price)):
            left = room[depth, each] - plan.volume[depth] * (each == switch)
            room[depth + 1, each] = left
            unused += plan.price[each] * max(0.0, left - plan.ahead[depth, each])
        if value + unused <= cutoff:
            placed[depth] = switch
            depth += 1
            bound[depth], tried[depth] = value, 0
    return depth, nodes
