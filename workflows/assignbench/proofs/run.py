"""Running a proof: round after round of jobs on Snakemake, and then those that check it."""

import hashlib
import json
import math
import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from assignbench.instances.identity import NamedInstance
from assignbench.process import end_with_parent, exclusive, redirected
from assignbench.proofs.files import Folder, Order, Solution
from assignbench.proofs.job import checker_problem, share
from assignbench.proofs.naming import file_stem, free_file, usual_file
from assignbench.proofs.plan import Job, Plan
from assignbench.report.wording import duration
from assignopt import GapInstance, InputError
from assignopt.arrays import Ints
from assignopt.certificates import Proved, Refused, checker, in_digits, parts
from assignopt.certificates.writer import CertificateWriter, Destination, integer_data
from assignopt.formats.atomic import write_atomically
from assignopt.formats.files import write_instance
from assignopt.problems.feasibility import feasible_start

_RULES = Path(__file__).parents[1] / "rules" / "prove.smk"
_MAX_ROUND = 1000  # jobs. The first in preorder are taken, which limits the open nodes on disk.
_MAX_PARTS = 200  # each reads the certificate up to its own nodes
_CHECK_RATIO = 5  # about how many times as long as its search a tree takes to check
_LINES_OF_LOG = 30
_POLL_SECONDS = 0.2
_SILENCE_SECONDS = 10.0, 600.0  # between lines of progress: at first, and at most


class Stalled(Exception):
    """No job of a round finished. The message is the end of Snakemake's log."""


@dataclass(frozen=True)
class Settings:
    job_seconds: float = 60.0
    time_limit: float | None = None
    """The CPU seconds allowed for the search, including those of earlier calls."""
    cutoff: Fraction | None = None
    """Stop once this bound is proved."""
    cores: int | None = None
    snakemake_options: Sequence[str] = ()
    verbose: bool = False


