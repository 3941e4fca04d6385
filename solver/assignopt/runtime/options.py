"""Checks for the fields of a solver's `Settings`. A numeric field that is None always passes."""

import math
from numbers import Integral
from typing import Literal, get_args, get_origin, get_type_hints

from assignopt.errors import InputError, unknown


def check_choices(settings: object) -> None:
    """Refuse a field of a `Literal` type whose value is not one of the type's."""
    for name, hint in get_type_hints(type(settings)).items():
        choices, value = get_args(hint), getattr(settings, name)
        if get_origin(hint) is Literal and value not in choices:
            raise unknown(name, str(value), map(str, choices))


def at_least(settings: object, **least: float) -> None:
    """Refuse a named field that is infinite, or smaller than the number given for it."""
    for name, floor in least.items():
        value = getattr(settings, name)
        if value is not None and not floor <= value < math.inf:
            raise InputError(f"{name} must be at least {floor:g}, not {value}")


def within(settings: object, least: float, most: float, *names: str, whole: bool = False) -> None:
    """Refuse a named field outside this range, ends included, or with `whole` a fractional one."""
    for name in names:
        if (value := getattr(settings, name)) is None:
            continue
        if (whole and not isinstance(value, Integral)) or not least <= value <= most:
            kind = "a whole number" if whole else "a number"
            raise InputError(f"{name} must be {kind} from {least:g} to {most:g}, not {value}")


def finite(settings: object, name: str) -> None:
    """Refuse the field if it is infinite or not a number."""
    if (value := getattr(settings, name)) is not None and not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value}")


def fraction(settings: object, name: str) -> None:
    """Refuse the field unless it lies strictly between 0 and 1."""
    if not 0 < (value := getattr(settings, name)) < 1:
        raise InputError(f"{name} must be between 0 and 1, not {value}")
