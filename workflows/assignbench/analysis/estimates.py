"""Means with 95% intervals, and paired tests."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

FEWEST_INSTANCES = 5
"""Below this there is no t interval and no t test."""
SIGNIFICANCE = 0.05
_MOST_EXACT_RANKS = 200  # with more, the signed-rank test uses the normal approximation


@dataclass(frozen=True)
class Estimate:
    """A mean over instances, with its 95% interval if there are enough of them."""

    value: float
    interval: tuple[float, float] | None

    def text(self, decimals: int = 2) -> str:
        value, *ends = (f"{x:z.{decimals}f}" for x in (self.value, *(self.interval or ())))
        return f"{value} ({' to '.join(ends)})" if ends else value


def mean_estimate(values: Sequence[float]) -> Estimate | None:
    """The mean, with Student's t interval."""
    if len(values) == 0:
        return None
    count, centre = len(values), statistics.fmean(values)
    if count < FEWEST_INSTANCES:
        return Estimate(centre, None)
    half_width = critical_t(count - 1) * statistics.stdev(values) / math.sqrt(count)
    return Estimate(centre, (centre - half_width, centre + half_width))


def gap_estimate(gaps: Sequence[float]) -> Estimate | None:
    """The mean of values that cannot be negative, so that its interval is cut at 0."""
    estimate = mean_estimate(gaps)
    if estimate is None or estimate.interval is None:
        return estimate
    return replace(estimate, interval=(max(0.0, estimate.interval[0]), estimate.interval[1]))


def ratio_estimate(ratios: Sequence[float]) -> Estimate | None:
    """The geometric mean, with the t interval of the logarithms."""
    if (logs := mean_estimate([math.log(ratio) for ratio in ratios])) is None:
        return None
    if logs.interval is None:
        return Estimate(math.exp(logs.value), None)
    low, high = logs.interval
    return Estimate(math.exp(logs.value), (math.exp(low), math.exp(high)))


def shifted_geometric_mean(values: Sequence[float], shift: float) -> float:
    return statistics.geometric_mean([value + shift for value in values]) - shift


def signed_ranks(differences: Sequence[float]) -> list[float]:
    """The rank of each difference's size, with its sign. Zeros are dropped.

    Sizes that agree to nine digits are tied, and share the mean of their ranks.

    >>> signed_ranks([-0.5, 0.0, 0.5, 2.0])
    [-1.5, 1.5, 3.0]
    """
    nonzero = [difference for difference in differences if difference != 0]
    sizes = [float(f"{abs(difference):.9g}") for difference in nonzero]
    _, group, tied = np.unique(sizes, return_inverse=True, return_counts=True)
    mean_rank = np.cumsum(tied) - (tied - 1) / 2
    return np.copysign(mean_rank[group], nonzero).tolist()


def wilcoxon(differences: Sequence[float]) -> float | None:
    """The two-sided p-value of the signed-rank test, or None if every difference is zero.

    It is exact, with ties too: under the null hypothesis each rank has either sign with probability
    1/2, so the distribution of the sum of the positive ranks is built one rank at a time.
    `scipy.stats.wilcoxon` is exact with ties only up to 13 differences, and gaps tie often.
    """
    ranks = signed_ranks(differences)
    if not ranks:
        return None
    if len(ranks) > _MOST_EXACT_RANKS:
        return 2 * statistics.NormalDist().cdf(-abs(sum(ranks)) / math.hypot(*ranks))
    doubled = [round(2 * abs(rank)) for rank in ranks]  # a mean of tied ranks may end in .5
    smaller_sum = (sum(doubled) - round(2 * abs(sum(ranks)))) // 2
    probability = np.zeros(sum(doubled) + 1)
    probability[0] = 1.0
    for rank in doubled:
        probability = (probability + np.roll(probability, rank)) / 2
    return min(1.0, 2 * float(probability[: smaller_sum + 1].sum()))


def instances_needed(tests: int) -> int:
    """The fewest nonzero differences with which one of so many signed-rank tests is significant.

    The least p-value of n differences is 2 / 2ⁿ, and Holm's correction multiplies it by `tests`.

    >>> instances_needed(1), instances_needed(2), instances_needed(6)
    (6, 7, 8)
    """
    return math.floor(math.log2(2 * tests / SIGNIFICANCE)) + 1


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's step-down adjustment. A test that could not be made does not count."""
    made = sorted((p, index) for index, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    largest = 0.0
    for rank, (p, index) in enumerate(made):
        largest = max(largest, (len(made) - rank) * p)
        adjusted[index] = min(1.0, largest)
    return adjusted


def critical_t(degrees: float, significance: float = SIGNIFICANCE) -> float:
    """The half width of Student's interval, in standard errors."""
    from scipy.special import stdtrit  # `scipy.stats.t` calls it too, but is slow to import

    return float(stdtrit(degrees, 1 - significance / 2))