class Proof:
    """The proof of one instance, which goes on from whatever its folder holds."""

    def __init__(
        self, named: NamedInstance, settings: Settings, say: Callable[[str], None]
    ) -> None:
        assert isinstance(named.instance, GapInstance)
        self._instance, self._name = named.instance, named.name
        self._settings, self._say = settings, say
        self._data = integer_data(self._instance)
        self.usual_file = usual_file(named)
        name = f"{file_stem(named)}-{self._instance.sense}-{named.digest[:8]}"
        self.folder = Folder(Path("results", "proofs", name))
        self.plan = Plan()
        self.best: Solution | None = None
        """The solution in the certificate."""
        self._began, self._next_line, self._last_values = time.monotonic(), 0.0, ""

    def run(self, certificate: Path | None, start: Ints | None = None) -> tuple[Path, Proved]:
        """Search, check the certificate and write it. Raises `Stalled` and `Refused`.

        If no file is given, it gets one under which it replaces no other proof.
        """
        self.folder.logs.mkdir(parents=True, exist_ok=True)
        busy = InputError(f"this proof is running already, in {self.folder.path}")
        with exclusive(self.folder.path / "lock", busy):
            self._resume()
            share(self.folder, self._instance, start)
            while jobs := self._next_round():
                self._run_round(jobs)
                self._drop_old_trees()
            self._assemble()
            proved = self._check()
            certificate = certificate or free_file(self.usual_file, self._instance, proved)
            with self.folder.certificate.open("rb") as checked:
                write_atomically(certificate, iter(lambda: checked.read(2**20), b""))
            self.folder.certificate.unlink()
        return certificate, proved

    @property
    def check_seconds(self) -> float:
        return sum(job.report.seconds for job in self.plan.checks if job.report)

    def _resume(self) -> None:
        write_instance(self.folder.instance, self._instance)
        self._require_solution()
        if not self.folder.plan.exists():
            return
        try:
            self.plan = Plan.model_validate_json(self.folder.plan.read_bytes())
        except ValidationError:
            raise self.folder.damaged(
                self.folder.plan, "is damaged or of another version"
            ) from None
        self._collect(self.plan.growing.due if self.plan.growing else [])
        self._require_trees()
        self._say(f"Going on from {duration(self.plan.search_seconds)} of search.")

    def _require_solution(self) -> None:
        if best := self.folder.best_solution():
            try:
                feasible_start(self._instance, best.assignment)
            except InputError:
                raise self.folder.damaged(self.folder.solution(best.cost)) from None

    def _require_trees(self) -> None:
        for report in self.plan.reports:
            if not (file := self.folder.tree(report.piece)).is_file():
                raise self.folder.damaged(file, "is missing")

    def _save(self) -> None:
        write_atomically(self.folder.plan, self.plan.model_dump_json(exclude_defaults=True))

    @property
    def _goal(self) -> int:
        """The bound at which the proof ends. One above the ceiling shows infeasibility."""
        best, cutoff = self.folder.best_solution(), self._settings.cutoff
        goal = best.cost if best else self._data.ceiling + 1
        return goal if cutoff is None else min(goal, self._data.units(cutoff))

    def _next_round(self) -> list[Job]:
        seconds, limit = self._settings.job_seconds, self._settings.time_limit
        jobs = self.plan.due(self._goal)[:_MAX_ROUND]
        if limit is not None:
            left = limit - self.plan.search_seconds
            if left <= 0 and self.plan.complete:
                return []
            jobs = jobs[: math.ceil(left / seconds)]
            seconds = min(seconds, max(left, seconds / 10), limit)
        for job in jobs:
            job.order.seconds = seconds
        return jobs

    def _drop_old_trees(self) -> None:
        trees, needed = self.plan.trees, {report.piece for report in self.plan.reports}
        for file in self.folder.path.glob("trees/[0-9]*"):
            if (
                file.stem not in needed
                and int(file.stem.partition("-")[0]) < trees[0].jobs[0].number
            ):
                file.unlink(missing_ok=True)

    def _assemble(self) -> None:
        """Join the pieces of the last complete tree, under the claims that it proves."""
        self.best = best = self.folder.best_solution()
        tree = self.plan.complete
        assert tree
        self._require_trees()

        def blocks() -> Iterator[bytes]:
            for report in tree.reports:
                with self.folder.tree(report.piece).open("rb") as piece:
                    yield from iter(lambda: piece.read(2**20), b"")

        bound = min(tree.bound, best.cost) if best else tree.bound
        writer = CertificateWriter(self._instance, Destination(self.folder.certificate, self._name))
        assignment = np.array(best.assignment) if best else None
        writer.write(assignment, None if bound > self._data.ceiling else bound, blocks())

    def _check(self) -> Proved:
        """Check the assembled certificate in parts, one job each. No earlier result is trusted."""
        plan, file = self.plan, self.folder.certificate
        problem = checker_problem(file, self._instance)
        claims, nodes = checker.read_claims(file, problem)
        with file.open("rb") as content:
            sha256 = hashlib.file_digest(content, "sha256").hexdigest()
        if plan.checked_sha256 != sha256:
            assert plan.complete
            expected_seconds = _CHECK_RATIO * plan.complete.seconds
            count = min(math.ceil(expected_seconds / self._settings.job_seconds) or 1, _MAX_PARTS)
            plan.checks = [
                plan.new_job(Order(kind="check", seconds=expected_seconds / count, part=part))
                for part in parts.divide(problem, claims, nodes, count)
            ]
            plan.checked_sha256 = sha256
        self._collect([job for job in plan.checks if job.report is None])
        while due := [job for job in plan.checks if job.report is None]:
            self._run_round(due)
        for job in plan.checks:
            if job.report and job.report.refusal:
                plan.checked_sha256 = ""  # the file may only have been unreadable
                self._save()
                raise Refused(job.report.refusal)
        return Proved.of(claims, nodes)

    def _run_round(self, jobs: list[Job]) -> None:
        """Snakemake runs the jobs, and each is recorded as soon as it has ended."""
        self._save()  # first, so that no job's number is ever given twice
        for piece in {job.order.frontier for job in jobs if job.order.frontier}:
            self.folder.require_frontier(piece)
        for job in jobs:
            write_atomically(self.folder.order(job.number), job.order.model_dump_json())
        log = self.folder.logs / "snakemake.log"
        with _snakemake(self._arguments(jobs), None if self._settings.verbose else log) as child:
            while child.is_alive():
                child.join(_POLL_SECONDS * (1 + len(jobs) / 100))
                self._collect(jobs)
                self._show_progress(is_checking=jobs[0].order.kind == "check")
        self._collect(jobs)
        if not any(job.report for job in jobs):
            said = "" if self._settings.verbose else log.read_text("utf-8", "replace")
            raise Stalled("".join(said.splitlines(keepends=True)[-_LINES_OF_LOG:]))

    def _arguments(self, jobs: list[Job]) -> list[str]:
        config = self.folder.path / "round.json"
        # With a wide margin: a node may be slow, and the first job has to compile the solver.
        minutes = 10 + math.ceil(5 * max(job.order.seconds for job in jobs) / 60)
        numbers = [job.number for job in jobs]
        values = {"folder": self.folder.path.as_posix(), "jobs": numbers, "minutes": minutes}
        write_atomically(config, json.dumps(values))
        ours = ["--configfile", str(config), "--snakefile", str(_RULES)]
        return [
            *ours,
            f"--cores={self._settings.cores or 'all'}",
            *self._settings.snakemake_options,
        ]

    def _collect(self, jobs: list[Job]) -> None:
        waiting = [job for job in jobs if job.report is None]
        for job in waiting:
            if report := self.folder.read_report(job.number):
                self.plan.record(job, report)
        if any(job.report for job in waiting):
            self._save()

    def _show_progress(self, is_checking: bool) -> None:
        """Print a line for each new bound or solution, and otherwise at growing intervals."""
        plan, best, elapsed = self.plan, self.folder.best_solution(), time.monotonic() - self._began
        if plan.complete is None:
            return
        bound = min(plan.complete.bound, best.cost) if best else plan.complete.bound
        values = (
            f"bound {self._shown(bound)}, solution {self._shown(best.cost) if best else 'none'}"
        )
        if values == self._last_values and elapsed < self._next_line:
            return
        self._last_values = values
        self._next_line = elapsed + float(np.clip(elapsed / 5, *_SILENCE_SECONDS))
        goal = self._goal
        if is_checking:
            done = sum(job.report is not None for job in plan.checks)
            values += f"; parts of the certificate checked: {done} of {len(plan.checks)}"
        elif bound < goal and (tree := plan.growing) and (left := tree.seconds_left) is not None:
            values += f"; jobs: {len(tree.reports)} done, {len(tree.due)} due"
            values += f"; CPU time left: about {duration(left)} to {self._shown(tree.bound)}"
            if goal > tree.bound and best and (total := plan.seconds_to(goal)):
                values += f", roughly {duration(total)} to {self._shown(goal)}"
        self._say(f"After {duration(elapsed)}: {values}")

    def _shown(self, units: int) -> str:
        return in_digits(self._data.value(units))


@contextmanager
def _snakemake(
    arguments: list[str], log: Path | None
) -> Iterator[multiprocessing.process.BaseProcess]:
    """Snakemake in a fork of this process. If we are interrupted, it cancels its jobs."""
    from snakemake.cli import main  # once, and not in each round

    def work() -> None:
        end_with_parent(os.getpid())
        if log is None:
            main(arguments)
        else:
            with log.open("wb") as file, redirected(file.fileno()):
                main(arguments)

    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    try:
        yield child
    finally:
        if child.pid and child.is_alive():
            os.kill(child.pid, signal.SIGINT)
        child.join()
