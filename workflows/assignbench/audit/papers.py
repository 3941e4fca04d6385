"""The verdict on every value that the five papers print."""

from collections import Counter
from dataclasses import dataclass

from assignbench.audit.descriptions import other_formulas, too_many_columns
from assignbench.audit.diagnosis import Diagnosis
from assignbench.audit.evidence import Evidence
from assignbench.audit.interval import Interval
from assignbench.audit.results import judge_result, provable
from assignbench.audit.verdicts import TOLERANCE, Finding, Ruling
from assignbench.published.formulas import formula_of
from assignbench.published.methods import QUOTED
from assignbench.published.quantities import QUANTITIES
from assignbench.published.tables import table_of
from assignbench.published.values import Cell, Values, printed_values
from assignbench.results.ours import Ours
from assignbench.results.study import Study
from assignbench.runs.record import Record


@dataclass(frozen=True)
class Audit:
    values: Values
    rulings: dict[Cell, Ruling]
    findings: list[Finding]
    ours: Ours
    """Empty if generated instances stood in for the public ones."""

    @property
    def solutions(self) -> list[Record]:
        """Our solutions that refute a printed value."""
        return [finding.solution for finding in self.findings if finding.solution]

    def counts(self) -> Counter[tuple[str, str]]:
        return Counter((ruling.verdict, ruling.basis) for ruling in self.rulings.values())


def audit_papers(study: Study, values: Values | None = None) -> Audit:
    """Judge the printed values, or a changed copy of them, with whatever runs the study has."""
    return _Auditor(
        Study(study.suite, {}) if study.substituted else study, values or printed_values()
    ).run()


class _Auditor:
    def __init__(self, study: Study, values: Values) -> None:
        self._values, self._evidence, self._ours = values, Evidence(study), Ours(study)
        self._diagnosis = Diagnosis(values, self._possible)
        self._printed = self._diagnosis.printed
        self._unsound = {c.cells[0] for c in self._diagnosis.failed if c.kind == "arithmetic"}
        self._findings = [
            *self._disproved(),
            *self._diagnosis.findings(),
            *other_formulas(values, self._printed),
            *too_many_columns(values),
        ]
        self._about: dict[Cell, Finding] = {}
        for finding in sorted(self._findings, key=lambda finding: finding.kind != "erratum"):
            for cell in finding.cells:
                self._about.setdefault(cell, finding)
        self._rulings: dict[Cell, Ruling] = {}

    def run(self) -> Audit:
        rulings = {cell: self._ruling(cell) for cell in self._values}
        return Audit(self._values, rulings, self._findings, self._ours)

    def _possible(self, cell: Cell, value: Interval) -> bool:
        return not provable(cell) or not judge_result(cell, value, self._evidence).against

    def _disproved(self) -> list[Finding]:
        findings = []
        for prints in dict.fromkeys(self._diagnosis.prints.values()):
            cells = tuple(cell for cell in prints if not self._possible(cell, self._printed[cell]))
            if cells and cells[0].method not in QUOTED:
                ruling, limit = judge_result(cells[0], self._printed[cells[0]], self._evidence)
                solution = limit.solution if limit else None
                findings.append(Finding("erratum", cells, ruling.reason, solution))
        return findings

    def _ruling(self, cell: Cell) -> Ruling:
        if cell not in self._rulings:
            ruling, finding = self._on_its_own(cell), self._about.get(cell)
            exempt = cell.method in QUOTED and not formula_of(cell)
            proved = provable(cell) and cell.quantity == "optimum" and ruling.verdict == "confirmed"
            if finding and (exempt or proved or finding.kind == "description"):
                ruling = ruling._replace(reason=f"{ruling.reason}. Note: {finding.text}")
            elif finding and finding.kind == "erratum":
                ruling = Ruling("contradicted", finding.text)
            elif finding:
                ruling = Ruling("undecided", f"{finding.text}; the evidence singles out no value")
            if self._values[cell].mark == "starred":
                ruling = ruling._replace(reason=f"{ruling.reason}. The row has an unexplained star")
            self._rulings[cell] = ruling
        return self._rulings[cell]

    def _on_its_own(self, cell: Cell) -> Ruling:
        kind = QUANTITIES[cell.quantity].kind
        if not self._values[cell].text:
            return Ruling("not_comparable", "a mark for a time or memory limit, not a value")
        if cell.method in QUOTED:
            return Ruling("not_comparable", f"quoted from {QUOTED[cell.method]}")
        if kind == "setting":
            return Ruling("not_comparable", "a setting, not a result")
        if provable(cell):
            return judge_result(cell, self._printed[cell], self._evidence).ruling
        public, formula = table_of(cell).family.public, formula_of(cell)
        exact = kind in ("gap", "value") and formula and cell.paper != "lourenco2002"
        if public and kind != "seconds" and not exact:
            ruling = self._against_our_seeds(cell)
            if not formula or ruling.verdict in ("confirmed", "differs"):
                return ruling
        if formula:
            return self._by_arithmetic(cell)
        reason = "seconds on the hardware of its day" if public else "the instance is not public"
        return Ruling("not_comparable", reason)

    def _by_arithmetic(self, cell: Cell) -> Ruling:
        formula = formula_of(cell)
        assert formula is not None
        inputs = {part: self._ruling(part) for part in formula.inputs}
        wrong = next((part for part, r in inputs.items() if r.verdict == "contradicted"), None)
        if cell in self._unsound:
            culprit = (
                f"once {wrong} is corrected" if wrong else "if one of its inputs is misprinted"
            )
            return Ruling("undecided", f"it can be {formula.text} only {culprit}")
        if wrong:
            reason = f"consistent: rightly derived as {formula.text}, from the contradicted {wrong}"
            return Ruling("confirmed", reason, "consistent")
        if all(ruling.basis == "reproduced" for ruling in inputs.values()):
            return Ruling(
                "confirmed", f"it is {formula.text}, and our runs bear out its inputs", "reproduced"
            )
        return Ruling("confirmed", f"consistent: it is {formula.text}", "consistent")

    def _against_our_seeds(self, cell: Cell) -> Ruling:
        if self._cut_off_in_print(cell):
            return Ruling("not_comparable", "the printed run stopped at its time limit")
        measure = self._ours[cell]
        if measure.absent == "limit" or measure.cut_off:
            return Ruling("undecided", "our run stopped at its time limit")
        if measure.value is None:
            failed = measure.absent == "failed"
            return Ruling("not_run", "our run failed" if failed else "this suite has no run of it")
        low, high, seeds = min(measure.by_seed), max(measure.by_seed), len(measure.by_seed)
        accepted = Interval(low - TOLERANCE * abs(low), high + TOLERANCE * abs(high))
        digits = self._values[cell].decimals
        spread = f"{seeds} seeds give {low:z.{digits}f} to {high:z.{digits}f}"
        ours = f"our {spread}" if seeds > 1 else f"our one seed gives {low:z.{digits}f}"
        if self._printed[cell].side_of(accepted):
            return Ruling("differs", f"{ours}; it lies over {TOLERANCE:.0%} beyond that")
        return Ruling("confirmed", f"{ours}; it lies within {TOLERANCE:.0%} of that", "reproduced")

    def _cut_off_in_print(self, cell: Cell) -> bool:
        if formula := formula_of(cell):
            return any(map(self._cut_off_in_print, formula.inputs))
        proof = self._values.get(cell._replace(quantity="proof_seconds"))
        return proof is not None and proof.mark == "limit"
