"""A map of a cell solution: hexagons by switch, the switches, and the handoffs that it cuts."""

import math

import matplotlib as mpl
import numpy as np
import scipy
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from assignbench.report.figures.style import TEXT_WIDTH
from assignbench.runs.record import Record
from assignopt import CellInstance, DualHomingInstance
from assignopt.arrays import Floats, Ints

_MOST_LABELLED = 400


def cell_map(
    instance: CellInstance | DualHomingInstance, record: Record, titled: bool = True
) -> Figure:
    """Draw the map. Of a dual homing solution, it shows the first pattern."""
    assert instance.position is not None and record.assignment is not None
    place, switch = instance.position, np.array(record.assignment)
    sites = [] if instance.switch_cell is None else instance.switch_cell.tolist()
    figure = Figure(figsize=(TEXT_WIDTH, 6.5), layout="constrained")
    axes = figure.subplots()
    if titled:
        axes.set_title(f"{record.instance} by {record.variant}: cost {record.objective:.6g}")
    hexagons, fills = list(place[:, None] + _hexagon(place)), mpl.colormaps["Set3"](switch % 12)
    axes.add_collection(PolyCollection(hexagons, facecolors=fills, edgecolors="white"))
    axes.add_collection(_paid_handoffs(instance.handoff, place, switch))
    axes.plot(*place[sites].T, "ks", markersize=13, markerfacecolor="white", label="a switch")
    axes.plot([], [], "k", linewidth=2, label="a handoff that is paid; wider costs more")
    if len(place) <= _MOST_LABELLED:
        switch[sites] = range(len(sites))
        for (x, y), number in zip(place, switch, strict=True):
            axes.text(x, y, str(number), ha="center", va="center_baseline", fontsize=7)
    figure.legend(loc="outside lower center", ncols=2, title="Each cell shows its switch")
    axes.set_aspect("equal")
    axes.autoscale()
    axes.set_axis_off()
    return figure


def _paid_handoffs(handoff: Floats, place: Floats, switch: Ints) -> LineCollection:
    """A bar across each border that is cut, for both directions together."""
    paid: dict[tuple[int, int], float] = {}
    for i, j, cost in handoff.tolist():
        if switch[int(i)] != switch[int(j)] and cost > 0:
            pair = int(min(i, j)), int(max(i, j))
            paid[pair] = paid.get(pair, 0.0) + cost
    bars = [np.array([[0.66, 0.34], [0.34, 0.66]]) @ place[list(pair)] for pair in paid]
    highest = max(paid.values(), default=1.0)
    widths = [0.6 + 3.4 * cost / highest for cost in paid.values()]
    return LineCollection(bars, linewidths=widths, colors="black")


def _hexagon(place: Floats) -> Floats:
    """Corners about the origin, with the size and the direction that tile these centres."""
    step = np.array([1.0, 0.0])
    if len(place) > 1:
        step = place[scipy.spatial.KDTree(place).query(place[0], k=2)[1][1]] - place[0]
    angles = math.atan2(step[1], step[0]) + math.pi / 6 + np.arange(6) * math.pi / 3
    radius = (math.hypot(*step) or 1.0) / math.sqrt(3)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])
