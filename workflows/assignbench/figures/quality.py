"""Quality of solutions against time: the adaptive heuristics and the cell methods."""

from collections.abc import Iterator
from statistics import fmean

from matplotlib.axes import Axes

from assignbench.figures.style import Plot, legend_below, panels, plain_log, styles
from assignbench.published.methods import ADAPTIVE, CELLS, SIDES, STRATEGIES
from assignbench.results.study import Study, Trial
from assignbench.stats import scores as score
from assignbench.stats.estimates import mean_estimate
from assignbench.tables.variants import families

_RIVALS = "ASH+LS+TS", "GRAH+LS+TS"
_AXES = {"xlabel": "mean CPU seconds to the best solution", "ylabel": "mean deviation, %"}


def heuristic_plots(study: Study) -> Iterator[Plot]:
    """Figures 1 to 3 of Lourenço and Serra. Their axes are inferred from the captions and the text."""
    trial = study.trial(ADAPTIVE.experiment)
    sets: dict[str, list[str]] = {}
    for row in trial.rows:
        sets.setdefault(row.partition("-")[0], []).append(row)
    if not sets or not set(ADAPTIVE.labels.values()) <= set(trial.labels):
        return

    def point(method: str, rows: list[str]) -> tuple[list[float], list[float]]:
        return _point(study, trial, ADAPTIVE.labels[method], rows, score.counter("best_seconds"))

    chosen = "gap10" if "gap10" in sets else next(iter(sets))
    figure, (axes,) = panels(f"Quality against time on {chosen}")
    for method, style in zip(ADAPTIVE.labels, styles(), strict=False):
        axes.plot(
            *point(method, sets[chosen]), label=method, **style | {"linestyle": "", "markersize": 8}
        )
    axes.set(**_AXES)
    legend_below(figure, axes, 4)
    yield Plot("lourenco2002-1", "Lourenço and Serra's figure 1, from our runs.", figure)

    figure, (axes,) = panels("The ant construction against the greedy one, by set")
    for method, style in zip(_RIVALS, styles(), strict=False):
        points = {name: point(method, rows) for name, rows in sets.items()}
        xs, ys = ([v for p in points.values() for v in p[k]] for k in (0, 1))
        axes.plot(xs, ys, label=method, **style | {"linestyle": "", "markersize": 7})
        for name, (x, y) in points.items():
            for place in zip(x, y, strict=True):
                axes.annotate(name, place, xytext=(5, 4), textcoords="offset points", fontsize=7)
    axes.set(**_AXES)
    legend_below(figure, axes)
    yield Plot("lourenco2002-2", "Lourenço and Serra's figure 2, from our runs.", figure)

    row = "gap9-2" if "gap9-2" in trial.rows else trial.rows[0]
    figure, (axes,) = panels(f"The best solution so far on {trial.shown(row)}")
    for method, style in zip(_RIVALS, styles(), strict=False):
        traces = [r.trace for r in trial.records(ADAPTIVE.labels[method], row) if r.trace]
        steps = range(
            max((int(t[0]["iteration"]) for t in traces), default=0),
            max((int(t[-1]["iteration"]) + 1 for t in traces), default=0),
        )
        best = [
            fmean([p["objective"] for p in t if p["iteration"] <= k][-1] for t in traces)
            for k in steps
        ]
        axes.step(steps, best, where="post", label=method, **style | {"marker": ""})
    axes.set(xlabel="iteration", ylabel="profit, mean over seeds")
    legend_below(figure, axes)
    yield Plot("lourenco2002-3", "Lourenço and Serra's figure 3, from our runs.", figure)


def strategy_plots(study: Study) -> Iterator[Plot]:
    named = {"default family": CELLS.experiment, "qp- family": f"qp-{CELLS.experiment}"}
    trials = {title: study.trials[name] for title, name in named.items() if name in study.trials}
    if not trials:
        return
    figure, axes = panels("Cells: quality against time", len(trials))
    for panel, (title, trial) in zip(axes, trials.items(), strict=True):
        for strategy, style in zip(STRATEGIES, styles(), strict=False):
            for side, fill in zip(SIDES, (style["color"], "white"), strict=True):
                place = _point(
                    study, trial, CELLS.labels[f"{strategy}/{side}"], trial.rows, score.seconds
                )
                look = style | {
                    "linestyle": "",
                    "markersize": 8,
                    "markerfacecolor": fill,
                    "alpha": 0.8,
                }
                panel.plot(*place, label=f"{strategy}, {side}", **look)
        panel.set(title=title, xlabel="mean CPU seconds", ylabel="mean gap to the optimum, %")
        if any(len(line.get_xydata()) for line in panel.lines):  # type: ignore[arg-type]
            panel.set_xscale("log")
            plain_log(panel.xaxis)
    legend_below(figure, axes[0])
    caption = (
        "The three pricing strategies on our generated instances; the printed ones are not public."
    )
    yield Plot("cells-strategies", caption, figure)


def method_plots(study: Study) -> Iterator[Plot]:
    trial = study.trial("cells-methods")
    if not trial.runs:
        return
    groups = families(trial)
    figure, axes = panels(
        trial.title, len(groups), width=4.8, height=1.2 + 0.25 * len(trial.labels), sharey=True
    )
    for panel, (family, rows) in zip(axes, groups.items(), strict=True):
        _intervals(
            panel,
            [
                score.among(score.gaps(study, trial, x, score.objective, 100.0), rows)
                for x in trial.labels
            ],
        )
        panel.set(title=family and f"{family} family", xlabel="mean gap to the optimum, %")
    axes[0].set_yticks(range(len(trial.labels)), trial.labels)
    axes[0].invert_yaxis()
    caption = f"Means over instances, with 95% intervals. The scale is linear up to 0.01. {trial.protocol()}"
    yield Plot("cells-methods", caption, figure)


def _intervals(axes: Axes, samples: list[list[float]]) -> None:
    for y, estimate in enumerate(map(mean_estimate, samples)):
        if estimate:
            axes.plot(estimate.value, y, "o", color="black", clip_on=False)
            if estimate.interval:
                axes.hlines(y, max(0.0, estimate.interval[0]), estimate.interval[1], color="black")
    axes.set_xscale("symlog", linthresh=0.01)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.grid(axis="y", color="0.9")


def _point(
    study: Study, trial: Trial, label: str, rows: list[str], time: score.Score
) -> tuple[list[float], list[float]]:
    """Mean time and mean gap, as the coordinates of one point, or of none if there is no data."""
    times = score.among(score.scores(trial, label, time, finished=False), rows)
    gaps = score.among(score.gaps(study, trial, label, score.objective, 100.0), rows)
    return ([fmean(times)], [fmean(gaps)]) if times and gaps else ([], [])
