"""Putting the costs, weights and capacities that were found in a file together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import lru_cache
from typing import Any

import numpy as np

from assignopt.arrays import Bools, Floats
from assignopt.errors import InputError, quoted
from assignopt.formats import Stored, limits
from assignopt.formats.headings import Role, Side, loosely
from assignopt.problems import GapInstance, Labels
from assignopt.problems.fields import all_whole
from assignopt.problems.gap import Sense

Names = tuple[str, ...]

OTHER_SIDE: dict[Side | None, Side] = {"agent": "task", "task": "agent"}

_NEEDED: dict[str, tuple[Role, ...]] = {
    "cost": ("cost", "profit"),
    "weight": ("weight",),
    "capacity": ("capacity",),
}


class Incomplete(InputError):
    """The headings do not name all three quantities, so the file may have another format."""


class Doubt(IntEnum):
    """How the role of some numbers is known. Of two with one role, the less doubtful are used."""

    NAMED_BY_HEADING = 0
    NAMED_BY_SHEET = 1
    MENTIONED_BY_HEADING = 2
    MENTIONED_BY_SHEET = 3
    LONE_NUMBER = 4
    """One number by itself may be a result or a date."""


@dataclass(frozen=True)
class Quantity:
    """A matrix or a list of numbers whose role is known, but not yet which side its rows are."""

    role: Role
    values: Floats
    """NaN where there is no number."""
    names: tuple[Names | None, ...]
    """For each axis, its labels if it has any."""
    place: str
    sheet: str
    rows_are: Side | None = None
    """What words such as `Machine` or `Job 1` suggest."""
    doubt: Doubt = Doubt.NAMED_BY_HEADING
    empty_cells: int = 0
    """How many of the NaN are empty cells, which might have been meant as zero."""
    assumptions: Sequence[str] = ()
    """What the user is to be told if these numbers are used."""
    unit: str = ""
    """The unit that each cell has after its number."""
    heading_unit: str = ""
    """The unit that its heading states in brackets."""
    bare_names: Sequence[str] = ()
    """The labels of the rows, other than the last, in which every cell is empty."""

    def __str__(self) -> str:
        return f"the {self.role} at {self.place}"

    def transposed(self) -> "Quantity":
        return replace(
            self,
            values=self.values.T,
            names=self.names[::-1],
            rows_are=OTHER_SIDE.get(self.rows_are),
        )


@dataclass
class Contents:
    """What a part of a file holds."""

    quantities: list[Quantity] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    """A few words for each column, block or sheet that has no role."""

    @classmethod
    def joined(cls, parts: Sequence["Contents"]) -> "Contents":
        quantities = [quantity for part in parts for quantity in part.quantities]
        return cls(quantities, [words for part in parts for words in part.unused])

    def missing_roles(self) -> list[str]:
        found = {quantity.role for quantity in self.quantities}
        return [name for name, roles in _NEEDED.items() if found.isdisjoint(roles)]


def assemble(contents: Contents, sense: Sense | None) -> Stored:
    """The instance, with a warning for all that it does not use. Profits are maximized."""
    contents = _with_agents_hours_as_capacities(contents)
    if missing := contents.missing_roles():
        unknown = f"; not understood: {_joined(contents.unused)}" if contents.unused else ""
        advice = ". Rename what stands for it" if contents.unused else ""
        raise Incomplete(
            f"has no column {' or '.join(missing)}, and no block or sheet of that name"
            f"{unknown}{advice}"
        )
    cost, weight, capacity = chosen = [_clearest(contents, roles) for roles in _NEEDED.values()]
    unused = contents.unused + [
        str(found) for found in contents.quantities if all(found is not used for used in chosen)
    ]
    warnings = []
    if unused:
        warnings.append(
            f"not used: {_joined(unused)}. The problem has one cost, one weight and one capacity, "
            "and no other constraint"
        )
    _refuse_other_units(weight, capacity)
    if len({weight.heading_unit, capacity.heading_unit} - {""}) > 1:
        warnings.append(
            f"{weight} is in {weight.heading_unit}, but {capacity} is in {capacity.heading_unit}. "
            "Units are not converted, so write both in one unit"
        )
    _refuse_lists_that_begin_with_a_label(cost, weight, capacity)
    weight = _as_list_if_meant_so(weight, cost)
    cost, weight = _shared_margins_as_labels(cost, weight)
    cost, weight = _shared_row_as_labels(cost, weight, warnings)
    cost, weight = _shared_column_as_labels(cost, weight, warnings)
    capacity = _without_counting_header(capacity, cost, warnings)
    cost, weight = _with_agents_as_rows(cost, weight, capacity)
    warnings += dict.fromkeys([*cost.assumptions, *weight.assumptions, *capacity.assumptions])
    is_profit = cost.role == "profit"
    instance = _instance(cost, weight, capacity, sense or ("max" if is_profit else "min"))
    _refuse_section_titles(cost)
    for side in _sides_that_end_in_a_sum(instance):
        doubt = f"the costs and the weights of the last {side} are the sums of the others'"
        axes = [(cost, -1), (weight, -1)] if side == "task" else [(cost, 0), (capacity, 0)]
        if not any(quantity.names[axis] for quantity, axis in axes):
            raise InputError(f"{doubt}; remove them if they are totals, or else name the {side}s")
        warnings.append(f"{doubt}; if these are totals, remove them or head them `Total`")
    if cost.empty_cells:
        warnings.append(f"each empty cell of {cost} forbids its pair; there are {cost.empty_cells}")
    return Stored(instance, states_sense=is_profit, warnings=warnings)


def first_true(flags: Bools) -> int | None:
    """The flat index of the first flag that is set, if any is."""
    return int(flags.argmax()) if flags.any() else None


def _with_agents_hours_as_capacities(contents: Contents) -> Contents:
    """If nothing is called a capacity, a list such as `Machine,Hours` gives the capacities."""
    lists = [
        found
        for found in contents.quantities
        if (found.role, found.values.ndim, found.rows_are) == ("weight", 1, "agent")
    ]
    if len(lists) != 1 or "capacity" not in contents.missing_roles():
        return contents
    assumption = f"{lists[0]} has one number for each agent, and was taken as the capacity"
    capacity = replace(lists[0], role="capacity", assumptions=[assumption])
    others = [found for found in contents.quantities if found is not lists[0]]
    return Contents([*others, capacity], contents.unused)


def _sides_that_end_in_a_sum(instance: GapInstance) -> list[Side]:
    def ends_in_a_sum(rows: Floats) -> bool:
        others = rows[:-1].sum(axis=0)
        return len(rows) > 2 and bool(rows[-1].any()) and np.allclose(others, rows[-1], atol=0)

    cost, weight = np.where(instance.allowed, [instance.cost, instance.weight], 0)
    sides: dict[Side, list[Floats]] = {
        "task": [cost.T, weight.T],
        "agent": [cost, weight, instance.capacity],
    }
    return [side for side, arrays in sides.items() if all(map(ends_in_a_sum, arrays))]


def _refuse_other_units(weight: Quantity, capacity: Quantity) -> None:
    if weight.unit != capacity.unit:
        first, second = (f"the unit {q.unit}" if q.unit else "no unit" for q in (weight, capacity))
        raise InputError(f"{weight} has {first}, but {capacity} has {second}; write both alike")


def _refuse_section_titles(cost: Quantity) -> None:
    """A name such as `Week 2` alone in its row may head the tasks below it."""
    tasks = set(cost.names[-1] or ())
    for name in cost.bare_names:
        if name in tasks:
            raise InputError(
                f"{cost} has only empty cells for {quoted(name)}; remove the row if it is a "
                "title, or write - in its cells if it is a task that no agent may take"
            )


def _refuse_lists_that_begin_with_a_label(
    cost: Quantity, weight: Quantity, capacity: Quantity
) -> None:
    """The first of a line of numbers may be an only agent's name, or the heading 0 of pandas."""
    if any(q.values.ndim != 1 or q.names[0] or len(q.values) < 2 for q in (cost, weight)):
        return
    first, agents = cost.values[0], capacity.names[0]
    is_name = agents == (f"{first:.15g}",) if agents else capacity.values[0] == first
    if first == weight.values[0] and (first == 0 or is_name):
        raise InputError(
            f"{cost} and {weight} both begin with {first:.15g}, which may be a label or an amount; "
            "remove it if it is a label, or else name the tasks"
        )


