"""The papers' claims, each judged on our runs: in its direction, and also in its size."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, product, zip_longest
from typing import get_args

import numpy as np
import pandas as pd

from assignbench.analysis import samples
from assignbench.analysis.effects import OF_EACH_RATIO, Effect, effect_of
from assignbench.analysis.estimates import FEWEST_INSTANCES
from assignbench.analysis.frame import runs_of
from assignbench.analysis.ours import PIVOTS, WHOLE_TIMES, evaluated
from assignbench.analysis.samples import Sample
from assignbench.analysis.study import Study
from assignbench.audit.interval import ANYTHING, Interval
from assignbench.audit.outcomes import (
    VERDICTS,
    Outcome,
    Paired,
    Size,
    growth_needed,
    is_dominated,
    outcome_of,
    paired_beside,
    size_of,
)
from assignbench.audit.stated import Figure, Stated, stated
from assignbench.instances.recipes import in_draw
from assignbench.layout import SHIPPED_TABLES
from assignbench.papers.folder import is_built_in
from assignbench.papers.formulas import parse
from assignbench.papers.model import Paper
from assignbench.papers.printed import Papers
from assignbench.papers.schema import PRINTED, Claim, Reading
from assignopt.arrays import Floats

__all__ = ["VERDICTS", "JudgedClaim", "JudgedComparison", "judge_claims", "source_of"]

_COMMITTED = SHIPPED_TABLES / "claims.csv"


@dataclass(frozen=True)
class JudgedComparison:
    """One method against another, in the paper and in our runs."""

    label: str
    is_ratio: bool
    printed: Figure | None
    recomputed: float | None
    """The same statistic of the printed rows, on the instances that we ran."""
    of: int
    """The number of instances on which the paper makes the claim."""
    count: int = 0
    """The number of those that we compared."""
    seeds: frozenset[int] = frozenset()
    """The numbers of seeds that those instances had on both sides."""
    ours: Effect | None = None
    in_pivots: Effect | None = None
    """Our statistic with pivots in place of times, if it is one of the paper's time ratios."""
    outcome: Outcome = "not run"
    size: Size = ""
    spread: tuple[float, float] | None = None
    """How much our runs vary between the seeds of an instance, and between instances."""
    paired: Paired | None = None
    """The paired figure, if a few instances dominate the paper's statistic."""
    runs: int = 0
    """The runs of each side that were compared."""
    runs_needed: int | None = None
    """If it is inconclusive, the runs of each side that 80% power would take."""

    @property
    def figures(self) -> list[float]:
        """The paper's values of the statistic, if any: the printed one, then the recomputed one."""
        printed = self.printed.value if self.printed else None
        return [value for value in (printed, self.recomputed) if value is not None]


