"""Which formula a column of gaps or ratios follows, and which rows a summary covers.

Nothing is judged here. A formula is only chosen, if most of the table bears it out, and the audit
then checks every row by it.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

from assignbench.audit.interval import Interval
from assignbench.audit.precision import output_uncertainty
from assignbench.importers.columns import TableColumn
from assignbench.importers.rows import TableRow
from assignbench.importers.vocabulary import names_a_mean, plain_words
from assignbench.papers.formulas import STATISTICS, Expression, Reference, mean, parse
from assignbench.papers.model import PrintedValue
from assignbench.papers.quantities import OPTIMA
from assignopt.arrays import Floats

_NEAREST = 5  # of each kind of column, how many beside a gap may be its inputs
_REFERENCES = ("optimum", "best_known", "lower_bound", "upper_bound", "bound")


class _Form(NamedTuple):
    """A usual formula in two values, in which each is monotone."""

    source: str
    says: str
    signed: Callable[[Floats, Floats], Floats]
    absolute: bool = False

    @property
    def neutral(self) -> float:
        """Its result for two equal values, which says little about which two they are."""
        return float(self.signed(np.ones(1), np.ones(1))[0])


_GAPS = [
    _Form("100 * ({a} - {b}) / {b}", "100·({a} − {b})/{b}", lambda a, b: 100 * (a - b) / b),
    _Form("100 * ({a} - {b}) / {a}", "100·({a} − {b})/{a}", lambda a, b: 100 * (a - b) / a),
    _Form(
        "100 * abs({a} - {b}) / {b}", "100·|{a} − {b}|/{b}", lambda a, b: 100 * (a - b) / b, True
    ),
    _Form("({a} - {b}) / {b}", "({a} − {b})/{b}", lambda a, b: (a - b) / b),
    _Form("({a} - {b}) / {a}", "({a} − {b})/{a}", lambda a, b: (a - b) / a),
    _Form("abs({a} - {b}) / {b}", "|{a} − {b}|/{b}", lambda a, b: (a - b) / b, True),
]
_DIFFERENCES = [
    _Form("{a} - {b}", "{a} − {b}", lambda a, b: a - b),
    _Form("abs({a} - {b})", "|{a} − {b}|", lambda a, b: a - b, True),
]
_RATIOS = [
    _Form("{a} / {b}", "{a}/{b}", lambda a, b: a / b),
    _Form("100 * {a} / {b}", "100·{a}/{b}", lambda a, b: 100 * a / b),
]


class _Input(NamedTuple):
    """A column, or a function of columns, with NaN in the rows that lack a number."""

    source: str
    says: str
    value: Floats
    uncertainty: Floats
    columns: tuple[TableColumn, ...]
    is_rounded: bool = False

    @property
    def is_best_known(self) -> bool:
        return [column.quantity for column in self.columns] in (["optimum"], ["best_known"])

    @property
    def rounding(self) -> Floats:
        """Like `uncertainty`, but a solution's integer value is exact. A bound may be rounded."""
        is_solution = self.columns[0].quantity in ("optimum", "best_known", "best_value")
        if not (is_solution or self.is_rounded):
            return self.uncertainty
        return np.where(self.value == np.round(self.value), 0.0, self.uncertainty)


class _Fit(NamedTuple):
    """How well a formula gives the numbers of a column, in counts of rows."""

    misfits: int
    inexact: int
    """Rows that do not fit if the integer values of solutions are taken as exact."""
    lacking: int
    """Rows with a gap but without an input."""
    distance: float
    """The lacking rows, and those that fit only if the gap was not rounded to the nearest digit."""
    witnesses: int
    """Rows that fit exactly, and would not if the two inputs were equal."""
    rows: int


def find_formulas(rows: Sequence[TableRow], columns: Sequence[TableColumn]) -> None:
    """Give each column of gaps or ratios the usual formula that it follows, or a note."""
    plain = [row for row in rows if not row.statistic]
    inputs = {column: _input(column, plain) for column in columns if column.kind}
    derived = [column for column in columns if column.kind in ("gap", "ratio")]
    for column in derived:
        _find_formula(column, inputs, is_only=len(derived) == 1)


