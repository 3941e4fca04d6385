"""A first good solution: fix the surest pairs a few at a time, and let the prices follow."""

import math
from collections.abc import Iterator

import numpy as np

from assignopt.exact.ascent import Effort
from assignopt.exact.model import Model
from assignopt.exact.node import NO_PAIR, Node, tighten
from assignopt.exact.root import promising
from assignopt.exact.scratch import Scratch

_STEPS = 40
_BATCH = 0.1  # of the open tasks: those considered for fixing at once
_FORCED = 0.2  # of a batch: those fixed however split they are
_SURE = 0.6


def dive(
    model: Model, scratch: Scratch, root: Node, cutoff: float, rng: np.random.Generator
) -> Iterator[Node]:
    """Ever smaller nodes, until one is an assignment or the next holds none within the cutoff."""
    node = root.only(promising(model, root))
    while True:
        effort = Effort(node.bound + 0.2 * model.typical_cost, _STEPS, 0.05, 0.25)
        node = tighten(model.pairs, scratch, node, math.inf, effort)
        if node.bound > cutoff:
            return
        yield node
        if node.integral:
            return
        node = _fix_surest(model, node, rng)
        scratch.work[0] += 50_000 + 30 * len(node.listed)


def _fix_surest(model: Model, node: Node, rng: np.random.Generator) -> Node:
    task = model.pairs.task[node.listed]
    choices = np.bincount(task)
    score = np.where(choices[task] > 1, node.share + 0.05 * rng.random(len(task)), -1.0)
    size = math.ceil(_BATCH * np.count_nonzero(choices > 1))
    batch = np.argsort(-score)[:size]
    batch = batch[(node.share[batch] > _SURE) | (np.arange(size) <= _FORCED * size)]
    taken = np.full(len(choices), NO_PAIR)
    np.maximum.at(taken, task[batch], node.listed[batch])
    return node.only((taken[task] == NO_PAIR) | (taken[task] == node.listed))
