"""The time, the limit and the gap of one run. `frame.py` has them for all runs at once."""

from collections.abc import Iterable

from assignbench.analysis.data import ExperimentRuns
from assignbench.runs.record import Record

SHORTEST_SECONDS = 1e-4
"""A shorter time counts as this, so that it has a logarithm."""
SHIFT_SECONDS = 0.1
"""The shift of geometric means of times, which keeps very short times from dominating them."""
LATE_FACTOR = 1.05
"""An answer that takes longer than this times the limit is not within the limit."""


def seconds(record: Record) -> float:
    return max(record.cpu_seconds, SHORTEST_SECONDS)


def limit(record: Record) -> float:
    """The run's time limit, or its own time if it had none."""
    return record.time_limit or seconds(record)


def percent_gap(value: float, reference: float) -> float:
    """The distance from the reference in percent of it, and at most 100."""
    distance = abs(value - reference)
    return 100.0 if distance > abs(reference) else 100 * distance / (abs(reference) or 1.0)


def solution_gap(value: float, best_known: float, sign: int) -> float:
    """The `percent_gap` of a solution, which is 0 if it is as good as the best known or better."""
    as_good = sign * (value - best_known) <= 1e-12 * abs(best_known)
    return 0.0 if as_good else percent_gap(value, best_known)


def solution_value(record: Record) -> float | None:
    """The objective, unless the run failed."""
    return None if record.failed else record.objective


def mixed_processors(experiment: ExperimentRuns, labels: Iterable[str]) -> str | None:
    """A warning, if these variants' times come from more than one kind of processor."""
    wanted = set(labels)
    cpus = sorted({run.record.provenance.cpu for run in experiment.runs if run.label in wanted})
    if len(cpus) < 2:
        return None
    return f"Warning: these times come from different processors ({'; '.join(cpus)})."
