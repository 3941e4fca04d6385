"""The tables and the figure of a paper's time ratios, printed and ours."""

from collections.abc import Iterator
from statistics import geometric_mean

from matplotlib.axes import Axes

from assignbench.analysis import scores as score
from assignbench.analysis.effects import Effect, Pair, Sample, effect_of
from assignbench.analysis.estimates import ratio_estimate
from assignbench.analysis.pairings import Pairing
from assignbench.papers.schema import Ratios, Statistic
from assignbench.papers.table_file import ALL
from assignbench.report.figures.style import Plot, legend_below, panels, plain_log
from assignbench.report.tables.sheet import DASH, Sheet, number, numbers, words

_COUNTS = {"iterations": "iterations", "simplex_iterations": "simplex iterations", "nodes": "nodes"}
_METHOD = (
    "Each instance's seeds are averaged first. In parentheses: the 95% interval, from five"
    " instances on. Recomputed is the same statistic of the printed times, on the same instances;"
    " the papers do not print it. A run that hit its limit counts at that limit, and makes the"
    " ratio a bound: ≥ or ≤, or ≈ if both sides have such runs."
)
_STATISTICS: dict[str, Statistic] = {
    "mean of ratios": "mean_of_ratios",
    "ratio of means": "ratio_of_means",
    "geometric mean": "ratio",
}


def overview(declared: Ratios, pairings: list[Pairing]) -> Sheet:
    """One line for each pair that ran."""
    rows = [
        [
            pairing.pair.title,
            f"{len(times)} of {len(pairing.pair.groups[ALL])}",
            _recomputed(pairing, "ratio", list(times)),
            _text(pairing.effect(score.seconds)),
            _text(pairing.effect(score.counter("iterations"))),
        ]
        for pairing in pairings
        for times in [pairing.pairs(score.seconds)]
    ]
    titles = "instances", "recomputed", "ours, time", "ours, iterations"
    what = f"{'/'.join(declared.symbols)}, {' over '.join(declared.titles)}"
    return Sheet(
        f"{declared.name}-summary",
        f"{what}: geometric means with 95% intervals",
        [*words("method"), *numbers(*titles)],
        rows,
        [_METHOD, *declared.notes],
        foremost=["method", "ours, time", "recomputed"],
    )


def by_group(pairing: Pairing) -> Sheet:
    times, counts = pairing.pairs(score.seconds), _counts(pairing)
    rows = []
    for group, members in pairing.pair.groups.items():
        if done := [row for row in members if row in times]:
            row = [group, f"{len(done)} of {len(members)}"]
            for statistic in _STATISTICS.values():
                row += [_recomputed(pairing, statistic, done), _ours(statistic, times, done)]
            rows.append([*row, *(_ours("ratio", pairs, done) for pairs in counts.values())])
    titles = [f"{name}, {whose}" for name in _STATISTICS for whose in ("recomputed", "ours")]
    how = "Ratios of counts are geometric means, and do not depend on the machine."
    return Sheet(
        pairing.name,
        f"{pairing.symbol} by class: {pairing.pair.title}",
        [*words("group"), *numbers("instances", *titles, *counts)],
        rows,
        [f"{_METHOD} {how}", *_notes(pairing)],
        foremost=["group", "geometric mean, ours", "geometric mean, recomputed"],
    )


def by_instance(pairing: Pairing) -> Sheet:
    times, counts = pairing.pairs(score.seconds), _counts(pairing)
    rows = []
    for row in pairing.attempted:
        pair = times.get(row)
        absent = "limit in print" if row in pairing.cut_off_in_print else "failed"
        rows.append([
            pairing.runs.shown(row),
            number(pair.first.mean if pair else None, 3),
            number(pair.second.mean if pair else None, 3),
            _recomputed(pairing, "ratio", [row]),
            _ours("ratio", times, [row]) if pair else absent,
            *(_ours("ratio", pairs, [row]) for pairs in counts.values()),
        ])  # fmt: skip
    seconds = [f"{symbol} seconds" for symbol in pairing.declared.symbols]
    recomputed, ours = (f"{pairing.symbol}, {whose}" for whose in ("recomputed", "ours"))
    return Sheet(
        f"{pairing.name}-instances",
        f"{pairing.symbol} by instance: {pairing.pair.title}",
        [*words("instance"), *numbers(*seconds, recomputed, ours, *counts)],
        rows,
        list(_notes(pairing)),
        foremost=["instance", ours, recomputed],
    )