def _find_formula(column: TableColumn, inputs: dict[TableColumn, _Input], is_only: bool) -> None:
    """`is_only` says that the table has no other column of gaps or ratios."""
    operands = _operands(column, inputs)
    forms = _forms(column)
    fits = []
    for form, a, b in _candidates(inputs[column], forms, operands):
        fit = _fit(inputs[column], form, a, b)
        is_own = _can_be_about(column, a.columns + b.columns, is_only)
        is_plain = b.is_best_known and a.columns[0].method_words == column.method_words
        is_forced = (is_own and len(operands) == 2) or (is_plain and not fit.misfits)
        if _is_convincing(fit, is_forced) and (is_own or not fit.misfits):
            fits.append((fit, form, a, b))
    if not fits:
        if len(operands) < 2:
            column.note = "its inputs are not here"
        elif not any(column.results().values()):
            column.note = "zeros show no formula"
        else:
            column.note = "none of the usual formulas fits"
        return

    def rank(each: tuple[_Fit, _Form, _Input, _Input]) -> tuple[float, ...]:
        fit, form, a, b = each
        rounded = a.is_rounded + b.is_rounded
        unusual = not (a.is_best_known or b.is_best_known), forms.index(form)
        return fit.misfits, fit.inexact, fit.lacking, rounded, fit.distance, *unusual

    fit, form, a, b = min(fits, key=rank)
    says = form.says.format(a=a.says, b=b.says)
    column.formula = parse(form.source.format(a=a.source, b=b.source), says)
    if fit.misfits and fit.witnesses < 3 * fit.misfits and column.source != "option":
        column.guessed, column.note = True, f"only {fit.rows - fit.misfits} of {fit.rows} rows fit"


def _candidates(
    printed: _Input, forms: list[_Form], operands: list[_Input]
) -> Iterator[tuple[_Form, _Input, _Input]]:
    """The formulas that give half of the printed numbers. All second inputs are tried at once."""
    values = np.array([each.value for each in operands])
    radii = np.array([each.rounding for each in operands])
    for a, value, radius in zip(operands, values, radii, strict=True):
        rows = np.isfinite(printed.value + value + values).sum(axis=1)
        for form in forms:
            exact = _meets(printed, form, value, radius, values, radii).sum(axis=1)
            for k in np.flatnonzero(2 * exact >= np.maximum(rows, 1)):
                if a.columns != operands[k].columns:
                    yield form, a, operands[k]


def _forms(column: TableColumn) -> list[_Form]:
    """The formulas to try, the likeliest first."""
    if column.kind == "ratio":
        return _RATIOS + _GAPS[:2]
    is_percent = {"percent", "pct"} & set(plain_words(column.heading).split())
    return _GAPS + _RATIOS if is_percent else _GAPS + _DIFFERENCES + _RATIOS


def _can_be_about(column: TableColumn, inputs: Sequence[TableColumn], is_only: bool) -> bool:
    """Whether the headings allow that a gap comes from these columns, where some rows do not fit.

    The gap of a method whose values are not printed equals that of the best one in many rows, and
    a mean gap that of the best run.
    """
    if names_a_mean(column.heading) and not any(names_a_mean(each.heading) for each in inputs):
        return False
    words = column.method_words
    return is_only or not words or any(words & each.method_words for each in inputs)


def _is_convincing(fit: _Fit, is_forced: bool) -> bool:
    """Two thirds of the rows must fit. Zeros show nothing, unless the inputs are beyond doubt."""
    witnessed = fit.witnesses > fit.misfits or (is_forced and fit.rows > 0)
    return witnessed and 3 * fit.misfits <= fit.rows and 2 * fit.inexact <= fit.rows


def _operands(column: TableColumn, inputs: dict[TableColumn, _Input]) -> list[_Input]:
    def remoteness(other: TableColumn) -> tuple[bool, float]:
        is_foreign = other.method_words != column.method_words
        return is_foreign, abs(other.position - column.position + 0.25)

    others = sorted((other for other in inputs if other is not column), key=remoteness)
    values = [other for other in others if other.kind == "value"]
    references = [other for other in values if other.quantity in _REFERENCES]
    references.sort(key=lambda other: other.quantity not in OPTIMA)
    solutions = [other for other in values if other.quantity not in _REFERENCES]
    overall = [other for other in solutions[_NEAREST:] if not other.method_words]
    chosen = solutions[:_NEAREST] + overall[:1] + references[:_NEAREST]
    if column.kind == "ratio":
        chosen += [other for other in others if other.kind != "value"][:_NEAREST]
    operands = [inputs[other] for other in chosen]
    for bound in [inputs[other] for other in references[:_NEAREST]]:
        if np.any(bound.value % 1 > 0):  # costs are integers, so a bound may be rounded
            operands += [_rounded(bound, "ceil", np.ceil), _rounded(bound, "floor", np.floor)]
    rivals = [inputs[other] for other in values if other.quantity in ("best_value", "best_known")]
    if len(rivals) > 1 and sum(len(rival.source) + 2 for rival in rivals) < 180:
        operands += [_best_of(rivals, "min", np.min), _best_of(rivals, "max", np.max)]
    return operands


