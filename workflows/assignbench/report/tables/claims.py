"""The judged claims as tables: one line a claim, and then every comparison under every reading."""

from collections import Counter
from collections.abc import Iterator, Sequence

from assignbench.analysis.effects import Effect
from assignbench.audit.claims import (
    SIZE_FACTOR,
    VERDICTS,
    JudgedClaim,
    JudgedComparison,
    source_of,
)
from assignbench.papers.printed import Papers
from assignbench.report.tables.sheet import (
    DASH,
    Sheet,
    TableCell,
    effect_decimals,
    effect_text,
    numbers,
    words,
)
from assignbench.report.wording import PIVOTS_NOTE, counted, listed, span

_SIZE_LOOKS_LIKE = {
    "as printed": "reproduced",
    "smaller": "not reproduced",
    "larger": "not reproduced",
    "differs": "not reproduced",
    "inconclusive": "inconclusive",
}
"""The outcome whose shape and colour each size takes."""

_RULES = (
    "The outcome is that of the direction: reproduced if our whole 95% interval agrees with the"
    " claim, not reproduced if none of it does, and otherwise inconclusive. The size is as printed"
    " if the direction is reproduced and the paper's effect lies in our interval, within a factor"
    f" of {SIZE_FACTOR} of ours. Ours is smaller or larger if the paper's lies outside. Printed is"
    " in the paper's own numbers, and recomputed is the same statistic of its rows."
)
_SEVERAL = (
    "A claim with several comparisons holds only if each does. Its line shows the least favourable"
    " one, and the size of any that is not as printed. To go against a claim, an interval is first"
    " widened for the number of its comparisons (Bonferroni)."
)
_CUT_OFF = "≥, ≤ and ≈: some runs of the first side, the second or both count at their limit."
_NO_VERDICT = {
    "partly run": "Partly run: this suite has no value on some instances, so it gives no outcome.",
    "not judged": "Not judged: one side is our reading of a method that the paper only quotes.",
}


def claims_headline(judged: Sequence[JudgedClaim]) -> str:
    """The counts of both outcomes in one sentence, with the seeds if fewer than declared."""
    decided = [claim for claim in judged if claim.outcome in VERDICTS]
    outcomes, sizes = Counter(c.outcome for c in decided), Counter(c.size for c in decided)
    claims, left = counted(len(judged), "claim"), len(judged) - len(decided)
    if not decided:
        return f"These runs give no outcome for the {claims}: each lacks some of its instances."
    counts = [f"{_are(outcomes['reproduced'])} reproduced in direction"]
    counts += [f"{_are(outcomes[each])} {each}" for each in VERDICTS[1:] if outcomes[each]]
    if left > len(decided) or any(claim.has_fewer_seeds for claim in decided):
        seeds = span([count for claim in decided for count in claim.seeds])
        runs = f"These runs ({seeds} {'seed' if seeds == '1' else 'seeds'} an instance)"
        return f"{runs} give an outcome for {len(decided)} of the {claims}: {listed(counts)}."
    if left:
        counts.append(f"{left} {'gets' if left == 1 else 'get'} no outcome from these runs")
    same, other = sizes["as printed"], sizes["smaller"] + sizes["larger"] + sizes["differs"]
    sized = f"; the effect is of the printed size in {same or 'none'}"
    sized += f", and of a different size in {other or 'none'}"
    return f"Of {claims}, {listed(counts)}{sized if same or other else ''}."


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
            _size(claim.size)._replace(text=size_text(claim) or DASH),
            _recomputed(shown),
            _in_other_readings(claim),
            *(_outcome(claim.committed) for _ in committed),
            span(claim.seeds) if claim.seeds else DASH,
            _text(shown.in_pivots),
        ])  # fmt: skip
    columns = [
        *words("section", "claim", "statistic"),
        *numbers("printed", "ours (95%)", "instances"),
        *words("outcome", "size"),
        *numbers("recomputed"),
        *words("other readings", *committed),
        *numbers("seeds", "ours, in pivots"),
    ]
    notes = [*_notes(judged), *(note for paper in papers for note in paper.claim_notes)]
    if committed:
        notes.append(
            "The committed outcome is that of the full suite's data, which ships with assignbench."
        )
    title = "The papers' claims" if len(papers.named) > 1 else "The paper's claims"
    foremost = ["claim", "outcome", *committed, "size", "ours (95%)", "ours, in pivots"]
    foremost += ["printed", "seeds"]
    return Sheet("claims", title, columns, rows, notes, foremost=foremost)


def size_text(claim: JudgedClaim) -> str:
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
            _size(each.size),
            _recomputed(each),
            *_certainty(each),
            span(each.seeds) if each.seeds else DASH,
            _text(each.in_pivots),
        ]
        for claim in readings
        for each in claim.comparisons
    ]
    columns = [
        *words("claim", "reading", "comparison"),
        *numbers("printed", "ours (95%)", "instances"),
        *words("outcome", "size"),
        *numbers("recomputed", "ties", "runs cut off", "spread, seeds", "spread, instances"),
        *numbers("seeds", "ours, in pivots"),
    ]
    spreads = (
        "A spread is the standard deviation of one run's difference, or of its ratio as a factor:"
        " between the seeds of an instance, and between instances once the seeds' share is taken"
        " out. It needs five instances with several seeds. Runs cut off are those of each side."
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
    yield _RULES
    if any(len(claim.comparisons) > 1 for claim in judged):
        yield _SEVERAL
    if any(any(c.ours.cut_off) for claim in judged for c in claim.comparisons if c.ours):
        yield _CUT_OFF
    if any(each.in_pivots for claim in judged for each in claim.comparisons):
        yield f"{PIVOTS_NOTE} No outcome rests on it."
    outcomes = {claim.outcome for claim in judged}
    yield from (note for outcome, note in _NO_VERDICT.items() if outcome in outcomes)


def _outcome(outcome: str) -> TableCell:
    return TableCell(outcome or DASH, outcome=outcome if outcome in VERDICTS else "")


def _size(size: str) -> TableCell:
    return TableCell(size or DASH, outcome=_SIZE_LOOKS_LIKE.get(size, ""))


def _are(count: int) -> str:
    return f"{count or 'none'} is" if count <= 1 else f"{count} are"