@dataclass(frozen=True)
class JudgedClaim:
    """A claim under one reading of its paper."""

    paper: Paper
    claim: Claim
    comparisons: Sequence[JudgedComparison]
    reading: Reading | None = None
    """`None` for the default reading."""
    other_readings: Sequence["JudgedClaim"] = ()
    """The same claim under each other reading that changes one of its methods."""
    committed: str = ""
    """Its outcome in the committed run of the full suite, if this is another suite."""

    @property
    def source(self) -> str:
        return source_of(self.paper, self.claim.section)

    @property
    def statistic(self) -> str:
        named = self.claim.statistic.replace("_", " ")
        return self.claim.label or f"{self.claim.of.text}, {named}"

    @property
    def deciding(self) -> JudgedComparison:
        """The comparison that is least favourable to the claim."""
        low, high = self.claim.region.ends

        def favour(each: JudgedComparison) -> tuple[int, float]:
            value = each.ours.value if each.ours else each.recomputed or 0.0
            margin = min(value - low, high - value)  # to the nearer end, and negative beyond it
            if each.is_ratio and value and not self.claim.region.one_sided:
                margin = math.log(min(value / low, high / value))
            return get_args(Outcome).index(each.outcome), margin

        return min(self.comparisons, key=favour)

    @property
    def outcome(self) -> Outcome:
        return self.deciding.outcome

    @property
    def runs_needed(self) -> int | None:
        """If it is inconclusive, the runs that its most demanding comparison needs."""
        needs = [each.runs_needed for each in self.comparisons if each.runs_needed]
        return max(needs) if needs and self.outcome == "inconclusive" else None

    @property
    def disagreements(self) -> list[JudgedComparison]:
        """The comparisons whose paired figure has another direction than the paper's statistic."""
        return [each for each in self.comparisons if each.paired and each.paired.disagrees]

    @property
    def seeds(self) -> set[int]:
        return {count for each in self.comparisons for count in each.seeds}

    @property
    def has_fewer_seeds(self) -> bool:
        """Whether its instances had fewer seeds than the paper's folder declares for them."""
        experiment = self.paper.experiments[self.claim.experiment]
        seeds_of = {
            x: each.seeds for each in experiment.overrides for x in each.instances if each.seeds
        }
        names = (name for each in self.claim.comparisons for name in each.instances)
        declared = max(seeds_of.get(name, experiment.seeds) for name in names)
        return bool(self.seeds) and max(self.seeds) < declared

    @property
    def size(self) -> Size:
        sizes = {each.size for each in self.comparisons} - {""}
        if self.outcome not in VERDICTS or not sizes:
            return ""
        if other := sizes & {"smaller", "larger"}:
            return other.pop() if len(other) == 1 else "differs"
        return "inconclusive" if "inconclusive" in sizes else "as printed"


def source_of(paper: Paper, section: str) -> str:
    return f"{paper.short_name or paper.name} {section}".strip()


@lru_cache(maxsize=4)
def judge_claims(papers: Papers, study: Study) -> list[JudgedClaim]:
    """Every claim of these papers, in their order, each with its other readings."""
    committed = {} if study.suite == "full" else _committed_outcomes()
    judged, on_printed_instances = [], study.on_printed_instances()
    for paper in papers:
        for claim in paper.claims:
            public = paper.experiments[claim.experiment].public
            usable = on_printed_instances if public else study
            key = source_of(paper, claim.section), claim.text
            known = committed.get(key, "") if is_built_in(paper) else ""
            parts = stated(papers, paper, claim)
            followed = usable.reading_of(paper, claim.experiment)
            comparisons = _judge(parts, runs_of(usable, claim.experiment), followed)
            others = [
                JudgedClaim(paper, claim, _judge(parts, runs, reading), reading)
                for name, reading in _readings_that_change(parts).items()
                if reading is not followed
                for own in [f"{claim.experiment}-{name}"]
                for runs in [runs_of(usable, own, paper.default_of(own))]
            ]
            judged.append(JudgedClaim(paper, claim, comparisons, followed, others, known))
    return judged


def _readings_that_change(parts: list[Stated]) -> dict[str, Reading]:
    paper, experiment = parts[0].paper, parts[0].claim.experiment
    methods = {x for part in parts for side in part.sides for x in paper.pooled(experiment, side)}
    quantities = {reference.quantity for reference in parts[0].claim.of.references}
    return {
        name: reading
        for name, reading in paper.experiments[experiment].readings.items()
        if methods & set(reading.methods) and quantities & set(reading.bears_on or quantities)
    }


def _committed_outcomes() -> dict[tuple[str, str], str]:
    if not _COMMITTED.is_file():
        return {}
    with _COMMITTED.open(encoding="utf-8-sig", newline="") as lines:
        return {(row["section"], row["claim"]): row["outcome"] for row in csv.DictReader(lines)}


def _judge(
    parts: list[Stated], runs: pd.DataFrame, reading: Reading | None
) -> list[JudgedComparison]:
    """A claim's comparisons on our runs, under one reading."""
    claim = parts[0].claim
    names = dict.fromkeys(name for part in parts for pair in part.instances for name in pair)
    rows = [in_draw(name, draw) for name in names for draw in _draws(parts[0], reading)]
    ours = _our_sides(parts, claim, runs, rows, reading)
    if ours is None:
        return [_in_print(part, [], reading) for part in parts]
    judged = [_compare(part, ours, rows, reading) for part in parts]
    if not all(map(_is_a_declared_time_ratio, parts)):
        return judged
    counted = claim.model_copy(update={"ours": parse(PIVOTS), "missing": None})
    pivots = _our_sides(parts, counted, runs, rows, reading) or {}
    return [
        replace(each, in_pivots=_compare(part, pivots, rows, reading).ours)
        for each, part in zip(judged, parts, strict=True)
    ]


