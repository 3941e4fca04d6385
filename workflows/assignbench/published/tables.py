"""The papers' tables. Their rows and columns are those of the printed values, in order."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from assignbench.instances.select import select
from assignbench.published.methods import (
    ADAPTIVE,
    BRANCH_AND_PRICE,
    CELLS,
    COLUMN_GENERATION,
    STRATEGIES,
    Family,
)
from assignbench.published.values import THESIS, Cell, printed_values


@dataclass(frozen=True)
class Table:
    paper: str
    number: str
    family: Family
    title: str
    by_method: bool = False
    """Each method is a line of the table, and not a column."""
    unsigned: bool = False
    """It prints signed gaps without their sign."""
    best_known: bool = False
    """Its "optimum" is said to be optimal or best known."""

    @property
    def cells(self) -> list[Cell]:
        return _cells()[self.paper, self.number]

    @property
    def rows(self) -> list[str]:
        return list(dict.fromkeys(cell.row for cell in self.cells))


def _declared() -> Iterator[Table]:
    cg, bp = COLUMN_GENERATION, BRANCH_AND_PRICE
    classes = [f"class {name}" for name in "ABCDE"]
    for k, name in enumerate([*classes, *(f"{name}, n = 400" for name in classes[2:])], start=1):
        yield Table(THESIS, f"4.{k}", cg, f"Column generation, {name}")
    yield Table(THESIS, "4.9", cg, "Mean gap of the master")
    sizes = [(name, size) for name in STRATEGIES for size in ("small", "medium", "large")]
    for k, (strategy, size) in enumerate(sizes, start=10):
        yield Table(THESIS, f"4.{k}", CELLS, f"Cells, strategy {strategy}, {size} problems")
    yield Table(THESIS, "4.19", CELLS, "Cells, means over the strategies", by_method=True)
    yield Table(THESIS, "4.20", CELLS, "Cells, means by strategy", by_method=True)
    for k, name in enumerate(classes, start=21):
        yield Table(THESIS, f"4.{k}", bp, f"Branch-and-price, {name}", best_known=True)
    yield Table(THESIS, "4.26", bp, "Branch-and-price, mean gains of the surrogate")

    groups = ["classes A and B", "classes C to E", "n = 400"]
    for k, group in enumerate(groups):
        yield Table("senne2004", f"{2 * k + 1}", cg, f"Surrogate, {group}")
        yield Table("senne2004", f"{2 * k + 2}", cg, f"Lagrangean, {group}")
        yield Table("senne2004", f"{7 + k}", cg, f"S/L, {group}")
    yield Table("senne2007", "1", cg, "Column generation, class means")
    yield Table("senne2007", "2", CELLS, "Cells, class means", by_method=True, unsigned=True)
    yield Table("senne-bp", "1", bp, "Branch-and-price, classes C to E", best_known=True)

    for paper, number in [(THESIS, "5.1"), ("senne2007", "3")]:
        yield Table(paper, number, cg, "Column generation against Narciso", by_method=True)
    for paper, number in [(THESIS, "5.2"), ("senne2007", "4")]:
        yield Table(paper, number, CELLS, "Cells against Menon and Gupta", by_method=True)
    for paper, number in [(THESIS, "5.3"), ("senne-bp", "2")]:
        yield Table(paper, number, bp, "Branch-and-price against Nauss", best_known=True)

    yield Table("lourenco2002", "II", ADAPTIVE, "Mean deviation from the optimum, in percent")
    yield Table("lourenco2002", "III", ADAPTIVE, "Mean seconds to the best solution")
    yield Table("lourenco2002", "IV", ADAPTIVE, "Mean deviation, against other authors")


@cache
def tables() -> dict[tuple[str, str], Table]:
    """In the order of the print."""
    declared = {(table.paper, table.number): table for table in _declared()}
    return {key: declared[key] for key in _cells()}


def table_of(cell: Cell) -> Table:
    return tables()[cell.paper, cell.table]


def instances_of(cell: Cell) -> tuple[str, ...]:
    """The instances that a value is about: one, or all those that it sums up."""
    return _instances(cell.paper, cell.table, cell.row)


@cache
def _instances(paper: str, number: str, row: str) -> tuple[str, ...]:
    table = tables()[paper, number]
    if row == "mean":
        return tuple(select(other for other in table.rows if other != row))
    if row == "all":
        alike = [t for t in tables().values() if t.paper == THESIS and t.family is table.family]
        return tuple(select(r for t in alike for r in t.rows if r not in ("mean", "all")))
    return tuple(select([row]))


@cache
def _cells() -> dict[tuple[str, str], list[Cell]]:
    cells: dict[tuple[str, str], list[Cell]] = {}
    for cell in printed_values():
        cells.setdefault((cell.paper, cell.table), []).append(cell)
    return cells
