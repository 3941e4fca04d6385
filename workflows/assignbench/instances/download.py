"""Getting public instances: from the mirror, then from each source, checked by their digests."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from assignbench.instances import cache
from assignbench.instances.catalog import ALL_PUBLIC, PublicInstance
from assignbench.instances.search import Search
from assignbench.instances.sources import PUBLIC, Source, mirror_sources, offline
from assignopt.errors import InputError, unknown
from assignopt.problems import GapInstance

if TYPE_CHECKING:
    from assignbench.instances.web import Timeouts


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
    timeouts: "Timeouts | None" = None,
) -> None:
    """Put each instance in the cache. Those that can be had stay there even if others cannot."""
    search = Search(_missing(names), report)
    chain = [*mirror_sources(mirror), *(() if offline() else sources)]
    for entry, instance in search.through(chain, timeouts):
        cache.write(entry, instance)
    if search.wanted:
        raise Unavailable(search.explanation())


def obtain(name: str, *, mirror: str | None = None) -> GapInstance:
    """The instance from the cache, else from a mirror folder in place, else by `fetch`."""
    entry = _entry(name)
    if instance := cache.read(entry):
        return instance
    for _, instance in Search([entry]).through(_folders(mirror)):
        return instance
    fetch([name], mirror=mirror)
    if instance := cache.read(entry):
        return instance
    raise Unavailable(f"{cache.path_of(entry)} was written, but cannot be read back")


def reachable(
    names: Iterable[str], mirror: str | None = None, *, sources: Sequence[Source] = PUBLIC
) -> bool:
    """Whether `fetch` could succeed now. It asks each server for the start of one file."""
    search = Search(_missing(names))
    for _ in search.through(_folders(mirror)):
        pass
    wanted = search.wanted
    for group in (mirror_sources(mirror), () if offline() else sources):
        # One file of each server, with all the wanted instances that the server holds.
        urls: dict[str, list[PublicInstance]] = {}
        for source in group:
            if source.remote and (held := [entry for entry in wanted if source.address(entry)]):
                urls[str(source.address(held[0]))] = held
        if urls:
            from assignbench.instances.web import Timeouts, preview

            for url, start in preview(urls, Timeouts()).items():
                if start and not start.lstrip().startswith(b"<"):  # not a hotspot's login page
                    wanted = [entry for entry in wanted if entry not in urls[url]]
    return not wanted


def _entry(name: str) -> PublicInstance:
    if name not in ALL_PUBLIC:
        raise unknown("public instance", name, ALL_PUBLIC)
    return ALL_PUBLIC[name]


def _missing(names: Iterable[str]) -> list[PublicInstance]:
    return [entry for entry in map(_entry, dict.fromkeys(names)) if not cache.holds(entry)]


def _folders(mirror: str | None) -> list[Source]:
    return [source for source in mirror_sources(mirror) if not source.remote]
