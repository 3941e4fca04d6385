"""The tables of `compare --baseline`: ratios by instance, as the papers print S/L, and by class."""

from collections.abc import Iterator, Sequence
from statistics import fmean

import pandas as pd

from assignbench.analysis.baseline import Baseline, classes
from assignbench.analysis.effects import bound_sign
from assignbench.analysis.frame import numeric, seed_means
from assignbench.analysis.ratios import summarize
from assignbench.analysis.sweeps import printed_names, unprinted_options
from assignbench.papers.schema import Statistic
from assignbench.report.ratios import ratio_text
from assignbench.report.tables.for_paper import bound_title, decimals_to_show, value_decimals
from assignbench.report.tables.sheet import (
    DASH,
    Column,
    Sheet,
    TableCell,
    effect_decimals,
    number,
    numbers,
    words,
)
from assignbench.report.tables.variants import conditions

COUNTS = "iterations", "nodes"
"""The counters whose ratios are given."""
_STATISTICS: dict[str, Statistic] = {
    "geometric mean": "ratio",
    "mean of ratios": "mean_of_ratios",
    "ratio of means": "ratio_of_means",
}


def ratios_by_instance(baseline: Baseline) -> Sheet:
    """A row an instance and a group of columns a variant, with means by class and over all."""
    experiment, names = baseline.experiment, printed_names(baseline.experiment)
    groups = classes(experiment.rows)
    lines: list[tuple[str, list[str], bool]] = []  # a title, its instances, and whether it sums up
    for name, members in groups.items():
        lines += [(experiment.shown(row), [row], False) for row in members]
        if len(groups) > 1 and len(members) > 1:
            lines.append((f"mean of {name}", members, True))
    lines.append(("mean", experiment.rows, True))

    columns = words("instance")
    texts: list[Sequence[TableCell | str]] = [
        [TableCell(x, bold=is_mean) for x, _, is_mean in lines]
    ]
    for label in [baseline.label, *baseline.others]:
        for title, values, decimals in _measures(baseline.runs, label):
            columns.append(Column(title, group=names[label]))
            texts.append(
                [
                    number(fmean(values[rows]), max(decimals, int(is_mean)))
                    for _, rows, is_mean in lines
                ]
            )
        if label != baseline.label:
            pairs = baseline.ratios(label)
            columns += [Column(title, group=names[label]) for title in ("ratio", "95% interval")]
            ratios, intervals = zip(*(_ratio(pairs, rows) for _, rows, _ in lines), strict=True)
            texts += [list(ratios), list(intervals)]
            if not any(intervals):
                del columns[-1], texts[-1]
    method = (
        f"Ratio: the time over that of {names[baseline.label]}. Each instance's seeds are averaged"
        " first. In the rows of means the ratio is the geometric mean over the instances that have"
        " one, with its interval from five instances on."
    )
    return Sheet(
        f"{experiment.name}-ratios",
        f"{experiment.title}: ratios to {names[baseline.label]}, by instance",
        columns,
        list(zip(*texts, strict=True)),
        [method, *_notes(baseline)],
        ends_with_summary=True,
        wide=True,
    )


def ratios_by_class(baseline: Baseline) -> Sheet:
    """Three means of the time ratios, and the ratios of counts. All instances come first."""
    experiment, groups = baseline.experiment, classes(baseline.experiment.rows)
    times = {label: baseline.ratios(label) for label in baseline.others}
    counts = {
        counter: {label: baseline.ratios(label, counter) for label in baseline.others}
        for counter in COUNTS
    }
    counts = {title: own for title, own in counts.items() if any(map(len, own.values()))}
    rows = [
        [
            label,
            name,
            f"{times[label].index.isin(members).sum()} of {len(members)}",
            *(ratio_text(times[label], members, statistic) for statistic in _STATISTICS.values()),
            *(ratio_text(own[label], members) for own in counts.values()),
        ]
        for name, members in (
            {"all": experiment.rows} | (groups if len(groups) > 1 else {})
        ).items()
        for label in baseline.others
    ]
    method = (
        "In parentheses: the 95% interval, from five instances on. Ratios of counts are geometric"
        " means, and do not depend on the machine."
    )
    return Sheet(
        f"{experiment.name}-ratios-by-class",
        f"{experiment.title}: time over that of {baseline.label}, by class",
        [*words("variant", "class"), *numbers("instances", *_STATISTICS, *counts)],
        rows,
        [method, *_notes(baseline)],
        foremost=["variant", "class", "geometric mean", "iterations"],
        wide=True,
    )


def _measures(every_run: pd.DataFrame, label: str) -> Iterator[tuple[str, pd.Series, int]]:
    """The title, the means by instance and the decimals of each column that a variant has."""
    runs = every_run[(every_run.label == label) & ~every_run.row.isin(_failed(every_run, label))]
    generated = numeric(runs, "columns_generated").notna().any()
    bounds_decimals = decimals_to_show(every_run.bound, 5, most=15)
    for column, title, decimals in [
        ("iterations", "iterations", 0),
        ("columns_generated", "columns", 0) if generated else ("columns_kept", "columns kept", 0),
        ("nodes", "nodes", 0),
        (
            "objective",
            "mean value" if runs.repeat.any() else "objective",
            value_decimals(every_run),
        ),
        ("bound", bound_title(every_run), bounds_decimals),
        ("cpu_seconds", "time (s)", decimals_to_show(every_run.cpu_seconds, 2, most=4)),
    ]:
        if numeric(runs, column).notna().any():
            values = seed_means(runs, column)[label].reindex(every_run.row.unique())
            is_whole = (values.dropna() % 1 == 0).all()
            yield title, values, decimals if is_whole else max(decimals, 1)


def _failed(runs: pd.DataFrame, label: str) -> pd.Series:
    return runs.row[(runs.label == label) & runs.failed]


def _ratio(pairs: pd.DataFrame, rows: list[str]) -> tuple[str, str]:
    """The geometric mean on these instances, and its interval."""
    if (effect := summarize(pairs[pairs.index.isin(rows)])) is None:
        return DASH, ""
    decimals = effect_decimals(effect.value, is_ratio=True)
    interval = " to ".join(number(end, decimals) for end in effect.interval() or ())
    return bound_sign(*effect.cut_off) + number(effect.value, decimals), interval


def _notes(baseline: Baseline) -> Iterator[str]:
    experiment, runs = baseline.experiment, baseline.runs
    if experiment.scoring.timeouts == "common":
        yield "Ratios are given only on the instances on which every variant finished."
    elif (~runs.finished & ~runs.failed & (runs.stopped_by != "early")).any():
        yield (
            f"A run that did not finish counts at {experiment.scoring.charge}, and makes the ratio"
            " a bound: ≥ or ≤, or ≈ if both sides have such runs."
        )
    if (runs.failed | (runs.stopped_by == "early")).any():
        yield "An instance on which a run failed or gave up early has no ratio."
    yield from conditions(experiment)
    if options := unprinted_options(experiment, experiment.labels):
        yield options
