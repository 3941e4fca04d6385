"""What each column of a table holds, from its heading, checked against its values."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache
from itertools import pairwise, product
from statistics import median
from typing import Literal

from assignbench import ledger
from assignbench.importers.blocks import Block
from assignbench.importers.entries import CellEntry, Part, entries, is_number
from assignbench.importers.rows import TableRow
from assignbench.importers.vocabulary import (
    FLAGS,
    KEYS,
    Meaning,
    answer,
    flag_named,
    key_named,
    meaning,
    method_in,
    plain_words,
    sense_named,
)
from assignbench.papers.formulas import Expression
from assignbench.papers.model import LIMIT, PrintedValue
from assignbench.papers.quantities import OPTIMA, QUANTITIES, SOLUTIONS
from assignopt.formats import numerals
from assignopt.problems.gap import Sense

NOT_NUMBERS = (*KEYS, *FLAGS, "text", "ignore")
"""What a column can be besides a quantity."""

_PART_TITLES = {"brackets": "[…]", "deviation": "±", "low": "[low, …]", "high": "[…, high]"}
_MIRRORED = {"lower_bound": "upper_bound", "upper_bound": "lower_bound"}
_STANDS_FOR_NOTHING = re.compile(r"(?:0|-1|9{6,}|2147483647)(?:\.0*)?")


@dataclass(eq=False)
class TableColumn:
    """A column, or those numbers of it that stand in brackets."""

    position: int
    """Its index among the columns of its block."""
    number: int
    """What `--column` calls it."""
    heading: str
    quantity: str
    """One of `QUANTITIES` or of `NOT_NUMBERS`."""
    source: Literal["option", "heading", "values"] = "heading"
    """What its quantity was inferred from."""
    guessed: bool = False
    method: str = ""
    """The name of its method, which no other column of the same quantity has."""
    method_words: frozenset[str] = frozenset()
    """The words of its heading that name a method."""
    part: Part | Literal["labelled"] = ""
    """Which numbers of its column it has: by their place in a cell, or by the rows' label."""
    values: dict[TableRow, PrintedValue] = field(default_factory=dict)
    has_one_unit: bool = True
    sense: Sense | None = None
    """Its sense, if that differs from the sense of the rows."""
    formula: Expression | None = None
    note: str = ""

    @property
    def title(self) -> str:
        return self.heading or f"column {self.number}"

    @property
    def kind(self) -> str | None:
        """The kind of its quantity, or None if it holds no results."""
        return QUANTITIES[self.quantity].kind if self.quantity in QUANTITIES else None

    def results(self) -> dict[TableRow, float]:
        """Its numbers, without those of the summary rows."""
        plain = ((row, printed.value) for row, printed in self.values.items() if not row.statistic)
        return {row: value for row, value in plain if value is not None}


@cache
def optima(instance: str) -> tuple[float, float]:
    """The best known values of a public instance, minimized and maximized."""
    return ledger.entry(instance, "min").upper.value, ledger.entry(instance, "max").lower.value


def read_columns(
    block: Block, rows: list[TableRow], keys: Sequence[int], chosen: Mapping[int, str]
) -> list[TableColumn]:
    """Every column that is not empty. `chosen` has the quantities that the user gave."""
    shown = numerals.marks_shown(_numerals(cell for row in rows for cell in block.rows[row.index]))
    columns = []
    for position, headings in enumerate(block.headings):
        cells = {row: block.rows[row.index][position] for row in rows}
        column = TableColumn(position, block.number(position), " ".join(headings), "text")
        column.method = " ".join(filter(None, map(_method, headings)))
        column.method_words = frozenset(plain_words(column.method).split())
        if position in chosen:
            column.quantity, column.source = chosen[position], "option"
        elif position in keys or (headings and key_named(headings[-1])):
            column.quantity = (key_named(headings[-1]) if headings else None) or "instance"
        else:
            column.quantity = _flag(headings, [c for row, c in cells.items() if not row.statistic])
        holds_numbers = column.quantity in QUANTITIES or column.quantity == "text"
        parts = list(_parts(column, headings, cells, shown)) if holds_numbers else []
        columns += parts or ([column] if any(cells.values()) else [])
    columns += _rows_of_another_quantity(block, rows, columns)
    columns.sort(key=lambda column: column.position)
    _doubt_carried_names(rows, columns)
    _doubt_other_sizes(columns)
    _doubt_equal_headings(columns)
    _guess_an_optimum(columns)
    return columns


