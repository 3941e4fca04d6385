"""Tables of an experiment's runs: by variant, by instance, and those that went wrong."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import gap_estimate, shifted_geometric_mean
from assignbench.analysis.frame import numeric, runs_of, says_proved, seed_means
from assignbench.analysis.scores import SHIFT_SECONDS, mixed_processors
from assignbench.analysis.study import Study
from assignbench.report.tables.sheet import DASH, Sheet, exact, number, numbers, words
from assignbench.runs.record import Record
from assignopt.runtime.result import STOPS

_COUNTERS = ("iterations", "nodes")


def families(experiment: ExperimentRuns) -> dict[str, list[str]]:
    """The rows by instance family, if the experiment mixes the two families of cell problems."""
    second = [row for row in experiment.rows if row.startswith("qp-")]
    first = [row for row in experiment.rows if row not in second]
    return {"default": first, "qp-": second} if first and second else {"": experiment.rows}


def summary(study: Study, experiment: ExperimentRuns) -> Sheet:
    """Counts of runs and mean scores, with one row for each variant and family of instances."""
    runs, groups = runs_of(study, experiment.name), families(experiment)
    counters = [name for name in _COUNTERS if numeric(runs, name).notna().any()]
    any_unconfirmed = runs.unconfirmed.any()
    rows = []
    for (family, members), label in product(groups.items(), experiment.labels):
        own = runs[runs.row.isin(members) & (runs.label == label)]
        row = [family, label] if len(groups) > 1 else [label]
        row += [*map(str, _counts(own)), *_means(own)]
        row += [number(numeric(own, name).mean(skipna=False), 1) for name in counters]
        rows.append([*row, str(own.unconfirmed.sum())] if any_unconfirmed else row)
    columns = [
        *(words("family", "variant") if len(groups) > 1 else words("variant")),
        *numbers("runs", "with a solution", "solved", "correct", "proved"),
        *numbers("shifted seconds", "gap %", "bound gap %", *counters),
    ]
    notes = [
        "A run is with a solution if it found a feasible one, even if it was then cut off. It is"
        " solved if it stopped by its own rule within the limit, and correct if its answer also"
        " passed every check. It is proved if it reports optimality or infeasibility.",
        f"Seconds are geometric means over the instances, shifted by {SHIFT_SECONDS} s, in which a"
        " run that is not correct counts at its limit. Gaps are measured from the optimum or else"
        " from the best known value, and are means over the instances with 95% t intervals. A run"
        " without a solution has a gap of 100%. Counts are means over the runs.",
        *conditions(experiment),
    ]
    if any_unconfirmed:
        columns += numbers("unconfirmed")
        notes.append(
            "A run is unconfirmed if no trusted solver could confirm or refute its bound or proof."
            " It then counts as neither correct nor proved."
        )
    title = f"{experiment.title}: the variants"
    gap = "gap %" if runs.objective.notna().any() else "bound gap %"
    foremost = ["variant", "family", gap, "shifted seconds", "proved"]
    return Sheet(f"{experiment.name}-variants", title, columns, rows, notes, foremost=foremost)


def by_instance(study: Study, experiment: ExperimentRuns) -> Sheet:
    """One row for each instance and variant."""
    runs = runs_of(study, experiment.name)
    means = [seed_means(runs, name).to_dict() for name in ("objective", "bound", "cpu_seconds")]
    best = {
        run.row: exact(run.reference) + ("" if run.reference_optimal else "†")
        for run in runs.dropna(subset="reference").drop_duplicates("row").itertuples()
    }
    rows = []
    for row, label in product(experiment.rows, experiment.labels):
        if statuses := sorted(set(map(_status, experiment.records(label, row)))):
            objective, bound, seconds = (each[label][row] for each in means)
            values = best.get(row, DASH), exact(objective), exact(bound), number(seconds, 3)
            rows.append([experiment.shown(row), label, ", ".join(statuses), *values])
    titles = "best known", "objective", "bound", "seconds"
    columns = [*words("instance", "variant", "status"), *numbers(*titles)]
    notes = ["Values are means over the seeds. † marks one that is not proved optimal."]
    notes += conditions(experiment)
    title = f"{experiment.title}: by instance"
    foremost = ["instance", "variant", "objective", "bound", "best known", "seconds"]
    return Sheet(f"{experiment.name}-instances", title, columns, rows, notes, foremost=foremost)


def failed_and_cut_off(study: Study) -> Sheet:
    """The runs that failed and then those that hit a limit, with equal outcomes in one row."""
    found: dict[tuple[str, ...], list[int]] = {}
    for experiment, run in sorted(study.runs(), key=lambda pair: not pair[1].record.failed):
        record = run.record
        if not record.finished or record.status == "limit":
            stop = "" if record.stopped_by == "finished" else f"stopped by {record.stopped_by}"
            stop = STOPS["early"] if record.stopped_by == "early" else stop
            key = experiment.name, run.label, record.instance, record.status, record.message or stop
            found.setdefault(key, []).append(record.seed)
    rows = [[*key[:3], ", ".join(map(str, seeds)), *key[3:]] for key, seeds in found.items()]
    columns = words("experiment", "variant", "instance", "seeds", "status", "what happened")
    title, foremost = "Runs that failed or were cut off", ["variant", "instance", "status"]
    return Sheet("failed-and-cut-off", title, columns, rows, foremost=foremost)


def _counts(runs: pd.DataFrame) -> list[int]:
    with_solution = runs.objective.notna() & ~runs.failed
    proved = says_proved(runs) & ~runs.unconfirmed
    return [len(runs), *map(sum, [with_solution, runs.solved, runs.correct, proved])]


def _means(runs: pd.DataFrame) -> Iterator[str]:
    """One variant's time, the gap of its solutions and the gap of its bounds."""
    means = runs.groupby("row")[["charged", "gap", "bound_gap"]].mean()
    yield number(shifted_geometric_mean(means.charged, SHIFT_SECONDS) if len(means) else None, 3)
    for values, gaps in (runs.objective, means.gap), (runs.bound, means.bound_gap):
        yield number(gap_estimate(gaps.dropna()), 3) if values.notna().any() else DASH


def _status(record: Record) -> str:
    remarks: list[str] = [] if record.finished or record.failed else [record.stopped_by]
    if record.unconfirmed:
        remarks.append("unconfirmed")
    return f"{record.status} ({', '.join(remarks)})" if remarks else record.status


def conditions(experiment: ExperimentRuns) -> Iterator[str]:
    """Notes on how the runs were made, for every table that shows them."""
    yield from filter(None, [experiment.protocol()])
    if any(run.record.variant_origin == "imported" for run in experiment.runs):
        yield "Imported results were measured elsewhere, and their solutions were not rechecked."
    if warning := mixed_processors(experiment, experiment.labels):
        yield warning
