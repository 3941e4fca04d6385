"""The judged claims as tables: one line a claim, and then every comparison under every reading."""

from collections import Counter
from collections.abc import Iterator, Sequence

from assignbench.analysis.effects import Effect
from assignbench.audit.claims import JudgedClaim, JudgedComparison, source_of
from assignbench.audit.outcomes import POWER, SIZE_FACTOR, VERDICTS
from assignbench.papers.printed import Papers
from assignbench.papers.schema import Region
from assignbench.report.tables.sheet import (
    DASH,
    Sheet,
    TableCell,
    effect_decimals,
    effect_text,
    numbers,
    words,
)
from assignbench.report.wording import (
    PIVOTS_NOTE,
    counted,
    listed,
    reading_note,
    roughly,
    span,
    spanned,
)

_LAST_COLUMNS = "seeds", "ours, in pivots", "claimed", "ours, paired", f"runs for {POWER:.0%} power"

_RULES = (
    "A claim is reproduced if our whole 95% interval lies in the claimed range, and not reproduced"
    " if none of it does. Otherwise it is inconclusive, unless the interval excludes an effect as"
    " large as the printed one. Printed gives the paper's own numbers, and recomputed is the same"
    " statistic of its rows."
)
_SIZES = (
    "Our effect is smaller or larger if the paper's lies outside our interval. It is as printed if"
    " the claim is reproduced and the paper's effect lies in our interval, within a factor of"
    f" {SIZE_FACTOR} of ours."
)
_SEVERAL = (
    "A claim with several comparisons holds only if each of them does. Its line shows the least"
    " favourable one. Before an interval counts against such a claim, it is widened for the number"
    " of comparisons (Bonferroni)."
)
_CUT_OFF = (
    "≥, ≤ and ≈ mean that some runs of the first side, of the second or of both hit their limit,"
    " and count at that limit."
)
_PAIRED = (
    "The paired figure is the geometric mean of the instances' ratios. It is shown where a few"
    " instances dominate the paper's statistic, and it changes no outcome."
)
_POWER = (
    f"The runs for {POWER:.0%} power are those that each side would need to show the printed"
    " effect, on instances like these with as many seeds each. Where we have more, the claim is"
    " kept open by ties or cut-off runs, or the effect may be smaller than printed."
)
_NO_VERDICT = {
    "partly run": "A claim is partly run if this suite has no value on some of its instances.",
    "not judged": "A claim is not judged if one side is our reading of a method that the paper"
    " only quotes.",
}


def claims_headline(judged: Sequence[JudgedClaim]) -> str:
    """The outcomes in a few sentences, with the number of seeds if it is less than declared."""
    tested = [claim for claim in judged if claim.outcome in VERDICTS]
    claims = counted(len(judged), "claim")
    if not tested:
        return f"These runs test none of the {claims}, because each lacks some of its instances."
    opening = f"We tested {claims}"
    if len(tested) < len(judged):
        opening = f"We tested {len(tested)} of the {claims}"
    if any(claim.has_fewer_seeds for claim in tested):
        seeds = {count for claim in tested for count in claim.seeds}
        opening += f", with {spanned(seeds, 'seed')} for each instance"
    return " ".join([f"{opening}.", *_outcome_sentences(tested)])


def _outcome_sentences(tested: Sequence[JudgedClaim]) -> Iterator[str]:
    outcomes = Counter(claim.outcome for claim in tested)
    reproduced, refuted = outcomes["reproduced"] or "none", outcomes["not reproduced"] or "none"
    yield f"Our runs reproduce {reproduced} and contradict {refuted}."
    if excluded := outcomes["printed effect excluded"]:
        yield (
            f"For {excluded} they show no clear effect, and rule out one as large as the paper"
            " prints."
        )
    if left := outcomes["inconclusive"]:
        yield f"They leave {left} inconclusive."


def reading_notes(judged: Sequence[JudgedClaim]) -> list[str]:
    """One for each experiment that ran under another reading than its paper's default one."""
    notes = (
        reading_note(claim.paper.experiments[claim.claim.experiment], claim.reading)
        for claim in judged
        if claim.reading
    )
    return list(dict.fromkeys(notes))