def _numerals(cells: Iterator[str]) -> Iterator[str]:
    """Stand-ins for the cells' numbers, for `marks_shown`."""
    for cell in cells:
        for entry in entries(cell).values():
            if len(entry.readings) == 1:
                yield f"0{next(iter(entry.readings))}5"


def _method(heading: str) -> str:
    return (method_in(heading) if meaning(heading) or flag_named(heading) else heading)[:60]


def _flag(headings: list[str], cells: list[str]) -> str:
    """One of `FLAGS` if the column says yes or no, or names the sense, and otherwise "text"."""
    filled = [cell for cell in cells if cell]
    own = headings[-1] if headings else ""
    named = meaning(own)
    if filled and all(
        sense_named(cell) and not entries(cell) and len(cell) < 15 for cell in filled
    ):
        return "sense"
    if named and named.quantity == "violation":
        return "violation"
    numbers = [cell for cell in filled if is_number(cell)]
    is_code = bool(numbers) and "status" in own.casefold()  # 0 may mean optimal, or not
    if is_code or any(answer(cell) is None for cell in numbers):
        return "text"
    return (flag_named(own) if any(answer(cell) is not None for cell in filled) else None) or "text"


def _parts(
    column: TableColumn, headings: list[str], cells: dict[TableRow, str], shown: set[str]
) -> Iterator[TableColumn]:
    """A column for the cells' first numbers, and one for each other place in a cell."""
    by_part: dict[Part, dict[TableRow, CellEntry]] = {}
    for row, cell in cells.items():
        for part, entry in entries(cell).items():
            by_part.setdefault(part, {})[row] = entry
    main = _meaning(headings)
    inner = re.fullmatch(r"(.+?) ?[(\[/±](.+?)[)\]]?", headings[-1] if headings else "")
    if inner and by_part.keys() & {"brackets", "deviation"}:  # "Best (time)" above "1931 (2.5)"
        main = _meaning([*headings[:-1], inner[1]])
    for part, found in sorted(by_part.items()):
        if not any(entry.readings for entry in found.values()):
            continue
        each = replace(column, part=part)
        named = Meaning(column.quantity) if column.source == "option" else main
        if part:
            each.heading = f"{column.title} {_PART_TITLES[part]}"
            each.method, each.source = f"{column.method} {_PART_TITLES[part]}".strip(), "heading"
            named = _meaning_of_part(part, named, meaning(inner[2]) if inner else None)
        each.has_one_unit = len({entry.unit for entry in found.values()} - {""}) < 2
        _read(each, named, found, shown)
        if each.kind == "gap" and headings and _is_value(own := meaning(headings[-1])):
            _guess_under_a_misleading_group(each, own)
        yield each


def _meaning(headings: list[str]) -> Meaning | None:
    """A column's own heading decides, but "Best" under "Time" is a time."""
    found = [named for named in map(meaning, reversed(headings)) if named]
    if not found or not _is_value(found[0]):
        return found[0] if found else None
    is_general = found[0].quantity in ("best_value", "mean_value", "worst_value", "feasible_value")
    decisive = [
        named
        for named in found[1:]
        if not _is_value(named) or (is_general and named.quantity != "best_value")
    ]
    return decisive[0] if decisive else found[0]


