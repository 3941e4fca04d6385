"""Measures of how a run's best solution improves with time."""

import math
from collections.abc import Callable, Sequence

import pandas as pd

from assignbench.analysis import scores as score
from assignbench.runs.record import Record

TARGET_PERCENT = 1.0
"""Times to a target are given for this gap, and for the best known value itself."""
_HANDOVER_SECONDS = 0.002  # with 2% of the run: the time from a solver's end to the run's end
_TRACE_NOISE_PERCENT = 1e-6  # a solver's own value of a solution may differ from ours by rounding


def measured(runs: pd.DataFrame, measure: Callable[[Record, float], float]) -> pd.Series:
    """A measure of each run against its instance's reference, where that has one."""
    runs = runs.dropna(subset="reference")
    return pd.Series(map(measure, runs.record, runs.reference), runs.index, dtype=float)


def lack_traces(records: Sequence[Record]) -> bool:
    """Whether these runs of one variant do not tell when it found its solutions.

    That is so if a run with a solution has no objective in its trace, or if every trace has only
    the one that the solver hands over as it ends.
    """
    solved = [record for record in records if score.solution_value(record) is not None]
    if not all(map(_reported, solved)):
        return True
    return bool(solved) and all(map(_reports_only_at_the_end, solved))


def _reports_only_at_the_end(record: Record) -> bool:
    (first_seconds, _), *later = incumbents(record)
    return not later and 0.98 * record.cpu_seconds - first_seconds < _HANDOVER_SECONDS


def incumbents(record: Record) -> list[tuple[float, float]]:
    """The CPU seconds and the objective of each improvement, in order.

    Only the final solution was checked here. So a value in the trace counts as no better than that
    one, and as found no later than the run's end. A failed run has no incumbents.
    """
    final, end, sign = score.solution_value(record), score.seconds(record), record.sign
    if final is None:
        return []
    improvements: list[tuple[float, float]] = []
    for seconds, objective in _reported(record):
        if score.solution_gap(objective, final, sign) <= _TRACE_NOISE_PERCENT:
            return [*improvements, (seconds, final)]
        if not improvements or sign * objective < sign * improvements[-1][1]:
            improvements.append((seconds, objective))
    return [*improvements, (end, final)]


def _reported(record: Record) -> list[tuple[float, float]]:
    end = score.seconds(record)
    return sorted(
        (min(max(point["seconds"], score.SHORTEST_SECONDS), end), point["objective"])
        for point in record.trace
        if "objective" in point and "seconds" in point
    )


def time_to_final_solution(record: Record) -> float:
    """When the run found the solution that it ends with. The limit, if it has none."""
    found = incumbents(record)
    return found[-1][0] if found else score.limit(record)


def time_to_target(record: Record, best_known: float, percent: float) -> float:
    """When the run first came within `percent` of the best known value. Infinite if never."""
    for seconds, objective in incumbents(record):
        if score.solution_gap(objective, best_known, record.sign) <= percent:
            return seconds
    return math.inf


def primal_integral(record: Record, best_known: float) -> float:
    """The integral of the primal gap from 0 to the time limit, in seconds. Smaller is better.

    As Berthold defines it in "Measuring the impact of primal heuristics", the primal gap of a value
    z is |z − z*| / max(|z|, |z*|). It is 1 if their signs differ, and while there is no solution.
    """
    limit = score.limit(record)
    integral, since, gap = 0.0, 0.0, 1.0
    for seconds, objective in incumbents(record):
        until = min(seconds, limit)
        integral += gap * (until - since)
        since, gap = until, _primal_gap(objective, best_known, record.sign)
    return integral + gap * (limit - since)


def least_primal_integral(record: Record, best_known: float) -> float:
    """The primal integral if the run had had its final solution from the start."""
    final = score.solution_value(record)
    gap = 1.0 if final is None else _primal_gap(final, best_known, record.sign)
    return gap * score.limit(record)


def _primal_gap(objective: float, best_known: float, sign: int) -> float:
    if score.solution_gap(objective, best_known, sign) == 0:
        return 0.0
    return min(1.0, abs(objective - best_known) / max(abs(objective), abs(best_known)))