def disagreement_sentences(judged: Sequence[JudgedClaim]) -> Iterator[str]:
    """One for each claim whose paired figure has another direction than the paper's statistic."""
    for claim in judged:
        if figures := [f"{_paired(each)} for {each.label}" for each in claim.disagreements]:
            yield (
                f"On the claim “{claim.claim.text}”, the paired figure disagrees with the paper's"
                f" statistic. It is {listed(figures)}."
            )


def region_text(region: Region) -> str:
    """The range in which the claim puts its statistic.

    >>> region_text(Region(below=1)), region_text(Region(within_factor=1.25))
    ('below 1', '0.8 to 1.25')
    """
    low, high = (f"{end:.3g}" for end in region.ends)
    if not region.one_sided:
        return f"{low} to {high}"
    return f"below {high}" if region.direction < 0 else f"above {low}"


def claims_sheets(papers: Papers, judged: Sequence[JudgedClaim]) -> list[Sheet]:
    """The table of the claims comes first. There is none without claims."""
    if not judged:
        return []
    further = [_comparisons(judged), _readings(papers), _untested(papers)]
    return [claims_sheet(papers, judged), *(sheet for sheet in further if sheet.rows)]


def claims_sheet(papers: Papers, judged: Sequence[JudgedClaim]) -> Sheet:
    committed = ["committed outcome"] if any(c.committed for c in judged) else []
    rows: list[list[TableCell | str]] = []
    for claim in judged:
        shown, several = claim.deciding, len(claim.comparisons) > 1
        rows.append([
            claim.source,
            claim.claim.text,
            f"{claim.statistic}: {shown.label}" if several else claim.statistic,
            *_figures(shown),
            _outcome(claim.outcome),
            _size(claim) or DASH,
            _recomputed(shown),
            _in_other_readings(claim),
            *(_outcome(claim.committed) for _ in committed),
            span(claim.seeds) if claim.seeds else DASH,
            _text(shown.in_pivots),
            region_text(claim.claim.region),
            _paired(shown),
            _runs_needed(claim.runs_needed, shown.runs),
        ])  # fmt: skip
    columns = [
        *words("section", "claim", "statistic"),
        *numbers("printed", "ours (95%)", "instances"),
        *words("outcome", "size"),
        *numbers("recomputed"),
        *words("other readings", *committed),
        *numbers(*_LAST_COLUMNS),
    ]
    notes = [*_notes(judged), *disagreement_sentences(judged), *reading_notes(judged)]
    notes += [note for paper in papers for note in paper.claim_notes]
    if committed:
        notes.append(
            "The committed outcome is that of the full suite's data, which ships with assignbench."
        )
    title = "The papers' claims" if len(papers.named) > 1 else "The paper's claims"
    foremost = ["claim", "outcome", *committed, "size", "ours (95%)", "ours, in pivots"]
    foremost += ["printed", "seeds"]
    return Sheet("claims", title, columns, rows, notes, foremost=foremost)


def _size(claim: JudgedClaim) -> str:
    """The claim's size, with a count of comparisons if the one that is shown has another."""
    if claim.size in ("", "inconclusive", claim.deciding.size):
        return claim.size
    other = sum(each.size in ("smaller", "larger") for each in claim.comparisons)
    return f"{claim.size} in {other} of {len(claim.comparisons)}" if other else claim.size


