"""Results measured elsewhere. They have no solutions to recheck, so they are never evidence."""

from pathlib import Path
from typing import Any, get_args

from assignbench.results.data import Run
from assignbench.runs.record import Provenance, Record, Status
from assignbench.runs.refute import checked_against_catalog
from assignopt import InputError
from assignopt.errors import unknown
from assignopt.formats.table import Row, read_table

_ABOUT_THE_INSTANCE = {"instance", "problem", "sense", "agents", "tasks", "time_limit"}


def read_imported(file: Path) -> list[dict[str, Any]]:
    """The fields of a record that each line gives."""
    optional = ["seed", "status", "objective", "bound", "cpu"]
    numeric = ["cpu_seconds", "objective", "bound"]
    rows = read_table(file, ["instance", "variant", "cpu_seconds"], optional, numeric=numeric)
    return [_fields(row, f"{file}, line {row.line}") for row in rows]


def imported_runs(file: Path, ours: list[Run]) -> list[Run]:
    """The file's results on the instances that our runs used, under labels that say "imported"."""
    alike = {run.record.instance: run for run in ours}
    runs = []
    for fields in read_imported(file):
        if run := alike.get(fields["instance"]):
            shared = _ABOUT_THE_INSTANCE | {"instance_digest", "instance_origin"}
            record = Record(**run.record.model_dump(include=shared) | fields)
            label = f"{record.variant} (imported)"
            runs.append(Run(label=label, row=run.row, record=checked_against_catalog(record)))
    return runs


def _fields(row: Row, where: str) -> dict[str, Any]:
    seconds, objective, bound = map(row.number, ["cpu_seconds", "objective", "bound"])
    seed = row.number("seed") or 0
    status = row["status"].lower() or ("limit" if objective is None else "feasible")
    if seconds is None or seconds < 0:
        raise InputError(f"{where}: cpu_seconds must be a number, at least 0")
    if not (row["instance"] and row["variant"]) or seed != int(seed):
        raise InputError(f"{where}: an instance, a variant and a whole seed are needed")
    if status not in get_args(Status):
        raise InputError(f"{where}: {unknown('status', status, get_args(Status))}")
    if (objective is None) == (status in ("optimal", "feasible")) and status != "invalid":
        raise InputError(f"{where}: an objective goes with the status optimal or feasible only")
    return {
        "instance": row["instance"],
        "variant": row["variant"],
        "variant_origin": "imported",
        "seed": int(seed),
        "status": status,
        "stopped_by": "time" if status == "limit" else "finished",
        "objective": objective,
        "bound": objective if status == "optimal" else bound,
        "cpu_seconds": seconds,
        "provenance": Provenance(cpu=row["cpu"] or "an unknown processor"),
    }
