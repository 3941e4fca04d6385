"""Variants against a baseline, as the papers set S against L, and the groups to average over."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.frame import seed_means
from assignbench.analysis.ratios import paired
from assignbench.instances import recipes
from assignbench.instances.select import CLASSES

Groups = dict[str, list[str]]
"""Instances, by the name of their group."""


@dataclass(frozen=True, eq=False)
class Baseline:
    label: str
    experiment: ExperimentRuns
    runs: pd.DataFrame

    @property
    def others(self) -> list[str]:
        return [label for label in self.experiment.labels if label != self.label]

    def ratios(self, label: str, column: str = "seconds") -> pd.DataFrame:
        """A variant over the baseline on each instance, as `ratios.paired` gives it."""
        return paired(self._counted, label, self.label, column)

    @cached_property
    def _counted(self) -> pd.DataFrame:
        """The runs under the experiment's rule for timeouts."""
        runs, scoring = self.runs, self.experiment.scoring
        if scoring.timeouts == "common":
            all_finished = seed_means(runs, "finished").eq(1).all(axis=1)
            return runs[runs.row.map(all_finished)]
        charged = ~runs.finished & (scoring.penalty > 1)
        return runs.assign(seconds=runs.seconds.mask(charged, scoring.penalty * runs.limit))


def baseline_of(experiment: ExperimentRuns, runs: pd.DataFrame) -> Baseline | None:
    label = experiment.scoring.baseline_among(experiment.labels)
    return Baseline(label, experiment, runs) if label and len(experiment.labels) > 1 else None


def classes(rows: Iterable[str]) -> Groups:
    """The instances by the papers' classes, or else by their recipe or set.

    >>> classes(["c05100", "gen-c03010[draw=1]", "gap7-1", "qp-n015m2", "mine.csv"]).keys()
    dict_keys(['C', 'gen-C', 'gap7', 'qp-P', 'other'])
    """
    groups: Groups = {}
    for row in rows:
        recipe, _ = recipes.split_parameters(row)
        prefix = next((x for x in recipes.FAMILIES if recipe.startswith(x)), "")
        name = recipe.removeprefix(prefix)
        kind = next((kind for kind, members in CLASSES.items() if name in members), None)
        if kind is None and (match := re.fullmatch(r"([a-e])\d{3,}|(gap\d+)-\d+", name)):
            kind = match[2] or match[1].upper()
        groups.setdefault(prefix + kind if kind else "other", []).append(row)
    return groups


def swept_parameters(rows: Iterable[str]) -> dict[str, Groups]:
    """For each parameter that has several values, the instances by its value, in rising order.

    The number of the draw is none of them: it only repeats an instance's recipe.
    """
    given = {row: recipes.parameters_of(row) for row in rows if recipes.is_recipe(row)}
    table = pd.DataFrame.from_dict(given, orient="index").drop(columns="draw", errors="ignore")
    return {
        name: {f"{value:.15g}": list(own.index) for value, own in table.groupby(name)}
        for name in table
        if table[name].nunique() > 1
    }
