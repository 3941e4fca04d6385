"""How each derived value follows from others.

The same formula makes our value, from floats, and checks the printed one, from intervals.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from assignbench.published.methods import ADAPTIVE, CELLS, QUOTED, SIDES, STRATEGIES, Family
from assignbench.published.quantities import QUANTITIES
from assignbench.published.tables import instances_of, table_of
from assignbench.published.values import THESIS, Cell, printed_values

Number = Any
"""A float or an interval."""


@dataclass(frozen=True)
class Formula:
    text: str
    inputs: tuple[Cell, ...]
    apply: Callable[[Sequence[Number]], Number]
    skips_limits: bool = False
    """Inputs that hit a limit are left out, as the papers' means do."""
    stated: "Formula | None" = None
    """What the paper's text says, where that is another formula."""


def mean(values: Sequence[Number]) -> Number:
    return sum(values[1:], values[0]) / len(values)


@cache
def formula_of(cell: Cell) -> Formula | None:
    """`None` for a value that is measured, or quoted without its inputs."""
    table = table_of(cell)
    if cell.row == "mean":
        return _mean_of([cell._replace(row=row) for row in table.rows if row != "mean"])
    if cell.method in QUOTED or table.family is ADAPTIVE:
        return None
    if cell.row == "all":
        return _over_cell_classes(cell) if table.family is CELLS else _gain(cell)
    if cell.row.startswith("class"):
        parts = [_find(THESIS, table.family, row, *cell[3:]) for row in instances_of(cell)]
        unsigned = table.unsigned and QUANTITIES[cell.quantity].signed
        return _without_sign(_mean_of(parts)) if unsigned else _mean_of(parts)
    return _within_a_row(cell, table.family)


def _within_a_row(cell: Cell, family: Family) -> Formula | None:
    def beside(method: str, quantity: str) -> Cell:
        near = cell._replace(method=method, quantity=quantity)
        return near if near in printed_values() else _find(cell.paper, family, *near[2:])

    if cell.quantity == "sl_ratio":
        times = tuple(beside(side, "seconds") for side in SIDES)
        return Formula("surrogate seconds over Lagrangean seconds", times, lambda v: v[0] / v[1])
    if cell.quantity == "gap_percent":
        inputs = beside("", "optimum"), beside(cell.method, "master_value")
        text = "100·|optimum − master|/optimum"
        return Formula(text, inputs, lambda v: 100 * abs(1 - v[1] / v[0]))
    if cell.quantity in ("master_gap_percent", "feasible_gap_percent"):
        which = cell.quantity.partition("_")[0]
        inputs = beside("cplex", "optimum"), beside(cell.method, f"{which}_value")
        return Formula(
            f"100·(optimum − {which})/optimum", inputs, lambda v: 100 * (1 - v[1] / v[0])
        )
    return None


def _over_cell_classes(cell: Cell) -> Formula:
    """Thesis 4.19, 4.20 and 5.2 average the rounded means of tables 4.10 to 4.18."""
    pooled = cell.method in SIDES
    methods = [f"{name}/{cell.method}" for name in STRATEGIES] if pooled else [cell.method]
    quantity = "feasible_gap_percent" if cell.quantity == "gap_percent" else cell.quantity
    means = [part for method in methods for part in _class_means(CELLS, method, quantity)]
    if cell.quantity != "gap_percent":
        return _mean_of(means)
    values = tuple(
        _find(THESIS, CELLS, row, cell.method, value)
        for row in instances_of(cell)
        for value in ("master_value", "feasible_value")
    )
    stated = Formula(
        "the mean of 100·|master − feasible|/feasible",
        values,
        lambda v: mean([100 * abs(1 - m / f) for m, f in zip(v[::2], v[1::2], strict=True)]),
    )
    text = "the mean feasible gap, without its sign"
    return replace(_without_sign(_mean_of(means)), text=text, stated=stated)


def _gain(cell: Cell) -> Formula:
    family, quantity = table_of(cell).family, cell.quantity.removeprefix("gain_")
    pairs = zip(*(_class_means(family, side, quantity) for side in SIDES), strict=True)
    return Formula(
        "the mean over the classes of 100·(1 − surrogate mean/Lagrangean mean)",
        tuple(part for pair in pairs for part in pair),
        lambda v: mean([100 * (1 - s / t) for s, t in zip(v[::2], v[1::2], strict=True)]),
    )


def _mean_of(cells: list[Cell]) -> Formula:
    sources = list(dict.fromkeys(cell.table for cell in cells))
    where = f"{cells[0].paper} table{'s' * (len(sources) > 1)} {', '.join(sources)}"
    return Formula(f"the mean over {where}", tuple(cells), mean, skips_limits=True)


def _without_sign(formula: Formula) -> Formula:
    text = f"{formula.text}, without its sign"
    return replace(formula, text=text, apply=lambda values: abs(formula.apply(values)))


def _class_means(family: Family, method: str, quantity: str) -> list[Cell]:
    """The mean rows of chapter 4, one for each class."""
    by_class: dict[tuple[str, ...], Cell] = {}
    for cell in _index()[THESIS, family, "mean", method, quantity]:
        if cell.table.startswith("4."):
            by_class.setdefault(instances_of(cell), cell)
    return list(by_class.values())


def _find(paper: str, family: Family, row: str, method: str, quantity: str) -> Cell:
    return _index()[paper, family, row, method, quantity][0]


@cache
def _index() -> dict[tuple[str, Family, str, str, str], list[Cell]]:
    index: dict[tuple[str, Family, str, str, str], list[Cell]] = {}
    for cell in printed_values():
        key = cell.paper, table_of(cell).family, cell.row, cell.method, cell.quantity
        index.setdefault(key, []).append(cell)
    return index