def _yields_to(vector: Quantity, matrix: Quantity) -> bool:
    """Whether a list is an aside, as a job's price is beside a sheet of costs.

    So is the row `Demand,1,1,1` of a transportation tableau, which says that each task is assigned.
    """
    if vector.values.ndim != 1 or matrix.values.ndim != 2 or min(matrix.values.shape) < 2:
        return False
    if (vector.values == 1).all():
        return matrix.doubt <= Doubt.NAMED_BY_SHEET
    return matrix.doubt == Doubt.NAMED_BY_SHEET and matrix.sheet != vector.sheet


def _clearest(contents: Contents, roles: Sequence[Role]) -> Quantity:
    """The quantity of one of these roles that is least in doubt. A tie is refused."""
    found = [quantity for quantity in contents.quantities if quantity.role in roles]
    candidates = [one for one in found if not any(_yields_to(one, other) for other in found)]
    first, *others = sorted(candidates, key=lambda quantity: quantity.doubt)
    for other in others:
        is_copy = other.names == first.names and np.array_equal(other.values, first.values)
        if other.doubt == first.doubt and not (is_copy and other.role == first.role):
            raise InputError(
                f"has {first} and {other}, but the problem takes one; rename or remove the other"
            )
    return first


def _as_list_if_meant_so(weight: Quantity, cost: Quantity) -> Quantity:
    """An only column whose heading, such as `Quantity`, is no agent has one weight a task."""
    is_one_column = weight.values.shape[1:] == (1,) and min(cost.values.shape) > 1
    if is_one_column and not any(_overlap(weight.names[1], names) for names in cost.names):
        return replace(weight, values=weight.values[:, 0], names=weight.names[:1])
    return weight


