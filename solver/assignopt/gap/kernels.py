"""Small kernels that several of the GAP's methods share."""

import math

from numba import uint64

from assignopt.arrays import Floats
from assignopt.jit import kernel, kernel_with


@kernel
def added_overload(excess: float, load_change: float) -> float:
    """How much the overload of an agent with this excess grows when its load changes."""
    return max(excess + load_change, 0.0) - max(excess, 0.0)


@kernel_with(_nrt=False, fastmath={"nsz", "nnan"})  # so that the maximum is taken in vectors
def best_split(first: Floats, second: Floats, capacity: int) -> float:
    """The most profit from sharing a capacity between two rows of knapsack tables."""
    best = -math.inf
    for w in range(capacity + 1):
        value = first[w] + second[uint64(capacity - w)]
        best = value if value > best else best
    return best
