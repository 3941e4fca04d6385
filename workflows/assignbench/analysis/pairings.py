"""The time ratios that a paper declares: two variants on the same instances, printed and ours."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.effects import Effect, Pair, Sample, effect_of, has_value
from assignbench.analysis.scores import Score, Scores, ratios
from assignbench.analysis.study import Study
from assignbench.papers.formulas import parse
from assignbench.papers.model import Paper
from assignbench.papers.printed import Papers
from assignbench.papers.schema import RatioPair, Ratios
from assignbench.papers.table_file import ALL
from assignbench.runs.record import Record


@dataclass(frozen=True)
class Pairing:
    """One declared pair of variants, with the runs and the printed values that bear on it."""

    name: str
    """The name of its tables' and its figure's files."""
    pair: RatioPair
    declared: Ratios
    papers: Papers
    paper: Paper
    study: Study

    @property
    def symbol(self) -> str:
        return "/".join(self.declared.symbols)

    @property
    def labels(self) -> tuple[str, str]:
        assert self.pair.variants is not None  # the loader fills them in from the methods
        return self.pair.variants

    @cached_property
    def runs(self) -> ExperimentRuns:
        return self.study.with_default(self.paper, self.pair.experiment)

    @cached_property
    def attempted(self) -> list[str]:
        """The instances on which both variants ran."""
        every = self.pair.groups[ALL]
        return [row for row in every if all(self.runs.records(x, row) for x in self.labels)]

    @cached_property
    def cut_off_in_print(self) -> list[str]:
        """The instances for which the paper prints no time. Its ratio and ours leave them out."""
        top, bottom = self.printed_sides()
        every = self.pair.groups[ALL]
        return [row for row in every if top and bottom and not (row in top and row in bottom)]

    def pairs(self, score: Score) -> dict[str, Pair]:
        """Our scores by instance, on the common seeds. A cut-off run counts at its limit."""
        found = {}
        for row in (row for row in self.attempted if row not in self.cut_off_in_print):
            sides = [self.runs.records(label, row) for label in self.labels]
            seeds = min(map(len, sides))
            top, bottom = (_sample(records[:seeds], score) for records in sides)
            if top and bottom and has_value("ratio", pair := Pair(top, bottom)):
                found[row] = pair
        return found

    def effect(self, score: Score) -> Effect | None:
        """The geometric mean of our ratios."""
        return effect_of("ratio", list(self.pairs(score).values()))

    def sides(self, score: Score) -> tuple[Scores, Scores]:
        """The means over the seeds of `pairs`."""
        pairs = self.pairs(score).items()
        return {row: p.first.mean for row, p in pairs}, {row: p.second.mean for row, p in pairs}

    def ratios(self, score: Score) -> Scores:
        return ratios(*self.sides(score))

    def printed_sides(self, quantity: str = "") -> tuple[Scores, Scores]:
        """The printed values, by default the times. None are given beside runs on stand-ins."""
        experiment = self.pair.experiment
        if not self.pair.methods:
            return {}, {}
        if self.study.substituted and self.paper.experiments[experiment].public:
            return {}, {}
        formula = parse(quantity or self.pair.time)
        top, bottom = (
            self.papers.by_instance(self.paper, experiment, method, formula)
            for method in self.pair.methods
        )
        return top, bottom


def _sample(records: list[Record], score: Score) -> Sample | None:
    values = [value for r in records if not r.failed and (value := score(r)) is not None]
    cut_off = sum(not record.finished for record in records)
    return Sample(values, cut_off) if len(values) == len(records) else None


def pairings(papers: Papers, paper: Paper, study: Study) -> Iterator[Pairing]:
    """The paper's pairs of which the study has runs."""
    if declared := paper.ratios:
        for name, pair in declared.pairs.items():
            pairing = Pairing(f"{declared.name}-{name}", pair, declared, papers, paper, study)
            if pairing.attempted:
                yield pairing