def _shared_margins_as_labels(cost: Quantity, weight: Quantity) -> tuple[Quantity, Quantity]:
    """Around an empty corner, a first row and column that both matrices have are their labels."""
    both = cost, weight
    if not all(q.names == (None, None) and min(q.values.shape) > 2 for q in both):
        return both
    margins = cost.values[1:, 0], cost.values[0, 1:]
    are_shared = map(np.array_equal, margins, (weight.values[1:, 0], weight.values[0, 1:]))
    are_codes = (all_whole(margin) and len(set(margin)) == len(margin) for margin in margins)
    if not (all(np.isnan(q.values[0, 0]) for q in both) and all(are_shared) and all(are_codes)):
        return both
    names = tuple(tuple(f"{number:.0f}" for number in margin) for margin in margins)
    assumption = f"the first row and column of {cost} and of {weight} were taken as labels"

    def labelled(quantity: Quantity) -> Quantity:
        empty_cells = max(quantity.empty_cells - 1, 0)
        return replace(
            quantity,
            values=quantity.values[1:, 1:],
            names=names,
            empty_cells=empty_cells,
            assumptions=[assumption],
        )

    return labelled(cost), labelled(weight)


def _shared_row_as_labels(
    cost: Quantity, weight: Quantity, warnings: list[str]
) -> tuple[Quantity, Quantity]:
    cost, weight = _shared_column_as_labels(cost.transposed(), weight.transposed(), warnings)
    return cost.transposed(), weight.transposed()


