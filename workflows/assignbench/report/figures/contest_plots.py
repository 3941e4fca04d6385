"""The figures of a comparison. Each has no title, so that it can go into a paper as it is."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from assignbench.analysis import anytime
from assignbench.analysis import scores as score
from assignbench.analysis.contest import Contest
from assignbench.analysis.estimates import gap_estimate
from assignbench.analysis.frame import seed_means
from assignbench.analysis.sweeps import (
    Sweep,
    in_words,
    printed_names,
    sweeps,
    unprinted_options,
    varied_options,
)
from assignbench.report.figures.column import (
    add_legend,
    column_figure,
    draw_distribution,
    gap_scale,
    log_scale,
)
from assignbench.report.figures.style import COLUMN_WIDTH, Plot, lines, markers
from assignbench.runs.record import Record

_MOST_CURVES = 7
_MARK_SIZE = 0.055  # as a fraction of an axis: marks that are closer than this would overlap
_UNTRACED = "last solution only"


def comparison_plots(contests: Sequence[Contest]) -> Iterator[Plot]:
    """The figures of each contest that has two entrants or more, the leading one first."""
    contested = [contest for contest in contests if len(contest.labels) > 1]
    if not contested:
        return
    for sweep in sweeps(contests[0].experiment):
        entered = [c for c in contested if set(sweep.settings) <= set(c.labels)]
        if entered:
            yield from (_sweep(entered[0], sweep, option) for option in sweep.options)
    for contest in contested:
        leading = contest is contests[0]
        if contest.kind == "solutions" and len(contest.gaps):
            yield _gap_over_time(contest)
            yield from _time_to_target(contest)
        if contest.kind == "bounds" and len(contest.gaps):
            yield _bound_gaps(contest)
        if contest.kind != "solutions" and leading:
            yield _performance_profile(contest)
        if leading and len(contest.labels) == 2:
            yield from _scatter(contest)


def performance_ratios(contest: Contest) -> dict[str, list[float]]:
    """For each variant and instance, its time over the fastest one's. Infinite where it failed."""
    runs = contest.runs
    times = seed_means(
        runs.assign(time=runs.seconds.where(runs.succeeded)), "time", finished_only=True
    )
    ratios = times.div(times.min(axis=1), axis=0).reindex(contest.experiment.rows)
    return ratios.fillna(math.inf).to_dict("list")


def _performance_profile(contest: Contest) -> Plot:
    figure, (axes,) = column_figure()
    ratios = performance_ratios(contest)
    largest = max((r for own in ratios.values() for r in own if r < math.inf), default=1.0)
    curves = {
        name: draw_distribution(axes, ratios[label], 1.0, 1.3 * largest, style)
        for label, name, style in _drawn(contest)
    }
    axes.set(xlabel="time, as a multiple of the fastest variant's", ylabel="% of instances")
    log_scale(axes, axes.xaxis)
    add_legend(figure, curves)
    goal = "a proof" if contest.kind == "proofs" else "the final bound, whatever its quality"
    caption = f"Performance profile (Dolan and Moré) of the time to {goal}. Higher is faster."
    return _plot(contest, "profile", caption, figure)


def _gap_over_time(contest: Contest) -> Plot:
    figure, (axes,) = column_figure()
    moments = np.geomspace(*_time_range(contest), 200)
    curves, final_gaps = {}, []
    for label, name, style in _drawn(contest):
        runs = contest.runs_of(label).dropna(subset="reference")
        if runs.empty:
            continue
        by_run = pd.DataFrame(map(partial(_gaps_at, moments), runs.record, runs.reference))
        gaps, shown = by_run.groupby(runs.row.to_numpy()).mean().mean().to_numpy(), slice(None)
        final_gaps.append(gaps[-1])
        if label in contest.untraced:
            shown = slice(int(np.argmax(gaps == gaps[-1])), None)
            name, style = f"{name}, {_UNTRACED}", style | {"marker": "o", "markevery": [0]}
        (curves[name],) = axes.step(moments[shown], gaps[shown], where="post", **style)
    axes.set(xlabel="CPU seconds", ylabel="mean gap, %", xlim=(moments[0], moments[-1]))
    log_scale(axes, axes.xaxis)
    gap_scale(axes, axes.yaxis, [*final_gaps, 100.0])
    add_legend(figure, curves)
    caption = (
        f"Mean gap from the best solution so far to {contest.reference_name}. A run counts as 100%"
        " until its first solution."
    )
    if contest.untraced:
        caption += " A variant with no trace is drawn from when its last run gives its solution."
    return _plot(contest, "gap-over-time", caption, figure)