def _meaning_of_part(part: Part, main: Meaning | None, own: Meaning | None) -> Meaning | None:
    if part == "brackets":
        return own or (Meaning(main.quantity, sure=False) if main else None)
    if part != "deviation" and main and main.quantity in OPTIMA:
        return Meaning("lower_bound" if part == "low" else "upper_bound", sure=False)
    return Meaning("other")


def _is_value(named: Meaning | None) -> bool:
    quantity = QUANTITIES.get(named.quantity) if named else None
    return quantity is not None and quantity.kind == "value"


def _read(
    column: TableColumn, named: Meaning | None, found: dict[TableRow, CellEntry], shown: set[str]
) -> None:
    """Fill in a column's numbers and its quantity."""
    mark = _decimal_mark(list(found.values()), shown)
    as_printed = {row: _number(entry, mark) for row, entry in found.items()}
    as_values = {row: _value(entry, mark, row) for row, entry in found.items()}
    sizes = _relative_sizes(as_values)
    column.values = as_printed
    if named and _is_value(named) and (negated := _negated(as_values)):
        column.quantity = _MIRRORED.get(named.quantity, named.quantity)
        column.values, column.guessed = negated, column.source != "option"
        column.note = "without the minus signs, as a maximization that was solved as a minimization"
    elif named and _is_value(named):
        column.quantity, column.guessed = named.quantity, not named.sure
        if column.source == "option" or _can_be(named.quantity, as_values):
            column.values = as_values
            _reconsider_the_side(column)
            _allow_for_few_digits(column)
        else:
            column.quantity, column.guessed, column.source = "other", False, "values"
            column.note = "its numbers are not of the size of an objective value"
    elif named:
        column.quantity = named.quantity if named.quantity in QUANTITIES else "other"
        if column.kind != "other":
            column.values = {
                row: PrintedValue("", LIMIT) if value.text in ("-1", "-1.0") else value
                for row, value in as_printed.items()
            }
    elif _look_like_values(sizes):
        column.values, column.source, column.guessed = as_values, "values", True
        column.quantity = _guessed_quantity(column)
        _allow_for_few_digits(column)
    else:
        is_percent = 2 * sum(entry.unit == "%" for entry in found.values()) > len(found)
        column.quantity, column.source = "gap_percent" if is_percent else "other", "values"


def _allow_for_few_digits(column: TableColumn) -> None:
    """R's summaries keep four significant digits, so that 12681 becomes 12680."""
    long = {printed.text for printed in column.values.values() if abs(printed.value or 0) >= 1e4}
    if len(long) >= 3 and all(re.fullmatch(r"\d{4}0+", text) for text in long):
        column.note = "it seems to have only four significant digits"
        for row, printed in column.values.items():
            if printed.text in long:
                column.values[row] = printed._replace(text=f"{Decimal(printed.text):.3e}")


def _negated(values: Mapping[TableRow, PrintedValue]) -> dict[TableRow, PrintedValue] | None:
    """The values without their signs, if all are negative and are then near the optima."""
    if not all(printed.text.startswith("-") for printed in values.values() if printed.text):
        return None
    negated = {row: printed._replace(text=printed.text[1:]) for row, printed in values.items()}
    return negated if _look_like_values(_relative_sizes(negated)) else None


def _reconsider_the_side(column: TableColumn) -> None:
    """An "objective" may be a relaxation's, and an "LP cost" that of a rounded solution.

    The public instances have integer costs, so a column of fractions beyond the optimum is a bound.
    """
    if column.source == "option":
        return
    counts = _beyond_the_optimum(column)
    fractions = sum(value % 1 > 0 for row, value in column.results().items() if row.instance)
    if column.quantity in ("best_value", "feasible_value", "optimum"):
        if 2 * min(counts[1], fractions) >= counts.total() > 0:
            column.quantity, column.guessed, column.source = "bound", True, "values"
    elif column.quantity == "bound" and column.guessed and counts[-1] > counts[1] and not fractions:
        column.quantity, column.source = "best_value", "values"


