"""A study as one DataFrame, with one run a row. Ratios, contests and claims all start from it.

It has the columns of runs.csv, which are a record's fields and its counters, and these:

row        the instance that the suite asked for; `instance` may be a generated stand-in
repeat     0 for the first seed of a variant on an instance, 1 for the second, and so on
failed     the run crashed, or its answer is invalid
finished   the method ended by its own stopping rule, so its time and counts describe it
solved     it came to an answer, right or not, by its own rule and within the limit
correct    it is solved, passed every check, and claims nothing that is unconfirmed
proved     it is correct, and says optimal or infeasible
seconds    the CPU time, but at least `SHORTEST_SECONDS`
limit      the time limit, or the run's own time if it had none
charged    the time if the run is correct, and otherwise the limit
reference  the instance's optimum if `reference_optimal`, and otherwise its best known value
gap        percent from the solution to the reference; 100 without a solution
bound_gap  the same for the bound
record     the `Record`, with its trace and its assignment
"""

import math
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from assignbench.analysis.scores import LATE_FACTOR, SHORTEST_SECONDS, percent_gap, solution_gap
from assignbench.analysis.study import Study
from assignbench.layout import Layout
from assignbench.runs.refute import best_known
from assignopt import InputError

_FIELDS = (
    *("instance", "variant", "seed", "status", "stopped_by", "objective", "bound", "cpu_seconds"),
    *("problem", "sense", "agents", "tasks", "instance_origin", "variant_origin", "time_limit"),
    *("message", "instance_digest", "variant_digest"),
)
_FACTS = "best_known", "options", "cpu", "commit", "unconfirmed", "confirmed_by"
_COLUMNS = ["suite", "experiment", "label", *_FIELDS, *_FACTS]


@lru_cache(maxsize=128)
def runs_of(study: Study, experiment: str | None = None, default: str = "") -> pd.DataFrame:
    """All runs, or those of one experiment. Variants that it lacks are taken from `default`.

    The result is cached: add columns with `assign`, and not in place.
    """
    runs = _frame(study)
    if experiment is None:
        return runs
    own = runs[runs.experiment == experiment]
    if default in ("", experiment):
        return own
    shared = runs_of(study, default)
    return pd.concat([own, shared[~shared.label.isin(own.label)]])


def numeric(runs: pd.DataFrame, column: str) -> pd.Series:
    """A column as numbers. A counter is NaN for the runs that do not have it, which may be all."""
    values = runs[column] if column in runs else pd.Series(math.nan, runs.index)
    return pd.to_numeric(values, errors="coerce").astype(float)


def says_proved(runs: pd.DataFrame) -> pd.Series:
    """Whether a run claims optimality or infeasibility, rightly or not."""
    return runs.status.isin(["optimal", "infeasible"])


def signs_of(runs: pd.DataFrame) -> pd.Series:
    """1 for a minimization, and −1 for a maximization."""
    return runs.sense.map({"min": 1, "max": -1})


def seed_means(runs: pd.DataFrame, column: str, finished_only: bool = False) -> pd.DataFrame:
    """The mean over the seeds, with a row for each instance and a column for each variant.

    It is NaN where a seed has no value or, with `finished_only`, where a run did not finish.
    """
    values = numeric(runs, column)
    if finished_only:
        values = values.where(runs.finished)
    seeds = values.groupby([runs.row, runs.label])
    means = seeds.mean().where(seeds.count() == seeds.size())
    return means.unstack().reindex(index=runs.row.unique(), columns=runs.label.unique())


def variant_means(runs: pd.DataFrame, label: str, column: str) -> pd.Series:
    """One variant's mean over the seeds, on the instances where each run finished with a value."""
    means = seed_means(runs[runs.label == label], column, finished_only=True)
    return means.get(label, pd.Series(dtype=float)).dropna()


def tidy_rows(study: Study) -> list[dict[str, Any]]:
    """The rows of runs.csv. A run's counters are its last columns."""
    rows = []
    for experiment, run in study.runs():
        record, made = run.record, run.record.provenance
        options = " ".join(f"{key}={value}" for key, value in record.options.items())
        values = [study.suite, experiment.name, run.label]
        values += [getattr(record, field) for field in _FIELDS]
        facts = best_known(record), options, made.cpu, made.commit
        trust = record.unconfirmed, record.confirmed_by
        row = dict(zip(_COLUMNS, [*values, *facts, *trust], strict=True))
        counters = {f"counter_{k}" if k in row else k: v for k, v in record.counters.items()}
        rows.append(row | counters)
    return rows


def load_frame(suite: str | None, folder: Path) -> pd.DataFrame:
    found = sorted(index.parents[1].name for index in folder.glob("tables/*/data/index.json"))
    if not (suite or found):
        raise InputError(
            f"there are no results in {folder / 'tables'}: run a suite or a comparison"
        )
    studies = [Study.load(Layout(name, root=folder)) for name in ([suite] if suite else found)]
    return pd.DataFrame([row for study in studies for row in tidy_rows(study)])


@lru_cache(maxsize=4)
def _frame(study: Study) -> pd.DataFrame:
    rows = tidy_rows(study)
    stored = pd.DataFrame(rows, columns=None if rows else _COLUMNS)
    numbers = ["objective", "bound", "cpu_seconds", "time_limit", "best_known"]
    runs = stored[_COLUMNS].astype(dict.fromkeys(numbers, float) | {"unconfirmed": bool})
    runs["row"] = pd.Series([run.row for _, run in study.runs()], dtype=str)
    runs["record"] = pd.Series([run.record for _, run in study.runs()], dtype=object)
    runs["repeat"] = runs.groupby(["experiment", "label", "row"]).cumcount()
    _add_outcomes(runs)
    _add_gaps(runs, study)
    counters = stored.drop(columns=_COLUMNS)
    return runs.join(counters.rename(columns={name: f"counter_{name}" for name in runs}))


def _add_outcomes(runs: pd.DataFrame) -> None:
    runs["failed"] = runs.record.map(lambda record: record.failed).astype(bool)
    runs["finished"] = runs.record.map(lambda record: record.finished).astype(bool)
    runs["seconds"] = runs.cpu_seconds.clip(lower=SHORTEST_SECONDS)
    runs["limit"] = runs.time_limit.where(runs.time_limit > 0, runs.seconds)
    ended = runs.stopped_by.isin(["finished", "known_optimum"])
    in_time = runs.cpu_seconds <= LATE_FACTOR * runs.limit
    runs["solved"] = ended & in_time & ~runs.status.isin(["limit", "error"])
    runs["correct"] = runs.solved & ~runs.failed & ~runs.unconfirmed
    runs["proved"] = runs.correct & says_proved(runs)
    runs["charged"] = runs.seconds.where(runs.correct, runs.limit)


def _add_gaps(runs: pd.DataFrame, study: Study) -> None:
    instances = list(zip(runs.row, runs.sense, strict=True))
    known = {each: found for each in set(instances) if (found := study.reference(*each))}
    runs["reference"] = [known[each].value if each in known else math.nan for each in instances]
    runs["reference_optimal"] = pd.Series(
        [each in known and known[each].optimal for each in instances], dtype=bool
    )
    for name, gaps in {
        "gap": map(solution_gap, runs.objective, runs.reference, signs_of(runs)),
        "bound_gap": map(percent_gap, runs.bound, runs.reference),
    }.items():
        answered = pd.Series(gaps, dtype=float).mask(runs.failed)
        runs[name] = answered.fillna(100.0).where(runs.reference.notna())
