"""The one capacity tolerance of the solvers and the checker."""

import numpy as np

from assignopt.arrays import Floats

CAPACITY_TOLERANCE = 1e-12
"""A load fits if it passes the capacity by at most this share of it, and by at most half a unit.

So 0.1 + 0.2 fits in 0.3, and whole numbers are compared exactly.
"""


def load_limit(capacity: Floats) -> Floats:
    """The largest load that fits each capacity."""
    return capacity + np.minimum(CAPACITY_TOLERANCE * capacity, 0.5)
