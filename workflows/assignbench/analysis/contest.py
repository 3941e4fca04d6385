"""The three contests between variants: proofs, solutions and bounds.

A variant enters each contest whose kind of answer it gives. In a contest it has, on each instance,
a gap and a time, and every pair of variants is tested on both.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from assignbench.analysis import anytime
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import holm, instances_needed, wilcoxon
from assignbench.analysis.frame import numeric, runs_of, says_proved, seed_means, signs_of
from assignbench.analysis.paired_tests import Pair, PairedTest
from assignbench.analysis.scores import LATE_FACTOR, SHIFT_SECONDS, percent_gap
from assignbench.analysis.study import Study

Kind = Literal["proofs", "solutions", "bounds"]

_TIED_GAPS: dict[Kind, float] = {"proofs": 1e-10, "solutions": 1e-10, "bounds": 1e-4}
"""Gaps that differ by fewer points of percent are equal. A bound carries an LP solver's noise."""
_WIDEST_BRACKET, _WIDEST_BRACKET_PERCENT = 1.0, 1.0
"""A bound has converged if its master's value is this close. That is the papers' stopping rule."""


@dataclass(frozen=True, eq=False)
class Contest:
    """The variants that give one kind of answer, and their scores."""

    kind: Kind
    experiment: ExperimentRuns
    runs: pd.DataFrame
    """The entrants' runs, with the columns that `_scored` adds."""
    reference_name: str
    """What the gaps are measured from, such as "the optimum"."""
    earlier: tuple["Contest", ...] = ()
    """The contests before it in the same comparison. A test that they made is not made again."""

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
        """By instance and variant, on the instances that count under the rule for timeouts."""
        times = seed_means(self.runs, "time")
        if self.experiment.scoring.timeouts == "common":
            return times[seed_means(self.runs, "succeeded").eq(1).all(axis=1)]
        return times

    @cached_property
    def shared_instances(self) -> pd.Index:
        """The instances that every entrant ran."""
        return seed_means(self.runs, "seconds").dropna().index

    @property
    def uneven(self) -> bool:
        """Whether the entrants' means are over different instances."""
        return len(self.shared_instances) < self.runs.row.nunique()

    @cached_property
    def mean_gaps(self) -> pd.Series:
        return self.gaps.mean()

    @cached_property
    def mean_times(self) -> pd.Series:
        return shifted_means(self.times)

    @cached_property
    def untraced(self) -> list[str]:
        """The variants of which it is not known when they found their solutions."""
        records = self.runs.groupby("label", sort=False).record
        return [label for label, own in records if anytime.lack_traces(list(own))]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Every pair of variants. Holm's correction covers all of their new tests together."""
        pairs = [self._pair(b, a) for a, b in itertools.combinations(self.labels, 2)]
        answered = {pair.time.question: pair.time.p for each in self.earlier for pair in each.pairs}
        new = [(x.gap.p, None if x.time.question in answered else x.time.p) for x in pairs]
        adjusted = holm(list(itertools.chain(*new)))
        return [
            Pair(replace(x.gap, p=gap), replace(x.time, p=answered.get(x.time.question, time)))
            for x, gap, time in zip(pairs, adjusted[::2], adjusted[1::2], strict=True)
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
        """The winner, and then the others by their mean gap or share of proofs, and their time.

        The means are over the instances that all of them ran, if there are any.
        """
        rows = self.shared_instances if len(self.shared_instances) else self.runs.row
        if self.kind == "proofs":
            shortfall = 1 - self.runs[self.runs.row.isin(rows)].groupby("label").proved.mean()
        else:
            gaps = self._gaps_without_noise[self.gaps.index.isin(rows)].mean()
            shortfall = (gaps / _TIED_GAPS[self.kind]).round().fillna(math.inf)
        times = shifted_means(self.times[self.times.index.isin(rows)]).fillna(math.inf)
        return sorted(self.labels, key=lambda x: (x != self.winner, shortfall[x], times[x]))

    @property
    def same_bound(self) -> bool:
        """Whether all entrants reach one bound, so that only their times set them apart."""
        tied = (pair.gap.differences and pair.gap.p is None for pair in self.pairs)
        return self.kind == "bounds" and len(self.labels) > 1 and all(tied)

    @cached_property
    def _noise(self) -> pd.DataFrame:
        """By how much each gap may exceed another and still equal it."""
        return seed_means(self.runs, "bracket").reindex_like(self.gaps) + _TIED_GAPS[self.kind]

    @cached_property
    def _gaps_without_noise(self) -> pd.DataFrame:
        """Each gap replaced by the least on its instance that it equals."""
        gaps, least = self.gaps, self.gaps - self._noise
        return pd.DataFrame({x: gaps.where(gaps.ge(least[x], axis=0)).min(axis=1) for x in gaps})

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
        in_full = self.runs.succeeded & (self.runs.stopped_by != "early")
        runs = self.runs.assign(found=found.where(in_full, self.runs.time))
        return seed_means(runs, "found").loc[self.times.index]

    def _pair(self, label: str, other: str) -> Pair:
        differences = self.gaps[label] - self.gaps[other]
        equal = differences.between(-self._noise[other], self._noise[label], inclusive="neither")
        gaps = differences.mask(equal, 0.0).dropna().tolist()
        times = self.paired_times(label, other)
        log_ratios = np.log(times[label] / times[other]).tolist()
        return Pair(
            gap=PairedTest((label, other), gaps, None if self.kind == "proofs" else wilcoxon(gaps)),
            time=PairedTest((label, other), log_ratios, wilcoxon(log_ratios)),
        )


def shifted_means(times: pd.DataFrame) -> pd.Series:
    """The shifted geometric mean of each column."""
    return np.exp(np.log(times + SHIFT_SECONDS).mean()) - SHIFT_SECONDS


def runs_in(study: Study, experiment: ExperimentRuns) -> pd.DataFrame:
    """The runs of an experiment, which may be some variants and instances of one of the study's.

    If all are imported, no solver ran that could confirm a proof, so proofs count as stated.
    """
    runs = runs_of(study, experiment.name)
    if (runs.variant_origin == "imported").all():
        correct = runs.solved & ~runs.failed
        runs = runs.assign(correct=correct, proved=correct & says_proved(runs))
    return runs[runs.label.isin(experiment.labels) & runs.row.isin(experiment.rows)]


def contests(study: Study, experiment: ExperimentRuns) -> list[Contest]:
    """The contests that some variant enters, starting with the one that fits the variants best.

    That is the one with the most entrants. Among equals, proofs lead if every variant is an exact
    method, bounds lead if none is, and solutions lead otherwise. A variant that gave no answer at
    all enters the leading contest, so that its failure is scored.
    """
    runs = runs_in(study, experiment)
    claims = says_proved(runs)
    has_solution, has_bound = runs.objective.notna(), runs.bound.notna()

    def those_with(answer: pd.Series) -> set[str]:
        return set(runs.label[answer])

    # An exact method gives solutions and bounds, and ends only with a proof or at a limit.
    exact = those_with(claims | (has_solution & has_bound))
    exact -= those_with(runs.finished & runs.status.isin(["feasible", "bound"]))
    entrants: dict[Kind, set[str]] = {
        "proofs": those_with(claims) | exact if claims.any() else set(),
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
    held: list[Contest] = []
    for kind in filter(entrants.get, [lead, *others]):
        scored = _scored(runs, kind, experiment.scoring.penalty)[runs.label.isin(entrants[kind])]
        held.append(Contest(kind, experiment, scored, _reference_name(runs, kind), tuple(held)))
    return held


def first_entered(label: str, held: Sequence[Contest]) -> Contest:
    return next(contest for contest in held if label in contest.labels)


def _scored(runs: pd.DataFrame, kind: Kind, penalty: float) -> pd.DataFrame:
    """The runs with the columns by which a contest scores them.

    value      the bound in the contest of bounds, and the solution's value in the others
    gap        percent from that value to the reference; 100 without a value
    bracket    the points of percent by which a converged bound may fall short of its limit value
    succeeded  the run gave the contest's kind of answer; a bound counts once its method has ended
    time       the run's time, or `penalty` times its limit if it did not succeed
    """
    value = (runs.bound if kind == "bounds" else runs.objective).mask(runs.failed)
    succeeded = runs.proved if kind == "proofs" else value.notna()
    runs = runs.assign(value=value, bracket=0.0)
    if kind == "bounds":
        succeeded = succeeded & runs.solved
        runs = _with_gaps_of_bounds(runs)
    # Runs that use all their time get exactly the limit: none is faster for stopping promptly.
    at_limit = ~runs.finished | (runs.seconds / runs.limit).between(1, LATE_FACTOR)
    time = runs.seconds.mask(at_limit, runs.limit).where(succeeded, penalty * runs.limit)
    return runs.assign(succeeded=succeeded, time=time)


def _with_gaps_of_bounds(runs: pd.DataFrame) -> pd.DataFrame:
    """Where no solution is known, gaps are measured from the tightest bound.

    Column generation stops when its bound and its master's value bracket the full master's value
    closely. Where in that bracket the bound lies is noise.
    """
    sign = signs_of(runs)
    reference = runs.reference.fillna(sign * (sign * runs.bound).groupby(runs.row).transform("max"))
    gap = runs.value.combine(reference, percent_gap).fillna(100.0).where(reference.notna())
    width = sign * (numeric(runs, "master_value") - runs.value)
    percent = 100 * width / reference.abs()
    converged = (
        runs.finished & width.between(0, _WIDEST_BRACKET) & (percent <= _WIDEST_BRACKET_PERCENT)
    )
    return runs.assign(reference=reference, gap=gap, bracket=percent.where(converged, 0.0))


def _reference_name(runs: pd.DataFrame, kind: Kind) -> str:
    known = runs.reference.notna()
    optimal = known.any() and runs.reference_optimal[known].all()
    name = "the optimum" if optimal else "the best known value"
    if kind == "bounds" and runs.bound[~known].notna().any():
        return (
            f"{name} (or, without one, the tightest bound)" if known.any() else "the tightest bound"
        )
    return name