def _comparisons(judged: Sequence[JudgedClaim]) -> Sheet:
    readings = [each for claim in judged for each in (claim, *claim.other_readings)]
    rows: list[list[TableCell | str]] = [
        [
            claim.claim.text,
            claim.reading.title if claim.reading else "default",
            each.label,
            *_figures(each),
            _outcome(each.outcome),
            each.size or DASH,
            _recomputed(each),
            *_certainty(each),
            span(each.seeds) if each.seeds else DASH,
            _text(each.in_pivots),
            region_text(claim.claim.region),
            _paired(each),
            _runs_needed(each.runs_needed, each.runs),
        ]
        for claim in readings
        for each in claim.comparisons
    ]
    columns = [
        *words("claim", "reading", "comparison"),
        *numbers("printed", "ours (95%)", "instances"),
        *words("outcome", "size"),
        *numbers("recomputed", "ties", "runs cut off", "spread, seeds", "spread, instances"),
        *numbers(*_LAST_COLUMNS),
    ]
    spreads = (
        "A spread is a standard deviation of the difference, or of the ratio as a factor. The first"
        " is between the seeds of an instance, and the second is between instances once the seeds'"
        " share is taken out. Both need five instances with several seeds. Runs cut off are counted"
        " for each side."
    )
    title = "Each comparison under each reading"
    notes = [*_notes(readings), spreads]
    foremost = ["claim", "reading", "outcome", "size", "ours (95%)", "ours, in pivots", "printed"]
    return Sheet("claims-comparisons", title, columns, rows, notes, foremost=foremost)


def _readings(papers: Papers) -> Sheet:
    rows = [
        [
            experiment.title or name,
            reading.title,
            "; ".join(" or ".join(labels) for labels in reading.methods.values()),
            reading.why_not,
        ]
        for paper in papers
        for name, experiment in paper.experiments.items()
        if paper.claims
        for reading in experiment.readings.values()
    ]
    columns = words("experiment", "reading", "variants", "why it is not the default")
    return Sheet("claims-readings", "Other readings of the text", columns, rows)


def _untested(papers: Papers) -> Sheet:
    rows = [
        [source_of(paper, claim.section), claim.text, claim.why]
        for paper in papers
        for claim in paper.untested_claims
    ]
    title = "Conclusions that we do not test"
    return Sheet("claims-untested", title, words("section", "claim", "why not"), rows)


def _figures(each: JudgedComparison) -> list[str]:
    """The printed figure, ours, and the instances."""
    printed = each.printed.text if each.printed else DASH
    return [printed, _text(each.ours), f"{each.count} of {each.of}"]


def _text(effect: Effect | None) -> str:
    return effect.text(effect_decimals(effect.value, effect.is_ratio)) if effect else DASH


def _paired(each: JudgedComparison) -> str:
    if (paired := each.paired) is None:
        return DASH
    return _text(paired.effect) + (f", {paired.direction}" if paired.disagrees else "")


def _runs_needed(needed: int | None, made: int) -> str:
    return f"{roughly(needed)} (we have {made:,})" if needed else DASH


def _recomputed(each: JudgedComparison) -> str:
    return DASH if each.recomputed is None else effect_text(each.recomputed, each.is_ratio)


def _certainty(each: JudgedComparison) -> list[str]:
    if (ours := each.ours) is None:
        return [DASH] * 4
    spreads = [f"×{x:.2f}" if ours.is_ratio else f"{x:.3f}" for x in each.spread or ()]
    cut_off = " and ".join(map(str, ours.cut_off)) if any(ours.cut_off) else "0"
    return [str(ours.count - ours.untied), cut_off, *(spreads or [DASH, DASH])]


def _in_other_readings(claim: JudgedClaim) -> str:
    outcomes = Counter(each.outcome for each in claim.other_readings)
    return ", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()) or DASH


def _notes(judged: Sequence[JudgedClaim]) -> Iterator[str]:
    comparisons = [each for claim in judged for each in claim.comparisons]
    yield _RULES
    yield _SIZES
    if any(len(claim.comparisons) > 1 for claim in judged):
        yield _SEVERAL
    if any(any(each.ours.cut_off) for each in comparisons if each.ours):
        yield _CUT_OFF
    if any(each.paired for each in comparisons):
        yield _PAIRED
    if any(each.runs_needed for each in comparisons):
        yield _POWER
    if any(each.in_pivots for each in comparisons):
        yield f"{PIVOTS_NOTE} No outcome rests on it."
    outcomes = {claim.outcome for claim in judged}
    yield from (note for outcome, note in _NO_VERDICT.items() if outcome in outcomes)


def _outcome(outcome: str) -> TableCell:
    return TableCell(outcome or DASH, outcome=outcome if outcome in VERDICTS else "")
