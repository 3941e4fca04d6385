"""A results table as it was understood, and as the printed table of a paper."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from assignbench.audit import assumptions as rule
from assignbench.audit.assumptions import Assumption
from assignbench.importers.arithmetic import with_formulas
from assignbench.importers.blocks import Block
from assignbench.importers.columns import TableColumn, read_columns
from assignbench.importers.entries import entries
from assignbench.importers.marks import calls_optima_best_known, marked
from assignbench.importers.names import distance, set_named
from assignbench.importers.rows import TableRow, read_rows, with_instances
from assignbench.importers.senses import are_crossed, public_results, settle_senses
from assignbench.importers.sides import sided
from assignbench.importers.summaries import Summary, find_summaries
from assignbench.importers.vocabulary import (
    key_named,
    mark_explained,
    says_no_solution,
    sense_named,
)
from assignbench.papers.model import PROVED, Column, PrintedTable, Row, Statistic
from assignopt.problems.gap import Sense

Number = tuple[TableRow, TableColumn]
"""Where a number stands in a table."""


@dataclass(frozen=True, eq=False)
class ResultsTable:
    """One table of a user's file, with one row for each instance."""

    block: Block
    rows: list[TableRow]
    columns: list[TableColumn]
    sense_note: str
    summaries: dict[Number, Summary | str]
    """What each number of a summary row sums up, or why it is not checked."""
    formula_witnesses: dict[Number, float]
    number: str = "1"
    """The number in its caption, or else its position among the tables of the file."""
    prefix: str = ""
    """What limits an option to this table, if the file has several: "2:"."""
    settled: tuple[str, ...] = ()
    """The options that the user gave to settle assumptions."""

    @property
    def holds_results(self) -> bool:
        """Whether it holds results, and is no table of parameters or text that resembles one."""
        results = [column for column in self.columns if column.kind and column.results()]
        is_named = any(row.instance or row.statistic == "mean" for row in self.rows)
        has_keys = any(key_named(column.heading) for column in self.columns)
        is_headed = any(c.kind != "other" and c.source != "values" for c in results)
        return bool(results) and (is_named or (is_headed and (has_keys or len(self.rows) > 1)))

    def option(self, column: TableColumn) -> str:
        """The option that confirms what a column was taken for."""
        return "" if column.part else f"--column {self.prefix}{column.number}={column.quantity}"

    @cached_property
    def keys(self) -> dict[Number, tuple[str, str, str]]:
        """For each number that the audit can judge, its row, method and quantity in `printed`."""
        return {
            (row, column): (self._row_names[row, covers], column.method, column.quantity)
            for row in self.rows
            for column in self.columns
            if column.kind and row in column.values
            if (row, covers := self._covers(row, column)) in self._row_names
        }

    @cached_property
    def printed(self) -> PrintedTable:
        """The table as the audit and a paper's folder take it."""
        rows = []
        for (row, covers), name in self._row_names.items():
            if covers:
                members = tuple(self._row_names[member, None] for member in covers.members)
                rows.append(Row(name, (), cast(Statistic, covers.statistic), members))
            else:
                instance = row.instance or (row.label if row.label in self._shared_labels else "")
                rows.append(Row(name, (instance,) if instance else (), sense=row.sense))
        columns = [
            Column(c.method, c.quantity, c.title, c.formula, guessed=c.is_fitted, sense=c.sense)
            for c in self.columns
            if c.kind
        ]
        assumed = {number: list(self._assumptions(*number)) for number in self.keys}
        doubts = rule.not_borne_out(assumed, self._witnesses())
        values = {
            key: column.values[row]._replace(assumed=rule.in_words(doubts[row, column]))
            for (row, column), key in self.keys.items()
        }
        title, best_known = self.block.title, calls_optima_best_known(self.block)
        return PrintedTable(self.number, rows, columns, values, title, best_known=best_known)

    def _assumptions(self, row: TableRow, column: TableColumn) -> Iterator[Assumption]:
        """All that a number rests on, besides what the user has said."""
        block, found = self.block, list(self.block.assumed(row.index, column.position))
        marks = [entry.mark for entry in entries(block.rows[row.index][column.position]).values()]
        unknown = [m for m in marks if m and not mark_explained(m, block.title, block.notes)]
        found += [rule.harmless(f"the mark {mark}") for mark in unknown]
        if covers := self._covers(row, column):
            says = f"`{row.label}` covers just these {len(covers.members)} rows"
            found.append(Assumption(says, rule.DOUBTFUL))
        elif column.kind == "value":
            found += [*row.assumed, *map(rule.harmless, self._remarks.get(row, ()))]
            if column.source != "option":
                needs = rule.GUESS if column.guessed else rule.PRINTED
                says = f"column {column.number} holds the {column.quantity.replace('_', ' ')}"
                found.append(Assumption(says, needs, self.option(column)))
            if column.values[row].mark == PROVED:
                found.append(Assumption("its flag or mark calls it optimal", rule.PRINTED))
        else:
            found += [each for each in row.assumed if not each.option]  # the others name instances
            if column.formula and column.source != "option":
                says = f"column {column.number} is {column.formula.text}"
                found.append(Assumption(says, rule.WEAK, self.option(column)))
        for each in found:
            if each.option not in self.settled:
                yield each._replace(option=each.option.replace("NAME", f"{self.prefix}NAME"))

    @cached_property
    def _remarks(self) -> dict[TableRow, list[str]]:
        """What sets a row apart: a mark on its name, or words in a column that is mostly empty."""
        remarks: dict[TableRow, list[str]] = {}
        for column in (c for c in self.columns if c.quantity in ("text", "instance")):
            texts = {row: self.block.rows[row.index][column.position] for row in self.rows}
            filled = sum(map(bool, texts.values()))
            is_sparse = column.quantity == "text" and 2 * filled <= len(texts)
            for row, text in texts.items():
                if (text and is_sparse) or says_no_solution(text) or re.search(r"[*†‡^]", text):
                    remarks.setdefault(row, []).append(f"`{text[:40]}`")
        return remarks

    def _witnesses(self) -> dict[Number, float]:
        """What each number that can be checked says about the reading that it rests on."""
        worth = dict(self.formula_witnesses)
        for number, summary in self.summaries.items():
            if isinstance(summary, Summary):
                worth[number] = rule.AGREES if summary.fits else rule.FAILS
        values = [column for column in self.columns if column.kind == "value"]
        for row in (row for row in self.rows if not (row.instance or row.statistic)):
            own = rule.FAILS if are_crossed([row], values) else rule.POSSIBLE
            worth |= {(row, column): own for column in values}
        for result in public_results(column for column in values if not column.guessed):
            own = rule.AGREES if distance(result.value, result.instance) <= 1.001 else rule.POSSIBLE
            worth[result.row, result.column] = own if result.is_possible() else rule.FAILS
        return {number: own for number, own in worth.items() if number in self.keys}

    def _covers(self, row: TableRow, column: TableColumn) -> Summary | None:
        summary = self.summaries.get((row, column))
        return summary._replace(fits=True) if isinstance(summary, Summary) else None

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
        shared = [own for own in rows.values() if len({words[row] for row in own}) == len(own) > 1]
        crossed = sum(are_crossed(own, self.columns) for own in shared)
        are_sets = crossed > 1 and 3 * crossed > len(shared)
        return set() if are_sets else {own[0].label for own in shared}

    @cached_property
    def _row_names(self) -> dict[tuple[TableRow, Summary | None], str]:
        """A distinct name for each row of `printed`. A row of totals and means becomes two."""
        names: dict[tuple[TableRow, Summary | None], str] = {}
        used: Counter[str] = Counter()
        for row in self.rows:
            summaries = dict.fromkeys(filter(None, (self._covers(row, c) for c in self.columns)))
            for covers in summaries if row.statistic else [None]:
                name = row.instance or row.label or f"row {row.index + 1}"
                used[name] += 1
                names[row, covers] = name if used[name] == 1 else f"{name} ({used[name]})"
        return names


