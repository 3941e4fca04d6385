"""The relations that printed values must satisfy among themselves."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from assignbench.audit.interval import Interval
from assignbench.published.formulas import Formula, formula_of
from assignbench.published.quantities import QUANTITIES
from assignbench.published.tables import instances_of, table_of
from assignbench.published.values import Cell, Values

_AT_MOST = [
    ("lower_bound", "master_value"),
    ("lower_bound", "optimum"),
    ("optimum", "feasible_value"),
    ("best_node", "nodes"),
    ("best_seconds", "proof_seconds"),
]


@dataclass(frozen=True, eq=False)
class Check:
    kind: Literal["arithmetic", "logic", "repetition"]
    cells: tuple[Cell, ...]
    """For arithmetic, the derived value comes first."""
    side: Callable[[Sequence[Interval]], int]
    """0 if the relation holds for these values of the cells, else the way in which it fails."""
    complaint: str


def checks(values: Values) -> Iterator[Check]:
    printed = [cell for cell, value in values.items() if value.text]
    for cell in printed:
        if (formula := formula_of(cell)) and (check := arithmetic(cell, formula, values)):
            yield check
        yield from _inequalities(cell, values)
    same: dict[object, dict[str, Cell]] = {}
    for cell in printed:
        same.setdefault(identity(cell), {}).setdefault(values[cell].text, cell)
    for group in same.values():
        for a, b in combinations(group.values(), 2):
            text = f"the same value is {values[a].text} in {a}, and {values[b].text} in {b}"
            yield Check("repetition", (a, b), lambda v: v[0].side_of(v[1]), text)


def identity(cell: Cell) -> object:
    """Equal for the cells that report the same thing, in whichever table or paper."""
    if cell.quantity == "optimum":
        return cell.row
    table = table_of(cell)
    unsigned = table.unsigned and QUANTITIES[cell.quantity].signed
    return table.family, frozenset(instances_of(cell)), cell.method, cell.quantity, unsigned


def arithmetic(cell: Cell, formula: Formula, values: Values) -> Check | None:
    inputs = [part for part in formula.inputs if values[part].text]
    if not inputs or (len(inputs) < len(formula.inputs) and not formula.skips_limits):
        return None
    try:
        result = (
            f"{formula.apply([values[p].value for p in inputs]):z.{values[cell].decimals + 1}f}"
        )
    except ZeroDivisionError:
        return None
    text = f"{cell} prints {values[cell].text}, but {formula.text} gives {result}"
    return Check("arithmetic", (cell, *inputs), lambda v: v[0].side_of(formula.apply(v[1:])), text)


def _inequalities(cell: Cell, values: Values) -> Iterator[Check]:
    if len(instances_of(cell)) > 1:  # means may leave out different rows
        return
    for small, large in _AT_MOST:
        if cell.quantity != (large if small == "optimum" else small):
            continue
        a, b = (_beside(cell, quantity, values) for quantity in (small, large))
        if a and b:
            text = f"{a} prints {values[a].text}, above {b}, which prints {values[b].text}"
            yield Check("logic", (a, b), lambda v: max(0, v[0].side_of(v[1])), text)


def _beside(cell: Cell, quantity: str, values: Values) -> Cell | None:
    methods = ["", "cplex"] if quantity == "optimum" else [cell.method]
    near = (cell._replace(method=method, quantity=quantity) for method in methods)
    return next((other for other in near if other in values and values[other].text), None)
