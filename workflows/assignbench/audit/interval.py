"""Interval arithmetic, to carry the rounding of printed values through a formula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Side = Literal[-1, 0, 1]


@dataclass(frozen=True, slots=True)
class Interval:
    """All numbers from `low` to `high`. In arithmetic, a float is an interval of no width."""

    low: float
    high: float

    @classmethod
    def around(cls, value: float, radius: float = 0.0) -> "Interval":
        return cls(value - radius, value + radius)

    @classmethod
    def least(cls, values: Sequence["Interval | float"]) -> "Interval":
        """Where the minimum of several values can lie."""
        intervals = [_interval(value) for value in values]
        return cls(min(each.low for each in intervals), min(each.high for each in intervals))

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def __abs__(self) -> "Interval":
        return Interval(max(0.0, self.low, -self.high), max(-self.low, self.high))

    def __ceil__(self) -> "Interval":
        return -(-self).__floor__()

    def __floor__(self) -> "Interval":
        ends = (math.floor(end) if math.isfinite(end) else end for end in (self.low, self.high))
        return Interval(*ends)

    def __add__(self, other: "Interval | float") -> "Interval":
        other = _interval(other)
        return Interval(self.low + other.low, self.high + other.high)

    def __sub__(self, other: "Interval | float") -> "Interval":
        return self + -other

    def __rsub__(self, number: float) -> "Interval":
        return -self + number

    def __mul__(self, other: "Interval | float") -> "Interval":
        other = _interval(other)
        return _spanning([a * b for a in (self.low, self.high) for b in (other.low, other.high)])

    def __truediv__(self, other: "Interval | float") -> "Interval":
        other = _interval(other)
        if other.low <= 0 <= other.high:
            return ANYTHING
        return _spanning([a / b for a in (self.low, self.high) for b in (other.low, other.high)])

    def __rtruediv__(self, number: float) -> "Interval":
        return _interval(number) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def side_of(self, other: "Interval | float") -> Side:
        """−1 if wholly below the other, 1 if wholly above it, and 0 if they meet."""
        other = _interval(other)
        noise = 1e-12 * max(1.0, min(abs(self.low), abs(other.low)))
        if self.low > other.high + noise:
            return 1
        return -1 if self.high < other.low - noise else 0


ANYTHING = Interval(-math.inf, math.inf)


def _interval(value: Interval | float) -> Interval:
    return value if isinstance(value, Interval) else Interval(value, value)


def _spanning(ends: list[float]) -> Interval:
    """Zero times infinity could be any number."""
    return ANYTHING if any(map(math.isnan, ends)) else Interval(min(ends), max(ends))
