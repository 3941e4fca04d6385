"""The first things that a reader is told of a reproduction, on the page and in the terminal."""

from collections import Counter
from collections.abc import Sequence
from statistics import geometric_mean

from assignbench.analysis import scores as score
from assignbench.analysis.pairings import Pairing
from assignbench.audit.claims import VERDICTS, JudgedClaim
from assignbench.papers.schema import Ratios
from assignbench.report.contents import Contents
from assignbench.report.tables.claims import claims_headline
from assignbench.report.tables.findings import headline
from assignbench.report.wording import counted

_MOST_RATIOS = 2


def answer_sentences(contents: Contents, time_ratios: bool = True) -> list[str]:
    """A sentence each on the claims, the time ratios and the printed values, if there are any."""
    if contents.audit is None:
        return []
    ratios = _time_ratios(contents.pairings) if time_ratios else ""
    claims = _claims(contents.claims) if contents.claims else ""
    return list(filter(None, [claims, ratios, headline(contents.audit)]))


def declared_ratios(contents: Contents) -> list[Ratios]:
    """The time ratios that the papers declare, and of which the study has runs."""
    return list({each.declared.name: each.declared for each in contents.pairings}.values())


def ratio_definition(declared: Ratios) -> str:
    top, bottom = declared.titles
    return (
        f"{'/'.join(declared.symbols)} is the {top} variant's CPU time divided by the {bottom}"
        f" variant's. Below 1, the {top} variant is faster."
    )


def _claims(judged: Sequence[JudgedClaim]) -> str:
    """A smaller suite also gives the outcomes of the full one."""
    committed = Counter(claim.committed for claim in judged if claim.committed in VERDICTS)
    if not committed:
        return claims_headline(judged)
    counts = ", ".join(f"{committed[verdict]} {verdict}" for verdict in VERDICTS)
    return f"{claims_headline(judged).removesuffix('.')} (the full suite has {counts})."


def _time_ratios(pairings: Sequence[Pairing]) -> str:
    """The first pairs that the paper declares with a figure, or else its first pair."""
    timed = [each for each in pairings if each.ratios(score.seconds)]
    own = [each for each in timed if each.declared is timed[0].declared]
    chosen = [each for each in own if each.pair.figure][:_MOST_RATIOS] or own[:1]
    if not chosen:
        return ""
    return f"{chosen[0].symbol} is {', and '.join(map(_time_ratio, chosen))}."


def _time_ratio(pairing: Pairing) -> str:
    """As in "0.67 for column generation (95% interval 0.60 to 0.75)"."""
    times = pairing.ratios(score.seconds)
    ours = pairing.effect(score.seconds)
    assert ours is not None
    if interval := ours.interval():
        remarks = ["95% interval {:.2f} to {:.2f}".format(*interval)]
    else:
        remarks = [f"on only {counted(ours.count, 'instance')}"]
    printed = score.among(score.ratios(*pairing.printed_sides()), times)
    if len(printed) == len(times):
        remarks.append(f"the printed times give {geometric_mean(printed):.2f}")
    if cut_off := sum(ours.cut_off):
        remarks.append(f"{cut_off} cut off at the time limit")
    title = pairing.pair.title
    if title[1:2].islower():  # and so it starts with no abbreviation
        title = title[0].lower() + title[1:]
    return f"{ours.value:.2f} for {title} ({'; '.join(remarks)})"
