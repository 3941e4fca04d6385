"""All that is shown of a comparison between variants, on the page and in the terminal."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from assignbench.analysis.baseline import Baseline, baseline_of, swept_parameters
from assignbench.analysis.contest import Contest, contests, runs_in
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.frame import numeric
from assignbench.analysis.study import Study
from assignbench.analysis.tuning import Tuning, tuning_of
from assignbench.report import outcome
from assignbench.report.figures.contest_plots import comparison_plots
from assignbench.report.figures.run_plots import convergence_plot, time_split_plot
from assignbench.report.figures.study_plots import parameter_plot, ratio_plots, sweep_plots
from assignbench.report.figures.style import Plot
from assignbench.report.tables.against_baseline import ratios_by_class, ratios_by_instance
from assignbench.report.tables.every_pair import every_pair
from assignbench.report.tables.for_paper import table_for_paper
from assignbench.report.tables.sheet import Sheet
from assignbench.report.tables.standings import paired_tests, standings
from assignbench.report.tables.studies import by_parameter, tuning_sheet


@dataclass(frozen=True, eq=False)
class Comparison:
    """One experiment's variants against each other. Each table is made when it is first wanted."""

    experiment: ExperimentRuns
    """With held-out instances, only those, and only the chosen setting of each sweep."""
    runs: pd.DataFrame
    entered: list[Contest]
    """The one that fits the variants best is the first."""
    baseline: Baseline | None
    tuning: Tuning | None
    notes: Sequence[str]
    """They stand under every table."""

    @cached_property
    def contests(self) -> list[Contest]:
        """Without the bounds if all come from proofs, as they then say nothing more."""
        lead, *others = self.entered
        return [lead, *(x for x in others if x.kind != "bounds" or not x.runs.proved.all())]

    @property
    def answer(self) -> list[str]:
        """The outcome, in a paragraph for each contest."""
        return self._paragraphs(brief=False)

    @property
    def brief_answer(self) -> list[str]:
        return self._paragraphs(brief=True)

    @property
    def verdict(self) -> str:
        """Who wins the leading contest, without the figures."""
        return outcome.verdict(self.contests)

    @property
    def cautions(self) -> list[str]:
        return list(outcome.cautions(self.experiment, self.contests))

    @property
    def places_of_added(self) -> str:
        """How the variants that the user added rank. Empty if there are none."""
        return outcome.places(self.experiment.added, self.contests)

    @cached_property
    def standings(self) -> list[Sheet]:
        return self._noted(map(standings, self.contests))

    @cached_property
    def tests(self) -> list[Sheet]:
        return self._noted(paired_tests(x, self.contests) for x in self.contests if x.pairs)

    @cached_property
    def every_pair(self) -> list[Sheet]:
        """One table of the run times and gaps of all pairs, whichever contests they enter."""
        return self._noted([every_pair(self.experiment, self.runs, self.contests)])

    @cached_property
    def for_paper(self) -> list[Sheet]:
        return self._noted([table_for_paper(self.runs, self.entered)])

    @cached_property
    def ratios(self) -> list[Sheet]:
        """With a baseline, the ratios by instance and by class."""
        tables = ratios_by_instance, ratios_by_class
        return self._noted(table(self.baseline) for table in tables if self.baseline)

    @cached_property
    def studies(self) -> list[Sheet]:
        """A table for each swept parameter, and one for the choice among a sweep's settings."""
        swept = swept_parameters(self.experiment.rows).items()
        sheets = [by_parameter(*each, self.entered, self.baseline) for each in swept]
        return self._noted([*sheets, *([tuning_sheet(self.tuning)] if self.tuning else [])])

    @property
    def main_sheets(self) -> list[Sheet]:
        """The two or three tables to read first."""
        by_instance = (self.ratios or self.for_paper)[0]
        return [self.standings[0], *(self.studies or self.ratios[1:])[:1], by_instance]

    @property
    def on_screen(self) -> list[Sheet]:
        """The tables that the terminal shows."""
        return [self.standings[0], *self.studies[:1]]

    @property
    def sheets(self) -> list[Sheet]:
        groups = self.main_sheets, self.standings, self.ratios, self.studies, self.tests
        every = [sheet for group in (*groups, self.every_pair, self.for_paper) for sheet in group]
        return list({sheet.name: sheet for sheet in every}.values())

    @cached_property
    def plots(self) -> list[Plot]:
        return list(self._plots())

    def split_at_names(self, text: str) -> list[str]:
        """The text in pieces, of which every second is the label of a variant."""
        longest_first = sorted(self.experiment.labels, key=len, reverse=True)
        return re.split(rf"(?<![\w-])({'|'.join(map(re.escape, longest_first))})(?![\w-])", text)

    def _paragraphs(self, brief: bool) -> list[str]:
        first, *others = outcome.answer(self.contests, brief)
        chosen = [outcome.choice(self.tuning)] if self.tuning else []
        ratios = [outcome.time_ratios(self.baseline)] if self.baseline else []
        return [" ".join([*chosen, first]), *ratios, *others]

    def _plots(self) -> Iterator[Plot]:
        for parameter, groups in swept_parameters(self.experiment.rows).items():
            yield parameter_plot(parameter, groups, self.contests[0], self.baseline)
        if self.baseline:
            yield from ratio_plots(self.baseline)
        yield from sweep_plots(self.tuning.training if self.tuning else self.contests)
        yield from comparison_plots(self.contests)
        yield from convergence_plot(self.experiment, self.runs)
        yield from time_split_plot(self.experiment, self.runs)

    def _noted(self, sheets: Iterable[Sheet]) -> list[Sheet]:
        return [replace(sheet, notes=[*sheet.notes, *self.notes]) for sheet in sheets]


def comparison_of(
    study: Study, experiment: ExperimentRuns, notes: Sequence[str] = ()
) -> Comparison:
    """`notes` are added under every table."""
    if tuning := tuning_of(study, experiment):
        experiment = tuning.reported
    runs = runs_in(study, experiment)
    speeds = numeric(runs, "scaled_by").groupby(runs.label, sort=False).first().dropna()
    scaled = [
        f"The times of {label} are those measured elsewhere, multiplied by {speed:g}."
        for label, speed in speeds.items()
    ]
    baseline = baseline_of(experiment, runs)
    return Comparison(
        experiment, runs, contests(study, experiment), baseline, tuning, [*scaled, *notes]
    )
