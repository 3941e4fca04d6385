"""A sheet as LaTeX floats that need only booktabs and graphicx, and that stay legible.

A table that is too wide for the page has its headings and its prose wrapped. If that is not enough,
its columns are shared out over several floats, and each repeats the columns that name the rows.
"""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, takewhile

from assignbench.report.tables.sheet import Column, Sheet, TableCell

_MATH = {
    **{"−": "-", "×": r"\times", "·": r"\cdot", "±": r"\pm", "∞": r"\infty", "→": r"\to"},
    **{"≥": r"\geq", "≤": r"\leq", "≈": r"\approx", "≠": r"\neq"},
    **{x: "\\" + unicodedata.name(x).split()[-1].lower() for x in "αβγδεζηθικμνξπρστυφχψω"},
    **{"λ": r"\lambda", "Δ": r"\Delta", "Σ": r"\Sigma"},
}
_SYMBOLS = {
    **{symbol: f"\\{symbol}" for symbol in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " "},
    **{"[": "{[}", "]": "{]}", "*": "{*}"},  # after \\ or a rule they would be read as arguments
    **{"–": "--", "—": "---", "…": r"\dots{}", "†": r"\dag{}", "‡": r"\ddag{}"},
    **{"‘": "`", "’": "'", "“": "``", "”": "''"},
    **{symbol: f"${command}$" for symbol, command in _MATH.items()},
}
_LINES_A_PAGE = 44
_QUEUE = 12  # LaTeX stops with an error if many more floats than this wait for a page
# In characters. A table of the page's width is set at about nine tenths of its size on A4.
_PAGE_WIDTH, _COLUMN_GAP, _PROSE_WIDTHS = 130, 3, (48, 36, 24)


def latex(sheet: Sheet) -> str:
    """Floats for `\\input`, each of which fits a page."""
    columns, rows = sheet.shown_columns(), _cells(sheet)
    widths = _widths(columns, rows)
    floats = [
        (part, page)
        for part in _column_parts(columns, widths)
        for page in _pages([_height(row, part, widths) for row in rows])
    ]
    table, placement = ("table*", "tp") if sheet.wide else ("table", "htbp")
    size = r"\footnotesize" if sheet.wide else r"\small"
    lines = []
    for position, (part, page) in enumerate(floats):
        body = [_row(_cell(rows[i][k], columns[k], widths[k]) for k in part) for i in page]
        if sheet.ends_with_summary and page.stop == len(rows):
            body[-1] = "\\midrule\n" + body[-1]
        narrow_gaps = r"\setlength{\tabcolsep}{3pt}" if sheet.column_groups() else ""
        lines += [
            rf"\begin{{{table}}}[{placement}]\centering{size}" + narrow_gaps,
            rf"\caption{{{_text(sheet.title)}{' (continued)' if position else ''}}}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{''.join('l' if columns[k].words else 'r' for k in part)}}}",
            r"\toprule",
            *_spanning_headings([columns[k] for k in part]),
            _row(_heading(columns[k], widths[k]) for k in part),
            r"\midrule",
            *body,
            r"\bottomrule",
            r"\end{tabular}}",
            *(
                rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {_text(note)}}}"
                for note in (sheet.notes if position == len(floats) - 1 else [])
            ),
            rf"\end{{{table}}}" + (r"\clearpage" if position % _QUEUE == _QUEUE - 1 else ""),
        ]
    return "\n".join(lines) + "\n"


def _cells(sheet: Sheet) -> list[list[TableCell]]:
    return [
        [TableCell(text, bold=cells[0].bold) for cells, text in zip(row, texts, strict=True)]
        for row, texts in zip(sheet.shown_rows(), sheet.shown_texts(), strict=True)
    ]


def _widths(columns: list[Column], rows: list[list[TableCell]]) -> list[int]:
    """Each column's width in characters, with no more wrapping than the page asks for."""

    def width(k: int, prose: int, wrap_heading: bool) -> int:
        texts = [row[k].text for row in rows]
        if columns[k].words:
            if max(map(len, texts), default=0) > 6 * prose:  # whole paragraphs need long lines
                prose = _PROSE_WIDTHS[0]
            texts = [line for text in texts for line in _wrapped(text, prose)]
        heading = columns[k].title.split() if wrap_heading else [columns[k].title]
        return max(map(len, [*texts, *heading]), default=0)

    for wrapping in [(_PROSE_WIDTHS[0], False), *((prose, True) for prose in _PROSE_WIDTHS)]:
        widths = [width(k, *wrapping) for k in range(len(columns))]
        if _room(widths) <= _PAGE_WIDTH:
            break
    return widths


def _column_parts(columns: list[Column], widths: list[int]) -> Iterator[list[int]]:
    """The columns of each float. Those under one spanning heading stay together."""
    names = list(takewhile(lambda k: columns[k].words, range(len(columns) - 1)))
    while names and _room(widths[k] for k in names) > 0.7 * _PAGE_WIDTH:
        names.pop()
    part = names
    for _, span in groupby(range(len(names), len(columns)), lambda k: columns[k].group or k):
        more = list(span)
        if part != names and _room(widths[k] for k in part + more) > _PAGE_WIDTH:
            yield part
            part = names
        part = part + more
    yield part


def _pages(heights: list[int]) -> Iterator[range]:
    first = 0
    for row in range(1, len(heights)):
        if sum(heights[first : row + 1]) > _LINES_A_PAGE:
            yield range(first, row)
            first = row
    yield range(first, len(heights))


def _room(widths: Iterable[int]) -> int:
    return sum(width + _COLUMN_GAP for width in widths)


def _height(row: list[TableCell], part: list[int], widths: list[int]) -> int:
    return max(len(_wrapped(row[k].text, widths[k])) for k in part)


def _wrapped(text: str, width: int) -> list[str]:
    if len(text) <= width:
        return [text]
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def _cell(cell: TableCell, column: Column, width: int) -> str:
    lines = [_text(line) for line in _wrapped(cell.text, width)]
    return _stacked([rf"\textbf{{{x}}}" for x in lines] if cell.bold else lines, column, "t")


def _heading(column: Column, width: int) -> str:
    return _stacked([_text(line) for line in _wrapped(column.title, width)], column, "b")


def _stacked(lines: list[str], column: Column, anchor: str) -> str:
    if len(lines) <= 1:
        return "".join(lines)
    shape, stack = "@{}l@{}" if column.words else "@{}r@{}", r" \\ ".join(lines)
    return rf"\begin{{tabular}}[{anchor}]{{{shape}}}{stack}\end{{tabular}}"


def _spanning_headings(columns: Sequence[Column]) -> list[str]:
    """Their row and the rules under it, if there are any."""
    headings, rules, first = [], [], 1
    for name, members in groupby(column.group for column in columns):
        span = len(list(members))
        if name:
            headings.append(rf"\multicolumn{{{span}}}{{c}}{{{_text(name)}}}")
            rules.append(rf"\cmidrule(lr){{{first}-{first + span - 1}}}")
        else:
            headings += [""] * span
        first += span
    return [_row(headings), " ".join(rules)] if rules else []


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _text(text: str) -> str:
    """pdfLaTeX's default fonts lack most of Unicode, so what they lack is shown by its code."""
    usual = re.compile(r"[ -~]|(?![ÐÞðþ])[À-ÿ]")
    return "".join(_SYMBOLS.get(c) or (c if usual.match(c) else f"(U+{ord(c):04X})") for c in text)
