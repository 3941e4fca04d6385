"""Settings of the whole process: its threads, cores, garbage collector, output streams and forking.

This module must not import NumPy, since `one_thread` has to be called before NumPy is loaded.
"""

import atexit
import ctypes
import errno
import gc
import math
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import psutil

THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",  # Accelerate, on macOS
)
_PR_SET_CHILD_SUBREAPER = 36
_USUAL_GC_THRESHOLDS = gc.get_threshold()


def one_thread() -> None:
    """Limit every BLAS library to one thread. Further threads would add to a run's CPU time."""
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))


def collect_garbage_rarely() -> None:
    """Run the garbage collector less often: imports and reports make objects that stay in use."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # a last collection, at exit, would only take time


def collect_garbage_as_usual() -> None:
    """Give a run Python's usual collector, without charging it for the objects of the harness."""
    gc.freeze()
    gc.set_threshold(*_USUAL_GC_THRESHOLDS)


def real_cores() -> int:
    """How many runs can each have a core: physical cores, within the affinity and the quota."""
    import psutil

    limits = [psutil.cpu_count(logical=False) or os.cpu_count() or 1]
    if hasattr(os, "sched_getaffinity"):
        limits.append(len(os.sched_getaffinity(0)))
    with suppress(OSError):
        if quota := re.fullmatch(r"(\d+) (\d+)\s*", Path("/sys/fs/cgroup/cpu.max").read_text()):
            limits.append(math.ceil(int(quota[1]) / int(quota[2])))
    return min(limits)


def cpu_seconds_of(process: "psutil.Process") -> float:
    """The CPU time of a process and of the children that it has waited for, or 0 if it is gone."""
    import psutil

    try:
        times = process.cpu_times()
    except psutil.Error:
        return 0.0
    return times.user + times.system + times.children_user + times.children_system


def require_fork() -> None:
    """Refuse to go on where a process cannot be forked, which is how each run is started."""
    if not hasattr(os, "fork"):
        from assignopt import InputError

        raise InputError(
            "running a variant needs Linux or macOS; on Windows, use WSL (`wsl --install`)."
            " `audit`, `report` and `assignopt.solve` work without it."
        )


@contextmanager
def exclusive(lock: Path, busy: Exception) -> Iterator[None]:
    """Hold a lock that ends with this process, or raise `busy` if another process has it.

    Some network drives have no locks. A marker file would outlive a kill, so work goes on unlocked.
    """
    from filelock import FileLock, Timeout

    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(lock, blocking=False, fallback_to_soft=False))
        except Timeout:
            raise busy from None
        except OSError as error:
            if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
                raise
            warning = f"{lock.parent} has no file locks, so do not start a second run there"
            print(f"warning: {warning}", file=sys.stderr)
        yield


def adopt_orphans() -> None:
    """On Linux, become the parent of each descendant whose own parent ends, so that it is seen."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def ignore_system_proxies() -> None:
    """Keep urllib from asking macOS for its proxies, which can crash a forked process.

    It asks only if the environment says nothing of proxies.
    """
    if not any(name.lower().endswith("_proxy") and value for name, value in os.environ.items()):
        os.environ["no_proxy"] = "*"


if sys.platform == "darwin":
    os.register_at_fork(after_in_child=ignore_system_proxies)


def end_with_parent(target: int) -> None:
    """Kill the process `target` when this one's parent ends. 0 stands for this process group."""
    import multiprocessing

    def wait_and_kill() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os.kill(target, signal.SIGKILL)

    threading.Thread(target=wait_and_kill, daemon=True).start()


@contextmanager
def redirected(descriptor: int) -> Iterator[None]:
    """Send standard output and standard error, those of C libraries too, to a file descriptor."""
    _flush()
    saved = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        for stream in saved:
            os.dup2(descriptor, stream)
        with (
            open(1, "w", buffering=1, encoding="utf-8", errors="replace", closefd=False) as text,
            redirect_stdout(text),
            redirect_stderr(text),
        ):
            yield
    finally:
        _flush()
        for stream, original in saved.items():
            os.dup2(original, stream)
            os.close(original)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    ctypes.CDLL(None).fflush(None)
