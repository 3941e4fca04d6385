"""Testing what a record claims against what else is known of its instance.

A verified solution refutes a bound, or a claim of optimality or infeasibility, that is beyond it.
A trusted bound, which is the ledger's or a built-in solver's, does two things: it confirms a
weaker bound of a plugin, and it refutes an imported value that no solution can have.
"""

import math
from collections.abc import Iterable, Sequence

from assignbench import ledger
from assignbench.instances.catalog import by_digest
from assignbench.runs.record import Record
from assignopt.problems.tolerances import objective_tolerance


def _refuting_tolerance(value: float) -> float:
    """How far rounding in a solver may move a bound: under a hundredth of a unit at 1e9."""
    return 1e-6 + 1e-11 * abs(value) + min(1e-9 * abs(value), 1e-4)


def refuted(record: Record, value: float, witness: str) -> Record:
    """The record, marked `invalid` if a solution of this value contradicts what it claims."""
    if record.failed:
        return record
    if record.status == "infeasible":
        claim = "claims that there is no solution"
    elif record.bound is None or record.sign * (record.bound - value) <= _refuting_tolerance(value):
        return record
    elif record.status == "optimal":
        claim = f"claims that {record.objective:.15g} is optimal"
    else:
        claim = f"claims the bound {record.bound:.15g}"
    return _invalid(record, f"{claim}, but {witness} has the value {value:.15g}")


def ledger_entry(record: Record) -> ledger.Entry | None:
    """What the ledger knows of the record's instance in the record's sense."""
    listed = by_digest(record.instance_digest)
    return ledger.lookup(listed.name, record.sense) if listed else None


def best_known(record: Record) -> float | None:
    """The value of the best known solution of a public instance."""
    entry = ledger_entry(record)
    return entry.solution.value if entry else None


def checked_against_ledger(record: Record) -> Record:
    """The record, refuted or confirmed by the ledger if its instance is a public one."""
    entry = ledger_entry(record)
    if entry is None:
        return record
    record = refuted(record, entry.solution.value, "the best known solution")
    source = f"{ledger.GRADES[entry.bound.grade]} in the ledger"
    return _set_against_bound(record, entry.bound.value, source, entry.bound.statement)


def cross_checked(records: Sequence[Record], witnesses: Iterable[Record] = ()) -> list[Record]:
    """The records in order, each tested against the ledger, the others and the `witnesses`."""
    everything = [*records, *witnesses]
    best: dict[tuple[str, str], Record] = {}
    verified = (record for record in everything if record.assignment)
    for record in sorted(verified, key=lambda record: record.sign * (record.objective or 0)):
        best.setdefault(_instance(record), record)

    def tested_by_solutions(record: Record) -> Record:
        witness = best.get(_instance(record))
        if witness is None or witness.objective is None:
            return record
        return refuted(record, witness.objective, f"a solution by {witness.variant}")

    everything = [tested_by_solutions(checked_against_ledger(record)) for record in everything]
    tightest: dict[tuple[str, str], Record] = {}
    for record in sorted(filter(_is_trusted_proof, everything), key=lambda r: -r.sign * _bound(r)):
        tightest.setdefault(_instance(record), record)

    def tested_by_bounds(record: Record) -> Record:
        proof = tightest.get(_instance(record))
        if proof is None:
            return record
        proved = "that there is none" if proof.bound is None else f"the bound {proof.bound:.15g}"
        return _set_against_bound(
            record, _bound(proof), proof.variant, f"{proof.variant} proved {proved}"
        )

    return [tested_by_bounds(record) for record in everything[: len(records)]]


def _set_against_bound(record: Record, bound: float, source: str, statement: str) -> Record:
    """The record, confirmed or refuted by a trusted bound. An infinite one means no solution."""
    if record.failed:
        return record
    tolerance = _refuting_tolerance(bound) if math.isfinite(bound) else 0.0
    value = record.objective
    if value is not None and not record.assignment and record.sign * (bound - value) > tolerance:
        return _invalid(record, f"claims a solution of value {value:.15g}, but {statement}")
    tightest_confirmed = record.sign * bound + _confirming_tolerance(bound)
    if record.unconfirmed and record.sign * _bound(record) <= tightest_confirmed:
        return record.model_copy(update={"confirmed_by": source})
    return record


def _confirming_tolerance(bound: float) -> float:
    """How far a claim may pass a trusted bound and still be confirmed by it.

    That is the solvers' own tolerance, and under one unit. `_refuting_tolerance` is wider for very
    small and very large values, so a claim between the two is neither confirmed nor called false.
    """
    return min(objective_tolerance(bound), 0.5)


def _is_trusted_proof(record: Record) -> bool:
    told_the_optimum = record.stopped_by == "known_optimum"
    return record.claims_proof and record.variant_origin == "built-in" and not told_the_optimum


def _bound(record: Record) -> float:
    """The bound of a record that claims a proof. With no solution, the optimum is infinite."""
    return record.sign * math.inf if record.bound is None else record.bound


def _instance(record: Record) -> tuple[str, str]:
    return record.instance_digest, record.sense


def _invalid(record: Record, message: str) -> Record:
    changes = {"status": "invalid", "bound": None, "confirmed_by": None, "message": message}
    return record.model_copy(update=changes)
