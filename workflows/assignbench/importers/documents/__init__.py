"""The tables of any document, whose format is told from its content."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from assignbench.importers.documents.latex import latex_grids
from assignbench.importers.documents.logs import log_grids, notebook_texts
from assignbench.importers.documents.markup import html_grids, html_text, markdown_grids
from assignbench.importers.documents.pages import Line, Page, pdf_pages, words_of
from assignopt.errors import InputError, quoted, within
from assignopt.formats.archives import unpack
from assignopt.formats.grids.delimited import csv_grid
from assignopt.formats.grids.grid import Grid
from assignopt.formats.grids.workbook import is_workbook, read_workbook
from assignopt.formats.text import decode, read_bytes

CAPTION = re.compile(
    r"(?i)\W*(?:table|tabela|tabla|tableau|tab\.|cuadro|quadro) *([\dIVX]+(?:\.\d+)*)\b"
)
"""The start of a caption, with the table's number."""

_IMAGES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8")
_MARKDOWN_RULE = re.compile(r"(?m)^(?=.*\|)(?=.*-)[ >|:-]+$")
_INDENTED_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*\n\s*"[^"\n]*":')
_DRAWN_RULE = re.compile(r"[-=_+|:\s\u2500-\u257f]+")
_SOLVER_REPORT = re.compile(r"(?im)^\W*(?:primal bound|best objective|objective value|MIP - Int)")
_FROM_A_LOG = (
    "is a solver's log, which is not read; give a line for each run, such as"
    " `c10100 status=Optimal objective=1402 bound=1402`"
)
_NUMBER_CELL = re.compile(r"\W{0,3}\d[\d\W]*(?:[eE][+-]?\d+|m?s)?")


class Document(NamedTuple):
    """A file's grids in the order of reading, with those that its pages form, and its pages."""

    grids: list[Grid]
    pages: dict[str, Page]

    def problems(self) -> list[str]:
        """The sheets and pages that could not be read, in one clause for each cause."""
        names: dict[str, list[str]] = {}
        for page in filter(lambda page: page.problem, self.pages.values()):
            names.setdefault(page.problem, []).append(page.name or "it")
        return [f"{'each of ' * (len(n) > 1)}{', '.join(n)} {why}" for why, n in names.items()]


def read_printed(path: Path) -> list[Grid | Page]:
    """A `Grid` for each table whose cells the format marks, and a `Page` for other text."""
    with within(path):
        data = read_bytes(Path(path))
        files = [("", data)] if is_workbook(data) else unpack(data)
        return [_in(name, part) for name, content in files for part in _parts(content, str(path))]


def _in(name: str, part: Grid | Page) -> Grid | Page:
    part.name = ", ".join(filter(None, [name, part.name]))
    return part


def _parts(data: bytes, source: str) -> list[Grid | Page]:
    if is_workbook(data):
        sheets, hidden, _ = read_workbook(data)
        problem = "is hidden, and was left out"
        return [*sheets, *(Page(name=f"sheet {quoted(name)}", problem=problem) for name in hidden)]
    if b"%PDF-" in data[:1024]:
        return [*pdf_pages(data)]
    if data.startswith(_IMAGES):
        raise InputError("is an image; give the table as text, a workbook or a PDF")
    text = decode(data, source)
    if not text.strip():
        raise InputError("is empty")
    if text.lstrip().startswith("{") and '"nbformat"' in text:
        try:
            cells = list(notebook_texts(text))
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError("is a damaged notebook, or one in a format before 4") from None
        return [_in(name, part) for name, shown in cells for part in _text_parts(shown)]
    if _INDENTED_JSON.match(text):
        raise InputError("is JSON; give one record a line, or a table such as CSV")
    return _text_parts(text)


def _text_parts(text: str) -> list[Grid | Page]:
    lines = text.split("\n")
    grids = latex_grids(text) if "&" in text and "\\" in text else []
    if re.search(r"(?i)<table[\s>]", text):
        grids += html_grids(text)
    if _MARKDOWN_RULE.search(text):
        grids += markdown_grids(text)
    grids = [grid for grid in grids if grid.rows]
    rest = list(lines)
    for grid in grids:
        first, last = grid.lines[0] - 1, grid.lines[-1]
        rest[first:last] = [""] * (last - first)
    rest = ["" if "&" in line and "\\" in line else line for line in rest] if grids else rest
    grids += log_grids(rest)
    grids += _delimited(rest, whole=not grids)
    grids.sort(key=lambda grid: grid.lines[0])
    add_surroundings(grids, lines)
    problem = _FROM_A_LOG if _SOLVER_REPORT.search("\n".join(rest)) else ""
    return [*grids, Page(list(map(words_of, rest)), list(map(Line, lines)), problem=problem)]


