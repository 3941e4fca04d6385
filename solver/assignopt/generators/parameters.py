"""Checking the parameters that a generator is given."""

from collections.abc import Container, Mapping

from assignopt.errors import InputError, unknown


def check_parameters(
    given: Mapping[str, float],
    ranges: Mapping[str, tuple[float, float]],
    whole: Container[str] = (),
) -> None:
    """Each must be a known one, lie in its range, and be an integer if it is among `whole`."""
    for name, value in given.items():
        if name not in ranges:
            raise unknown("parameter", name, ranges)
        low, high = ranges[name]
        if not low <= value <= high or (name in whole and value != int(value)):
            kind = "a whole number" if name in whole else "a number"
            raise InputError(f"{name} must be {kind} from {low:,} to {high:,}, not {value:g}")
