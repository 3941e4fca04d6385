"""A node selection: plunge to a leaf, and then start again at the node of least bound.

assignbench compare bp-surrogate bp-plunging --plugin examples/parts/selection.py
"""

from assignbench import variant
from assignopt.parts import branch_and_price


def plunging(open_nodes, last):
    children = [node for node in open_nodes if node.parent is last]
    return children[0] if children else min(open_nodes, key=lambda node: node.bound)


@variant("bp-plunging")
def solve(instance, *, seed, budget):
    """Branch-and-price, best bound first with plunging."""
    return branch_and_price(instance, seed=seed, budget=budget, selection=plunging)