def _input(column: TableColumn, rows: Sequence[TableRow]) -> _Input:
    printed = [column.values.get(row, PrintedValue("")) for row in rows]
    value = np.array([math.nan if each.value is None else each.value for each in printed])
    uncertainty = np.array([_uncertainty(column, each) for each in printed])
    says = column.title if column.title.isalnum() else f"[{column.title}]"
    return _Input(f"{column.quantity}[{column.method!r}]", says, value, uncertainty, (column,))


def _uncertainty(column: TableColumn, printed: PrintedValue) -> float:
    if column.kind == "value":
        return output_uncertainty(printed, optimum=column.quantity == "optimum")
    return 10.0**-printed.decimals


def _rounded(bound: _Input, name: str, function: Callable[[Floats], Floats]) -> _Input:
    value = function(bound.value)
    uncertainty = np.where(abs(bound.value - np.round(bound.value)) <= bound.uncertainty, 1.0, 0.0)
    source, says = f"{name}({bound.source})", f"{name}({bound.says})"
    return _Input(source, says, value, uncertainty, bound.columns, is_rounded=True)


def _best_of(rivals: list[_Input], name: str, function: Callable[..., Floats]) -> _Input:
    return _Input(
        f"{name}({', '.join(rival.source for rival in rivals)})",
        f"{name}({', '.join(rival.says for rival in rivals)})",
        function([rival.value for rival in rivals], axis=0),
        np.max([rival.uncertainty for rival in rivals], axis=0),
        tuple(column for rival in rivals for column in rival.columns),
    )


def _fit(printed: _Input, form: _Form, a: _Input, b: _Input) -> _Fit:
    present = np.isfinite(printed.value + a.value + b.value)
    rows = int(present.sum())
    lacking = int(np.isfinite(printed.value).sum()) - rows
    exact = present & _meets(printed, form, a.value, a.rounding, b.value, b.rounding)
    fits = present & _meets(printed, form, a.value, a.uncertainty, b.value, b.uncertainty) | exact
    with np.errstate(all="ignore"):
        value = form.signed(a.value, b.value)
        errors = abs((abs(value) if form.absolute else value) - printed.value) / printed.uncertainty
    distance = int(np.sum(errors[exact] > 0.5001)) + lacking
    witnesses = int(np.sum(exact & (printed.value != form.neutral) & (a.value != b.value)))
    return _Fit(rows - int(fits.sum()), rows - int(exact.sum()), lacking, distance, witnesses, rows)


def _meets(
    printed: _Input, form: _Form, a: Floats, a_radius: Floats, b: Floats, b_radius: Floats
) -> np.ndarray:
    """In which rows the formula can give the printed number. Its extremes lie at the corners."""
    with np.errstate(all="ignore"):
        corners = [form.signed(a + i * a_radius, b + j * b_radius) for i, j in _CORNERS]
        low, high = np.min(corners, axis=0), np.max(corners, axis=0)
        if form.absolute:
            low, high = np.maximum(np.maximum(low, -high), 0), np.maximum(-low, high)
        slack = printed.uncertainty * (1 + 1e-9)
        return (low <= printed.value + slack) & (printed.value - slack <= high)


_CORNERS = list(product((-1, 1), repeat=2))


class Summary(NamedTuple):
    """What a number in a summary row is taken to be."""

    statistic: str
    members: tuple[TableRow, ...]
    guessed: bool = False
    """It does not fit, and too little else in its row shows that these are the rows it covers."""


