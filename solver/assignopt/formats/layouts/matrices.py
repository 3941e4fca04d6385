"""What a block of numbers holds, going by its headings.

A row or a column with a heading of its own, such as `Capacity` beside the weights, is a list by
itself. The rest is a matrix, whose role comes from its corner, its titles or its sheet's name.
"""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from assignopt.arrays import Floats
from assignopt.errors import InputError, quoted
from assignopt.formats import headings, numerals
from assignopt.formats.headings import Role, Side, Statistic
from assignopt.formats.layouts.blocks import Block
from assignopt.formats.layouts.quantities import OTHER_SIDE, Contents, Doubt, Names, Quantity
from assignopt.formats.layouts.units import common_unit, unit_in_brackets

_RESULTS = re.compile(r"(?i)(\w+ )?(used|unused|assigned|slack|remaining|spare)( \w+)?( \(.*\))?")
_REMARKS = re.compile(r"(?i)(note|comment|remark|unit)s?")
_RELATIONS = {"", "<=", "=", ">=", "≤", "≥"}
_STATISTICS: dict[Statistic, Callable[..., Floats]] = {
    "sum": np.ma.sum,
    "mean": np.ma.mean,
    "median": np.ma.median,
    "min": np.ma.min,
    "max": np.ma.max,
}


@dataclass
class _Part:
    """Some rows and columns of a block that hold one quantity."""

    role: Role
    rows: list[int]
    columns: list[int]
    names: Names | None
    """Of the columns."""
    is_list: bool
    doubt: Doubt = Doubt.NAMED_BY_HEADING


def shared_names(blocks: Sequence[Block]) -> set[str]:
    """The labels of both the costs and the weights. A task may be called `Load` or `Spare parts`.

    Capacities may stand beside both matrices, so `Budget` is a name only between other names.
    """
    of_costs: set[str] = set()
    of_weights: set[str] = set()
    for block in blocks:
        if (role := next(iter(_named_roles(block)), "capacity")) == "capacity":
            continue
        for labels in map(block.row_label, block.rows), map(block.column_label, block.columns):
            (of_weights if role == "weight" else of_costs).update(_names_among(list(labels)))
    return of_costs & of_weights


def _names_among(labels: list[str]) -> list[str]:
    plain = [k for k, label in enumerate(labels) if label and not _has_a_meaning(label)]
    return [
        label
        for k, label in enumerate(labels)
        if headings.role_named(label) != "capacity" or (plain and plain[0] < k < plain[-1])
    ]


def _has_a_meaning(label: str) -> bool:
    is_aside = _RESULTS.fullmatch(label) or _REMARKS.fullmatch(label)
    return bool(is_aside or headings.role_named(label) or headings.statistic_named(label))


def block_contents(block: Block, names: set[str]) -> Contents:
    """The block's quantities, and what else it holds. `names` are labels that have no role."""
    unused: list[str] = []
    rows, columns = data_lines(block, unused, names)
    unused += [_column_name(block, column) for column in block.other_labels]
    if not rows or not columns:
        return Contents(unused=unused)
    role_of_row = {row: _own_role(block.row_label(row), names) for row in rows}
    rows = [row for row in rows if not role_of_row[row]]
    parts, plain = _parts_by_column(block, rows, columns, names)
    if plain and rows:
        if (matrix := _part_by_title(block, rows, plain, parts)) is not None:
            for part in [part for part in parts if part.role == matrix.role]:
                parts.remove(part)
                unused.append(_column_name(block, part.columns[0]))
            parts.append(matrix)
        elif parts:
            unused += [_column_name(block, column) for column in plain]
        else:
            unused.append(f"the numbers at {block.place}")
    for row, role in role_of_row.items():
        if role:
            parts.append(_row_part(block, role, row, plain or columns))
    return Contents([_quantity(block, part) for part in parts if part.rows], unused)


