"""A certificate's `fix` lines, which give the multipliers for each round of variable fixing.

They are nearly all of its text, and formatting them in Python would take a tenth of the run.
"""

import numpy as np
from numpy.typing import NDArray

from assignopt.arrays import Floats, Ints
from assignopt.jit import kernel

_KEYWORD = np.frombuffer(b"fix", np.uint8)
_SPACE, _MINUS, _ZERO, _NEWLINE = b" -0\n"
_WIDEST = len(f" {-(2**63)}")  # characters of a 64-bit integer, with its space and sign


@kernel
def fix_lines(
    previous: Ints, rounds: Floats, scale: float, limit: float, task_order: Ints
) -> tuple[NDArray[np.uint8], Ints]:
    """A line for each round with the changes of the multipliers, and their last values."""
    text = np.empty(len(rounds) * (len(task_order) + 1) * _WIDEST, np.uint8)
    multipliers, end = previous.copy(), 0
    for row in rounds:
        for letter in _KEYWORD:
            text[end], end = letter, end + 1
        for task in task_order:
            on_grid = int(min(max(np.rint(row[task] * scale), -limit), limit))
            end = _append_number(text, end, on_grid - multipliers[task])
            multipliers[task] = on_grid
        text[end], end = _NEWLINE, end + 1
    return text[:end], multipliers


@kernel
def _append_number(text: NDArray[np.uint8], end: int, number: int) -> int:
    """Write a space and the number at `end`, and give the new end."""
    text[end], end = _SPACE, end + 1
    if number < 0:
        text[end], end, number = _MINUS, end + 1, -number
    digits, higher = 1, number // 10
    while higher:
        digits, higher = digits + 1, higher // 10
    for place in range(end + digits - 1, end - 1, -1):
        text[place], number = _ZERO + number % 10, number // 10
    return end + digits
