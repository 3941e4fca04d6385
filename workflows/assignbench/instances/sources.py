"""Where the public instances are kept."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from assignbench.instances.catalog import PublicInstance


@dataclass(frozen=True)
class Source:
    base: str
    """A base URL, or a folder."""
    locate: Callable[[PublicInstance], str | None]
    """The file under `base` that holds an instance, or None if this source lacks it."""

    @property
    def remote(self) -> bool:
        return self.base.lower().startswith(("http://", "https://"))

    def address(self, entry: PublicInstance) -> str | None:
        file = self.locate(entry)
        return file and f"{self.base.rstrip('/')}/{file}"


def orlib_file(entry: PublicInstance) -> str | None:
    return entry.file if entry.file.endswith(".txt") and not entry.is_nauss else None


def yagiura_archive(entry: PublicInstance) -> str | None:
    return f"gap_{entry.name[0]}.zip" if entry.is_classed else None


def yagiura_file(entry: PublicInstance) -> str | None:
    return entry.name if entry.is_classed else None


def cattrysse_file(entry: PublicInstance) -> str | None:
    """gap1 to gap12, one instance a file, counted from 0."""
    group, _, index = entry.name.partition("-")
    return f"{group}-{int(index) - 1}" if index.isdecimal() else None


def nauss_file(entry: PublicInstance) -> str | None:
    return entry.file if entry.is_nauss else None


_GITHUB = "https://raw.githubusercontent.com"
PUBLIC = (
    Source("https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files", orlib_file),
    Source("http://www.al.cm.is.nagoya-u.ac.jp/~yagiura/gap", yagiura_archive),
    Source(
        f"{_GITHUB}/shunji-umetani/gap-solver/562089dbd40ae6c8e6ba3a9df85a685bb96c325b/instance",
        yagiura_file,
    ),
    Source(
        f"{_GITHUB}/fontanf/generalizedassignmentsolver"
        "/1d25a76a950785d356f87dbcc1bfc37b90e1211f/data/cattrysse1994",
        cattrysse_file,
    ),
    Source(
        f"{_GITHUB}/artalvpes/VRPSolverDemos"
        "/14a29d44eb569cd52b04d5a93c2440ed5dad3b9e/GAP/data/Nauss",
        nauss_file,
    ),
)
"""The authors' own pages, then copies pinned to a commit."""


def mirror_sources(mirror: str | None) -> list[Source]:
    """The folders of a mirror, which defaults to ASSIGNBENCH_MIRROR."""
    base = str(mirror or os.environ.get("ASSIGNBENCH_MIRROR", "")).strip()
    if not base:
        return []
    if base.startswith("file://"):
        base = unquote(urlsplit(base).path)
    if base.startswith("~/"):
        base = str(Path(base).expanduser())
    base = base.rstrip("/")
    folders = {"orlib": orlib_file, "yagiura": yagiura_archive, "nauss": nauss_file}
    return [Source(f"{base}/{folder}", locate) for folder, locate in folders.items()]


def offline() -> bool:
    """Whether ASSIGNBENCH_OFFLINE forbids every source but the mirror."""
    return os.environ.get("ASSIGNBENCH_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")
