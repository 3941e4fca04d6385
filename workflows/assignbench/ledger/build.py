"""Building a ledger: solve with a certificate, check it, and record what the checker accepts.

No run of a build is given a cited value or an earlier solution. The ledger is saved after each
instance, so a build that is stopped loses only the run in hand.
"""

import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path

from assignbench.instances.catalog import ALL_PUBLIC
from assignbench.ledger.add import record
from assignbench.ledger.check import public_instance
from assignbench.ledger.store import SENSES, Evidence, MasterProof, Store
from assignopt import Budget
from assignopt.certificates import verify
from assignopt.certificates.master import write_master_certificate
from assignopt.certificates.writer import Destination
from assignopt.gap.colgen.solver import STABILIZED, column_generation
from assignopt.gap.exact import solver
from assignopt.problems.gap import Sense


def build(
    store: Store, names: Iterable[str], time_limit: float, senses: Sequence[Sense] = SENSES
) -> Iterator[Evidence]:
    """Try each instance in these senses, the smallest first, and yield what is then known.

    It skips what is certified already, and what has had this much time before. The instances of
    the papers also get a certificate of their master's value, which has no time limit.
    """
    for listed in sorted(map(ALL_PUBLIC.__getitem__, names), key=lambda e: e.agents * e.tasks):
        for sense in senses:
            evidence = store.evidence(listed.name, sense)
            needs_optimum = not evidence.certified and evidence.time_limit < time_limit
            in_papers = sense == listed.sense and listed.dw_bound is not None
            needs_master = in_papers and evidence.master is None
            if needs_optimum:
                _certify_optimum(store, evidence, time_limit)
            if needs_master:
                _certify_master(store, evidence)
            if needs_optimum or needs_master:
                yield evidence


def _certify_optimum(store: Store, evidence: Evidence, time_limit: float) -> None:
    name, instance = evidence.name, public_instance(evidence)
    command = f"assignbench solve {name} --{evidence.sense}imize"
    with tempfile.TemporaryDirectory() as scratch:
        file, solving = Path(scratch) / store.certificate(evidence).name, Budget(time_limit)
        result = solver.solve(instance, budget=solving, certificate=Destination(file, name))
        if result.stopped_by == "interrupt":
            raise KeyboardInterrupt
        solve_seconds, checking = solving.elapsed, Budget()
        proved = verify(file, instance)
        assert result.assignment is not None, "the public instances are feasible"
        found_by = command if result.optimal else f"{command} --time-limit {time_limit:g}"
        command += "" if result.optimal else f" --option cutoff={proved.bound}"
        evidence.time_limit, seconds = time_limit, (solve_seconds, checking.elapsed)
        assignment = list(map(int, result.assignment))
        record(store, evidence, file, proved, assignment, command, seconds, found_by)


def _certify_master(store: Store, evidence: Evidence) -> None:
    instance, file = public_instance(evidence), store.master_certificate(evidence)
    result = column_generation(instance, settings=STABILIZED)
    multipliers, columns, values = result.multipliers, result.columns, result.column_values
    assert multipliers is not None and columns is not None and values is not None
    destination = Destination(file, evidence.name)
    write_master_certificate(
        instance, destination, multipliers, columns.agent, columns.tasks, values
    )
    proved = verify(file, instance)
    assert proved.master_bound is not None and proved.master_solution is not None
    lower, upper = sorted([proved.master_bound, proved.master_solution])
    evidence.master = MasterProof(lower=_rounded(lower, -1), upper=_rounded(upper, 1))
    store.save(evidence)


def _rounded(value: Fraction, direction: int) -> float:
    """The nearest float below the value (`direction` −1) or above it (1), or the value itself."""
    nearest = float(value)
    on_wrong_side = direction * (Fraction(nearest) - value) < 0
    return math.nextafter(nearest, direction * math.inf) if on_wrong_side else nearest
