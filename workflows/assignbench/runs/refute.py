"""Claims that a known solution shows to be false."""

from assignbench.instances.catalog import by_digest
from assignbench.runs.record import Record


def slack(value: float) -> float:
    """How far rounding in a solver may move a bound: under a hundredth of a unit at 1e9."""
    return 1e-6 + 1e-11 * abs(value) + min(1e-9 * abs(value), 1e-4)


def refuted(record: Record, value: float, witness: str) -> Record:
    """The record, marked `invalid` if a solution of this value contradicts what it claims."""
    if record.failed:
        return record
    if record.status == "infeasible":
        claim = "claims that there is no solution"
    elif record.bound is None or record.sign * (record.bound - value) <= slack(value):
        return record
    elif record.status == "optimal":
        claim = f"claims that {record.objective:.15g} is optimal"
    else:
        claim = f"claims the bound {record.bound:.15g}"
    message = f"{claim}, but {witness} has the value {value:.15g}"
    return record.model_copy(update={"status": "invalid", "bound": None, "message": message})


def best_known(record: Record) -> float | None:
    """The value of the catalog's best solution of the record's instance."""
    entry = by_digest(record.instance_digest)
    if entry is None or entry.sense != record.sense:
        return None
    return entry.upper if entry.sense == "min" else entry.lower


def checked_against_catalog(record: Record) -> Record:
    value = best_known(record)
    return record if value is None else refuted(record, value, "the best known solution")
