"""One table for each of four questions that the thesis leaves open in chapter 5."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from assignbench.analysis.estimates import gap_estimate, mean_estimate, ratio_estimate
from assignbench.analysis.frame import runs_of, seed_means, variant_means
from assignbench.analysis.ours import PIVOTS
from assignbench.analysis.study import Study
from assignbench.report.tables.sheet import DASH, Sheet, number, numbers, words

STRATEGIES = "LG", "GSR", "GLR"
_CUTS, _STARTS, _CELLS = "gap-cuts", "gap-start-columns", "cells-best-t"
_GAP_STARTS = {
    "artificial columns alone": "start_columns=none",
    "with the primal heuristic's": "start_columns=heuristic",
    "with the volume algorithm's": "start_columns=ascent",
    "with 2,000 random ones": "initial_columns=2000",
}
_RATIOS = (
    "Ratios are geometric means over the instances on which both variants finished, with 95% t"
    " intervals from five instances on. Below 1 is a saving."
)
_EXTRA_GAP = (
    "Extra gap: by how many percentage points the solution is further from the optimum, on average."
    " Below 0 is a gain."
)


def open_questions(study: Study) -> Iterator[Sheet]:
    """The tables of those questions whose experiments the study has."""
    if study.experiment(_CUTS).runs:
        yield _gain_from_cuts(study)
        yield _surrogate_with_cuts(study)
    if study.experiment(_STARTS).runs:
        yield _start_columns(study)
    if study.experiment(_CELLS).runs:
        yield _best_t_for_cells(study)


def _contrast(runs: pd.DataFrame, changed: str, usual: str, *counters: str) -> list[str]:
    """How many instances count, the ratio of the times, and those of some counters."""
    ratios = []
    for column in "seconds", *counters:
        top, bottom = (variant_means(runs, label, column) for label in (changed, usual))
        ratios.append((top[top > 0] / bottom[bottom > 0]).dropna())
    count = f"{len(ratios[0])} of {runs.row.nunique()}"
    return [count, *(number(ratio_estimate(each)) for each in ratios)]


def _cell_contrast(study: Study, strategy: str, option: str) -> list[str]:
    """The same for an option of the surrogate for cells, and the extra gap of its solutions."""
    runs, usual = runs_of(study, _CELLS), f"cells-{strategy.lower()}-surrogate"
    changed = f"{usual}[{option}]"
    gaps = seed_means(runs, "gap").reindex(columns=[changed, usual]).dropna()
    extra_gap = number(mean_estimate(gaps[changed] - gaps[usual]), 3)
    return [*_contrast(runs, changed, usual, "iterations"), extra_gap]


def _gain_from_cuts(study: Study) -> Sheet:
    runs = runs_of(study, _CUTS)
    classes = runs.row.map(lambda x: x.partition("-")[0] if x.startswith("gap") else x[0].upper())
    groups = {name: runs[classes == name] for name in sorted(set(classes))}
    groups |= {"all": runs} if len(groups) > 1 else {}
    rows = []
    for name, own in groups.items():
        count, *ratios = _contrast(own, "bcp", "bp-stabilized", "nodes")
        shares = _gap_closed(own[own.reference_optimal & (own.label == "bcp")])
        rows.append([name, count, str(len(shares)), number(gap_estimate(shares), 0), *ratios])
    titles = "instances", "with a root gap", "gap closed %", "time", "nodes"
    notes = [
        "bcp over bp-stabilized, which is the same tree without cuts. The root gap lies between the"
        " root's bound before the first cut and the optimum. An instance has one if that bound is"
        " at least 1 from the optimum, and so cannot prove it. A root that the cuts settle counts"
        " as 100%.",
        _RATIOS,
        study.experiment(_CUTS).protocol(),
    ]
    title = "Subset-row cuts: the root gap that they close, and the time that they take"
    columns = [*words("class"), *numbers(*titles)]
    return Sheet("question-cuts", title, columns, rows, notes, ends_with_summary=len(groups) > 1)


def _gap_closed(runs: pd.DataFrame) -> pd.Series:
    """In percent, on the instances whose first root bound cannot prove the optimum."""
    before, after, optimum = (
        seed_means(runs, name).mean(axis="columns")
        for name in ("root_bound_before_cuts", "root_bound", "reference")
    )
    return (100 * (after - before) / (optimum - before))[abs(optimum - before) > 1 - 1e-6]


def _surrogate_with_cuts(study: Study) -> Sheet:
    runs, counters = runs_of(study, _CUTS), ("iterations", "nodes", PIVOTS)
    rows = [
        [name, *_contrast(runs, f"{usual}[t=ramp]", usual, *counters)]
        for name, usual in {"without cuts": "bp-stabilized", "with cuts": "bcp"}.items()
    ]
    notes = [
        "S/L: t=ramp over t = 1, in bp-stabilized and in bcp. With cuts, t scales their duals too.",
        _RATIOS,
        study.experiment(_CUTS).protocol(),
    ]
    columns = [*words("tree"), *numbers("instances", "time", "iterations", "nodes", "pivots")]
    title = "The surrogate over the Lagrangean, without and with cuts"
    return Sheet("question-surrogate-with-cuts", title, columns, rows, notes)


def _start_columns(study: Study) -> Sheet:
    runs, usual = runs_of(study, _STARTS), "cg-surrogate"
    rows = [
        ["GAP", name, *_contrast(runs, f"{usual}[{option}]", usual, "iterations"), DASH]
        for name, option in _GAP_STARTS.items()
    ]
    for strategy in STRATEGIES if study.experiment(_CELLS).runs else ():
        entries = _cell_contrast(study, strategy, "initial_columns=0")
        rows.append([f"cells, {strategy}", "no random ones", *entries])
    notes = [
        "Each over the thesis's start, with the surrogate. For the GAP that is the artificial"
        " columns and the MIP solver's first solution; for cells, such a solution and 1,000 random"
        " columns. The time includes finding the columns.",
        f"{_RATIOS} {_EXTRA_GAP}",
        *filter(None, dict.fromkeys(study.experiment(x).protocol() for x in (_STARTS, _CELLS))),
    ]
    titles = "instances", "time", "iterations", "extra gap"
    columns = [*words("problem", "start columns"), *numbers(*titles)]
    return Sheet("question-start-columns", "Other start columns", columns, rows, notes)


def _best_t_for_cells(study: Study) -> Sheet:
    rows = [
        [strategy, name, *_cell_contrast(study, strategy, f"t={t}")]
        for strategy, (name, t) in product(STRATEGIES, {"best": "best", "1": "one"}.items())
    ]
    notes = [
        "Each over the thesis's ramp from 0.5 to 1. The best t is that of the best bound at each"
        " iteration, and the time includes the search for it. No run is told the optimum.",
        f"{_RATIOS} {_EXTRA_GAP}",
        study.experiment(_CELLS).protocol(),
    ]
    columns = [*words("strategy", "t"), *numbers("instances", "time", "iterations", "extra gap")]
    return Sheet("question-best-t-for-cells", "The best t for cells", columns, rows, notes)
