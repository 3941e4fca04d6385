"""The files through which the workflow and its steps talk: the work order and the receipts.

Snakemake would delete real outputs before a rerun, and it notices neither an edited package nor a
record that has gone. So each step's output is a receipt, which says what the step did and which
files it left. Before Snakemake looks, every receipt that no longer holds is deleted. A missing
output is made again whatever Snakemake's metadata and its `--rerun-triggers` say.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Self

from pydantic import BaseModel, Field

from assignbench.digests import Stamp, stamp
from assignbench.layout import Layout
from assignbench.suites.job import Job
from assignopt.formats.atomic import write_atomically

WORK_ORDER = Path("results", "work-order.json")
"""There is one for the folder, since only one workflow runs in it at a time."""


class _File(BaseModel):
    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.model_validate_json(path.read_bytes())

    @classmethod
    def read_if_intact(cls, path: Path) -> Self | None:
        try:
            return cls.read(path)
        except (OSError, ValueError):
            return None

    def write(self, path: Path) -> None:
        write_atomically(path, self.model_dump_json())


class JobOrder(BaseModel):
    """One job of the work order."""

    job: Job
    digest: str
    position: int
    """How many of the experiment's instances come before this job's."""
    rerun: bool = False
    """Time its runs again, even if they are stored."""


class WorkOrder(_File):
    """All that one call of the workflow is to do. The digests go into the receipts."""

    suite: str
    """The name that the outputs go by."""
    source: tuple[str, str | None]
    """The config's `suite` and `paper`."""
    instances: str
    mirror: str | None
    public_instances: list[str]
    fetch_digest: str
    jobs: dict[str, JobOrder]
    report_digest: str
    has_imports: bool
    started_by: int | None = None
    """The id of the process that starts the steps, once it does."""

    @property
    def layout(self) -> Layout:
        return Layout(self.suite)


class Line(NamedTuple):
    """One run of a job, as its receipt lists it."""

    label: str
    row: str
    """The instance that the suite asked for."""
    instance: str
    """The instance that ran, which may be a generated stand-in."""
    key: str


class Receipt(_File):
    """What a step did."""

    digest: str
    """The digest of the work that was ordered."""
    files: dict[str, Stamp | None]
    """The files that the step wrote, or whose change outdates it."""
    complete: bool = True
    """False if something should be tried again."""
    substituted: bool = False
    """Generated instances stand in for the public ones."""
    lines: list[Line] = Field(default_factory=list)
    witnesses: list[str] = Field(default_factory=list)
    """The keys of the trusted runs that tried to refute a plugin's or an imported claim."""

    def holds_for(self, digest: str) -> bool:
        """Whether it is the receipt for this work, and its files are as the step left them."""
        intact = (stamp(Path(file)) == earlier for file, earlier in self.files.items())
        return self.digest == digest and all(intact)


def stamps(files: Iterable[Path]) -> dict[str, Stamp | None]:
    """The `files` of a receipt."""
    return {str(file): stamp(file) for file in files}


class Tally(_File):
    """How many runs have been made in this call of the workflow, and how many were reused."""

    made: int = 0
    reused: int = 0


def tallies(order: WorkOrder) -> dict[str, Tally]:
    """The progress of each job. One whose receipt held from the start has reused all its runs."""
    found = {}
    for name, ordered in order.jobs.items():
        tally = Tally.read_if_intact(order.layout.job_tally(name))
        if tally is None and not ordered.rerun and order.layout.job_receipt(name).exists():
            tally = Tally(reused=ordered.job.runs)
        found[name] = tally or Tally()
    return found
