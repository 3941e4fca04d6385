"""The progress of a workflow: a bar on a terminal, and elsewhere a plain line now and then."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple, TextIO

from assignbench.report.wording import duration
from assignbench.runs.warm import COMPILING

if TYPE_CHECKING:
    from rich.progress import Progress

FIRST_LINE_SECONDS = 10.0
_LONGEST_SILENCE_SECONDS = 600.0
_POLL_SECONDS = 0.5
_ESTIMATE_AFTER_FRACTION, _ESTIMATE_AFTER_SECONDS = 0.2, 300.0
"""No time is estimated before this much work or time, since start-up would dominate it."""
_MOST_OF_A_RUN = 0.9
"""A run that has not ended counts as at most this far done, however long it has taken."""


class Tally(NamedTuple):
    """How far a job is."""

    made: int
    reused: int
    left: int
    seconds_a_run: float
    running_for: float = 0.0
    """The seconds since its current run began."""

    @property
    def under_way(self) -> float:
        """The part of the current run's expected time that has passed."""
        return min(self.running_for, _MOST_OF_A_RUN * self.seconds_a_run) if self.left else 0.0


def status_of(tallies: Sequence[Tally], elapsed: float) -> tuple[float, str]:
    """The fraction that is done, and the same in words. A reused run takes no time."""
    done, left = sum(t.made + t.reused for t in tallies), sum(t.left for t in tallies)
    if not left:
        return 1.0, "Writing the tables, the figures and the page"
    work_done = sum(tally.made * tally.seconds_a_run + tally.under_way for tally in tallies)
    work_left = sum(tally.left * tally.seconds_a_run - tally.under_way for tally in tallies)
    fraction = work_done / (work_done + work_left)
    text = f"{done:,} of {done + left:,} runs"
    if fraction >= _ESTIMATE_AFTER_FRACTION or (fraction and elapsed >= _ESTIMATE_AFTER_SECONDS):
        text += f", about {duration(elapsed * work_left / work_done)} left"
    return fraction, text


class Screen:
    """Where the workflow's own messages go, while Snakemake's may go to a log."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._bar: Progress | None = None
        self._said_compiling = False

    def say(self, text: str) -> None:
        if text == COMPILING:  # each job says so, and once is enough
            if self._said_compiling:
                return
            self._said_compiling = True
        if self._bar:
            self._bar.console.out(text, highlight=False)
        else:
            print(text, file=self._stream, flush=True)

    @contextmanager
    def showing(self, tallies: Callable[[], Sequence[Tally]]) -> Iterator[None]:
        """Show the progress while the `with` block runs. The bar is removed at the end."""
        ended = threading.Event()
        show = self._draw_bar if self._stream.isatty() else self._write_lines
        thread = threading.Thread(target=show, args=[tallies, ended], daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()

    def _write_lines(self, tallies: Callable[[], Sequence[Tally]], ended: threading.Event) -> None:
        began, pause = time.monotonic(), FIRST_LINE_SECONDS
        while not ended.wait(pause):
            elapsed = time.monotonic() - began
            self.say(f"After {duration(elapsed)}: {status_of(tallies(), elapsed)[1]}")
            pause = min(max(30.0, elapsed / 4), _LONGEST_SILENCE_SECONDS)

    def _draw_bar(self, tallies: Callable[[], Sequence[Tally]], ended: threading.Event) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TimeElapsedColumn

        console, began = Console(file=self._stream), time.monotonic()
        if not console.is_interactive:
            return self._write_lines(tallies, ended)
        columns = BarColumn(30), TimeElapsedColumn(), "{task.description}"
        streams = {"redirect_stdout": False, "redirect_stderr": False}
        bar = Progress(*columns, console=console, transient=True, auto_refresh=False, **streams)  # type: ignore[arg-type]
        with bar:
            self._bar, task = bar, bar.add_task("", total=1)
            while not ended.wait(_POLL_SECONDS):
                fraction, text = status_of(tallies(), time.monotonic() - began)
                bar.update(task, completed=fraction, description=text, refresh=True)
            self._bar = None
        return None