def _draws(part: Stated, reading: Reading | None) -> tuple[int, ...]:
    """Each draw of an instance is an instance of its own, which stands for the same printed row."""
    return (reading and reading.draws) or part.paper.experiments[part.claim.experiment].draws


def _is_a_declared_time_ratio(part: Stated) -> bool:
    """Whether it compares the times of methods that the paper pairs under `ratios`."""
    paper, claim = part.paper, part.claim
    pairs = paper.ratios.pairs.values() if paper.ratios else []
    declared = {pair.methods for pair in pairs if pair.experiment == claim.experiment}
    compared = set(zip_longest(*(paper.pooled(claim.experiment, side) for side in part.sides)))
    return compared <= declared and claim.is_ratio and claim.of.source in WHOLE_TIMES


def _our_sides(
    parts: list[Stated], claim: Claim, runs: pd.DataFrame, rows: list[str], reading: Reading | None
) -> dict[str, Sample] | None:
    """What the claim compares, for each side that our runs make up. `None` without any run."""
    paper, experiment = parts[0].paper, claim.experiment
    sides = {side for part in parts for side in part.sides if not _printed_method(part, side)}
    methods = {side: paper.pooled(experiment, side) for side in sides}
    standing = paper.experiments[experiment].variants_under(reading)
    variants = {method: standing.get(method, [""]) for method in chain(*methods.values())}
    labels = list(set(chain(*variants.values())))
    if runs.empty or not (wanted := runs.label.isin(labels) & runs.row.isin(rows)).any():
        return None
    outcome = "failed", "finished", "stopped_by", "seconds", "reference", "record"
    runs = runs.loc[wanted, ["label", "row", "repeat", *outcome]]
    if any(paper.quantity(x.quantity).kind in ("seconds", "count") for x in claim.of.references):
        runs["failed"] |= runs.stopped_by == "early"  # giving up is no way to be fast
    else:
        runs["finished"] = True  # only what grows with time is a lower bound at a limit
    arrays = samples.by_variant(runs, _measured(claim, runs), labels, rows)
    of_method = {x: samples.fastest([arrays[label] for label in variants[x]]) for x in variants}
    return {side: samples.pooled([of_method[x] for x in methods[side]]) for side in sides}


def _measured(claim: Claim, runs: pd.DataFrame) -> Floats:
    """The claim's formula on each run, or its score for a run that has no such value."""
    values = []
    for run in runs.itertuples():
        record = run.record
        if record.cpu_seconds != run.seconds:
            record = record.model_copy(update={"cpu_seconds": run.seconds})
        optimum = None if math.isnan(run.reference) else run.reference
        value = None if run.failed else evaluated(record, claim.ours or claim.of, optimum)
        values.append(claim.missing if value is None else value)
    return np.array(values, dtype=float)


