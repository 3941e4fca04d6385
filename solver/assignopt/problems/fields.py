"""Checks that the instances share. Each error names the field and the position."""

from typing import Any

import numpy as np

from assignopt.arrays import Bools, Floats
from assignopt.errors import InputError

LARGEST_NUMBER = 1e15
"""Beyond this a float no longer tells neighbouring whole numbers apart with room to add them."""


def as_array(name: str, values: Any, shape: tuple[int | None, ...]) -> Floats:
    """A fresh float array of the given shape, where `None` stands for any length above zero."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers only, in rows of equal length") from None
    if array.ndim != len(shape):
        form = "a list of numbers" if len(shape) == 1 else "a list of rows of numbers"
        raise InputError(f"{name} must be {form}")
    expected = tuple(want or found for want, found in zip(shape, array.shape, strict=True))
    if array.shape != expected:
        raise InputError(f"{name} has {_size(array.shape)} values, expected {_size(expected)}")
    if array.size == 0:
        raise InputError(f"{name} is empty")
    return array


def numbers(
    name: str, values: Any, shape: tuple[int | None, ...], *, signed: bool = False
) -> Floats:
    """A read-only array of finite numbers, none of them negative unless `signed`."""
    array = as_array(name, values, shape) + 0.0  # turns -0.0 into 0.0
    refuse(name, array, ~np.isfinite(array), "is not a finite number")
    refuse(name, array, np.abs(array) > LARGEST_NUMBER, f"is beyond the limit {LARGEST_NUMBER:g}")
    if not signed:
        refuse(name, array, array < 0, "is negative")
    array.flags.writeable = False
    return array


def refuse(name: str, array: Floats, wrong: Bools, complaint: str) -> None:
    """Raise for the first position that is `wrong`."""
    if wrong.any():
        position = np.unravel_index(wrong.argmax(), wrong.shape)
        indices = "".join(f"[{index}]" for index in position)
        raise InputError(f"{name}{indices} {complaint}: {array[position]:g}")


def all_whole(array: Floats) -> bool:
    return bool(np.all(array == np.floor(array)))


def _size(shape: tuple[int, ...]) -> str:
    return " × ".join(map(str, shape))
