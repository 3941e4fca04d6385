"""The first things that a reader is told of a reproduction, on the page and in the terminal.

They are the main claims, whether this machine agrees with our published runs, and what to run next.
"""

import shutil
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from assignbench.analysis.agreement import slowdown
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.effects import Effect
from assignbench.analysis.frame import runs_of
from assignbench.analysis.ours import PIVOTS
from assignbench.analysis.pairings import Pairing
from assignbench.audit.claims import VERDICTS, JudgedClaim, judge_claims
from assignbench.digests import portable
from assignbench.papers.folder import built_in_papers
from assignbench.papers.schema import Ratios
from assignbench.process import real_cores
from assignbench.report.contents import Contents
from assignbench.report.figures.claim_outcomes import printed_number
from assignbench.report.tables.differences import agreement_sentence
from assignbench.report.tables.sheet import effect_text
from assignbench.report.wording import counted, duration, listed, roughly, spanned
from assignbench.suites.model import reported_experiments

_MOST_RATIOS, _MOST_CLAIMS = 2, 4


class Answer(NamedTuple):
    """One of the main results."""

    subject: str
    outcome: str
    """Empty if the subject is no claim."""
    evidence: str


def declared_ratios(contents: Contents) -> list[Ratios]:
    """The time ratios that the papers declare, and of which the study has runs."""
    return list({each.declared.name: each.declared for each in contents.pairings}.values())


def ratio_definition(declared: Ratios) -> str:
    top, bottom = declared.titles
    return (
        f"{'/'.join(declared.symbols)} is the {top} variant's CPU time divided by the {bottom}"
        f" variant's. Below 1, the {top} variant is faster."
    )


def time_claims(contents: Contents) -> list[JudgedClaim]:
    """The claims on the papers' main time ratios, as far as they were run."""
    leading = _leading(contents)
    return [
        claim
        for claim in contents.claims
        if claim.deciding.ours and any(_is_about(claim, pairing) for pairing in leading)
    ]


def answers(contents: Contents) -> list[Answer]:
    """The claims on the main time ratios, or else the first ones, each in its own statistic.

    A main time ratio on which no claim was run comes after them.
    """
    tested = [x for x in contents.claims if x.outcome in VERDICTS and x.deciding.ours]
    claims = time_claims(contents) or tested[:_MOST_CLAIMS]
    published = _published(contents, claims)
    found = [
        Answer(claim.claim.text, claim.outcome, _evidence(claim, published.get(claim.claim.text)))
        for claim in claims
    ]
    for pairing in _leading(contents):
        if not any(_is_about(claim, pairing) for claim in claims):
            found.append(Answer(pairing.pair.title, "", _time_ratio(pairing)))
    return found


def agreement(contents: Contents) -> str:
    """Empty for a study that repeats none of the published runs and was not meant to."""
    if contents.agreement:
        return agreement_sentence(contents.agreement)
    if contents.published and contents.study.substituted:
        return "Runs on stand-ins cannot show whether this machine agrees with our published runs."
    return ""


def next_steps(contents: Contents) -> list[tuple[str, str]]:
    """Commands for more, each with the time that it would take here, the shortest first."""
    if contents.published is None or contents.study.suite == "full":
        return []
    published = runs_of(contents.published)
    one_seed = published[published.repeat == 0]
    runs = {
        f"--paper {paper.name} --seeds 1": one_seed[
            one_seed.experiment.isin(reported_experiments(paper))
        ]
        for paper in built_in_papers()
        if paper.name != contents.study.suite
    }
    runs["--suite full"] = published
    speed = (contents.agreement and slowdown(contents.agreement.runs)) or 1.0
    seconds = {options: speed * _wall_seconds(each) for options, each in runs.items()}
    return [
        (f"{_command()} reproduce {options}", duration(seconds[options]))
        for options in sorted(seconds, key=seconds.__getitem__)
    ]


def next_steps_heading() -> str:
    return f"To reproduce a whole paper or all five (times on {counted(real_cores(), 'core')}):"


