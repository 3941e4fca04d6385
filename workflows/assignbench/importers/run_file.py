"""A file of results that were measured elsewhere: one run a line, or a table as it was printed."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args

from assignbench.importers import ResultsTable, read_grids, tables_in
from assignbench.importers.claims_file import named_rows
from assignbench.importers.columns import TableColumn
from assignbench.importers.entries import entries
from assignbench.importers.rows import TableRow
from assignbench.importers.vocabulary import names_a_relaxation, names_the_method, plain_words
from assignbench.papers.model import PROVED
from assignbench.runs.record import Provenance, Status
from assignopt.errors import InputError, unknown
from assignopt.formats.table import Row, column_key

_REQUIRED = ["instance", "variant", "cpu_seconds"]
_OPTIONAL = ["seed", "status", "objective", "bound", "cpu", "settings", "time_limit"]
_SETTINGS = re.compile(r"settings?|config|configuration|options|parameters|params")
EXAMPLE = """
    instance,variant,cpu_seconds,objective,bound,status
    c10100,theirs,12.4,1402,1402,optimal
    d10100,theirs,60,6351,6342,feasible"""
"""What to show to someone whose file cannot be imported."""
_NO_LOGS = f"A solver's log is not read. Give a CSV file with one run a line, as in:{EXAMPLE}"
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
    with _showing_the_example():
        grids = read_grids(file)
    long = [
        grid
        for grid in grids
        if any({"variant", "cpu_seconds"} <= set(map(column_key, row)) for row in grid.rows[:200])
    ]
    if long:
        numeric = ["cpu_seconds", "objective", "bound", "time_limit"]
        rows = [row for g in long for row in named_rows(file, g, _REQUIRED, _OPTIONAL, numeric)]
        return [_line(row, f"{file}, line {row.line}") for row in rows]
    with _showing_the_example():
        tables = tables_in(grids, str(file))
    runs = [run for table in tables for run in _runs(table, file.stem)]
    if not any(re.search(r"[^\W\d]{2}|[^\W\d]\d", run["instance"]) for run in runs):
        raise InputError(
            f"{file}: no method has both a column of values and one of times for named instances."
            f" {_NO_LOGS}"
        )
    seen: Counter[tuple[str, str]] = Counter()
    for run in runs:
        run["seed"] = seen[run["instance"], run["variant"]]
        seen[run["instance"], run["variant"]] += 1
    return runs


@contextmanager
def _showing_the_example() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}. {_NO_LOGS}") from None


def _runs(table: ResultsTable, default_name: str) -> Iterator[Fields]:
    """A run for each row and each column of times that has a method's values beside it."""
    timed = [column for column in table.columns if column.quantity == "seconds"]
    timed = timed or [column for column in table.columns if column.kind == "seconds"]
    timed = [column for column in timed if not names_a_relaxation(column.heading)]
    naming = next((c for c in table.columns if names_the_method(c.heading)), None)
    setting = next((c for c in table.columns if _SETTINGS.fullmatch(plain_words(c.heading))), None)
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
            cells = table.block.rows[row.index]
            label = cells[naming.position] if naming else ""
            variant = label or (solution or times).method or default_name
            variant = f"{variant} {cells[setting.position]}".strip() if setting else variant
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
    variant = f"{row['variant']} {row['settings']}".strip()
    fields = _fields(row["instance"], variant, status, objective, bound, seconds, row["cpu"])
    if (limit := row.number("time_limit")) is not None:
        if limit <= 0:
            raise InputError(f"{where}: time_limit must be above 0")
        fields["time_limit"] = limit
        if seconds >= limit and status not in ("optimal", "infeasible"):
            fields["stopped_by"] = "time"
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
