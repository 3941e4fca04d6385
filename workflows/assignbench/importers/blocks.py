"""Finding the tables in a grid: headers and bodies, one below another or side by side."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from assignbench.importers.entries import entries, is_number
from assignbench.importers.names import recognize
from assignbench.importers.vocabulary import key_named, meaning, statistic_named
from assignopt.formats.grids import Grid

_MOST_HEADER_ROWS = 4
_DATA_TYPE = re.compile(r"(?:String\d*|Symbol|Bool|Any|(?:Int|Float)\d\d|<\w{3}>|str|[iuf]\d\d)\??")
"""What a data frame of Julia, R or Polars prints below a heading."""


@dataclass(frozen=True)
class Block:
    """One table of a grid. Its own rows and columns count from 0, without the header."""

    grid: Grid
    """The grid is transposed if the file has a column for each instance."""
    header: list[int]
    body: list[int]
    """`header` and `body` list rows of the grid. A body row may label those below it."""
    columns: range
    title: str = ""
    notes: str = ""
    transposed_from: Grid | None = None

    @cached_property
    def rows(self) -> list[list[str]]:
        return [self.grid.rows[row][self.columns.start : self.columns.stop] for row in self.body]

    @cached_property
    def headings(self) -> list[list[str]]:
        """For each column the texts above it, from the top: a group's name, and then its own."""
        lines = [self._spread(row) for row in self.header]
        if len(lines) > 1 and all(map(_DATA_TYPE.fullmatch, filter(None, lines[-1]))):
            lines = [self.grid.rows[self.header[-2]]]
        return [list(dict.fromkeys(line[k] for line in lines if line[k])) for k in self.columns]

    def number(self, column: int) -> int:
        """What the user calls a column: its position in the grid, from 1."""
        return self.columns[column] + 1

    def place(self, row: int, column: int) -> str:
        if self.transposed_from:
            return self.transposed_from.place(self.columns[column], self.body[row])
        return self.grid.place(self.body[row], self.columns[column])

    def _spread(self, row: int) -> list[str]:
        """A header row with each group's name over all its columns.

        Without merged cells, a name reaches to the next one, or to a column with no header below.
        """
        texts = list(self.grid.rows[row])
        merged = {k: width for (r, k), (_, width) in self.grid.spans.items() if r == row}
        for start, width in merged.items():
            texts[start : start + width] = [texts[start]] * len(texts[start : start + width])
        if row != self.header[-1] and not merged:
            own = self.grid.rows[self.header[-1]]
            for left, k in pairwise(self.columns):
                if not texts[k] and own[k] and own[left] and not key_named(own[left]):
                    texts[k] = texts[left]
        return texts


def blocks(grid: Grid) -> Iterator[Block]:
    """The tables of a grid, from the top, and then from the left."""
    transposed = _has_instances_across(grid)
    for block in _stacked(_transposed(grid) if transposed else grid):
        yield from _side_by_side(replace(block, transposed_from=grid if transposed else None))


def _stacked(grid: Grid) -> Iterator[Block]:
    header: list[int] = []
    body: list[int] = []
    titles: list[str] = []
    since: list[int] = []  # the rows of text since the last row of numbers

    def block() -> Block:
        used = [k for k in range(grid.width) if any(grid.rows[row][k] for row in header + body)]
        below = [" ".join(grid.rows[row]).strip() for row in since[:4]]
        title = " ".join([grid.caption, *titles[-2:]]).strip()
        notes = "\n".join([*below, grid.notes])
        return Block(grid, header, body, range(used[0], used[-1] + 1), title, notes)

    for row, cells in enumerate(grid.rows):
        if not any(cells) or (cells[0].startswith("# ") and not any(cells[1:])):
            continue
        if not _has_results(cells, below_header=bool(since) and not body):
            since.append(row)
            continue
        new_header = _header_among(grid, since, cells)
        repeated = [grid.rows[k] for k in new_header] == [grid.rows[k] for k in header]
        above = [k for k in since if new_header and k < new_header[0]]
        if new_header and not (repeated and all(_is_continuation(grid.rows[k]) for k in above)):
            if body:
                yield block()
            header, body = new_header, []
            titles = [" ".join(grid.rows[k]).strip() for k in above]
        labels = [k for k in since if k not in new_header and k not in above]
        body += [k for k in labels if sum(map(bool, grid.rows[k])) == 1]
        body.append(row)
        since = []
    if body:
        yield block()


def _is_continuation(cells: list[str]) -> bool:
    return "contin" in " ".join(cells).casefold()


def _has_results(cells: list[str], below_header: bool) -> bool:
    """Whether a row belongs to a body. A header may hold numbers too, such as time limits."""
    filled = [cell for cell in cells if cell]
    results = sum(bool(entries(cell)) for cell in filled)
    words = [cell for cell in filled if not entries(cell)]
    if not results or (key_named(filled[0]) and len(filled) > 1):
        return False
    if any(map(recognize, words)) or (words and statistic_named(words[0]) and not below_header):
        return True
    named = sum(bool(meaning(word) or key_named(word)) for word in words)
    return named <= results and (any(map(is_number, filled)) or len(words) == 1)


def _header_among(grid: Grid, rows: list[int], first: list[str]) -> list[int]:
    """Of the rows of text above a body, the last that have several cells, and their groups."""
    left = next(k for k, cell in enumerate(first) if cell)
    header: list[int] = []
    for row in reversed(rows):
        filled = [k for k, cell in enumerate(grid.rows[row]) if cell]
        is_adjacent = not header or header[0] == row + 1
        has_headings = len(filled) > 1 and not any(map(recognize, grid.rows[row]))
        names_a_group = bool(header) and filled[0] > left
        if is_adjacent and (has_headings or names_a_group):
            header.insert(0, row)
        elif header:
            break
    return header[-_MOST_HEADER_ROWS:]


def _side_by_side(block: Block) -> Iterator[Block]:
    """Cut a block where the instances' names, or the header of its first column, come again."""
    columns = list(zip(*block.rows, strict=True))
    starts = [
        k
        for k, cells in enumerate(columns)
        if 2 * sum(bool(recognize(cell)) for cell in cells) > sum(map(bool, cells))
    ]
    named = [[name and name.instance for name in map(recognize, columns[k])] for k in starts]
    if len(starts) < 2 or named[0] == named[1]:
        own = [heading[-1] if heading else "" for heading in block.headings]
        starts = [k for k, text in enumerate(own) if text == own[0] and key_named(text)]
        starts = [k for before, k in pairwise([-2, *starts]) if k > before + 1]
    cuts = [0, *starts[1:], len(columns)]
    for start, stop in pairwise(cuts):
        part = block.columns[start:stop]
        body = [row for row in block.body if any(block.grid.rows[row][k] for k in part)]
        if body:
            yield replace(block, columns=part, body=body)


def _has_instances_across(grid: Grid) -> bool:
    counts = [sum(bool(recognize(cell)) for cell in cells) for cells in grid.rows[:50]]
    with_names = [row for row, count in enumerate(counts) if count]
    if len(with_names) != 1 or counts[with_names[0]] < 2:
        return False
    return not any(map(is_number, grid.rows[with_names[0]]))


def _transposed(grid: Grid) -> Grid:
    rows = [list(cells) for cells in zip(*grid.rows, strict=True)]
    return replace(grid, rows=rows, lines=range(1, len(rows) + 1), spans={})
