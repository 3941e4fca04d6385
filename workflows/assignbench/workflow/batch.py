"""Carrying out a job: the runs that the store does not have yet."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from assignbench.instances import named, recipes
from assignbench.instances.catalog import CATALOG
from assignbench.runs.execute import execute
from assignbench.runs.record import Record
from assignbench.runs.request import Request
from assignbench.runs.store import Store
from assignbench.suites.job import Job, Subject, options_of
from assignbench.variants.label import Label
from assignbench.variants.options import resolve
from assignbench.variants.registry import Registry


class Line(NamedTuple):
    """One run of a job, as its receipt lists it."""

    label: str
    row: str
    """The instance that the suite asked for."""
    instance: str
    """The instance that ran, which may be a generated stand-in."""
    key: str


def carry_out(job: Job, store: Store, substituted: bool) -> Iterator[tuple[Line, Record]]:
    registry = Registry(map(Path, job.plugins))
    labels = {text: Label.parse(text) for text in job.labels}
    for subject in job.subjects:
        for row, instance in _instances(subject, substituted):
            for seed in range(subject.seeds):
                earlier: dict[str, Record] = {}
                for text, label in labels.items():
                    variant = registry.find(label.name)
                    options = resolve(variant, options_of(label, row, earlier))
                    request = Request(variant, options, seed, subject.time_limit, job.memory_limit)
                    key = request.key(instance.digest, instance.instance.sense)
                    record = earlier[text] = _stored_or_run(request, instance, key, store)
                    yield Line(text, row, instance.name, key), record


def _instances(subject: Subject, substituted: bool) -> list[tuple[str, named.Named]]:
    if substituted and subject.instance in CATALOG:
        return [(subject.instance, recipes.generate(recipes.twin(subject.instance)))]
    return [(instance.name, instance) for instance in named.load(subject.instance)]


def _stored_or_run(request: Request, instance: named.Named, key: str, store: Store) -> Record:
    record = store.get(key)
    if record is None or record.status == "error":
        record = execute(request, instance)
        if record.stopped_by == "interrupt":
            raise KeyboardInterrupt
        store.put(key, record)
    return record
