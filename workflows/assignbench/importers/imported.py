"""`compare --import`: runs that were made elsewhere or earlier, placed in a comparison.

A file of results has no solutions to recheck, so its runs are never evidence. The data of a
finished suite has whole records, and these are taken as they are.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from assignbench.analysis.data import Run, read_experiment
from assignbench.importers.names import recognize
from assignbench.importers.run_file import EXAMPLE, Fields, read_imported
from assignbench.instances import named, recipes
from assignbench.instances.catalog import ALL_PUBLIC
from assignbench.instances.select import select
from assignbench.layout import Layout
from assignbench.runs.record import Record
from assignbench.runs.refute import checked_against_ledger
from assignbench.suites.model import Suite, SuiteExperiment
from assignopt.errors import InputError, unknown
from assignopt.problems.gap import Sense

_DATA_SUFFIX = ".json.gz"
_OF_THE_INSTANCE = {
    *("instance", "instance_digest", "instance_origin"),
    *("problem", "sense", "agents", "tasks"),
}
"""The fields of a record that describe its instance."""


class _Instance(NamedTuple):
    """An instance that imported runs may be about."""

    row: str
    fields: Fields


def file_of(source: str) -> str:
    """The file that `--import` means. `SUITE` and `SUITE:EXPERIMENT` stand for a suite's data."""
    suite, _, experiment = source.partition(":")
    if Path(source).is_file():
        return source
    if Path(suite).suffix or not (folder := Layout(suite.removeprefix("tables/")).stored_data()):
        raise InputError(f"{source}: no such file, and no finished suite of that name")
    files = {x.name.removesuffix(_DATA_SUFFIX): x for x in sorted(folder.glob(f"*{_DATA_SUFFIX}"))}
    if not experiment and len(files) > 1:
        raise InputError(f"choose an experiment, as in {suite}:NAME, from {', '.join(files)}")
    if experiment and experiment not in files:
        raise unknown("experiment", experiment, files)
    return str(files.get(experiment) or next(iter(files.values())))


def names_in(file: str) -> tuple[set[str], set[str]]:
    """The variants and the instances that an import has."""
    if file.endswith(_DATA_SUFFIX):
        runs = read_experiment(Path(file)).runs
        return {run.label for run in runs}, {run.record.instance for run in runs}
    lines = read_imported(Path(file))
    return {fields["variant"] for fields in lines}, set(map(_usual_name, lines))


def imports_of(suite: Suite, name: str, ours: list[Run]) -> list[Run]:
    """The runs that a suite's imports add to the experiment of this name.

    They are those on the instances of our runs. With no runs of ours they are those on the
    experiment's instances, or all if it names none.
    """
    experiment, files = suite.experiments[name], list(dict.fromkeys(suite.imports))
    instances = _instances_of(ours) if ours else _instances_without_runs(experiment, files)
    by_file = {file: list(_runs_on(instances, Path(file))) for file in files}
    runs = []
    for file, own in by_file.items():
        if not (own or ours):
            raise InputError(f"{file} has no run on the instances of this comparison")
        elsewhere = [run for other in files if other != file for run in by_file[other]]
        speed = suite.speeds.get(file, 1.0)
        runs += [
            Run(label=label, row=run.row, record=_scaled(run.record, speed))
            for run, label in zip(own, _labels(file, own, [*ours, *elsewhere], speed), strict=True)
        ]
    if not runs:
        return []
    stated = ours or "time_limit" in experiment.model_fields_set
    usual = experiment.time_limit if stated else max(run.record.cpu_seconds for run in runs)
    limits = {run.row: run.record.time_limit for run in ours}
    return [_with_limit(run, limits.get(run.row) or usual) for run in runs]


def _runs_on(instances: dict[str, _Instance], file: Path) -> Iterator[Run]:
    """The file's runs on these instances, labelled as the file has them."""
    if file.name.endswith(_DATA_SUFFIX):
        for run in read_experiment(file).runs:
            record = run.record
            if instance := instances.get(record.instance):
                if record.model_dump(include=_OF_THE_INSTANCE) != instance.fields:
                    raise InputError(
                        f"{file} has other numbers or another sense for {instance.row}"
                    )
                yield Run(label=run.label, row=instance.row, record=record)
        return
    for fields in read_imported(file):
        if instance := instances.get(fields["instance"]) or instances.get(_usual_name(fields)):
            if fields.get("sense", instance.fields["sense"]) != instance.fields["sense"]:
                done = "maximizes" if fields["sense"] == "max" else "minimizes"
                raise InputError(f"{file} {done} {instance.row}, and this comparison does not")
            record = checked_against_ledger(Record(**fields | instance.fields))
            yield Run(label=record.variant, row=instance.row, record=record)


