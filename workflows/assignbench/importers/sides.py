"""Solutions or bounds? Where a heading leaves it open, the values suggest which a column holds.

What the values decide here is a guess, so it neither accuses a number nor confirms one.
"""

from collections.abc import Iterator
from dataclasses import replace

from assignbench.importers.blocks import Block
from assignbench.importers.columns import TableColumn
from assignbench.importers.names import optima
from assignbench.importers.rows import TableRow
from assignbench.importers.senses import Result, public_results
from assignbench.importers.vocabulary import extreme_named, meaning, names_a_mean, plain_words
from assignbench.papers.quantities import QUANTITIES, SOLUTIONS


def sided(block: Block, column: TableColumn, columns: list[TableColumn]) -> Iterator[TableColumn]:
    """The column as it is best read, and one for the rows that a label gives another meaning."""
    if column.kind != "value" or column.source == "option":
        yield column
        return
    labelled = list(_labelled(block, column, columns)) if column.quantity == "best_value" else []
    taken = {row for each in labelled for row in each.values}
    if rest := {row: value for row, value in column.values.items() if row not in taken}:
        yield _reconsidered(replace(column, values=rest), columns)
    yield from labelled


def _reconsidered(column: TableColumn, columns: list[TableColumn]) -> TableColumn:
    values = [other for other in columns if other.kind == "value"]
    results = public_results([column])
    if not results and _is_much_smaller(column, values):
        note = "its numbers are much smaller than the other values"
        return replace(column, quantity="other", source="values", note=note)
    if column.source == "values":
        optimal = sum(result.value in optima(result.instance) for result in results)
        is_a_list_of_optima = len(values) == 1 and not column.heading and 2 * optimal > len(results)
        return replace(column, quantity="optimum" if is_a_list_of_optima else _likeliest(results))
    if column.quantity in ("best_value", "feasible_value", "optimum") and _are_relaxed(results):
        return replace(column, quantity="bound", source="values")  # an LP's "objective"
    if column.quantity == "bound" and column.source == "hint":
        if names_a_mean(column.heading) and _fit_solutions_better(results):
            return replace(column, quantity="mean_value", source="values")
        if _are_solutions(results):
            return replace(column, quantity="best_value", source="values")  # "LP" with rounding
    extreme = extreme_named(column.heading) if column.quantity == "feasible_value" else None
    senses = {column.sense or row.sense for row in column.results()}
    has_a_mean = any((c.quantity, c.method) == ("mean_value", column.method) for c in values)
    if extreme and has_a_mean and senses in ({"min"}, {"max"}):
        return replace(column, quantity="best_value" if senses == {extreme} else "worst_value")
    return column


def _impossible(results: list[Result], quantity: str) -> int:
    return sum(not result.is_possible(quantity=quantity) for result in results)


def _likeliest(results: list[Result]) -> str:
    """Read the values as solutions, unless several are then impossible and far fewer as bounds."""
    errors = _impossible(results, "best_value")
    if len({result.row.sense for result in results}) > 1:  # a lower bound is then either
        sides = ["best_value", "lower_bound", "upper_bound", "bound"]
        return min(sides, key=lambda quantity: _impossible(results, quantity))
    are_many = errors >= 3 or 4 * errors > len(results)
    is_bound = _are_relaxed(results) or (are_many and errors > 4 * _impossible(results, "bound"))
    return "bound" if is_bound else "best_value"


def _are_relaxed(results: list[Result]) -> bool:
    """Whether the values look like bounds: fractions beyond the optimum, though costs are whole."""
    beyond = sum(r.value % 1 > 0 and r.is_possible(quantity="bound") for r in results)
    return beyond > 0 and 2 * beyond >= len(results)


def _are_solutions(results: list[Result]) -> bool:
    are_whole = not any(result.value % 1 for result in results)
    return are_whole and _fit_solutions_better(results)


def _fit_solutions_better(results: list[Result]) -> bool:
    return _impossible(results, "bound") > _impossible(results, "best_value")


def _is_much_smaller(column: TableColumn, values: list[TableColumn]) -> bool:
    """Whether a column is too small to hold objective values, going by the table's others.

    This is the only test of size that is possible when the instances are not public.
    """
    own, others = column.results(), [other.results() for other in values]
    small = [any(3 * abs(own[row]) < abs(other.get(row, 0)) for other in others) for row in own]
    return 2 * sum(small) > len(own)


def _labelled(
    block: Block, column: TableColumn, columns: list[TableColumn]
) -> Iterator[TableColumn]:
    """Of an instance's several rows, those labelled "LP" or "time" hold no solution's value."""
    rows = [row for row in column.values if not row.statistic]
    if len({row.label for row in rows}) == len(rows):
        return
    for position in (other.position for other in columns if other.quantity == "text"):
        groups: dict[str, list[TableRow]] = {}
        for row in rows:
            groups.setdefault(block.rows[row.index][position], []).append(row)
        for label, members in groups.items():
            values = {row: column.values[row] for row in members}
            own = replace(column, values=values, heading=f"{column.title} ({label})", method=label)
            results = public_results([own])
            named = meaning(label) if len(plain_words(label).split()) <= 3 else None
            quantity = named.quantity if named else ""
            if quantity not in QUANTITIES or quantity in SOLUTIONS:
                quantity = "bound" if _are_relaxed(results) else ""
            elif QUANTITIES[quantity].kind == "value" and _are_solutions(results):
                continue  # as the rows of "LP rounding" are
            if quantity:
                rows = [row for row in rows if row not in values]
                yield replace(own, quantity=quantity, source="values", part="labelled")
