"""Looking for public instances in one source after another."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from assignbench.instances.catalog import PublicInstance
from assignbench.instances.sources import Source, offline
from assignopt.errors import InputError, first_few, within
from assignopt.formats.archives import unpack
from assignopt.formats.digest import digest
from assignopt.formats.orlib import parse_orlib
from assignopt.formats.text import decode, read_bytes
from assignopt.problems import GapInstance

if TYPE_CHECKING:
    from assignbench.instances.web import Timeouts

_REMEDY = (
    "Connect to the network (HTTPS_PROXY and HTTP_PROXY are honoured), or set ASSIGNBENCH_MIRROR "
    "to a folder or URL that holds orlib/gap*.txt, yagiura/gap_*.zip or nauss/gapD-*.txt."
)


class _Failure(NamedTuple):
    source: Source
    address: str
    cause: str
    entries: list[PublicInstance]


class Search:
    """A walk through the sources, which reads each file once for all the instances in it."""

    def __init__(
        self, wanted: list[PublicInstance], report: Callable[[str], None] | None = None
    ) -> None:
        self.wanted = wanted
        self._report = report or (lambda message: None)
        self._failures: list[_Failure] = []

    def through(
        self, sources: Sequence[Source], timeouts: "Timeouts | None" = None
    ) -> Iterator[tuple[PublicInstance, GapInstance]]:
        """Each wanted instance, as it is found. Those left in `wanted` could not be had."""
        web = None
        for source in sources:
            files = self._files(source)
            if files and source.remote and web is None:
                from assignbench.instances.web import Web  # requests is slow to import

                expected = (url for each in sources if each.remote for url in self._files(each))
                web = Web(expected, timeouts, self._report)
            for address, entries in files.items():
                try:
                    data = web.get(address) if web and source.remote else read_bytes(Path(address))
                    yield from self._take(data, address, entries)
                except InputError as error:
                    self._fail(source, address, str(error), entries)

    def explanation(self) -> str:
        """Which instances are still wanted, how each source failed, and what the user can do."""
        names = [entry.name for entry in self.wanted]
        causes: dict[tuple[Source, str], list[str]] = {}
        for source, address, cause, entries in self._failures:
            if any(entry in self.wanted for entry in entries):
                causes.setdefault((source, cause), []).append(_shown(address))
        lines = [f"cannot get {first_few(names, 5)}:"]
        for (_, cause), addresses in causes.items():
            lines.append(f"  {first_few(addresses, 1)}: {cause}")
        if offline():
            lines.append("  ASSIGNBENCH_OFFLINE is set, so no public source was tried")
        return "\n".join([*lines, _REMEDY])

    def _files(self, source: Source) -> dict[str, list[PublicInstance]]:
        """The source's files that hold wanted instances."""
        files: dict[str, list[PublicInstance]] = {}
        for entry in self.wanted:
            if address := source.address(entry):
                files.setdefault(address, []).append(entry)
        return files

    def _take(
        self, data: bytes, address: str, entries: list[PublicInstance]
    ) -> Iterator[tuple[PublicInstance, GapInstance]]:
        """The wanted instances in one file. An error is raised only after the good ones."""
        lacking = {entry.sha256: entry for entry in entries}
        names = {"", *(entry.name for entry in entries)}
        members = [member for member in unpack(data) if Path(member[0]).stem.lower() in names]
        causes = []
        for member, content in members:
            try:
                with within(member) if member else nullcontext():
                    instances = parse_orlib(decode(content, _shown(address)), entries[0].sense)
            except InputError as error:
                causes.append(str(error))
                continue
            for instance in instances:
                if entry := lacking.pop(digest(instance), None):
                    self.wanted.remove(entry)
                    yield entry, instance
        if taken := [entry.name for entry in entries if entry.sha256 not in lacking]:
            self._report(f"{', '.join(taken)} from {_shown(address)}")
        if left := ", ".join(entry.name for entry in lacking.values()):
            if causes:
                raise InputError(causes[0])
            if not members:
                raise InputError(f"has no {left}")
            raise InputError(f"the numbers of {left} do not match the catalog's digest")

    def _fail(
        self, source: Source, address: str, cause: str, entries: list[PublicInstance]
    ) -> None:
        if not any((known.source, known.cause) == (source, cause) for known in self._failures):
            self._report(f"{_shown(address)}: {cause}")
        self._failures.append(_Failure(source, address, cause, entries))


def _shown(address: str) -> str:
    """The address without a password."""
    return re.sub(r"(?<=://)[^/]*@", "", address)
