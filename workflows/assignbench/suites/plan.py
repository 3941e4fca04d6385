"""From a suite and the config to jobs, with everything checked before the first run."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from assignbench.digests import digest_of
from assignbench.instances import named, recipes
from assignbench.instances.catalog import ALL_PUBLIC
from assignbench.instances.select import select
from assignbench.suites.config import Config
from assignbench.suites.job import PRINTED, Job, PlannedInstance, options_of
from assignbench.suites.model import Suite, SuiteExperiment, load_suite
from assignbench.variants.define import Variant
from assignbench.variants.dependencies import named_files, variant_digest
from assignbench.variants.label import Label
from assignbench.variants.options import defaults, resolve
from assignbench.variants.registry import Registry
from assignopt import GapInstance, InputError
from assignopt.errors import unknown
from assignopt.formats.guard import before_reading
from assignopt.runtime.sources import source_digest

_LONGEST_NAME = 40


@dataclass(frozen=True)
class Plan:
    """The jobs of a suite."""

    name: str
    suite: Suite
    config: Config
    jobs: dict[str, list[Job]]
    """By experiment."""
    wanted: list[str]
    """The experiments that run unless a table or a figure asks for others."""
    registry: Registry

    @classmethod
    def of(cls, config: Config) -> "Plan":
        name, suite = load_suite(config.suite, config.paper)
        config = config.model_copy(update={"plugins": [*config.plugins, *suite.plugins]})
        for chosen in config.experiments:
            if chosen not in suite.experiments:
                raise unknown("experiment", chosen, suite.experiments)
        for file in suite.imports:
            if not Path(file).is_file():
                raise InputError(f"{file}: no such file")
            before_reading(Path(file))
        registry = Registry(map(Path, config.plugins))
        labels = {
            key: list(map(Label.parse, experiment.variants))
            for key, experiment in suite.experiments.items()
            if key in config.experiments or not config.experiments
        }
        extendable = {
            key: [registry.find(label.name) for label in labels[key]]
            for key in labels
            if suite.experiments[key].extendable and labels[key]
        }
        left_out = set(suite.on_request) - set(config.experiments)
        for label in map(Label.parse, config.variants):
            variant = registry.find(label.name)
            if not (joined := _experiments_for(variant, extendable)):
                problem = variant.problem
                raise InputError(f"{name} has no extendable {problem} experiment to add {label} to")
            for key in joined:
                labels[key].append(label)
                left_out.discard(key)
        jobs = {key: list(_jobs(key, suite, labels[key], config, registry)) for key in labels}
        wanted = [key for key in jobs if key not in left_out]
        return cls(name, suite, config, jobs, wanted, registry)

    @property
    def public_instances(self) -> list[str]:
        used = {each.name for job in self.jobs_of(self.jobs) for each in job.instances}
        return [name for name in ALL_PUBLIC if name in used]

    def jobs_of(self, experiments: Iterable[str]) -> list[Job]:
        return [job for experiment in experiments for job in self.jobs[experiment]]

    def digest(self, job: Job) -> str:
        """Changes whenever the key of one of the job's runs would, or its need of checks."""
        code = []
        for label in map(Label.parse, job.labels):
            variant = self.registry.find(label.name)
            options = defaults(variant) | dict(label.options)
            code.append((variant_digest(variant), options, named_files(variant, options.values())))
        contents = [_problem_and_fingerprint(planned)[1] for planned in job.instances]
        return digest_of([job.model_dump(exclude={"position"}), code, contents])


def _experiments_for(variant: Variant, extendable: dict[str, list[Variant]]) -> list[str]:
    """The experiments that an added variant joins: those that have its own kind of method.

    Failing that, it joins those of exact solvers and heuristics; failing that, all of its problem.
    """
    methods = {
        key: {member.method for member in members}
        for key, members in extendable.items()
        if members[0].problem == variant.problem
    }
    for kinds in ({variant.method} - {None}, {"exact", "heuristic", None}):
        if found := [key for key in methods if methods[key] & kinds]:
            return found
    return list(methods)


