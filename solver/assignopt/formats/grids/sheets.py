"""The program that `workbook.py` starts: a workbook on standard input, its sheets out as JSON.

Its arguments are the most bytes of memory, cells and characters. It imports nothing of the
library, so that it starts in a few milliseconds.
"""

import io
import json
import math
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)


def read_sheets(data: bytes, most_cells: int, most_characters: int) -> dict[str, Any]:
    """Either an "error", or the visible "sheets" and the names of the "hidden" ones."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, hidden = [], []
    cells = characters = 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            hidden.append(about.name)
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        formulas = dict(_uncomputed_formulas(data, about.name))
        if not (corners := [*formulas, *filter(None, [sheet.end])]):
            continue
        height, width = (max(along) + 1 for along in zip(*corners, strict=True))
        if (cells := cells + height * width) > most_cells:
            extent = f"sheet {about.name!r} reaches to row {height:,} and column {width:,}"
            return {"error": f"is beyond the limit of {most_cells:,} cells; {extent}"}
        rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
        rows += [[] for _ in range(height - len(rows))]
        for (row, column), formula in formulas.items():
            rows[row] += [""] * (width - len(rows[row]))
            rows[row][column] = formula
        characters += sum(len(cell) for row in rows for cell in row if isinstance(cell, str))
        if characters > most_characters:
            return {"error": f"is beyond the limit of {most_characters:,} bytes when unpacked"}
        merged = sheet.merged_cell_ranges or []
        sheets.append(
            {"name": about.name, "rows": rows, "merged": merged, "uncomputed": [*formulas]}
        )
    return {"sheets": sheets, "hidden": hidden}


def _uncomputed_formulas(data: bytes, name: str) -> Iterator[tuple[tuple[int, int], str]]:
    """The row and column, and the text, of each formula of an xlsx sheet that has no value yet.

    Libraries that write workbooks do not calculate. They save no value, or save 0 and ask for a
    calculation when the file is opened. Calamine shows neither, so this reads the XML.
    """
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        sheet = {each.get("name"): each for each in book.iterfind(".//{*}sheet")}[name]
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        part = {each.get("Id"): each.get("Target", "") for each in links}[link]
        xml = archive.read(part[1:] if part.startswith("/") else f"xl/{part}")
        if not re.search(rb"[<:]f[ />]", xml):
            return
        stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book)
        for _, cell in ElementTree.iterparse(io.BytesIO(xml)):
            if cell.tag.endswith("}row"):
                cell.clear()
            elif (formula := cell.find("{*}f")) is not None:
                value = cell.findtext("{*}v")
                is_text = cell.get("t") in ("str", "inlineStr")
                if (stale and value == "0") or not (value or is_text):
                    yield _position(cell.attrib["r"]), f"={formula.text or ''}"


def _position(cell: str) -> tuple[int, int]:
    """The row and the column of a cell such as B3, counted from 0."""
    letters = cell.rstrip("0123456789")
    column = sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters)))
    return int(cell[len(letters) :]) - 1, column - 1


def _cell(value: object) -> str | float:
    """Text, except for a fraction: as a JSON number, it needs no guess at its decimal mark."""
    if isinstance(value, float) and math.isfinite(value):
        shown = float(f"{value:.15g}")  # as a spreadsheet shows it: 0.1 + 0.2 is 0.3
        return str(round(value)) if shown.is_integer() else shown
    return str(value).strip()


def main() -> None:
    memory, most_cells, most_characters = map(int, sys.argv[1:])
    with suppress(ImportError, ValueError):  # Windows has no caps, or the cap is lower already
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        answer = read_sheets(sys.stdin.buffer.read(), most_cells, most_characters)
    except PasswordError:
        answer = {"error": "is protected by a password; save a copy without it"}
    except CalamineError as error:
        cause = f"cannot be read as a workbook ({error})"
        answer = {"error": f"{cause}; copy the data into a new workbook, or save it as CSV"}
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()