def _leading(contents: Contents) -> list[Pairing]:
    """The first pairs that have a figure, or else the first pair."""
    timed = [each for each in contents.pairings if len(each.ours())]
    own = [each for each in timed if each.declared is timed[0].declared]
    return [each for each in own if each.pair.figure][:_MOST_RATIOS] or own[:1]


def _is_about(judged: JudgedClaim, pairing: Pairing) -> bool:
    """Whether the claim is on the ratio of this pair's times."""
    claim, pair = judged.claim, pairing.pair
    sides = {(*each.methods, *each.against) for each in claim.comparisons}
    return (
        judged.paper is pairing.paper
        and claim.is_ratio
        and (claim.experiment, claim.of.text, sides) == (pair.experiment, pair.time, {pair.methods})
    )


def _published(contents: Contents, claims: Sequence[JudgedClaim]) -> dict[str, JudgedClaim]:
    """The same claims by their text, on our published runs of the instances that were run here."""
    study, published = contents.study, contents.published
    if not (published and contents.audit) or study.substituted or study.suite == "full":
        return {}
    experiments = {}
    for name in {claim.claim.experiment for claim in claims}:
        rows = study.experiment(name).rows
        runs = [run for run in published.experiment(name).runs if run.row in rows]
        experiments[name] = ExperimentRuns(name=name, title=name, runs=runs)
    judged = judge_claims(contents.audit.papers, replace(published, experiments=experiments))
    return {each.claim.text: each for each in judged}


def _evidence(claim: JudgedClaim, published: JudgedClaim | None) -> str:
    """Our figure and the paper's, with the statistic and the sample that they rest on."""
    shown = claim.deciding
    assert shown.ours is not None
    text = f"We measure {_with_interval(shown.ours)}"
    if printed := printed_number(shown):
        is_quoted = shown.printed and shown.printed.text == printed
        source = "the paper prints" if is_quoted else "the printed values give"
        text += f", where {source} {printed}"
    sample = counted(shown.of, "instance")
    if shown.count < shown.of:
        sample = f"{shown.count} of the {sample}"
    statistic = claim.statistic + (f", for {shown.label}" if claim.comparisons[1:] else "")
    text += f" ({statistic}; {sample}, {spanned(shown.seeds, 'seed')})."
    same = published and published.deciding.count == shown.count and published.deciding.ours
    text += _beside(shown.in_pivots, same or None)
    if needed := claim.runs_needed:
        text += f" Deciding it would take {roughly(needed)} runs of each side."
    return text


def _time_ratio(pairing: Pairing) -> str:
    """For runs that test no claim, such as those on stand-ins."""
    ours, pivots = pairing.headline(pairing.ours()), pairing.headline(pairing.ours(PIVOTS))
    assert ours is not None
    sample = f"{pairing.headline_statistic}; {counted(ours.count, 'instance')}"
    text = f"{pairing.symbol} is {_with_interval(ours)} ({sample})."
    return text + _beside(pivots if pivots and pivots.count == ours.count else None, None)


def _with_interval(effect: Effect) -> str:
    def remarks() -> Iterator[str]:
        if interval := effect.shown_interval:
            low, high = (effect_text(end, effect.is_ratio) for end in interval)
            yield f"a 95% interval of {low} to {high}"
        if cut_off := sum(effect.cut_off):
            yield f"{counted(cut_off, 'run')} counted at the time limit"

    value = effect_text(effect.value, effect.is_ratio)
    return f"{value}, with {listed(said)}" if (said := list(remarks())) else value


def _beside(pivots: Effect | None, published: Effect | None) -> str:
    sources = {"In simplex pivots it is": pivots, "Our published runs give": published}
    return "".join(
        f" {words} {effect_text(effect.value, effect.is_ratio)}."
        for words, effect in sources.items()
        if effect
    )


def _wall_seconds(runs: pd.DataFrame) -> float:
    """No instance's runs are split between cores."""
    jobs = runs.groupby(["experiment", "row"]).seconds.sum()
    return max(jobs.sum() / real_cores(), jobs.max())


def _command() -> str:
    """After `make`, the environment is not yet activated."""
    beside_python = Path(sys.executable).with_name("assignbench")
    use_path = not shutil.which("assignbench") and beside_python.exists()
    return portable(beside_python) if use_path else "assignbench"
