"""Checks for the fields of a `Settings` dataclass."""

import math
from typing import Any, Literal, get_args, get_origin, get_type_hints

from assignopt.errors import InputError, unknown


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


def one_of(settings: Any) -> None:
    """Each field of a `Literal` type has one of its values."""
    for name, kind in get_type_hints(type(settings)).items():
        if get_origin(kind) is Literal and getattr(settings, name) not in get_args(kind):
            raise unknown(name, str(getattr(settings, name)), get_args(kind))
