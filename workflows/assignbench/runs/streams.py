"""Redirecting output, that of C libraries included."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout


@contextmanager
def redirected(descriptor: int) -> Iterator[None]:
    """Send standard output and standard error to an open file descriptor."""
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
