"""Entering a solution or a certificate in a ledger, once it is checked and if it is better."""

import hashlib
from pathlib import Path

from assignbench.checker import evaluate
from assignbench.ledger.check import public_instance
from assignbench.ledger.store import Evidence, Proof, Solution, Store
from assignopt import Budget, GapInstance, InputError
from assignopt.certificates import Proved, checker, verify
from assignopt.formats.atomic import write_atomically
from assignopt.formats.digest import canonical_text
from assignopt.formats.solutions import read_solution

MAX_SHIPPED_BYTES = 8_000_000
"""The limit for all the certificates in the ledger's folder together."""

_MAX_FILE_BYTES = 2_500_000  # so that a few long proofs do not crowd out many short ones
_ADDED = "assignbench ledger add"


def add_solution(store: Store, evidence: Evidence, file: Path, credit: str) -> dict[str, bool]:
    """What the file holds, in words, and whether that was entered. Raises `Violation`."""
    instance = public_instance(evidence)
    assignment = list(map(int, read_solution(file, instance).assignment))
    value = int(evaluate(instance, assignment))
    solution = Solution(value=value, found_by=_ADDED, assignment=assignment, credit=credit)
    if entered := evidence.add_solution(solution):
        store.save(evidence)
    return {f"solution {value}": entered}


def add_certificate(store: Store, evidence: Evidence, file: Path, credit: str) -> dict[str, bool]:
    """The same for a certificate's solution and bound. Raises `Refused`."""
    instance, clock, entered = public_instance(evidence), Budget(), dict[str, bool]()
    proved = verify(file, instance)
    if proved.solution is not None:
        value, assignment = int(proved.solution), _assignment_in(file, instance)
        solution = Solution(value=value, found_by=_ADDED, assignment=assignment, credit=credit)
        entered[f"solution {value}"] = evidence.add_solution(solution)
    if proved.bound is not None:
        bound = evidence.whole_bound(proved.bound)
        command = (
            f"assignbench solve {evidence.name} --{evidence.sense}imize --option cutoff={bound}"
        )
        seconds = 0.0, clock.elapsed
        entered[f"bound {bound}"] = _add_proof(
            store, evidence, file, proved, command, seconds, credit
        )
    if not entered:
        raise InputError(f"{file} proves that {proved}, but only solutions and bounds can be added")
    if any(entered.values()):
        store.save(evidence)
    return entered


def record(
    store: Store,
    evidence: Evidence,
    certificate: Path,
    proved: Proved,
    assignment: list[int],
    command: str,
    seconds: tuple[float, float],
    found_by: str,
) -> None:
    """Enter the checked certificate and the solution of a run of ours.

    `command` writes a certificate of the same bound on any machine, and `found_by` is the command
    that was run. `seconds` are those of solving and of checking.
    """
    assert proved.solution is not None
    value = int(proved.solution)
    evidence.add_solution(Solution(value=value, found_by=found_by, assignment=assignment))
    _add_proof(store, evidence, certificate, proved, command, seconds)
    store.save(evidence)


def _add_proof(
    store: Store,
    evidence: Evidence,
    certificate: Path,
    proved: Proved,
    command: str,
    seconds: tuple[float, float],
    credit: str = "",
) -> bool:
    assert proved.bound is not None
    file = store.certificate(evidence)
    with certificate.open("rb") as content:
        sha256, size = hashlib.file_digest(content, "sha256").hexdigest(), content.tell()
    proof = Proof(
        bound=evidence.whole_bound(proved.bound),
        command=f"{command} --certificate {file.name}",
        shipped=_can_be_shipped(file, size),
        size=size,
        sha256=sha256,
        nodes=proved.nodes,
        solve_seconds=round(seconds[0], 3),
        check_seconds=round(seconds[1], 3),
        credit=credit,
    )
    if (entered := evidence.add(proof)) and proof.shipped:
        write_atomically(file, certificate.read_bytes())
    return entered


def _can_be_shipped(file: Path, size: int) -> bool:
    others = sum(other.stat().st_size for other in file.parent.glob("*.cert") if other != file)
    return size <= _MAX_FILE_BYTES and others + size <= MAX_SHIPPED_BYTES


def _assignment_in(certificate: Path, instance: GapInstance) -> list[int]:
    problem = checker.Problem(canonical_text(instance).split(), certificate)
    lines = checker.read_body(certificate, problem)
    return next(checker.parse(line)[1] for line in lines if line.startswith("solution "))
