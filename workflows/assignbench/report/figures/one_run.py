"""How one run converged: column generation by iteration, or a tree over time and by its shape."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from assignbench.report.figures.style import TEXT_WIDTH, plain_log
from assignbench.runs.record import Record
from assignbench.runs.steps import Step
from assignopt.arrays import Floats

_BLUE, _ORANGE, _GREY = "#0072b2", "#d55e00", "#7f7f7f"
_NODE_STYLES: dict[str, dict[str, Any]] = {
    "branched": {"marker": "o", "color": _BLUE},
    "pruned": {"marker": "x", "color": _GREY},
    "unfinished": {"marker": "s", "color": "black"},
}


def plot_of_run(record: Record, steps: Sequence[Step], title: str) -> Figure | None:
    """The most telling figure that a run's steps and trace allow, if they allow any."""
    is_tree = bool(steps) and "node" in steps[0]
    if is_tree and len(steps) > 1:
        figure, (top, bottom) = _stacked(2)
        _draw_bounds_over_time(top, record)
        _draw_shape(bottom, steps, record.sign)
    elif steps and not is_tree:
        figure = _convergence(steps, record.sign)
    elif any("objective" in point or "bound" in point for point in record.trace):
        figure, (only,) = _stacked(1)
        _draw_bounds_over_time(only, record)
    else:
        return None
    figure.suptitle(title, fontsize=10)
    return figure


def _convergence(iterations: Sequence[Step], sign: int) -> Figure:
    """Master and bound, the gap between them if there is a bound, and the duals' movement."""
    number, master, bound, duals, point = (
        _series(iterations, name)
        for name in ("iteration", "master", "bound", "duals_moved", "point_moved")
    )
    has_bound = np.isfinite(bound).any()
    figure, axes = _stacked(3 if has_bound else 2, sharex=True)
    line: dict[str, Any] = {"marker": "." if len(number) < 40 else "", "linewidth": 1.2}
    axes[0].plot(number, master, color="black", label="restricted master", **line)
    if has_bound:
        axes[0].plot(number, bound, "--", color=_BLUE, label="best bound", **line)
        axes[1].semilogy(number, _positive(sign * (master - bound)), color="black", **line)
        axes[1].set_ylabel("gap between them")
    _value_axis(axes[0], master, bound)
    axes[-1].semilogy(number, _positive(duals), color="black", label="master's duals", **line)
    if not np.allclose(duals, point):
        axes[-1].semilogy(number, _positive(point), color=_ORANGE, label="smoothed point", **line)
    axes[-1].set(xlabel="iteration", ylabel="distance moved", xlim=(0, len(number) + 1))
    axes[-1].xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    for each in axes[1:]:
        plain_log(each.yaxis)
    for each in axes[0], axes[-1]:
        _legend_above(each)
    return figure


def _draw_bounds_over_time(axes: Axes, record: Record) -> None:
    seconds, best, bound = (_series(record.trace, key) for key in ("seconds", "objective", "bound"))
    for values, label, colour, line in (
        (best, "best solution", "black", "-"),
        (bound, "bound", _BLUE, "--"),
    ):
        if np.isfinite(values).any():
            last: dict[str, Any] = {"marker": ".", "markevery": [-1]}
            axes.step(seconds, values, line, where="post", color=colour, label=label, **last)
    _value_axis(axes, best, bound)
    axes.set_xlabel("CPU seconds")
    axes.set_xlim(left=0)
    _legend_above(axes)


def _draw_shape(axes: Axes, nodes: Sequence[Step], sign: int) -> None:
    """The explored nodes by depth, with the leaves spread evenly and each parent above its own."""
    across = _places_across(nodes)
    place = {node["node"]: (across[node["node"]], node["depth"]) for node in nodes}
    edges = [(place[node["parent"]], place[node["node"]]) for node in nodes if node["parent"]]
    axes.add_collection(LineCollection(edges, colors=_GREY, linewidths=0.5, zorder=1))
    size = float(np.clip(60 / np.sqrt(len(nodes)), 1, 5))
    for outcome, style in _NODE_STYLES.items():
        if places := [place[node["node"]] for node in nodes if node["outcome"] == outcome]:
            axes.plot(*np.transpose(places), linestyle="", markersize=size, label=outcome, **style)
    incumbents = np.array([np.inf, *(sign * node["incumbent"] for node in nodes)])
    improved = np.flatnonzero(incumbents[1:] < incumbents[:-1]).tolist()
    if places := [place[nodes[k]["node"]] for k in improved]:
        axes.plot(*np.transpose(places), "*", color=_ORANGE, markersize=9, label="better solution")
    axes.set(xticks=[], ylabel="depth", ylim=(max(node["depth"] for node in nodes) + 0.5, -0.5))
    axes.set_xlabel(f"{len(nodes):,} nodes explored")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines["bottom"].set_visible(False)
    _legend_above(axes)


def _places_across(nodes: Sequence[Step]) -> dict[int, float]:
    """Each node's place from left to right. A parent comes before its children in `nodes`."""
    leaves_below: dict[int | None, int] = defaultdict(int)
    for node in reversed(nodes):
        leaves_below[node["node"]] = leaves_below[node["node"]] or 1
        leaves_below[node["parent"]] += leaves_below[node["node"]]
    first_free: dict[int | None, int] = {None: 0}
    places = {}
    for node in nodes:
        number, left = node["node"], first_free[node["parent"]]
        first_free[number], first_free[node["parent"]] = left, left + leaves_below[number]
        places[number] = left + leaves_below[number] / 2
    return places


def _value_axis(axes: Axes, *curves: Floats) -> None:
    """It shows no rounding errors, and cuts off first values that would flatten all others."""
    axes.set_ylabel("value")
    axes.ticklabel_format(axis="y", useOffset=False)
    values = np.concatenate(curves)
    late = np.concatenate([curve[len(curve) // 2 :] for curve in curves])
    values, late = values[np.isfinite(values)], late[np.isfinite(late)]
    if len(late):
        reach = max(3 * np.ptp(late), 1e-3 * np.abs(late).max()) or 1.0
        low, high = max(values.min(), late.min() - reach), min(values.max(), late.max() + reach)
        margin = max(high - low, reach / 100) / 20
        axes.set_ylim(low - margin, high + margin)


def _series(points: Sequence[Mapping[str, Any]], name: str) -> Floats:
    values = np.array([point.get(name, np.nan) for point in points], dtype=float)
    return np.where(np.isfinite(values), values, np.nan)


def _positive(values: Floats) -> Floats:
    """For a logarithmic axis, without what is zero but for rounding."""
    return np.where(values > 1e-9 * np.nanmax(values, initial=100.0), values, np.nan)


def _stacked(count: int, sharex: bool = False) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(TEXT_WIDTH, 1.6 + 1.8 * count), layout="constrained")
    return figure, list(figure.subplots(count, squeeze=False, sharex=sharex).flat)


def _legend_above(axes: Axes) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, borderaxespad=0)
