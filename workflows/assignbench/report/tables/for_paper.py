"""A comparison as a paper prints it: a row an instance, and a group of columns a variant."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from assignbench.analysis import scores as score
from assignbench.analysis.contest import Contest
from assignbench.analysis.scores import Scores
from assignbench.analysis.study import Study
from assignbench.analysis.sweeps import printed_names, unprinted_options
from assignbench.report.tables.sheet import DASH, Column, Entry, Sheet, number, words
from assignbench.report.tables.variants import conditions
from assignbench.runs.record import Record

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
    values: Scores
    decimals: int
    quantity: str = ""
    """Columns of the same quantity compete for the bold type."""
    rank_keys: Scores = field(default_factory=dict)
    """On the instances where it competes, a number that is least for the best column."""


def table_for_paper(study: Study, contests: Sequence[Contest]) -> Sheet:
    """A variant shows what it gives in the first of these contests that it enters."""
    experiment = contests[0].experiment
    known = {row: found.value for row, found in study.references(experiment).items()}
    decimals = _value_decimals([run.record for run in experiment.runs])
    series = [_Series("", "best known", known, decimals)] if known else []
    for label in experiment.labels:
        first, *others = (contest for contest in contests if label in contest.labels)
        if first.kind == "proofs":
            series += [_values(contest, label, decimals) for contest in others]
        else:
            values = _values(first, label, decimals)
            series += [*_best_of_seeds(first, values, decimals), values]
            series += _gaps(first, values, known)
        series.append(_seconds(first, label))

    names = printed_names(experiment)
    columns = words("instance")
    columns += [Column(each.title, group=names.get(each.label, "")) for each in series]
    rows = [[Entry(experiment.shown(row)), *_entries(series, row)] for row in experiment.rows]
    means = [_mean(each, experiment.rows) for each in series]
    if len({run.record.sense for run in experiment.runs}) > 1:  # then no mean value is the best
        means = [replace(m, rank_keys={}) if m.quantity in ("value", "bound") else m for m in means]
    rows.append([Entry("mean"), *_entries(means, "mean")])
    notes = [_NOTE, *conditions(experiment)]
    if options := unprinted_options(experiment, experiment.labels):
        notes.append(options)
    if doubted := dict.fromkeys(names[r.label] for r in experiment.runs if r.record.unconfirmed):
        notes.append(f"Some bounds or proofs are unconfirmed: {', '.join(doubted)}.")
    title = f"{experiment.title}: results by instance"
    return Sheet(f"{experiment.name}-paper", title, columns, rows, notes, ends_with_summary=True)


def _values(contest: Contest, label: str, decimals: int) -> _Series:
    """The mean objective or bound over the seeds, on the instances where every seed has one."""
    experiment = contest.experiment
    values = score.scores(experiment, label, contest.value, finished=False)
    if any(round(value, decimals) != round(value, 6) for value in values.values()):
        decimals = max(decimals, 1)
    costs = {row: experiment.records(label, row)[0].sign * values[row] for row in values}
    if contest.kind == "bounds":
        highest_first = {row: -cost for row, cost in costs.items()}
        return _Series(label, _bound_title(contest), values, decimals, "bound", highest_first)
    seeds = max(len(experiment.records(label, row)) for row in experiment.rows)
    return _Series(label, "mean" if seeds > 1 else "objective", values, decimals, "value", costs)


def _bound_title(contest: Contest) -> str:
    senses = {run.record.sense for run in contest.experiment.runs}
    if len(senses) > 1:
        return "dual bound"
    return "lower bound" if senses == {"min"} else "upper bound"


def _best_of_seeds(contest: Contest, means: _Series, decimals: int) -> Iterator[_Series]:
    """The best solution of each instance, unless every seed gives the same."""
    best = {}
    for row in contest.experiment.rows:
        records = contest.experiment.records(means.label, row)
        if found := [value for value in map(score.solution_value, records) if value is not None]:
            best[row] = min(found) if records[0].sense == "min" else max(found)
    differs = any(not math.isclose(best[row], means.values.get(row, math.inf)) for row in best)
    if contest.kind == "solutions" and differs:
        yield _Series(means.label, "best", best, decimals)


def _gaps(contest: Contest, values: _Series, known: Scores) -> Iterator[_Series]:
    """Unlike the contest's gaps these are not cut at 100%, so that a reader can recompute them."""
    gaps = {}
    for row, value in values.values.items():
        if reference := known.get(row):
            excess = contest.experiment.records(values.label, row)[0].sign * (value - reference)
            gaps[row] = 100 * (-excess if contest.kind == "bounds" else excess) / abs(reference)
    if gaps:
        decimals = _decimals_to_show(map(contest.mean_gap, contest.labels), digits=2, most=3)
        yield _Series(values.label, "gap %", gaps, decimals, f"gap of {contest.kind}", gaps)


def _seconds(contest: Contest, label: str) -> _Series:
    experiment = contest.experiment
    seconds = score.scores(experiment, label, lambda record: record.cpu_seconds, finished=False)
    decimals = _decimals_to_show((run.record.cpu_seconds for run in experiment.runs), 1, most=4)
    proved = {
        row: value
        for row, value in seconds.items()
        if contest.kind == "proofs" and all(map(score.proved, experiment.records(label, row)))
    }
    return _Series(label, "time (s)", seconds, decimals, "time", proved)


def _mean(series: _Series, rows: Sequence[str]) -> _Series:
    """A column has a mean only if it is full, since means over different rows do not compare."""

    def mean_of(values: Scores) -> Scores:
        return {"mean": fmean(values.values())} if len(values) == len(rows) else {}

    values, keys = mean_of(series.values), mean_of(series.rank_keys)
    return replace(series, values=values, decimals=max(series.decimals, 1), rank_keys=keys)


def _entries(series: Sequence[_Series], row: str) -> Iterator[Entry]:
    """One row's numbers. The best of a quantity is bold, if several columns have that quantity."""
    for each in series:
        if row not in each.values:
            yield Entry(DASH)
            continue
        rivals = [other for other in series if other.quantity == each.quantity]
        keys = [other.rank_keys[row] for other in rivals if row in other.rank_keys]
        competes = len(rivals) > 1 and row in each.rank_keys
        best = competes and math.isclose(each.rank_keys[row], min(keys), abs_tol=1e-9)
        yield Entry(number(each.values[row], each.decimals), bold=best)


def _value_decimals(records: Sequence[Record]) -> int:
    """0 if every solution's value is an integer, and else enough for five significant digits."""
    objectives = [record.objective for record in records if record.objective is not None]
    if objectives and all(objective.is_integer() for objective in objectives):
        return 0
    return _decimals_to_show(objectives or [record.bound for record in records], 5, most=15)


def _decimals_to_show(values: Iterable[float | None], digits: int, most: int) -> int:
    """Two decimals, or more if the smallest nonzero value needs them for so many digits."""
    smallest = min((abs(value) for value in values if value), default=1.0)
    return min(most, max(2, digits - 1 - math.floor(math.log10(smallest))))
