"""A results table as it was understood, and as the printed table of a paper."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from assignbench.importers.arithmetic import Summary, find_formulas, find_summaries
from assignbench.importers.blocks import Block
from assignbench.importers.columns import TableColumn, read_columns
from assignbench.importers.marks import apply_marks, calls_optima_best_known
from assignbench.importers.names import set_named
from assignbench.importers.rows import TableRow, read_rows
from assignbench.importers.senses import (
    are_crossed,
    doubt_what_mostly_fails,
    read_again_by_sense,
    settle_senses,
)
from assignbench.importers.vocabulary import key_named, sense_named
from assignbench.papers.model import Column, PrintedTable, Row, Statistic
from assignopt.problems.gap import Sense

Number = tuple[TableRow, TableColumn]
"""Where a number stands in a table."""


@dataclass(eq=False)
class ResultsTable:
    """One table of a user's file, with one row for each instance."""

    number: str
    """Its position among the tables of the file."""
    block: Block
    rows: list[TableRow]
    columns: list[TableColumn]
    notes: list[str]
    """What was decided about the table as a whole, such as its sense."""
    summaries: dict[Number, Summary | str]
    """What each number of a summary row sums up, or why it is not checked."""

    @property
    def location(self) -> str:
        """Where it starts in its file."""
        block = self.block
        if block.transposed_from:
            return block.transposed_from.place(0)
        return block.grid.place(block.body[0])

    def place(self, row: TableRow, column: TableColumn) -> str:
        return self.block.place(row.index, column.position)

    @cached_property
    def keys(self) -> dict[Number, tuple[str, str, str]]:
        """For each number that the audit can judge, its row, method and quantity in `printed`."""
        return {
            (row, column): (self._row_names[row, summary], column.method, column.quantity)
            for row in self.rows
            for column in self.columns
            if column.kind and row in column.values
            if (row, summary := self.summaries.get((row, column))) in self._row_names
        }

    @cached_property
    def printed(self) -> PrintedTable:
        """The table as the audit and a paper's folder take it."""
        rows = []
        for (row, summary), name in self._row_names.items():
            if isinstance(summary, Summary):
                members = tuple(self._row_names[member, None] for member in summary.members)
                statistic = cast(Statistic, summary.statistic)
                rows.append(Row(name, (), statistic, members, guessed=summary.guessed))
            else:
                rows.append(Row(name, self._instances(row), sense=row.sense))
        columns = [
            Column(c.method, c.quantity, c.title, c.formula, guessed=c.guessed, sense=c.sense)
            for c in self.columns
            if c.kind
        ]
        values = {key: column.values[row] for (row, column), key in self.keys.items()}
        best_known = calls_optima_best_known(self.block)
        title = self.block.title
        return PrintedTable(self.number, rows, columns, values, title, best_known=best_known)

    def _instances(self, row: TableRow) -> tuple[str, ...]:
        if row.instance:
            return (row.instance,)
        return (row.label,) if row.label in self._shared_labels else ()

    @cached_property
    def _shared_labels(self) -> set[str]:
        """The unknown instances that have a row for each method.

        A label that only repeats may be a size or a set, whose instances differ. So may labels
        whose rows often conflict.
        """
        if not any(key_named(column.heading) == "instance" for column in self.columns):
            return set()
        words = _words_by_row(self.block, self.rows, self.columns)
        rows: dict[str, list[TableRow]] = {}
        for row in self.rows:
            if row.label and not (row.statistic or row.instance or set_named(row.label)):
                rows.setdefault(row.label, []).append(row)
        shared = {
            label: own
            for label, own in rows.items()
            if len({words[row] for row in own}) == len(own) > 1
        }
        crossed = sum(are_crossed(own, self.columns) for own in shared.values())
        return set() if crossed > 1 and 3 * crossed > len(shared) else set(shared)

    @cached_property
    def _row_names(self) -> dict[tuple[TableRow, Summary | str | None], str]:
        """A row of totals that also holds means is two rows of `printed`. All names differ."""
        names: dict[tuple[TableRow, Summary | str | None], str] = {}
        used: Counter[str] = Counter()
        for row in self.rows:
            found = [self.summaries.get((row, column)) for column in self.columns]
            summaries = dict.fromkeys(each for each in found if isinstance(each, Summary))
            for summary in summaries if row.statistic else [None]:
                name = row.instance or row.label or f"row {row.index + 1}"
                used[name] += 1
                names[row, summary] = name if used[name] == 1 else f"{name} ({used[name]})"
        return names


def understand(
    block: Block, number: str, chosen: Mapping[int, str], sense: Sense | None
) -> ResultsTable:
    """Read a block. `chosen` has the quantities that the user gave to its columns."""
    rows, keys = read_rows(block, chosen)
    columns = read_columns(block, rows, keys, chosen)
    for column in (column for column in columns if column.quantity == "sense"):
        for row in rows:
            row.sense = sense_named(block.rows[row.index][column.position]) or row.sense
    notes = settle_senses(rows, columns, sense, block.title)
    read_again_by_sense(rows, columns)
    _number_repeated_columns(columns)
    apply_marks(block, columns)
    notes += doubt_what_mostly_fails(rows, columns)
    find_formulas(rows, columns)
    summaries = find_summaries(rows, columns, _words_by_row(block, rows, columns))
    return ResultsTable(number, block, rows, columns, notes, summaries)


def _words_by_row(
    block: Block, rows: list[TableRow], columns: list[TableColumn]
) -> dict[TableRow, tuple[str, ...]]:
    """Each row's cells in the columns of text, which may name its method."""
    positions = [column.position for column in columns if column.quantity == "text"]
    return {row: tuple(block.rows[row.index][k] for k in positions) for row in rows}


def _number_repeated_columns(columns: list[TableColumn]) -> None:
    """Give a second column of one method and quantity a method of its own."""
    taken = set()
    for column in columns:
        if (column.method, column.quantity) in taken:
            column.method = f"{column.method} (column {column.number})".strip()
        taken.add((column.method, column.quantity))
