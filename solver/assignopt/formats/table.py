"""The one reader and the one writer of CSV."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from assignopt.errors import InputError
from assignopt.formats import limits, numerals
from assignopt.formats.atomic import write_atomically
from assignopt.formats.header import Header, column_key, find_header
from assignopt.formats.messages import quoted, within
from assignopt.formats.text import lines, read_text

_FORMULA = re.compile(r"'*\s*[=+\-@#]")


@dataclass(eq=False)
class _Table:
    """What the rows of one file share."""

    source: str
    delimiter: str
    columns: dict[str, int]
    numeric: Sequence[str]
    rows: list["Row"] = field(default_factory=list)
    _shown: dict[str, set[str]] = field(default_factory=dict)

    def marks(self, name: str, text: str) -> set[str]:
        """The decimal marks that decide an ambiguous `text`, from the nearest evidence.

        Other columns may hold names such as 4.10, so they never make a mark a thousands separator.
        """
        if shown := self._marks_in([name]) or self._marks_in(self.numeric):
            return shown
        own = {"." if "." in text else ","}
        shown = self._marks_in(self.columns)
        return (
            own if shown == own or (not shown and own == {"."} and self.delimiter == ",") else set()
        )

    def _marks_in(self, names: Iterable[str]) -> set[str]:
        for name in set(names) - set(self._shown):
            self._shown[name] = numerals.marks_shown(row[name] for row in self.rows)
        return {mark for name in names for mark in self._shown[name]}


@dataclass(slots=True, eq=False)
class Row:
    """One line of a table. Cells are text until they are asked for as numbers."""

    line: int
    """Counted from 1, in the file."""
    _cells: tuple[str, ...]
    _table: _Table = field(repr=False)

    def __getitem__(self, name: str) -> str:
        """The trimmed text, which is "" if an optional column is absent."""
        return self._cells[self._table.columns[name]]

    def number(self, name: str) -> float | None:
        """The cell as a finite number, or None if it is empty."""
        if not self[name]:
            return None
        if math.isinf(value := float(self._plain(name))):
            raise self.error(f"{quoted(self[name])} is too large", name)
        return value

    def decimal(self, name: str) -> Decimal | None:
        """Like `number`, with the printed precision."""
        return None if self.number(name) is None else Decimal(self._plain(name))

    def error(self, complaint: str, column: str | None = None) -> InputError:
        """An error that names the file, this line and the column."""
        place = f"line {self.line}, column {column}" if column else f"line {self.line}"
        return InputError(f"{self._table.source}: {place}: {complaint}")

    def _plain(self, name: str) -> str:
        text = self[name]
        if text.isascii() and text.isdigit():
            return text
        found = numerals.readings(text)
        marks = self._table.marks(name, text) if numerals.is_ambiguous(found) else set()
        try:
            return numerals.choose(text, found, marks)
        except InputError as error:
            raise self.error(str(error), name) from None


def read_table(
    path: Path,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    numeric: Sequence[str] = (),
) -> list[Row]:
    """The rows below the header. Columns named in `numeric` share their decimal mark."""
    return parse_table(read_text(path), str(path), required, optional, numeric=numeric)


def parse_table(
    text: str,
    source: str,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    numeric: Sequence[str] = (),
) -> list[Row]:
    """`read_table` for text that came from `source`."""
    names = [*required, *optional]
    with within(source):
        limits.check_count(text.count("\n"), 2 * limits.MAX_ROWS + 1000, "lines")
        header = _header(text, required, names)
        table = _Table(source, header.delimiter, {n: k for k, n in enumerate(names)}, numeric)
        keys = [column_key(name) for name in names]
        places = [header.names.index(key) if key in header.names else None for key in keys]
        needed = 1 + max(place or 0 for place in places[: len(required)] or [0])
        shared: dict[str, str] = {}  # most cells repeat: keep one copy of each
        for line, cells in _records(text, header, needed):
            picked = ("" if k is None or k >= len(cells) else cells[k] for k in places)
            kept = tuple(shared.get(c) or shared.setdefault(c, _unguarded(c)) for c in picked)
            table.rows.append(Row(line, kept, table))
            limits.check_count(len(table.rows), limits.MAX_ROWS, "rows")
    return table.rows


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Iterable[object]], *, mark: bool = False
) -> None:
    """Write CSV in which a spreadsheet finds no formula. None is an empty cell.

    With `mark`, text beyond ASCII gets the byte-order mark without which Excel garbles it.
    """
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_guarded, header))
    writer.writerows(map(_guarded, row) for row in rows)
    text = buffer.getvalue()
    write_atomically(path, f"\ufeff{text}" if mark and not text.isascii() else text)


def _header(text: str, required: Sequence[str], names: Sequence[str]) -> Header:
    header = find_header(text, required or names)
    if header is None:
        problem = "has no header" if text.strip() else "is empty"
        raise InputError(f"{problem}; expected the columns {', '.join(required or names)}")
    if missing := header.missing(required):
        raise InputError(
            f"the header on line {header.line} has no column {', '.join(missing)}; "
            f"expected {', '.join(required)}"
        )
    for name in names:
        if header.names.count(column_key(name)) > 1:
            raise InputError(f"the header on line {header.line} has the column {name} twice")
    return header


def _records(text: str, header: Header, needed: int) -> Iterator[tuple[int, list[str]]]:
    """The line and the trimmed cells of each row that is not empty, a comment or a header."""
    source = lines(text, header.offset)
    reader = csv.reader(source, delimiter=header.delimiter, skipinitialspace=True)
    width, line, padded = len(header.names), header.line, None
    try:
        for raw in reader:
            start, line = line, header.line + reader.line_num
            cells = [cell.strip() for cell in raw]
            if line - start > 1:
                _refuse_open_quote(raw, start, header)
            if not any(cells) or _is_comment(cells, width) or _is_header(cells, header):
                continue
            if padded is None:  # some programs end every row with a delimiter
                padded = len(cells) > width or header.delimiter != ","
            if len(cells) < needed or any(cells[width:]) or (len(cells) > width and not padded):
                raise InputError(f"line {start} has {len(cells)} fields, expected {width}")
            yield start, cells
    except csv.Error as error:
        raise InputError(f"line {line}: {error}; is a quotation mark left open?") from None


def _refuse_open_quote(cells: list[str], line: int, header: Header) -> None:
    """A cell may span lines, but a stray quotation mark must not swallow the rows below it."""
    later = (part for cell in cells for part in cell.split("\n")[1:])
    if any(part.count(header.delimiter) >= max(len(header.names) - 1, 1) for part in later):
        raise InputError(f"line {line}: a quotation mark is left open")


def _is_comment(cells: list[str], width: int) -> bool:
    """`#1` at the start of a full row is a name."""
    first = cells[0]
    return first[:1] == "#" and (first[1:2] in " #" or len(cells) != width)


def _is_header(cells: list[str], header: Header) -> bool:
    return cells[-1][:1].casefold() == header.names[-1][:1] and (
        [column_key(cell) for cell in cells] == header.names
    )


def _is_formula(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not numerals.PLAIN.fullmatch(text)


def _guarded(value: object) -> str:
    text = "" if value is None else re.sub(r"\r\n?", "\n", str(value))
    return f"'{text}" if _is_formula(text) else text


def _unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and _is_formula(text[1:]) else text
