"""The standings of a contest, and its paired tests."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd

from assignbench.analysis import anytime
from assignbench.analysis.contest import Contest, Kind
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import gap_estimate
from assignbench.analysis.frame import says_proved
from assignbench.analysis.scores import SHIFT_SECONDS
from assignbench.report.tables.sheet import (
    DASH,
    Sheet,
    number,
    numbers,
    p_value,
    ratio,
    significant,
    words,
)
from assignbench.report.tables.variants import conditions
from assignbench.report.wording import counted

Row = dict[str, str]
"""A variant's entries by the title of their column, the most important first."""

_GAP = "The gap is measured from {reference}, and is a mean over instances with its 95% interval."
_NOTES: dict[Kind, str] = {
    "proofs": "A run counts as proved if it shows optimality or infeasibility within the limit."
    f" {{seconds}} {_GAP}",
    "solutions": f"{_GAP} A run's gap is at most 100%, which is also that of a run without a"
    " solution. The seconds to a target are medians over the runs, and a dash means that at least"
    " half of them never reach it. The primal integral (Berthold) is a mean over the runs, in"
    " seconds up to the limit, and is smaller if good solutions come sooner. {seconds}",
    "bounds": f"{_GAP} A run's gap is at most 100%, which is also that of a run without a bound."
    " {seconds}",
}
_UNSOLVED: dict[Kind, str] = {
    "proofs": "there is no proof",
    "solutions": "there is no solution",
    "bounds": "the method did not end",
}
_TIMES: dict[Kind, str] = {
    "proofs": "the time to a proof, on the instances where A or B has one",
    "solutions": "the time at which the final solution was found, or the time of the whole run if"
    " A or B keeps no trace",
    "bounds": "the time of the run",
}


def standings(contest: Contest) -> Sheet:
    """One row for each variant, the best first."""
    row_of: Callable[[Contest, str], Row] = {
        "proofs": _proofs_row,
        "solutions": _solutions_row,
        "bounds": _bounds_row,
    }[contest.kind]
    rows = {label: row_of(contest, label) for label in contest.ranking}
    seconds = seconds_note(contest.experiment, _UNSOLVED[contest.kind])
    notes = [_NOTES[contest.kind].format(reference=contest.reference_name, seconds=seconds)]
    if contest.uneven:
        rows = {x: {"instances": str(contest.runs_of(x).row.nunique())} | rows[x] for x in rows}
        notes.append(uneven_note(contest))
    if contest.kind == "solutions" and contest.untraced:
        notes.append(
            "‡ marks a variant that does not record when it found its solutions, so we only know"
            " that it had them by the end of its run."
        )
    if contest.kind != "solutions":
        runs = contest.runs
        claims = says_proved(runs) | (contest.kind == "bounds")
        counts = (runs.unconfirmed & claims).groupby(runs.label).sum()
        if counts.any():
            rows = {x: row | {"unconfirmed": str(counts[x])} for x, row in rows.items()}
            as_stated = (runs.unconfirmed & runs.proved).any()
            notes.append(
                "A run is unconfirmed if no trusted solver could confirm or refute its claim. Such"
                " a bound is scored as stated, and "
                + (
                    "so is a proof, since the results were imported."
                    if as_stated
                    else "such a proof does not count."
                )
            )
    experiment = contest.experiment
    return Sheet(
        f"{experiment.name}-{contest.kind}",
        f"{experiment.title}: {contest.kind}",
        [*words("variant"), *numbers(*rows[contest.ranking[0]])],
        [[label, *row.values()] for label, row in rows.items()],
        [*notes, *conditions(experiment)],
    )