def _shared_column_as_labels(
    cost: Quantity, weight: Quantity, warnings: list[str]
) -> tuple[Quantity, Quantity]:
    """Take as labels a first column of different whole numbers that both matrices have."""
    if not all(q.values.ndim == 2 and q.names[0] is None for q in (cost, weight)):
        return cost, weight
    first = cost.values[:, 0]
    if min(*cost.values.shape, *weight.values.shape) < 2:
        return cost, weight
    is_shared = np.array_equal(first, weight.values[:, 0]) and all_whole(first)
    if not is_shared or len(set(first.tolist())) < len(first):
        return cost, weight
    counts = first[0] in (0, 1) and (np.diff(first) == 1).all()
    if np.array_equal(cost.values, weight.values) and not counts:  # as in subset sum problems
        return cost, weight
    start = f"{cost} and {weight} both begin with {first[0]:g}, {first[1]:g}"
    if len(first) == 2:
        raise InputError(f"{start}, which may be labels or amounts; give them headings or names")
    warnings.append(f"{start}, ..., which were taken as labels")
    labels = tuple(f"{number:.0f}" for number in first)

    def labelled(quantity: Quantity) -> Quantity:
        columns = quantity.names[1]
        names = labels, columns and columns[1:]
        return replace(quantity, values=quantity.values[:, 1:], names=names)

    return labelled(cost), labelled(weight)


def _without_counting_header(capacity: Quantity, cost: Quantity, warnings: list[str]) -> Quantity:
    """Where pandas heads the columns of a matrix 0, 1, 2, ..., it heads an only column 0."""
    columns = cost.names[-1] or ()
    is_headed = columns[:2] == ("0", "1") and cost.names[0] is None and capacity.names[0] is None
    if is_headed and capacity.values[0] == 0 and len(capacity.values) - 1 in cost.values.shape:
        warnings.append(f"{capacity} begins with 0, which was taken as its heading")
        return replace(capacity, values=capacity.values[1:])
    return capacity


def _with_agents_as_rows(
    cost: Quantity, weight: Quantity, capacity: Quantity
) -> tuple[Quantity, Quantity]:
    """Labels decide which side the rows are; then sizes; then words such as `Machine`."""
    if cost.values.ndim == weight.values.ndim == 2 and _lie_crosswise(cost, weight):
        weight = weight.transposed()
    matrices = [quantity for quantity in (cost, weight) if quantity.values.ndim == 2]
    if not matrices:
        return cost, weight
    # The capacities belong to the agents, and a list of weights or costs to the tasks.
    lists = [(capacity, True)]
    lists += [(quantity, False) for quantity in (cost, weight) if quantity.values.size > 1]
    lists = [(quantity, of_agents) for quantity, of_agents in lists if quantity.values.ndim == 1]
    by_label, by_size = set(), set()
    for matrix in matrices:
        for vector, of_agents in lists:
            rows, columns = (_overlap(names, vector.names[0]) for names in matrix.names)
            if rows != columns:
                by_label.add((rows > columns) == of_agents)
            rows, columns = (length == len(vector.values) for length in matrix.values.shape)
            if rows != columns:
                by_size.add(rows == of_agents)
    by_word = {matrix.rows_are == "agent" for matrix in matrices if matrix.rows_are}
    answers = by_label or by_size or by_word
    if len(answers) != 1:
        raise _unclear_sides(matrices[0], capacity)
    return (cost, weight) if answers.pop() else (cost.transposed(), weight.transposed())


def _lie_crosswise(cost: Quantity, weight: Quantity) -> bool:
    """Whether the rows of one matrix are the columns of the other."""
    alike = sum(map(_overlap, cost.names, weight.names))
    crosswise = sum(map(_overlap, cost.names, weight.names[::-1]))
    if alike != crosswise:
        return crosswise > alike
    if cost.values.shape != weight.values.shape:
        return cost.values.shape == weight.values.shape[::-1]
    return {cost.rows_are, weight.rows_are} == {"agent", "task"}


def _overlap(names: Names | None, others: Names | None) -> float:
    """The share of all their labels that the two have in common."""
    if not names or not others:
        return 0.0
    if names == others:
        return 1.0
    first, second = _loose_forms(names), _loose_forms(others)
    return len(first & second) / len(first | second)


@lru_cache(maxsize=4)
def _loose_forms(names: Names) -> frozenset[str]:
    return frozenset(map(loosely, names))


