"""From a suite and the config to jobs, with everything checked before the first run."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from assignbench.digests import digest_of
from assignbench.instances import named, recipes
from assignbench.instances.catalog import CATALOG
from assignbench.instances.select import select
from assignbench.papers.schema import Experiment
from assignbench.suites.config import Config
from assignbench.suites.job import PRINTED, Job, Subject, options_of
from assignbench.suites.model import Suite, load_suite
from assignbench.variants.define import Variant
from assignbench.variants.dependencies import named_files, variant_digest
from assignbench.variants.label import Label
from assignbench.variants.options import defaults, resolve
from assignbench.variants.registry import Registry
from assignopt import GapInstance, InputError
from assignopt.errors import unknown
from assignopt.runtime.sources import source_digest


@dataclass(frozen=True)
class Plan:
    """The jobs of a suite. Each is named for its experiment and its number, as in `gap-cg.2`."""

    name: str
    suite: Suite
    jobs: dict[str, Job]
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
        registry = Registry(map(Path, config.plugins))
        experiments = {
            key: experiment
            for key, experiment in suite.experiments.items()
            if key in config.experiments or not config.experiments
        }
        labels = {key: list(map(Label.parse, each.variants)) for key, each in experiments.items()}
        extendable = {
            key: [registry.find(label.name) for label in labels[key]]
            for key, experiment in experiments.items()
            if experiment.extendable
        }
        for label in map(Label.parse, config.variants):
            variant = registry.find(label.name)
            if not (joined := _experiments_for(variant, extendable)):
                problem = variant.problem
                raise InputError(f"{name} has no extendable {problem} experiment to add {label} to")
            for key in joined:
                labels[key].append(label)
        jobs = {
            f"{key}.{number}": job
            for key in experiments
            for number, job in enumerate(_jobs(key, suite, labels[key], config, registry), 1)
        }
        return cls(name, suite, jobs, registry)

    @property
    def public_instances(self) -> list[str]:
        used = {subject.instance for job in self.jobs.values() for subject in job.subjects}
        return [name for name in CATALOG if name in used]

    def position(self, job: str) -> int:
        """How many of its experiment's instances come before those of the job of this name."""
        experiment, _, number = job.rpartition(".")
        return (int(number) - 1) * self.suite.experiments[experiment].instances_per_job

    def minutes(self, job: Job) -> int:
        """The time to request of a cluster. Checking a plugin may add a minute an instance."""
        variants = (self.registry.find(Label.parse(label).name) for label in job.labels)
        needs_checks = self.suite.imports or any(variant.plugin for variant in variants)
        return job.minutes + (len(job.subjects) if needs_checks else 0)

    def digest(self, job: Job) -> str:
        """Changes whenever the key of one of the job's runs would, or its need of checks."""
        code = []
        for label in map(Label.parse, job.labels):
            variant = self.registry.find(label.name)
            options = defaults(variant) | dict(label.options)
            code.append((variant_digest(variant), options, named_files(variant, options.values())))
        contents = [_problem_and_fingerprint(subject)[1] for subject in job.subjects]
        return digest_of([job.model_dump(), code, contents, bool(self.suite.imports)])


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
    problem = registry.find(labels[0].name).problem
    for position, label in enumerate(labels):
        _check(label, problem, labels[:position], registry)
    subjects = list(_subjects(experiment, config))
    if any(text == PRINTED for label in labels for _, text in label.options):
        subjects = [
            subject.model_copy(update={"printed": suite.printed_settings(name, subject.instance)})
            for subject in subjects
        ]
    for subject in subjects:
        if (found := _problem_and_fingerprint(subject)[0]) != problem:
            solves = f"{labels[0].name} solves {problem} problems"
            raise InputError(f"{solves}, but {subject.instance} is a {found} problem")
    has_plugins = any(registry.find(label.name).plugin for label in labels)
    size = experiment.instances_per_job
    for first in range(0, len(subjects), size):
        yield Job(
            experiment=name,
            labels=[str(label) for label in labels],
            subjects=subjects[first : first + size],
            memory_limit=experiment.memory_limit,
            plugins=config.plugins if has_plugins else [],
        )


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


def _subjects(experiment: Experiment, config: Config) -> Iterator[Subject]:
    overrides = [(set(select(override.instances)), override) for override in experiment.overrides]
    for instance in select(experiment.instances):
        seeds, time_limit = experiment.seeds, experiment.time_limit
        for members, override in overrides:
            if instance in members:
                seeds, time_limit = override.seeds or seeds, override.time_limit or time_limit
        time_limit = config.time_limit or time_limit
        yield Subject(instance=instance, seeds=seeds, time_limit=time_limit, sense=experiment.sense)


def _problem_and_fingerprint(subject: Subject) -> tuple[str, object]:
    """An instance's problem, and something that changes with its numbers. Nothing is downloaded."""
    name = subject.instance
    if name in CATALOG:
        return GapInstance.problem, _recipes_digest()  # it may get a generated stand-in
    if recipes.is_recipe(name):
        return recipes.problem_of(name), _recipes_digest()
    found = named.load(name, sense=subject.sense)
    contents = [(each.name, each.digest, each.instance.sense) for each in found]
    return found[0].instance.problem, contents


@cache
def _recipes_digest() -> str:
    return source_digest(Path(recipes.__file__))
