"""A statistic that sets two sides against each other over some instances, and what it shows.

Every interval is the jackknife's: the statistic is recomputed without each instance in turn, and
the spread of those values gives its standard error. For a plain mean that is exactly Student's
interval. Ratios are treated on the logarithmic scale.
"""

import math
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from numpy.typing import ArrayLike

from assignbench.analysis.estimates import FEWEST_INSTANCES, SIGNIFICANCE, Estimate, critical_t
from assignbench.papers.schema import Statistic
from assignopt.arrays import Floats

FEWEST_UNTIED = 6
"""Fewer differences than this agree in sign by chance more than once in 40 times."""
OF_EACH_RATIO = "ratio", "mean_of_ratios"
"""The statistics that need both sides to be positive on every instance."""


@dataclass(frozen=True)
class Effect:
    """The value of a statistic on some pairs, and how certain it is."""

    is_ratio: bool
    value: float
    error: float | None
    """The standard error, of the logarithm for a ratio. `None` if there can be no interval."""
    degrees: float
    count: int
    """The number of instances."""
    untied: int
    cut_off: tuple[int, int]
    """The runs of each side that count at their limit."""
    possible: tuple[float, float] = (-math.inf, math.inf)
    """The least and the greatest value that the statistic can have, as 0 and 100 for a share."""

    @property
    def neutral(self) -> float:
        """The value of no effect."""
        return 1.0 if self.is_ratio else 0.0

    @property
    def mostly_ties(self) -> bool:
        return self.untied < min(self.count, FEWEST_UNTIED)

    @property
    def shown_interval(self) -> tuple[float, float] | None:
        """The 95% interval, cut to the `possible` values. Outcomes rest on the uncut `interval`."""
        if (interval := self.interval()) is None:
            return None
        return max(interval[0], self.possible[0]), min(interval[1], self.possible[1])

    def text(self, decimals: int = 2) -> str:
        return bound_sign(*self.cut_off) + Estimate(self.value, self.shown_interval).text(decimals)

    def interval(self, tests: int = 1) -> tuple[float, float] | None:
        """The 95% interval, or Bonferroni's for so many tests together."""
        if self.error is None:
            return None
        half = self.error * critical_t(self.degrees, SIGNIFICANCE / tests)
        if self.is_ratio:
            factor = math.exp(min(half, 700))
            low, high = self.value / factor, self.value * factor
        else:
            low, high = self.value - half, self.value + half
        if self.mostly_ties:
            return min(low, self.neutral), max(high, self.neutral)
        return low, high

    def p_below(self, threshold: float) -> float | None:
        """The one-sided p-value of the statistic's being below the threshold, by Student's t."""
        from scipy.special import stdtr

        if not self.error or self.mostly_ties:
            return None
        distance = math.log(self.value / threshold) if self.is_ratio else self.value - threshold
        return float(stdtr(self.degrees, distance / self.error))

    def growth_to_tell(self, truth: float, threshold: float, power: float) -> float:
        """The multiple of these instances with which the interval would exclude the threshold.

        It would do so with the probability `power`, if the statistic's true value is `truth`.
        """
        distance = abs(math.log(truth / threshold) if self.is_ratio else truth - threshold)
        if not (self.error and distance):
            return math.inf
        growth = 1.0
        for _ in range(20):  # more instances also have more degrees of freedom
            degrees = max(growth, 1) * (self.degrees + 1) - 1
            errors = critical_t(degrees) + critical_t(degrees, 2 * (1 - power))
            growth = math.sqrt(growth) * errors * self.error / distance
        return growth

    def side_of(self, threshold: float, tests: int = 1) -> int:
        """−1 if the statistic is surely below the threshold, 1 if surely above, and else 0.

        A run that was cut off would have taken longer, by any amount. So with such runs on the
        first side the upper end of the interval says nothing of the size. It still shows the
        direction, unless that side was cut off more often than the other: two equal methods tie
        under a common limit too. The same goes for the second side and the lower end.
        """
        if (interval := self.interval(tests)) is None:
            return 0
        (low, high), (first, second) = interval, self.cut_off
        if high < threshold and (
            not first or (first <= second and high < self.neutral <= threshold)
        ):
            return -1
        if low > threshold and (
            not second or (second <= first and low > self.neutral >= threshold)
        ):
            return 1
        return 0


