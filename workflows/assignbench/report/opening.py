"""The first things that a reader is told of a reproduction, on the page and in the terminal.

They are the time ratio, whether this machine agrees with our published runs, and what to run next.
"""

import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from assignbench.analysis.agreement import slowdown
from assignbench.analysis.frame import runs_of
from assignbench.analysis.pairings import Pairing
from assignbench.analysis.ratios import summarize
from assignbench.audit.claims import VERDICTS, JudgedClaim
from assignbench.digests import portable
from assignbench.papers.folder import built_in_papers
from assignbench.papers.schema import Ratios, Statistic
from assignbench.process import real_cores
from assignbench.report.contents import Contents
from assignbench.report.tables.claims import claims_headline
from assignbench.report.tables.differences import agreement_sentence
from assignbench.report.wording import counted, duration, listed, span
from assignbench.suites.model import reported_experiments

_MOST_RATIOS = 2
_STATISTICS = {
    "ratio": "geometric mean",
    "mean_of_ratios": "mean",
    "ratio_of_means": "ratio of the means",
}


def declared_ratios(contents: Contents) -> list[Ratios]:
    """The time ratios that the papers declare, and of which the study has runs."""
    return list({each.declared.name: each.declared for each in contents.pairings}.values())


def ratio_definition(declared: Ratios) -> str:
    top, bottom = declared.titles
    return (
        f"{'/'.join(declared.symbols)} is the {top} variant's CPU time divided by the {bottom}"
        f" variant's. Below 1, the {top} variant is faster."
    )


def time_ratios(contents: Contents) -> list[str]:
    """A sentence on each of the first pairs that have a figure, or else on the first pair."""
    timed = [each for each in contents.pairings if len(each.ours())]
    own = [each for each in timed if each.declared is timed[0].declared]
    chosen = [each for each in own if each.pair.figure][:_MOST_RATIOS] or own[:1]
    return [_time_ratio(pairing, contents) for pairing in chosen]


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
    one_seed = published[published.seed == 0]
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
    return f"For a whole paper or for all five, with the time on {counted(real_cores(), 'core')}:"


def claims_sentence(judged: Sequence[JudgedClaim]) -> str:
    """A smaller suite also gives the outcomes of the full one."""
    committed = Counter(claim.committed for claim in judged if claim.committed in VERDICTS)
    if not committed:
        return claims_headline(judged) if judged else ""
    counts = listed([f"{committed[each]} {each}" for each in VERDICTS if committed[each]])
    return f"{claims_headline(judged)} Our published runs have {counts}."


def _time_ratio(pairing: Pairing, contents: Contents) -> str:
    """Ours, the printed and the published one: the paper's statistic on the same instances."""
    times, statistic = pairing.ours(), _papers_statistic(pairing)
    ours = summarize(times, statistic)
    assert ours is not None

    def on_these(pairs: pd.DataFrame) -> str | None:
        effect = summarize(pairs.filter(times.index, axis="index"), statistic)
        return f"{effect.value:.2f}" if effect and effect.count == len(times) else None

    def remarks() -> Iterator[str]:
        seeds = span(pairing.runs.groupby(["label", "row"]).size().tolist())
        yield f"{_STATISTICS[statistic]} of {counted(len(times), 'instance')}"
        yield f"{seeds} {'seed' if seeds == '1' else 'seeds'}"
        if interval := ours.interval():
            yield "95% interval {:.2f} to {:.2f}".format(*interval)
        if cut_off := sum(ours.cut_off):
            yield f"{counted(cut_off, 'run')} cut off at the time limit"

    text = f"{pairing.pair.title}: {pairing.symbol} is {ours.value:.2f} ({', '.join(remarks())})"
    if pivots := on_these(pairing.ours("simplex_iterations")):
        text += f", and {pivots} in simplex pivots"
    others = {"the printed times give": on_these(pairing.printed())}
    if contents.agreement and contents.published and not contents.study.substituted:
        others["our published runs give"] = on_these(
            replace(pairing, study=contents.published).ours()
        )
    beside = listed([f"{source} {value}" for source, value in others.items() if value] or [""])
    return f"{text}. On the same instances, {beside}." if beside else f"{text}."


def _papers_statistic(pairing: Pairing) -> Statistic:
    """That of the paper's first claim on these times as a whole, or else the geometric mean."""
    for claim in pairing.paper.claims:
        about = claim.experiment, claim.of.text
        as_a_whole = claim.is_ratio and not claim.groups
        if as_a_whole and about == (pairing.pair.experiment, pairing.pair.time):
            return claim.statistic
    return "ratio"


def _wall_seconds(runs: pd.DataFrame) -> float:
    """No instance's runs are split between cores."""
    jobs = runs.groupby(["experiment", "row"]).seconds.sum()
    return max(jobs.sum() / real_cores(), jobs.max())


def _command() -> str:
    """After `make`, the environment is not yet activated."""
    beside_python = Path(sys.executable).with_name("assignbench")
    use_path = not shutil.which("assignbench") and beside_python.exists()
    return portable(beside_python) if use_path else "assignbench"
