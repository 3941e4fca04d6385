"""The three contests between variants: proofs, solutions and bounds.

A variant enters each contest whose kind of answer it gives. In a contest it has, on each instance,
a gap and a time, and every pair of variants is tested on both.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from assignbench.analysis import anytime
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import (
    SIGNIFICANCE,
    Estimate,
    holm,
    instances_needed,
    mean_estimate,
    ratio_estimate,
    signed_ranks,
    wilcoxon,
)
from assignbench.analysis.frame import runs_of, seed_means
from assignbench.analysis.scores import LATE_FACTOR, SHIFT_SECONDS, percent_gap
from assignbench.analysis.study import Study

Kind = Literal["proofs", "solutions", "bounds"]

_TIED_GAPS: dict[Kind, float] = {"proofs": 1e-10, "solutions": 1e-10, "bounds": 1e-4}
"""Gaps that differ by fewer points of percent are equal. A bound carries an LP solver's noise."""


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


@dataclass(frozen=True, eq=False)
class Contest:
    """The variants that give one kind of answer, and their scores."""

    kind: Kind
    experiment: ExperimentRuns
    runs: pd.DataFrame
    """The entrants' runs, with the columns that `_scored` adds."""
    reference_name: str
    """What the gaps are measured from, such as "the optimum"."""

    @cached_property
    def labels(self) -> list[str]:
        return list(self.runs.label.unique())

    def runs_of(self, *labels: str) -> pd.DataFrame:
        return self.runs[self.runs.label.isin(labels)]

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """By instance and variant, on the instances that have a reference."""
        return seed_means(self.runs, "gap").dropna(how="all")

    @cached_property
    def times(self) -> pd.DataFrame:
        return seed_means(self.runs, "time")

    @cached_property
    def mean_gaps(self) -> pd.Series:
        return self.gaps.mean()

    @cached_property
    def mean_times(self) -> pd.Series:
        """Shifted geometric means."""
        return np.exp(np.log(self.times + SHIFT_SECONDS).mean()) - SHIFT_SECONDS

    @cached_property
    def untraced(self) -> list[str]:
        """The variants of which it is not known when they found their solutions."""
        records = self.runs.groupby("label", sort=False).record
        return [label for label, own in records if anytime.lack_traces(list(own))]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Every pair of variants. Holm's correction covers all of their tests together."""
        pairs = [self._pair(b, a) for a, b in itertools.combinations(self.labels, 2)]
        adjusted = iter(holm([test.p for pair in pairs for test in (pair.gap, pair.time)]))
        return [
            Pair(replace(pair.gap, p=next(adjusted)), replace(pair.time, p=next(adjusted)))
            for pair in pairs
        ]

    def pair(self, label: str, other: str) -> Pair:
        return next(pair for pair in self.pairs if set(pair.labels) == {label, other})

    @property
    def instances_needed(self) -> int:
        """On how many instances two variants must differ for one more test to be significant."""
        tests = [test for pair in self.pairs for test in (pair.gap, pair.time)]
        return instances_needed(max(1, sum(t.p is not None and not t.winner for t in tests)))

    @cached_property
    def winner(self) -> str | None:
        """The variant that wins against every other."""
        for label in self.labels:
            own = [pair for pair in self.pairs if label in pair.labels]
            if own and all(pair.winner == label for pair in own):
                return label
        return None

    @cached_property
    def ranking(self) -> list[str]:
        """The winner, and then the others by their mean gap or share of proofs, and their time."""
        if self.kind == "proofs":
            shortfall = 1 - self.runs.groupby("label").proved.mean()
        else:
            shortfall = (self.mean_gaps / _TIED_GAPS[self.kind]).round().fillna(math.inf)
        return sorted(
            self.labels, key=lambda x: (x != self.winner, shortfall[x], self.mean_times[x])
        )

    def timed_by_trace(self, label: str, other: str) -> bool:
        """Solutions are timed to when the final one was found, if both variants' traces tell."""
        return self.kind == "solutions" and not {label, other} & set(self.untraced)

    def paired_times(self, label: str, other: str) -> pd.DataFrame:
        """The times on which two variants are tested, by instance.

        Proofs are timed on the instances where at least one of the two has any.
        """
        times = self._times_to_solution if self.timed_by_trace(label, other) else self.times
        if self.kind == "proofs":
            both = self.runs_of(label, other)
            times = times[times.index.isin(both.row[both.proved])]
        return times[[label, other]].dropna()

    @cached_property
    def _times_to_solution(self) -> pd.DataFrame:
        found = self.runs.record.map(anytime.time_to_final_solution)
        return seed_means(self.runs.assign(found=found), "found")

    def _pair(self, label: str, other: str) -> Pair:
        differences = (self.gaps[label] - self.gaps[other]).dropna()
        gaps = differences.mask(differences.abs() < _TIED_GAPS[self.kind], 0.0).tolist()
        times = self.paired_times(label, other)
        log_ratios = np.log(times[label] / times[other]).tolist()
        return Pair(
            gap=PairedTest((label, other), gaps, None if self.kind == "proofs" else wilcoxon(gaps)),
            time=PairedTest((label, other), log_ratios, wilcoxon(log_ratios)),
        )


