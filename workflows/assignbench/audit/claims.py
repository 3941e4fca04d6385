"""The papers' claims, each judged on our runs: in its direction, and also in its size."""

import csv
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal, get_args

from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.effects import Effect, Pair, Sample, effect_of, has_value, merged
from assignbench.analysis.estimates import FEWEST_INSTANCES
from assignbench.analysis.ours import evaluated
from assignbench.analysis.scores import seconds
from assignbench.analysis.study import Study
from assignbench.audit.stated import Figure, Stated, stated
from assignbench.layout import SHIPPED_TABLES
from assignbench.papers.folder import is_built_in
from assignbench.papers.model import Paper
from assignbench.papers.printed import Papers
from assignbench.papers.schema import PRINTED, Claim, Reading, Region
from assignbench.runs.record import Record

Outcome = Literal[
    "not run", "partly run", "not judged", "not reproduced", "inconclusive", "reproduced"
]
"""Whether a claim's direction holds, the least favourable first. The first three are no verdicts:
the runs are missing, or cover only some instances, or one side is our reading of a method that the
paper only quotes."""
Size = Literal["smaller", "larger", "differs", "inconclusive", "as printed", ""]
"""The size of our effect against the paper's. It `differs` if it is smaller in one comparison and
larger in another. It is empty without a verdict, a printed effect or a claim of an effect."""

VERDICTS: tuple[Outcome, ...] = "reproduced", "not reproduced", "inconclusive"
SIZE_FACTOR = 2
"""An effect that is of the printed size is within this factor of it."""

_COMMITTED = SHIPPED_TABLES / "claims.csv"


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


def size_of(effect: Effect | None, region: Region, figures: list[float], tests: int = 1) -> Size:
    """Our effect against the paper's `figures`, the printed one and the recomputed one.

    An interval that is wide enough holds any figure. So the printed size also needs the printed
    direction, an estimate that is near, and no run that was cut off.
    """
    if not (figures and region.one_sided):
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


@dataclass(frozen=True)
class JudgedComparison:
    """One method against another, in the paper and in our runs."""

    label: str
    is_ratio: bool
    printed: Figure | None
    recomputed: float | None
    """The same statistic of the printed rows, on the instances that we ran."""
    ours: Effect | None
    count: int
    of: int
    """The instances that we compared, and those on which the paper makes the claim."""
    outcome: Outcome
    size: Size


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

        def favour(each: JudgedComparison) -> tuple[int, float]:
            value = each.ours.value if each.ours else each.recomputed or 0.0
            return get_args(Outcome).index(each.outcome), self.claim.region.direction * value

        return min(self.comparisons, key=favour)

    @property
    def outcome(self) -> Outcome:
        return self.deciding.outcome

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


def judge_claims(papers: Papers, study: Study) -> list[JudgedClaim]:
    """Every claim of these papers, in their order, each with its other readings."""
    committed = {} if study.suite == "full" else _committed_outcomes()
    judged = []
    for paper in papers:
        for claim in paper.claims:
            public = paper.experiments[claim.experiment].public
            usable = study.on_printed_instances() if public else study
            parts = stated(papers, paper, claim)
            runs = usable.experiment(claim.experiment)
            key = source_of(paper, claim.section), claim.text
            known = committed.get(key, "") if is_built_in(paper) else ""
            # A smaller suite must not overrule the committed one on fewer seeds than are declared.
            seeds = _fewest_declared_seeds(paper, claim) if known else 0
            comparisons = [_Test(part, usable, runs).judged(seeds) for part in parts]
            others = list(_under_other_readings(parts, usable))
            judged.append(JudgedClaim(paper, claim, comparisons, None, others, known))
    return judged


def _fewest_declared_seeds(paper: Paper, claim: Claim) -> int:
    experiment = paper.experiments[claim.experiment]
    return min([experiment.seeds, *(each.seeds for each in experiment.overrides if each.seeds)])


def _under_other_readings(parts: list[Stated], study: Study) -> Iterator[JudgedClaim]:
    paper, claim = parts[0].paper, parts[0].claim
    sides = {side for part in parts for side in part.sides}
    methods = {method for side in sides for method in paper.pooled(claim.experiment, side)}
    for name, reading in paper.experiments[claim.experiment].readings.items():
        if not methods.isdisjoint(reading.methods):
            runs = study.with_default(paper, f"{claim.experiment}-{name}")
            comparisons = [_Test(part, study, runs, reading).judged() for part in parts]
            yield JudgedClaim(paper, claim, comparisons, reading)


def _committed_outcomes() -> dict[tuple[str, str], str]:
    if not _COMMITTED.is_file():
        return {}
    with _COMMITTED.open(encoding="utf-8-sig", newline="") as lines:
        return {(row["section"], row["claim"]): row["outcome"] for row in csv.DictReader(lines)}