def find_summaries(
    rows: Sequence[TableRow], columns: Sequence[TableColumn], groups: Mapping[TableRow, object]
) -> dict[tuple[TableRow, TableColumn], Summary | str]:
    """For each number in a summary row, what it sums up, or why it cannot be checked.

    `groups` has the words in each row besides its label, such as the name of a method.
    """
    found: dict[tuple[TableRow, TableColumn], Summary | str] = {}
    for k, row in enumerate(rows):
        if not row.statistic:
            continue
        printed = [c for c in columns if c.kind and row in c.values and c.values[row].text]
        choices = list(_choices_of_members(rows, k)) if row.statistic in STATISTICS else []
        alike = [
            tuple(each for each in choice if groups[each] == groups[row]) for choice in choices
        ]
        choices = list(dict.fromkeys(filter(None, [*alike, *choices])))
        if not choices:
            found |= {(row, column): "this summary is not recomputed" for column in printed}
            continue
        readings = [
            {c: _explained(row, c, members, columns) for c in printed} for members in choices
        ]
        best = min(readings, key=lambda reading: sum(not fits for _, fits in reading.values()))
        failures = sum(not fits for _, fits in best.values())
        agreeing = sum(fits and isinstance(summary, Summary) for summary, fits in best.values())
        for column, (summary, fits) in best.items():
            if not fits and isinstance(summary, Summary):
                summary = summary._replace(guessed=agreeing < 2 * failures)
            is_misread = not fits and failures > 1 and 2 * failures > len(printed)
            reason = "most of this row does not follow from the rows above; it may cover others"
            found[row, column] = reason if is_misread else summary
    return found


def _choices_of_members(rows: Sequence[TableRow], k: int) -> Iterator[tuple[TableRow, ...]]:
    """The rows since the last summary, all rows above, all rows, and those of a named class."""
    plain = [row for row in rows if not row.statistic]
    above = [row for row in plain if row.index < rows[k].index]
    ends = [r.index for r in rows[:k] if r.statistic and above and r.index < above[-1].index]
    section = [row for row in above if row.index > max(ends, default=-1)]
    words = set(plain_words(rows[k].label).split())
    named = [row for row in plain if plain_words(row.label).partition(" ")[0] in words]
    public = [row for row in section if row.instance]
    yield from dict.fromkeys(
        tuple(choice) for choice in (section, above, plain, named, public) if choice
    )


def _explained(
    row: TableRow,
    column: TableColumn,
    members: tuple[TableRow, ...],
    columns: Sequence[TableColumn],
) -> tuple[Summary | str, bool]:
    """The reading of a number in a summary row, and whether it is clear of suspicion."""

    parts, printed = _intervals(column, members), _intervals(column, [row])[0]
    if not parts or not column.has_one_unit:
        return "its column has no numbers in one unit to recompute it from", True
    stated = row.statistic or ""
    for statistic in [stated, *(["mean", "total"] if stated in ("mean", "total") else [])]:
        if not printed.side_of(STATISTICS[statistic](parts)):
            return Summary(statistic, members), True
    inputs = {(c.quantity, c.method): c for c in columns}
    if column.formula and stated == "mean":
        gaps = [_recomputed(column.formula, inputs, [member]) for member in members]
        if None not in gaps and not printed.side_of(mean(gaps)) and _has_a_misfit(parts, gaps):
            return Summary(stated, members), True  # the misprint is in one of its rows
    if len(parts) < len(members):
        return "some rows have no number, and the table does not say how they count", True
    others = {"the mean of the absolute values": mean([abs(part) for part in parts])}
    if min(middles := [part.middle for part in parts]) > 0:
        others["the geometric mean"] = Interval.around(geometric_mean(middles))
    if column.formula and (of_means := _recomputed(column.formula, inputs, members)):
        others[f"{column.formula.text} of the means"] = of_means
    for name, value in others.items():
        if stated in ("mean", "total") and not printed.side_of(value):
            return f"it is {name}, and not the {stated} of its column", True
    return Summary(stated, members), False


def _recomputed(
    formula: Expression, columns: Mapping[tuple[str, str], TableColumn], rows: Sequence[TableRow]
) -> Interval | None:
    """A formula's value for one row, or for the means of several."""

    def value_of(name: Reference) -> Interval | None:
        parts = _intervals(columns[name.quantity, name.method or ""], rows)
        return mean(parts) if parts else None

    return formula.evaluate(value_of)


def _has_a_misfit(printed: list[Interval], recomputed: list[Interval | None]) -> bool:
    return any(b and a.side_of(b) for a, b in zip(printed, recomputed, strict=False))


def _intervals(column: TableColumn, rows: Sequence[TableRow]) -> list[Interval]:
    printed = [column.values[row] for row in rows if row in column.values]
    return [
        Interval.around(each.value, _uncertainty(column, each))
        for each in printed
        if each.value is not None
    ]
