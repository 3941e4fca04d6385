"""The runs of a suite, cross-checked and ready to be looked up."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from assignbench.instances.catalog import by_digest
from assignbench.layout import Layout
from assignbench.results.data import Part, Run, load_parts
from assignbench.runs.record import Record
from assignbench.runs.refute import best_known, refuted

_Key = tuple[str, str]


class Reference(NamedTuple):
    """The value that an instance's gaps are measured from."""

    value: float
    proved_here: bool
    optimal: bool
    """Proved by one of our runs, or by the catalog's bounds."""


class Trial:
    """One experiment: its records by label and instance."""

    def __init__(
        self, name: str, title: str = "", runs: Iterable[Run] = (), contest: bool = False
    ) -> None:
        self.name, self.title, self.runs, self.contest = name, title, list(runs), contest
        self.labels = list(dict.fromkeys(run.label for run in self.runs))
        self.rows = list(dict.fromkeys(run.row for run in self.runs))
        self._shown = {run.row: run.record.instance for run in self.runs}
        self._records: dict[_Key, list[Record]] = {}
        for run in self.runs:
            self._records.setdefault((run.label, run.row), []).append(run.record)

    def records(self, label: str, row: str) -> list[Record]:
        """One for each seed."""
        return self._records.get((label, row), [])

    def shown(self, row: str) -> str:
        """The name of the instance that ran for a row."""
        return self._shown.get(row, row)

    def protocol(self, rows: Container[str] | None = None) -> str:
        """The seeds, the limits and the processors in words, for all rows or for these."""
        runs = [run for run in self.runs if run.record.variant_origin != "imported"]
        runs = [run for run in runs if rows is None or run.row in rows]
        if not runs:
            return ""
        seeds = _span(len(self.records(run.label, run.row)) for run in runs)
        cpus = " and ".join(sorted({run.record.provenance.cpu for run in runs}))
        return f"Seeds for each instance: {seeds}. Limit: {_limits(runs)}. Processor: {cpus}."


@dataclass(frozen=True, eq=False)
class Study:
    suite: str
    trials: dict[str, Trial]
    description: str = ""
    papers: bool = True
    substituted: bool = False
    """Generated instances stood in for the public ones: no run is set against a printed value."""

    @classmethod
    def load(cls, layout: Layout) -> "Study":
        index, parts = load_parts(layout)
        trials = cross_checked(parts)
        return cls(layout.suite, trials, index.description, index.papers, index.substituted)

    def trial(self, name: str) -> Trial:
        """The experiment of this name, with no runs if the suite does not have it."""
        return self.trials.get(name) or Trial(name)

    def runs(self) -> Iterator[tuple[Trial, Run]]:
        return ((trial, run) for trial in self.trials.values() for run in trial.runs)

    def evidence(self, row: str) -> list[Record]:
        """Every record of a row's instance that was checked here."""
        return self._by_row.get(row, [])

    def reference(self, row: str) -> Reference | None:
        """Our proved optimum; else the best of our solutions and the catalog's."""
        records = self.evidence(row)
        for record in records:
            if record.status == "optimal" and record.variant_origin == "built-in":
                return Reference(record.objective or 0.0, proved_here=True, optimal=True)
        known = [best_known(record) for record in records[:1]]
        values = [v for v in [*known, *(record.objective for record in records)] if v is not None]
        if not values:
            return None
        entry = by_digest(records[0].instance_digest) if known[0] is not None else None
        best = min(values, key=lambda value: records[0].sign * value)
        return Reference(best, False, optimal=entry is not None and entry.lower == entry.upper)

    @cached_property
    def _by_row(self) -> dict[str, list[Record]]:
        found: dict[str, list[Record]] = {}
        for _, run in self.runs():
            if run.record.variant_origin != "imported":
                found.setdefault(run.row, []).append(run.record)
        return found


def cross_checked(parts: list[Part]) -> dict[str, Trial]:
    """Any verified solution refutes a bound or a claim of optimality that is beyond it."""
    best: dict[_Key, Record] = {}
    solved = [run.record for part in parts for run in part.runs if run.record.assignment]
    for record in sorted(solved, key=lambda record: record.sign * (record.objective or 0)):
        best.setdefault((record.instance_digest, record.sense), record)

    def checked(run: Run) -> Run:
        witness = best.get((run.record.instance_digest, run.record.sense))
        if witness is None or witness.objective is None:
            return run
        record = refuted(run.record, witness.objective, f"a solution by {witness.variant}")
        return run.model_copy(update={"record": record})

    return {
        part.name: Trial(part.name, part.title, map(checked, part.runs), part.contest)
        for part in parts
    }


def _limits(runs: list[Run]) -> str:
    """The usual limit, and the instances that had another."""
    limits = {run.record.instance: run.record.time_limit or 0 for run in runs}
    usual, *others = (limit for limit, _ in Counter(limits.values()).most_common())
    exceptions = (
        f"{other:g} on {', '.join(name for name, limit in limits.items() if limit == other)}"
        for other in others
    )
    return "; ".join([f"{usual:g} CPU seconds a run", *exceptions])


def _span(values: Iterable[float]) -> str:
    low, *rest = sorted(set(values))
    return f"{low:g} to {rest[-1]:g}" if rest else f"{low:g}"
