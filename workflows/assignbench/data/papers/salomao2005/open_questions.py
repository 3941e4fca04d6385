"""One table for each of four questions that the thesis leaves open in chapter 5."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from assignbench.analysis import scores as score
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import gap_estimate, mean_estimate, ratio_estimate
from assignbench.analysis.study import Study
from assignbench.report.tables.sheet import DASH, Sheet, number, numbers, words

STRATEGIES = "LG", "GSR", "GLR"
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


@dataclass(frozen=True)
class _Contrast:
    """A variant against the one that it changes."""

    study: Study
    runs: ExperimentRuns
    changed: str
    usual: str

    def ratios(self, of: score.Score) -> score.Scores:
        return score.ratios(*(score.scores(self.runs, x, of) for x in (self.changed, self.usual)))

    def entries(self, *counters: str, rows: list[str] | None = None) -> list[str]:
        """How many instances count, the ratio of the times, and those of some counters."""
        rows = rows or self.runs.rows
        ratios = [
            score.among(self.ratios(of), rows)
            for of in (score.seconds, *map(score.counter, counters))
        ]
        return [f"{len(ratios[0])} of {len(rows)}", *(number(ratio_estimate(r)) for r in ratios)]

    def extra_gap(self) -> str:
        gaps = (
            score.gaps(self.study, self.runs, label, score.objective, missing=100.0)
            for label in (self.changed, self.usual)
        )
        return number(mean_estimate(list(score.differences(*gaps).values())), 3)


def open_questions(study: Study) -> Iterator[Sheet]:
    """The tables of those questions whose experiments the study has."""
    names = "gap-cuts", "gap-start-columns", "cells-best-t"
    cuts, starts, cells = map(study.experiment, names)
    if cuts.runs:
        yield _gain_from_cuts(study, cuts)
        yield _surrogate_with_cuts(study, cuts)
    if starts.runs:
        yield _start_columns(study, starts, cells)
    if cells.runs:
        yield _best_t_for_cells(study, cells)


def _gain_from_cuts(study: Study, runs: ExperimentRuns) -> Sheet:
    contrast, closed = _Contrast(study, runs, "bcp", "bp-stabilized"), _gap_closed(study, runs)
    groups: dict[str, list[str]] = {}
    for row in runs.rows:
        name = row.partition("-")[0] if row.startswith("gap") else row[0].upper()
        groups.setdefault(name, []).append(row)
    if len(groups) > 1:
        groups = dict(sorted(groups.items())) | {"all": runs.rows}
    rows = []
    for name, members in groups.items():
        count, *ratios = contrast.entries("nodes", rows=members)
        shares = score.among(closed, members)
        rows.append([name, count, str(len(shares)), number(gap_estimate(shares), 0), *ratios])
    titles = "instances", "with a root gap", "gap closed %", "time", "nodes"
    notes = [
        "bcp over bp-stabilized, which is the same tree without cuts. The root gap lies between the"
        " root's bound before the first cut and the optimum. An instance has one if that bound is"
        " at least 1 from the optimum, and so cannot prove it. A root that the cuts settle counts"
        " as 100%.",
        _RATIOS,
        runs.protocol(),
    ]
    title = "Subset-row cuts: the root gap that they close, and the time that they take"
    columns = [*words("class"), *numbers(*titles)]
    return Sheet("question-cuts", title, columns, rows, notes, ends_with_summary=len(groups) > 1)


def _gap_closed(study: Study, runs: ExperimentRuns) -> score.Scores:
    """In percent, on the instances whose first root bound cannot prove the optimum."""
    before, after = (
        score.scores(runs, "bcp", score.counter(name), finished=False)
        for name in ("root_bound_before_cuts", "root_bound")
    )
    optima = {row: r.value for row, r in study.references(runs).items() if r.optimal}
    return {
        row: 100 * (after[row] - before[row]) / gap
        for row, gap in score.differences(optima, before).items()
        if abs(gap) > 1 - 1e-6
    }


def _surrogate_with_cuts(study: Study, runs: ExperimentRuns) -> Sheet:
    rows = [
        [name, *_Contrast(study, runs, f"{usual}[t=ramp]", usual).entries("iterations", "nodes")]
        for name, usual in {"without cuts": "bp-stabilized", "with cuts": "bcp"}.items()
    ]
    notes = [
        "S/L: t=ramp over t = 1, in bp-stabilized and in bcp. With cuts, t scales their duals too.",
        _RATIOS,
        runs.protocol(),
    ]
    columns = [*words("tree"), *numbers("instances", "time", "iterations", "nodes")]
    title = "The surrogate over the Lagrangean, without and with cuts"
    return Sheet("question-surrogate-with-cuts", title, columns, rows, notes)


def _start_columns(study: Study, gap: ExperimentRuns, cells: ExperimentRuns) -> Sheet:
    rows = []
    for name, option in _GAP_STARTS.items():
        contrast = _Contrast(study, gap, f"cg-surrogate[{option}]", "cg-surrogate")
        rows.append(["GAP", name, *contrast.entries("iterations"), DASH])
    for strategy in STRATEGIES if cells.runs else ():
        contrast = _cell_contrast(study, cells, strategy, "initial_columns=0")
        entries = *contrast.entries("iterations"), contrast.extra_gap()
        rows.append([f"cells, {strategy}", "no random ones", *entries])
    notes = [
        "Each over the thesis's start, with the surrogate. For the GAP that is the artificial"
        " columns and the MIP solver's first solution; for cells, such a solution and 1,000 random"
        " columns. The time includes finding the columns.",
        f"{_RATIOS} {_EXTRA_GAP}",
        *dict.fromkeys(runs.protocol() for runs in (gap, cells) if runs.runs),
    ]
    titles = "instances", "time", "iterations", "extra gap"
    columns = [*words("problem", "start columns"), *numbers(*titles)]
    return Sheet("question-start-columns", "Other start columns", columns, rows, notes)


def _best_t_for_cells(study: Study, runs: ExperimentRuns) -> Sheet:
    rows = []
    for strategy, (name, t) in product(STRATEGIES, {"best": "best", "1": "one"}.items()):
        contrast = _cell_contrast(study, runs, strategy, f"t={t}")
        rows.append([strategy, name, *contrast.entries("iterations"), contrast.extra_gap()])
    notes = [
        "Each over the thesis's ramp from 0.5 to 1. The best t is that of the best bound at each"
        " iteration, and the time includes the search for it. No run is told the optimum.",
        f"{_RATIOS} {_EXTRA_GAP}",
        runs.protocol(),
    ]
    columns = [*words("strategy", "t"), *numbers("instances", "time", "iterations", "extra gap")]
    return Sheet("question-best-t-for-cells", "The best t for cells", columns, rows, notes)


def _cell_contrast(study: Study, runs: ExperimentRuns, strategy: str, option: str) -> _Contrast:
    usual = f"cells-{strategy.lower()}-surrogate"
    return _Contrast(study, runs, f"{usual}[{option}]", usual)
