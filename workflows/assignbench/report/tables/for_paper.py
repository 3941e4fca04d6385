"""A comparison as a paper prints it: a row an instance, and a group of columns a variant."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np
import pandas as pd

from assignbench.analysis.contest import Contest
from assignbench.analysis.frame import seed_means, signs_of
from assignbench.analysis.sweeps import printed_names, unprinted_options
from assignbench.report.tables.sheet import Column, Sheet, TableCell, number, words
from assignbench.report.tables.variants import conditions

_NOTE = (
    "Values and CPU times are means over the seeds; best is the best of the seeds. Gaps are from"
    " the best known value. The best of a row is in bold, and a time only if it gave a proof. A"
    " dash means that a run had no value."
)


@dataclass(frozen=True)
class _Series:
    """The numbers of one column, by instance."""

    label: str
    title: str
    values: pd.Series
    decimals: int
    quantity: str = ""
    """Columns of the same quantity compete for the bold type."""
    rank_keys: pd.Series | None = None
    """On the instances where it competes, a number that is least for the best column."""


def table_for_paper(runs: pd.DataFrame, contests: Sequence[Contest]) -> Sheet:
    """A variant shows what it gives in the first of these contests that it enters."""
    experiment = contests[0].experiment
    instances = runs.groupby("row", sort=False)[["instance", "reference", "sense"]].first()
    known, signs = instances.reference, signs_of(instances)
    decimals, time_decimals = value_decimals(runs), decimals_to_show(runs.cpu_seconds, 1, most=4)
    series = [_Series("", "best known", known, decimals)] if known.notna().any() else []
    for label in experiment.labels:
        first, *others = (contest for contest in contests if label in contest.labels)
        if first.kind == "proofs":
            series += [_values(contest, label, signs, decimals) for contest in others]
        else:
            values = _values(first, label, signs, decimals)
            series += [*_best_of_seeds(first, values, signs, decimals), values]
            series += _gaps(first, values, known, signs)
        own = first.runs_of(label).groupby("row")
        seconds = own.cpu_seconds.mean().reindex(instances.index)
        proved = seconds.where(own.proved.all() & (first.kind == "proofs"))
        series.append(_Series(label, "time (s)", seconds, time_decimals, "time", proved))

    names = printed_names(experiment)
    columns = words("instance")
    columns += [Column(each.title, group=names.get(each.label, "")) for each in series]
    means = [_mean(each, one_sense=signs.nunique() == 1) for each in series]
    cells = pd.concat([_cells(series).set_axis(instances.instance), _cells(means)])
    notes = [_NOTE, *conditions(experiment)]
    if options := unprinted_options(experiment, experiment.labels):
        notes.append(options)
    if doubted := [names[label] for label in runs.label[runs.unconfirmed].unique()]:
        notes.append(f"Some bounds or proofs are unconfirmed: {', '.join(doubted)}.")
    title, rows = f"{experiment.title}: results by instance", list(cells.itertuples(name=None))
    return Sheet(
        f"{experiment.name}-paper", title, columns, rows, notes, ends_with_summary=True, wide=True
    )


def _values(contest: Contest, label: str, signs: pd.Series, decimals: int) -> _Series:
    """The mean objective or bound over the seeds, on the instances where every seed has one."""
    runs = contest.runs_of(label)
    values = seed_means(runs, "value")[label].reindex(signs.index)
    if any(round(value, decimals) != round(value, 6) for value in values.dropna()):
        decimals = max(decimals, 1)
    if contest.kind == "bounds":
        return _Series(label, bound_title(contest.runs), values, decimals, "bound", -signs * values)
    title = "mean" if runs.repeat.any() else "objective"
    return _Series(label, title, values, decimals, "value", signs * values)


def bound_title(runs: pd.DataFrame) -> str:
    if runs.sense.nunique() > 1:
        return "dual bound"
    return "lower bound" if runs.sense.iloc[0] == "min" else "upper bound"


def _best_of_seeds(
    contest: Contest, means: _Series, signs: pd.Series, decimals: int
) -> Iterator[_Series]:
    """The best solution of each instance, unless every seed gives the same."""
    values = contest.runs_of(means.label).groupby("row").value
    best = values.min().reindex(signs.index).where(signs > 0, values.max())
    same = np.isclose(best, means.values, rtol=1e-9, atol=0, equal_nan=True)
    if contest.kind == "solutions" and not same.all():
        yield _Series(means.label, "best", best, decimals)


def _gaps(
    contest: Contest, values: _Series, known: pd.Series, signs: pd.Series
) -> Iterator[_Series]:
    """Unlike the contest's gaps these are not cut at 100%, so that a reader can recompute them."""
    excess = 100 * (signs * (values.values - known)) / known.abs().where(known != 0)
    gaps = -excess if contest.kind == "bounds" else excess
    if gaps.notna().any():
        decimals = decimals_to_show(contest.mean_gaps, digits=2, most=3)
        yield _Series(values.label, "gap %", gaps, decimals, f"gap of {contest.kind}", gaps)


def _mean(series: _Series, one_sense: bool) -> _Series:
    """A column has a mean only if it is full, since means over different rows do not compare."""

    def mean_of(values: pd.Series) -> pd.Series:
        return pd.Series({"mean": fmean(values)})

    keys = series.rank_keys
    ranked = keys is not None and (one_sense or series.quantity not in ("value", "bound"))
    return replace(
        series,
        values=mean_of(series.values),
        decimals=max(series.decimals, 1),
        rank_keys=mean_of(keys) if ranked else None,
    )


def _cells(series: Sequence[_Series]) -> pd.DataFrame:
    """The best of a quantity in each row is bold, if several columns have that quantity."""
    keys = pd.DataFrame(
        dict(enumerate(each.rank_keys for each in series)), series[0].values.index, dtype=float
    )
    columns = {}
    for k, each in enumerate(series):
        rivals = [j for j, other in enumerate(series) if other.quantity == each.quantity]
        best = np.isclose(keys[k], keys[rivals].min(axis=1), rtol=1e-9, atol=1e-9) & (
            len(rivals) > 1
        )
        columns[k] = [
            TableCell(number(value, each.decimals), bold=bool(bold))
            for value, bold in zip(each.values, best, strict=True)
        ]
    return pd.DataFrame(columns, keys.index)


def value_decimals(runs: pd.DataFrame) -> int:
    """0 if every solution's value is an integer, and else enough for five significant digits."""
    objectives = runs.objective.dropna()
    if len(objectives) and (objectives % 1 == 0).all():
        return 0
    return decimals_to_show(objectives if len(objectives) else runs.bound, 5, most=15)


def decimals_to_show(values: pd.Series, digits: int, most: int) -> int:
    """Two decimals, or more if the smallest nonzero value needs them for so many digits."""
    smallest = min(values.abs()[values.abs() > 0], default=1.0)
    return min(most, max(2, digits - 1 - math.floor(math.log10(smallest))))
