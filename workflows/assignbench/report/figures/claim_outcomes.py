"""The claims at a glance: a line for each claim, and a column for each reading of its paper."""

import textwrap
from collections.abc import Sequence
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from assignbench.audit.claims import VERDICTS, JudgedClaim
from assignbench.report.figures.style import OUTCOMES, TEXT_WIDTH, Plot, legend_below
from assignbench.report.tables.claims import size_text
from assignbench.report.tables.sheet import effect_text

# In inches, which are the units of both axes.
_LABELS, _WIDEST_COLUMN = 2.2, 1.05
_LINE, _MARGIN, _LEGEND = 0.115, 0.05, 0.35
_LETTER = 0.057
_GREY = "0.35"
_CAPTION = (
    "Each claim under each reading of its paper. The mark is the outcome of its direction, and the"
    " number is our statistic, for the least favourable comparison. Below it is the size of our"
    " effect against the paper's, where the runs decide that. The paper's figure is recomputed from"
    " its rows. A blank means that the reading does not change the claim's methods."
)


def claims_plot(claims: Sequence[JudgedClaim]) -> Plot | None:
    """The claims that were run, under each experiment's readings. `None` if there are none."""
    claims = [
        claim
        for claim in claims
        if any(each.ours for read in (claim, *claim.other_readings) for each in read.comparisons)
    ]
    if not claims:
        return None
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    order = list(dict.fromkeys(map(_experiment, claims)))
    height = 0.0
    by_experiment = sorted(claims, key=lambda claim: order.index(_experiment(claim)))
    for _, block in groupby(by_experiment, _experiment):
        height = _draw_block(axes, list(block), height) + 2 * _MARGIN
    for outcome in VERDICTS:
        mark = OUTCOMES[outcome]
        axes.plot([], [], mark.marker, color=mark.colour, label=outcome)
    axes.plot([], [], "o", color=_GREY, markerfacecolor="none", label="estimate, but no outcome")
    axes.set(xlim=(0, TEXT_WIDTH), ylim=(height, 0))
    axes.set_axis_off()
    figure.set_size_inches(TEXT_WIDTH, height + _LEGEND)
    legend_below(figure, axes, 4)
    return Plot("claims", _CAPTION, figure)


def _experiment(claim: JudgedClaim) -> tuple[str, str]:
    return claim.paper.name, claim.claim.experiment


def _draw_block(axes: Axes, claims: list[JudgedClaim], top: float) -> float:
    """Draw one experiment's heading and claims from `top` down. Gives where they end."""
    name = claims[0].claim.experiment
    experiment = claims[0].paper.experiments[name]
    readings = [None, *experiment.readings.values()]
    left = _LABELS + 0.45
    width = min(_WIDEST_COLUMN, (TEXT_WIDTH - left) / len(readings))
    titles = [_wrapped(each.title if each else "default reading", width) for each in readings]
    y = top + _LINE * max(title.count("\n") + 1 for title in titles)
    _write(axes, 0, y, experiment.title or name, va="bottom", weight="bold", size=8)
    _write(axes, _LABELS, y, "paper", va="bottom")
    for k, title in enumerate(titles):
        _write(axes, left + k * width, y, title, va="bottom", size=6.5)
    y += _MARGIN / 2
    axes.hlines(y, 0, TEXT_WIDTH, color="black", linewidth=0.7)
    for claim, text in zip(claims, _without_common_topic(claims), strict=True):
        label = _wrapped(text, _LABELS - 0.1)
        step = _LINE * max(2, label.count("\n") + 1) + _MARGIN
        middle, shown = y + step / 2, claim.deciding
        _write(axes, 0, middle, label)
        if shown.recomputed is not None:
            _write(axes, _LABELS, middle, effect_text(shown.recomputed, shown.is_ratio))
        for each in (claim, *claim.other_readings):
            _draw_outcome(axes, left + readings.index(each.reading) * width, middle, width, each)
        y += step
        axes.hlines(y, 0, TEXT_WIDTH, color="0.88", linewidth=0.5)
    return y


def _draw_outcome(axes: Axes, x: float, y: float, width: float, claim: JudgedClaim) -> None:
    if (ours := claim.deciding.ours) is None:
        _write(axes, x, y, claim.outcome, color=_GREY, size=6.5)
        return
    if mark := OUTCOMES.get(claim.outcome):
        axes.plot(x + 0.04, y, mark.marker, color=mark.colour, markersize=6)
    else:
        axes.plot(x + 0.04, y, "o", color=_GREY, markerfacecolor="none", markersize=5)
    if claim.size not in ("", "inconclusive"):
        size = size_text(claim) if width == _WIDEST_COLUMN else claim.size
        _write(axes, x + 0.12, y + _LINE / 2, size, color=_GREY, size=6)
        y -= _LINE / 2
    _write(axes, x + 0.12, y, effect_text(ours.value, ours.is_ratio))


def _without_common_topic(claims: list[JudgedClaim]) -> list[str]:
    """Their texts, without a `Topic: ` that they all start with, which the heading gives."""
    parts = [claim.claim.text.partition(": ") for claim in claims]
    if len(claims) > 1 and len({topic for topic, _, _ in parts}) == 1 and all(p[2] for p in parts):
        return [rest[0].upper() + rest[1:] for _, _, rest in parts]
    return [claim.claim.text for claim in claims]


def _wrapped(text: str, inches: float) -> str:
    return textwrap.fill(text, max(1, int(inches / _LETTER)))


def _write(axes: Axes, x: float, y: float, text: str, **style: str | float) -> None:
    axes.text(x, y, text, {"size": 7, "va": "center", **style}, in_layout=False)
