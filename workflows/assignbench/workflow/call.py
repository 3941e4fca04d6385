"""One call of the workflow: its plan, its lock on the folder, and its steps."""

import os
import signal
import time
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path

from pydantic import BaseModel

from assignbench.digests import modified, portable
from assignbench.layout import Layout
from assignbench.process import exclusive, real_cores, require_fork
from assignbench.report.wording import counted, duration
from assignbench.suites.config import Config
from assignbench.suites.cost import published_seconds
from assignbench.suites.job import Job
from assignbench.suites.plan import Plan
from assignbench.workflow import steps
from assignbench.workflow.batch import EXPLAINED, Batch
from assignbench.workflow.files import Files, Instances, JobRuns, read
from assignbench.workflow.progress import Screen, Tally
from assignopt import InputError
from assignopt.formats.atomic import write_atomically

BatchName = tuple[str, str]
"""The wildcards of the rule `run`: an experiment and one of its batches."""

_LONG_SECONDS, _LONG_AT_THE_LIMITS = 60, 3600


class StepFailed(Exception):
    """A step has failed. The screen and its log say why."""


class Start(BaseModel):
    """Written as a call begins, so that jobs on other nodes know when that was."""

    source: str
    """The suite's file or the paper's folder. No other may use the same folders."""
    time_again: list[BatchName]


