"""The rules that give a claim its outcome. docs/methods/protocol.md states them in words."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from assignbench.analysis.effects import FEWEST_UNTIED, Effect, effect_of
from assignbench.papers.schema import Region, Statistic
from assignopt.arrays import Floats

Outcome = Literal[
    "not run", "partly run", "not judged",
    "not reproduced", "printed effect excluded", "inconclusive", "reproduced",
]  # fmt: skip
"""What our runs say of a claim, the least favourable first. The first three are no verdicts: the
runs are missing, or cover only some instances, or one side is our reading of a method that the
paper only quotes."""
Size = Literal["smaller", "larger", "differs", "inconclusive", "as printed", ""]
"""The size of our effect against the paper's. It `differs` if it is smaller in one comparison and
larger in another. It is empty without a verdict, a printed effect or a claim of an effect."""

VERDICTS: tuple[Outcome, ...] = (
    "reproduced",
    "not reproduced",
    "printed effect excluded",
    "inconclusive",
)
SIZE_FACTOR = 2
"""An effect that is of the printed size is within this factor of it."""
POWER = 0.8


def direction_of(effect: Effect | None, region: Region, tests: int = 1) -> Outcome:
    """Reproduced if the statistic surely lies in the region, and not if it surely lies outside.

    A claim fails if any one of its comparisons does, so a failure needs Bonferroni's interval for
    all its `tests`. A success needs every comparison to hold, and so takes no correction.
    """
    if effect is None or effect.interval() is None:
        return "inconclusive"
    low, high = region.ends
    if effect.side_of(low, tests) == -1 or effect.side_of(high, tests) == 1:
        return "not reproduced"
    above = math.isinf(low) or effect.side_of(low) == 1
    below = math.isinf(high) or effect.side_of(high) == -1
    return "reproduced" if above and below else "inconclusive"


def size_of(
    effect: Effect | None, region: Region, figures: Sequence[float], tests: int = 1
) -> Size:
    """Our effect against the paper's `figures`, the printed one and the recomputed one.

    An interval that is wide enough holds any figure. So the printed size also needs the printed
    direction, an estimate that is near, and no run that was cut off. A claim of "no worse" or
    "alike" says that there is no effect, and so has no size.
    """
    if not (figures and region.one_sided) or (effect and region.holds(effect.neutral)):
        return ""
    if effect is None or effect.mostly_ties or (interval := effect.interval()) is None:
        return "inconclusive"
    sides = {effect.side_of(figure, tests) for figure in figures}
    if sides in ({-1}, {1}):
        return "larger" if sides == {region.direction} else "smaller"
    scale = math.log if effect.is_ratio else float
    ours = scale(effect.value)
    near = any(
        interval[0] <= figure <= interval[1]
        and abs(ours) / SIZE_FACTOR <= abs(scale(figure)) <= abs(ours) * SIZE_FACTOR
        for figure in figures
    )
    sure = direction_of(effect, region) == "reproduced" and not any(effect.cut_off)
    return "as printed" if near and sure else "inconclusive"


def outcome_of(
    effect: Effect | None, region: Region, figures: Sequence[float], tests: int = 1
) -> Outcome:
    """The direction. Where that stays open, our interval may still exclude the printed effect."""
    direction = direction_of(effect, region, tests)
    if direction == "inconclusive" and size_of(effect, region, figures, tests) == "smaller":
        return "printed effect excluded"
    return direction


def growth_needed(effect: Effect | None, region: Region, figures: Sequence[float]) -> float | None:
    """How many times as many instances would decide the direction four times in five.

    For a claim of "no worse" or "alike", the truth is taken to be no effect. For any other it is
    the paper's figure, or our estimate if that figure is missing or goes against the claim.
    """
    if effect is None:
        return None
    printed = [x for x in figures[:1] if x > 0 or not effect.is_ratio]  # 0.00 has no logarithm
    truth = next(filter(region.holds, [effect.neutral, *printed]), effect.value)
    ends = filter(math.isfinite, region.ends)
    growth = max(effect.growth_to_tell(truth, end, POWER) for end in ends)
    if effect.mostly_ties and effect.untied:  # nothing is decided until enough instances differ
        growth = max(growth, FEWEST_UNTIED / effect.untied)
    return growth if growth < math.inf else None


class Paired(NamedTuple):
    """The geometric mean of the instances' ratios, in which each instance has the same weight."""

    effect: Effect
    direction: Outcome
    disagrees: bool
    """Its direction is not that of the paper's statistic."""


def is_dominated(statistic: Statistic, first: Floats, second: Floats, groups: list[str]) -> bool:
    """Whether one instance makes up more than half of a sum on which the statistic rests.

    From 40 instances on, the largest twentieth of them counts as that one. Each group has sums of
    its own.

    >>> [is_dominated("ratio_of_means", np.ones(3), np.array([1, 1, x]), [""] * 3) for x in (2, 3)]
    [False, True]
    """
    if statistic not in ("ratio_of_means", "mean_of_ratios"):
        return False
    summed = [first, second] if statistic == "ratio_of_means" else [first / second]
    parts = (np.sort(x[np.equal(groups, group)]) for x in summed for group in set(groups))
    return any(part[-max(1, len(part) // 20) :].sum() > part.sum() / 2 for part in parts)


def paired_beside(
    effect: Effect, first: Floats, second: Floats, region: Region, tests: int = 1
) -> Paired | None:
    """The paired figure for the values behind `effect`. `None` if one of them is not positive."""
    if (paired := effect_of("ratio", first, second, cut_off=effect.cut_off)) is None:
        return None
    direction = direction_of(paired, region, tests)
    return Paired(paired, direction, direction != direction_of(effect, region, tests))
