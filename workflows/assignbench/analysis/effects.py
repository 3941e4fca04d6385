"""A statistic that sets two sides against each other over some instances, and what it shows.

Every interval is the jackknife's: the statistic is recomputed without each instance in turn, and
the spread of those values gives its standard error. For a plain mean that is exactly Student's
interval. Ratios are treated on the logarithmic scale.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, variance
from typing import NamedTuple

import numpy as np

from assignbench.analysis.estimates import FEWEST_INSTANCES, SIGNIFICANCE, Estimate, critical_t
from assignbench.papers.schema import Statistic
from assignopt.arrays import Floats

FEWEST_UNTIED = 6
"""Fewer differences than this agree in sign by chance more than once in 40 times."""


class Sample(NamedTuple):
    """One side's values on one instance, one for each seed."""

    values: Sequence[float]
    cut_off: int = 0
    """How many of them are only lower bounds, because their runs hit a limit."""

    @property
    def mean(self) -> float:
        return fmean(self.values)


class Pair(NamedTuple):
    """The two sides on one instance."""

    first: Sample
    second: Sample
    group: str = ""


class Spread(NamedTuple):
    """Standard deviations of one run's difference. For a ratio they are factors."""

    seeds: float
    instances: float
    """What is left between the instances once the seeds' share is taken out."""


@dataclass(frozen=True)
class Effect:
    """The value of a statistic on some pairs, and how certain it is."""

    is_ratio: bool
    value: float
    error: float | None
    """The standard error, of the logarithm for a ratio. `None` if there can be no interval."""
    degrees: float
    untied: int
    pairs: Sequence[Pair]

    @property
    def count(self) -> int:
        return len(self.pairs)

    @property
    def cut_off(self) -> tuple[int, int]:
        """The runs of each side that count at their limit."""
        return sum(p.first.cut_off for p in self.pairs), sum(p.second.cut_off for p in self.pairs)

    @property
    def spread(self) -> Spread | None:
        return _spread(self.pairs, self.is_ratio)

    @property
    def neutral(self) -> float:
        """The value of no effect."""
        return 1.0 if self.is_ratio else 0.0

    @property
    def mostly_ties(self) -> bool:
        return self.untied < min(self.count, FEWEST_UNTIED)

    def text(self, decimals: int = 2) -> str:
        """With `≥` or `≤` if runs of one side were cut off, and with `≈` if runs of both were."""
        first, second = self.cut_off
        sign = "≈ " if first and second else "≥ " if first else "≤ " if second else ""
        return sign + Estimate(self.value, self.interval()).text(decimals)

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


def has_value(statistic: Statistic, pair: Pair) -> bool:
    """A statistic of each instance's own ratio needs both sides to be positive."""
    if statistic in ("ratio", "mean_of_ratios"):
        return pair.first.mean > 0 and pair.second.mean > 0
    return True


def merged(pairs: Sequence[Pair]) -> Pair:
    """One pair for a set of instances, with their means for each seed."""

    def side(samples: list[Sample]) -> Sample:
        by_seed = zip(*(sample.values for sample in samples), strict=False)
        return Sample([fmean(values) for values in by_seed], sum(x.cut_off for x in samples))

    return Pair(side([p.first for p in pairs]), side([p.second for p in pairs]), pairs[0].group)


def effect_of(statistic: Statistic, pairs: Sequence[Pair]) -> Effect | None:
    """The statistic of the pairs. Where they have groups, it is the mean of the groups' statistics.

    Each pair must pass `has_value`. The result is `None` if there is no pair, or if a ratio of
    means has a side that is not positive.

    >>> pairs = [Pair(Sample([s]), Sample([l])) for s, l in [(1, 2), (1, 4), (30, 10)]]
    >>> [effect_of(x, pairs).value for x in ("mean_of_ratios", "ratio_of_means", "difference")]
    [1.25, 2.0, 5.333333333333333]
    """
    by_group: dict[str, list[tuple[float, float]]] = {}
    for pair in pairs:
        by_group.setdefault(pair.group, []).append((pair.first.mean, pair.second.mean))
    groups = [np.array(group) for group in by_group.values()]
    is_ratio = statistic != "difference"
    with np.errstate(divide="ignore", invalid="ignore"):  # what has no value becomes NaN
        values = [_with_and_without_each(statistic, group) for group in groups]
        if not pairs or math.isnan(value := fmean(whole for whole, _ in values)):
            return None
        error = _jackknife(value, values, is_ratio)
    degrees = sum(_effective_size(statistic, group) - 1 for group in groups)
    has_interval = len(pairs) >= FEWEST_INSTANCES and degrees >= 1 and math.isfinite(error)
    return Effect(
        is_ratio=is_ratio,
        value=value,
        error=error if has_interval else None,
        degrees=degrees,
        untied=sum(not math.isclose(a, b, abs_tol=1e-9) for x in by_group.values() for a, b in x),
        pairs=pairs,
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


def _spread(pairs: Sequence[Pair], is_ratio: bool) -> Spread | None:
    """The variance components, from the instances with several seeds on both sides."""
    samples = []
    for first, second, _ in pairs:
        seeds = list(zip(first.values, second.values, strict=False))
        if is_ratio:
            values = [math.log(a / b) for a, b in seeds if a > 0 and b > 0]
        else:
            values = [a - b for a, b in seeds]
        if len(values) > 1:
            samples.append(values)
    if len(samples) < FEWEST_INSTANCES:
        return None
    within = [variance(values) for values in samples]
    noise = fmean(each / len(values) for each, values in zip(within, samples, strict=True))
    between = max(0.0, variance(map(fmean, samples)) - noise)
    deviations = math.sqrt(fmean(within)), math.sqrt(between)
    return Spread(*map(math.exp, deviations)) if is_ratio else Spread(*deviations)
