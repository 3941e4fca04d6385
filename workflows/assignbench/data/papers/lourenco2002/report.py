"""The paper's figures 1 to 3, whose axes are inferred from captions and text."""

from collections.abc import Iterator
from statistics import fmean

from assignbench.analysis import scores as score
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.study import Study
from assignbench.papers.model import Paper
from assignbench.report.contents import Contents
from assignbench.report.figures.dots import time_and_gap_dots
from assignbench.report.figures.style import Plot, legend_below, lines, panels

_EXPERIMENT = "gap-heuristics"
_RIVALS = "ASH+LS+TS", "GRAH+LS+TS"
_AXES = "mean CPU seconds to the best solution", "mean deviation from the optimum, %"
_TO_BEST = score.counter("best_seconds")

Labels = dict[str, str]
"""The variant that stands for each printed method."""
Sets = dict[str, list[str]]
"""The instances of gap7, of gap8, and so on."""


def plots(paper: Paper, contents: Contents) -> Iterator[Plot]:
    study, methods = contents.study, paper.experiments[_EXPERIMENT].methods
    experiment = study.experiment(_EXPERIMENT)
    labels = {name: m.variant for name, m in methods.items() if m.variant and not m.quoted_from}
    sets: Sets = {}
    for row in experiment.rows:
        sets.setdefault(row.partition("-")[0], []).append(row)
    if sets and set(labels.values()) <= set(experiment.labels):
        yield _all_methods(study, experiment, labels, sets)
        yield _by_set(study, experiment, labels, sets)
        yield _course(experiment, labels)


def _all_methods(study: Study, experiment: ExperimentRuns, labels: Labels, sets: Sets) -> Plot:
    chosen = "gap10" if "gap10" in sets else next(iter(sets))
    points = {
        method: score.time_and_gap(study, experiment, label, sets[chosen], _TO_BEST)
        for method, label in labels.items()
    }
    caption = (
        f"Quality and time of the seven heuristics on {chosen}: the quantities of Lourenço and"
        " Serra's figure 1, from our runs."
    )
    return Plot("lourenco2002-1", caption, time_and_gap_dots({chosen: points}, *_AXES))


def _by_set(study: Study, experiment: ExperimentRuns, labels: Labels, sets: Sets) -> Plot:
    points = {
        method: {
            name: score.time_and_gap(study, experiment, labels[method], rows, _TO_BEST)
            for name, rows in sets.items()
        }
        for method in _RIVALS
    }
    caption = (
        "The ant construction (ASH) against the greedy one (GRAH), by set of instances: the"
        " quantities of Lourenço and Serra's figure 2, from our runs."
    )
    return Plot("lourenco2002-2", caption, time_and_gap_dots(points, *_AXES))


def _course(experiment: ExperimentRuns, labels: Labels) -> Plot:
    row = "gap9-2" if "gap9-2" in experiment.rows else experiment.rows[0]
    figure, (axes,) = panels()
    for method, style in zip(_RIVALS, lines(), strict=False):
        traces = [r.trace for r in experiment.records(labels[method], row) if r.trace]
        first, last = (
            max((int(t[end]["iteration"]) for t in traces), default=0) for end in (0, -1)
        )
        steps = range(first, last + 1) if traces else range(0)
        best = [
            fmean([p["objective"] for p in trace if p["iteration"] <= k][-1] for trace in traces)
            for k in steps
        ]
        axes.step(steps, best, where="post", label=method, **style)
    axes.set(xlabel="iteration", ylabel="profit, mean over seeds")
    legend_below(figure, axes)
    caption = (
        f"The best solution so far on {experiment.shown(row)}: Lourenço and Serra's figure 3, from"
        " our runs."
    )
    return Plot("lourenco2002-3", caption, figure)
