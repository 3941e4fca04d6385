"""Choosing the best setting of a sweep on some instances, to report it on the others."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

from assignbench.analysis.contest import Contest, contests
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.study import Study
from assignbench.analysis.sweeps import Sweep, sweeps


@dataclass(frozen=True)
class Tuning:
    training: list[Contest]
    """All variants on the instances that are not held out."""
    held_out: list[Contest]
    """All variants on the held-out instances."""
    chosen: list[str]
    """The best setting of each sweep, by the training instances alone."""
    reported: ExperimentRuns
    """The held-out instances, without the settings that were not chosen."""


def tuning_of(study: Study, experiment: ExperimentRuns) -> Tuning | None:
    """None unless the experiment has a sweep that ran on instances both held out and not."""
    held_out = set(experiment.rows) & set(experiment.scoring.held_out)
    training, swept = set(experiment.rows) - held_out, sweeps(experiment)
    settings = {label for sweep in swept for label in sweep.settings}
    if not (settings and held_out):
        return None
    parts = [_part(experiment, experiment.labels, rows) for rows in (training, held_out)]
    if not all(settings <= set(part.labels) for part in parts):
        return None
    ranked, tested = (contests(study, part) for part in parts)
    chosen = [best_setting(sweep, ranked) for sweep in swept]
    kept = set(experiment.labels) - settings
    kept |= {*chosen, experiment.scoring.baseline_among(experiment.labels) or chosen[0]}
    return Tuning(ranked, tested, chosen, _part(experiment, kept, held_out))


def best_setting(sweep: Sweep, held: Sequence[Contest]) -> str:
    """The setting that ranks highest in the first contest that any of them enters."""
    return next(label for contest in held for label in contest.ranking if label in sweep.settings)


def _part(
    experiment: ExperimentRuns, labels: Container[str], rows: Container[str]
) -> ExperimentRuns:
    runs = [run for run in experiment.runs if run.label in labels and run.row in rows]
    return ExperimentRuns(**experiment.model_dump(exclude={"runs"}), runs=runs)
