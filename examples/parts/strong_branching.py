"""Strong branching: evaluate both children of a few candidates, and take the best pair.

assignbench compare bp-surrogate bp-strong --plugin examples/parts/strong_branching.py
"""

import numpy as np

from assignbench import variant
from assignopt.parts import branch_and_price


@variant("bp-strong")
def solve(instance, *, seed, budget, candidates=4, iterations=10):
    """Branch-and-price with strong branching."""

    def strong_branching(point):
        def gain(child):
            estimate = point.evaluate(child, iterations).estimate
            return max(min(estimate, point.incumbent) - point.bound, 1e-6)

        pairs = sorted(np.argwhere(point.fractional).tolist(), key=lambda p: abs(point.x[*p] - 0.5))
        splits = [point.on_pair(*pair) for pair in pairs[:candidates]]
        return max(splits, key=lambda children: gain(children[0]) * gain(children[1]))

    return branch_and_price(instance, seed=seed, budget=budget, branching=strong_branching)
