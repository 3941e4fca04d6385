"""The outside of a run: a child process whose limits do not depend on its good behaviour."""

import json
import math
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import IO, Any

from assignbench.process import require_fork
from assignbench.runs.child import run_child, run_fresh_child
from assignbench.runs.meter import Meter
from assignbench.runs.request import Request
from assignbench.runs.warm import sample, warm_up
from assignbench.variants.watch import input_digests
from assignopt.problems import Instance
from assignopt.runtime.budget import StoppedBy

Progress = Callable[[Mapping[str, float]], None]

_POLL_SECONDS = 0.2
_WARM_UP_SECONDS = 5.0
_INTERRUPT_SECONDS = 3.0
_LOG_BYTES = 8000


@dataclass(frozen=True)
class Ending:
    """How a child ended: with the fields of a `Result`, as yet unchecked, or with an error."""

    seconds: float
    result: dict[str, Any] | None = None
    error: str | None = None
    stopped_by: StoppedBy = "finished"
    declined: bool = False
    """The variant said that it cannot take this instance or these options."""
    killed: bool = False
    log: str = ""
    inputs: dict[str, str] = field(default_factory=dict)


def supervise(request: Request, instance: Instance, progress: Progress | None = None) -> Ending:
    """Carry out a run in a child process, and end it if it passes a limit."""
    require_fork()
    sample(request.variant.problem)  # generated once here, and not in every child
    with tempfile.NamedTemporaryFile(suffix=".log") as log:
        if request.variant.plugin is None:  # a user's code runs only in the child
            warm_up(request, log)
        ending = _run(request, instance, Path(log.name), progress)
        return replace(ending, log=_both_ends(log).decode(errors="replace"))


def _both_ends(log: IO[bytes]) -> bytes:
    """The beginning and the end of a long log, or all of a short one."""
    size, half = log.seek(0, os.SEEK_END), _LOG_BYTES // 2
    log.seek(0)
    if size <= _LOG_BYTES:
        return log.read()
    head = log.read(half)
    log.seek(size - half)
    return head + b"\n[...]\n" + log.read()


def _run(request: Request, instance: Instance, log: Path, progress: Progress | None) -> Ending:
    with _interrupts() as interrupted:
        pipe, far_end = multiprocessing.Pipe(duplex=False)
        child = _process(request, instance, far_end, log)
        started, inputs = time.time_ns(), set[Path]()
        child.start()
        far_end.close()
        meter = Meter(pid := child.pid or 0)
        try:
            ending = _watch(request, child, pipe, meter, interrupted, progress, inputs)
        finally:
            _signal_group(pid, signal.SIGKILL)
            meter.kill_descendants()
            child.kill()
            child.join()
            pipe.close()
    programs = meter.programs - {Path(sys.executable).resolve()}
    ending = replace(ending, inputs=input_digests(inputs | programs, started))
    return replace(ending, stopped_by="interrupt") if interrupted.is_set() else ending


def deadline(time_limit: float | None) -> float:
    """When a run that has not returned is killed, and its answer lost."""
    return math.inf if time_limit is None else time_limit + max(2.0, 0.1 * time_limit)


def _process(request: Request, *rest: Any) -> BaseProcess:
    variant = request.variant
    if variant.fresh_process and variant.plugin:
        fields = {name: value for name, value in vars(request).items() if name != "variant"}
        arguments = variant.plugin, variant.name, fields, *rest
        return multiprocessing.get_context("spawn").Process(target=run_fresh_child, args=arguments)
    return multiprocessing.get_context("fork").Process(target=run_child, args=(request, *rest))


def _watch(
    request: Request,
    child: BaseProcess,
    pipe: Connection,
    meter: Meter,
    interrupted: threading.Event,
    progress: Progress | None,
    inputs: set[Path],
) -> Ending:
    """Follow the child until it ends or must be ended. The files that it read go into `inputs`."""
    allowed_seconds, kill_at = deadline(request.time_limit) + _WARM_UP_SECONDS, math.inf
    listed_at = time.monotonic()
    while True:
        kind, content = _next_message(pipe)
        if kind == "gone" or not (kind or child.is_alive()):
            return Ending(meter.cpu_seconds, error=_cause_of_death(child))
        # Listing descendants is slow, and a run may stop and start its clock many times a second.
        listing_is_due = kind in ("", "end") or time.monotonic() > listed_at + _POLL_SECONDS
        meter.read(descendants=request.variant.plugin is not None and listing_is_due)
        if listing_is_due:
            listed_at = time.monotonic()
        if request.memory_limit and meter.megabytes > request.memory_limit:
            message = f"killed for passing the memory limit of {request.memory_limit} MB"
            return Ending(meter.cpu_seconds, error=message, stopped_by="memory", killed=True)
        if kind == "end":
            return Ending(**content | {"seconds": content["seconds"] + meter.descendant_seconds})
        if kind == "start":
            meter.restart()
            allowed_seconds = deadline(request.time_limit)
        elif kind == "inputs":
            inputs.update(map(Path, content))
        elif kind == "clock":
            meter.running = content
        elif kind == "progress" and progress:
            progress(content)
        if meter.cpu_seconds + meter.idle_seconds > allowed_seconds:
            message = f"killed for passing the time limit of {request.time_limit:g} s"
            return Ending(meter.cpu_seconds, error=message, stopped_by="time", killed=True)
        if interrupted.is_set() and math.isinf(kill_at):
            _signal_group(child.pid or 0, signal.SIGINT)
            kill_at = time.monotonic() + _INTERRUPT_SECONDS
        if time.monotonic() > kill_at:
            return Ending(meter.cpu_seconds, error="killed after an interrupt", killed=True)


def _next_message(pipe: Connection) -> tuple[str, Any]:
    try:
        return json.loads(pipe.recv_bytes()) if pipe.poll(_POLL_SECONDS) else ("", None)
    except (EOFError, OSError):  # the second, if the child died while it wrote
        return "gone", None


def _cause_of_death(child: BaseProcess) -> str:
    child.join(1.0)
    if (code := child.exitcode or 0) < 0:
        return f"the process was ended by {signal.Signals(-code).name}"
    return f"the process exited with status {code} and no result"


def _signal_group(pid: int, number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, number)


@contextmanager
def _interrupts() -> Iterator[threading.Event]:
    """Turn Ctrl-C into an event, so that the solver can still hand over what it has."""
    event = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: event.set())
    try:
        yield event
    finally:
        signal.signal(signal.SIGINT, usual)
