"""The prices at the root, which every search starts from."""

import math
from collections.abc import Iterator

import numpy as np

from assignopt.arrays import Bools, Floats
from assignopt.exact.ascent import Effort
from assignopt.exact.model import Model
from assignopt.exact.node import Node, tighten
from assignopt.exact.scratch import Scratch

_ROUNDS = 60
_STEPS = 80
_PAIRS_A_TASK = 4


def improving_roots(model: Model, scratch: Scratch, price: Floats) -> Iterator[Node]:
    """The best root so far, after each round of the ascent, until the bound settles.

    The ascent sees only the pairs that have looked promising. After each round the prices are
    tried on all pairs, which gives the bound and may add to the promising ones.
    """

    def climb(node: Node, aim: float, steps: int, pace: float, blend: float) -> Node:
        effort = Effort(max(node.bound, 0.0) + aim, steps, pace, blend)
        return tighten(model.pairs, scratch, node, math.inf, effort)

    size, aim, pace = len(model.pairs.task), model.typical_cost, 0.1
    best = climb(Node(np.arange(size), np.zeros(size), np.zeros(size), price), aim, 0, 0.0, 1.0)
    yield best
    promising, calm = np.zeros(len(best.listed), dtype=bool), 0
    for round_ in range(_ROUNDS):
        if best.integral or calm == 2:
            return
        promising |= _promising(model, best) if round_ == 0 else False
        part = climb(best.only(promising), aim, _STEPS, pace, 0.3 / min(1 + round_, 6))
        whole = part
        if not promising.all():
            share = np.zeros(size)
            share[part.listed] = part.share
            whole = climb(
                best._replace(share=share[best.listed], price=part.price), aim, 0, 0.0, 0.0
            )
            promising |= _promising(model, whole)
        gain = part.bound - best.bound
        calm = calm + 1 if gain < 0.002 * model.typical_cost else 0
        aim, pace = max(aim / 2, 3 * (whole.bound - best.bound)), min(max(4 * part.pace, 1e-3), 0.1)
        if whole.bound >= best.bound or whole.integral:
            best = whole
        yield best


def _promising(model: Model, node: Node) -> Bools:
    """The pairs of least loss for each task."""
    pairs, loss = model.pairs, np.full(model.index.shape, np.inf)
    agent, task = pairs.agent[node.listed], pairs.task[node.listed]
    loss[agent, task] = node.loss
    rank = min(_PAIRS_A_TASK, len(loss)) - 1
    return node.loss <= np.partition(loss, rank, axis=0)[rank, task]
