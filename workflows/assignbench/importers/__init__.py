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
document    the tables                    -> the line of each number, and what was not read
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from assignbench.importers.blocks import Block, blocks
from assignbench.importers.columns import NOT_NUMBERS
from assignbench.importers.document import Document
from assignbench.importers.documents import CAPTION
from assignbench.importers.names import recognize
from assignbench.importers.rows import with_instances
from assignbench.importers.table import ResultsTable, understand
from assignbench.importers.vocabulary import key_named, meaning, plain_words
from assignbench.instances.catalog import CATALOG
from assignbench.instances.select import select
from assignbench.papers.quantities import QUANTITIES
from assignopt.errors import InputError, quoted, unknown, within
from assignopt.formats.grids import Grid
from assignopt.problems.gap import Sense

__all__ = ["Document", "ResultsTable", "read_grids", "read_tables", "tables_in"]

_SHORT_NAMES = {
    **{"lb": "lower_bound", "ub": "upper_bound", "bks": "best_known", "skip": "ignore"},
    **{"mean": "mean_value", "worst": "worst_value", "gap": "gap_percent", "time": "seconds"},
    **{"m": "agents", "n": "tasks", "opt": "optimum", "optimal": "optimum"},
    **dict.fromkeys(["best", "cost", "value", "solution"], "best_value"),
}
_FOR_ONE_TABLE = re.compile(r"([\dIVX.]+):(.+)")


def read_tables(
    path: Path, columns: Mapping[str, str] | None = None, sense: Sense | None = None
) -> list[ResultsTable]:
    """The results tables of a file in any format, as `tables_in` finds them."""
    document = Document.read(path)
    return tables_in(document.grids, str(path), columns, sense, problems=document.problems())


def read_grids(path: Path) -> list[Grid]:
    return Document.read(path).grids


def tables_in(
    grids: Iterable[Grid],
    source: str,
    columns: Mapping[str, str] | None = None,
    sense: Sense | None = None,
    instances: Sequence[str] = (),
    problems: Sequence[str] = (),
) -> list[ResultsTable]:
    """At least one table of results. An `InputError` says why there is none.

    Parameters
    ----------
    grids, source
        The cells of a file, and its name.
    columns, sense, instances
        What the user says, as the options of `audit` do.
    problems
        Why parts of the file could not be read.

    Examples
    --------
    >>> grid = Grid([["Instance", "LB", "Time"], ["D-10-200", "12425.6", "3"]], lines=[1, 2])
    >>> (table,) = tables_in([grid], "my table")
    >>> table.rows[0].instance, [column.quantity for column in table.columns]
    ('d10200', ['instance', 'lower_bound', 'seconds'])
    """
    found = [understand(block, {}, sense) for block in blocks(grids)]
    tables = _numbered(found)
    with within(source):
        chosen = _chosen(tables, columns or {}) if tables else {}
        tables |= {n: understand(tables[n].block, own, sense) for n, own in chosen.items()}
        for number, names in _named(tables, instances).items():
            tables[number] = understand(tables[number].block, chosen.get(number, {}), sense, names)
        kept = {number: table for number, table in tables.items() if _holds_results(table)}
        if not kept:
            raise InputError("; ".join(problems) or _why_none(found))
    return [replace(t, number=n, prefix=f"{n}:" * (len(kept) > 1)) for n, t in kept.items()]


def _why_none(found: list[ResultsTable]) -> str:
    if not found:
        return "has no table of results: no rows that name an instance and give numbers"
    return (
        f"has numbers at {found[0].block.cells[0][0].place}, but no public instance and no heading"
        " that is known; name the columns, as in --column 2=best_value, or give --instances"
    )


def _numbered(found: list[ResultsTable]) -> dict[str, ResultsTable]:
    """By the numbers of their captions, or else in order. No option changes a table's number."""
    results = list(filter(_holds_results, found))
    captions = {m[1]: table for table in results if (m := CAPTION.match(table.block.title))}
    tables = captions if len(captions) == len(results) else {}
    rest = [table for table in dict.fromkeys(results + found) if table not in tables.values()]
    free = (str(k) for k in range(1, len(found) + 1) if str(k) not in tables)
    return tables | dict(zip(free, rest, strict=False))


