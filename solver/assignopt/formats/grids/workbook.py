"""The sheets of an xlsx, xls or ods workbook, as grids.

A workbook of a few kilobytes can describe billions of cells, by one value in a far corner or by
repeating a row. Calamine allocates them all at once, and ends the process if it cannot. So it runs
in a process of its own, `sheets.py`, under a cap on memory.
"""

import io
import json
import logging
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from assignopt.errors import InputError, quoted
from assignopt.formats import limits
from assignopt.formats.archives import COMPOUND_FILE, DOCUMENT_MEMBERS
from assignopt.formats.grids.grid import Grid
from assignopt.formats.headings import is_total, role_named
from assignopt.formats.numerals import StoredNumber

MEMORY_CAP = 1_500_000_000
"""In bytes, for the process that reads a workbook. Linux enforces it, and macOS does not."""


def is_workbook(data: bytes) -> bool:
    """Whether the content is that of an Office or OpenDocument file."""
    names = {member.filename for member in _members(data)}
    return data.startswith(COMPOUND_FILE) or bool(DOCUMENT_MEMBERS & names)


class Workbook(NamedTuple):
    sheets: list[Grid]
    """Those that are visible and not empty. A formula gives the value that was last saved."""
    hidden: list[str]
    """The names of the hidden sheets, which are not read."""
    uncomputed: list[tuple[Grid, int, int]]
    """The sheet, row and column of each formula that has no value. Its cell holds its text."""


def workbook_grids(data: bytes, source: str = "the workbook") -> list[Grid]:
    """The visible sheets, with a warning for the others. A formula with no value is refused."""
    sheets, hidden, uncomputed = read_workbook(data)
    for name in hidden:
        logging.getLogger(__name__).warning(
            "%s: the sheet %s is hidden, and was left out", source, quoted(name)
        )
    for grid, row, column in uncomputed:
        if not _is_a_total(grid, row, column):
            raise InputError(
                f"{grid.place(row, column)}: the formula {quoted(grid.rows[row][column])} was "
                "never computed; open the workbook in a spreadsheet program, and save it"
            )
        grid.rows[row][column] = ""
    return sheets


def read_workbook(data: bytes) -> Workbook:
    size = sum(member.file_size for member in _members(data))
    limits.check_count(size, limits.MAX_BYTES, "bytes when unpacked")
    script = Path(__file__).with_name("sheets.py")
    caps = map(str, [MEMORY_CAP, limits.MAX_NUMBERS, limits.MAX_BYTES])
    process = subprocess.run([sys.executable, "-P", script, *caps], input=data, capture_output=True)
    if process.returncode:
        raise InputError(
            f"is a damaged workbook, or its sheets need more than {MEMORY_CAP / 1e9:g} GB; "
            "delete stray cells far below or beside the data"
        )
    answer = json.loads(process.stdout, parse_float=StoredNumber)
    if "error" in answer:
        raise InputError(answer["error"])
    book = Workbook([], answer["hidden"], [])
    for sheet in answer["sheets"]:
        book.sheets.append(grid := _grid(sheet))
        book.uncomputed.extend((grid, row, column) for row, column in sheet["uncomputed"])
    return book


def _is_a_total(grid: Grid, row: int, column: int) -> bool:
    """Whether the nearest name to the left of a cell, or above it, is one such as `Total`."""
    left = (grid.rows[row][k] for k in reversed(range(column)))
    above = (grid.rows[k][column] for k in reversed(range(row)))
    names = (next(filter(_is_a_name, cells), "") for cells in (left, above))
    return any(is_total(name) and not role_named(name) for name in names)


def _is_a_name(text: str) -> bool:
    return text[:1].isalpha()


def _grid(sheet: dict[str, Any]) -> Grid:
    spans = {
        (top, left): (bottom - top + 1, right - left + 1)
        for (top, left), (bottom, right) in sheet["merged"]
    }
    rows = sheet["rows"]
    return Grid(rows, range(1, len(rows) + 1), sheet["name"], is_sheet=True, spans=spans)


def _members(data: bytes) -> list[zipfile.ZipInfo]:
    if not data.startswith(b"PK\x03\x04"):
        return []
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []  # `archives.unpack` names the damage
