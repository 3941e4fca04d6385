"""The rule by which two sets of runs agree or differ. docs/replay.md states it in words.

A seed fixes a run's answer and its counts, so any change in those is a difference, unless the clock
ended the run. Times are noisy, so only a large and steady change in a ratio of times is one.
"""

import itertools
import math
import re
import statistics
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from assignbench.analysis.data import ExperimentRuns, Run
from assignbench.analysis.study import Study
from assignbench.runs.record import Record

Kind = Literal["answers", "counts", "ratios of time", "conclusions"]
Value = float | str | None

WALL_SECONDS = "wall_seconds"
"""The counter in which a replay notes how long a run took by the wall clock."""

_CHANGED_RATIO = 1.5
_CHANGED_RATIO_ELSEWHERE = 3.0  # another processor suits some methods better than others
_FEWEST_TIMINGS = 3
_LEAST_SPREAD = 0.3  # of the logarithm of a ratio's change, as measured on a busy machine
_JITTER_SECONDS = 0.005  # what starting a process and touching its memory may add to a run
_FAR_SLOWER = 10
_MEASUREMENT = re.compile(
    r"seconds|elapsed|duration|memory|(^|[\W_])((run|wall|cpu)?time|wall|cpu|secs?|ms)($|[\W_])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Difference:
    kind: Kind
    experiment: str
    about: str
    """The run, the ratio or the conclusion."""
    quantity: str
    earlier: Value
    later: Value


@dataclass(frozen=True)
class RepeatedRun:
    """Two records of one variant on one instance with one seed."""

    experiment: str
    label: str
    row: str
    earlier: Record
    later: Record

    @property
    def near_limit(self) -> bool:
        """A limit may have ended either run, so the two need not give the same results."""
        return _near_limit(self.earlier) or _near_limit(self.later)

    @property
    def timed(self) -> bool:
        """Both runs ended by their own rules, so their times measure the same work."""
        failed = self.earlier.failed or self.later.failed
        return self.same_work and not (failed or self.near_limit)

    @property
    def same_work(self) -> bool:
        """The seed fixes the search, as it does unless `exact` has threads or turns with HiGHS."""
        return not any(
            "highs_seconds" in record.counters or record.options.get("threads", 1) not in (1, None)
            for record in (self.earlier, self.later)
        )

    def slowdown(self, shift: float = 0.0) -> float:
        return (_seconds(self.later) + shift) / (_seconds(self.earlier) + shift)

    def changes(self) -> Iterator[Difference]:
        """Every part of the answer and every count that is not as it was."""
        then, now = self.earlier, self.later
        same_claim = _refuted(then) and now.claims_proof  # it is refuted only by other runs
        if then.status != now.status and not same_claim:
            yield self.difference("answers", "status", _status(then), _status(now))
        if not _same(then.objective, now.objective, 1e-11):
            yield self.difference("answers", "objective", then.objective, now.objective)
        if not (same_claim or _same(then.bound, now.bound, 1e-7)):
            yield self.difference("answers", "bound", then.bound, now.bound)
        for name, count in then.counters.items():
            comparable = self.same_work and name in now.counters and not _MEASUREMENT.search(name)
            if comparable and not _same(count, now.counters[name], 1e-7):
                yield self.difference("counts", name, count, now.counters[name])

    def difference(self, kind: Kind, quantity: str, earlier: Value, later: Value) -> Difference:
        about = f"{self.label} on {self.earlier.instance}, seed {self.earlier.seed}"
        return Difference(kind, self.experiment, about, quantity, earlier, later)


class Conclusion(NamedTuple):
    """What a study says of one question, such as a claim or a pair of variants."""

    experiment: str
    question: str
    outcome: str
    decided: bool
    """The outcome is significant, one way or the other."""
    ratio: float | None = None
    """The ratio, usually of times, that the outcome rests on, if there is one."""


Conclusions = Callable[[Study], Mapping[Hashable, Conclusion]]


@dataclass(frozen=True)
class Agreement:
    """How the runs that two studies have in common compare."""

    runs: list[RepeatedRun]
    differences: list[Difference]
    """The first difference of each run, and each ratio and conclusion that has changed."""
    excused: list[RepeatedRun]
    """The runs that ended near a limit with other results, which is no difference."""
    within_noise: list[Difference]
    """Conclusions that came out otherwise, though by no more than noise explains."""
    ratios: int
    conclusions: int
    """How many of each could be compared."""

    @property
    def agrees(self) -> bool:
        return not self.differences

    def of_kind(self, kind: Kind) -> list[Difference]:
        return [difference for difference in self.differences if difference.kind == kind]

    @cached_property
    def changed(self) -> dict[str, list[str]]:
        """What is not as it was in the machine, in the libraries and in the code."""
        found = {"machine": _new_machine, "libraries": _new_libraries, "code": _new_code}
        return {
            part: list(dict.fromkeys(text for run in self.runs for text in changes(run)))
            for part, changes in found.items()
        }


def agreement(
    earlier: Study,
    later: Study,
    conclusions_of: Conclusions,
    unsteady: Collection[tuple[str, str]] = (),
) -> Agreement:
    """Set the runs of one study against the same runs of an earlier one.

    `unsteady` holds the label and the name of each counter that is known to change from one
    identical run to the next. Such a counter is a measurement, like a time, and is not compared.
    """
    runs = repeated_runs(earlier, later)
    typical = slowdown(runs) or 1.0
    machine_factor = max(typical, 1 / typical)
    differences, excused = [], []
    for run in runs:
        if difference := first_difference(run, machine_factor, unsteady):
            differences.append(difference)
        elif run.near_limit and any(run.changes()):
            excused.append(run)
    ratios = time_ratios(runs)
    differences += [ratio.difference for ratio in ratios if ratio.move > 1]

    then = conclusions_of(_restricted(earlier, runs, lambda run: run.earlier)) if runs else {}
    now = conclusions_of(_restricted(later, runs, lambda run: run.later)) if runs else {}
    both = [(then[key], now[key]) for key in then if key in now]
    explained = {difference.experiment for difference in differences}
    within_noise: list[Difference] = []
    for old, new in both:
        if old.outcome != new.outcome:
            real = old.experiment in explained or _reversed(old, new)
            (differences if real else within_noise).append(
                Difference(
                    "conclusions", old.experiment, old.question, "", old.outcome, new.outcome
                )
            )
    return Agreement(runs, differences, excused, within_noise, len(ratios), len(both))


def repeated_runs(earlier: Study, later: Study) -> list[RepeatedRun]:
    """The runs that both studies have, and that were made anew for the later one."""
    return [
        RepeatedRun(experiment.name, run.label, run.row, then, run.record)
        for experiment, run in later.runs()
        for then in earlier.experiment(experiment.name).records(run.label, run.row)
        if _is_repeat(run, then)
    ]


def slowdown(runs: Iterable[RepeatedRun]) -> float | None:
    """The later time of a typical run over its earlier time."""
    factors = [run.slowdown() for run in runs if run.timed]
    return statistics.median(factors) if factors else None


def first_difference(
    run: RepeatedRun, machine_factor: float = 1.0, unsteady: Collection[tuple[str, str]] = ()
) -> Difference | None:
    """The first thing in a run's results that noise does not explain."""
    if run.near_limit:
        return _difference_despite_limit(run, machine_factor)
    steady = (
        change
        for change in run.changes()
        if change.kind == "answers" or (run.label, change.quantity) not in unsteady
    )
    return next(steady, None)


def _difference_despite_limit(run: RepeatedRun, machine_factor: float) -> Difference | None:
    """What a limit cannot explain: a crash, a far longer run, or another course of the search."""
    then, now = run.earlier, run.later
    early_failure = any(record.failed and not _near_limit(record) for record in (then, now))
    if early_failure and then.failed != now.failed and not _refuted(then):
        return run.difference("answers", "status", _status(then), _status(now))
    if _far_slower(now, then, machine_factor) or _far_slower(then, now, machine_factor):
        return run.difference("answers", "end", _end(then), _end(now))
    for (step, old), (other_step, new) in itertools.product(_course(then), _course(now)):
        # On one course, the run that is further along cannot have the worse solution.
        if (step - other_step) * then.sign * (old - new) > 0 and not _same(old, new, 1e-9):
            values = f"{old:.10g} at iteration {step}", f"{new:.10g} at iteration {other_step}"
            return run.difference("answers", "objective", *values)
    return None


def _far_slower(cut_off: Record, finished: Record, machine_factor: float) -> bool:
    """Whether one run was cut off after many times the seconds in which the other finished."""
    if cut_off.stopped_by != "time" or finished.failed or _near_limit(finished):
        return False
    spent = (cut_off.time_limit or 0.0) if cut_off.killed else cut_off.cpu_seconds
    return spent > _FAR_SLOWER * machine_factor * max(finished.cpu_seconds, 0.05)


def _end(record: Record) -> str:
    if record.stopped_by == "time":
        return f"cut off at {record.time_limit or record.cpu_seconds:g} s"
    return f"finished in {record.cpu_seconds:.2g} s"


def _course(record: Record) -> list[tuple[int, float]]:
    """A built-in heuristic's best value by iteration, until shortly before the run ended."""
    if record.variant_origin != "built-in" or record.bound is not None:
        return []
    return [
        (int(point["iteration"]), point["objective"])
        for point in record.trace
        if "objective" in point and point["seconds"] < 0.8 * record.cpu_seconds
    ]


def _near_limit(record: Record) -> bool:
    """A user's solver may watch either clock, or use a share of its time, and not say so."""
    if record.stopped_by in ("time", "memory", "interrupt"):
        return True
    limit = record.time_limit or math.inf
    if record.variant_origin == "built-in":
        return record.cpu_seconds >= 0.9 * limit
    return record.cpu_seconds >= 0.5 * limit or (record.number(WALL_SECONDS) or 0) >= 0.9 * limit


@dataclass(frozen=True)
class TimeRatio:
    """The time of one variant over another's, on each instance and seed that both finished."""

    pairs: Sequence[tuple[RepeatedRun, RepeatedRun]]
    standard_errors: float
    """How many of them a change must pass. It takes more if many ratios are tested."""

    @property
    def move(self) -> float:
        """How far the ratio has moved. Up to 1, noise can explain it.

        The smaller of two moves counts. In plain times the speed of the machine cancels, and in
        shifted times the jitter of a very short run is small.
        """
        plain, shifted = self._move(0.0), self._move(_JITTER_SECONDS)
        return min(abs(plain), abs(shifted)) if plain * shifted > 0 else 0.0

    def _move(self, shift: float) -> float:
        logs = [math.log(a.slowdown(shift) / b.slowdown(shift)) for a, b in self.pairs]
        error = max(statistics.stdev(logs), _LEAST_SPREAD) / math.sqrt(len(logs))
        elsewhere = any(any(_new_machine(top)) for top, _ in self.pairs)
        tolerance = _CHANGED_RATIO_ELSEWHERE if elsewhere else _CHANGED_RATIO
        return statistics.fmean(logs) / max(math.log(tolerance), self.standard_errors * error)

    @property
    def difference(self) -> Difference:
        top, bottom = self.pairs[0]
        then = [_seconds(a.earlier) / _seconds(b.earlier) for a, b in self.pairs]
        now = [_seconds(a.later) / _seconds(b.later) for a, b in self.pairs]
        means = (float(f"{statistics.geometric_mean(ratios):.3g}") for ratios in (then, now))
        about = f"{top.label} / {bottom.label}"
        return Difference("ratios of time", top.experiment, about, "ratio of times", *means)


def time_ratios(runs: Iterable[RepeatedRun]) -> list[TimeRatio]:
    """The ratio of each two variants of an experiment that were timed together often enough."""
    timed: dict[str, dict[str, dict[tuple[str, int], RepeatedRun]]] = {}
    for run in runs:
        if run.timed:
            of_label = timed.setdefault(run.experiment, {}).setdefault(run.label, {})
            of_label[run.row, run.earlier.seed] = run
    paired = [
        [(top[key], bottom[key]) for key in top if key in bottom]
        for labels in timed.values()
        for bottom, top in itertools.combinations(labels.values(), 2)
    ]
    tested = [pairs for pairs in paired if len(pairs) >= _FEWEST_TIMINGS]
    bonferroni = -statistics.NormalDist().inv_cdf(0.005 / max(len(tested), 1))
    return [TimeRatio(pairs, max(3.0, bonferroni)) for pairs in tested]


def _reversed(old: Conclusion, new: Conclusion) -> bool:
    """Significant both times, in opposite ways. A test can find a bias that is within noise."""
    if not (old.decided and new.decided):
        return False
    if old.ratio and new.ratio:
        return abs(math.log(new.ratio / old.ratio)) > math.log(_CHANGED_RATIO)
    return True


def _restricted(
    study: Study, runs: Iterable[RepeatedRun], side: Callable[[RepeatedRun], Record]
) -> Study:
    """The study with only these runs, and with its imported results on their instances."""
    kept: dict[str, list[Run]] = {}
    for run in runs:
        kept.setdefault(run.experiment, []).append(
            Run(label=run.label, row=run.row, record=side(run))
        )
    experiments = {}
    for name, own in kept.items():
        rows, whole = {run.row for run in own}, study.experiment(name)
        imported = [
            r for r in whole.runs if r.record.variant_origin == "imported" and r.row in rows
        ]
        experiments[name] = ExperimentRuns.model_validate(dict(whole) | {"runs": own + imported})
    return replace(study, experiments=experiments)


def _is_repeat(run: Run, then: Record) -> bool:
    now = run.record
    if (then.seed, then.instance_digest, then.sense) != (now.seed, now.instance_digest, now.sense):
        return False
    if "@" in run.label and any(_new_options(then, now)):  # it took another run's optimum
        return False
    is_a_copy = (then.provenance, then.cpu_seconds) == (now.provenance, now.cpu_seconds)
    return now.variant_origin != "imported" and not is_a_copy


def _new_machine(run: RepeatedRun) -> Iterator[str]:
    then, now = run.earlier.provenance, run.later.provenance
    for old, new in (then.cpu, now.cpu), (then.system, now.system):
        if old and new and old != new:
            yield f"{old} is now {new}"


def _new_libraries(run: RepeatedRun) -> Iterator[str]:
    then, now = run.earlier.provenance.versions, run.later.provenance.versions
    for name, old in then.items():
        if name != "assignbench" and now.get(name, old) != old:
            yield f"{name} {old} is now {now[name]}"


def _new_code(run: RepeatedRun) -> Iterator[str]:
    then, now = run.earlier, run.later
    same_versions = then.provenance.versions == now.provenance.versions
    if (
        # A variant's digest covers its programs too, but also the versions of its libraries.
        (same_versions and then.variant_digest != now.variant_digest)
        or then.source_digest not in (None, now.source_digest)
        or any(now.inputs.get(file, digest) != digest for file, digest in then.inputs.items())
        or any(_new_options(then, now))
    ):
        yield then.variant


def _new_options(then: Record, now: Record) -> Iterator[str]:
    return (name for name, value in then.options.items() if now.options.get(name, value) != value)


def _seconds(record: Record) -> float:
    return max(record.cpu_seconds, 1e-4)


def _refuted(record: Record) -> bool:
    return record.status == "invalid" and (record.message or "").startswith("claims")


def _status(record: Record) -> str:
    return f"{record.status} ({record.message})" if record.failed else record.status


def _same(old: Value, new: Value, tolerance: float) -> bool:
    """Whole numbers must be equal. Others may differ by the rounding of another processor."""
    if isinstance(old, float) and isinstance(new, float):
        whole = old.is_integer() and new.is_integer()
        return old == new if whole else math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance)
    return old == new