def _labels(file: str, runs: list[Run], others: list[Run], speed: float) -> list[str]:
    """Labels that say where the runs are from, and whether their times are scaled."""
    if file.endswith(_DATA_SUFFIX):
        remarks = [Path(file).absolute().parents[1].name] if others else []
    else:
        taken = {(run.label, run.row) for run in others if run.record.variant_origin == "imported"}
        shares_names = any((run.label, run.row) in taken for run in runs)
        remarks = [f"imported from {file}" if shares_names else "imported"]
    remarks += ["scaled"] if speed != 1 else []
    return [f"{run.label} ({', '.join(remarks)})" if remarks else run.label for run in runs]


def _scaled(record: Record, speed: float) -> Record:
    """The record with the times that this machine would take, if the other is `speed` as fast."""
    if speed == 1:
        return record

    def scaled(values: Fields) -> Fields:
        return {k: speed * v if k.endswith("seconds") else v for k, v in values.items()}

    changes = {
        "cpu_seconds": speed * record.cpu_seconds,
        "time_limit": record.time_limit and speed * record.time_limit,
        "counters": scaled(record.counters) | {"scaled_by": speed},
        "trace": list(map(scaled, record.trace)),
    }
    return record.model_copy(update=changes)


def _with_limit(run: Run, limit: float) -> Run:
    """A run that states no limit of its own gets this one."""
    record = run.record.model_copy(update={"time_limit": run.record.time_limit or limit})
    return Run(label=run.label, row=run.row, record=record)


def _instances_of(runs: list[Run]) -> dict[str, _Instance]:
    return {
        run.record.instance: _Instance(run.row, run.record.model_dump(include=_OF_THE_INSTANCE))
        for run in runs
    }


def _instances_without_runs(experiment: SuiteExperiment, files: list[str]) -> dict[str, _Instance]:
    """The instances that the imports name, as far as the experiment wants them."""
    found: dict[str, Fields] = {}
    for file in sorted(files, key=lambda file: not file.endswith(_DATA_SUFFIX)):
        if file.endswith(_DATA_SUFFIX):
            stored = _instances_of(read_experiment(Path(file)).runs)
            found |= {name: each.fields for name, each in stored.items() if name not in found}
            continue
        for fields in read_imported(Path(file)):
            if (name := _usual_name(fields)) not in found:
                sense = experiment.sense or fields.get("sense")
                found[name] = _described(name, sense, file, fields["objective"] or fields["bound"])
    wanted = select(experiment.all_instances) if experiment.instances else found
    return {name: _Instance(name, found[name]) for name in wanted if name in found}


def _usual_name(fields: Fields) -> str:
    """The catalog's name of a run's instance, or else the name that the file gives it."""
    name = str(fields["instance"])
    public = None if recipes.is_recipe(name) else recognize(name)
    return public.instance if public and public.instance in ALL_PUBLIC else name


def _described(name: str, sense: Sense | None, file: str, has_value: object) -> Fields:
    """The fields that describe an instance. Nothing is downloaded, and no file is needed."""
    problem, agents, tasks = "gap", 0, 0
    if entry := ALL_PUBLIC.get(name):
        origin, digest, sense = "public", entry.sha256, sense or entry.sense
        agents, tasks = entry.agents, entry.tasks
    elif recipes.is_recipe(name):
        drawn = named.load_one(name, sense)
        instance, origin, digest = drawn.instance, "generated", drawn.digest
        problem, sense = instance.problem, instance.sense
        agents, tasks = instance.agents, instance.tasks
    elif sense is None and has_value:
        raise InputError(
            f"{file}: {name!r} is no instance that assignbench knows, so give --minimize or"
            f" --maximize. The file should have one run a line, as in:{EXAMPLE}"
        )
    else:
        origin, digest = "file", f"unknown: {name}"
    identity = {"instance": name, "instance_digest": digest, "instance_origin": origin}
    return identity | {
        "problem": problem,
        "sense": sense or "min",
        "agents": agents,
        "tasks": tasks,
    }