def paired_tests(contest: Contest, held: Sequence[Contest]) -> Sheet:
    """One row for each pair. An estimate and its p-value rest on the same instances."""
    gap_p = {pair.labels: pair.gap.p for pair in contest.pairs}
    if contest.kind == "proofs":
        gap_p = {p.labels: p.gap.p for c in held if c.kind == "solutions" for p in c.pairs}
    rows = [
        [
            *pair.labels,
            ratio(pair.time_ratio),
            str(len(pair.time.differences)),
            p_value(pair.time.p),
            number(pair.gap_difference, 3),
            p_value(gap_p.get(pair.labels)),
            pair.winner or DASH,
        ]
        for pair in contest.pairs
    ]
    titles = "time A/B", "instances", "p, time", "gap %, A − B", "p, gap"
    experiment = contest.experiment
    timeouts = f"A run without an answer is charged {experiment.scoring.charge}."
    if experiment.scoring.timeouts == "common":
        timeouts = "Only the instances that every variant solved are timed."
    method = (
        f"Time A/B is a geometric mean with its 95% interval. It compares {_TIMES[contest.kind]}."
        f" {timeouts} Each p is from Wilcoxon's signed-rank test, with Holm's correction over this"
        " table, and a dash means that no test was made. "
    )
    if contest.kind == "proofs":
        method += (
            "The faster variant wins if p is below 0.05. The tests of the gaps are those of the"
            " table on solutions."
        )
    else:
        method += (
            "The variant with the smaller gap wins if its p is below 0.05. Otherwise the faster one"
            " wins on the same condition, unless the gaps favour the slower one."
        )
    if contest.runs.bracket.any():
        method += (
            " Bounds are equal where they differ by less than their stopping rules leave open."
        )
    return Sheet(
        f"{experiment.name}-{contest.kind}-pairs",
        f"{experiment.title}: paired tests of {contest.kind}",
        [*words("A", "B"), *numbers(*titles), *words("winner")],
        rows,
        [method, *conditions(experiment)],
        foremost=["A", "B", "winner"],
    )


def seconds_text(seconds: float) -> str:
    return DASH if math.isnan(seconds) else significant(seconds)


def seconds_note(experiment: ExperimentRuns, unsolved: str = "there is no answer") -> str:
    means = f"Seconds are geometric means over {{}}, shifted by {SHIFT_SECONDS} s"
    if experiment.scoring.timeouts == "common":
        return means.format("only the instances that every variant solved") + "."
    return (
        f"{means.format('instances')}, with {experiment.scoring.charge} charged where {unsolved}."
    )


def uneven_note(contest: Contest) -> str:
    """What to say of variants that did not run the same instances."""
    opening = "The variants did not run the same instances, so their means do not compare."
    if shared := len(contest.shared_instances):
        return (
            f"{opening} They are ranked on the {counted(shared, 'instance')} that all of them ran."
        )
    return f"{opening} No instance was run by all, so their order is no ranking."


def _proofs_row(contest: Contest, label: str) -> Row:
    return {
        "proved": _how_many(contest.runs_of(label).proved),
        "seconds": seconds_text(contest.mean_times[label]),
        "gap %": _gap(contest, label),
    }


def _solutions_row(contest: Contest, label: str) -> Row:
    runs, untraced = contest.runs_of(label), label in contest.untraced
    target = anytime.TARGET_PERCENT
    to_target = anytime.measured(runs, partial(anytime.time_to_target, percent=target))
    to_best = anytime.measured(runs, partial(anytime.time_to_target, percent=0.0))

    def median(times: pd.Series) -> str:
        if times.empty or math.isinf(seconds := times.median()):
            return DASH
        return f"at most {significant(seconds)}‡" if untraced else significant(seconds)

    return {
        "gap %": _gap(contest, label),
        "reached best known": _how_many(to_best < math.inf),
        "primal integral": _primal_integral(runs, untraced),
        "seconds": seconds_text(contest.mean_times[label]),
        f"within {target:g}%": _how_many(to_target < math.inf),
        f"seconds to {target:g}%": median(to_target),
        "seconds to best known": median(to_best),
        "with a solution": _how_many(runs.succeeded),
    }


def _primal_integral(runs: pd.DataFrame, untraced: bool) -> str:
    """The mean over the runs. Without a trace, the least and the most that it can be."""
    if runs.reference.isna().all():
        return DASH
    most = significant(anytime.measured(runs, anytime.primal_integral).mean())
    least = significant(anytime.measured(runs, anytime.least_primal_integral).mean())
    return f"{least} to {most}‡" if untraced and least != most else most


def _bounds_row(contest: Contest, label: str) -> Row:
    runs = contest.runs_of(label)
    return {
        "gap %": _gap(contest, label),
        "seconds": seconds_text(contest.mean_times[label]),
        "with a bound": _how_many(runs.value.notna()),
        "ended in time": _how_many(runs.succeeded),
    }


def _gap(contest: Contest, label: str) -> str:
    return number(gap_estimate(contest.gaps[label].dropna()), 3)


def _how_many(runs: pd.Series) -> str:
    return f"{runs.sum()} of {len(runs)}"