def _gaps_at(moments: np.ndarray, record: Record, reference: float) -> np.ndarray:
    gaps = np.full(len(moments), 100.0)
    for seconds, objective in anytime.incumbents(record):
        gaps[moments >= seconds] = score.solution_gap(objective, reference, record.sign)
    return gaps


def _time_to_target(contest: Contest) -> Iterator[Plot]:
    """The distribution of the time to each target, with a panel for each that some run reaches."""
    percent = anytime.TARGET_PERCENT
    reached = {}
    for target, gap in [(f"within {percent:g}%", percent), ("at best known", 0.0)]:
        measure = partial(anytime.time_to_target, percent=gap)
        times = {
            label: anytime.measured(contest.runs_of(label), measure) for label in contest.labels
        }
        if any(math.isfinite(seconds) for own in times.values() for seconds in own):
            reached[target] = times
    if not reached:
        return
    figure, panels = column_figure(len(reached))
    curves, time_range = {}, _time_range(contest)
    for axes, (target, times) in zip(panels, reached.items(), strict=True):
        for label, name, style in _drawn(contest):
            name = f"{name}, {_UNTRACED}" if label in contest.untraced else name
            curves[name] = draw_distribution(axes, times[label], *time_range, style)
        axes.set(ylabel=f"% of runs {target}")
    panels[-1].set(xlabel="CPU seconds")
    log_scale(panels[-1], panels[-1].xaxis)
    add_legend(figure, curves)
    caption = f"Time to target: the runs that are within {percent:g}% of {contest.reference_name}"
    caption += (
        ", and below, those that have reached it."
        if len(reached) > 1
        else ". No run reaches that value."
    )
    if contest.untraced:
        caption += " A run with no trace counts only from its end."
    yield _plot(contest, "time-to-target", caption, figure)


def _time_range(contest: Contest) -> tuple[float, float]:
    """From before the first solution of any run until after the end of the longest."""
    ends = list(contest.runs.seconds)
    firsts = [found[0][0] for found in map(anytime.incumbents, contest.runs.record) if found]
    return min(firsts or ends) / 1.5, 1.5 * max(ends)


def _bound_gaps(contest: Contest) -> Plot:
    figure, (axes,) = column_figure()
    gaps = {label: list(contest.gaps[label].dropna()) for label in contest.labels}
    every_gap = [gap for own in gaps.values() for gap in own]
    curves = {
        name: draw_distribution(axes, gaps[label], 0.0, 1.3 * max(every_gap) or 1.0, style)
        for label, name, style in _drawn(contest)
    }
    axes.set(xlabel="gap of the bound, %", ylabel="% of instances")
    gap_scale(axes, axes.xaxis, every_gap)
    add_legend(figure, curves)
    caption = (
        f"The instances on which the bound is within a given gap of {contest.reference_name}."
        " Higher is tighter."
    )
    return _plot(contest, "bound-gaps", caption, figure)


def _scatter(contest: Contest) -> Iterator[Plot]:
    """Two variants instance by instance: their gaps if those are what decides, else their times."""
    first, second = contest.labels
    pair = contest.pairs[0]
    on_gap = pair.gap.p is not None and bool(pair.gap.winner or not pair.winner)
    both = contest.gaps.dropna() if on_gap else contest.paired_times(first, second)
    if both.empty:
        return
    points = both.to_numpy()
    figure, (axes,) = column_figure(height=COLUMN_WIDTH - 0.3)
    values = list(points.flat)
    if not on_gap:
        limits = min(values) / 1.4, 1.4 * max(values)
        axes.set(xlim=limits, ylim=limits)
    for axis in (axes.xaxis, axes.yaxis):
        if on_gap:
            gap_scale(axes, axis, values)
        else:
            log_scale(axes, axis)
    axes.plot([0, 1], [0, 1], transform=axes.transAxes, color="0.6", linewidth=0.8)
    to_axes = axes.transScale + axes.transLimits
    for (x, y), count in _clusters(to_axes.transform(points)):
        size = 6 if count == 1 else 13
        axes.plot(x, y, "o", color="#0072b2", markersize=size, transform=axes.transAxes)
        if count > 1:
            centred: dict[str, Any] = {
                "ha": "center",
                "va": "center_baseline",
                "transform": axes.transAxes,
            }
            axes.text(x, y, str(count), color="white", fontsize=8, **centred)
    names, unit = printed_names(contest.experiment), "gap, %" if on_gap else "CPU seconds"
    xlabel, ylabel = (textwrap.fill(f"{names[label]}: {unit}", 55) for label in contest.labels)
    axes.set(xlabel=xlabel, ylabel=ylabel, box_aspect=1)
    measure = f"Gap to {contest.reference_name}" if on_gap else "Time"
    caption = (
        f"{measure} on each instance. Below the diagonal {names[second]} is better. A number counts"
        " instances that are too close to be drawn apart."
    )
    if not on_gap:
        caption += " A run without an answer is drawn at the time limit."
    yield _plot(contest, "scatter", caption, figure)


