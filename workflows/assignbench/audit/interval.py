"""Intervals, to carry the rounding of printed values through a formula."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Interval:
    low: float
    high: float

    @classmethod
    def around(cls, value: float, radius: float = 0.0) -> "Interval":
        return cls(value - radius, value + radius)

    def __add__(self, other: "Interval") -> "Interval":
        return Interval(self.low + other.low, self.high + other.high)

    def __rsub__(self, number: float) -> "Interval":
        return Interval(number - self.high, number - self.low)

    def __rmul__(self, number: float) -> "Interval":
        return Interval(*sorted([number * self.low, number * self.high]))

    def __truediv__(self, other: "Interval | float") -> "Interval":
        divisor = other if isinstance(other, Interval) else Interval.around(other)
        if divisor.low <= 0 <= divisor.high:
            return Interval(-math.inf, math.inf)
        ends = [a / b for a in (self.low, self.high) for b in (divisor.low, divisor.high)]
        return Interval(min(ends), max(ends))

    def __abs__(self) -> "Interval":
        return Interval(max(0.0, self.low, -self.high), max(-self.low, self.high))

    def side_of(self, other: "Interval") -> int:
        """−1 if wholly below the other, 1 if wholly above it, and 0 if they meet."""
        noise = 1e-12 * max(1.0, min(abs(self.low), abs(other.low)))
        return (self.low > other.high + noise) - (self.high < other.low - noise)
