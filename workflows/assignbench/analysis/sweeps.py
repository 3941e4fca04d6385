"""Variants that differ only in their options: their names in print, and sweeps over an option."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from assignbench.analysis.data import ExperimentRuns
from assignbench.runs.record import Record


@dataclass(frozen=True)
class Sweep:
    """One variant, run with several values of one or more options."""

    variant: str
    options: list[str]
    """The options that were given more than one value."""
    settings: dict[str, dict[str, str]]
    """For each label of the variant, the value of every option that any of the labels sets."""


def sweeps(experiment: ExperimentRuns) -> list[Sweep]:
    found = []
    for variant, settings in _settings_by_variant(experiment).items():
        given = [_options_in(label) for label in settings]
        names = dict.fromkeys(name for options in given for name in options)
        swept = [name for name in names if len({o[name] for o in given if name in o}) > 1]
        if swept:
            found.append(Sweep(variant, swept, settings))
    return found


def printed_names(experiment: ExperimentRuns) -> dict[str, str]:
    """Each label as a figure or a paper shows it, with only the options that set it apart.

    Beside `mine`, `mine[max_steps=5]` is "mine (max steps 5)". Alone it is "mine".
    """
    names = {label: label for label in experiment.labels}
    for variant, settings in _settings_by_variant(experiment).items():
        for label, setting in settings.items():
            distinguishing = {name: setting[name] for name in varied_options(settings)}
            names[label] = f"{variant} ({in_words(distinguishing)})" if distinguishing else variant
    distinct = len(set(names.values())) == len(names)
    return names if distinct else {label: label for label in names}


def unprinted_options(experiment: ExperimentRuns, labels: Collection[str]) -> str:
    """A sentence with the options that the printed names leave out. Empty if there are none."""
    parts = []
    for variant, settings in _settings_by_variant(experiment).items():
        setting, varied = next(iter(settings.values())), varied_options(settings)
        shared = {name: value for name, value in setting.items() if name not in varied}
        if shared and any(label in labels for label in settings):
            parts.append(f"{variant} with {in_words(shared)}")
    return f"Options: {'; '.join(parts)}." if parts else ""


def varied_options(settings: dict[str, dict[str, str]]) -> list[str]:
    """The options whose value is not the same for all of a variant's labels."""
    first, *others = settings.values()
    return [name for name in first if any(other[name] != first[name] for other in others)]


def in_words(setting: dict[str, str]) -> str:
    return ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in setting.items())


def _settings_by_variant(experiment: ExperimentRuns) -> dict[str, dict[str, dict[str, str]]]:
    """An option that one label sets and another leaves out has its default in the other."""
    own: dict[str, Record] = {}
    for run in experiment.runs:
        # An import's label ends with a remark on its origin, which must stay in its printed name.
        if run.label == run.record.variant or run.label.endswith("]"):
            own.setdefault(run.label, run.record)
    found: dict[str, dict[str, dict[str, str]]] = {}
    for label, record in own.items():
        siblings = [x for x in own if own[x].variant == record.variant]
        names = sorted({name for sibling in siblings for name in _options_in(sibling)})
        defaults = {name: str(record.options.get(name, "default")) for name in names}
        found.setdefault(record.variant, {})[label] = defaults | _options_in(label)
    return found


def _options_in(label: str) -> dict[str, str]:
    return dict(re.findall(r"[\[,]([^=,]+)=([^,\]]*)", label))
