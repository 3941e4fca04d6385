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
from assignbench.analysis.frame import seed_means
from assignbench.analysis.sweeps import printed_names, unprinted_options
from assignbench.report.figures.column import (
    add_legend,
    column_figure,
    draw_distribution,
    gap_scale,
    log_scale,
)
from assignbench.report.figures.style import COLUMN_WIDTH, MOST_VARIANTS, Plot, lines
from assignbench.runs.record import Record

_MARK_SIZE = 0.055  # as a fraction of an axis: marks that are closer than this would overlap
_UNTRACED = "last solution only"


def comparison_plots(contests: Sequence[Contest]) -> Iterator[Plot]:
    """The figures of each contest that has two entrants or more, the leading one first."""
    for contest in (contest for contest in contests if len(contest.labels) > 1):
        leading = contest is contests[0]
        if contest.kind == "solutions" and len(contest.gaps):
            yield _gap_over_time(contest)
            yield from _time_to_target(contest)
        if contest.kind == "bounds" and len(contest.gaps) and not contest.same_bound:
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
    start, end = _time_range(contest)
    moments = np.union1d(np.geomspace(start, end, 200), contest.runs.limit.clip(start, end))
    curves, final_gaps = {}, []
    for label, name, style in _drawn(contest):
        runs = contest.runs_of(label).dropna(subset="reference")
        if runs.empty:
            continue
        by_run = pd.DataFrame(map(partial(_gaps_at, moments), runs.record, runs.reference))
        gaps = by_run.groupby(runs.row.to_numpy()).mean().mean().to_numpy()
        gaps = gaps[moments <= max(start, runs.limit.max())]
        shown = slice(len(gaps))
        final_gaps.append(gaps[-1])
        if label in contest.untraced:
            shown = slice(int(np.argmax(gaps == gaps[-1])), len(gaps))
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
        gaps[moments >= _as_drawn(seconds, score.limit(record))] = score.solution_gap(
            objective, reference, record.sign
        )
    return gaps


def _as_drawn(seconds: float, limit: float) -> float:
    """An answer that is handed over just after the limit is drawn at the limit."""
    return min(seconds, limit) if seconds <= score.LATE_FACTOR * limit else seconds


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
    curves, (start, end) = {}, _time_range(contest)
    for axes, (target, times) in zip(panels, reached.items(), strict=True):
        for label, name, style in _drawn(contest):
            name = f"{name}, {_UNTRACED}" if label in contest.untraced else name
            limit = contest.runs_of(label).limit.max()
            drawn = [_as_drawn(seconds, limit) for seconds in times[label]]
            curves[name] = draw_distribution(axes, drawn, start, np.clip(limit, start, end), style)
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
    """From before any run's first solution until after the longest's end, or the limit."""
    ends = list(contest.runs.seconds)
    firsts = [found[0][0] for found in map(anytime.incumbents, contest.runs.record) if found]
    end = min(1.5 * max(ends), contest.runs.limit.max())
    return min(*(firsts or ends), end) / 1.5, end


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
    if not on_gap and contest.experiment.scoring.timeouts != "common":
        caption += f" A run without an answer is drawn at {contest.experiment.scoring.charge}."
    yield _plot(contest, "scatter", caption, figure)


def _clusters(points: np.ndarray) -> list[tuple[tuple[float, float], int]]:
    """Points that are at least a mark apart, each with the number of points that it stands for."""
    counts: dict[tuple[float, float], int] = {}
    for point in map(tuple, points.tolist()):
        nearest = min(counts, key=partial(math.dist, point), default=point)
        centre = nearest if math.dist(point, nearest) < _MARK_SIZE else point
        counts[centre] = counts.get(centre, 0) + 1
    return list(counts.items())


def _drawn(contest: Contest) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """The label, name and line of each variant to draw. A variant has one line in every figure."""
    experiment, shown = contest.experiment, contest.ranking[:MOST_VARIANTS]
    names = printed_names(experiment)
    styled = experiment.labels if len(experiment.labels) <= MOST_VARIANTS else shown
    styles = dict(zip(styled, lines(), strict=False))
    return ((label, names[label], styles[label]) for label in shown)


def _plot(contest: Contest, name: str, caption: str, figure: Figure) -> Plot:
    experiment = contest.experiment
    if len(contest.labels) > MOST_VARIANTS:
        caption += f" Only the best {MOST_VARIANTS} variants are drawn."
    if options := unprinted_options(experiment, contest.labels):
        caption += f" {options}"
    if contest.uneven:
        caption += " The variants did not run the same instances."
    if warning := score.mixed_processors(experiment, contest.labels):
        caption += f" {warning}"
    return Plot(f"{experiment.name}-{name}", caption, figure)
