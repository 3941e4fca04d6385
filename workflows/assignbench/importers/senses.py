"""The values against the known optima: which sense a table means, and whether it was misread."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

from assignbench import ledger
from assignbench.audit.precision import INTEGER_UNCERTAINTY
from assignbench.importers.columns import TableColumn, optima
from assignbench.importers.rows import TableRow
from assignbench.importers.vocabulary import (
    KEYS,
    extreme_named,
    names_the_run,
    sense_implied,
    sense_named,
)
from assignbench.instances.catalog import CATALOG
from assignbench.papers.model import PROVED
from assignbench.papers.quantities import OPTIMA, side_of_optimum
from assignopt.problems.gap import Sense

_OTHER: dict[Sense, Sense] = {"min": "max", "max": "min"}
_VERB = {"min": "minimized", "max": "maximized"}

Result = tuple[TableRow, TableColumn, float]


def settle_senses(
    rows: list[TableRow], columns: list[TableColumn], given: Sense | None, caption: str = ""
) -> list[str]:
    """Give each row its sense where that can be told, and say how it was told."""
    plain = [row for row in rows if not row.statistic]
    if given:
        for row in plain:
            row.sense = given
        return [f"{_VERB[given].capitalize()}, by the option."]
    told: Counter[tuple[Sense | None, str]] = Counter()
    told.update((row.sense, "as the table says") for row in plain if row.sense)
    for usual in _OTHER:
        # A paper may maximize gap1 to gap12 and minimize A to E, so each family decides alone.
        family = [r for r in plain if r.instance and not r.sense]
        family = [r for r in family if CATALOG[r.instance or ""].sense == usual]
        if family:
            why = _settle_family(family, columns, usual, sense_named(caption))
            told.update((row.sense, why) for row in family)
    if unknown := [row for row in plain if not row.sense]:
        others = {row.sense for row in plain if row.sense}
        sense = others.pop() if len(others) == 1 else _sense_by_order(plain, columns)
        why = "by the order of the values in a row"
        if not sense:
            sense, why = sense_implied(" ".join(c.heading for c in columns)), "by the headings"
        for row in unknown:
            row.sense = sense
        if sense and not told:
            told[sense, why] = len(unknown)
    notes = [
        f"{_VERB[sense].capitalize()}{f' in {count} of the rows' if len(told) > 1 else ''}, {why}."
        for (sense, why), count in told.items()
        if sense
    ]
    return notes or ["The sense is unknown; give --minimize or --maximize."]


def _settle_family(
    rows: list[TableRow], columns: list[TableColumn], usual: Sense, caption: Sense | None
) -> str:
    members = set(rows)
    results = [result for result in _results(columns) if result[0] in members]
    votes = Counter(_nearest_sense(row, value) for row, _, value in results)
    misfits = {sense: _count_misfits(results, sense) for sense in _OTHER}
    sense = max((usual, _OTHER[usual]), key=lambda s: votes[s])
    why = "by the values"
    is_doubtful = 2 * misfits[sense] > len(results) and misfits[sense] > misfits[_OTHER[sense]]
    if not votes[sense] or (is_doubtful and sense != usual):
        sense = min((caption or usual, _OTHER[caption or usual]), key=lambda s: misfits[s])
        if misfits["min"] == misfits["max"]:
            why = "as the caption says" if caption else "as is usual for these instances"
    other = _OTHER[sense]
    for column in columns:
        own = [_nearest_sense(row, value) for row, each, value in results if each is column]
        says_so = sense_named(column.heading) == other or column.quantity in OPTIMA
        if own and says_so and own.count(other) >= 0.9 * len(own):
            column.sense, column.note = other, _VERB[other]
    by_row: dict[TableRow, list[Result]] = {row: [] for row in rows}
    for result in results:
        if not result[1].sense:
            by_row[result[0]].append(result)
    for row, own_results in by_row.items():
        nearest = {_nearest_sense(row, value) for _, _, value in own_results}
        is_common = 4 * votes[other] >= len(results)
        stands_apart = nearest == {other} and (is_common or not _count_misfits(own_results, other))
        row.sense = other if stands_apart else sense
    return why


def _results(columns: Iterable[TableColumn]) -> Iterator[Result]:
    """The objective values and bounds of the public instances."""
    for column in columns:
        if column.kind == "value":
            yield from ((row, column, v) for row, v in column.results().items() if row.instance)


def _nearest_sense(row: TableRow, value: float) -> Sense | None:
    """The sense whose optimum a value is near: within a quarter of the distance between the two."""
    least, most = optima(row.instance or "")
    way = (value - least) / (most - least)
    return "min" if abs(way) < 0.25 else "max" if abs(way - 1) < 0.25 else None


def _count_misfits(results: Iterable[Result], sense: Sense | None = None) -> int:
    """How many values cannot be what their columns say, in this sense or else in their own."""
    count = 0
    for row, column, value in results:
        its_sense = sense or column.sense or row.sense or "min"
        known = ledger.entry(row.instance or "", its_sense)
        is_proved = column.values[row].mark == PROVED
        side = 0 if is_proved else side_of_optimum(column.quantity, its_sense)
        low = known.lower.value if side != -1 else -math.inf
        high = known.upper.value if side != 1 else math.inf
        if side == (1 if its_sense == "min" else -1):  # a solution lies between the two optima
            least, most = (ledger.entry(row.instance or "", s) for s in _OTHER)
            low, high = least.lower.value, most.upper.value
        fits = low - INTEGER_UNCERTAINTY <= value <= high + INTEGER_UNCERTAINTY
        count += side is not None and not fits
    return count


def _sense_by_order(rows: list[TableRow], columns: list[TableColumn]) -> Sense | None:
    """When minimizing, a bound, the optimum and the best, mean and worst solution increase."""
    order = ["bound", "optimum", "best_known", "best_value", "mean_value", "worst_value"]
    ranked = [column for column in columns if column.quantity in order]
    ranked.sort(key=lambda column: order.index(column.quantity))
    votes: Counter[Sense] = Counter()
    for k, column in enumerate(ranked):
        # One method's best solution may well be worse than another's mean.
        before = [c for c in ranked[:k] if c.quantity in order[:3] or c.method == column.method]
        if not before or before[0].quantity == column.quantity:
            continue
        first, later = before[0].results(), column.results()
        for row in rows:
            if row in first and row in later and first[row] != later[row]:
                votes["min" if first[row] < later[row] else "max"] += 1
    leader = max(_OTHER, key=lambda sense: votes[sense])
    return leader if votes[leader] and votes[leader] >= 2 * votes[_OTHER[leader]] else None


def read_again_by_sense(rows: list[TableRow], columns: list[TableColumn]) -> None:
    """Settle what depends on the sense: a guessed side, and whether "Min" is best or worst."""
    senses = {row.sense for row in rows if not row.statistic}
    with_means = {column.method for column in columns if column.quantity == "mean_value"}
    for column in columns:
        if column.quantity in ("bound", "best_value") and column.source == "values":
            column.quantity = _likeliest_side(column, has_both_senses=senses >= {"min", "max"})
        elif column.quantity == "feasible_value" and column.source == "heading":
            extreme = extreme_named(column.heading)
            if extreme and column.method in with_means and senses in ({"min"}, {"max"}):
                is_best = extreme == (column.sense or next(iter(senses)))
                column.quantity = "best_value" if is_best else "worst_value"


def _likeliest_side(column: TableColumn, has_both_senses: bool) -> str:
    """Another guess, if it leaves clearly fewer values impossible."""

    def misfits(quantity: str) -> int:
        return _count_misfits(_results([replace(column, quantity=quantity)]))

    if has_both_senses:  # a lower bound is then a solution in some rows, and a bound in others
        return min([column.quantity, "lower_bound", "upper_bound"], key=misfits)
    if column.quantity == "bound":  # a very poor solution lies beyond the other sense's optimum
        is_never_a_bound = misfits("bound") == len(list(_results([column])))
        return "best_value" if is_never_a_bound else "bound"
    return "bound" if misfits("best_value") >= 3 and not misfits("bound") else "best_value"


def doubt_what_mostly_fails(rows: list[TableRow], columns: list[TableColumn]) -> list[str]:
    """A reading under which much of the table is wrong is more likely wrong itself."""
    readings = [c for c in columns if c.kind == "value" and c.source != "option"]
    for column in readings:
        results = list(_results([column]))
        proved = [result for result in results if column.values[result[0]].mark == PROVED]
        for group in (results, proved):
            if (misfits := _count_misfits(group)) >= 3 and 2 * misfits > len(group):
                column.guessed = True
                column.note = (
                    f"{misfits} of {len(group)} values cannot be that, so it may be misread"
                )
    unknown = [row for row in rows if not (row.instance or row.statistic)]
    crossed = sum(are_crossed([row], columns) for row in unknown)
    if crossed >= 3 and 2 * crossed > len(unknown):
        for column in readings:
            column.guessed = True
        return [f"In {crossed} rows the values are out of order, so a column may be misread."]
    by_size = [row for row in rows if row.name and not row.name.literal]
    counts_runs = any(
        c.quantity in KEYS and c.source != "option" and names_the_run(c.heading) for c in columns
    )
    if not by_size or (_are_the_public_instances(by_size, columns) and not counts_runs):
        return []
    for column in readings:
        column.guessed = True
    if counts_runs:
        return ["The number of a run is taken for that of an instance in its file, as a guess."]
    return [
        "The names fit public instances, but the values do not show that these were used, and not"
        " others of the same type and size."
    ]


def are_crossed(rows: list[TableRow], columns: list[TableColumn]) -> bool:
    """Whether, in rows about one instance, a value below the optimum exceeds one above it."""
    below, above = [-math.inf], [math.inf]
    for row, column in product(rows, columns):
        side = side_of_optimum(column.quantity, column.sense or row.sense)
        value = column.values[row].value if row in column.values else None
        if side is not None and value is not None:
            below += [value] if side <= 0 else []
            above += [value] if side >= 0 else []
    return max(below) > min(above)


def _are_the_public_instances(rows: list[TableRow], columns: list[TableColumn]) -> bool:
    """Whether a third of the rows meet a known optimum closely, or few are impossible."""
    members = set(rows)
    results = [result for result in _results(columns) if result[0] in members]
    close = {
        row
        for row, _, value in results
        if any(abs(value - best) <= 0.001 * best for best in optima(row.instance or ""))
    }
    impossible = {result[0] for result in results if _count_misfits([result])}
    return 3 * len(close) >= len(rows) or 5 * len(impossible) <= len(rows)
