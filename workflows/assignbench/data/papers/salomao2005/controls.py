"""Why the surrogate helps: other points at which to price, each against Lagrangean pricing."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.effects import Effect
from assignbench.analysis.frame import runs_of
from assignbench.analysis.ours import PIVOTS
from assignbench.analysis.ratios import paired, summarize
from assignbench.analysis.study import Study
from assignbench.report.figures.style import COLUMN_WIDTH, Plot, legend_below, markers, plain_log
from assignbench.report.tables.sheet import DASH, Sheet, numbers, words

EXPERIMENTS = ["gap-cg-controls", "gap-cg-controls-long"]
"""The second has the instances that take longest. Either is shown without the other."""

_LAGRANGEAN = "cg-lagrangean"
_PRICING = {
    "cg-surrogate": "ten values of t (the surrogate)",
    "cg-surrogate[control=cheapest]": "ten points towards the cheapest costs",
    "cg-surrogate[control=best-bound]": "ten points towards the best bound's duals",
    "cg-surrogate[control=random]": "ten points in random directions",
    "cg-surrogate[control=mirrored]": "ten values of 2 − t",
    "cg-surrogate[control=single]": "t = 0.9 alone",
    "cg-smoothed": "one smoothed point (Wentges)",
}
_MEASURES = {"iterations": "iterations", "pivots": PIVOTS, "time": "seconds"}
_MEANING = (
    "Lagrangean pricing solves the knapsacks at the master's duals λ, and the surrogate at tλ for"
    " ten values of t from 0.5 to 1. The controls change the direction or the number of those"
    " points. Each value is over that of Lagrangean pricing, so below 1 is a saving. It is the"
    " geometric mean over the instances, with its 95% interval. Pivots are those of the master's"
    " simplex method."
)
_CUT_OFF = "≥, ≤ and ≈: a run hit its limit, and counts with the value that it had reached."

_Ratios = dict[str, list[Effect | None]]
"""For each variant, its ratio to Lagrangean pricing in each of the measures."""


def sheets(study: Study) -> Iterator[Sheet]:
    runs = _runs(study)
    if ratios := _ratios(runs):
        rows = [
            [
                _PRICING[label],
                *(effect.text() if effect else DASH for effect in effects),
                str(min(effect.count for effect in effects if effect)),
                label,
            ]
            for label, effects in ratios.items()
        ]
        columns = [*words("pricing at"), *numbers(*_MEASURES, "instances"), *words("variant")]
        notes = [_MEANING, _sizes(runs), _CUT_OFF * _has_cut_off(ratios), _protocol(study)]
        title = "Why the surrogate helps: other points at which to price"
        yield Sheet("controls", title, columns, rows, [*filter(None, notes)])


def plots(study: Study) -> Iterator[Plot]:
    runs = _runs(study)
    if ratios := _ratios(runs):
        cut_off = " Runs that hit their limit count as they stood." * _has_cut_off(ratios)
        caption = f"{_MEANING} {_sizes(runs)}{cut_off}"
        yield Plot("controls", caption, _figure(ratios), heading="Why the surrogate helps")


def _runs(study: Study) -> pd.DataFrame:
    runs = runs_of(study)
    return runs[runs.experiment.isin(EXPERIMENTS)]


def _protocol(study: Study) -> str:
    runs = [run for name in EXPERIMENTS for run in study.experiment(name).runs]
    return ExperimentRuns(name="controls", title="", runs=runs).protocol()


def _ratios(runs: pd.DataFrame) -> _Ratios:
    found = {
        label: [summarize(paired(runs, label, _LAGRANGEAN, x)) for x in _MEASURES.values()]
        for label in _PRICING
        if (runs.label == label).any()
    }
    return {label: effects for label, effects in found.items() if any(effects)}


def _has_cut_off(ratios: _Ratios) -> bool:
    return any(any(effect.cut_off) for each in ratios.values() for effect in each if effect)


def _sizes(runs: pd.DataFrame) -> str:
    sizes = sorted(set(zip(runs.tasks, runs.agents, strict=True)))
    listed = ", ".join(f"{agents} × {tasks}" for tasks, agents in sizes)
    return f"The sizes, as agents × tasks, are {listed}."


def _figure(ratios: _Ratios) -> Figure:
    """One panel, in which each way of pricing has three marks with their intervals."""
    figure = Figure(figsize=(COLUMN_WIDTH, 1 + 0.46 * len(ratios)), layout="constrained")
    axes = figure.subplots()
    axes.axvline(1, color="0.6", linewidth=1)
    for k, (measure, style) in enumerate(zip(_MEASURES, markers(), strict=False)):
        shown = {y + (k - 1) / 4: e for y, each in enumerate(ratios.values()) if (e := each[k])}
        for height, effect in shown.items():
            if interval := effect.interval():
                axes.hlines(height, *interval, color=style["color"], linewidth=1.2)
        values = [effect.value for effect in shown.values()]
        style |= {"markersize": 4, "label": measure}
        axes.plot(values, list(shown), **style)
    for y in range(0, len(ratios), 2):
        axes.axhspan(y - 0.5, y + 0.5, color="0.95", linewidth=0, zorder=0)
    names = [_PRICING[label].replace(" towards ", " towards\n") for label in ratios]
    axes.set_yticks(range(len(ratios)), names)
    axes.set(xscale="log", xlabel="ratio to Lagrangean pricing", ylim=(len(ratios) - 0.5, -0.5))
    axes.tick_params(axis="y", length=0)
    plain_log(axes.xaxis)
    legend_below(figure, axes)
    return figure
