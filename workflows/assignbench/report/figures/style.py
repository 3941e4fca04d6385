"""What the figures share."""

import io
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from assignopt.formats.atomic import write_atomically

mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "text.parse_math": False,  # a dollar in a variant's name is a dollar
        "savefig.dpi": 140,
        "pdf.fonttype": 42,
    }
)
COLUMN_WIDTH, TEXT_WIDTH = 4.8, 7.0
"""In inches. A figure has one of these widths, so that a journal need hardly scale its letters."""
_COLOURS = ["#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7f7f7f", "#b8860b"]
_LINES = ["-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1))]
_MARKERS = "osD^vPX*<>"
MOST_VARIANTS = len(_COLOURS)
"""A figure draws no more variants than it has colours."""


class Mark(NamedTuple):
    """How an outcome looks, in a figure and on the page."""

    colour: str
    marker: str
    """Matplotlib's name of the shape."""
    symbol: str
    """The same shape as a character."""


OUTCOMES = {
    "reproduced": Mark("#00734f", "o", "●"),
    "not reproduced": Mark("#b0121b", "X", "✖"),
    "printed effect excluded": Mark("#6a3d9a", "s", "■"),
    "inconclusive": Mark("#8a5a00", "^", "▲"),
}


OPENING_FIGURE = "findings"
"""If a paper's folder draws a figure of this name, the page opens with it."""


class Plot(NamedTuple):
    name: str
    caption: str
    figure: Figure
    heading: str = ""
    """With one, a paper's figure gets a section of the page, with the tables named after it."""


def panels(count: int = 1, height: float = 2.9, **shared: Any) -> tuple[Figure, list[Axes]]:
    """A figure with its axes in rows of at most three. It has no title: the caption gives that."""
    across = 2 if count == 4 else min(count, 3)
    down = -(-count // across)
    width = COLUMN_WIDTH if count == 1 else TEXT_WIDTH
    figure = Figure(figsize=(width, height * down + 0.5), layout="constrained")
    axes = list(figure.subplots(down, across, squeeze=False, **shared).flat)
    for unused in axes[count:]:
        unused.remove()
    return figure, axes[:count]


def lines() -> Iterator[dict[str, Any]]:
    for colour, line in zip(cycle(_COLOURS), cycle(_LINES)):
        yield {"color": colour, "linestyle": line}


def markers() -> Iterator[dict[str, Any]]:
    for colour, marker in zip(cycle(_COLOURS), cycle(_MARKERS)):
        yield {"color": colour, "marker": marker, "markersize": 8, "linestyle": ""}


def plain_log(axis: Axis) -> None:
    """Ordinary numbers on a logarithmic axis, with more of them if its range is short."""
    low, high = sorted(axis.get_view_interval())
    steps = (1, 1.5, 2, 3, 5, 7) if high < 10 * low else (1, 2, 5) if high < 100 * low else (1,)
    nearly_linear = high < 2.5 * low  # so short that it might hold only one of those
    evenly = MaxNLocator(5, steps=[1, 2, 5, 10])
    axis.set_major_locator(evenly if nearly_linear else LogLocator(subs=steps))
    axis.set_major_formatter(lambda value, _: f"{value:g}")
    axis.set_minor_formatter(NullFormatter())


def legend_below(figure: Figure, axes: Axes, columns: int = 3) -> None:
    handles = [line for line in axes.lines if not str(line.get_label()).startswith("_child")]
    labels = [str(handle.get_label()) for handle in handles]
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, handlelength=3)


def save(figure: Figure, file: Path) -> None:
    """In the format that the suffix names. A PDF gets no date, so equal data gives equal bytes."""
    kind, data = file.suffix.lower().lstrip("."), io.BytesIO()
    figure.savefig(data, format=kind, metadata={"CreationDate": None} if kind == "pdf" else None)
    write_atomically(file, data.getvalue())
