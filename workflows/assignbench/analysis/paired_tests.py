"""The tests that set two variants of a contest against each other."""

import math
from dataclasses import dataclass

from assignbench.analysis.estimates import (
    SIGNIFICANCE,
    Estimate,
    mean_estimate,
    ratio_estimate,
    signed_ranks,
)


@dataclass(frozen=True)
class PairedTest:
    """Wilcoxon's test of two variants on one measure, of which less is better."""

    labels: tuple[str, str]
    differences: list[float]
    """The first variant's measure less the second's, on each instance that both ran."""
    p: float | None = None
    """After Holm's correction. None if no test was made."""

    @property
    def favoured(self) -> str | None:
        """The variant that the signed ranks favour, whether significantly or not."""
        balance = sum(signed_ranks(self.differences))
        if balance == 0:
            return None
        return self.labels[0] if balance < 0 else self.labels[1]

    @property
    def winner(self) -> str | None:
        return self.favoured if self.p is not None and self.p < SIGNIFICANCE else None

    @property
    def question(self) -> tuple[object, ...]:
        """Equal for two tests of the same variants on the same numbers."""
        return self.labels, *filter(None, self.differences)

    def wins(self, label: str) -> int:
        """The number of instances on which this variant is the better one."""
        if label == self.labels[0]:
            return sum(difference < 0 for difference in self.differences)
        return sum(difference > 0 for difference in self.differences)


@dataclass(frozen=True)
class Pair:
    """Two variants of a contest, tested on their gaps and on the logarithms of their times."""

    gap: PairedTest
    time: PairedTest

    @property
    def labels(self) -> tuple[str, str]:
        return self.gap.labels

    @property
    def gap_difference(self) -> Estimate | None:
        return mean_estimate(self.gap.differences)

    @property
    def time_ratio(self) -> Estimate | None:
        return ratio_estimate([math.exp(difference) for difference in self.time.differences])

    @property
    def winner(self) -> str | None:
        """A smaller gap wins. Otherwise speed does, unless the gaps favour the slower variant."""
        if self.gap.winner:
            return self.gap.winner
        gaps_disagree = self.gap.p is not None and self.gap.favoured not in (None, self.time.winner)
        return None if gaps_disagree else self.time.winner

    def rival(self, label: str) -> str:
        return self.labels[1] if label == self.labels[0] else self.labels[0]