def data_lines(
    block: Block, unused: list[str], names: Collection[str] = ()
) -> tuple[list[int], list[int]]:
    """The rows and columns without totals, remarks and a solver's results.

    What is left out is added to `unused`, unless it is just a sum or a sign such as `<=`.
    """
    columns = []
    for column in block.columns:
        label = block.column_label(column)
        texts = {block.grid.rows[row][column] for row in block.rows}
        entries = [text for text in texts if not headings.is_no_value(text)]
        is_text = bool(entries) and not any(re.match(r"\W*\d", text) for text in entries)
        is_aside = bool(_RESULTS.fullmatch(label) or _REMARKS.fullmatch(label))
        if is_aside and label in names and entries:
            is_aside = not all(map(numerals.readings, entries))
        if not (is_text or is_aside):
            columns.append(column)
        elif not texts <= _RELATIONS:
            unused.append(_column_name(block, column))
    labels = {row: block.row_label(row) for row in block.rows}
    results = [r for r, label in labels.items() if _RESULTS.fullmatch(label) and label not in names]
    unused += [f"the row {quoted(block.row_label(row))}" for row in results]
    rows = sorted(set(block.rows) - set(results))
    if not rows or not columns:
        return rows, columns
    row_labels = None if block.label_column is None else list(map(block.row_label, rows))
    column_labels = None if block.header is None else list(map(block.column_label, columns))
    if not any(map(_may_be_summary, [*(row_labels or []), *(column_labels or [])])):
        return rows, columns
    values = block.numbers(rows, columns)
    _refuse_false_total(block, values, row_labels, column_labels, names)
    _refuse_false_total(block, values.T, column_labels, row_labels, names)
    total_rows = _summaries(values, row_labels, "row", unused)
    total_columns = _summaries(values.T, column_labels, "column", unused)
    return (
        [row for k, row in enumerate(rows) if k not in total_rows],
        [column for k, column in enumerate(columns) if k not in total_columns],
    )


def _column_name(block: Block, column: int) -> str:
    label = block.column_label(column)
    return (
        f"the column {quoted(label) if label else 'at ' + block.grid.place(block.rows[0], column)}"
    )


def _may_be_summary(label: str) -> bool:
    return not label or headings.is_total(label) or bool(headings.statistic_named(label))


def _refuse_false_total(
    block: Block,
    values: Floats,
    labels: list[str] | None,
    across: list[str] | None,
    names: Collection[str],
) -> None:
    """A `Sum` that has costs and weights, but not the others' sums, may be a task or a result."""
    roles = {role for label in across or [] for role in headings.roles_mentioned(label)}
    has_both = "weight" in roles and not roles.isdisjoint({"cost", "profit"})
    totals = [label for label in labels or [] if headings.is_total(label)]
    if not labels or len(totals) != 1 or not (has_both or totals[0] in names):
        return  # several totals are those of sections
    terms = [label not in totals and not _own_role(label, set()) for label in labels]
    plain = [not _may_be_summary(label) for label in labels]
    row = values[labels.index(totals[0])]
    differs = ~np.isnan(row)
    for chosen in terms, np.logical_and(terms, plain):
        differs &= ~np.isclose(row, np.nansum(values[chosen], axis=0), rtol=0.02)  # if rounded
    if 2 * differs.sum() > len(row):
        raise InputError(
            f"{quoted(totals[0])} in the block at {block.place} is not the sum of the others; "
            "rename it if it is an agent or a task, and otherwise remove it"
        )


def _summaries(values: Floats, labels: list[str] | None, word: str, unused: list[str]) -> set[int]:
    """The rows that are called totals, or hold the sum, the mean or the like of the others."""
    if labels is None or len(labels) < 2:
        return set()
    terms = [not (_may_be_summary(label) or headings.role_named(label)) for label in labels]
    # Half the sum of all rows is the last, if that is a total and some others have no label.
    sums = [np.nansum(values[terms], axis=0), np.nansum(values, axis=0) / 2]
    found = set()
    for index, label in enumerate(labels):
        if not _may_be_summary(label):
            continue
        given = ~np.isnan(values[index])
        is_sum = any(np.allclose(values[index, given], total[given]) for total in sums)
        if not label:
            if is_sum and index == len(labels) - 1:
                found.add(index)
        elif headings.is_total(label) or _is_statistic(label, values[index], values[terms]):
            found.add(index)
            if not is_sum:
                unused.append(f"the {word} {quoted(label)}")
    return found


def _is_statistic(label: str, row: Floats, others: Floats) -> bool:
    """Whether a row holds what its label says, after rounding. An agent may be called Max."""
    statistic, given = headings.statistic_named(label), ~np.isnan(row)
    terms = np.ma.masked_invalid(others[:, given])
    if statistic is None or len(terms) < 2 or (statistic != "sum" and (terms == terms[0]).all()):
        return False
    expected = np.ma.filled(_STATISTICS[statistic](terms, axis=0), 0)
    rounding = 0.5 if statistic in ("mean", "median") else 0
    return np.allclose(row[given], expected, atol=rounding)


def _own_role(label: str, names: set[str]) -> Role | None:
    return None if label in names else headings.role_named(label)


