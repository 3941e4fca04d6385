"""The long format: one value a line, under the header `row,quantity,value`.

Each line stands alone, and is judged only against what is known of its instance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from assignbench.importers.columns import TableColumn
from assignbench.importers.names import recognize
from assignbench.importers.rows import TableRow
from assignbench.importers.senses import settle_senses
from assignbench.instances.catalog import CATALOG
from assignbench.papers.folder import built_in_papers
from assignbench.papers.model import Place, PrintedValue
from assignbench.papers.quantities import QUANTITIES
from assignopt.errors import InputError, unknown
from assignopt.formats.grids import Grid
from assignopt.formats.table import Row, column_key, grid_rows, read_table
from assignopt.problems.gap import Sense

_OPTIONAL = ["paper", "table", "method", "mark"]


@dataclass(eq=False)
class ClaimLine:
    """One line of the file."""

    place: Place
    text: str
    """The value as it is written."""
    row: TableRow
    """Its instance and sense."""
    quantity: str = ""
    printed: PrintedValue = PrintedValue("")  # noqa: RUF009 (a tuple)
    problem: str = ""
    """Why it cannot be judged, with the file and the line."""
    cause: str = ""
    """The same reason, without the file and the line."""


def read_claims(file: Path, grids: Sequence[Grid]) -> list[ClaimLine] | None:
    """The lines of a file in the long format, or None if it is in another."""
    claims = []
    is_long = False
    for grid in grids:
        headers = ({column_key(cell) for cell in cells} for cells in grid.rows[:200])
        if header := next((h for h in headers if "quantity" in h and h & {"row", "value"}), None):
            is_long = True
            names = ["instance" if "row" not in header and "instance" in header else "row"]
            names += ["quantity", "value"]
            rows = named_rows(file, grid, names, _OPTIONAL, numeric=["value"])
            claims += [_claim(file, row, row[names[0]]) for row in rows]
    if is_long and not claims:
        raise InputError(f"{file} has no claims below its header")
    return claims or None


def named_rows(
    file: Path, grid: Grid, required: list[str], optional: list[str], numeric: list[str]
) -> list[Row]:
    """The rows below a header with fixed names. A CSV file must have whole rows too."""
    if grid.delimiter and not grid.name and grid.lines[0] == 1 and grid.delimiter != "|":
        return read_table(file, required, optional, numeric=numeric)
    rows = grid_rows(grid, str(file), required, optional, numeric=numeric)
    if rows is None:
        raise InputError(f"{file}: {grid.place(0)}: expected the columns {', '.join(required)}")
    return rows


def settle_claims(claims: list[ClaimLine], sense: Sense | None) -> str:
    """Give each claim its sense, as the rows of any table get it, and say how it was told."""
    values: dict[str, dict[TableRow, PrintedValue]] = {}
    for claim in claims:
        if claim.printed.text and claim.quantity in QUANTITIES:
            values.setdefault(claim.quantity, {})[claim.row] = claim.printed
    columns = [TableColumn(0, 0, "", quantity, values=own) for quantity, own in values.items()]
    columns, note = settle_senses([c.row for c in claims if not c.problem], columns, sense)
    for column in columns:
        for row in column.values:
            row.sense = column.sense or row.sense
    return note


def _claim(file: Path, row: Row, instance: str) -> ClaimLine:
    place = Place(row["paper"] or file.stem, row["table"], instance, row["method"], row["quantity"])
    name = recognize(instance)
    subject = TableRow(row.line, instance, name, sense=name.sense if name else None)
    claim = ClaimLine(place, row["value"], subject, column_key(row["quantity"]))
    try:
        if name is None:
            raise unknown("instance", instance, CATALOG)
        if claim.quantity not in QUANTITIES:
            known = [*QUANTITIES, *(own for paper in built_in_papers() for own in paper.quantities)]
            if claim.quantity not in known:
                raise unknown("quantity", row["quantity"], known)
    except InputError as error:
        claim.cause, claim.problem = str(error), f"{file}, line {row.line}: {error}"
        return claim
    try:
        if row["value"] not in ("", "-", "–", "—"):
            claim.printed = PrintedValue(str(row.decimal("value")))
    except InputError as error:  # it names the file and the line
        claim.cause = claim.problem = str(error)
    return claim
