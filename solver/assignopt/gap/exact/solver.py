"""The entry to the `exact` solver."""

import os
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass

from assignopt.arrays import Ints
from assignopt.certificates.writer import CertificateWriter, Destination
from assignopt.errors import InputError
from assignopt.gap.exact.model import Model
from assignopt.gap.exact.run import Run
from assignopt.problems import GapInstance
from assignopt.problems.feasibility import feasible_start
from assignopt.runtime.budget import Budget
from assignopt.runtime.options import finite
from assignopt.runtime.result import Result

MAX_THREADS = 256


@dataclass(frozen=True)
class Settings:
    threads: int = 1
    """Threads that search. The optimum does not depend on it; the solution and counters may."""
    cutoff: float | None = None
    """Search only for solutions that are better than this value. If there is none, the run ends
    with it as the bound, and with the best solution that the heuristics have found on the way."""

    def __post_init__(self) -> None:
        if type(self.threads) is not int or not 1 <= self.threads <= MAX_THREADS:
            raise InputError(
                f"threads must be a whole number from 1 to {MAX_THREADS}, not {self.threads!r}"
            )
        finite(self, "cutoff")


def solve(
    instance: GapInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: Settings | None = None,
    start: Ints | Sequence[int] | None = None,
    certificate: str | os.PathLike[str] | Destination | None = None,
) -> Result:
    """Solve to optimality, or give the best solution and bound at the budget's end or on Ctrl-C.

    `start` is a feasible solution, which becomes the first incumbent. `certificate` is a file for
    a proof of the result. If the instance can have none, that is said before the search starts.
    """
    budget, settings = budget or Budget(), settings or Settings()
    first = None if start is None else feasible_start(instance, start)[0]
    writer = None if certificate is None else CertificateWriter(instance, certificate)
    with writer or nullcontext(), _interruptible(budget):
        if not instance.fits.any(axis=0).all():
            if writer:
                writer.finish(assignment=None, bound=None)
            return Result(infeasible=True, counters={"nodes": 0})
        model = Model(instance, writer.data if writer else None)
        return Run(model, budget, writer).solve(seed, settings.threads, first, settings.cutoff)


@contextmanager
def _interruptible(budget: Budget) -> Iterator[None]:
    """Let the first Ctrl-C end the budget, unless the caller has a handler. A second one raises."""
    default_handler = signal.default_int_handler
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not default_handler:
        yield
        return

    def stop(*_: object) -> None:
        budget.interrupt()
        signal.signal(signal.SIGINT, default_handler)

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, default_handler)
