"""Pseudo-cost branching: an observer learns what each decision gained, and the rule uses it.

assignbench compare bp-surrogate bp-pseudo-costs --plugin examples/parts/pseudo_costs.py
"""

import numpy as np

from assignbench import variant
from assignopt.parts import branch_and_price


class PseudoCosts:
    """The mean rise of the bound per unit of change in x_ij, by direction and task."""

    def __init__(self, tasks):
        self.total = {kind: np.ones(tasks) for kind in ("assigned", "forbidden")}
        self.count = {kind: np.ones(tasks) for kind in ("assigned", "forbidden")}
        self.x = None  # the value of the pair on which the present node was split
        self.x_of = {}

    def branch(self, point):
        up, down = (self.total[kind] / self.count[kind] for kind in ("assigned", "forbidden"))
        score = np.where(point.fractional, (1 - point.x) * up * point.x * down, -1)
        pair = np.unravel_index(score.argmax(), score.shape)
        self.x = point.x[pair]
        return point.on_pair(*pair)

    def learn(self, node):
        self.x_of[node], self.x = self.x, None
        if (x := self.x_of.get(node.parent)) is not None and np.isfinite(node.bound):
            kind, (task,), _ = node.decisions[0]
            change = 1 - x if kind == "assigned" else x
            self.total[kind][task] += (node.bound - node.parent.bound) / change
            self.count[kind][task] += 1


@variant("bp-pseudo-costs")
def solve(instance, *, seed, budget):
    """Branch-and-price with pseudo-cost branching."""
    costs = PseudoCosts(instance.tasks)
    return branch_and_price(
        instance, seed=seed, budget=budget, branching=costs.branch, observe=costs.learn
    )