def _parts_by_column(
    block: Block, rows: list[int], columns: list[int], names: set[str]
) -> tuple[list[_Part], list[int]]:
    """The columns that have a role of their own or of their group, and the other columns."""
    label = {column: block.column_label(column) for column in columns}
    own = {c: role for c in columns if (role := _own_role(label[c], names))}
    if len(columns) == 1 and own and (titled := _named_roles(block)):
        if "capacity" in titled:  # as with a column `Hours` on the sheet `Capacity`
            own = {columns[0]: "capacity"}
        elif headings.is_generic(label[columns[0]]):
            own = {columns[0]: next(iter(titled))}
    others = [column for column in columns if column not in own]
    if interleaved := _parts_under_names(block, rows, own):
        return interleaved, others
    parts = [_Part(role, rows, [column], None, is_list=True) for column, role in own.items()]
    grouped = _roles_from_above(block, others)
    split = {column: found for column in others if (found := headings.split_role(label[column]))}
    if not grouped and len(split) == len(others) > 1 and not _named_roles(block):
        grouped = {column: role for column, (role, _) in split.items()}
        label |= {column: name for column, (_, name) in split.items()}
    for role in dict.fromkeys(grouped.values()):
        members = [column for column in grouped if grouped[column] == role]
        labels = tuple(label[column] for column in members)
        is_list = len(members) == 1 and (role == "capacity" or not labels[0])
        parts.append(_Part(role, rows, members, labels if any(labels) else None, is_list))
    return parts, [column for column in others if column not in grouped]


def _parts_under_names(block: Block, rows: list[int], roles: dict[int, Role]) -> list[_Part]:
    """A title row such as `Ana,,Bo,` names the groups of the columns `cost,hours,cost,hours`."""
    title = block.titles[0] if block.titles else {}
    if len(set(roles.values())) == len(roles) or min(roles) not in title:
        return []
    parts = []
    for role in dict.fromkeys(roles.values()):
        members = [column for column in roles if roles[column] == role]
        names = tuple(title[max(start for start in title if start <= c)] for c in members)
        if len(set(names)) < len(names):
            return []
        is_list = len(members) == 1
        parts.append(_Part(role, rows, members, None if is_list else names, is_list))
    return parts


def _roles_from_above(block: Block, columns: list[int]) -> dict[int, Role]:
    """A title row such as `Cost,,,Hours,,` gives each column the nearest role on its left."""
    for title in block.titles:
        starts = {c: role for c, text in title.items() if (role := headings.role_named(text))}
        if len(set(starts.values())) > 1:
            return {
                c: starts[max(s for s in starts if s <= c)] for c in columns if c >= min(starts)
            }
        if len(columns) > 1 and starts == {columns[-1]: "capacity"}:
            return starts
    return {}


def _named_roles(block: Block) -> dict[Role, Doubt]:
    """The roles that the block's headings name, from the nearest, each with its doubt."""
    found: dict[Role, Doubt] = {}
    for text, is_sheet in _headings_of(block):
        if role := headings.role_named(text):
            found.setdefault(role, Doubt.NAMED_BY_SHEET if is_sheet else Doubt.NAMED_BY_HEADING)
    return found


def _headings_of(block: Block) -> list[tuple[str, bool]]:
    """The corner, the titles and the sheet's name, each with whether it is the sheet's name."""
    own = [block.corner, *(text for title in block.titles for text in title.values())]
    found = [*((text, False) for text in own), (block.grid.name, True)]
    specific = [heading for heading in found if not headings.is_generic(heading[0])]
    return specific if any(headings.roles_mentioned(text) for text, _ in specific) else found


def _part_by_title(
    block: Block, rows: list[int], columns: list[int], others: list[_Part]
) -> _Part | None:
    """The block's main part, if a heading names its role or at least mentions only one."""
    is_narrow = len(rows) == 1 or len(columns) == 1
    roles = _named_roles(block)
    titles = _headings_of(block)
    if len(columns) == 1:
        titles.insert(0, (block.column_label(columns[0]), False))
    for text, is_sheet in titles:
        mentioned = headings.roles_mentioned(text) - (set() if is_narrow else {"capacity"})
        if len(mentioned) == 1:
            doubt = Doubt.MENTIONED_BY_SHEET if is_sheet else Doubt.MENTIONED_BY_HEADING
            roles.setdefault(mentioned.pop(), doubt)
    if is_narrow:
        roles = {role: doubt for role, doubt in roles.items() if role not in _roles_of(others)}
    names = None if block.header is None else tuple(map(block.column_label, columns))
    can_be_capacities = is_narrow or (set(roles) == {"capacity"} and not others)
    if "capacity" in roles and roles["capacity"] <= Doubt.NAMED_BY_SHEET and can_be_capacities:
        return _Part("capacity", rows, columns, names, is_narrow, roles["capacity"])
    for role, doubt in roles.items():
        if role != "capacity" or is_narrow:
            # One row with a name, such as an only agent's, must not be spread over all agents.
            has_name = block.label_column is not None if len(rows) == 1 else names is not None
            is_list = is_narrow and (role == "capacity" or not has_name)
            return _Part(role, rows, columns, names, is_list, doubt)
    return None


