"""The one guard against an output that would replace an input.

A command runs inside `guarding()`. From then on `text.read_bytes` reports each file that is read,
and `atomic.write_atomically` refuses to replace one of them. Files are compared as the file system
knows them, so no link or other spelling of a name gets past. Outside `guarding()` nothing is
refused: a Python program may rewrite a file that it has read.
"""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from assignopt.errors import InputError

_Identity = tuple[int, int] | str


@dataclass
class _Files:
    """The files of one command."""

    inputs: dict[_Identity, Path] = field(default_factory=dict)
    announced: dict[_Identity, str] = field(default_factory=dict)
    """The outputs that are still to be written, each with the option that names it."""
    written: set[_Identity] = field(default_factory=set)


_guarded: list[_Files] = []


@contextmanager
def guarding() -> Iterator[None]:
    """Inside this, no file that is read can be replaced."""
    _guarded.append(_Files())
    try:
        yield
    finally:
        _guarded.pop()


def announce_output(path: Path, option: str) -> None:
    """Name an output in advance, so that a clash is refused before the work and not after it."""
    if _guarded and (identity := _identity(path)):
        before_writing(path, option)
        if (other := _guarded[-1].announced.setdefault(identity, option)) != option:
            raise InputError(f"{option} would overwrite the file of {other}")


def before_reading(path: Path) -> None:
    """Protect an input. A file that this command has itself written is none."""
    if _guarded and os.path.isfile(path) and (identity := _identity(path)):  # noqa: PTH113
        files = _guarded[-1]
        if identity not in files.written:
            files.inputs[identity] = path
            if option := files.announced.get(identity):
                raise InputError(f"{option} would overwrite this input")


def before_writing(path: Path, option: str = "") -> None:
    """Refuse to replace an input."""
    if _guarded and (source := _guarded[-1].inputs.get(_identity(path) or "")):
        raise InputError(f"{option or f'writing {path}'} would overwrite the input {source}")


def after_writing(path: Path) -> None:
    if _guarded and (identity := _identity(path)):
        _guarded[-1].written.add(identity)


def _identity(path: Path) -> _Identity | None:
    """The same for all names of one file. A pipe or a device has none, as it is never replaced."""
    try:
        status = Path(path).stat()
    except OSError:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
