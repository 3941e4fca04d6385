"""Figures of results against a swept option or parameter, and of ratios to a baseline."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from assignbench.analysis.baseline import Baseline, Groups, classes
from assignbench.analysis.contest import Contest, shifted_means
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import Estimate, gap_estimate, ratio_estimate
from assignbench.analysis.scores import mixed_processors
from assignbench.analysis.sweeps import Sweep, in_words, printed_names, sweeps, varied_options
from assignbench.report.figures.column import add_legend, column_figure, log_scale
from assignbench.report.figures.ratio_panels import ratio_panels
from assignbench.report.figures.style import MOST_VARIANTS, Plot, markers
from assignbench.report.tables.against_baseline import COUNTS

_WIDEST_LINEAR = 5  # ratios that span more than this factor get a logarithmic scale
_LINE: dict[str, Any] = {"linestyle": "-", "linewidth": 0.8, "markersize": 5}


def ratio_plots(baseline: Baseline) -> Iterator[Plot]:
    """The figure of S/L for each variant: its time and its first count over the baseline's."""
    experiment, names = baseline.experiment, printed_names(baseline.experiment)
    for place, label in enumerate(baseline.others[:MOST_VARIANTS], start=1):
        if (times := baseline.ratios(label).ratio).empty:
            continue
        counts = {f"ratio of {x}": baseline.ratios(label, x).ratio for x in COUNTS}
        first_count = [(title, ratios) for title, ratios in counts.items() if len(ratios)][:1]
        groups = classes(times.index)
        groups = (groups if len(groups) > 1 else {}) | {"all": list(times.index)}
        figure = ratio_panels(groups, dict([("ratio of CPU time", times), *first_count]))
        caption = (
            f"{names[label]} over {names[baseline.label]}: geometric means by class, with the"
            " number of instances in parentheses. Bars are 95% intervals. Below 1,"
            f" {names[label]} is ahead."
        )
        name = "ratios" if place == 1 else f"ratios-{place}"
        yield Plot(f"{experiment.name}-{name}", _with_warning(caption, experiment), figure)


def parameter_plot(
    parameter: str, groups: Groups, contest: Contest, baseline: Baseline | None
) -> Plot:
    """Gap, time and the ratio to the baseline against a parameter of the instances."""
    experiment, names = contest.experiment, printed_names(contest.experiment)
    figure, (quality, time, *ratio) = column_figure(3 if baseline else 2)
    labels = [x for x in contest.labels if x in contest.ranking[:MOST_VARIANTS]]
    curves = {}
    for index, (label, style) in enumerate(zip(labels, markers(), strict=False)):
        x, style = np.arange(len(groups)) + _offset(index, len(labels)), style | _LINE
        gaps = [gap_estimate(contest.gaps[label].filter(rows).dropna()) for rows in groups.values()]
        curves[names[label]] = _draw_estimates(quality, x, gaps, style)
        times = (contest.times.filter(rows, axis=0) for rows in groups.values())
        time.plot(x, [shifted_means(each)[label] for each in times], **style)
        if baseline and label != baseline.label:
            ratios = baseline.ratios(label).ratio
            means = [ratio_estimate(ratios.filter(rows)) for rows in groups.values()]
            _draw_estimates(ratio[0], x, means, style)
    _label_axes(quality, time, figure.axes[-1], parameter, list(groups))
    name = parameter.replace("_", " ")
    caption = (
        f"The {contest.kind} against the instances' {name}: the mean gap to"
        f" {contest.reference_name}, and the shifted geometric mean of the time."
    )
    if baseline:
        ratio[0].axhline(1, color="0.7", linewidth=1, zorder=0)
        ratio[0].set(ylabel="time ratio")
        if (spread := ratio[0].dataLim).ymax > _WIDEST_LINEAR * spread.ymin:
            log_scale(ratio[0], ratio[0].yaxis)
        caption += f" Below, the geometric mean of the time over that of {names[baseline.label]}."
    add_legend(figure, curves)
    caption += " Bars are 95% intervals, from five instances on."
    file = f"{experiment.name}-by-{parameter.replace('_', '-')}"
    return Plot(file, _with_warning(caption, experiment), figure)


def sweep_plots(contests: Sequence[Contest]) -> Iterator[Plot]:
    """A figure for each swept option, from the first contest that all its settings enter."""
    for sweep in sweeps(contests[0].experiment):
        if entered := [each for each in contests if set(sweep.settings) <= set(each.labels)]:
            yield from (_sweep(entered[0], sweep, option) for option in sweep.options)


def _sweep(contest: Contest, sweep: Sweep, option: str) -> Plot:
    """Gap and time against an option, with a line for each setting of the other options."""
    values = _in_order([setting[option] for setting in sweep.settings.values()])
    varied = [name for name in varied_options(sweep.settings) if name != option]
    series: dict[str, dict[int, str]] = {}
    for label, setting in sweep.settings.items():
        others = in_words({name: setting[name] for name in varied})
        series.setdefault(others, {})[values.index(setting[option])] = label

    figure, (quality, time) = column_figure(2)
    curves = {}
    for index, ((name, labels), style) in enumerate(zip(series.items(), markers(), strict=False)):
        places, style = sorted(labels), style | _LINE
        x = np.array(places) + _offset(index, len(series))
        gaps = [gap_estimate(contest.gaps[labels[k]].dropna()) for k in places]
        curves[name] = _draw_estimates(quality, x, gaps, style)
        time.plot(x, [contest.mean_times[labels[k]] for k in places], **style)
    _label_axes(quality, time, time, option, values)
    if len(series) > 1:
        add_legend(figure, curves)
    caption = (
        f"The {contest.kind} of {sweep.variant} against its option {option}: the mean gap to"
        f" {contest.reference_name} with its 95% interval, and the shifted geometric mean of the"
        " time. The best setting here was chosen on these instances."
    )
    name = "".join(c if c.isascii() and c.isalnum() else "-" for c in f"{sweep.variant}-{option}")
    experiment = contest.experiment
    return Plot(f"{experiment.name}-sweep-{name}", _with_warning(caption, experiment), figure)


def _in_order(values: list[str]) -> list[str]:
    """The distinct values: by size if they are numbers, and else as they were given."""
    distinct = list(dict.fromkeys(values))
    try:
        return sorted(distinct, key=float)
    except ValueError:
        return distinct


def _offset(index: int, count: int) -> float:
    """Lines are moved apart a little, so that their marks and bars do not hide each other."""
    return (index - (count - 1) / 2) * min(0.15, 0.6 / count)


def _draw_estimates(
    axes: Axes, x: np.ndarray, estimates: Sequence[Estimate | None], style: dict[str, Any]
) -> Line2D:
    for at, estimate in zip(x, estimates, strict=True):
        if estimate and estimate.interval:
            axes.vlines(at, *estimate.interval, color=style["color"], linewidth=0.8)
    return axes.plot(x, [each.value if each else math.nan for each in estimates], **style)[0]


def _label_axes(quality: Axes, time: Axes, lowest: Axes, swept: str, values: list[str]) -> None:
    top = max(quality.get_ylim()[1], 0.01)
    quality.set(ylabel="mean gap, %", ylim=(-0.05 * top, top))
    time.set(ylabel="CPU seconds", ylim=(0, 1.1 * time.get_ylim()[1]))
    lowest.set(xlabel=swept.replace("_", " "), xlim=(-0.5, len(values) - 0.5))
    lowest.set_xticks(range(len(values)), values)


def _with_warning(caption: str, experiment: ExperimentRuns) -> str:
    return " ".join(filter(None, [caption, mixed_processors(experiment, experiment.labels)]))
