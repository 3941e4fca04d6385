"""Algorithms for the generalized assignment problem and for assigning cells to switches."""

from assignopt.budget import Budget
from assignopt.errors import InputError
from assignopt.problems import CellInstance, DualHomingInstance, GapInstance
from assignopt.result import Result
from assignopt.trace import Trace

__all__ = [
    "Budget",
    "CellInstance",
    "DualHomingInstance",
    "GapInstance",
    "InputError",
    "Result",
    "Trace",
]