def _holds_results(table: ResultsTable) -> bool:
    """Documents also have tables of parameters, and lines that only look like a table."""
    results = [column for column in table.columns if column.kind and column.results()]
    is_named = any(row.instance or row.statistic == "mean" for row in table.rows)
    has_keys = any(key_named(column.heading) for column in table.columns)
    is_headed = any(c.kind != "other" and c.source != "values" for c in results)
    return bool(results) and (is_named or (is_headed and (has_keys or len(table.rows) > 1)))


def _limited(tables: dict[str, ResultsTable], text: str) -> tuple[dict[str, ResultsTable], str]:
    """The tables that an option is for, and its text without a prefix such as "2:"."""
    if not (match := _FOR_ONE_TABLE.fullmatch(text)):
        return tables, text
    if match[1] not in tables:
        raise InputError(f"has no table {match[1]}; its tables are {', '.join(tables)}")
    return {match[1]: tables[match[1]]}, match[2]


def _chosen(
    tables: dict[str, ResultsTable], columns: Mapping[str, str]
) -> dict[str, dict[int, str]]:
    """The quantities that the user gave, by table and position."""
    chosen: dict[str, dict[int, str]] = {}
    for text, quantity in columns.items():
        among, name = _limited(tables, text)
        if name.strip().isdecimal():  # a table of parameters has such a column too
            among = {n: table for n, table in among.items() if _holds_results(table)} or among
        found = [(n, k) for n, table in among.items() for k in _positions(table.block, name)]
        if not found:
            every = [table.block for table in among.values()]
            headings = dict.fromkeys(" ".join(own) for b in every for own in b.headings if own)
            some = f", or one of {', '.join(map(quoted, list(headings)[:20]))}" * bool(headings)
            most = max(block.numbers[-1] for block in every)
            raise InputError(f"has no column {quoted(name)}; give a number up to {most}{some}")
        meanings = {meaning(" ".join(among[n].block.headings[k])) for n, k in found}
        if name.strip().isdecimal() and len(meanings) > 1:
            example = f"--column {found[0][0]}:{name}={quantity}"
            raise InputError(f"its tables differ in column {name}; name the table, as in {example}")
        for number, position in found:
            chosen.setdefault(number, {})[position] = _quantity(quantity)
    return chosen


def _named(tables: dict[str, ResultsTable], patterns: Sequence[str]) -> dict[str, list[str]]:
    """The instances that the user gave, for the tables that have so many rows."""
    if not (patterns and tables):
        return {}
    among, first = _limited(tables, patterns[0])
    spelt = [name.instance if (name := recognize(p)) else p for p in [first, *patterns[1:]]]
    names = [name for pattern in spelt for name in select([pattern])]
    if others := [name for name in names if name not in CATALOG]:
        raise InputError(f"--instances takes public instances, and {quoted(others[0])} is none")
    fitting = {n: table for n, table in among.items() if with_instances(table.rows, names)}
    if not fitting:
        counts = ", ".join(str(sum(not r.statistic for r in t.rows)) for t in among.values())
        raise InputError(f"--instances names {len(names)} instances, but the rows number {counts}")
    if len({tuple(r.label for r in t.rows if not r.statistic) for t in fitting.values()}) > 1:
        example = f"--instances {next(iter(fitting))}:{first}"
        raise InputError(f"several tables have {len(names)} rows; name the table, as in {example}")
    return dict.fromkeys(fitting, names)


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
        return [k for k, number in enumerate(block.numbers) if str(number) == words]
    spellings = [texts and (" ".join(texts), texts[-1]) for texts in block.headings]
    return [k for k, own in enumerate(spellings) if words in map(plain_words, own)]
