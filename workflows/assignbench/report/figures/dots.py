"""Dot plots. Each thing that is measured has a line of its own, so no two marks can overlap."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from assignbench.report.figures.style import legend_below, markers, panels

_INCHES_A_MARK = 0.13


def dot_panels(rows: Sequence[str], count: int, series: int = 1) -> tuple[Figure, list[Axes]]:
    """Panels side by side that share these rows, the first at the top."""
    height = 0.4 + _INCHES_A_MARK * (series + 0.8) * len(rows)
    figure, axes = panels(count, height=height, sharey=True)
    axes[0].set_yticks(range(len(rows)), rows)
    axes[0].set_ylim(len(rows) - 0.5, -0.5)
    for panel in axes:
        panel.grid(axis="y", color="0.9")
        panel.set_axisbelow(True)
    return figure, axes


def time_and_gap_dots(runs: pd.DataFrame, time: str, time_label: str, gap_label: str) -> Figure:
    """Mean gaps on the left and mean times on the right, by the runs' `series` and `line`."""
    instances = runs.groupby(["series", "line", "row"], sort=False)[[time, "gap"]].mean()
    means = instances.groupby(["series", "line"], sort=False).mean().reset_index()
    rows, names = list(means.line.unique()), means.series.unique()
    figure, (gaps, times) = dot_panels(rows, 2, len(names))
    for index, (name, style) in enumerate(zip(names, markers(), strict=False)):
        own = means[means.series == name]
        heights = own.line.map(rows.index) + (index - (len(names) - 1) / 2) / (len(names) + 0.8)
        style |= {"markersize": 5, "clip_on": False, "label": name}
        times.plot(own[time], heights, **style)
        gaps.plot(own.gap, heights, **style)
    for panel, label in (times, time_label), (gaps, gap_label):
        panel.set(xlabel=label, xlim=(0, 1.05 * panel.get_xlim()[1]))
        panel.locator_params(axis="x", nbins=5)
    if len(names) > 1:
        legend_below(figure, gaps)
    return figure
