"""The time and memory that a run uses, read from outside it."""

import time
from contextlib import suppress
from pathlib import Path

import psutil

from assignbench.process import cpu_seconds_of

_LONGEST_IDLE_STEP = 1.0  # a longer pause between two readings is the machine's sleep


class Meter:
    """Follows a process and its descendants. Time that they all spend waiting counts as used."""

    def __init__(self, pid: int) -> None:
        self._root = psutil.Process(pid)
        self.running = True
        """False while the run's clock is stopped, as it is for compilation."""
        self.cpu_seconds = self.idle_seconds = self.megabytes = 0.0
        self.descendant_seconds = 0.0
        """The part of the CPU time that is in descendants that have not been waited for."""
        self.programs: set[Path] = set()
        """The executable files of the descendants that were seen."""
        self._descendants: list[psutil.Process] = []
        self._last_cpu, self._last_wall = 0.0, time.monotonic()

    def restart(self) -> None:
        """Count the time from now."""
        self._last_cpu = cpu_seconds_of(self._root) + self.descendant_seconds
        self._last_wall = time.monotonic()
        self.cpu_seconds = self.idle_seconds = 0.0

    def read(self, descendants: bool = True) -> None:
        """Update the figures. Listing the `descendants` anew is slow on some systems."""
        if descendants:
            with suppress(psutil.Error):
                self._descendants = _descendants_of(self._root)
                self.programs.update(Path(process.exe()) for process in self._descendants)
        self.descendant_seconds = sum(map(cpu_seconds_of, self._descendants))
        self.megabytes = sum(map(_megabytes, [self._root, *self._descendants]))
        cpu, wall = cpu_seconds_of(self._root) + self.descendant_seconds, time.monotonic()
        if self.running and cpu > self._last_cpu:
            self.cpu_seconds += cpu - self._last_cpu
        elif self.running:
            self.idle_seconds += min(wall - self._last_wall, _LONGEST_IDLE_STEP)
        self._last_cpu, self._last_wall = max(cpu, self._last_cpu), wall

    def kill_descendants(self) -> None:
        """Kill the descendants one by one, since some may have left the run's process group."""
        for process in self._descendants:
            with suppress(psutil.Error):
                process.kill()


def _descendants_of(process: psutil.Process) -> list[psutil.Process]:
    """On Linux, look first whether there is a child, since psutil would read every process."""
    with suppress(OSError):
        lists = list(Path(f"/proc/{process.pid}/task").glob("*/children"))
        if lists and not any(file.read_bytes() for file in lists):
            return []
    return process.children(recursive=True)


def _megabytes(process: psutil.Process) -> float:
    try:
        return process.memory_info().rss / 2**20
    except psutil.Error:
        return 0.0