def _roles_of(parts: Sequence[_Part]) -> set[Role]:
    return {part.role for part in parts}


def _row_part(block: Block, role: Role, row: int, columns: list[int]) -> _Part:
    """A list that a row holds. If it ends early, it is not under the labels of the columns."""
    filled = [column for column in columns if block.text(row, column)]
    ends_early = 0 < len(filled) < len(columns) and filled == columns[: len(filled)]
    if ends_early and (role == "capacity" or block.header is None):
        return _Part(role, [row], filled, None, is_list=True)
    names = None if block.header is None else tuple(map(block.column_label, columns))
    return _Part(role, [row], columns, names, is_list=True)


def _quantity(block: Block, part: _Part) -> Quantity:
    grid, rows, columns = block.grid, part.rows, part.columns
    block.check_row_lengths(rows, columns)
    values = block.numbers(rows, columns)
    row_names = None if block.label_column is None else tuple(map(block.row_label, rows))
    empty = sum(not grid.rows[rows[i]][columns[j]] for i, j in np.argwhere(np.isnan(values)))
    place, names = grid.place(rows[0], columns[0]), (row_names, part.names)
    rows_are = _side_of_rows(block, names)
    found = Quantity(part.role, values, names, place, grid.name, rows_are, part.doubt, empty)
    unit = common_unit((grid.rows[row][column] for row in rows for column in columns), place)
    bare = [block.row_label(r) for r in rows[:-1] if not any(grid.rows[r][c] for c in columns)]
    titles = [block.column_label(columns[0])] if len(columns) == 1 else []
    titles += [block.row_label(rows[0])] if len(rows) == 1 else []
    titles += [text for text, _ in _headings_of(block)]
    found = replace(found, unit=unit, heading_unit=unit_in_brackets(titles), bare_names=bare)
    if part.is_list:
        found = _as_list(found, along_row=len(rows) == 1 and (len(columns) > 1 or not row_names))
    elif part.role == "capacity":
        found = _numbered_capacities(found)
    for axis_names in found.names:
        if axis_names and "" in axis_names:
            raise InputError(
                f"{found} has a row or a column without a name, after "
                f"{axis_names.index('')} with one; name it, or remove it if it is no agent or "
                "task. A header that is one cell short needs an empty cell at its start"
            )
    is_lone = values.size == 1 and (part.role != "capacity" or part.doubt > Doubt.NAMED_BY_HEADING)
    return replace(found, doubt=Doubt.LONE_NUMBER) if is_lone else found


def _as_list(quantity: Quantity, *, along_row: bool) -> Quantity:
    names = quantity.names[1] if along_row else quantity.names[0]
    if names and len(names) == 1 and (headings.role_named(names[0]) or not names[0]):
        names = None  # as in `Capacity,20`
    side = quantity.transposed().rows_are if along_row else quantity.rows_are
    return replace(quantity, values=quantity.values.ravel(), names=(names,), rows_are=side)


def _numbered_capacities(quantity: Quantity) -> Quantity:
    """Two columns or rows without a header are the agents' numbers and their capacities."""
    readings = []
    for table in quantity.values, quantity.values.T:
        numbers = table[:, 0]
        if table.shape[1] == 2 and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all():
            names = tuple(f"{number:g}" for number in numbers)
            readings.append(replace(quantity, values=table[:, 1], names=(names,)))
    if len(readings) != 1 or any(quantity.names):
        raise InputError(
            f"{quantity} has several rows and columns, but each agent has one capacity"
        )
    return readings[0]


def _side_of_rows(block: Block, names: tuple[Names | None, ...]) -> Side | None:
    """What labels such as `Job 1` say the rows are, or else the corner or a title `Jobs` above."""
    rows, columns = map(_common_side, names)
    if sides := {rows, OTHER_SIDE.get(columns)} - {None}:
        return sides.pop() if len(sides) == 1 else None
    if block.corner and headings.heads_names(block.corner):
        return headings.first_side(block.corner)
    above = block.titles[0] if block.titles and block.header is not None else {}
    return OTHER_SIDE.get(headings.side_named(above.get(block.columns[0], "")))


def _common_side(names: Names | None) -> Side | None:
    sides = {headings.first_side(name) for name in (names or ())[:20]}
    return sides.pop() if len(sides) == 1 else None
