"""What happens inside the runs of a comparison: how they converge, and where their time goes."""

from collections.abc import Iterator

import pandas as pd

from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.frame import numeric
from assignbench.analysis.sweeps import printed_names
from assignbench.report.figures.column import add_legend, column_figure
from assignbench.report.figures.style import MOST_VARIANTS, Plot, lines, panels
from assignbench.report.tables.sheet import significant

_LINEAR_PERCENT = 0.1  # the scale of the convergence is linear this close to the final value
_WIDEST_PERCENT = 100.0
_PHASES = {
    "start": ("#d9d9d9", ""),
    "master": ("#0072b2", ""),
    "pricing": ("#e69f00", "///"),
    "heuristic": ("#009e73", "..."),
    "branching": ("#cc79a7", "xx"),
    "separation": ("#56b4e9", "\\\\"),
    "other": ("#ffffff", ""),
}
"""The colour and the hatching of each. All but the last are counters, as in `master_seconds`."""


def convergence_plot(experiment: ExperimentRuns, runs: pd.DataFrame) -> Iterator[Plot]:
    """The bound and the master's value of each variant, on one instance.

    Without a baseline it is drawn only if some variant has a master.
    """
    runs = runs[(runs.repeat == 0) & ~runs.failed]
    traced = runs.record.map(lambda record: {name for point in record.trace for name in point})
    has_master = any("master_value" in names for names in traced)
    runs = runs[[bool(names & {"bound", "master_value"}) for names in traced]]
    if not (has_master or experiment.scoring.baseline) or len(runs) == 0:
        return
    row = _telling_instance(runs)
    runs = runs[runs.row == row].head(MOST_VARIANTS)
    traces = {
        x: pd.DataFrame(record.trace) for x, record in zip(runs.label, runs.record, strict=True)
    }
    sign, points = runs.record.iloc[0].sign, pd.concat(traces.values())
    if "bound" in points:
        final, final_name = sign * (sign * points.bound).max(), "the tightest bound"
    else:
        final, final_name = sign * (sign * points.master_value).min(), "the master's best value"

    figure, both = panels(2, height=2.5, sharey=True)
    names, curves = printed_names(experiment), {}
    for (label, trace), style in zip(traces.items(), lines(), strict=False):
        primal = "master_value" if "master_value" in trace else "objective"
        for column in trace.columns.intersection([primal, "bound"]):
            values = trace[column].ffill()
            if column == "bound":
                values = sign * (sign * values).cummax()
            percent = 100 * (values - final) / (abs(final) or 1.0)
            for axes, x in zip(both, ("seconds", "iteration"), strict=True):
                (curves[names[label]],) = axes.step(
                    numeric(trace, x), percent, where="post", **style
                )
    for axes, title in zip(both, ("CPU seconds", "iterations"), strict=True):
        axes.axhline(0, color="0.8", linewidth=0.8, zorder=0)
        axes.set(xlabel=title, xlim=(0, None))
    low, high = both[0].dataLim.intervaly.clip(-_WIDEST_PERCENT, _WIDEST_PERCENT)
    both[0].set_yscale("symlog", linthresh=_LINEAR_PERCENT)
    both[0].set(ylabel=f"% from {final_name}", ylim=(1.5 * low - 0.02, 1.5 * high + 0.02))
    both[0].yaxis.set_major_formatter(lambda value, _: f"{value:g}")
    both[0].minorticks_off()
    add_legend(figure, curves)
    primal_side, dual_side = ("above", "below")[::sign]
    caption = (
        f"Convergence on {experiment.shown(row)}, with the first seed. From"
        f" {primal_side}: the master's value, or the best solution if there is no master."
        + (f" From {dual_side}: the best bound so far." if "bound" in points else "")
        + f" The scale is linear within {_LINEAR_PERCENT}%, and logarithmic beyond."
    )
    yield Plot(f"{experiment.name}-convergence", caption, figure)


def _telling_instance(runs: pd.DataFrame) -> str:
    """Of those that the most variants trace, the largest, and then the one with the most steps."""
    steps = [len({(x.get("bound"), x.get("master_value")) for x in r.trace}) for r in runs.record]
    instances = runs.assign(pairs=runs.agents * runs.tasks, steps=steps).groupby("row", sort=False)
    merits = instances.agg({"label": "size", "pairs": "max", "steps": "sum"})
    return str(max(merits.index, key=lambda row: tuple(merits.loc[row])))


def time_split_plot(experiment: ExperimentRuns, runs: pd.DataFrame) -> Iterator[Plot]:
    """A bar for each variant that times its phases, with the share of each phase."""
    seconds = pd.DataFrame({phase: numeric(runs, f"{phase}_seconds") for phase in _PHASES})
    timed = seconds.drop(columns="start").notna().any(axis=1) & ~runs.failed
    if not timed.any():
        return
    runs, seconds = runs[timed], seconds[timed].fillna(0.0)
    seconds["other"] += (runs.seconds - seconds.sum(axis=1)).clip(lower=0)
    shares = 100 * seconds.div(seconds.sum(axis=1), axis=0).groupby(runs.label, sort=False).mean()
    totals, names = runs.groupby("label").seconds.mean(), printed_names(experiment)

    figure, (axes,) = column_figure(height=0.7 + 0.5 * len(shares))
    places, bars = range(len(shares)), {}
    for phase in shares.columns[shares.any()]:
        colour, hatch = _PHASES[phase]
        left = shares.cumsum(axis=1)[phase] - shares[phase]
        bars[phase] = axes.barh(
            places,
            shares[phase],
            0.5,
            left,
            color=colour,
            hatch=hatch,
            edgecolor="0.2",
            linewidth=0.5,
            clip_on=False,
        )[0]
    for place, label in enumerate(shares.index):
        axes.text(0, place - 0.33, f"{names[label]}: {significant(totals[label])} s")
    axes.set(xlabel="% of CPU time", xlim=(0, 100), ylim=(len(shares) - 0.6, -0.7), yticks=[])
    axes.spines.left.set_visible(False)
    add_legend(figure, bars)
    caption = (
        "Where each variant spends its time: the share of each phase in a run, averaged over the"
        " runs, and the mean time of a run."
    )
    yield Plot(f"{experiment.name}-time-split", caption, figure)
