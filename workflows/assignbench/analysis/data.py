"""A suite's data files: one for each experiment, with all that the report is made from."""

import gzip
import json
import zlib
from collections import Counter
from collections.abc import Container, Iterable
from functools import cached_property
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from assignbench.layout import Layout
from assignbench.runs.record import Record, check_format
from assignbench.suites.scoring import Scoring
from assignbench.validation import Model, explained
from assignopt import InputError
from assignopt.formats.atomic import write_atomically
from assignopt.runtime.trace import thinned

_TRACE_POINTS = 100


class Run(BaseModel):
    model_config = ConfigDict(frozen=True)

    label: str
    """The variant, with the options that the suite gave it."""
    row: str
    """The instance that the suite asked for. The record may name a generated stand-in."""
    record: Record


class ExperimentRuns(BaseModel):
    """The runs of one experiment, as they are stored and as they are looked up."""

    format: Literal[1] = 1
    name: str
    title: str
    contest: bool = False
    """Its variants are to be tested against each other."""
    added: list[str] = []
    """The labels that the user added to those of the suite."""
    scoring: Scoring = Scoring()
    runs: list[Run]

    @cached_property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(run.label for run in self.runs))

    @cached_property
    def rows(self) -> list[str]:
        return list(self._shown)

    @cached_property
    def _shown(self) -> dict[str, str]:
        return {run.row: run.record.instance for run in self.runs}

    @cached_property
    def _records(self) -> dict[tuple[str, str], list[Record]]:
        records: dict[tuple[str, str], list[Record]] = {}
        for run in self.runs:
            records.setdefault((run.label, run.row), []).append(run.record)
        return records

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


class Index(BaseModel):
    format: Literal[1] = 1
    description: str
    papers: bool
    substituted: bool
    experiments: list[str]
    paper: str | None = None
    """The folder of the paper that was repeated, from the working folder."""


def save_experiments(
    layout: Layout,
    rerun: list[ExperimentRuns],
    experiments: list[str],
    description: str,
    papers: bool,
    paper: str | None = None,
) -> None:
    """Write the experiments that were rerun. The others keep their data.

    Runs on generated stand-ins are never kept beside runs on the public instances.
    """
    kept = {experiment.name for experiment in rerun}
    if len(kept) < len(experiments) and (layout.data / "index.json").exists():
        earlier = _read(Index, layout.data / "index.json")
        if earlier.substituted == layout.substituted:
            kept.update(earlier.experiments)
    for experiment in rerun:
        compact = experiment.model_copy(update={"runs": [_compact(run) for run in experiment.runs]})
        packed = gzip.compress(compact.model_dump_json().encode(), compresslevel=6, mtime=0)
        write_atomically(_path(layout.data, experiment.name), packed)
    names = [name for name in experiments if name in kept]
    index = Index(
        description=description,
        papers=papers,
        substituted=layout.substituted,
        experiments=names,
        paper=paper,
    )
    write_atomically(
        layout.data / "index.json", index.model_dump_json(indent=2, exclude_none=True) + "\n"
    )
    for file in set(layout.data.glob("*.json.gz")) - {_path(layout.data, name) for name in names}:
        file.unlink()


def load_experiments(layout: Layout) -> tuple[Index, list[ExperimentRuns]]:
    folder = layout.stored_data()
    if folder is None:
        command = f"assignbench reproduce --suite {layout.suite}"
        raise InputError(f"there are no results in {layout.data}; `{command}` makes them")
    index = _read(Index, folder / "index.json")
    return index, [read_experiment(_path(folder, name)) for name in index.experiments]


def read_experiment(file: Path) -> ExperimentRuns:
    return _read(ExperimentRuns, file)


def _read(model: type[Model], file: Path) -> Model:
    try:
        data = file.read_bytes()
        fields = json.loads(gzip.decompress(data) if file.suffix == ".gz" else data)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"{file} is missing or damaged ({error}): run the suite again") from None
    check_format(fields, str(file))
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise explained(error, str(file)) from None


def _path(folder: Path, experiment: str) -> Path:
    return folder / f"{experiment}.json.gz"


def _compact(run: Run) -> Run:
    trace = thinned(run.record.trace, _TRACE_POINTS)
    trace = [point | {"seconds": round(point.get("seconds", 0), 5)} for point in trace]
    return run.model_copy(update={"record": run.record.model_copy(update={"trace": trace})})


def _limits(runs: list[Run]) -> str:
    """The usual limit, and the instances that had another."""
    limits = {run.record.instance: run.record.time_limit or 0 for run in runs}
    usual, *others = (limit for limit, _ in Counter(limits.values()).most_common())
    exceptions = (
        f"{other:g} on {', '.join(name for name, limit in limits.items() if limit == other)}"
        for other in others
    )
    unit = "second" if usual == 1 else "seconds"
    return "; ".join([f"{usual:g} CPU {unit} a run", *exceptions])


def _span(values: Iterable[float]) -> str:
    low, *rest = sorted(set(values))
    return f"{low:g} to {rest[-1]:g}" if rest else f"{low:g}"
