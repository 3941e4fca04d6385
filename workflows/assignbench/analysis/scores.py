"""Scores of runs, such as a time or a gap, and their means over the seeds of each instance."""

import statistics
from collections.abc import Callable, Iterable

from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.study import Study
from assignbench.runs.record import Record

Score = Callable[[Record], float | None]
Scores = dict[str, float]
"""A score for each instance."""

SHORTEST_SECONDS = 1e-4
"""A shorter time counts as this, so that it has a logarithm."""
SHIFT_SECONDS = 0.1
"""The shift of geometric means of times, which keeps very short times from dominating them."""
LATE_FACTOR = 1.05
"""An answer that takes longer than this times the limit is not within the limit."""


def seconds(record: Record) -> float:
    return max(record.cpu_seconds, SHORTEST_SECONDS)


def counter(name: str) -> Score:
    return lambda record: record.number(name)


def limit(record: Record) -> float:
    """The run's time limit, or its own time if it had none."""
    return record.time_limit or seconds(record)


def solved(record: Record) -> bool:
    """The run came to an answer, right or not, by its own rules and within the limit."""
    late = record.cpu_seconds > LATE_FACTOR * limit(record)
    ended = record.stopped_by in ("finished", "known_optimum")
    return ended and not late and record.status not in ("limit", "error")


def correct(record: Record) -> bool:
    """The run is solved, passed every check, and claims nothing that is unconfirmed."""
    return solved(record) and record.status != "invalid" and not record.unconfirmed


def says_proved(record: Record) -> bool:
    return record.status in ("optimal", "infeasible")


def proved(record: Record) -> bool:
    """The run proved optimality or infeasibility within the limit, and the proof is trusted."""
    return says_proved(record) and correct(record)


def charged(record: Record) -> float:
    """The run's time, or its limit if it gave no correct answer."""
    return seconds(record) if correct(record) else limit(record)


def records_of(experiment: ExperimentRuns, label: str) -> list[Record]:
    """Every run of one variant."""
    return [record for row in experiment.rows for record in experiment.records(label, row)]


def scores(experiment: ExperimentRuns, label: str, score: Score, finished: bool = True) -> Scores:
    """A variant's mean score over the seeds, by instance.

    An instance is left out if a seed has no score or, with `finished`, if a run did not finish.
    """
    means = {}
    for row in experiment.rows:
        records = experiment.records(label, row)
        if finished and not all(record.finished for record in records):
            continue
        values = [value for value in map(score, records) if value is not None]
        if records and len(values) == len(records):
            means[row] = statistics.fmean(values)
    return means


def gaps(
    study: Study, experiment: ExperimentRuns, label: str, of: Score, missing: float | None = None
) -> Scores:
    """Percent between a value of each run and the instance's reference, at most 100.

    A run without the value scores `missing`, or else leaves its instance out.
    """
    references = {experiment.shown(row): each for row, each in study.references(experiment).items()}

    def gap(record: Record) -> float | None:
        if (reference := references.get(record.instance)) is None:
            return None
        value = None if record.failed else of(record)
        if value is None:
            return missing
        if of is objective:
            return solution_gap(value, reference.value, record.sign)
        return percent_gap(value, reference.value)

    return scores(experiment, label, gap, finished=False)


def time_and_gap(
    study: Study, experiment: ExperimentRuns, label: str, rows: list[str], time: Score
) -> tuple[float, float] | None:
    """The mean time and the mean gap of a variant's solutions, over these instances."""
    times = among(scores(experiment, label, time, finished=False), rows)
    found = among(gaps(study, experiment, label, objective, missing=100.0), rows)
    return (statistics.fmean(times), statistics.fmean(found)) if times and found else None


def percent_gap(value: float, reference: float) -> float:
    """The distance from the reference in percent of it, and at most 100."""
    distance = abs(value - reference)
    return 100.0 if distance > abs(reference) else 100 * distance / (abs(reference) or 1.0)


def solution_gap(value: float, best_known: float, sign: int) -> float:
    """The `percent_gap` of a solution, which is 0 if it is as good as the best known or better."""
    as_good = sign * (value - best_known) <= 1e-12 * abs(best_known)
    return 0.0 if as_good else percent_gap(value, best_known)


def objective(record: Record) -> float | None:
    return record.objective


def solution_value(record: Record) -> float | None:
    """The objective, unless the run failed."""
    return None if record.failed else record.objective


def ratios(top: Scores, bottom: Scores) -> Scores:
    """The quotient on each instance where both scores are positive."""
    return {row: top[row] / bottom[row] for row in top if top[row] > 0 and bottom.get(row, 0) > 0}


def differences(first: Scores, second: Scores) -> Scores:
    return {row: first[row] - second[row] for row in first if row in second}


def among(values: Scores, rows: Iterable[str]) -> list[float]:
    """The scores of those of these instances that have one."""
    return [values[row] for row in rows if row in values]


def mixed_processors(experiment: ExperimentRuns, labels: Iterable[str]) -> str | None:
    """A warning, if these variants' times come from more than one kind of processor."""
    wanted = set(labels)
    cpus = sorted({run.record.provenance.cpu for run in experiment.runs if run.label in wanted})
    if len(cpus) < 2:
        return None
    return f"Warning: these times come from different processors ({'; '.join(cpus)})."
