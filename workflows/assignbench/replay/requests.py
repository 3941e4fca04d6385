"""Rebuilding the instances and the requests of stored runs, so that they can be repeated."""

from collections.abc import Iterable
from pathlib import Path

from assignbench.analysis.data import Run
from assignbench.instances import download
from assignbench.instances.catalog import by_digest
from assignbench.instances.named import NamedInstance, load_one
from assignbench.runs.record import Record
from assignbench.runs.request import Request
from assignbench.variants.label import Label
from assignbench.variants.options import resolve
from assignbench.variants.registry import Registry
from assignbench.variants.watch import is_users
from assignopt import InputError

Instances = dict[tuple[str, str], NamedInstance]
"""Instances by their digest and sense."""


def instances_of(records: Iterable[Record], folder: Path) -> Instances:
    """The instances of these runs, which must be unchanged. The user's files are in `folder`."""
    distinct = {(record.instance_digest, record.sense): record for record in records}
    download.fetch(entry.name for digest, _ in distinct if (entry := by_digest(digest)))
    return {key: _instance(record, folder) for key, record in distinct.items()}


def is_users_instance(record: Record) -> bool:
    """Whether the instance can only be had from the user's file."""
    return record.instance_origin == "file" and not by_digest(record.instance_digest)


def plugin_sources(records: Iterable[Record]) -> set[str]:
    """The files of the plugins that made these runs."""
    return {r.source for r in records if r.variant_origin == "plugin" and r.source}


def registry_of(records: Iterable[Record], plugins: Iterable[Path] = ()) -> Registry:
    """The variants of the working folder, with those of the files that the records name."""
    sources = sorted(plugin_sources(records))
    files = [file for file in map(Path, sources) if is_users(file.absolute())]
    return Registry([*plugins, *filter(Path.is_file, files)])


def request_of(run: Run, registry: Registry) -> Request:
    """The request that repeats a run. An option that its label omits gets today's default."""
    label, record = Label.parse(run.label), run.record
    try:
        variant = registry.find(label.name)
    except InputError as error:
        if record.variant_origin == "built-in":
            raise
        where = f"which was in {record.source}" if record.source else "with --plugin FILE.py"
        raise InputError(f"{error}. The runs need this variant, {where}.") from None
    given = {
        name: record.options.get(name) if text.startswith("@") else text
        for name, text in label.options
    }
    start = tuple(record.start) if record.start else None
    limits = record.time_limit, record.memory_limit
    return Request(variant, resolve(variant, given), record.seed, *limits, start=start)


def _instance(record: Record, folder: Path) -> NamedInstance:
    if is_users_instance(record):
        name = str(folder / record.instance) if folder != Path() else record.instance
    else:
        public = by_digest(record.instance_digest)
        name = public.name if public else record.instance
    found = load_one(name, record.sense)
    if found.digest != record.instance_digest:
        raise InputError(f"{record.instance} no longer has the numbers that it had in these runs")
    return found
