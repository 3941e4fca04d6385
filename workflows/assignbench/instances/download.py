"""Getting public instances: from the mirror, then from each source, checked by their digests."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from assignbench.instances import cache
from assignbench.instances.catalog import CATALOG, Entry
from assignbench.instances.sources import PUBLIC, Source, mirror_sources, offline
from assignopt.errors import InputError, unknown
from assignopt.formats.archives import unpack
from assignopt.formats.digest import digest
from assignopt.formats.orlib import parse_orlib
from assignopt.formats.text import decode, read_bytes
from assignopt.problems import GapInstance

if TYPE_CHECKING:
    from assignbench.instances.web import Patience

_PROBE_SECONDS = 3.0
_REMEDY = (
    "Connect to the network (HTTPS_PROXY and HTTP_PROXY are honoured), or set ASSIGNBENCH_MIRROR "
    "to a folder or URL that holds orlib/gap*.txt and yagiura/gap_*.zip."
)


class Unavailable(InputError):
    """No source gave an instance. The message has each one's failure, and the remedy."""


def cached(name: str) -> bool:
    """Whether the cache has the instance, undamaged."""
    return cache.holds(_entry(name))


def fetch(
    names: Iterable[str],
    *,
    mirror: str | None = None,
    report: Callable[[str], None] = lambda message: None,
    sources: Sequence[Source] = PUBLIC,
    patience: "Patience | None" = None,
) -> None:
    """Put each instance in the cache. Those that can be had stay there even if others cannot."""
    search = _Search(_missing(names), report)
    chain = [*mirror_sources(mirror), *(() if offline() else sources)]
    for entry, instance in search.through(chain, patience):
        cache.write(entry, instance)
    if search.wanted:
        raise Unavailable(search.explanation())


def obtain(name: str, *, mirror: str | None = None) -> GapInstance:
    """The instance from the cache, else from a mirror folder in place, else by `fetch`."""
    entry = _entry(name)
    if instance := cache.read(entry):
        return instance
    for _, instance in _Search([entry]).through(_folders(mirror)):
        return instance
    fetch([name], mirror=mirror)
    if instance := cache.read(entry):
        return instance
    raise Unavailable(f"{cache.path_of(entry)} was written, but cannot be read back")


def reachable(
    names: Iterable[str], mirror: str | None = None, *, sources: Sequence[Source] = PUBLIC
) -> bool:
    """Whether `fetch` could succeed now. It asks each server for the start of one file."""
    search = _Search(_missing(names))
    for _ in search.through(_folders(mirror)):
        pass
    wanted = search.wanted
    for group in (mirror_sources(mirror), () if offline() else sources):
        held = [[e for e in wanted if s.remote and s.address(e)] for s in group]
        urls = {str(s.address(es[0])): es for s, es in zip(group, held, strict=True) if es}
        if urls:
            from assignbench.instances.web import preview

            for url, start in preview(urls, _PROBE_SECONDS).items():
                if start and not start.lstrip().startswith(b"<"):  # not a hotspot's login page
                    wanted = [entry for entry in wanted if entry not in urls[url]]
    return not wanted


class _Search:
    """A walk through the sources, which reads each file once for all the instances in it."""

    def __init__(self, wanted: list[Entry], report: Callable[[str], None] | None = None) -> None:
        self.wanted = wanted
        self._report = report or (lambda message: None)
        self._failures: list[tuple[Source, str, str, list[Entry]]] = []

    def through(
        self, sources: Sequence[Source], patience: "Patience | None" = None
    ) -> Iterator[tuple[Entry, GapInstance]]:
        web = None
        for source in sources:
            for address, entries in self._files(source).items():
                if source.remote and web is None:
                    from assignbench.instances.web import Web

                    web = Web(
                        (url for s in sources if s.remote for url in self._files(s)), patience
                    )
                try:
                    data = web.get(address) if web and source.remote else read_bytes(Path(address))
                    yield from self._take(data, address, entries)
                    lacking = ", ".join(entry.name for entry in entries if entry in self.wanted)
                    if lacking:
                        raise InputError(
                            f"the numbers of {lacking} do not match the catalog's digest"
                        )
                except InputError as error:
                    self._fail(source, address, str(error), entries)

    def explanation(self) -> str:
        names = [entry.name for entry in self.wanted]
        more = f" and {len(names) - 5} more" if len(names) > 5 else ""
        causes: dict[tuple[Source, str], list[str]] = {}
        for source, address, cause, entries in self._failures:
            if any(entry in self.wanted for entry in entries):
                causes.setdefault((source, cause), []).append(_shown(address))
        lines = [f"cannot get {', '.join(names[:5])}{more}:"]
        for (_, cause), (first, *others) in causes.items():
            lines.append(f"  {first}{f' and {len(others)} more' if others else ''}: {cause}")
        if offline():
            lines.append("  ASSIGNBENCH_OFFLINE is set, so no public source was tried")
        return "\n".join([*lines, _REMEDY])

    def _files(self, source: Source) -> dict[str, list[Entry]]:
        files: dict[str, list[Entry]] = {}
        for entry in self.wanted:
            if address := source.address(entry):
                files.setdefault(address, []).append(entry)
        return files

    def _take(
        self, data: bytes, address: str, entries: list[Entry]
    ) -> Iterator[tuple[Entry, GapInstance]]:
        by_digest, taken = {entry.sha256: entry for entry in entries}, []
        names = {"", *(entry.name for entry in entries)}
        members = [content for name, content in unpack(data) if Path(name).stem.lower() in names]
        if not members:
            raise InputError(f"holds no file named {entries[0].name}")
        for content in members:
            for instance in parse_orlib(decode(content, _shown(address)), entries[0].sense):
                if entry := by_digest.pop(digest(instance), None):
                    self.wanted.remove(entry)
                    taken.append(entry.name)
                    yield entry, instance
        if taken:
            self._report(f"{', '.join(taken)} from {_shown(address)}")

    def _fail(self, source: Source, address: str, cause: str, entries: list[Entry]) -> None:
        if not any((source, cause) == (s, c) for s, _, c, _ in self._failures):
            self._report(f"{_shown(address)}: {cause}")
        self._failures.append((source, address, cause, entries))


def _entry(name: str) -> Entry:
    if name not in CATALOG:
        raise unknown("public instance", name, CATALOG)
    return CATALOG[name]


def _missing(names: Iterable[str]) -> list[Entry]:
    return [entry for entry in map(_entry, dict.fromkeys(names)) if not cache.holds(entry)]


def _folders(mirror: str | None) -> list[Source]:
    return [source for source in mirror_sources(mirror) if not source.remote]


def _shown(address: str) -> str:
    """The address without a password."""
    return re.sub(r"(?<=://)[^/]*@", "", address)
