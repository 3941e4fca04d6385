"""What is known of a public instance: the ledger's facts, and those of a suite's runs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from assignbench import ledger
from assignbench.analysis.study import Study
from assignbench.instances.catalog import CATALOG
from assignbench.ledger import Fact
from assignbench.runs.record import Record
from assignopt.formats.atomic import write_atomically
from assignopt.problems.gap import Sense

_SOLVER_TOLERANCE = 1e-4
_MASTER_COUNTERS = {"lower_bound", "master_value"}  # column generation reports both
_CONVERGED = 0.01  # runs whose master and bound are further apart do not give the master's value


@dataclass(frozen=True)
class SolutionOfARun(Fact):
    """A solution that a run found and the checker accepted."""

    record: Record


@dataclass(frozen=True)
class Range:
    """Where a true value lies. Each end has all the facts that bear on it, the tightest first."""

    at_least: tuple[Fact, ...]
    at_most: tuple[Fact, ...]

    def facts(self, side: int) -> tuple[Fact, ...]:
        """The facts about the lower end (−1) or about the upper end (1)."""
        return self.at_most if side == 1 else self.at_least

    @property
    def ends(self) -> tuple[Fact, Fact]:
        return self.at_least[0], self.at_most[0]

    @property
    def closed(self) -> bool:
        return self.at_least[0].value == self.at_most[0].value


class Evidence:
    """The ledger, and a study's runs: any checked solution, but only a built-in variant's bound.

    Where a run only repeats what the ledger has, the ledger is cited.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self._optima: dict[tuple[str, Sense], Range] = {}
        self._masters: dict[str, Range | None] = {}

    @property
    def rerun(self) -> str:
        """How to recheck a figure of the study's runs."""
        study = self._study
        which = f"--paper {study.paper.name}" if study.paper else f"--suite {study.suite}"
        return f"run `assignbench reproduce {which}`"

    def optimum(self, instance: str, sense: Sense) -> Range:
        if (instance, sense) not in self._optima:
            self._optima[instance, sense] = self._optimum(instance, sense)
        return self._optima[instance, sense]

    def master(self, instance: str) -> Range | None:
        """The value of the full Dantzig-Wolfe master of a minimization, if it is known."""
        if instance not in self._masters:
            self._masters[instance] = self._master(instance)
        return self._masters[instance]

    def _optimum(self, instance: str, sense: Sense) -> Range:
        known = ledger.entry(instance, sense)
        sign = 1 if sense == "min" else -1
        solutions, bounds = list(known.solutions), list(known.bounds)
        for run in self._records(instance, sense):
            if run.objective is not None:
                said = f"our run of {run.variant} found a checked solution of {run.objective:.0f}"
                recheck = f"run `assignbench verify {solution_file(run)}` beside the audit's CSV"
                solutions.append(SolutionOfARun(run.objective, "solution", said, recheck, run))
            if run.bound is not None and _is_trusted(run):
                bound = sign * math.ceil(sign * run.bound - _SOLVER_TOLERANCE)  # costs are integer
                said = f"an uncertified run of {run.variant} gave a bound of {bound}"
                bounds.append(Fact(bound, "run", said, self.rerun))
        strength = list(ledger.GRADES).index
        solutions.sort(key=lambda fact: (sign * fact.value, strength(fact.grade)))
        bounds.sort(key=lambda fact: (-sign * fact.value, strength(fact.grade)))
        if sense == "min":
            return Range(tuple(bounds), tuple(solutions))
        return Range(tuple(solutions), tuple(bounds))

    def _master(self, instance: str) -> Range | None:
        if certified := ledger.entry(instance, "min").master:
            return Range((certified.lower,), (certified.upper,))
        runs = [
            run
            for run in self._records(instance, "min")
            if _is_trusted(run) and _MASTER_COUNTERS.issubset(run.counters)
        ]
        low = max((run.number("lower_bound") or -math.inf for run in runs), default=-math.inf)
        high = min((run.number("master_value") or math.inf for run in runs), default=math.inf)
        if high - low > _CONVERGED:
            return None
        said = f"uncertified runs of ours give the master's value as {high:.3f}"
        return Range(
            (Fact(low - _SOLVER_TOLERANCE, "run", said, self.rerun),),
            (Fact(high + _SOLVER_TOLERANCE, "run", said, self.rerun),),
        )

    def _records(self, instance: str, sense: Sense) -> list[Record]:
        wanted = CATALOG[instance].sha256, sense
        return [r for r in self._study.evidence(instance) if (r.instance_digest, r.sense) == wanted]


def _is_trusted(run: Record) -> bool:
    return run.variant_origin == "built-in" and not run.failed


def solution_file(record: Record) -> str:
    return f"solutions/{record.instance}.json"


def write_solutions(records: Iterable[Record | None], folder: Path) -> list[Path]:
    """Save the records that refute printed values, for `assignbench verify`."""
    files = {folder / solution_file(record): record for record in records if record}
    for file, record in files.items():
        write_atomically(file, record.model_dump_json(exclude={"trace", "log"}) + "\n")
    return list(files)
