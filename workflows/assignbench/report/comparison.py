"""All that is shown of a comparison between variants, on the page and in the terminal."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from assignbench.analysis.contest import Contest, contests
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.frame import runs_of
from assignbench.analysis.study import Study
from assignbench.report.figures.contest_plots import comparison_plots
from assignbench.report.figures.style import Plot
from assignbench.report.outcome import answer, cautions, places, verdict
from assignbench.report.tables.every_pair import every_pair
from assignbench.report.tables.for_paper import table_for_paper
from assignbench.report.tables.sheet import Sheet
from assignbench.report.tables.standings import paired_tests, standings


@dataclass(frozen=True)
class Comparison:
    """One experiment's variants against each other."""

    experiment: ExperimentRuns
    contests: list[Contest]
    """The one that fits the variants best is the first."""
    answer: list[str]
    """The outcome, in a paragraph for each contest."""
    cautions: list[str]
    standings: list[Sheet]
    tests: list[Sheet]
    every_pair: list[Sheet]
    """One table of the run times and gaps of all pairs, whichever contests they enter."""
    for_paper: list[Sheet]
    """One table, or none if no run gave an answer."""

    @property
    def sheets(self) -> list[Sheet]:
        return [*self.standings, *self.tests, *self.every_pair, *self.for_paper]

    @property
    def verdict(self) -> str:
        """Who wins the leading contest, without the figures."""
        return verdict(self.contests)

    @property
    def places_of_added(self) -> str:
        """How the variants that the user added rank. Empty if there are none."""
        return places(self.experiment.added, self.contests)

    @cached_property
    def plots(self) -> list[Plot]:
        return list(comparison_plots(self.contests))

    def split_at_names(self, text: str) -> list[str]:
        """The text in pieces, of which every second is the label of a variant."""
        longest_first = sorted(self.experiment.labels, key=len, reverse=True)
        return re.split(rf"(?<![\w-])({'|'.join(map(re.escape, longest_first))})(?![\w-])", text)


def comparison_of(
    study: Study, experiment: ExperimentRuns, notes: Sequence[str] = ()
) -> Comparison:
    """`notes` are added under every table."""
    runs, entered = runs_of(study, experiment.name), contests(study, experiment)
    held = entered[:1] + [c for c in entered[1:] if not _repeats_the_proofs(c)]

    def noted(sheets: list[Sheet]) -> list[Sheet]:
        return [replace(sheet, notes=[*sheet.notes, *notes]) for sheet in sheets]

    return Comparison(
        experiment,
        held,
        answer(held),
        list(cautions(experiment, held)),
        standings=noted([standings(contest) for contest in held]),
        tests=noted([paired_tests(contest, held) for contest in held if contest.pairs]),
        every_pair=noted([every_pair(experiment, runs)]),
        for_paper=noted([table_for_paper(runs, entered)] if held else []),
    )


def _repeats_the_proofs(contest: Contest) -> bool:
    """Bounds that all come from proofs of optimality say nothing that the proofs do not."""
    return contest.kind == "bounds" and bool(contest.runs.proved.all())
