"""A file as grids of cells, with its lines as printed and all that no table accounts for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from assignbench.importers.alignment import aligned, may_hold_results
from assignbench.importers.blocks import Cell
from assignbench.importers.documents import read_printed
from assignbench.importers.documents.pages import Line, Page, words_of
from assignbench.importers.entries import entries, is_number
from assignbench.importers.names import set_named
from assignbench.importers.table import ResultsTable
from assignopt.formats.grids import Grid

_LONGEST_LINE = 300  # characters; HTML may have a whole table on one line
_STARTS_WITH_A_NUMBER = re.compile(r"\W*\d")


class Unread(NamedTuple):
    """A cell or a line that may hold a result, and was not read."""

    text: str
    place: str


@dataclass
class Document:
    grids: list[Grid] = field(default_factory=list)
    """In the order of reading, with those that plain text forms."""
    pages: dict[str, Page] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Document":
        parts = read_printed(path)
        grids = [g for part in parts for g in ([part] if isinstance(part, Grid) else aligned(part))]
        order = {name: k for k, name in enumerate(dict.fromkeys(grid.name for grid in grids))}
        grids.sort(key=lambda grid: (order[grid.name], grid.lines[0] if grid.rows else 0))
        return cls(grids, {part.name: part for part in parts if isinstance(part, Page)})

    def problems(self) -> list[str]:
        """The sheets and pages that could not be read, in one clause for each cause."""
        names: dict[str, list[str]] = {}
        for page in filter(lambda page: page.problem, self.pages.values()):
            names.setdefault(page.problem, []).append(page.name or "it")
        return [f"{'each of ' * (len(n) > 1)}{', '.join(n)} {why}" for why, n in names.items()]

    def line_of(self, cell: Cell) -> Line:
        """The line as it was printed, or else the cells of its row."""
        page, number = self.pages.get(cell.grid.name), cell.grid.lines[cell.row]
        line = page.printed[number - 1] if page and number <= len(page.printed) else Line("")
        has_it = re.sub(r"\D", "", cell.text) in re.sub(r"\D", "", line.text)
        if line.text and has_it and len(line.text) <= _LONGEST_LINE:
            return line
        return line._replace(text="  ".join(filter(None, cell.grid.rows[cell.row])))

    def unread(self, tables: Sequence[ResultsTable]) -> Iterator[Unread]:
        """Every cell that is neither a number of the tables, nor a heading or a label."""
        is_read = {cell[1:]: known for table in tables for cell, known in _accounted(table)}
        for grid in self.grids:
            for row, texts in enumerate(grid.rows):
                for k, text in enumerate(texts):
                    known = is_read.get((grid, row, k))
                    if (
                        not known
                        and re.search(r"\d", text)
                        and (known is False or _is_result(text))
                    ):
                        yield Unread(text, grid.place(row, k))
        for page in self.pages.values():
            taken = {line for grid in self.grids if grid.name == page.name for line in grid.lines}
            for line, words in enumerate(page.rows, start=1):
                text = " ".join(word.text for word in words)
                is_inside = {line - 1, line + 1} <= taken and words[1:] and re.search(r"\d", text)
                if line not in taken and (is_inside or may_hold_results(words)):
                    yield Unread(text, ", ".join(filter(None, [page.name, f"line {line}"])))


def _is_result(text: str) -> bool:
    return bool(_STARTS_WITH_A_NUMBER.match(text)) or may_hold_results(words_of(text))


def _accounted(table: ResultsTable) -> Iterator[tuple[Cell, bool]]:
    """A table's cells, and whether each was read. Those in columns of words are left out."""
    block = table.block
    yield from ((cell, True) for cell in block.header)
    rows = {row.index: row for row in table.rows}
    for k in range(len(block.headings)):
        columns = [column for column in table.columns if column.position == k]
        for index, cells in enumerate(block.cells):
            cell, row = cells[k], rows.get(index)
            if any(column.kind for column in columns):
                is_value = any(row in c.values and c.values[row].text for c in columns if row)
                is_sign = bool(entries(cell.text)) and not is_number(cell.text)
                is_label = set_named(cell.text) or (
                    row and row.statistic and cell.text in row.label
                )
                yield cell, bool(is_value or is_sign or (is_label and not is_number(cell.text)))
            elif any(column.quantity != "text" for column in columns):
                yield cell, bool(row or set_named(cell.text) or is_number(cell.text))