def bound_sign(first: int, second: int) -> str:
    """`≥` or `≤` if runs of the first or the second side were cut off, and `≈` if both were."""
    return "≈ " if first and second else "≥ " if first else "≤ " if second else ""


def effect_of(
    statistic: Statistic,
    first: ArrayLike,
    second: ArrayLike,
    groups: ArrayLike | None = None,
    cut_off: tuple[int, int] = (0, 0),
) -> Effect | None:
    """The statistic of two sides' values by instance. With groups, the mean of their statistics.

    It is `None` if there is no instance, or if a ratio has a side that is not positive.

    >>> statistics = "mean_of_ratios", "ratio_of_means", "difference"
    >>> [effect_of(each, [1, 1, 30], [2, 4, 10]).value for each in statistics]
    [1.25, 2.0, 5.333333333333333]
    """
    pairs = np.column_stack([first, second]).astype(float)
    if not len(pairs) or (statistic in OF_EACH_RATIO and (pairs <= 0).any()):
        return None
    names = np.zeros(len(pairs)) if groups is None else np.asarray(groups)
    by_group = [pairs[names == name] for name in dict.fromkeys(names)]
    is_ratio = statistic != "difference"
    with np.errstate(divide="ignore", invalid="ignore"):  # what has no value becomes NaN
        values = [_with_and_without_each(statistic, group) for group in by_group]
        if math.isnan(value := fmean(whole for whole, _ in values)):
            return None
        error = _jackknife(value, values, is_ratio)
    degrees = sum(_effective_size(statistic, group) - 1 for group in by_group)
    has_interval = len(pairs) >= FEWEST_INSTANCES and degrees >= 1 and math.isfinite(error)
    return Effect(
        is_ratio=is_ratio,
        value=value,
        error=error if has_interval else None,
        degrees=degrees,
        count=len(pairs),
        untied=sum(not math.isclose(a, b, abs_tol=1e-9) for a, b in pairs),
        cut_off=cut_off,
    )


def _with_and_without_each(statistic: Statistic, group: Floats) -> tuple[float, Floats]:
    """The statistic of a group's n × 2 values, and the n that it has with one instance left out."""

    def means(terms: Floats) -> Floats:
        total = terms.sum()
        return np.append(total / len(terms), (total - terms) / np.float64(len(terms) - 1))

    first, second = group.T
    if statistic == "difference":
        values = means(first - second)
    elif statistic == "ratio_of_means":
        top, bottom = means(first), means(second)
        values = np.where((top > 0) & (bottom > 0), top / bottom, np.nan)
    elif statistic == "mean_of_ratios":
        values = means(first / second)
    else:
        values = np.exp(means(np.log(first / second)))
    return float(values[0]), values[1:]


def _jackknife(value: float, groups: list[tuple[float, Floats]], is_ratio: bool) -> float:
    """The standard error. Each group adds its own variance, so it needs two instances."""
    total = 0.0
    for whole, without_each in groups:
        values = value + (without_each - whole) / len(groups)
        total += (len(values) - 1) * float(np.var(np.log(values) if is_ratio else values))
    return math.sqrt(total)


def _effective_size(statistic: Statistic, group: Floats) -> float:
    """The number of instances that a group's statistic rests on.

    A ratio of means rests on its largest instances. So there an instance counts by its share w of
    the two sums, which gives Kish's effective number (Σw)² / Σw².
    """
    if statistic != "ratio_of_means":
        return len(group)
    shares = (abs(group) / abs(group).sum(axis=0)).sum(axis=1)
    return float(shares.sum() ** 2 / (shares**2).sum())