def _compare(
    part: Stated, ours: dict[str, Sample], rows: list[str], reading: Reading | None
) -> JudgedComparison:
    claim, tests = part.claim, len(part.claim.comparisons)
    pairs = [x for x in part.instances if not reading or set(x) <= set(reading.instances)]
    wanted = list(product(pairs, _draws(part, reading)))
    place = {row: k for k, row in enumerate(rows)}

    def side(position: int) -> Sample:
        if method := _printed_method(part, part.sides[position]):
            return samples.constants([part.value(method, pair[position]) for pair, _ in wanted])
        drawn = (in_draw(pair[position], draw) for pair, draw in wanted)
        return ours[part.sides[position]].take([place[row] for row in drawn])

    first, second = samples.on_common_seeds(side(0), side(1))
    least = 0 if claim.statistic in OF_EACH_RATIO else -math.inf
    usable = np.flatnonzero((first.means > least) & (second.means > least))
    compared = [wanted[k][0] for k in usable]
    first, second = first.take(usable), second.take(usable)
    judged = _in_print(part, compared, reading)
    if not compared:
        return judged
    cut_off = int(np.nansum(first.cut_off)), int(np.nansum(second.cut_off))
    top, bottom, groups = _independent(part, compared, first, second)
    effect = effect_of(claim.statistic, top, bottom, groups, cut_off)
    if effect and not claim.is_ratio:
        possible = _possible(part, part.sides[0], top) - _possible(part, part.sides[1], bottom)
        effect = replace(effect, possible=(possible.low, possible.high))
    seeds = np.isfinite(first.values).sum(axis=1).tolist()
    judged = replace(judged, ours=effect, seeds=frozenset(seeds), runs=sum(seeds))
    if not any(_printed_method(part, side) for side in part.sides):
        judged = replace(judged, spread=samples.spread(first.values, second.values, claim.is_ratio))
    if len(compared) < len(wanted):
        return replace(judged, outcome="partly run")
    if any(_is_quoted(part, side) and not _printed_method(part, side) for side in part.sides):
        return replace(judged, outcome="not judged")
    judged = replace(
        judged,
        outcome=outcome_of(effect, claim.region, judged.figures, tests),
        size=size_of(effect, claim.region, judged.figures, tests),
    )
    if effect and is_dominated(claim.statistic, top, bottom, groups):
        judged = replace(judged, paired=paired_beside(effect, top, bottom, claim.region, tests))
    growth = growth_needed(effect, claim.region, judged.figures)
    if growth and judged.outcome == "inconclusive":
        judged = replace(judged, runs_needed=math.ceil(growth * judged.runs))
    return judged


def _possible(part: Stated, side: str, values: Floats) -> Interval:
    """Where a side's values can lie: among the printed ones, or wherever its formula allows.

    Whatever x is, `100 * min(1, abs(x))` lies between 0 and 100.
    """
    if _printed_method(part, side):
        return Interval(float(values.min()), float(values.max()))
    claim = part.claim
    reach = (claim.ours or claim.of).evaluate(lambda _: ANYTHING)
    if not isinstance(reach, Interval):
        return ANYTHING
    ends = [reach.low, reach.high, *([] if claim.missing is None else [claim.missing])]
    return Interval(min(ends), max(ends))


def _in_print(
    part: Stated, compared: list[tuple[str, str]], reading: Reading | None
) -> JudgedComparison:
    """The paper's side, on the instances that we compared, or on all if there are none."""
    in_print = list(dict.fromkeys(compared)) or part.instances
    return JudgedComparison(
        label=part.comparison.label,
        is_ratio=part.claim.is_ratio,
        printed=part.printed() if len(in_print) == len(part.instances) else None,
        recomputed=part.recomputed(in_print),
        of=len(part.comparison.instances) * len(_draws(part, reading)),
        count=len(compared),
    )


def _independent(
    part: Stated, compared: list[tuple[str, str]], first: Sample, second: Sample
) -> tuple[Floats, Floats, list[str]]:
    """Both sides' means and their groups, merged where one printed mean covers several instances.

    With too few such means for an interval, they are taken as constants instead.
    """
    groups = [part.claim.group_of(name) for name, _ in compared]
    for position, side in enumerate(part.sides):
        if method := _printed_method(part, side):
            rows = [part.narrowest_row(method, pair[position]) for pair in compared]
            sets = [np.array([row == each for each in rows]) for row in dict.fromkeys(rows)]
            if FEWEST_INSTANCES <= len(sets) < len(compared):
                a, b = (np.array([x.means[s].mean() for s in sets]) for x in (first, second))
                return a, b, [groups[members.argmax()] for members in sets]
    return first.means, second.means, groups


def _printed_method(part: Stated, side: str) -> str | None:
    """The method whose printed values make up this side, if our runs do not."""
    if side == PRINTED:
        return part.sides[0]
    return side if _is_quoted(part, side) and part.paper.can_quote(part.claim) else None


def _is_quoted(part: Stated, method: str) -> bool:
    return bool(part.paper.method(part.claim.experiment, method).quoted_from)
