"""Tables of an experiment's runs: by variant, by instance, and those that went wrong."""

from collections.abc import Iterator
from statistics import fmean

from assignbench.analysis import scores as score
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import gap_estimate, shifted_geometric_mean
from assignbench.analysis.study import Study
from assignbench.report.tables.sheet import DASH, Sheet, exact, number, numbers, words
from assignbench.runs.record import Record

_COUNTERS = ("iterations", "nodes")


def families(experiment: ExperimentRuns) -> dict[str, list[str]]:
    """The rows by instance family, if the experiment mixes the two families of cell problems."""
    second = [row for row in experiment.rows if row.startswith("qp-")]
    first = [row for row in experiment.rows if row not in second]
    return {"default": first, "qp-": second} if first and second else {"": experiment.rows}


def summary(study: Study, experiment: ExperimentRuns) -> Sheet:
    """Counts of runs and mean scores, with one row for each variant and family of instances."""
    groups = families(experiment)
    records = [run.record for run in experiment.runs]
    counters = [name for name in _COUNTERS if any(name in record.counters for record in records)]
    any_unconfirmed = any(record.unconfirmed for record in records)
    rows = []
    for family, members in groups.items():
        for label in experiment.labels:
            row = [family, label] if len(groups) > 1 else [label]
            own = [record for member in members for record in experiment.records(label, member)]
            row += [*_counts(own), *_means(study, experiment, label, members)]
            row += [number(_mean(own, score.counter(name)), 1) for name in counters]
            if any_unconfirmed:
                row.append(str(sum(record.unconfirmed for record in own)))
            rows.append(row)
    columns = [
        *(words("family", "variant") if len(groups) > 1 else words("variant")),
        *numbers("runs", "with a solution", "solved", "correct", "proved"),
        *numbers("shifted seconds", "gap %", "bound gap %", *counters),
    ]
    notes = [
        "With a solution: a feasible one, even if the run was cut off. Solved: the run came to an"
        " answer by its own rules, within the limit. Correct: that answer also passed every check."
        " Proved: it says optimal or infeasible. Seconds: the geometric mean over instances,"
        f" shifted by {score.SHIFT_SECONDS} s, with the limit charged where not correct.",
        "Gaps are means over instances, with 95% t intervals, from the proved optimum or else the"
        " best known value. A run without a solution counts as 100%. Counters are means over runs.",
        *conditions(experiment),
    ]
    if any_unconfirmed:
        columns += numbers("unconfirmed")
        notes.append(
            "Unconfirmed: no trusted solver could confirm or refute the run's bound or proof, so it"
            " counts as neither correct nor proved."
        )
    title = f"{experiment.title}: the variants"
    gap = "gap %" if any(record.objective is not None for record in records) else "bound gap %"
    foremost = ["variant", "family", gap, "shifted seconds", "proved"]
    return Sheet(f"{experiment.name}-variants", title, columns, rows, notes, foremost=foremost)


def by_instance(study: Study, experiment: ExperimentRuns) -> Sheet:
    """One row for each instance and variant."""
    rows, references = [], study.references(experiment)
    for row in experiment.rows:
        name, best = experiment.shown(row), DASH
        if reference := references.get(row):
            best = exact(reference.value) + ("" if reference.optimal else "†")
        for label in experiment.labels:
            if records := experiment.records(label, row):
                statuses = ", ".join(sorted(set(map(_status, records))))
                values = _mean(records, score.objective), _mean(records, _bound)
                seconds = number(fmean(record.cpu_seconds for record in records), 3)
                rows.append([name, label, statuses, best, *map(exact, values), seconds])
    titles = "best known", "objective", "bound", "seconds"
    columns = [*words("instance", "variant", "status"), *numbers(*titles)]
    notes = ["Means over seeds. †: not proved optimal.", *conditions(experiment)]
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
            key = experiment.name, run.label, record.instance, record.status, record.message or stop
            found.setdefault(key, []).append(record.seed)
    rows = [[*key[:3], ", ".join(map(str, seeds)), *key[3:]] for key, seeds in found.items()]
    columns = words("experiment", "variant", "instance", "seeds", "status", "what happened")
    title, foremost = "Runs that failed or were cut off", ["variant", "instance", "status"]
    return Sheet("failed-and-cut-off", title, columns, rows, foremost=foremost)


def _counts(records: list[Record]) -> list[str]:
    counts = [
        len(records),
        sum(score.solution_value(record) is not None for record in records),
        sum(map(score.solved, records)),
        sum(map(score.correct, records)),
        sum(score.says_proved(record) and not record.unconfirmed for record in records),
    ]
    return list(map(str, counts))


def _means(study: Study, experiment: ExperimentRuns, label: str, rows: list[str]) -> Iterator[str]:
    """The time, the gap of the solutions and the gap of the bounds, over these instances."""
    records = [record for row in rows for record in experiment.records(label, row)]
    times = score.among(score.scores(experiment, label, score.charged, finished=False), rows)
    yield number(shifted_geometric_mean(times, score.SHIFT_SECONDS) if times else None, 3)
    for value_of in (score.objective, _bound):
        if all(value_of(record) is None for record in records):
            yield DASH
        else:
            gaps = score.gaps(study, experiment, label, value_of, missing=100.0)
            yield number(gap_estimate(score.among(gaps, rows)), 3)


def _bound(record: Record) -> float | None:
    return record.bound


def _status(record: Record) -> str:
    remarks: list[str] = [] if record.finished or record.failed else [record.stopped_by]
    if record.unconfirmed:
        remarks.append("unconfirmed")
    return f"{record.status} ({', '.join(remarks)})" if remarks else record.status


def _mean(records: list[Record], of: score.Score) -> float | None:
    values = [value for value in map(of, records) if value is not None]
    return fmean(values) if values and len(values) == len(records) else None


def conditions(experiment: ExperimentRuns) -> Iterator[str]:
    """Notes on how the runs were made, for every table that shows them."""
    yield from filter(None, [experiment.protocol()])
    if any(run.record.variant_origin == "imported" for run in experiment.runs):
        yield "Imported results were measured elsewhere, and their solutions were not rechecked."
    if warning := score.mixed_processors(experiment, experiment.labels):
        yield warning
