"""One table of a paper's folder: `tables/NUMBER.csv`, with what `paper.yaml` declares about it."""

import csv
import glob
import io
import re
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import cast

from assignbench.instances.select import select
from assignbench.papers.formulas import STATISTICS
from assignbench.papers.model import (
    LIMIT,
    PROVED,
    UNPROVED,
    Column,
    PrintedTable,
    PrintedValue,
    Row,
    Statistic,
)
from assignbench.papers.schema import DeclaredColumn, DeclaredRow, DeclaredTable
from assignbench.validation import Keys
from assignopt import InputError
from assignopt.errors import unknown
from assignopt.formats.text import read_text

ALL = "all"
"""The name of a row about every instance of its experiment."""

Mistake = Callable[[Keys, object], InputError]
"""Makes the error for a value in the table's declaration."""

_ASSUMED = "assumed"
"""The word after a value whose reading is in doubt."""
_HEADING = re.compile(r"(?P<quantity>[^\[\]]*?)\s*(?:\[(?P<method>.*)\])?")
_NUMBER = re.compile(
    rf"(?P<digits>[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{{1,2}})?)"
    rf"\s*(?P<mark>[^\w\s.,+-]*|{PROVED}|{UNPROVED})(?P<assumed> ?{_ASSUMED})?"
)
_LIMITS = (LIMIT, "-", "–", "—")


def instances_named(patterns: list[str], folder: Path) -> list[str]:
    """What `select` makes of these patterns. Files are looked for in the paper's folder first."""
    chosen = []
    for pattern in patterns:
        files = glob.glob(pattern, root_dir=folder) if Path(pattern).suffix else []  # noqa: PTH207
        chosen += [(folder / file).as_posix() for file in sorted(files)] or select([pattern])
    return list(dict.fromkeys(chosen))


def read_table_file(
    file: Path, declared: DeclaredTable, quantities: Collection[str], mistake: Mistake
) -> PrintedTable:
    """The first column names the rows. A second one headed `method` names each line's method."""
    (_, header), *lines = _lines(file)
    by_method = header[1:2] == ["method"]
    first_value = 2 if by_method else 1
    headings = header[first_value:]
    _check_declared_columns(declared, headings, mistake)
    rows: dict[str, Row] = {}
    columns: dict[tuple[str, str], Column] = {}
    values: dict[tuple[str, str, str], PrintedValue] = {}
    for line, texts in lines:
        where, name, method = f"{file}, line {line}", texts[0], texts[1] if by_method else ""
        if len(texts) != len(header):
            raise InputError(f"{where}: there are {len(texts)} fields under {len(header)} headings")
        if not name:
            raise InputError(f"{where}: the row has no name")
        if name not in rows:
            rows[name] = _row(name, declared, file.parents[1], mistake)
        for heading, text in zip(headings, texts[first_value:], strict=True):
            if not text:
                continue
            column = _column(heading, method, declared)
            if column.quantity not in quantities:
                raise _unknown_quantity(column, file, declared, quantities, mistake)
            if columns.setdefault((column.method, column.quantity), column).heading != heading:
                other = columns[column.method, column.quantity].heading
                raise InputError(
                    f"{file}: {other!r} and {heading!r} are the same method's quantity"
                )
            if (key := (name, column.method, column.quantity)) in values:
                raise InputError(f"{where}: {heading!r} is given twice for the row {name!r}")
            values[key] = _value(text, f"{where}, column {heading!r}")
    _check_declared_rows(declared, rows, mistake)
    return PrintedTable(
        number=file.stem,
        rows=list(rows.values()),
        columns=sorted(columns.values(), key=lambda column: headings.index(column.heading)),
        values=values,
        by_method=by_method,
        **declared.model_dump(exclude={"columns", "rows"}),
    )


def written(value: PrintedValue | None) -> str:
    """A value as it stands in a table's file."""
    if value is None:
        return ""
    if not value.text:
        return LIMIT
    mark = (
        f" {value.mark}"
        if value.mark in (PROVED, UNPROVED)
        else re.sub(r"[\w.,+-]+", "†", value.mark)
    )
    return value.text + mark + f" {_ASSUMED}" * bool(value.assumed)


