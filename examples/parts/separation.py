"""A separation: offer every three of the tasks that are split most between agents.

assignbench compare bp-surrogate bp-split-cuts --plugin examples/parts/separation.py
"""

from itertools import combinations

from assignbench import variant
from assignopt.parts import branch_and_price


def split_tasks(point):
    return combinations(point.x.max(axis=0).argsort()[:12], 3)  # only violated cuts will enter


@variant("bp-split-cuts")
def solve(instance, *, seed, budget):
    """Branch-and-price with subset-row cuts on the most split tasks."""
    return branch_and_price(instance, seed=seed, budget=budget, separation=split_tasks)
