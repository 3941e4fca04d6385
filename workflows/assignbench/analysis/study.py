"""The runs of a suite, cross-checked and ready to be looked up."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from assignbench.analysis.data import ExperimentRuns, Run, load_experiments
from assignbench.layout import Layout
from assignbench.papers.folder import built_in_papers, load_papers
from assignbench.papers.model import Paper
from assignbench.papers.printed import Papers
from assignbench.papers.schema import Reading
from assignbench.runs import refute
from assignbench.runs.record import Record
from assignopt.problems.gap import Sense


class Reference(NamedTuple):
    """The value that an instance's gaps are measured from."""

    value: float
    proved_here: bool
    optimal: bool
    """One of our runs or the ledger shows that the value is optimal."""


@dataclass(frozen=True, eq=False)
class Study:
    suite: str
    experiments: dict[str, ExperimentRuns]
    description: str = ""
    papers: bool = True
    substituted: bool = False
    """Generated instances stood in for the public ones: no run is set against a printed value."""
    paper: Path | None = None
    """The folder of the paper that the runs repeat. Without one, `papers` means those that ship."""

    @classmethod
    def load(cls, layout: Layout) -> "Study":
        index, stored = load_experiments(layout)
        experiments = cross_checked(stored)
        paper = layout.root / index.paper if index.paper else None
        if paper and index.paper and not paper.is_dir():
            paper = Path(index.paper)  # the name of a paper that ships
        return cls(
            layout.suite, experiments, index.description, index.papers, index.substituted, paper
        )

    def printed(self) -> Papers | None:
        """The papers to set the runs against, as their folders are now."""
        if self.paper:
            return load_papers(self.paper)
        return built_in_papers() if self.papers else None

    def on_printed_instances(self) -> "Study":
        """The runs that may be set against printed values: none, if they were on stand-ins."""
        return Study(self.suite, {}) if self.substituted else self

    def experiment(self, name: str) -> ExperimentRuns:
        """The experiment of this name, with no runs if the suite does not have it."""
        return self.experiments.get(name) or ExperimentRuns(name=name, title=name, runs=[])

    def with_default(self, paper: Paper, name: str) -> ExperimentRuns:
        """The runs of an experiment. Another reading has those of the default reading too."""
        own, default = self.experiment(name), self.experiment(paper.default_of(name))
        if own.name == default.name:
            return own
        shared = [run for run in default.runs if run.label not in own.labels]
        return ExperimentRuns(name=name, title=own.title, runs=[*own.runs, *shared])

    def reading_of(self, paper: Paper, name: str) -> Reading | None:
        """The reading whose variants an experiment ran, if it is not the paper's default one.

        A suite may choose a cheaper reading, and stored runs may be older than today's default.
        """
        if (declared := paper.experiments.get(name)) is None:
            return None
        ran = self.experiment(name).labels

        def methods_run(reading: Reading | None) -> int:
            standing = declared.variants_under(reading).values()
            if any(len(variants) > 1 for variants in standing):
                return 0  # the fastest of several variants has no runs of its own
            return sum(variants[0] in ran for variants in standing)

        return max([None, *declared.readings.values()], key=methods_run)

    def variant_of(self, paper: Paper, name: str, method: str) -> str | None:
        """The variant that stands for a printed method in the runs of an experiment."""
        reading = self.reading_of(paper, name)
        standing = paper.experiments[name].variants_under(reading) if reading else {}
        return standing[method][0] if method in standing else paper.method(name, method).variant

    def runs(self) -> Iterator[tuple[ExperimentRuns, Run]]:
        return (
            (experiment, run) for experiment in self.experiments.values() for run in experiment.runs
        )

    def evidence(self, row: str) -> list[Record]:
        """Every record of a row's instance that was checked here."""
        return [r for r in self._by_row.get(row, []) if r.variant_origin != "imported"]

    def reference(self, row: str, sense: Sense | None) -> Reference | None:
        """Our proved optimum, or else the best of our solutions and the ledger's.

        Only the runs in this sense count, since another experiment may have the opposite one.
        Imported results count only for an instance on which nothing was run here.
        """
        every = [record for record in self._by_row.get(row, []) if sense in (None, record.sense)]
        records = [record for record in every if record.variant_origin != "imported"]
        records = records or [record for record in every if not record.failed]
        for record in records:
            if record.status == "optimal" and record.variant_origin == "built-in":
                return Reference(record.objective or 0.0, proved_here=True, optimal=True)
        known = [refute.best_known(record) for record in records[:1]]
        values = [v for v in [*known, *(record.objective for record in records)] if v is not None]
        if not values:
            return None
        entry = refute.ledger_entry(records[0])
        best = min(values, key=lambda value: records[0].sign * value)
        return Reference(best, False, optimal=entry is not None and entry.closed)

    @cached_property
    def _by_row(self) -> dict[str, list[Record]]:
        found: dict[str, list[Record]] = {}
        for _, run in self.runs():
            found.setdefault(run.row, []).append(run.record)
        return found


def cross_checked(stored: list[ExperimentRuns]) -> dict[str, ExperimentRuns]:
    """The experiments, with every record tested against the ledger and against all the others."""
    records = iter(refute.cross_checked([run.record for each in stored for run in each.runs]))

    def checked(experiment: ExperimentRuns) -> ExperimentRuns:
        runs = [run.model_copy(update={"record": next(records)}) for run in experiment.runs]
        return ExperimentRuns.model_validate(dict(experiment) | {"runs": runs})

    return {experiment.name: checked(experiment) for experiment in stored}
