"""The verdict on every value that some papers print."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from assignbench.analysis.ours import OurValues
from assignbench.analysis.study import Study
from assignbench.audit.causes import with_causes
from assignbench.audit.checks import arithmetic, assumed, described
from assignbench.audit.diagnosis import Diagnosis
from assignbench.audit.evidence import Evidence
from assignbench.audit.interval import Interval
from assignbench.audit.invariants import broken_invariants
from assignbench.audit.proven import judge_place, provable
from assignbench.audit.stated import against_own_tables
from assignbench.audit.verdicts import (
    TOLERANCE,
    WIDEST_SEEDS,
    Finding,
    FindingKind,
    Ruling,
    Support,
)
from assignbench.papers.folder import own_results
from assignbench.papers.model import LIMIT, Place
from assignbench.papers.printed import Formula, MissingInput, Papers
from assignbench.runs.record import Record


@dataclass(frozen=True)
class Audit:
    papers: Papers
    rulings: dict[Place, Ruling]
    findings: list[Finding]
    ours: OurValues
    """Our counterparts of the values. There are none if generated instances stood in."""

    @property
    def solutions(self) -> list[Record]:
        """Our solutions that refute a printed value."""
        return [finding.solution for finding in self.findings if finding.solution]

    def supports(self) -> Counter[Support]:
        """The number of values by what their verdicts rest on."""
        return Counter(ruling.support for ruling in self.rulings.values())

    def counts(self) -> Counter[tuple[str, str]]:
        """The number of values by verdict and basis."""
        return Counter((ruling.verdict, ruling.basis) for ruling in self.rulings.values())


def audit_papers(papers: Papers, study: Study) -> Audit:
    """Give every printed value a verdict and a reason. Nothing is solved.

    Parameters
    ----------
    papers
        The values, and what their papers declare about them.
    study
        Our runs, of which there may be none.

    Returns
    -------
    Audit

    Examples
    --------
    >>> from assignbench.papers.model import Column, Paper, PrintedTable, PrintedValue, Row
    >>> values = {("c05100", "", "optimum"): PrintedValue("1935")}
    >>> table = PrintedTable("1", [Row("c05100", ("c05100",))], [Column("", "optimum")], values)
    >>> audit = audit_papers(Papers([Paper("mine", [table])]), Study("", {}))
    >>> [ruling.verdict for ruling in audit.rulings.values()]
    ['contradicted']
    """
    return _Auditor(papers, study.on_printed_instances()).run()


class _Auditor:
    """First finds what is wrong, then rules on each value: on its own, or by its finding."""

    def __init__(self, papers: Papers, study: Study) -> None:
        self._papers, self._values = papers, papers.values
        self._evidence, self._ours = Evidence(study), OurValues(papers, study)
        self._diagnosis = Diagnosis(papers, self._possible)
        self._intervals = self._diagnosis.printed
        self._miscalculated = {
            check.places[0] for check in self._diagnosis.failed if check.kind == "arithmetic"
        }
        self._judged = {
            place: judge_place(papers, place, interval, self._evidence)
            for place, interval in self._intervals.items()
            if provable(papers, place)
        }
        self._findings = self._find()
        self._about: dict[Place, Finding] = {}
        for finding in sorted(self._findings, key=lambda finding: finding.kind != "erratum"):
            for place in finding.places:
                self._about.setdefault(place, finding)
        self._rulings: dict[Place, Ruling] = {}
        self._unsound: dict[Place, Place | None] = {}

    def run(self) -> Audit:
        rulings = {place: self._ruling(place) for place in self._values}
        return Audit(self._papers, rulings, self._findings, self._ours)

    def _find(self) -> list[Finding]:
        """All findings. A value is called a new record only if no other finding involves it."""
        papers = self._papers
        refuted = list(self._against_the_evidence("erratum", "conflict"))
        doubted = {place for finding in refuted for place in finding.places}
        findings = [
            *with_causes(refuted, papers, self._evidence),
            *(
                f
                for f in self._diagnosis.findings()
                if f.kind == "erratum" or doubted.isdisjoint(f.places)
            ),
            *broken_invariants(papers, self._intervals),
            *self._other_formulas(),
            *against_own_tables(papers),
            *(f for paper in papers for f in own_results(paper, "formulas.py", "findings", papers)),
        ]
        noticed = {place for finding in findings for place in finding.places}
        records = self._against_the_evidence("record")
        return findings + [record for record in records if noticed.isdisjoint(record.places)]

    def _possible(self, place: Place, value: Interval) -> bool:
        """Whether the proofs allow this value at this place."""
        if not provable(self._papers, place):
            return True
        return judge_place(self._papers, place, value, self._evidence).finding != "erratum"

    def _against_the_evidence(self, *kinds: FindingKind) -> Iterator[Finding]:
        """One finding for each value that goes beyond a known solution or bound."""
        papers, judged = self._papers, self._judged
        for prints in dict.fromkeys(self._diagnosis.prints.values()):
            places = tuple(x for x in prints if x in judged and judged[x].finding in kinds)
            if not places or papers.method(places[0]).quoted_from:
                continue
            ruling, kind, solution = judged[places[0]]
            doubt = assumed(papers, places[0])
            kind = "conflict" if kind is None or (doubt and kind == "erratum") else kind
            yield Finding(kind, places, ruling.reason, solution, ruling.grade, assumed=doubt)

    def _other_formulas(self) -> Iterator[Finding]:
        """Values that follow one formula while the paper's text states another."""
        papers = self._papers
        found: dict[tuple[str, str, str], list[Place]] = {}
        for place in self._intervals:
            stated = papers.column(place).stated
            if not stated or not (used := papers.formula(place)) or papers.row(place).summary:
                continue
            try:
                check = arithmetic(papers, place, papers.bind(stated, place))
            except MissingInput:
                continue
            if check and check.side([self._intervals[each] for each in check.places]):
                key = papers.quantity(place).kind, stated.text, used.text
                found.setdefault(key, []).append(place)
        for (kind, in_text, in_table), places in found.items():
            text = f"the text defines this {kind} as {in_text}, which gives another value"
            yield Finding("conflict", tuple(places), f"{text}; it is {in_table}")

    def _ruling(self, place: Place) -> Ruling:
        if place not in self._rulings:
            ruling = self._on_its_own(place)
            if finding := self._about.get(place):
                ruling = self._in_view_of(finding, place, ruling)
            if note := self._papers.table(place).marks.get(self._values[place].mark):
                ruling = ruling._replace(reason=f"{ruling.reason}. {note}")
            self._rulings[place] = ruling
        return self._rulings[place]

    def _in_view_of(self, finding: Finding, place: Place, ruling: Ruling) -> Ruling:
        """A finding overrules, but it is only a note on a quoted figure or a proved optimum."""
        papers = self._papers
        quoted = papers.method(place).quoted_from and not papers.formula(place)
        is_optimum = place.quantity == "optimum" and place in self._judged
        is_proved = is_optimum and ruling.verdict == "confirmed"
        if quoted or is_proved or finding.kind == "description":
            return ruling._replace(reason=f"{ruling.reason}. Note: {finding.text}")
        if finding.kind == "erratum":
            return Ruling("contradicted", finding.text, finding.grade)
        if finding.grade == "arithmetic":
            reason = f"{finding.text}; the evidence singles out no value"
            return Ruling("undecided", reason + finding.proviso, "arithmetic")
        return Ruling("undecided", finding.text + finding.proviso, finding.grade)

    def _on_its_own(self, place: Place) -> Ruling:
        papers = self._papers
        kind, formula = papers.quantity(place).kind, papers.formula(place)
        if not self._values[place].text:
            return Ruling("not_comparable", "a mark for a time or memory limit, not a value")
        if source := papers.method(place).quoted_from:
            return Ruling("not_comparable", f"quoted from {source}")
        if kind == "setting":
            return Ruling("not_comparable", "a setting, not a result")
        if place in self._judged:
            ruling = self._judged[place].ruling
            if papers.column(place).guessed and ruling.verdict in ("confirmed", "differs"):
                reason = (
                    f"a guess confirms nothing, and it is right only if {assumed(papers, place)}"
                )
                return Ruling("not_comparable", reason)
            return ruling
        if kind != "seconds" and not self._exact(place) and self._repeatable(place):
            ruling = self._against_our_seeds(place)
            if not formula or ruling.verdict in ("confirmed", "differs"):
                return ruling
        if formula:
            return self._by_arithmetic(place, formula)
        return Ruling("not_comparable", self._why_not_comparable(place))

    def _exact(self, place: Place) -> bool:
        """Whether it is an objective value, or a gap between printed ones: no tolerance applies."""
        kind, formula = self._papers.quantity(place).kind, self._papers.formula(place)
        if kind == "gap" and formula:
            return all(map(self._exact, formula.inputs))
        return kind == "value"

    def _repeatable(self, place: Place) -> bool:
        """Whether runs of ours on the printed instances could measure it."""
        if formula := self._papers.formula(place):
            return all(map(self._repeatable, formula.inputs))
        known = self._papers.public(place) and self._papers.row(place).instances
        return bool(known and self._ours.variant_for(place))

    def _why_not_comparable(self, place: Place) -> str:
        papers = self._papers
        if not papers.public(place):
            return "the instance is not public"
        if papers.quantity(place).kind == "seconds":
            return "seconds on the hardware of its day"
        if papers.quantity(place).kind == "value" and not papers.row(place).instances:
            return "the instance is not known, so only arithmetic and logic apply"
        if papers.quantity(place).kind == "value":
            return "no proof that we hold bears on it"
        if not papers.experiment(place):
            return "it depends on the method, so no general rule judges it"
        return "it depends on the method, for which no variant stands"

    def _by_arithmetic(self, place: Place, formula: Formula) -> Ruling:
        if arithmetic(self._papers, place, formula) is None:
            return Ruling("not_comparable", f"its printed inputs give no value of {formula.text}")
        inputs = {part: self._ruling(part) for part in formula.inputs}
        wrong = next((part for part, r in inputs.items() if r.verdict == "contradicted"), None)
        wrong_input = described(self._papers, wrong) if wrong else ""
        if place in self._miscalculated:
            if_mended = f"once {wrong_input} is corrected" if wrong else "if an input is misprinted"
            return Ruling("undecided", f"it can be {formula.text} only {if_mended}", "arithmetic")
        if unsound := self._unsound_input(place):
            state = "contradicted" if self._about[unsound].kind == "erratum" else "doubtful"
            source = f"the {state} {described(self._papers, unsound)}"
            reason = f"rightly derived as {formula.text}, but from {source}, so it confirms nothing"
            return Ruling("undecided", reason, "arithmetic")
        if inputs and all(each.basis in ("certified", "reproduced") for each in inputs.values()):
            is_certified = all(each.basis == "certified" for each in inputs.values())
            witness = "certificates" if is_certified else "our runs"
            recheck = self._evidence.rerun
            if is_certified:
                names = self._papers.instances(place)
                recheck = f"run `assignbench ledger check {' '.join(names)}`"
            reason = f"it is {formula.text}, and {witness} bear out its inputs"
            reason += f" (to recheck: {recheck})"
            return Ruling("confirmed", reason, "certificate" if is_certified else "run")
        reason = f"consistent: it is {formula.text}"
        return Ruling("confirmed", reason, "arithmetic", only_consistent=True)

    def _unsound_input(self, place: Place) -> Place | None:
        """A value behind this one, however far, that is wrong, unproved or against an invariant."""
        if place not in self._unsound:
            formula, self._unsound[place] = self._papers.formula(place), None
            for part in formula.inputs if formula else ():
                finding = self._about.get(part)
                doubted = finding and (
                    finding.kind in ("erratum", "record") or finding.cause == "broken invariant"
                )
                if found := part if doubted else self._unsound_input(part):
                    self._unsound[place] = found
                    break
        return self._unsound[place]

    def _against_our_seeds(self, place: Place) -> Ruling:
        if self._cut_off_in_print(place):
            return Ruling("not_comparable", "the printed run stopped at its time limit")
        measure = self._ours[place]
        if measure.absent == "limit" or measure.cut_off:
            return Ruling("undecided", "our run stopped at its time limit", "run")
        if measure.absent == "none":
            return Ruling("not_comparable", "our runs do not report it")
        if measure.value is None:
            failed = measure.absent == "failed"
            return Ruling("not_run", "our run failed" if failed else "this suite has no run of it")
        low, high, seeds = min(measure.by_seed), max(measure.by_seed), len(measure.by_seed)
        accepted = Interval(low - TOLERANCE * abs(low), high + TOLERANCE * abs(high))
        digits = self._values[place].decimals
        spread = f"{seeds} seeds give {low:z.{digits}f} to {high:z.{digits}f}"
        ours = f"our {spread}" if seeds > 1 else f"our one seed gives {low:z.{digits}f}"
        recheck = f"(to recheck: {self._evidence.rerun})"
        if self._intervals[place].side_of(accepted):
            reason = f"{ours}; it lies over {TOLERANCE:.0%} beyond that {recheck}"
            return Ruling("differs", reason, "run")
        if why := self._why_uninformative(place, low, high):
            return Ruling("undecided", f"{ours}, but {why}, which confirms nothing", "run")
        reason = f"{ours}; it lies within {TOLERANCE:.0%} of that {recheck}"
        return Ruling("confirmed", reason, "run")

    def _why_uninformative(self, place: Place, low: float, high: float) -> str | None:
        """Why agreement with seeds from `low` to `high` is no confirmation, or `None` if it is."""
        quantity = self._papers.quantity(place)
        if quantity.cap and low > quantity.cap / 2:
            return f"the method holds it near its cap of {quantity.cap:g}"
        if quantity.kind == "count" and high == 0:
            return "both only show that the counted step was never reached"
        nearest, furthest = sorted([abs(low), abs(high)])
        if low < 0 < high or furthest > WIDEST_SEEDS * nearest:
            return "almost any value would lie in so wide a range"
        return None

    def _cut_off_in_print(self, place: Place) -> bool:
        if formula := self._papers.formula(place):
            return any(map(self._cut_off_in_print, formula.inputs))
        proof = self._values.get(place._replace(quantity="proof_seconds"))
        return proof is not None and proof.mark == LIMIT