def _unclear_sides(matrix: Quantity, capacity: Quantity) -> InputError:
    shape, count = matrix.values.shape, len(capacity.values)
    size = f"{matrix} has {shape[0]} rows and {shape[1]} columns"
    if count > 1 and count not in shape:
        return InputError(f"{size}, but {capacity} has {count} numbers; each agent needs one")
    return InputError(
        f"{size}: are its rows the agents or the tasks? Write `agent` or `task` above a first "
        "column of names, or give the agents the same names there and beside their capacities"
    )


def _instance(cost: Quantity, weight: Quantity, capacity: Quantity, sense: Sense) -> GapInstance:
    """The last axis of the costs and of the weights is the tasks'."""
    matrices = [quantity for quantity in (cost, weight) if quantity.values.ndim == 2]
    of_agents = [(quantity, 0) for quantity in (*matrices, capacity)]
    agents, agent_orders = _common_order("agent", of_agents)
    tasks, task_orders = _common_order("task", [(cost, -1), (weight, -1)])
    limits.check_size(len(agents), len(tasks))
    arrays = []
    for quantity, task_order in zip((cost, weight), task_orders, strict=True):
        values = quantity.values[..., task_order]
        values = values[agent_orders.pop(0)] if values.ndim == 2 else values
        arrays.append(np.broadcast_to(values, (len(agents), len(tasks))))
    allowed = ~np.isnan(arrays[0])
    if (pair := first_true(allowed & np.isnan(arrays[1]))) is not None:
        agent, task = divmod(pair, len(tasks))
        raise InputError(
            f"{weight} has no number for agent {quoted(agents[agent])} and task "
            f"{quoted(tasks[task])}; to forbid the pair, leave its cost empty too"
        )
    capacities = capacity.values[agent_orders.pop(0)]
    if (lacking := first_true(np.isnan(capacities))) is not None:
        raise InputError(f"{capacity} has no number for agent {quoted(agents[lacking])}")
    labels = Labels(agents, tasks)
    return GapInstance(arrays[0], arrays[1], capacities, sense, allowed, labels=labels)


def _common_order(
    side: Side, axes: list[tuple[Quantity, int]]
) -> tuple[tuple[Any, ...], list[list[int]]]:
    """The names of one side, and for each quantity's axis where each of them stands on it."""
    labelled = [(quantity, own) for quantity, axis in axes if (own := quantity.names[axis])]
    leader, axis = axes[0]
    names: tuple[Any, ...] = tuple(range(leader.values.shape[axis]))
    if labelled:
        leader, names = labelled[0]
    own_orders = {id(q): _order(side, leader, names, q, own) for q, own in labelled}
    in_place = list(range(len(names)))
    orders = []
    for quantity, axis in axes:
        length = quantity.values.shape[axis]
        if id(quantity) in own_orders:
            orders.append(own_orders[id(quantity)])
        elif quantity.values.shape == (1,):  # one number for all
            orders.append([0] * len(names))
        elif length != len(names):
            raise InputError(f"{leader} has {len(names)} {side}s, but {quantity} has {length}")
        elif any(order != in_place for order in own_orders.values()):
            raise InputError(
                f"{quantity} does not name its {side}s, and the other blocks list them in "
                "different orders; add the names"
            )
        else:
            orders.append(in_place)
    return names, orders


def _order(
    side: Side, leader: Quantity, names: tuple[Any, ...], other: Quantity, others: Names
) -> list[int]:
    """Where each of the leader's names stands among the other's, ignoring case if it can."""
    place = {name: index for index, name in enumerate(others)}
    if len(place) < len(others):
        repeated = next(name for index, name in enumerate(others) if place[name] != index)
        raise InputError(f"{other} has the {side} {quoted(repeated)} twice")
    if names == others:
        return list(range(len(names)))
    known = set(names)
    loose = {loosely(name): index for name, index in place.items() if name not in known}
    order = [place[name] if name in place else loose.pop(loosely(name), -1) for name in names]
    if -1 in order:
        raise InputError(
            f"the {side} {quoted(names[order.index(-1)])} is in {leader}, but not in {other}"
        )
    if left_over := set(place.values()) - set(order):
        name = others[min(left_over)]
        raise InputError(f"the {side} {quoted(name)} is in {other}, but not in {leader}")
    return order


def _joined(descriptions: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(descriptions))
