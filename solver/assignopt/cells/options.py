"""Checks for the fields of a `Settings` dataclass."""

import math
from typing import Any

from assignopt.errors import InputError


def at_least(settings: Any, **least: float) -> None:
    """Each named field is `None`, or a finite number no smaller than given."""
    for name, floor in least.items():
        value = getattr(settings, name)
        if value is not None and not floor <= value < math.inf:
            raise InputError(f"{name} must be at least {floor:g}, not {value}")


def fraction(settings: Any, *names: str) -> None:
    """Each named field lies strictly between 0 and 1."""
    for name in names:
        if not 0 < (value := getattr(settings, name)) < 1:
            raise InputError(f"{name} must be between 0 and 1, not {value}")
