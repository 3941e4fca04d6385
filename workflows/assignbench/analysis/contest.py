"""The three contests between variants: proofs, solutions and bounds.

A variant enters each contest whose kind of answer it gives. In a contest it has, on each instance,
a gap and a time, and every pair of variants is tested on both.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Literal

from assignbench.analysis import anytime
from assignbench.analysis import scores as score
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import (
    SIGNIFICANCE,
    Estimate,
    holm,
    instances_needed,
    mean_estimate,
    ratio_estimate,
    shifted_geometric_mean,
    signed_ranks,
    wilcoxon,
)
from assignbench.analysis.scores import Scores
from assignbench.analysis.study import Study
from assignbench.runs.record import Record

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
    labels: list[str]
    references: Scores
    """The value that each instance's gaps are measured from. An instance may have none."""
    reference_name: str
    """What those values are, such as "the optimum"."""

    def records(self, label: str) -> list[Record]:
        return score.records_of(self.experiment, label)

    def measured(self, label: str, measure: Callable[[Record, float], float]) -> list[float]:
        """A measure of each run against its instance's reference."""
        return [
            measure(record, reference)
            for row, reference in self.references.items()
            for record in self.experiment.records(label, row)
        ]

    def value(self, record: Record) -> float | None:
        """A run's bound in the contest of bounds, and its solution's value in the others."""
        if record.failed:
            return None
        return record.bound if self.kind == "bounds" else record.objective

    def gap(self, record: Record, reference: float) -> float:
        """The percent between a run's value and the reference, or 100 if it has no value."""
        if (value := self.value(record)) is None:
            return 100.0
        if self.kind == "bounds":
            return score.percent_gap(value, reference)
        return score.solution_gap(value, reference, record.sign)

    def gaps(self, label: str) -> Scores:
        """The mean gap over the seeds, by instance."""
        return {
            row: fmean(self.gap(record, reference) for record in records)
            for row, reference in self.references.items()
            if (records := self.experiment.records(label, row))
        }

    def succeeded(self, record: Record) -> bool:
        """The run gave this contest's kind of answer. A bound counts once its method has ended."""
        if self.kind == "proofs":
            return score.proved(record)
        if self.kind == "bounds":
            return score.solved(record) and self.value(record) is not None
        return self.value(record) is not None

    def times(self, label: str) -> Scores:
        """The mean time of a run by instance, with the limit charged where it did not succeed.

        Runs that use all their time get exactly the limit, so that none is the faster by the
        moment that it takes to stop.
        """

        def charged(record: Record) -> float:
            seconds, limit = score.seconds(record), score.limit(record)
            at_limit = record.stopped_by == "time" or limit < seconds <= score.LATE_FACTOR * limit
            return seconds if self.succeeded(record) and not at_limit else limit

        return score.scores(self.experiment, label, charged, finished=False)

    def mean_gap(self, label: str) -> float | None:
        gaps = self.gaps(label)
        return fmean(gaps.values()) if gaps else None

    def mean_time(self, label: str) -> float:
        return shifted_geometric_mean(list(self.times(label).values()), score.SHIFT_SECONDS)

    @cached_property
    def untraced(self) -> list[str]:
        """The variants of which it is not known when they found their solutions."""
        return [label for label in self.labels if anytime.lack_traces(self.records(label))]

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

        def standing(label: str) -> tuple[bool, float, float]:
            if self.kind == "proofs":
                shortfall = 1 - fmean(map(score.proved, self.records(label)))
            else:
                gap = self.mean_gap(label)
                shortfall = math.inf if gap is None else round(gap / _TIED_GAPS[self.kind])
            return label != self.winner, shortfall, self.mean_time(label)

        return sorted(self.labels, key=standing)

    def timed_by_trace(self, label: str, other: str) -> bool:
        """Solutions are timed to when the final one was found, if both variants' traces tell."""
        return self.kind == "solutions" and not {label, other} & set(self.untraced)

    def paired_times(self, label: str, other: str) -> tuple[Scores, Scores]:
        """The times on which two variants are tested.

        Proofs are timed on the instances where at least one of the two has any.
        """
        experiment = self.experiment
        if self.timed_by_trace(label, other):
            first, second = (
                score.scores(experiment, x, anytime.time_to_final_solution, finished=False)
                for x in (label, other)
            )
        else:
            first, second = self.times(label), self.times(other)
        rows = [row for row in first if row in second]
        if self.kind == "proofs":
            rows = [
                row
                for row in rows
                if any(score.proved(r) for x in (label, other) for r in experiment.records(x, row))
            ]
        return {row: first[row] for row in rows}, {row: second[row] for row in rows}

    def _pair(self, label: str, other: str) -> Pair:
        gaps = score.differences(self.gaps(label), self.gaps(other)).values()
        gap_differences = [0.0 if abs(gap) < _TIED_GAPS[self.kind] else gap for gap in gaps]
        gap_p = None if self.kind == "proofs" else wilcoxon(gap_differences)
        ratios = score.ratios(*self.paired_times(label, other)).values()
        log_ratios = [math.log(ratio) for ratio in ratios]
        return Pair(
            gap=PairedTest((label, other), gap_differences, gap_p),
            time=PairedTest((label, other), log_ratios, wilcoxon(log_ratios)),
        )


