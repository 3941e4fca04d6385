"""The audit as tables: the errata and the counts."""

from collections import Counter
from pathlib import Path
from typing import get_args

from assignbench import ledger
from assignbench.audit.engine import Audit
from assignbench.audit.stated import affected_claims
from assignbench.audit.verdicts import CAVEATS, Cause, Finding, Support
from assignbench.papers.model import Place
from assignbench.report.tables.regenerated import decimals
from assignbench.report.tables.sheet import Sheet, effect_text, exact, number, numbers, words
from assignbench.report.wording import listed
from assignopt.formats.table import write_table

AUDIT_COLUMNS = [*Place._fields, "published", "ours", "verdict", "reason", "evidence"]
MEANINGS = {
    ("confirmed", "certified"): "borne out by certificates and checked solutions",
    ("confirmed", "reproduced"): "reproduced by our runs, which are not certified",
    ("confirmed", "catalog"): "agrees with a cited table",
    ("confirmed", "consistent"): "only consistent with arithmetic or an inequality",
    ("contradicted", ""): "impossible, and singled out by the evidence",
    ("differs", ""): "depends on the implementation, and lies outside the tolerance",
    ("undecided", ""): "the evidence leaves it open",
    ("not_comparable", ""): "old hardware, private instances, quoted figures, settings, limits",
    ("not_run", ""): "needs a run that this suite does not have",
}
_KINDS = {
    "erratum": "erratum",
    "conflict": "conflict, undecided",
    "record": "new record, undecided",
    "description": "no erratum",
}
_CAUSES: dict[Cause, tuple[str, str]] = {
    "misprint": ("misprint", "misprints"),
    "bound printed as optimum": (
        "case of bounds printed as optima",
        "cases of bounds printed as optima",
    ),
    "improved since": (
        "optimum that may have been the best known value of its day",
        "optima that may have been the best known values of their day",
    ),
    "": ("error of unknown cause", "errors of unknown cause"),
}
"""The name of each cause, in the singular and the plural."""


def audit_rows(audit: Audit) -> list[list[str]]:
    rows = []
    for place, ruling in audit.rulings.items():
        measure = audit.ours[place]
        value = None if measure.cut_off or measure.borrowed else measure.value
        ours = "" if value is None else number(value, decimals(audit.papers, place, value))
        rows.append([*place, audit.papers.values[place].text, ours, *ruling[:3]])
    return rows


def write_audit(audit: Audit, file: Path) -> None:
    write_table(file, AUDIT_COLUMNS, audit_rows(audit))


def ledger_sheet() -> Sheet:
    """What the audit knows of each public instance before any run."""
    entries = ledger.entries()
    rows = [
        [
            entry.name,
            entry.sense,
            exact(entry.lower.value),
            ledger.GRADES[entry.lower.grade],
            exact(entry.upper.value),
            ledger.GRADES[entry.upper.grade],
            exact(entry.certified_bound.value if entry.certified_bound else None),
            exact(entry.checked_solution.value if entry.checked_solution else None),
            number(entry.master.upper.value if entry.master else None, 4),
        ]
        for entry in entries
    ]
    columns = [
        *words("instance", "sense"),
        *numbers("lower"),
        *words("lower rests on"),
        *numbers("upper"),
        *words("upper rests on"),
        *numbers("our certified bound", "our solution", "Dantzig-Wolfe master"),
    ]
    note = (
        f"{sum(entry.certified for entry in entries)} of these {len(entries)} optima are certified."
        " To recheck an instance: assignbench ledger check NAME"
    )
    return Sheet("ledger", "What is known of each public instance", columns, rows, [note])


def caveats(audit: Audit) -> list[str]:
    """What to know before citing an erratum."""
    own = [caveat for paper in audit.papers for caveat in paper.caveats]
    return list(dict.fromkeys([*own, *CAVEATS]))


def errata(audit: Audit) -> Sheet:
    rows = [
        [_KINDS[f.kind], *_subject(f, audit), _places(f), f.text, f.cause, _affects(f, audit)]
        for f in audit.findings
    ]
    columns = [
        *words("finding", "about"),
        *numbers("printed"),
        *words("where", "evidence", "likely cause", "affects"),
    ]
    notes = [headline(audit), *caveats(audit)]
    foremost = ["about", "printed", "finding", "likely cause"]
    return Sheet("errata", "Errata and other findings", columns, rows, notes, foremost=foremost)


def counts(audit: Audit) -> Sheet:
    found = audit.counts()
    rows = [
        [verdict, str(found[verdict, basis]), text] for (verdict, basis), text in MEANINGS.items()
    ]
    columns = [*words("verdict"), *numbers("values"), *words("meaning")]
    title = f"Verdicts on the {len(audit.rulings):,} printed values"
    return Sheet("verdicts", title, columns, rows, [evidence_headline(audit)])


def headline(audit: Audit) -> str:
    """How many values are contradicted, and by how many mistakes of which kind."""
    causes = Counter(finding.cause for finding in audit.findings if finding.kind == "erratum")
    prints = audit.counts()["contradicted", ""]
    verb = "is" if prints == 1 else "are"
    counted = f"{prints} of the {len(audit.rulings):,} printed values {verb} contradicted"
    if prints == causes.total() and set(causes) <= {""}:
        return f"{counted}."
    kinds = [
        f"{causes[cause]} {one if causes[cause] == 1 else several}"
        for cause, (one, several) in _CAUSES.items()
        if causes[cause]
    ]
    repeated = ", each counted once" if prints > causes.total() else ""
    return f"{counted}: {listed(kinds)}{repeated}."


def evidence_headline(audit: Audit) -> str:
    """How many verdicts rest on each kind of evidence."""
    supports = audit.supports()
    shown = [x for x in get_args(Support) if supports[x] or x != "a cited table"]
    counts = listed([f"{supports[support]:,} on {support}" for support in shown])
    return f"Of the {len(audit.rulings):,} verdicts, {counts.replace(' on ', ' rest on ', 1)}."


def _affects(finding: Finding, audit: Audit) -> str:
    sentences = []
    for claim, figures in affected_claims(audit.papers, finding):
        sentence = claim.text
        if figures:
            before, after = (effect_text(x, claim.is_ratio) for x in figures)
            sentence += f" (its printed rows give {before}, and {after} without these)"
        sentences.append(sentence)
    return "; ".join(sentences)


def _subject(finding: Finding, audit: Audit) -> tuple[str, str]:
    subjects = list(dict.fromkeys(" ".join(filter(None, place[2:])) for place in finding.places))
    if len(subjects) == 1:
        return subjects[0], " or ".join(
            dict.fromkeys(audit.papers.values[c].text for c in finding.places)
        )
    quantities = ", ".join(dict.fromkeys(place.quantity for place in finding.places))
    return f"{len(finding.places)} values of {quantities}", ""


def _places(finding: Finding) -> str:
    tables: dict[str, dict[str, None]] = {}
    for place in finding.places:
        tables.setdefault(place.paper, {})[place.table] = None
    return "; ".join(f"{paper} {', '.join(numbers)}" for paper, numbers in tables.items())
