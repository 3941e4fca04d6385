"""The downloaded instances, one text file each. A damaged file counts as absent."""

import hashlib
import os
from pathlib import Path

from assignbench.instances.catalog import PublicInstance
from assignopt.formats.atomic import write_atomically
from assignopt.formats.orlib import parse_orlib, to_orlib
from assignopt.problems import GapInstance


def folder() -> Path:
    """ASSIGNBENCH_CACHE, or else a folder under the working one."""
    return Path(os.environ.get("ASSIGNBENCH_CACHE") or "results/instances").expanduser()


def path_of(entry: PublicInstance) -> Path:
    return folder() / f"{entry.name}.txt"


def holds(entry: PublicInstance) -> bool:
    return _verified_text(entry) is not None


def read(entry: PublicInstance) -> GapInstance | None:
    text = _verified_text(entry)
    return None if text is None else parse_orlib(text, entry.sense)[0]


def write(entry: PublicInstance, instance: GapInstance) -> None:
    write_atomically(path_of(entry), to_orlib(instance))


def _verified_text(entry: PublicInstance) -> str | None:
    """The file's numbers on one line, which is the very text that the catalog digests."""
    try:
        numbers = b" ".join(path_of(entry).read_bytes().split())
    except OSError:
        return None
    return numbers.decode() if hashlib.sha256(numbers).hexdigest() == entry.sha256 else None
