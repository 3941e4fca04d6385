"""A primal heuristic: take the pairs by falling x_ij, as far as they fit.

assignbench compare bp-surrogate bp-greedy-rounding --plugin examples/parts/heuristic.py
"""

import numpy as np

from assignbench import variant
from assignopt.parts import branch_and_price


def greedy_rounding(point):
    form = point.form
    assignment, residual = np.full(form.tasks, -1), form.limit.copy()
    for agent, task in sorted(np.argwhere(form.allowed).tolist(), key=lambda p: -point.x[*p]):
        if assignment[task] < 0 and form.weight[agent, task] <= residual[agent]:
            assignment[task] = agent
            residual[agent] -= form.weight[agent, task]
    if assignment.min() >= 0:
        yield assignment


@variant("bp-greedy-rounding")
def solve(instance, *, seed, budget):
    """Branch-and-price with greedy rounding."""
    return branch_and_price(instance, seed=seed, budget=budget, heuristic=greedy_rounding)
