"""Reading anyone's results table as it was printed.

    documents   a file                        -> grids of cells, and pages of words
    alignment   words of plain text or a PDF  -> a grid, with `headings` for its header
    blocks      the grids                     -> their tables, each with header and body
    rows        their labels                  -> instances and summary rows
    columns     their headings and numbers    -> quantities
    senses      the values                    -> minimized or maximized
    sides       the values                    -> solutions or bounds, where no heading says
    marks       flags and footnotes           -> which values are called optimal
    arithmetic  the numbers                   -> the formulas of gaps, and `summaries` of means
    table       all that                      -> a `PrintedTable`, each value with what it rests on

`options` applies what the user says, and `unread` lists what no table accounts for.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from assignbench.importers.alignment import aligned
from assignbench.importers.blocks import blocks
from assignbench.importers.documents import CAPTION, Document, read_printed
from assignbench.importers.documents.pages import Page
from assignbench.importers.options import Tables, given_columns, given_instances
from assignbench.importers.table import ResultsTable, understand
from assignopt.errors import InputError, within
from assignopt.formats.grids import Grid
from assignopt.problems.gap import Sense

__all__ = ["Document", "ResultsTable", "read_document", "read_grids", "tables_in"]


def read_grids(path: Path) -> list[Grid]:
    return read_document(path).grids


def read_document(path: Path) -> Document:
    parts = read_printed(path)
    grids = [g for part in parts for g in ([part] if isinstance(part, Grid) else aligned(part))]
    order = {name: k for k, name in enumerate(dict.fromkeys(grid.name for grid in grids))}
    grids.sort(key=lambda grid: (order[grid.name], grid.lines[0] if grid.rows else 0))
    return Document(grids, {part.name: part for part in parts if isinstance(part, Page)})


def tables_in(
    grids: Iterable[Grid],
    source: str,
    columns: Mapping[str, str] | None = None,
    sense: Sense | None = None,
    instances: Sequence[str] = (),
    problems: Sequence[str] = (),
) -> list[ResultsTable]:
    """At least one table of results. An `InputError` says why there is none.

    `columns`, `sense` and `instances` are the options of `audit`. `problems` says why parts of the
    file could not be read.

    Examples
    --------
    >>> grid = Grid([["Instance", "LB", "Time"], ["D-10-200", "12425.6", "3"]], lines=[1, 2])
    >>> (table,) = tables_in([grid], "my table")
    >>> table.rows[0].instance, [column.quantity for column in table.columns]
    ('d10200', ['instance', 'lower_bound', 'seconds'])
    """
    tables = _numbered([understand(block, {}, sense) for block in blocks(grids)])
    with within(source):
        if not tables:
            why = "has no table of results: no rows that name an instance and give numbers"
            raise InputError("; ".join(problems) or why)
        chosen = given_columns(tables, columns or {})
        tables |= {n: understand(tables[n].block, own, sense) for n, own in chosen.items()}
        for number, names in given_instances(tables, instances).items():
            tables[number] = understand(tables[number].block, chosen.get(number, {}), sense, names)
        if not (kept := {n: table for n, table in tables.items() if table.holds_results}):
            first = next(iter(tables.values())).block.cells[0][0]
            why = f"has numbers at {first.place}, but no public instance and no known heading"
            raise InputError(
                "; ".join([*problems, why, "try --instances or --column 2=best_value"])
            )
    return [replace(t, number=n, prefix=f"{n}:" * (len(kept) > 1)) for n, t in kept.items()]


def _numbered(found: list[ResultsTable]) -> Tables:
    """By the numbers of their captions, or else in order. No option changes a table's number."""
    results = [table for table in found if table.holds_results]
    captions = {m[1]: table for table in results if (m := CAPTION.match(table.block.title))}
    tables = captions if len(captions) == len(results) else {}
    rest = [table for table in dict.fromkeys(results + found) if table not in tables.values()]
    free = (str(k) for k in range(1, len(found) + 1) if str(k) not in tables)
    return tables | dict(zip(free, rest, strict=False))
