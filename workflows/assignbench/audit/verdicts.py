"""The audit's vocabulary."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from assignbench.ledger import Grade
from assignbench.papers.model import Place
from assignbench.runs.record import Record

Verdict = Literal["confirmed", "contradicted", "differs", "undecided", "not_comparable", "not_run"]
EvidenceGrade = Grade | Literal["arithmetic", ""]
"""A grade of the ledger, or the table's own arithmetic and logic, or no evidence at all."""
Basis = Literal["certified", "reproduced", "catalog", "consistent", ""]
Support = Literal["a proof", "our runs", "a cited table", "arithmetic alone", "nothing"]
FindingKind = Literal["erratum", "conflict", "record", "description"]
"""An erratum singles out a value. A conflict does not, or lacks a proof. A record would improve on
all that is known. A description is a statement of the paper's text that is incomplete."""

Cause = Literal[
    "misprint", "improved since", "bound printed as optimum", "broken invariant",
    "text against table", "",
]  # fmt: skip
"""The likeliest way in which a finding came about, where the evidence suggests one."""

TOLERANCE = 0.25
"""A count or a ratio is confirmed within this fraction beyond the range of our seeds."""
WIDEST_SEEDS = 2
"""Seeds that differ by more than this factor confirm nothing."""

CAVEATS = [
    "A value printed as the optimum may have been the best known value or bound of its day, and"
    " have been improved since.",
]

_BASES: dict[EvidenceGrade, Basis] = {
    "certificate": "certified",
    "solution": "certified",
    "run": "reproduced",
    "cited": "catalog",
}
_SUPPORTS: dict[EvidenceGrade, Support] = {
    "certificate": "a proof",
    "solution": "a proof",
    "run": "our runs",
    "cited": "a cited table",
    "arithmetic": "arithmetic alone",
    "": "nothing",
}


class Ruling(NamedTuple):
    """The verdict on one printed value."""

    verdict: Verdict
    reason: str
    """It states the evidence, and how to recheck it."""
    grade: EvidenceGrade = ""
    """The grade of the weakest evidence that the verdict needs."""
    only_consistent: bool = False
    """Confirmed only in that it satisfies an inequality, or follows from other printed values."""

    @property
    def basis(self) -> Basis:
        """How well a confirmed value is confirmed. The counts keep these apart."""
        if self.verdict != "confirmed":
            return ""
        return "consistent" if self.only_consistent else _BASES[self.grade]

    @property
    def support(self) -> Support:
        """What the verdict rests on, whichever way it goes. An inequality counts as arithmetic."""
        if self.verdict not in ("confirmed", "contradicted", "differs"):
            return "nothing"
        return "arithmetic alone" if self.only_consistent else _SUPPORTS[self.grade]


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong or needs a look, however often it is printed."""

    kind: FindingKind
    places: tuple[Place, ...]
    text: str
    solution: Record | None = None
    """A run's solution that refutes the value."""
    grade: EvidenceGrade = "arithmetic"
    cause: Cause = ""
    claim: str = ""
    """The text of the claim that it is about, if it is about one."""
    assumed: str = ""
    """What was assumed in reading its values and is not borne out. It is then no erratum."""

    @property
    def proviso(self) -> str:
        return f". That is so only if {self.assumed}" if self.assumed else ""