def _clusters(points: np.ndarray) -> list[tuple[tuple[float, float], int]]:
    """Points that are at least a mark apart, each with the number of points that it stands for."""
    counts: dict[tuple[float, float], int] = {}
    for point in map(tuple, points.tolist()):
        nearest = min(counts, key=partial(math.dist, point), default=point)
        centre = nearest if math.dist(point, nearest) < _MARK_SIZE else point
        counts[centre] = counts.get(centre, 0) + 1
    return list(counts.items())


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
        offset = (index - (len(series) - 1) / 2) * min(0.15, 0.6 / len(series))
        style = style | {"linestyle": "-", "linewidth": 0.8, "markersize": 5}
        places = sorted(labels)
        estimates = [gap_estimate(contest.gaps[labels[k]].dropna()) for k in places]
        gaps = [estimate.value if estimate else math.nan for estimate in estimates]
        x = np.array(places) + offset
        (curves[name],) = quality.plot(x, gaps, **style)
        for at, estimate in zip(x, estimates, strict=True):
            if estimate and estimate.interval:
                quality.vlines(at, *estimate.interval, color=style["color"], linewidth=0.8)
        time.plot(x, [contest.mean_times[labels[k]] for k in places], **style)
    quality.set(ylabel="mean gap, %")
    time.set(ylabel="CPU seconds", xlabel=option.replace("_", " "), xlim=(-0.5, len(values) - 0.5))
    time.set_ylim(0, 1.1 * time.get_ylim()[1])
    time.set_xticks(range(len(values)), values)
    if len(series) > 1:
        add_legend(figure, curves)
    caption = (
        f"The {contest.kind} of {sweep.variant} against its option {option}: the mean gap to"
        f" {contest.reference_name} with its 95% interval, and the shifted geometric mean of the"
        " time. The best setting here was chosen on these instances."
    )
    name = "".join(c if c.isascii() and c.isalnum() else "-" for c in f"{sweep.variant}-{option}")
    return _plot(contest, f"sweep-{name}", caption, figure)


def _in_order(values: list[str]) -> list[str]:
    """The distinct values: by size if they are numbers, and else as they were given."""
    distinct = list(dict.fromkeys(values))
    try:
        return sorted(distinct, key=float)
    except ValueError:
        return distinct


def _drawn(contest: Contest) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """The label, name and line of each variant to draw. A variant has one line in every figure."""
    experiment, shown = contest.experiment, contest.ranking[:_MOST_CURVES]
    names = printed_names(experiment)
    styled = experiment.labels if len(experiment.labels) <= _MOST_CURVES else shown
    styles = dict(zip(styled, lines(), strict=False))
    return ((label, names[label], styles[label]) for label in shown)


def _plot(contest: Contest, name: str, caption: str, figure: Figure) -> Plot:
    experiment = contest.experiment
    if len(contest.labels) > _MOST_CURVES and not name.startswith("sweep"):
        caption += f" Only the best {_MOST_CURVES} variants are drawn."
    if not name.startswith("sweep") and (options := unprinted_options(experiment, contest.labels)):
        caption += f" {options}"
    if warning := score.mixed_processors(experiment, contest.labels):
        caption += f" {warning}"
    return Plot(f"{experiment.name}-{name}", caption, figure)