def _guess_under_a_misleading_group(column: TableColumn, own: Meaning | None) -> None:
    """The word "GAP" above "Cost" is the problem, and no gap."""
    sizes = _relative_sizes(column.values)
    if own and not column.part and column.source == "heading" and _look_like_values(sizes):
        column.quantity, column.guessed = own.quantity, True


def _decimal_mark(found: list[CellEntry], shown: set[str]) -> str:
    """The mark under which to read `1,234`, from the column, and failing that from the table."""
    own = {mark for entry in found if len(entry.readings) == 1 for mark in entry.readings}
    for marks in (own, shown):
        if len(marks) == 1:
            return next(iter(marks))
    unclear = [entry.readings for entry in found if numerals.is_ambiguous(entry.readings)]
    if unclear and len(unclear) < sum(bool(entry.readings) for entry in found):
        return "." if "." not in unclear[0]["."] else ","  # beside integers, it groups digits
    return "."


def _number(entry: CellEntry, mark: str) -> PrintedValue:
    text = entry.readings.get(mark) or next(iter(entry.readings.values()), "")
    if not text or not abs(float(text)) < 1e15:
        return PrintedValue("", LIMIT)
    return PrintedValue(text.removeprefix("+"), entry.mark)


def _value(entry: CellEntry, mark: str, row: TableRow) -> PrintedValue:
    """The entry as an objective value. Of `12.681`, the reading nearer to the optimum holds."""
    if numerals.is_ambiguous(entry.readings) and (instance := row.instance):
        mark = min(
            entry.readings, key=lambda mark: _distance(float(entry.readings[mark]), instance)
        )
    printed = _number(entry, mark)
    is_missing = _STANDS_FOR_NOTHING.fullmatch(printed.text) or (
        row.instance and abs(printed.value or 0) >= 1e8
    )
    return PrintedValue("", LIMIT) if is_missing else printed


def _relative_sizes(values: Mapping[TableRow, PrintedValue]) -> list[float]:
    return [
        _distance(printed.value, row.instance)
        for row, printed in values.items()
        if row.instance and printed.value is not None
    ]


def _distance(value: float, instance: str) -> float:
    """The factor between a number and the nearer of an instance's two optima."""
    if value <= 0:
        return math.inf
    return min(max(value / optimum, optimum / value) for optimum in optima(instance))


def _can_be(quantity: str, values: Mapping[TableRow, PrintedValue]) -> bool:
    """A bound may be weak. But few solutions lie far outside the range between the two optima."""
    sizes = _relative_sizes(values)
    if not sizes or quantity not in ("optimum", *SOLUTIONS):
        return not sizes or median(sizes) < 3
    outside = [
        not _is_plausible_solution(printed.value, row.instance)
        for row, printed in values.items()
        if row.instance and printed.value is not None
    ]
    return 3 * sum(outside) <= len(outside)


def _is_plausible_solution(value: float, instance: str) -> bool:
    """Whether a value lies between the instance's minimum and maximum, or not far outside."""
    least, most = optima(instance)
    return 0.8 * least < value < 1.25 * most


def _look_like_values(sizes: list[float]) -> bool:
    return bool(sizes) and sum(size < 1.25 for size in sizes) >= 0.7 * len(sizes)


def _beyond_the_optimum(column: TableColumn) -> Counter[int]:
    """How many values are better (1) than the nearer optimum, equal to it (0) and worse (−1)."""
    counts: Counter[int] = Counter()
    for row, value in column.results().items():
        if row.instance:
            least, most = optima(row.instance)
            counts[0 if value in (least, most) else -1 if least < value < most else 1] += 1
    return counts


def _guessed_quantity(column: TableColumn) -> str:
    counts = _beyond_the_optimum(column)
    return "bound" if counts[1] > counts[-1] and 4 * counts[1] > counts.total() else "best_value"


