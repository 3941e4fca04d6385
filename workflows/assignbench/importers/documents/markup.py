"""The tables of HTML and Markdown, as grids."""

import re
from html.parser import HTMLParser

from assignbench.audit.assumptions import assuming, harmless
from assignbench.importers.documents.latex import latex_text
from assignopt.formats import limits
from assignopt.formats.grids.grid import Grid, clipped_span

_HIDDEN = {"script", "style", "del", "s", "strike", "template", "annotation", "annotation-xml"}
_HIDING = re.compile(
    r"(?i)hidden=.*|style=.*(?:display: *none|visibility: *hidden).*"
    r"|class=.*\b(?:katex-mathml|sr-only|visually-hidden|ltx_phantom)\b.*"
)
_BREAKS = {"br", "p", "div", "li"}
_WITHOUT_CONTENT = {"br", "img", "hr", "input", "col", "wbr"}
_SEAM = "\0"
"""Stands between digits that are in different elements, of which a style sheet may hide one."""


def html_grids(text: str) -> list[Grid]:
    """One grid for each `<table>`.

    Examples
    --------
    >>> html_grids("<table><tr><td>a<td><b>1931</b><sup>2</sup></table>")[0].rows
    [['a', '1931^2']]
    """
    parser = _Tables()
    parser.feed(text)
    parser.close()
    return [table.grid() for table in parser.tables]


def markdown_grids(text: str) -> list[Grid]:
    r"""One grid for each table of pipes that has a rule below its header.

    Examples
    --------
    >>> markdown_grids("| name | cost |\n|---|--:|\n| a | **1931** |")[0].rows
    [['name', 'cost'], ['a', '1931']]
    """
    from markdown_it import MarkdownIt

    blocks = MarkdownIt("commonmark").enable("table").disable(["inline", "html_block"])
    inline = MarkdownIt("commonmark").enable("strikethrough")
    grids, written = [], text.split("\n")
    rows: list[list[str]] = []
    lines: list[int] = []
    for token in blocks.parse(text):
        if token.type == "table_open":
            rows, lines = [], []
        elif token.type == "tr_open" and token.map:
            rows.append([])
            lines.append(token.map[0] + 1)
        elif token.type == "tr_close":  # Markdown cuts off the cells that have no heading
            cells = re.split(r"(?<!\\)\|", written[lines[-1] - 1].strip(" >").removeprefix("|"))
            rows[-1] += filter(None, map(str.strip, cells[len(rows[-1]) :]))
        elif token.type == "inline" and rows:
            source = re.sub(r"\$[^$]+\$", lambda match: latex_text(match[0]), token.content)
            marked_up = re.search(r"[*_`<&\\\[~]", source)
            rows[-1].append(html_text(inline.renderInline(source)) if marked_up else source)
        elif token.type == "table_close":
            grids.append(Grid(rows, lines))
            rows = []
    return grids


def html_text(source: str) -> str:
    """What a browser shows for the content of a cell."""
    return html_grids(f"<table><tr><td>{source}")[0].rows[0][0]


class _Table:
    """A table while it is read. A cell goes into the first column that no merged cell covers."""

    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.lines: list[int] = []
        self.caption = ""
        self.open: str | None = None
        """The element that takes text: "cell", "caption" or none."""
        self._spans: dict[tuple[int, int], tuple[int, int]] = {}
        self._free_from: dict[int, int] = {}  # for each column, the first row not yet covered

    def add_row(self, line: int) -> None:
        self.rows.append([])
        self.lines.append(line)
        self.open = None

    def add_cell(self, height: int, width: int) -> None:
        top, row = len(self.rows) - 1, self.rows[-1]
        while self._free_from.get(len(row), 0) > top:
            row.append("")
        if height > 1 or width > 1:
            self._spans[top, len(row)] = (height, width)
            self._free_from |= dict.fromkeys(range(len(row), len(row) + width), top + height)
        row.append("")
        limits.check_count(len(row) * len(self.rows), limits.MAX_NUMBERS, "cells")
        self.open = "cell"

    def add_text(self, text: str) -> None:
        if self.open == "cell":
            joins_digits = self.rows[-1][-1][-1:].isdigit() and text[:1].isdigit()
            self.rows[-1][-1] += _SEAM + text if joins_digits else text
        elif self.open == "caption":
            self.caption += text

    def grid(self) -> Grid:
        rows = [list(map(_shown, row)) for row in self.rows]
        return Grid(rows, self.lines, caption=" ".join(self.caption.split()), spans=self._spans)


def _shown(cell: str) -> str:
    text = " ".join(cell.replace(_SEAM, "").split())
    return assuming(text, harmless("the markup between its digits")) if _SEAM in cell else text


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._nested: list[_Table] = []
        self._hiding: list[str] = []
        """The open elements from the outermost one that is not displayed."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_Table())
            self._nested.append(self.tables[-1])
        if not self._nested:
            return
        table = self._nested[-1]
        if tag in ("table", "tr", "td", "th"):
            self._close("td", "th", *([] if tag in ("td", "th") else ["tr"]))
        is_hidden = tag in _HIDDEN or any(_HIDING.fullmatch(f"{k}={v}") for k, v in attrs)
        if (is_hidden or self._hiding) and tag not in _WITHOUT_CONTENT:
            self._hiding.append(tag)
        if tag == "tr" or (tag in ("td", "th") and not table.rows):
            table.add_row(self.getpos()[0])
        if tag in ("td", "th") and not self._hiding:
            table.add_cell(*(clipped_span(dict(attrs).get(key)) for key in ("rowspan", "colspan")))
        elif tag == "caption":
            table.open = "caption"
        elif tag in _BREAKS or tag in ("sup", "sub"):
            self.handle_data({"sup": "^", "sub": "_"}.get(tag, " "))

    def handle_endtag(self, tag: str) -> None:
        self._close(*(["table", "tr", "td", "th"] if tag == "table" else [tag]))
        if tag == "table" and self._nested:
            self._nested.pop()
        elif tag in ("td", "th", "tr", "caption") and self._nested:
            self._nested[-1].open = None

    def handle_data(self, data: str) -> None:
        if self._nested and not self._hiding:
            self._nested[-1].add_text(data)

    def _close(self, *tags: str) -> None:
        """End the innermost of each. HTML lets the end tags of rows and cells be left out."""
        for tag in tags:
            if tag in self._hiding:
                del self._hiding[-1 - self._hiding[::-1].index(tag) :]