def ratio_plot(pairing: Pairing) -> Plot | None:
    """`None` unless the pair asks for a figure and both variants ran somewhere."""
    counter, times = pairing.pair.figure, pairing.ratios(score.seconds)
    printed = score.ratios(*pairing.printed_sides())
    groups = {
        name: rows
        for name, members in pairing.pair.groups.items()
        if (rows := [row for row in members if row in times and (row in printed or not printed)])
    }
    if not (counter and groups):
        return None
    counts = pairing.ratios(score.counter(counter))
    printed_counts = score.ratios(*pairing.printed_sides(counter))
    figure, (left, right) = panels(2, height=0.5 + 0.42 * len(groups), sharey=True)
    _panel(left, groups, times, printed, f"{pairing.symbol} in CPU time")
    _panel(right, groups, counts, printed_counts, f"{pairing.symbol} in {counter}")
    left.set_yticks(range(len(groups)), [f"{name} ({len(rows)})" for name, rows in groups.items()])
    left.set_ylim(len(groups) - 0.4, -0.6)
    legend_below(figure, left)
    top, bottom = pairing.declared.titles
    caption = (
        f"{pairing.pair.title}. {pairing.symbol}, {top} over {bottom}: geometric means by class, on"
        " the instances that both ran (their number in parentheses). Bars are 95% intervals."
        f" Left of 1 the {top} gains."
    )
    return Plot(pairing.name, caption, figure)


def _panel(
    axes: Axes, groups: dict[str, list[str]], ours: score.Scores, printed: score.Scores, label: str
) -> None:
    axes.axvline(1, color="0.7", linewidth=1)
    samples = [score.among(ours, rows) for rows in groups.values()]
    each = [(ratio, y + 0.25) for y, ratios in enumerate(samples) for ratio in ratios]
    axes.plot(*zip(*each, strict=True), "|", color="0.55", ms=4, label="ours, each instance")
    estimates = {y: e for y, e in enumerate(map(ratio_estimate, samples)) if e}
    for y, estimate in estimates.items():
        if estimate.interval:
            axes.hlines(y, *estimate.interval, color="black")
    centres = [estimate.value for estimate in estimates.values()]
    axes.plot(centres, list(estimates), "o", color="black", ms=5, label="ours, with 95% interval")
    if printed:
        figures = [score.among(printed, rows) for rows in groups.values()]
        means = [geometric_mean(each) for each in figures if each]
        places = [y - 0.27 for y, each in enumerate(figures) if each]
        axes.plot(
            means, places, "D", color="#d55e00", mfc="white", ms=5, label="from the printed rows"
        )
    axes.set(xscale="log", xlabel=label)
    plain_log(axes.xaxis)


def _text(effect: Effect | None) -> str:
    return effect.text() if effect else DASH


def _ours(statistic: Statistic, pairs: dict[str, Pair], rows: list[str]) -> str:
    return _text(effect_of(statistic, [pairs[row] for row in rows if row in pairs]))


def _recomputed(pairing: Pairing, statistic: Statistic, rows: list[str]) -> str:
    """A dash unless the paper prints two positive times for each of these instances."""
    top, bottom = pairing.printed_sides()
    if not all(top.get(row) and bottom.get(row) for row in rows):
        return DASH
    effect = effect_of(statistic, [Pair(Sample([top[row]]), Sample([bottom[row]])) for row in rows])
    return number(effect.value if effect else None)


def _counts(pairing: Pairing) -> dict[str, dict[str, Pair]]:
    found = {
        f"{pairing.symbol}, {title}": pairing.pairs(score.counter(name))
        for name, title in _COUNTS.items()
    }
    return {title: pairs for title, pairs in found.items() if pairs}


def _notes(pairing: Pairing) -> Iterator[str]:
    (top, bottom), (first, second) = pairing.declared.symbols, pairing.labels
    yield f"{top} is {first} and {bottom} is {second}. {pairing.runs.protocol()}"
    if left_out := pairing.cut_off_in_print:
        yield f"Like the paper, whose runs were cut off there, we leave out {', '.join(left_out)}."
    yield from pairing.pair.notes
    if warning := score.mixed_processors(pairing.runs, pairing.labels):
        yield warning
