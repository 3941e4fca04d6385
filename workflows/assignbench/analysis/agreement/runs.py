"""A run and its repetition: what differs in their results, and in what made them."""

import itertools
import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal

from assignbench.analysis.data import Run
from assignbench.analysis.study import Study
from assignbench.runs.record import Record

Kind = Literal["answers", "counts", "ratios of time", "conclusions"]
Value = float | str | None

WALL_SECONDS = "wall_seconds"
"""The counter in which a replay notes how long a run took by the wall clock."""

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


def repeated_runs(earlier: Study, later: Study) -> list[RepeatedRun]:
    """The runs that both studies have, and that were made anew for the later one."""
    return [
        RepeatedRun(experiment.name, run.label, run.row, then, run.record)
        for experiment, run in later.runs()
        for then in _repeated_by(run, experiment.name, earlier)
    ]


def _repeated_by(run: Run, name: str, earlier: Study) -> list[Record]:
    """Earlier runs may be kept under one of the experiment's readings, named `NAME-READING`."""
    for each in [name, *(x for x in earlier.experiments if x.startswith(f"{name}-"))]:
        records = earlier.experiment(each).records(run.label, run.row)
        if same_seed := [then for then in records if then.seed == run.record.seed]:
            return [then for then in same_seed if _is_repeat(run, then)]
    return []


def is_imported(run: Run) -> bool:
    """It comes from a file, or from another suite under a label such as `mip (last-week)`."""
    has_remark = run.label.endswith(")") and run.label != run.record.variant
    return has_remark or run.record.variant_origin == "imported"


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


def _is_repeat(run: Run, then: Record) -> bool:
    now = run.record
    if (then.seed, then.instance_digest, then.sense) != (now.seed, now.instance_digest, now.sense):
        return False
    if "@" in run.label and any(_new_options(then, now)):  # it took another run's optimum
        return False
    measured = "provenance", "cpu_seconds", "counters"
    is_a_copy = all(getattr(then, field) == getattr(now, field) for field in measured)
    return not (is_imported(run) or is_a_copy)


def new_machine(run: RepeatedRun) -> Iterator[str]:
    then, now = run.earlier.provenance, run.later.provenance
    for old, new in (then.cpu, now.cpu), (then.system, now.system):
        if old and new and old != new:
            yield f"{old} is now {new}"


def new_libraries(run: RepeatedRun) -> Iterator[str]:
    then, now = run.earlier.provenance.versions, run.later.provenance.versions
    for name, old in then.items():
        if name != "assignbench" and now.get(name, old) != old:
            yield f"{name} {old} is now {now[name]}"


def new_code(run: RepeatedRun) -> Iterator[str]:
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