def contests(study: Study, experiment: ExperimentRuns) -> list[Contest]:
    """The contests that some variant enters, starting with the one that fits the variants best.

    That is the one with the most entrants. Among equals, proofs lead if every variant is an exact
    method, bounds lead if none is, and solutions lead otherwise. A variant that gave no answer at
    all enters the leading contest, so that its failure is scored.
    """
    runs = runs_of(study, experiment.name)
    says_proved = runs.status.isin(["optimal", "infeasible"])
    has_solution, has_bound = runs.objective.notna(), runs.bound.notna()

    def those_with(answer: pd.Series) -> set[str]:
        return set(runs.label[answer])

    # An exact method gives solutions and bounds, and ends only with a proof or at a limit.
    exact = those_with(says_proved | (has_solution & has_bound))
    exact -= those_with(runs.finished & runs.status.isin(["feasible", "bound"]))
    entrants: dict[Kind, set[str]] = {
        "proofs": those_with(says_proved) | exact if says_proved.any() else set(),
        "solutions": those_with(has_solution),
        "bounds": those_with(has_bound),
    }
    silent = set(runs.label).difference(*entrants.values())
    preferred: list[Kind] = ["solutions", "bounds", "proofs"]
    if exact and exact | silent == set(runs.label):
        preferred = ["proofs", "solutions", "bounds"]
    elif not exact and entrants["bounds"]:
        preferred = ["bounds", "solutions", "proofs"]
    lead, *others = sorted(preferred, key=lambda kind: -len(entrants[kind]))
    entrants[lead] |= silent
    return [
        Contest(
            kind,
            experiment,
            _scored(runs, kind)[runs.label.isin(entrants[kind])],
            _reference_name(runs, kind),
        )
        for kind in [lead, *others]
        if entrants[kind]
    ]


def _scored(runs: pd.DataFrame, kind: Kind) -> pd.DataFrame:
    """The runs with the columns by which a contest scores them.

    value      the bound in the contest of bounds, and the solution's value in the others
    gap        percent from that value to the reference; 100 without a value
    succeeded  the run gave the contest's kind of answer; a bound counts once its method has ended
    time       the run's time, or its limit if it did not succeed
    """
    runs = runs.assign(value=(runs.bound if kind == "bounds" else runs.objective).mask(runs.failed))
    answered = runs.value.notna()
    succeeded = {"proofs": runs.proved, "solutions": answered, "bounds": answered & runs.solved}[
        kind
    ]
    if kind == "bounds":  # where no solution is known, gaps are measured from the tightest bound
        sign = runs.sense.map({"min": 1, "max": -1})
        reference = runs.reference.fillna(
            sign * (sign * runs.bound).groupby(runs.row).transform("max")
        )
        gap = runs.value.combine(reference, percent_gap).fillna(100.0).where(reference.notna())
        runs = runs.assign(reference=reference, gap=gap)
    # Runs that use all their time get exactly the limit: none is faster for stopping promptly.
    at_limit = (runs.stopped_by == "time") | (runs.seconds / runs.limit).between(1, LATE_FACTOR)
    return runs.assign(
        succeeded=succeeded, time=runs.seconds.where(succeeded & ~at_limit, runs.limit)
    )


def _reference_name(runs: pd.DataFrame, kind: Kind) -> str:
    known = runs.reference.notna()
    optimal = known.any() and runs.reference_optimal[known].all()
    name = "the optimum" if optimal else "the best known value"
    if kind == "bounds" and runs.bound[~known].notna().any():
        return (
            f"{name} (or, without one, the tightest bound)" if known.any() else "the tightest bound"
        )
    return name