def _rows_of_another_quantity(
    block: Block, rows: list[TableRow], columns: list[TableColumn]
) -> Iterator[TableColumn]:
    """Take out of a column of solutions the rows that a label gives another meaning.

    Where an instance has several rows, "value" is no solution's in those labelled "LP" or "time".
    """
    plain = [row for row in rows if not row.statistic]
    if len({row.label for row in plain}) == len(plain):
        return
    solutions = [c for c in columns if c.quantity == "best_value" and c.source != "option"]
    for labels in [column for column in columns if column.quantity == "text"]:
        groups: dict[str, list[TableRow]] = {}
        for row in plain:
            groups.setdefault(block.rows[row.index][labels.position], []).append(row)
        for (label, members), column in product(groups.items(), solutions):
            values = {row: column.values[row] for row in members if row in column.values}
            taken = replace(
                column, values=values, heading=f"{column.title} ({label})", method=label
            )
            named = meaning(label) if len(plain_words(label).split()) <= 3 else None
            counts = _beyond_the_optimum(taken)
            if counts[-1] > counts[1] and _can_be("best_value", values) and _is_value(named):
                continue  # they are solutions, as those of "LP rounding" are
            is_relaxed = any(v % 1 for v in taken.results().values())
            if named and named.quantity in QUANTITIES and named.quantity not in SOLUTIONS:
                taken.quantity, taken.guessed = named.quantity, True
            elif is_relaxed and _guessed_quantity(taken) == "bound":
                taken.quantity, taken.guessed = "bound", True
            else:
                continue
            column.values = {row: v for row, v in column.values.items() if row not in values}
            taken.part = "labelled"
            yield taken


def _guess_an_optimum(columns: list[TableColumn]) -> None:
    """A list of names with one number each, most of them optimal, is a list of optima."""
    values = [column for column in columns if column.kind == "value"]
    if len(values) == 1 and not values[0].heading and values[0].source == "values":
        counts = _beyond_the_optimum(values[0])
        if 2 * counts[0] > counts.total():
            values[0].quantity = "optimum"


def _doubt_carried_names(rows: list[TableRow], columns: list[TableColumn]) -> None:
    """Forget a row's instance if its type was carried down from above and no value fits it."""
    values = [column.results() for column in columns if column.kind == "value"]
    for row in rows:
        if row.is_carried and (instance := row.instance):
            own = [results[row] for results in values if row in results]
            if own and not any(_is_plausible_solution(value, instance) for value in own):
                row.name = None


def _doubt_other_sizes(columns: list[TableColumn]) -> None:
    """With no public instance to go by, the values of one table must be of one size."""
    unknown = {
        column: results
        for column in columns
        if column.kind == "value" and (results := column.results())
        if not any(row.instance for row in results)
    }
    largest: dict[TableRow, float] = {}
    for results in unknown.values():
        largest |= {row: max(abs(value), largest.get(row, 0.0)) for row, value in results.items()}
    for column, results in unknown.items():
        small = sum(3 * abs(value) < largest[row] for row, value in results.items())
        if 2 * small > len(results) and column.source != "option":
            column.quantity, column.guessed, column.source = "other", False, "values"
            column.note = "its numbers are much smaller than the other values"


def _doubt_equal_headings(columns: list[TableColumn]) -> None:
    """Neighbours that read alike differ in something that was lost, such as a bar or a colour."""
    for left, right in pairwise(columns):
        first, second = plain_words(left.heading), plain_words(right.heading)
        are_symbols = all(re.search(r"\b[zf](?: overbar)?$", words) for words in (first, second))
        are_values = left.kind == right.kind == "value" and not right.part
        if are_values and first and (first == second or are_symbols):
            for column in (left, right):
                if column.source == "heading":
                    column.guessed, column.source = True, "values"
                    column.quantity = _guessed_quantity(column)
