"""Writing a paper's folder from tables in memory, for `assignbench new NAME --paper`."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import yaml

from assignbench.instances.catalog import CATALOG
from assignbench.papers.folder import PAPER_FILE
from assignbench.papers.formulas import parse
from assignbench.papers.model import Column, PrintedTable, PrintedValue, Row
from assignbench.papers.quantities import OPTIMA
from assignbench.papers.schema import PRINTED
from assignbench.papers.table_file import written
from assignopt.formats.atomic import write_atomically
from assignopt.formats.table import write_table
from assignopt.problems.gap import Sense

_ONLY_METHOD = "main"
"""The name of the method of a table that names none."""

PLACEHOLDER = PrintedTable(
    number="1",
    title="Made-up values, to be replaced",
    rows=[Row("c05100", ("c05100",)), Row("c10100", ("c10100",))],
    columns=[
        Column("", "optimum", "Optimum"),
        Column("", "best_value", "Cost"),
        Column("", "gap_percent", "Gap", parse("100 * (best_value - optimum) / optimum")),
    ],
    values={
        (row, "", quantity): PrintedValue(text)
        for row, line in [("c05100", "1931 1950 0.98"), ("c10100", "1402 1420 1.28")]
        for quantity, text in zip(
            ["optimum", "best_value", "gap_percent"], line.split(), strict=True
        )
    },
)


def write_paper(folder: Path, tables: Sequence[PrintedTable]) -> None:
    """Each table gets an experiment of its own: only the user knows which report the same runs."""
    tables = [_with_named_method(table) for table in tables]
    for table in tables:
        lines = [
            [row.name, *(_cell(table, row, column) for column in table.columns)]
            for row in table.rows
        ]
        write_table(folder / "tables" / f"{table.number}.csv", ["row", *_headings(table)], lines)
    text = [
        "format: 1",
        f"citation: {_yaml(folder.name)}  # the authors, the title and the year",
        "",
        "experiments:",
        *(line for table in tables for line in _experiment(table)),
        "",
        "tables:",
        *(line for table in tables for line in _table(table)),
        "",
        *_example_claim(tables[0]),
    ]
    write_atomically(folder / PAPER_FILE, "\n".join(text).rstrip() + "\n")


def _cell(table: PrintedTable, row: Row, column: Column) -> str:
    """That a whole column is a guess is said once, in `paper.yaml`."""
    value = table.values.get((row.name, column.method, column.quantity))
    return written(value._replace(assumed="") if value and column.guessed else value)


def _with_named_method(table: PrintedTable) -> PrintedTable:
    """A variant can only stand for a method that has a name."""
    if _methods(table):
        return table

    def method(quantity: str) -> str:
        return "" if quantity in OPTIMA else _ONLY_METHOD

    columns = []
    for column in table.columns:
        formula = column.formula
        if formula:
            formula = parse(re.sub(r"""\[(""|'')\]""", "", formula.source), formula.says)
        columns.append(replace(column, method=method(column.quantity), formula=formula))
    values = {(row, method(name), name): value for (row, _, name), value in table.values.items()}
    return replace(table, columns=columns, values=values)


def _methods(table: PrintedTable) -> list[str]:
    return list(dict.fromkeys(column.method for column in table.columns if column.method))


def _headings(table: PrintedTable) -> list[str]:
    """The printed headings, made distinct from each other and from the reserved `method`."""
    headings: list[str] = []
    for column in table.columns:
        heading = " ".join(column.heading.split()).lstrip("'") or column.quantity
        while heading in (*headings, "method"):
            heading += f" ({len(headings) + 2})"
        headings.append(heading)
    return headings


def _common_sense(table: PrintedTable) -> Sense | None:
    senses = {row.sense for row in table.rows if not row.summary}
    return table.sense or (senses.pop() if len(senses) == 1 else None)


def _experiment_name(table: PrintedTable) -> str:
    return f"table-{table.number.replace('.', '-')}"


def _experiment(table: PrintedTable) -> Iterator[str]:
    yield f"  {_experiment_name(table)}:"
    if methods := _methods(table):
        yield "    methods:  # in place of null, the variant that stands for it: assignbench list"
        yield from (f"      {_yaml(method)}: null" for method in methods)
    elif any(name in CATALOG for row in table.rows for name in row.instances):
        yield "    variants: [exact]  # the table names no method, so our runs only prove optima"
    yield f"    title: The runs of table {table.number}"
    yield "    seeds: 3"
    yield "    time_limit: 10  # CPU seconds for each run"
    yield "    instances_per_job: 5"


def _table(table: PrintedTable) -> Iterator[str]:
    sense = _common_sense(table)
    fields = {"title": table.title, "sense": sense, "best_known": table.best_known}
    yield f"  {_yaml(table.number)}:"
    yield f"    experiment: {_experiment_name(table)}"
    yield from (f"    {key}: {_yaml(value)}" for key, value in fields.items() if value)
    yield "    columns:"
    for heading, column in zip(_headings(table), table.columns, strict=True):
        entry: dict[str, object] = {
            "quantity": column.quantity,
            "method": column.method,
            "formula": column.formula and column.formula.source,
            "sense": column.sense,
            "guessed": column.guessed,
        }
        comment = "  # check it, then delete `guessed`" if column.guessed else ""
        yield f"      {_yaml(heading)}: {_yaml({k: v for k, v in entry.items() if v})}{comment}"
    if entries := {row.name: entry for row in table.rows if (entry := _row(table, row, sense))}:
        yield "    rows:"
        yield from (f"      {_yaml(name)}: {_yaml(entry)}" for name, entry in entries.items())


def _row(table: PrintedTable, row: Row, common_sense: Sense | None) -> dict[str, object]:
    """The row's entry in `paper.yaml`, which holds only what its name does not say."""
    entry: dict[str, object] = {}
    if row.summary:
        if row.name != row.summary:
            entry["summary"] = row.summary
        if table.members(row) != [other for other in table.rows if not other.summary]:
            entry["members"] = list(row.members)
    elif row.instances != (row.name,) or row.name not in CATALOG:
        entry["instances"] = list(row.instances)
    if row.sense and row.sense != common_sense:
        entry["sense"] = row.sense
    return entry


def _example_claim(table: PrintedTable) -> Iterator[str]:
    if not (methods := _methods(table)):
        return
    if len(methods) > 1:
        text, of, against = "The first method finds better solutions", "gap_percent", methods[1]
        statistic, region = "difference", "{below: 0}"
    else:
        text, of, against = "Its solutions are within 1% of those printed", "best_value", PRINTED
        statistic, region = "ratio", "{within_factor: 1.01}"
    yield "# The paper's conclusions go here. For example:"
    yield "# claims:"
    yield f"#   - text: {text}"
    yield f"#     experiment: {_experiment_name(table)}"
    yield f"#     statistic: {statistic}"
    yield f"#     of: {of}"
    yield f"#     methods: {_yaml(methods[0])}"
    yield f"#     against: {_yaml(against)}"
    yield f"#     region: {region}"


def _yaml(value: object) -> str:
    """A value as one line of YAML."""
    if isinstance(value, str) and not value.isprintable():
        value = " ".join(value.split())
    line = yaml.safe_dump(
        [value], default_flow_style=True, width=math.inf, allow_unicode=True, sort_keys=False
    )
    return line.strip()[1:-1]
