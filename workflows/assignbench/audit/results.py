"""The papers' optima, solutions, bounds and master values against what is proved."""

from assignbench.audit.evidence import Evidence
from assignbench.audit.interval import Interval
from assignbench.audit.proven import Judged, judge_optimum, judge_side
from assignbench.audit.verdicts import Ruling
from assignbench.published.quantities import QUANTITIES
from assignbench.published.tables import instances_of, table_of
from assignbench.published.values import Cell

_STOPPING_GAP = 1.0
"""The papers stop once master and bound are this close, so each is this close to the true value."""


def provable(cell: Cell) -> bool:
    is_value = QUANTITIES[cell.quantity].kind == "value"
    return is_value and table_of(cell).family.public and len(instances_of(cell)) == 1


def judge_result(cell: Cell, printed: Interval, evidence: Evidence) -> Judged:
    """For a `provable` cell. All of them are of minimizations."""
    if cell.quantity in ("lower_bound", "master_value"):
        return _against_the_master(cell, printed, evidence)
    known = evidence.optimum(cell.row)
    as_optimum = judge_optimum(printed, known)
    if cell.quantity == "optimum" and not table_of(cell).best_known:
        return as_optimum
    if as_optimum.ruling.verdict != "contradicted":
        return as_optimum
    as_solution = judge_side(printed, known, 1, "solution")
    if cell.quantity == "optimum" and as_solution.ruling.verdict == "confirmed":
        return Judged(Ruling("differs", f"printed as optimal or best known; {known.high.text}"))
    return as_solution


def _against_the_master(cell: Cell, printed: Interval, evidence: Evidence) -> Judged:
    if (true := evidence.master(cell.row)) is None:
        return Judged(Ruling("not_run", "the true master value is not known here"))
    side, what = (
        (-1, "bound of the relaxation") if cell.quantity == "lower_bound" else (1, "master")
    )
    judged = judge_side(printed, true, side, what)
    if judged.against:
        return judged
    near = Interval(true.low.value - _STOPPING_GAP, true.high.value + _STOPPING_GAP)
    if printed.side_of(near):
        return Judged(
            Ruling("differs", f"valid, but beyond the stopping gap of 1: {true.low.text}")
        )
    reason = f"valid, and within the stopping gap of 1: {true.low.text}"
    return Judged(Ruling("confirmed", reason, "reproduced" if true.ours else "catalog"))
