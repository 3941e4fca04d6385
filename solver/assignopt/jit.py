"""Compiled kernels, cached on disk and kept off the run's clock."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from numba.core import caching, event
from numba.core.compiler_lock import global_compiler_lock

from assignopt.clock import CLOCK
from assignopt.runtime.sources import cache_folder, source_digest

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function with Numba. It releases the GIL, and does not check for division by 0."""
    return kernel_with()(function)


def kernel_with(**options: Any) -> Callable[[Function], Function]:
    """`kernel`, with further options of `numba.njit`."""

    def compiled(function: Function) -> Function:
        # Numba chooses its cache folder once, as it wraps the function.
        usual = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_ByDigest.__name__}"
        try:
            jit = numba.njit(cache=True, nogil=True, error_model="numpy", **options)
            dispatcher = jit(function)
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = usual
        if not numba.config.DISABLE_JIT:
            lock = _kernel_folder(function.__code__.co_filename) / f"{function.__name__}.lock"
            dispatcher.compile = _one_process_at_a_time(lock)(dispatcher.compile)
        return cast(Function, dispatcher)

    return compiled


@contextmanager
def _one_process_at_a_time(lock: Path) -> Iterator[None]:
    """While one process compiles a kernel, the others wait, and then find it in the cache.

    Where there are no locks, as on some network drives, the kernel is compiled without one.
    """
    with global_compiler_lock, ExitStack() as stack:
        with suppress(OSError):
            stack.enter_context(FileLock(lock, is_singleton=True, fallback_to_soft=False))
        yield


class _ByDigest(caching.UserWideCacheLocator):
    """Finds a kernel by the digest of its code, and not by its file's path, text or line number.

    So copies of the same code share their kernels, and an edit to a comment compiles nothing.
    """

    _lines: defaultdict[tuple[str, str], list[int]] = defaultdict(list)  # noqa: RUF012
    """For a file and a function's name, the lines at which a function of that name is defined."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._folder = _kernel_folder(file)
        lines = self._lines[file, function.__qualname__]
        if function.__code__.co_firstlineno not in lines:
            lines.append(function.__code__.co_firstlineno)
        self._position = lines.index(function.__code__.co_firstlineno)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return str(self._position)


@cache
def _kernel_folder(file: str) -> Path:
    """Numba notices neither an edit to a kernel's callees nor its bounds check, so key by both."""
    checked = "-checked" if numba.config.BOUNDSCHECK else ""
    return cache_folder() / f"{source_digest(Path(file))[:16]}{checked}"


class _StopTheClock(event.Listener):
    """Numba holds its compiler lock while it compiles a kernel or loads one from the cache."""

    def on_start(self, _: event.Event) -> None:
        CLOCK.pause()

    def on_end(self, _: event.Event) -> None:
        CLOCK.resume()


event.register("numba:compiler_lock", _StopTheClock())