def understand(
    block: Block, chosen: Mapping[int, str], sense: Sense | None, instances: Sequence[str] = ()
) -> ResultsTable:
    """Read a block. The user gave the quantities of the `chosen` columns, and the `instances`."""
    rows, keys = read_rows(block, chosen)
    rows = with_instances(rows, instances) or rows
    headed = list(read_columns(block, rows, keys, chosen))
    for column in (column for column in headed if column.quantity == "sense"):
        for row in rows:
            row.sense = sense_named(block.rows[row.index][column.position]) or row.sense
    headed, sense_note = settle_senses(rows, headed, sense, block.title)
    settled = _distinct([part for column in headed for part in sided(block, column, headed)])
    columns = dict(with_formulas(rows, [marked(block, column, settled) for column in settled]))
    witnesses = {(row, c): worth for c, own in columns.items() for row, worth in own.items()}
    summaries = find_summaries(rows, list(columns), _words_by_row(block, rows, list(columns)))
    return ResultsTable(block, rows, list(columns), sense_note, summaries, witnesses)


def _words_by_row(
    block: Block, rows: list[TableRow], columns: list[TableColumn]
) -> dict[TableRow, tuple[str, ...]]:
    """Each row's cells in the columns of text, which may name its method."""
    positions = [column.position for column in columns if column.quantity == "text"]
    return {row: tuple(block.rows[row.index][k] for k in positions) for row in rows}


def _distinct(columns: list[TableColumn]) -> list[TableColumn]:
    """Give a second column of the same method and quantity a method name of its own."""
    first = {(column.method, column.quantity): column for column in reversed(columns)}
    return [
        c if c in first.values() else replace(c, method=f"{c.method} (column {c.number})".strip())
        for c in columns
    ]