def contests(study: Study, experiment: ExperimentRuns) -> list[Contest]:
    """The contests that some variant enters, starting with the one that fits the variants best.

    That is the one with the most entrants. Among equals, proofs lead if every variant is an exact
    method, bounds lead if none is, and solutions lead otherwise. A variant that gave no answer at
    all enters the leading contest, so that its failure is scored.
    """
    records = {label: score.records_of(experiment, label) for label in experiment.labels}

    def those_with(answer: Callable[[Record], bool]) -> list[str]:
        return [label for label, own in records.items() if any(map(answer, own))]

    exact = [label for label, own in records.items() if _is_exact_method(own)]
    proving = those_with(score.says_proved)
    entrants: dict[Kind, list[str]] = {
        "proofs": [x for x in records if x in proving or x in exact] if proving else [],
        "solutions": those_with(lambda record: record.objective is not None),
        "bounds": those_with(lambda record: record.bound is not None),
    }
    silent = [x for x in records if not any(x in labels for labels in entrants.values())]
    preferred: list[Kind] = ["solutions", "bounds", "proofs"]
    if exact and len(exact) + len(silent) == len(records):
        preferred = ["proofs", "solutions", "bounds"]
    elif not exact and entrants["bounds"]:
        preferred = ["bounds", "solutions", "proofs"]
    lead, *others = sorted(preferred, key=lambda kind: -len(entrants[kind]))
    entrants[lead] = [x for x in records if x in entrants[lead] or x in silent]
    return [
        Contest(kind, experiment, entrants[kind], *_references(study, experiment, kind))
        for kind in [lead, *others]
        if entrants[kind]
    ]


def _is_exact_method(records: list[Record]) -> bool:
    """It gives solutions and bounds, and ends only with a proof or at a limit."""
    if any(r.finished and r.status in ("feasible", "bound") for r in records):
        return False
    return any(score.says_proved(r) or None not in (r.objective, r.bound) for r in records)


def _references(study: Study, experiment: ExperimentRuns, kind: Kind) -> tuple[Scores, str]:
    """The best known values. Where no solution is known, bounds are measured from the tightest."""
    known = study.references(experiment)
    values = {row: reference.value for row, reference in known.items()}
    all_optimal = all(reference.optimal for reference in known.values())
    name = "the optimum" if known and all_optimal else "the best known value"
    if kind != "bounds":
        return values, name
    for run in experiment.runs:
        bound, sign = run.record.bound, run.record.sign
        if run.row not in known and bound is not None:
            values[run.row] = sign * max(sign * bound, sign * values.get(run.row, bound))
    if len(values) > len(known):
        name = f"{name} (or, without one, the tightest bound)" if known else "the tightest bound"
    return values, name
