"""A forest plot: each of our effects with its interval, beside the value that the paper prints.

Each label stands above its interval, so that the figure is narrow enough to read on a phone.
"""

import math
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from assignbench.analysis.effects import Effect, bound_sign
from assignbench.report.figures.style import COLUMN_WIDTH, OUTCOMES, plain_log
from assignbench.report.tables.sheet import DASH, effect_text

_TEXT, _TRACK, _AXIS_AND_TITLE, _LEGEND_ROW = 0.15, 0.17, 0.68, 0.2  # heights in inches
_AXES_SHARE = 0.72  # of the figure's width; the numbers take the rest
_OURS_AT, _PRINTED_AT = 1.2, 1.39  # where the numbers end, in widths of the axes
_LETTERS_A_LINE = 72
_WIDEST_RATIO = 20  # a ratio beyond this factor is drawn as an arrow at the edge
_GREY, _CLAIMED = "0.35", "#d5ecdf"
_PRINTED: dict[str, Any] = {"marker": "D", "color": "#d55e00", "mfc": "white", "ms": 6.5}
_OTHER_READING: dict[str, Any] = {"marker": "|", "color": _GREY, "ms": 7}


class Row(NamedTuple):
    label: str
    ours: Effect
    outcome: str = ""
    printed: str = ""
    """The paper's value of the same statistic, as a decimal number."""
    claimed: tuple[float, float] | None = None
    """The range in which the claim holds."""
    other_readings: Sequence[float] = ()
    remark: str = ""
    """A few words at the end of the label's line."""

    @property
    def lines(self) -> list[str]:
        return textwrap.wrap(self.label, _LETTERS_A_LINE - len(self.remark)) or [""]

    @property
    def height(self) -> float:
        return _TEXT * len(self.lines) + _TRACK


class Panel(NamedTuple):
    """Rows that share an axis. They are all ratios, or all differences."""

    title: str
    axis_label: str
    rows: Sequence[Row]


def forest(panels: Sequence[Panel], width: float = COLUMN_WIDTH, room: float = 1) -> Figure:
    """The panels one below the other. `room` stretches the rows."""
    heights = [room * sum(row.height for row in panel.rows) for panel in panels]
    legend = _legend([row for panel in panels for row in panel.rows])
    height = sum(heights) + _AXIS_AND_TITLE * len(panels)
    height += _LEGEND_ROW * math.ceil(len(legend) / 2)
    figure = Figure(figsize=(width, height))
    figure.set_layout_engine("constrained", rect=(0.01, 0, _AXES_SHARE, 1), hspace=0)
    column = figure.subplots(len(panels), height_ratios=heights, squeeze=False).flat
    for axes, panel in zip(column, panels, strict=True):
        _draw_panel(axes, panel)
    place: Any = "outside upper left" if panels[1:] else "outside lower left"
    figure.legend(handles=legend, loc=place, ncols=2, fontsize=8.5, columnspacing=1.2)
    return figure


def _draw_panel(axes: Axes, panel: Panel) -> None:
    is_ratio = panel.rows[0].ours.is_ratio
    axes.set(xscale="log" if is_ratio else "linear", xlim=_limits(panel.rows), yticks=[])
    if is_ratio:
        plain_log(axes.xaxis)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.spines.left.set_visible(False)
    axes.set_xlabel(panel.axis_label, size=8.5, color=_GREY, labelpad=1, loc="left")
    axes.set_title(panel.title, loc="left", weight="bold", pad=4)
    for x, heading in (_OURS_AT, "ours"), (_PRINTED_AT, "printed"):
        _write(axes, x, -0.02, heading, ha="right", va="bottom", color=_GREY)
    top = 0.0
    for row in panel.rows:
        _draw_row(axes, row, top)
        top += row.height
    axes.set_ylim(top + 0.02, 0)


