"""The progress of a workflow: a bar on a terminal, and elsewhere a plain line now and then."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from assignbench.report.wording import duration
from assignbench.workflow.receipts import WorkOrder, tallies

if TYPE_CHECKING:
    from rich.progress import Progress

FIRST_LINE_SECONDS = 10.0
_LONGEST_SILENCE_SECONDS = 600.0
_ESTIMATE_AFTER_FRACTION, _ESTIMATE_AFTER_SECONDS = 0.05, 120.0
"""Before so much work or time, starting and compiling would make up most of an estimate."""


class Status(NamedTuple):
    fraction: float
    text: str


def status_of(order: WorkOrder, elapsed: float) -> Status:
    """How far the workflow is, `elapsed` seconds after its first step began.

    For the time left, all jobs count as equally long, and the runs of a job too. Suites choose
    `instances_per_job` so that this is roughly true. A reused run takes no time.
    """
    if not order.layout.instances_receipt.exists():
        return Status(0.0, "Getting the instances")
    done = total = 0
    jobs_made = jobs_left = 0.0
    for name, tally in tallies(order).items():
        finished = tally.made + tally.reused
        runs = max(order.jobs[name].job.runs, finished)  # a file may hold several instances
        done, total = done + finished, total + runs
        jobs_made += tally.made / runs
        jobs_left += (runs - finished) / runs
    if done == total and all(order.layout.job_receipt(name).exists() for name in order.jobs):
        return Status(1.0, "Writing the tables, the figures and the page")
    text = f"{done:,} of {total:,} runs"
    can_estimate = (
        jobs_made >= _ESTIMATE_AFTER_FRACTION * jobs_left or elapsed >= _ESTIMATE_AFTER_SECONDS
    )
    if jobs_made and jobs_left and can_estimate:
        text += f", about {duration(elapsed * jobs_left / jobs_made)} left"
    return Status(1 - jobs_left / len(order.jobs), text)


class Display:
    """Shows a workflow's status and its steps' warnings on standard error."""

    def __init__(self, bar: "Progress | None") -> None:
        self._bar = bar
        self._began: float | None = None
        self._next_line = FIRST_LINE_SECONDS

    def say(self, text: str) -> None:
        if self._bar:
            self._bar.console.out(text, highlight=False)
        else:
            print(text, file=sys.stderr, flush=True)

    def update(self, order: WorkOrder) -> None:
        self._began = self._began or time.monotonic()
        elapsed = time.monotonic() - self._began
        if self._bar:
            fraction, text = status_of(order, elapsed)
            task = self._bar.task_ids[0]
            self._bar.update(task, total=1, completed=fraction, description=text, refresh=True)
        elif elapsed >= self._next_line:
            self._next_line += min(max(30.0, elapsed / 4), _LONGEST_SILENCE_SECONDS)
            self.say(f"After {duration(elapsed)}: {status_of(order, elapsed).text}")


@contextmanager
def progress_display() -> Iterator[Display]:
    """A display whose bar, if it has one, vanishes at the end."""
    if not sys.stderr.isatty():
        yield Display(None)
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    columns = BarColumn(30), TimeElapsedColumn(), "{task.description}"
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, auto_refresh=False) as bar:
        bar.add_task("Planning", total=None)
        yield Display(bar if console.is_interactive else None)