class _Test:
    """One comparison on our runs, under one reading."""

    def __init__(
        self, part: Stated, study: Study, runs: ExperimentRuns, reading: Reading | None = None
    ) -> None:
        self._part, self._study, self._runs, self._reading = part, study, runs, reading
        self._paper, self._claim = part.paper, part.claim
        kinds = {self._paper.quantity(each.quantity).kind for each in self._claim.of.references}
        self._grows_with_time = not kinds.isdisjoint(["seconds", "count"])

    def judged(self, needed_seeds: int = 0) -> JudgedComparison:
        part, claim, tests = self._part, self._claim, len(self._claim.comparisons)
        wanted = part.instances
        if self._reading:
            wanted = [names for names in wanted if set(names) <= set(self._reading.instances)]
        pairs = {names: pair for names in wanted if (pair := self._pair(*names))}
        ours = effect_of(claim.statistic, self._independent(pairs))
        same_instances = len(pairs) in (0, len(part.instances))
        printed = part.printed() if same_instances else None
        recomputed = part.recomputed(list(pairs) or part.instances)
        size: Size = ""
        if not pairs:
            outcome: Outcome = "not run"
        elif len(pairs) < len(wanted) or min(map(self._common_seeds, pairs)) < needed_seeds:
            outcome = "partly run"
        elif any(map(self._is_our_reading_of_a_quoted_method, part.sides)):
            outcome = "not judged"
        else:
            outcome = direction_of(ours, claim.region, tests)
            figures = [x for x in (printed.value if printed else None, recomputed) if x is not None]
            size = size_of(ours, claim.region, figures, tests)
        return JudgedComparison(
            label=part.comparison.label,
            is_ratio=claim.is_ratio,
            printed=printed,
            recomputed=recomputed,
            ours=ours,
            count=len(pairs),
            of=len(part.comparison.instances),
            outcome=outcome,
            size=size,
        )

    def _independent(self, pairs: dict[tuple[str, str], Pair]) -> list[Pair]:
        """The pairs, merged where one printed mean stands for several instances.

        With too few such means for an interval, they are taken as constants instead.
        """
        for position, side in enumerate(self._part.sides):
            if method := self._printed_method(side):
                sets: dict[frozenset[str] | None, list[Pair]] = {}
                for names, pair in pairs.items():
                    row = self._part.narrowest_row(method, names[position])
                    sets.setdefault(row, []).append(pair)
                if FEWEST_INSTANCES <= len(sets) < len(pairs):
                    return [merged(members) for members in sets.values()]
        return list(pairs.values())

    def _printed_method(self, side: str) -> str | None:
        """The method whose printed values make up this side, if our runs do not."""
        if side == PRINTED:
            return self._part.sides[0]
        return side if self._is_quoted(side) and self._paper.can_quote(self._claim) else None

    def _is_quoted(self, method: str) -> bool:
        return bool(self._paper.method(self._claim.experiment, method).quoted_from)

    def _is_our_reading_of_a_quoted_method(self, method: str) -> bool:
        return self._is_quoted(method) and not self._paper.can_quote(self._claim)

    def _pair(self, *instances: str) -> Pair | None:
        """Both sides, on the seeds that both have. `None` if one of them has no value."""
        part, sides = self._part, []
        for method, instance in zip(part.sides, instances, strict=True):
            if printed := self._printed_method(method):
                value = part.value(printed, instance)
                sides.append(None if value is None else Sample([value]))
            else:
                sides.append(self._sample(method, instance, self._common_seeds(instances)))
        first, second = sides
        if first is None or second is None:
            return None
        pair = Pair(first, second, part.group(instances[0]))
        return pair if has_value(self._claim.statistic, pair) else None

    def _common_seeds(self, instances: Sequence[str]) -> int:
        counts = [
            len(self._records(method, instance))
            for side, instance in zip(self._part.sides, instances, strict=True)
            for method in self._paper.pooled(self._claim.experiment, side)
            if not self._printed_method(side)
        ]
        return min(filter(None, counts), default=0)

    def _sample(self, side: str, instance: str, seeds: int) -> Sample | None:
        """For each seed, the mean over the methods that the side pools."""
        methods = self._paper.pooled(self._claim.experiment, side)
        records = [self._records(method, instance)[:seeds] for method in methods]
        if not all(records):
            return None
        values = []
        for of_one_seed in zip(*records, strict=True):
            scores = [score for score in map(self._score, of_one_seed) if score is not None]
            if len(scores) < len(methods):
                return None
            values.append(fmean(scores))
        cut_off = sum(not record.finished for each in records for record in each)
        return Sample(values, cut_off if self._grows_with_time else 0)

    def _records(self, method: str, instance: str) -> list[Record]:
        """One record for each seed: of several variants, the fastest that did not fail."""
        default = self._paper.method(self._claim.experiment, method).variant or ""
        labels = self._reading.methods.get(method, [default]) if self._reading else [default]
        by_variant = [self._runs.records(label, instance) for label in labels]
        return [
            min(of_one_seed, key=lambda record: (record.failed, record.cpu_seconds))
            for of_one_seed in zip(*by_variant, strict=False)
        ]

    def _score(self, record: Record) -> float | None:
        if record.failed:
            return self._claim.missing
        reference = self._study.reference(record.instance, record.sense)
        if record.cpu_seconds < seconds(record):
            record = record.model_copy(update={"cpu_seconds": seconds(record)})
        formula = self._claim.ours or self._claim.of
        value = evaluated(record, formula, reference.value if reference else None)
        return self._claim.missing if value is None else value
