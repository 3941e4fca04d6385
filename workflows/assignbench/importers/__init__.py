"""Reading anyone's results table as it was printed.

`documents` gives a file's cells. From there:

    alignment   words of plain text or a PDF  -> a grid
    headings    those of its header           -> a heading for each column
    blocks      a grid                        -> its tables, each with header and body
    rows        their labels                  -> instances and summary rows
    columns     their headings and values     -> quantities
    senses      the values                    -> minimized or maximized, and what is doubtful
    marks       flags and footnotes           -> which values are called optimal
    arithmetic  the numbers                   -> the formulas of gaps and summaries
    table       all that                      -> the `PrintedTable` that the audit judges
"""

from collections.abc import Iterable, Mapping
from pathlib import Path

from assignbench.importers.alignment import aligned
from assignbench.importers.blocks import Block, blocks
from assignbench.importers.columns import NOT_NUMBERS
from assignbench.importers.documents import read_printed
from assignbench.importers.table import ResultsTable, understand
from assignbench.importers.vocabulary import key_named, plain_words
from assignbench.papers.quantities import QUANTITIES
from assignopt.errors import InputError, quoted, unknown
from assignopt.formats.grids import Grid
from assignopt.problems.gap import Sense

__all__ = ["ResultsTable", "read_grids", "read_tables", "tables_in"]

_SHORT_NAMES = {
    "lb": "lower_bound",
    "ub": "upper_bound",
    "opt": "optimum",
    "optimal": "optimum",
    "bks": "best_known",
    "best": "best_value",
    "cost": "best_value",
    "value": "best_value",
    "solution": "best_value",
    "mean": "mean_value",
    "worst": "worst_value",
    "gap": "gap_percent",
    "time": "seconds",
    "m": "agents",
    "n": "tasks",
    "skip": "ignore",
}


def read_tables(
    path: Path, columns: Mapping[str, str] | None = None, sense: Sense | None = None
) -> list[ResultsTable]:
    """The results tables of a file.

    Parameters
    ----------
    path
        CSV, a workbook, Markdown, LaTeX, HTML, plain text or a PDF.
    columns
        Quantities by a column's heading or number, in place of what would be inferred.
    sense
        By default it is taken from the names or the values.

    Returns
    -------
    list of ResultsTable
        At least one. An `InputError` says why there is none.
    """
    return tables_in(read_grids(path), str(path), columns, sense)


def read_grids(path: Path) -> list[Grid]:
    """All the grids of a file, with those that plain text forms, in the order of reading."""
    grids = [
        grid
        for part in read_printed(path)
        for grid in ([part] if isinstance(part, Grid) else aligned(part))
    ]
    parts = {name: k for k, name in enumerate(dict.fromkeys(grid.name for grid in grids))}
    return sorted(grids, key=lambda grid: (parts[grid.name], grid.lines[0] if grid.rows else 0))


def tables_in(
    grids: Iterable[Grid],
    source: str,
    columns: Mapping[str, str] | None = None,
    sense: Sense | None = None,
) -> list[ResultsTable]:
    """`read_tables` for the grids of `source`.

    Examples
    --------
    >>> grid = Grid([["Instance", "LB", "Time"], ["D-10-200", "12425.6", "3"]], lines=[1, 2])
    >>> (table,) = tables_in([grid], "my table")
    >>> table.rows[0].instance, [column.quantity for column in table.columns]
    ('d10200', ['instance', 'lower_bound', 'seconds'])
    """
    wanted = {name: _quantity(quantity) for name, quantity in (columns or {}).items()}
    found = [block for grid in grids for block in blocks(grid)]
    for name in wanted:
        if found and not any(_positions(block, name) for block in found):
            headings = [" ".join(texts) for block in found for texts in block.headings if texts]
            some = ", ".join(map(quoted, list(dict.fromkeys(headings))[:20]))
            choices = f"a number up to {max(block.columns.stop for block in found)}"
            choices += f", or one of {some}" if some else ""
            raise InputError(f"{source}: has no column {quoted(name)}; give {choices}")
    tables: list[ResultsTable] = []
    for block in found:
        chosen = {k: quantity for name, quantity in wanted.items() for k in _positions(block, name)}
        table = understand(block, str(len(tables) + 1), chosen, sense)
        if _holds_results(table):
            tables.append(table)
    if not tables:
        raise InputError(
            f"{source}: has no table of results: no rows that name an instance and give numbers"
            if not found
            else f"{source}: has numbers at {found[0].place(0, 0)}, but no public instance"
            " and no heading that is known; name the columns, as in --column 2=best_value"
        )
    return tables


def _holds_results(table: ResultsTable) -> bool:
    """Documents also have tables of parameters, and lines that only look like a table."""
    results = [column for column in table.columns if column.kind and column.results()]
    is_named = any(row.instance or row.statistic == "mean" for row in table.rows)
    has_keys = any(key_named(column.heading) for column in table.columns)
    is_headed = any(c.kind != "other" and c.source != "values" for c in results)
    return bool(results) and (is_named or (is_headed and (has_keys or len(table.rows) > 1)))


def _quantity(text: str) -> str:
    name = plain_words(text).replace(" ", "_")
    name = _SHORT_NAMES.get(name, name)
    if name not in QUANTITIES and name not in NOT_NUMBERS:
        raise unknown("quantity", text, [*QUANTITIES, *NOT_NUMBERS])
    return name


def _positions(block: Block, name: str) -> list[int]:
    """The columns with this number, this whole heading, or this heading under any group."""
    words = plain_words(name)
    if name.strip().isdecimal():
        return [k for k in range(len(block.columns)) if str(block.number(k)) == words]
    return [
        k
        for k, texts in enumerate(block.headings)
        if texts and words in (plain_words(" ".join(texts)), plain_words(texts[-1]))
    ]