def _draw_row(axes: Axes, row: Row, top: float) -> None:
    ours, y = row.ours, top + row.height - _TRACK / 2
    left, right = axes.get_xlim()
    look = _look(row.outcome)

    def inside(*values: float) -> list[float]:
        return [min(max(value, left), right) for value in values]

    def mark(value: float, **style: Any) -> None:
        if not left <= value <= right:
            style["marker"] = "<" if value < left else ">"
        axes.plot(inside(value), [y], clip_on=False, in_layout=False, **style)

    edges = y - 0.4 * _TRACK, y + 0.4 * _TRACK
    axes.fill_between([left, right], *edges, color="0.95", linewidth=0)
    if row.claimed:
        axes.fill_between(inside(*row.claimed), *edges, color=_CLAIMED, linewidth=0)
    axes.vlines(ours.neutral, *edges, color="black", linewidth=0.8)
    for value in row.other_readings:
        if left <= value <= right:
            mark(value, **_OTHER_READING)
    if interval := ours.shown_interval:
        low, high = inside(*interval)
        axes.hlines(y, low, high, color=look["color"], linewidth=1.8)
    if row.printed:
        mark(float(row.printed), **_PRINTED)
    mark(ours.value, **look)
    bold = {"ha": "right", "color": look["color"], "weight": "bold"}
    _write(axes, 0, edges[0] - 0.01, "\n".join(row.lines), va="bottom")
    _write(axes, _PRINTED_AT, edges[0] - 0.01, row.remark, va="bottom", **bold)
    value_text = bound_sign(*ours.cut_off) + effect_text(ours.value, ours.is_ratio)
    _write(axes, _OURS_AT, y, value_text, **bold)
    _write(axes, _PRINTED_AT, y, row.printed or DASH, ha="right")


def _limits(rows: Sequence[Row]) -> tuple[float, float]:
    """The ends of an axis that holds every estimate, interval and printed value."""
    values = [rows[0].ours.neutral]
    for row in rows:
        values += [row.ours.value, *(row.ours.shown_interval or ())]
        values += [float(row.printed)] if row.printed else []
    values = list(filter(math.isfinite, values))
    if rows[0].ours.is_ratio:
        values += [end for row in rows for end in row.claimed or () if math.isfinite(end)]
        low, high = max(min(values), 1 / _WIDEST_RATIO), min(max(values), _WIDEST_RATIO)
        return low / 1.1, high * 1.1
    margin = 0.05 * (max(values) - min(values)) or 1
    return min(values) - margin, max(values) + margin


def _look(outcome: str) -> dict[str, Any]:
    if mark := OUTCOMES.get(outcome):
        return {"marker": mark.marker, "color": mark.colour, "ms": 5.5}
    return {"marker": "o", "color": _GREY, "mfc": "white", "ms": 4.5}


def _legend(rows: Sequence[Row]) -> list[Line2D | Patch]:
    """Only what occurs. An outcome that its row spells out needs no entry."""
    outcomes = {row.outcome if row.outcome in OUTCOMES else "" for row in rows if not row.remark}
    entries: list[Line2D | Patch] = [
        Line2D([], [], label=outcome or "ours, with no outcome", **_look(outcome))
        for outcome in [*OUTCOMES, ""]
        if outcome in outcomes
    ] or [Line2D([], [], color=_GREY, linewidth=1.8, label="our 95% interval")]
    if any(row.printed for row in rows):
        entries.append(Line2D([], [], linestyle="", label="printed", **_PRINTED))
    if any(row.other_readings for row in rows):
        label = "ours, in another reading"
        entries.append(Line2D([], [], linestyle="", label=label, **_OTHER_READING))
    if any(row.claimed for row in rows):
        entries.append(Patch(color=_CLAIMED, label="where the claim holds"))
    return entries


def _write(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """`x` is a share of the axes' width, and `y` is in the rows' inches."""
    where = axes.get_yaxis_transform()
    axes.text(x, y, text, {"size": 8.5, "va": "center", **style}, transform=where, in_layout=False)