def _delimited(lines: list[str], whole: bool) -> Iterator[Grid]:
    """The whole text if it is CSV, or else each paragraph that is. Their lines are emptied."""
    lines[:] = [re.sub("[│┃║]", "|", line) for line in lines]
    if whole and (delimiter := _delimiter(lines)) and not _has_prose(lines, delimiter):
        yield _grid(lines, 0, len(lines), delimiter)
        return
    start = 0
    for _, group in groupby([bool(line.strip()) and line[:3] != "```" for line in lines]):
        end = start + len(list(group))
        if delimiter := _delimiter(lines[start:end]):
            inside = [k for k in range(start, end) if delimiter in lines[k]]
            yield _grid(lines, inside[0], inside[-1] + 1, delimiter)
        start = end


def _has_prose(lines: list[str], delimiter: str) -> bool:
    return sum(delimiter not in line and len(line.split()) > 8 for line in lines) > 20


def _grid(lines: list[str], start: int, end: int, delimiter: str) -> Grid:
    block, lines[start:end] = lines[start:end], [""] * (end - start)
    if delimiter == "\t":
        filled = [line.split("\t") for line in block if "\t" in line]
        counts = {sum(bool(cell.strip()) for cell in cells) for cells in filled}
        if len(counts) == 1 and len({len(cells) for cells in filled}) > 1:  # tabs only align
            block = [re.sub(r"\t\s*", "\t", line.strip()) for line in block]
    if delimiter == "|" and all(line.lstrip()[:1] in "|+" for line in block):  # a drawn frame
        block = [line.strip().removeprefix("|") for line in block]
    grid = csv_grid("\n" * start + "\n".join(block), delimiter=delimiter)
    rows = [
        (line, [html_text(cell) if re.search(r"</\w+>", cell) else cell for cell in row[:length]])
        for line, row, length in list(zip(grid.lines, grid.rows, grid.lengths, strict=True))[start:]
        if not (delimiter == "|" and any(row) and _DRAWN_RULE.fullmatch("".join(row)))
    ]
    return Grid([row for _, row in rows], [line for line, _ in rows], delimiter=delimiter)


def _delimiter(lines: list[str]) -> str | None:
    """The delimiter that sets a number apart in the most lines, if in half of those with digits."""
    sample = [line for line in lines[:500] if line.strip()]
    with_digits = [line for line in sample if re.search(r"\d", line)]

    def lines_cut(delimiter: str) -> int:
        cut = [re.sub(r'"[^"]*"', "0", line).split(delimiter) for line in with_digits]
        return sum(len(cells) > 1 and any(map(_NUMBER_CELL.fullmatch, cells[1:])) for cells in cut)

    for delimiter in "\t|;,":
        if 2 * lines_cut(delimiter) >= max(len(with_digits), 1):
            return None if delimiter == "," and _has_decimal_commas(sample) else delimiter
    return None


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether spaces separate the cells, so that the commas are all inside numbers."""
    counts = Counter(line.count(",") for line in lines if re.search(r"\d,|,\d", line))
    usual = [line for line in lines if counts and line.count(",") == counts.most_common(1)[0][0]]
    inside = [
        line
        for line in usual
        if len(line.split()) > 1 and not re.search(r"(?<!\d),|,(?!\d)|,\d+,\d{1,2}\b", line)
    ]
    has_header = any(not re.search(r"\d,\d", line) and len(line.split()) < 9 for line in usual[:1])
    return 2 * len(inside) > len(usual) and not has_header


def add_surroundings(grids: list[Grid], lines: list[str]) -> None:
    """Take captions and notes from the nearest lines, but not the caption of the table above."""
    taken, floor = "", 0
    for grid in grids:
        first, last = grid.lines[0] - 1, grid.lines[-1]
        above = [line.strip() for line in lines[max(first - 5, floor) : first] if line.strip()]
        below = [line.strip() for line in lines[last : last + 5] if line.strip()]
        captions = [line for line in [*above[::-1], *below[:1]] if CAPTION.match(line)]
        captions += [line for line in above[::-1] if line.startswith("#")]
        free = (text for line in captions if (text := line.strip("#* ")) != taken)
        grid.caption, grid.notes = grid.caption or next(free, ""), grid.notes or "\n".join(below)
        taken, floor = grid.caption, last
