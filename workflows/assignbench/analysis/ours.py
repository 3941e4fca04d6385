"""Our counterpart of each printed value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeVar

from assignbench.analysis.study import Study
from assignbench.papers.formulas import Expression, mean
from assignbench.papers.model import Place
from assignbench.papers.printed import Papers
from assignbench.papers.quantities import OPTIMA
from assignbench.runs.record import Record

Absence = Literal["not run", "failed", "stopped early", "limit", "none"]
Key = TypeVar("Key")

PIVOTS = "simplex_iterations"
"""The counter of the master's simplex pivots, which no machine's speed or load changes."""
WHOLE_TIMES = "seconds", "proof_seconds"
"""The quantities that are the time of a whole run."""


@dataclass(frozen=True)
class OurValue:
    value: float | None
    """Our value. In a mean over instances, each instance's seeds are averaged first."""
    by_seed: tuple[float, ...] = ()
    absent: Absence | None = None
    """Why there is no value. `none` means that our runs have no such quantity."""
    cut_off: bool = False
    """A run behind it hit its limit, so it is not the printed statistic."""
    borrowed: bool = False
    """It stands for an optimum that none of our runs proved, and is the best known value."""


def measured(record: Record, name: str, optimum: float | None) -> float | None:
    """A quantity of one run. Any name that is not listed here is one of the run's counters."""
    match name:
        case "seconds" | "proof_seconds":
            return record.cpu_seconds
        case "objective" | "best_value" | "feasible_value" | "mean_value":
            return record.objective
        case "bound":
            return record.bound
        case "optimum" | "best_known":
            return optimum
        case "gap_percent":
            if record.objective is None or not optimum:
                return None
            return 100 * abs(record.objective - optimum) / abs(optimum)
        case "lower_bound" | "upper_bound":
            for counter in record.counters:
                if record.meaning_of(counter) == name:
                    return record.number(counter)
            is_the_bound = (name == "lower_bound") == (record.sense == "min")
            return record.bound if is_the_bound else record.objective
    return record.number(name)


def evaluated(record: Record, formula: Expression, optimum: float | None) -> float | None:
    """A formula over the quantities of one run."""
    try:
        return formula.evaluate(lambda reference: measured(record, reference.quantity, optimum))
    except ZeroDivisionError:
        return None


class OurValues:
    """A derived value comes from ours by the paper's formula; any other from our runs.

    With `in_pivots`, a run's simplex pivots take the place of its time.
    """

    def __init__(self, papers: Papers, study: Study, in_pivots: bool = False) -> None:
        self._papers, self._study, self._in_pivots = papers, study, in_pivots
        self._known: dict[Place, OurValue] = {}
        self._variant_of = cache(lambda paper, *key: study.variant_of(papers.named[paper], *key))

    def __getitem__(self, place: Place) -> OurValue:
        if place not in self._known:
            self._known[place] = self._measure(place)
        return self._known[place]

    def variant_for(self, place: Place) -> str | None:
        """The variant, with its options, whose runs measure a value."""
        method = self._papers.column(place).measured_by or place.method
        return self._variant_of(place.paper, self._papers.table(place).experiment, method)

    def _measure(self, place: Place) -> OurValue:
        if formula := self._papers.formula(place):
            return _combined({part: self[part] for part in formula.inputs}, formula.apply)
        parts = {name: self._on_instance(place, name) for name in self._papers.instances(place)}
        if len(parts) == 1:
            return next(iter(parts.values()))
        return _combined(parts, lambda known: mean(list(known.values())) if known else None)

    def _on_instance(self, place: Place, instance: str) -> OurValue:
        sense = self._papers.sense(place)
        if sense and any(record.sense != sense for record in self._study.evidence(instance)):
            return OurValue(None, absent="not run")  # we ran the other sense, another problem
        reference = self._study.reference(instance, sense)
        if place.quantity in OPTIMA:
            if reference is None:
                return OurValue(None, absent="not run")
            return OurValue(reference.value, (reference.value,), borrowed=not reference.proved_here)
        if (label := self.variant_for(place)) is None:
            return OurValue(None, absent="none")
        experiment = self._study.experiment(self._papers.table(place).experiment)
        records = experiment.records(label, instance)
        if not records or any(record.failed for record in records):
            return OurValue(None, absent="failed" if records else "not run")
        if any(record.stopped_by == "early" for record in records):
            return OurValue(None, absent="stopped early")
        quantity = self._papers.quantity(place)
        cut_off = quantity.kind != "setting" and not all(record.finished for record in records)
        values = [self._read(r, place, reference.value if reference else None) for r in records]
        found = tuple(value for value in values if value is not None)
        if len(found) < len(values) or (cut_off and not quantity.kept_at_limit):
            limited = cut_off or records[0].status == "limit"
            return OurValue(None, absent="limit" if limited else "none")
        return OurValue(mean(found), found, cut_off=cut_off)

    def _read(self, record: Record, place: Place, optimum: float | None) -> float | None:
        if self._in_pivots and place.quantity in WHOLE_TIMES:
            return record.number(PIVOTS)
        if formula := self._papers.column(place).ours:
            return evaluated(record, formula, optimum)
        if self._papers.quantity(place).kind == "setting":
            setting = record.options.get(place.quantity)
            return float(setting) if isinstance(setting, int | float) else None
        return measured(record, place.quantity, optimum)


def _combined(
    parts: Mapping[Key, OurValue], apply: Callable[[Mapping[Key, float]], float | None]
) -> OurValue:
    """`apply` gets the parts that hit no limit, and gives `None` if it cannot do with those."""
    absences = [part.absent for part in parts.values() if part.absent]
    if fatal := [absent for absent in absences if absent != "limit"]:
        return OurValue(None, absent="not run" if "not run" in fatal else fatal[0])
    present = {key: part for key, part in parts.items() if part.value is not None}
    seeds = max((len(part.by_seed) for part in present.values()), default=1)
    try:
        value = apply({key: part.value or 0.0 for key, part in present.items()})
        if value is None:
            return OurValue(None, absent="limit")
        # An instance with fewer seeds than the others repeats its own.
        by_seed = tuple(
            apply({key: p.by_seed[seed % len(p.by_seed)] for key, p in present.items()}) or 0.0
            for seed in range(seeds)
        )
    except ZeroDivisionError:
        return OurValue(None, absent="none")
    cut_off = bool(absences) or any(part.cut_off for part in present.values())
    return OurValue(value, by_seed, cut_off=cut_off)