def _lines(file: Path) -> list[tuple[int, list[str]]]:
    text = read_text(file)
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)

    def filled() -> Iterator[tuple[int, list[str]]]:
        for fields in reader:
            # A spreadsheet is kept from reading text as a formula by an apostrophe before it.
            if any(texts := [field.strip().removeprefix("'") for field in fields]):
                yield reader.line_num, texts

    try:
        lines = list(filled())
    except csv.Error as error:
        raise InputError(f"{file}, line {reader.line_num}: {error}") from None
    if len(lines) < 2 or len(lines[0][1]) < 2:
        raise InputError(f"{file} needs a line of headings, and rows with a name and values")
    return lines


def _split(heading: str) -> tuple[str, str]:
    """The quantity and the method of `quantity[method]`."""
    match = _HEADING.fullmatch(heading)
    return (match["quantity"], match["method"] or "") if match else (heading, "")


def _column(heading: str, line_method: str, declared: DeclaredTable) -> Column:
    """The narrowest declaration holds: that of one method's column, else that of the quantity."""
    quantity, method = _split(heading)
    keys = f"{heading}[{line_method}]", heading, quantity
    entry = next((declared.columns[key] for key in keys if key in declared.columns), _PLAIN)
    others = {key: value for key, value in entry if key not in ("method", "quantity")}
    if entry.quantity and heading in declared.columns:
        method = ""  # brackets in a heading such as "Time [s]" then name no method
    method = line_method or entry.method or method
    return Column(method, entry.quantity or quantity, heading, **others)


_PLAIN = DeclaredColumn()


def _row(name: str, declared: DeclaredTable, folder: Path, mistake: Mistake) -> Row:
    entry = declared.rows.get(name, DeclaredRow())
    if entry.summary:
        return Row(name, (), entry.summary, tuple(entry.members), entry.sense)
    if entry.instances is None and name in STATISTICS:
        return Row(name, (), cast(Statistic, name), tuple(entry.members), entry.sense)
    try:
        instances = instances_named([name] if entry.instances is None else entry.instances, folder)
    except InputError as error:
        if entry.instances:
            raise mistake(["rows", name], error) from None
        instances = []  # an instance that we do not know: arithmetic and logic still apply
    return Row(name, tuple(instances), sense=entry.sense)


def _value(text: str, where: str) -> PrintedValue:
    if text in _LIMITS:
        return PrintedValue("", LIMIT)
    if number := _NUMBER.fullmatch(text):
        assumed = "it is read rightly" if number["assumed"] else ""
        return PrintedValue(number["digits"], number["mark"], assumed)
    raise InputError(
        f"{where}: cannot read {text!r}; write a number with a decimal point and no grouping, or"
        f" {LIMIT} for a run that gave no result"
    )


def _unknown_quantity(
    column: Column,
    file: Path,
    declared: DeclaredTable,
    quantities: Collection[str],
    mistake: Mistake,
) -> InputError:
    error = unknown("quantity", column.quantity, quantities)
    if column.heading in declared.columns:
        return mistake(["columns", column.heading], error)
    return InputError(f"{file}, line 1: {error} Rename the column, or declare it in paper.yaml.")


def _check_declared_columns(declared: DeclaredTable, headings: list[str], mistake: Mistake) -> None:
    known = {*headings, *(_split(heading)[0] for heading in headings)}
    for key in declared.columns:
        if key not in known and _split(key)[0] not in headings:
            raise mistake(["columns", key], unknown("heading", key, headings))


def _check_declared_rows(declared: DeclaredTable, rows: dict[str, Row], mistake: Mistake) -> None:
    for name, entry in declared.rows.items():
        for needed in [name, *entry.members]:
            if needed not in rows:
                raise mistake(["rows", name], unknown("row", needed, rows))
        if any(rows[member].summary for member in entry.members):
            raise mistake(["rows", name], "the members of a summary must be no summaries")
