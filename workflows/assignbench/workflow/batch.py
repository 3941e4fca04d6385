"""Carrying out a job: the runs that the store does not have yet."""

from collections.abc import Iterator
from pathlib import Path

from assignbench.digests import stamp
from assignbench.instances import named, recipes
from assignbench.instances.catalog import CATALOG
from assignbench.runs.execute import execute, witness_request
from assignbench.runs.provenance import inputs_unchanged
from assignbench.runs.record import Record
from assignbench.runs.refute import cross_checked, ledger_entry
from assignbench.runs.request import Request
from assignbench.runs.store import Store
from assignbench.suites.job import Subject, options_of
from assignbench.variants.dependencies import source_of
from assignbench.variants.label import Label
from assignbench.variants.options import resolve
from assignbench.variants.registry import Registry
from assignbench.workflow.receipts import WORK_ORDER, Line, Receipt, Tally, WorkOrder, stamps


class Batch:
    """One job of a work order. It prints a line for each run, and keeps a tally of its progress."""

    def __init__(self, order: WorkOrder, name: str) -> None:
        self._order, self._ordered = order, order.jobs[name]
        self._job = self._ordered.job
        self._tally, self._tally_file = Tally(), order.layout.job_tally(name)
        self._store = Store()
        self._call_began = WORK_ORDER.stat().st_mtime_ns  # by the clock that dates the records too
        substituted = Receipt.read(order.layout.instances_receipt).substituted
        self._receipt = Receipt(digest=self._ordered.digest, files={}, substituted=substituted)

        registry = Registry(map(Path, self._job.plugins))
        self._labels = {text: Label.parse(text) for text in self._job.labels}
        self._variants = {text: registry.find(label.name) for text, label in self._labels.items()}
        for variant in self._variants.values():
            source_of(variant)  # digested now, as it was loaded, in case it is edited meanwhile

    def carry_out(self) -> Receipt:
        """Make the missing records, and give the job's receipt."""
        self._tally_file.parent.mkdir(parents=True, exist_ok=True)
        for position, (subject, row, instance) in enumerate(self._instances()):
            records = []
            for seed in range(subject.seeds):
                backwards = (self._ordered.position + position + seed) % 2 == 1
                records += self._run_each_variant(subject, row, instance, seed, backwards)
            if self._needs_witness(records):
                request = witness_request(instance.instance.problem, subject.time_limit)
                key, _ = self._stored_or_run(
                    f"{request.variant.name} (as a check)", request, instance
                )
                self._receipt.witnesses.append(key)
        return self._receipt

    def _instances(self) -> Iterator[tuple[Subject, str, named.Named]]:
        """Each instance to run, with the name that the suite knows it by."""
        for subject in self._job.subjects:
            if self._receipt.substituted and subject.instance in CATALOG:
                (stand_in,) = named.load(recipes.twin(subject.instance), sense=subject.sense)
                yield subject, subject.instance, stand_in
            else:
                for instance in named.load(subject.instance, sense=subject.sense):
                    yield subject, instance.name, instance

    def _run_each_variant(
        self, subject: Subject, row: str, instance: named.Named, seed: int, backwards: bool
    ) -> list[Record]:
        keys: dict[str, str] = {}
        records: dict[str, Record] = {}
        for text in running_order(self._labels, backwards):
            variant = self._variants[text]
            options = resolve(variant, options_of(self._labels[text], subject.printed, records))
            request = Request(variant, options, seed, subject.time_limit, self._job.memory_limit)
            keys[text], records[text] = self._stored_or_run(text, request, instance)
            if self._made_in_this_call(keys[text]):
                self._tally.made += 1
            else:
                self._tally.reused += 1
            self._tally_file.write_text(self._tally.model_dump_json())
        self._receipt.lines += [Line(text, row, instance.name, keys[text]) for text in self._labels]
        return list(records.values())

    def _stored_or_run(
        self, label: str, request: Request, instance: named.Named
    ) -> tuple[str, Record]:
        """The run's key and its record, which is made now unless a stored one is still valid."""
        key = request.key(instance.digest, instance.instance.sense)
        record, verb = self._store.get(key), "reused"
        must_time_again = self._ordered.rerun and not self._made_in_this_call(key)
        if record is None or must_time_again or not _is_reusable(record):
            record, verb = execute(request, instance), "ran"
            if record.stopped_by == "interrupt":
                raise KeyboardInterrupt
            self._store.put(key, record)
        outcome = f"{record.status} in {record.cpu_seconds:.2f} s"
        print(f"{verb} {label} on {instance.name}, seed {request.seed}: {outcome}", flush=True)
        for file, file_stamp in stamps([self._store.path(key), *map(Path, record.inputs)]).items():
            self._receipt.files.setdefault(file, file_stamp)  # an edit after the first use shows
        self._receipt.complete &= _is_reusable(record)
        return key, record

    def _made_in_this_call(self, key: str) -> bool:
        """Another experiment may have the same run, which is then timed only once."""
        _, modified = stamp(self._store.path(key)) or (0, 0)
        return modified > self._call_began

    def _needs_witness(self, records: list[Record]) -> bool:
        """Whether a trusted solver must run, to confirm or refute a claim about this instance."""
        checked = cross_checked(records)
        if any(record.unconfirmed for record in checked):
            return True
        entry = ledger_entry(records[0])
        proofs = (r.variant_origin == "built-in" and r.status == "optimal" for r in checked)
        return self._order.has_imports and not ((entry and entry.closed) or any(proofs))


def running_order(labels: dict[str, Label], backwards: bool) -> list[str]:
    """The order of one seed's runs on one instance.

    Every other time it is reversed, so that neither side of a comparison always runs first. A
    variant whose optimum another takes as an option, by `@NAME`, must still come before it.
    """
    if not backwards:
        return list(labels)
    values = {value for label in labels.values() for _, value in label.options}
    referred_to = [text for text in labels if f"@{text}" in values]
    return referred_to + [text for text in reversed(labels) if text not in referred_to]


def _is_reusable(record: Record) -> bool:
    """A crash is tried again, and so is a run that read a file which has changed."""
    return record.status != "error" and inputs_unchanged(record)
