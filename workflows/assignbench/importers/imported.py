"""`compare --import`: results that were measured elsewhere, in the long format or as printed.

They have no solutions to recheck, so they are never evidence.
"""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from assignbench.analysis.data import Run
from assignbench.importers import ResultsTable, read_grids, tables_in
from assignbench.importers.claims_file import named_rows
from assignbench.importers.columns import TableColumn
from assignbench.importers.entries import entries
from assignbench.importers.names import recognize
from assignbench.importers.rows import TableRow
from assignbench.importers.vocabulary import names_a_relaxation, names_the_method, plain_words
from assignbench.papers.model import PROVED
from assignbench.runs.record import Provenance, Record, Status
from assignbench.runs.refute import checked_against_ledger
from assignbench.suites.model import Suite
from assignopt.errors import InputError, unknown
from assignopt.formats.table import Row, column_key

_FROM_OUR_RUN = {
    *("instance", "instance_digest", "instance_origin"),
    *("problem", "sense", "agents", "tasks", "time_limit"),
}
"""The fields that an imported record takes from our run on the same instance."""

_REQUIRED = ["instance", "variant", "cpu_seconds"]
_OPTIONAL = ["seed", "status", "objective", "bound", "cpu"]
_SECONDS_IN = {"ms": 1e-3, "min": 60.0, "minutes": 60.0, "h": 3600.0, "hours": 3600.0}
_SOLUTION_AND_BOUND = {
    "min": (
        ("best_value", "upper_bound", "mean_value", "feasible_value"),
        ("bound", "lower_bound"),
    ),
    "max": (
        ("best_value", "lower_bound", "mean_value", "feasible_value"),
        ("bound", "upper_bound"),
    ),
}
"""The quantities that can give a run's objective and its bound, the most fitting first."""

Fields = dict[str, Any]
"""Some fields of a record."""


def read_imported(file: Path) -> list[Fields]:
    """What the file says of each run."""
    grids = read_grids(file)
    long = [
        grid
        for grid in grids
        if any({"variant", "cpu_seconds"} <= set(map(column_key, row)) for row in grid.rows[:200])
    ]
    if long:
        numeric = ["cpu_seconds", "objective", "bound"]
        rows = [row for g in long for row in named_rows(file, g, _REQUIRED, _OPTIONAL, numeric)]
        return [_line(row, f"{file}, line {row.line}") for row in rows]
    runs = [run for table in tables_in(grids, str(file)) for run in _runs(table, file.stem)]
    if not runs:
        raise InputError(
            f"{file}: no method has both a column of values and one of times, as `assignbench audit"
            f" {file}` shows; or give the columns {', '.join(_REQUIRED)} and objective"
        )
    seen: Counter[tuple[str, str]] = Counter()
    for run in runs:
        run["seed"] = seen[run["instance"], run["variant"]]
        seen[run["instance"], run["variant"]] += 1
    return runs


def imported_runs(file: Path, ours: list[Run]) -> list[Run]:
    """The file's results on the instances that our runs used, under labels that say "imported"."""
    alike = {run.record.instance: run for run in ours}
    runs = []
    for fields in read_imported(file):
        name = recognize(fields["instance"])
        if run := alike.get(fields["instance"]) or (alike.get(name.instance) if name else None):
            own = run.record.model_dump(include=_FROM_OUR_RUN)
            if fields.get("sense", own["sense"]) != own["sense"]:
                done = "maximizes" if fields["sense"] == "max" else "minimizes"
                raise InputError(f"{file} {done} {own['instance']}, and this comparison does not")
            record = Record(**fields | own)
            label = f"{record.variant} (imported)"
            runs.append(Run(label=label, row=run.row, record=checked_against_ledger(record)))
    return runs


def _runs(table: ResultsTable, default_name: str) -> Iterator[Fields]:
    """A run for each row and each column of times that has a method's values beside it."""
    timed = [column for column in table.columns if column.quantity == "seconds"]
    timed = timed or [column for column in table.columns if column.kind == "seconds"]
    timed = [column for column in timed if not names_a_relaxation(column.heading)]
    naming = next((c for c in table.columns if names_the_method(c.heading)), None)
    for times in timed:
        values = [column for column in table.columns if column.kind == "value"]
        own = [c for c in values if plain_words(c.method) == plain_words(times.method)]
        own = own or (values if len(timed) == 1 else [])
        seconds = {row: _seconds(table, row, times) for row in table.rows if not row.statistic}
        longest = max(filter(None, seconds.values()), default=0.0)
        for row, spent in seconds.items():
            solution, bound = (_first(own, q) for q in _SOLUTION_AND_BOUND[row.sense or "min"])
            if not (solution or bound) or not any(row in column.values for column in [*own, times]):
                continue
            objective, limit = (_number(column, row) for column in (solution, bound))
            is_proved = solution is not None and objective and solution.values[row].mark == PROVED
            status = "limit" if objective is None else "optimal" if is_proved else "feasible"
            label = table.block.rows[row.index][naming.position] if naming else ""
            variant = label or (solution or times).method or default_name
            spent = longest if spent is None else spent
            fields = _fields(row.instance or row.label, variant, status, objective, limit, spent)
            yield fields | ({"sense": row.sense} if row.instance else {})


def _first(columns: list[TableColumn], quantities: tuple[str, ...]) -> TableColumn | None:
    """The column of the first of these quantities that has any, unless it has several."""
    for quantity in quantities:
        if found := [column for column in columns if column.quantity == quantity]:
            return found[0] if len(found) == 1 else None
    return None


def _number(column: TableColumn | None, row: TableRow) -> float | None:
    return column.values[row].value if column and row in column.values else None


def _seconds(table: ResultsTable, row: TableRow, column: TableColumn) -> float | None:
    """A time in seconds, whatever its unit. `>3600` is 3600."""
    cell = table.block.rows[row.index][column.position]
    value = _number(column, row)
    if value is None and (limit := re.fullmatch(r"[>≥]=? ?(\d+)", cell)):
        value = float(limit[1])
    units = [*(e.unit for e in entries(cell).values()), *plain_words(column.heading).split()[1:]]
    factor = next((_SECONDS_IN[unit] for unit in units if unit in _SECONDS_IN), 1.0)
    return None if value is None else factor * value


def _line(row: Row, where: str) -> Fields:
    """A line of the long format."""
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
    fields = _fields(row["instance"], row["variant"], status, objective, bound, seconds, row["cpu"])
    return fields | {"seed": int(seed)}


def _fields(
    instance: str,
    variant: str,
    status: str,
    objective: float | None,
    bound: float | None,
    seconds: float,
    cpu: str = "",
) -> Fields:
    return {
        "instance": instance,
        "variant": variant,
        "variant_origin": "imported",
        "status": status,
        "stopped_by": "time" if status == "limit" else "finished",
        "objective": objective,
        "bound": objective if status == "optimal" else bound,
        "cpu_seconds": seconds,
        "provenance": Provenance(cpu=cpu or "an unknown processor"),
    }


def imports_of(suite: Suite, experiment: str, ours: list[Run]) -> list[Run]:
    """The runs that a suite's imports add to one of its experiments."""
    return [run for file in suite.imports for run in imported_runs(Path(file), ours)]