def _jobs(
    name: str, suite: Suite, labels: list[Label], config: Config, registry: Registry
) -> Iterator[Job]:
    experiment, labels = suite.experiments[name], list(dict.fromkeys(labels))
    if not labels:  # it has only imported results
        return
    problem = registry.find(labels[0].name).problem
    for position, label in enumerate(labels):
        _check(label, problem, labels[:position], registry)
    _check_fewer_seeds(name, experiment, labels)
    instances = list(_instances(experiment, config))
    if any(text == PRINTED for label in labels for _, text in label.options):
        instances = [
            planned.model_copy(update={"printed": suite.printed_settings(name, planned.name)})
            for planned in instances
        ]
    for planned in instances:
        if (found := _problem_and_fingerprint(planned)[0]) != problem:
            solves = f"{labels[0].name} solves {problem} problems"
            raise InputError(f"{solves}, but {planned.name} is a {found} problem")
    has_plugins = any(registry.find(label.name).plugin for label in labels)
    taken: set[str] = set()
    for first in range(0, len(instances), experiment.instances_per_job):
        own = instances[first : first + experiment.instances_per_job]
        job_name = _job_name(own)
        if job_name.casefold() in taken:
            job_name += f"~{first + 1}"
        taken.add(job_name.casefold())
        yield Job(
            experiment=name,
            name=job_name,
            position=first,
            labels=[str(label) for label in labels],
            instances=own,
            memory_limit=experiment.memory_limit,
            plugins=config.plugins if has_plugins else [],
            has_imports=bool(suite.imports),
            first_seed=experiment.first_seed,
            seeds_of=experiment.seeds_of,
        )


def _job_name(instances: list[PlannedInstance]) -> str:
    """As in `b05200` or `gap7-1..gap8-5`."""
    ends = dict.fromkeys(Path(planned.name).name for planned in (instances[0], instances[-1]))
    return "..".join(re.sub(r"[^A-Za-z0-9.]+", "-", end)[:_LONGEST_NAME] for end in ends)


def _check(label: Label, problem: str, earlier: list[Label], registry: Registry) -> None:
    variant = registry.find(label.name)
    if variant.problem != problem:
        raise InputError(
            f"{label} solves {variant.problem} problems, but {earlier[0]} {problem} ones"
        )
    resolve(variant, options_of(label, {}, {}))
    for option, text in label.options:
        if option not in defaults(variant):
            raise InputError(f"{variant.name}: {unknown('option', option, defaults(variant))}")
        if text.startswith("@") and text != PRINTED and Label(text[1:]) not in earlier:
            raise InputError(f"{label}: {text[1:]} must come before it in the same experiment")


def _check_fewer_seeds(name: str, experiment: SuiteExperiment, labels: list[Label]) -> None:
    known = [str(label) for label in labels]
    values = {text for label in labels for _, text in label.options}
    for label in experiment.seeds_of:
        if label not in known:
            raise InputError(f"{name}, seeds_of: {unknown('variant', label, known)}")
        if f"@{label}" in values:
            raise InputError(
                f"{name}, seeds_of: {label} needs every seed, as others use its result"
            )


def _instances(experiment: SuiteExperiment, config: Config) -> Iterator[PlannedInstance]:
    overrides = [(set(select(override.instances)), override) for override in experiment.overrides]
    for instance in select(experiment.all_instances):
        seeds, time_limit = experiment.seeds, experiment.time_limit
        for members, override in overrides:
            if instance in members:
                seeds, time_limit = override.seeds or seeds, override.time_limit or time_limit
        yield PlannedInstance(
            name=instance,
            seeds=min(seeds, config.seeds or seeds),
            time_limit=config.time_limit or time_limit,
            sense=experiment.sense,
        )


def _problem_and_fingerprint(planned: PlannedInstance) -> tuple[str, object]:
    """An instance's problem, and something that changes with its numbers. Nothing is downloaded."""
    name = planned.name
    if name in ALL_PUBLIC:
        return GapInstance.problem, _recipes_digest()  # it may get a generated stand-in
    if recipes.is_recipe(name):
        return recipes.problem_of(name), _recipes_digest()
    found = named.load(name, sense=planned.sense)
    contents = [(each.name, each.digest, each.instance.sense) for each in found]
    return found[0].instance.problem, contents


@cache
def _recipes_digest() -> str:
    return source_digest(Path(recipes.__file__))
