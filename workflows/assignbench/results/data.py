"""A suite's data files: one for each experiment, with all that the report is made from."""

import gzip
import json
import math
import zlib
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from assignbench.layout import Layout
from assignbench.runs.record import Record, check_format
from assignbench.validation import explained
from assignopt import InputError
from assignopt.formats.atomic import write_atomically

_TRACE_POINTS = 100


class Run(BaseModel):
    model_config = ConfigDict(frozen=True)

    label: str
    """The variant, with the options that the suite gave it."""
    row: str
    """The instance that the suite asked for. The record may name a generated stand-in."""
    record: Record


class Part(BaseModel):
    """An experiment's runs."""

    format: Literal[1] = 1
    name: str
    title: str
    contest: bool = False
    """Its variants are to be tested against each other."""
    runs: list[Run]


class Index(BaseModel):
    format: Literal[1] = 1
    description: str
    papers: bool
    substituted: bool
    experiments: list[str]


def save_parts(
    layout: Layout, parts: list[Part], experiments: list[str], description: str, papers: bool
) -> None:
    """Write these parts. Other experiments keep their data, but stand-ins never mix with real."""
    kept = {part.name for part in parts}
    if len(kept) < len(experiments) and (layout.data / "index.json").exists():
        earlier = _read(Index, layout.data / "index.json")
        if earlier.substituted == layout.substituted:
            kept.update(earlier.experiments)
    for part in parts:
        compact = part.model_copy(update={"runs": [_compact(run) for run in part.runs]})
        packed = gzip.compress(compact.model_dump_json().encode(), compresslevel=6, mtime=0)
        write_atomically(_path(layout, part.name), packed)
    names = [name for name in experiments if name in kept]
    index = Index(
        description=description, papers=papers, substituted=layout.substituted, experiments=names
    )
    write_atomically(layout.data / "index.json", index.model_dump_json(indent=2) + "\n")
    for file in set(layout.data.glob("*.json.gz")) - {_path(layout, name) for name in names}:
        file.unlink()


def load_parts(layout: Layout) -> tuple[Index, list[Part]]:
    if not (layout.data / "index.json").exists():
        command = f"assignbench reproduce --suite {layout.suite}"
        raise InputError(f"there are no results in {layout.data}; `{command}` makes them")
    index = _read(Index, layout.data / "index.json")
    return index, [_read(Part, _path(layout, name)) for name in index.experiments]


Model = TypeVar("Model", bound=BaseModel)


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


def _path(layout: Layout, experiment: str) -> Path:
    return layout.data / f"{experiment}.json.gz"


def _compact(run: Run) -> Run:
    trace = run.record.trace
    if len(trace) > _TRACE_POINTS:
        trace = [*trace[: -1 : math.ceil(len(trace) / _TRACE_POINTS)], trace[-1]]
    trace = [point | {"seconds": round(point.get("seconds", 0), 5)} for point in trace]
    return run.model_copy(update={"record": run.record.model_copy(update={"trace": trace})})
