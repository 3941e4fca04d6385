"""Flags and footnotes: which values a table calls optimal, and which infeasible."""

import re

from assignbench.importers.blocks import Block
from assignbench.importers.columns import TableColumn
from assignbench.importers.entries import is_number
from assignbench.importers.rows import TableRow
from assignbench.importers.vocabulary import answer, mark_explained, says_no_solution
from assignbench.papers.model import LIMIT, PROVED, UNPROVED, PrintedValue

_BOUNDS = {"lower_bound", "upper_bound"}
_NEVER_CALLED_OPTIMAL = ("bound", "mean_value", "worst_value")
"""Beside a mean or the worst of several runs, a mark may say that just one run was optimal."""


def apply_marks(block: Block, columns: list[TableColumn]) -> None:
    """Mark the values that a flag or a footnote calls optimal, and drop infeasible solutions."""
    for column in columns:
        if column.kind == "value":
            _apply_footnotes(column, f"{block.title}\n{block.notes}")
    for flag in columns:
        if flag.quantity in ("proved", "feasible", "violation"):
            _apply_flag(block, flag, _columns_about(flag, columns))


def _apply_flag(block: Block, flag: TableColumn, columns: list[TableColumn]) -> None:
    claimed = _called_optimal(columns) if flag.quantity == "proved" else []
    if flag.quantity == "proved":
        titles = " or ".join(column.title for column in claimed)
        flag.note = f"says where {titles} is optimal" if claimed else "not used: of which column?"
    left_out = 0
    for column in columns:
        for row, printed in column.values.items():
            cell = block.rows[row.index][flag.position]
            if not printed.text or not _is_solution(column, row):
                continue
            if column.quantity != "optimum" and _says_infeasible(flag, cell):
                column.values[row] = PrintedValue("", LIMIT)
                left_out += 1
            elif column in claimed:
                column.values[row] = printed._replace(mark=PROVED if answer(cell) else UNPROVED)
    if left_out:
        remark = f"values left out since they may be infeasible: {left_out}"
        flag.note = "; ".join(filter(None, [flag.note, remark]))


def _called_optimal(columns: list[TableColumn]) -> list[TableColumn]:
    """The one column that a flag for proved is about, or the two bounds. None if it is unclear."""
    for quantities in ({"best_value"}, {"optimum"}, _BOUNDS):
        if found := [column for column in columns if column.quantity in quantities]:
            return found if len(found) == len({column.quantity for column in found}) else []
    return []


def _is_solution(column: TableColumn, row: TableRow) -> bool:
    if column.quantity not in _BOUNDS:
        return not row.statistic
    return column.quantity == {"min": "upper_bound", "max": "lower_bound"}.get(row.sense or "")


def _says_infeasible(flag: TableColumn, cell: str) -> bool:
    if flag.quantity == "violation":
        return answer(cell) is not False and (is_number(cell) or bool(answer(cell)))
    if flag.quantity == "feasible":
        return answer(cell) is False
    return says_no_solution(cell)


def _columns_about(flag: TableColumn, columns: list[TableColumn]) -> list[TableColumn]:
    """The columns of values that a flag can be about: those of its method, if it has any."""
    values = [c for c in columns if c.kind == "value" and c.quantity not in ("bound", "best_known")]
    values = [column for column in values if not column.part]
    own = [column for column in values if column.method == flag.method]
    own = own or [c for c in values if c.method_words and c.method_words < flag.method_words]
    return own or ([] if flag.method and flag.quantity == "proved" else values)


def _apply_footnotes(column: TableColumn, notes: str) -> None:
    """A mark beside an optimum may say that it is none, unless a note says otherwise."""
    marks = {printed.mark for printed in column.values.values() if printed.text} - {""}
    explained = {mark: mark_explained(mark, notes) for mark in marks}
    can_be_optimal = column.quantity not in _NEVER_CALLED_OPTIMAL
    for row, printed in column.values.items():
        says = explained.get(printed.mark)
        if not printed.text or row.statistic:
            continue
        if says == "infeasible":
            column.values[row] = PrintedValue("", LIMIT)
        elif says == "optimal" and can_be_optimal and _is_solution(column, row):
            column.values[row] = printed._replace(mark=PROVED)
        elif column.quantity == "optimum" and (printed.mark or "optimal" in explained.values()):
            column.values[row] = printed._replace(mark=UNPROVED)


def calls_optima_best_known(block: Block) -> bool:
    """Whether the caption or a note says that the optima may be only the best known values."""
    known = r"(?i)best[- ]known|conhecid[oa]|conocid[oa]|connue?s?\b"
    return bool(re.search(known, f"{block.title}\n{block.notes}"))
