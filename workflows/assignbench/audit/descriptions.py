"""Places where a paper's text does not describe what its tables show. These are no errata."""

from collections.abc import Iterator, Mapping

from assignbench.audit.checks import arithmetic
from assignbench.audit.interval import Interval
from assignbench.audit.verdicts import Finding
from assignbench.instances.catalog import CATALOG
from assignbench.published.formulas import formula_of
from assignbench.published.values import Cell, Values

_COLUMNS_AN_AGENT = {"lagrangean": 1, "surrogate": 10}  # in one iteration: one for each t


def too_many_columns(values: Values) -> Iterator[Finding]:
    """The stated method starts with n + m columns and adds at most m for each value of t."""
    for method, each in _COLUMNS_AN_AGENT.items():
        cells, excess, runs = [], {}, set()
        for cell, kept in values.items():
            if (cell.method, cell.quantity) != (method, "columns_kept") or cell.row not in CATALOG:
                continue
            entry, removed = CATALOG[cell.row], cell._replace(quantity="columns_removed")
            iterations = values[cell._replace(quantity="iterations")].value or 0
            most = entry.tasks + entry.agents + iterations * entry.agents * each
            runs.add(cell.row)
            if (over := (kept.value or 0) + (values[removed].value or 0) - most) > 0:
                cells += [cell, removed]
                excess[cell.row] = over
        if cells:
            yield Finding(
                "description",
                tuple(cells),
                f"{len(excess)} of the {len(runs)} printed {method} runs have more columns than the"
                f" stated method can generate, by {min(excess.values()):.0f} to"
                f" {max(excess.values()):.0f}, so the description is incomplete",
            )


def other_formulas(values: Values, printed: Mapping[Cell, Interval]) -> Iterator[Finding]:
    """Values that follow one formula while the text states another."""
    found: dict[tuple[str, str], list[Cell]] = {}
    for cell in printed:
        formula = formula_of(cell)
        check = formula and formula.stated and arithmetic(cell, formula.stated, values)
        if formula and formula.stated and check and check.side([printed[c] for c in check.cells]):
            found.setdefault((formula.stated.text, formula.text), []).append(cell)
    for (stated, used), cells in found.items():
        text = f"the text defines this gap as {stated}, which gives another value; it is {used}"
        yield Finding("conflict", tuple(cells), text)