class Call:
    """A call of the workflow. Creating it writes nothing; `start` locks the working folder."""

    def __init__(self, config: Config, screen: Screen) -> None:
        require_fork()
        self.plan, self.screen = Plan.of(config), screen
        self.layout, self.files = Layout(self.plan.name), Files(self.plan)
        self.at_the_end = ExitStack()
        self.due: list[BatchName] | None = None
        """The jobs to carry out, once the call has started."""
        self.failure_explained = False
        self._start_file = self.layout.results / "start.json"
        self._refuse_another_suites_folders()

    def start(
        self, due: Collection[BatchName], forced: Collection[BatchName], cores: int | None
    ) -> None:
        """Lock the folder against other workflows, and announce the cost if it is high."""
        busy = "another workflow is running in this folder; wait for it, then run this again"
        self.at_the_end.enter_context(exclusive(Path("results/workflow.lock"), InputError(busy)))
        for number in signal.SIGINT, signal.SIGTERM:
            self.at_the_end.callback(signal.signal, number, signal.signal(number, _end_the_jobs))
        time_again = list(due if self.plan.config.rerun else forced)
        start = Start(source=self._source, time_again=time_again)
        write_atomically(self._start_file, start.model_dump_json())
        self.due = list(due)
        self.announce_cost(due, cores)

    def announce_cost(
        self, due: Iterable[BatchName], cores: int | None, *, even_if_short: bool = False
    ) -> None:
        """Say how long the jobs will take, which by default is said only if it is long.

        `cores` is `None` on a cluster.
        """
        jobs = [self.files.job(*name) for name in due]
        seconds = [self.expected_seconds(job) for job in jobs]
        if any(map(self._published_seconds, jobs)):
            basis, is_long = "Going by our published times", sum(seconds) >= _LONG_SECONDS
        else:
            basis, is_long = "If all reach their time limits", sum(seconds) >= _LONG_AT_THE_LIMITS
        if not jobs or not (is_long or even_if_short):
            return
        runs = counted(sum(job.runs for job in jobs), "run")
        text = f"{basis}, these {runs} take {duration(sum(seconds))} of CPU time"
        if cores := cores and min(cores, real_cores()):
            wall = max(sum(seconds) / cores, *seconds)
            text += f": about {duration(wall)} on {counted(cores, 'core')}"
        self.screen.say(f"{text}. Stored runs are reused, and an interrupted call resumes.")

    def expected_seconds(self, job: Job) -> float:
        return self._published_seconds(job) or job.seconds_at_limits

    def fetch(self, log: str | Path) -> None:
        with self._step(log) as (note, warn):
            steps.fetch(self.plan, self.files.instances, note, warn)

    def batch(self, name: BatchName) -> Batch:
        start = read(Start, self._start_file)
        return Batch(
            job=self.files.job(*name),
            substituted=self._substituted,
            call_began=modified(self._start_file),
            time_again=start is not None and name in start.time_again,
            output=self.files.runs(*name),
            log=self.files.log(*name),
        )

    def run(self, name: BatchName) -> None:
        with self._step(self.files.log(*name)) as (_, warn):
            self.check_status(steps.run(self.batch(name), warn))

    def check_status(self, status: int | None) -> None:
        self.failure_explained |= status == EXPLAINED
        if status:
            raise StepFailed(f"a job ended with status {status}")

    def gather(self, experiment: str, log: str | Path) -> None:
        with self._step(log):
            steps.gather(self.plan, self.files, experiment)

    def write_one(self, data: Iterable[str], output: str, log: str | Path) -> None:
        from assignbench.report.build import build_one

        with self._step(log):
            layout = Layout(self.plan.name, self._substituted)
            if layout.tables != self.layout.tables:
                raise InputError(f"{output} needs the public instances, which could not be had")
            steps.publish(self.plan, map(Path, data), layout)
            build_one(layout, Path(output))

    def write_all(self, log: str | Path) -> None:
        from assignbench.report.build import build

        with self._step(log):
            layout = Layout(self.plan.name, self._substituted)
            steps.publish(self.plan, map(self.files.data_of, self.plan.wanted), layout)
            build(layout, copies=layout.for_snakemake_report)

    def tallies(self) -> list[Tally]:
        """The progress of the jobs that were due, from their logs."""
        found, began = [], modified(self._start_file)
        for name in self.due or []:
            job, log, lines = self.files.job(*name), self.files.log(*name), []
            running_for = 0.0
            with suppress(OSError):  # Snakemake deletes a log as its job starts
                if (written := modified(log)) >= began:
                    lines = log.read_bytes().splitlines()
                    running_for = max(time.time() - written / 1e9, 0.0)
            verbs = Counter(line.partition(b" ")[0] for line in lines)
            made, reused = verbs[b"ran"], verbs[b"reused"]
            left = max(job.runs - made - reused, 0)  # a file may hold several instances
            found.append(Tally(made, reused, left, self._seconds_a_run[name], running_for))
        return found

    def wrote_the_page(self) -> bool:
        return self.due is not None and modified(self.layout.page) >= modified(self._start_file)

    def outcome(self, experiments: Iterable[str], with_summary: bool) -> str:
        """How many runs were made and how many reused, and the summary if it is wanted."""
        made = sum(tally.made for tally in self.tallies())
        jobs = (read(JobRuns, file) for each in experiments for file in self.files.runs_of(each))
        reused = sum(len(job.runs) for job in jobs if job) - made
        hint = " `--rerun`, or Snakemake's `--forceall`, times them again." if reused else ""
        counts = f"Runs made now: {made:,}. Reused: {reused:,}.{hint}" if made or reused else ""
        summary = self.layout.summary.read_text("utf-8") if with_summary else ""
        return "\n".join(filter(None, [counts, summary]))

    @cached_property
    def _seconds_a_run(self) -> dict[BatchName, float]:
        jobs = {name: self.files.job(*name) for name in self.due or []}
        return {name: self.expected_seconds(job) / job.runs for name, job in jobs.items()}

    def _published_seconds(self, job: Job) -> float | None:
        return published_seconds(job) if self.plan.suite.papers else None

    @property
    def _substituted(self) -> bool:
        return Instances.model_validate_json(self.files.instances.read_bytes()).substituted

    @property
    def _source(self) -> str:
        config = self.plan.config
        given = (self.plan.suite.paper if config.paper else config.suite) or ""
        return portable(Path(given).resolve()) if os.path.exists(given) else given  # noqa: PTH110

    def _refuse_another_suites_folders(self) -> None:
        """Refuse a suite whose output folders already belong to another one.

        That happens if two file names differ only in punctuation, or only in their folder.
        """
        earlier = read(Start, self._start_file)
        if earlier and earlier.source != self._source and Path(earlier.source).exists():
            raise InputError(
                f"{self._source} would replace the results of {earlier.source} in"
                f" {self.layout.tables}; give one of the two another name"
            )

    @contextmanager
    def _step(self, log: str | Path) -> Iterator[tuple[steps.Say, steps.Say]]:
        """Run a step. Yields two functions: one writes to its log, the other to the screen too."""
        Path(log).parent.mkdir(parents=True, exist_ok=True)
        Path(log).write_text("")
        with Path(log).open("a", encoding="utf-8", buffering=1) as file:
            note = partial(print, file=file)

            def warn(text: str) -> None:
                self.screen.say(text)
                note(text)

            try:
                yield note, warn
            except (InputError, OSError) as error:
                self.failure_explained = True
                warn(f"Error: {error}")
                raise StepFailed(str(error)) from None


def _end_the_jobs(*_: object) -> None:
    """End the running jobs on an interrupt. Otherwise Snakemake would wait for them."""
    import psutil

    for child in psutil.Process().children():
        with suppress(psutil.Error):
            child.terminate()
    raise KeyboardInterrupt
