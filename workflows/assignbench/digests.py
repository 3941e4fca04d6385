"""Digests of data and of files, by which stored results are found and known to be current."""

import hashlib
import json
from functools import cache
from pathlib import Path

import assignopt
from assignopt.runtime.sources import code_digest

Stamp = tuple[int, int]
"""A file's size and its time of modification."""

PACKAGES = (Path(assignopt.__file__).resolve().parent, Path(__file__).resolve().parent)
"""The folders of the library and of the harness."""


def digest_of(data: object) -> str:
    """The digest of anything that JSON can hold. The order of a dictionary does not count."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:32]


def file_digest(path: Path) -> str | None:
    """The digest of a file or of all the files in a folder, or `None` if it cannot be read.

    Of a Python file only the code counts, and not its comments or its formatting.
    """
    try:
        if path.is_dir():
            files = _files_under(path)
            return digest_of(
                {file.relative_to(path).as_posix(): file_digest(file) for file in files}
            )
        if path.suffix == ".py":
            return code_digest(path)[:32]
        return _content_digest(path.resolve(), stamp(path), path.stat().st_ctime_ns)
    except OSError:
        return None


def stamp(file: Path) -> Stamp | None:
    """A quick sign that a file has changed, or `None` if there is no such file."""
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def modified(file: Path) -> int:
    """When a file was last written, in nanoseconds, or 0 if there is no such file."""
    return (stamp(file) or (0, 0))[1]


def installation_stamp() -> str:
    """Changes when any file of the two packages does."""
    return digest_of({str(f): stamp(f) for package in PACKAGES for f in _files_under(package)})


def portable(file: Path) -> str:
    """A path from the working folder if the file is inside it, so that the folder can be moved."""
    here = Path.cwd()
    return str(file.relative_to(here) if file.is_relative_to(here) else file)


@cache
def _content_digest(file: Path, *_version: object) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()[:32]


def _files_under(folder: Path) -> list[Path]:
    files = folder.rglob("*")
    return [file for file in files if "__pycache__" not in file.parts and file.is_file()]
