"""Optima, solutions and bounds against what is known of a public instance.

Only a certificate or a checked solution contradicts a value. A conflict with an uncertified run or
a cited table leaves it undecided.
"""

from typing import NamedTuple

from assignbench.audit.evidence import Evidence, Range, SolutionOfARun
from assignbench.audit.interval import Interval
from assignbench.audit.precision import MIP_TOLERANCE, output_uncertainty
from assignbench.audit.verdicts import FindingKind, Ruling, Verdict
from assignbench.ledger import GRADES, Fact
from assignbench.papers.model import PROVED, UNPROVED, Place, PrintedValue
from assignbench.papers.printed import Papers
from assignbench.papers.quantities import side_of_optimum
from assignbench.runs.record import Record
from assignopt.problems.gap import Sense


class Judged(NamedTuple):
    ruling: Ruling
    finding: FindingKind | None = None
    """What to report it as, if it needs a look."""
    solution: Record | None = None
    """A run's solution that refutes it."""


def claimed_quantity(papers: Papers, place: Place) -> str:
    """What a value is said to be. Its mark or its table may raise or lower its column's claim."""
    mark = papers.values[place].mark
    if mark == PROVED:
        return "optimum"
    if place.quantity == "optimum" and (mark == UNPROVED or papers.table(place).best_known):
        return "best_known"
    return place.quantity


def provable(papers: Papers, place: Place) -> bool:
    """Whether a value is an objective value or a bound of a public instance."""
    if papers.catalog_name(place) is None:
        return False
    if place.quantity == "master_value":
        return _stopping_gap(papers, place) is not None
    return side_of_optimum(place.quantity, papers.sense(place)) is not None


def judge_place(papers: Papers, place: Place, printed: Interval, evidence: Evidence) -> Judged:
    """The ruling on a `provable` value."""
    instance, sense = papers.instances(place)[0], papers.sense(place) or "min"
    stopping_gap = _stopping_gap(papers, place)
    known = evidence.optimum(instance, sense)
    if stopping_gap and place.quantity in ("lower_bound", "master_value"):
        if master := evidence.master(instance):
            return _judge_by_the_master(place.quantity, printed, master, stopping_gap)
        if place.quantity == "master_value":
            return Judged(Ruling("not_run", "the true master value is not known here"))
    return judge_value(claimed_quantity(papers, place), printed, known, sense)


def judge_alone(
    instance: str, sense: Sense, quantity: str, printed: PrintedValue, evidence: Evidence
) -> Judged:
    """The ruling on a line of the long format, which has no table around it."""
    if printed.value is None:
        return Judged(Ruling("not_comparable", "a mark for a limit, not a value"))
    if side_of_optimum(quantity, sense) is None:
        reason = "it depends on the method, so no general rule judges it"
        return Judged(Ruling("not_comparable", reason))
    interval = Interval.around(printed.value, output_uncertainty(printed, quantity == "optimum"))
    return judge_value(quantity, interval, evidence.optimum(instance, sense), sense)


def judge_value(quantity: str, printed: Interval, known: Range, sense: Sense) -> Judged:
    """Judge an optimum, a solution or a bound by the rules that hold for any method.

    Parameters
    ----------
    quantity
        One that has a `side_of_optimum`.
    printed
        The value with its uncertainty.
    known
        Where the optimum lies.
    sense
        That of `known`.

    Returns
    -------
    Judged

    Examples
    --------
    >>> from assignbench.analysis.study import Study
    >>> known = Evidence(Study("", {})).optimum("c05100", "min")
    >>> judge_value("lower_bound", Interval.around(1940), known, "min").ruling[::2]
    ('contradicted', 'solution')
    """
    side = side_of_optimum(quantity, sense)
    if not side:
        return _judge_optimum(printed, known, sense)
    is_solution = side == side_of_optimum("best_value", sense)
    what = "solution" if is_solution else "bound"
    what = quantity.replace("_", " ") if quantity in ("lower_bound", "upper_bound") else what
    if refuted := _refuted(printed, known, -side, f"no {what} can be so {_extreme(-side)}"):
        return refuted if is_solution else _with_hint(refuted, _rounded_up(printed, known, side))
    best = known.facts(side)[0]
    if printed.side_of(best.value) == -side:
        request = "please supply it" if is_solution else "it needs a proof"
        claim = f"it would be a new best {'solution' if is_solution else 'bound'}, so {request}"
        return Judged(_ruling("undecided", claim, *known.ends), "record")
    if printed.side_of(best.value) == 0 and known.closed and is_solution:
        return Judged(_ruling("confirmed", "it is the optimum", *known.ends))
    if printed.side_of(best.value) == side and quantity == "best_known":
        return Judged(_ruling("differs", "superseded, which is no error", best))
    article = "an" if quantity == "upper_bound" else "a"
    ruling = _ruling("confirmed", f"consistent as {article} {what}", best)
    return Judged(ruling._replace(only_consistent=True))


def _judge_optimum(printed: Interval, known: Range, sense: Sense) -> Judged:
    for side in (-1, 1):
        if refuted := _refuted(printed, known, side, "it cannot be the optimum"):
            is_worse = side == side_of_optimum("best_value", sense)
            best = known.facts(side)[0].value
            is_near = is_worse and abs(printed.middle - best) <= MIP_TOLERANCE * best
            hint = "A MIP solver's default gap of 0.01% would let it pass as optimal"
            return _with_hint(refuted, hint if is_near else "")
    solution = known.facts(side_of_optimum("best_value", sense) or 1)[0]
    if known.closed:
        return Judged(_ruling("confirmed", "it is the optimum", *known.ends))
    if printed.side_of(solution.value):
        claim = "it would be a new best solution, so please supply it"
        return Judged(_ruling("undecided", claim, *known.ends), "record")
    return Judged(_ruling("undecided", "the optimum is open", *known.ends))


def _stopping_gap(papers: Papers, place: Place) -> float | None:
    """The declared stopping gap of a method that solves a minimization's Dantzig-Wolfe master."""
    experiment = papers.experiment(place)
    return experiment.stopping_gap if experiment and papers.sense(place) == "min" else None


def _judge_by_the_master(
    quantity: str, printed: Interval, master: Range, stopping_gap: float
) -> Judged:
    """Master and bound end within the stopping gap, so each is that close to the true value."""
    side, what = (1, "bound of the relaxation") if quantity == "lower_bound" else (-1, "master")
    if refuted := _refuted(printed, master, side, f"no {what} can be so {_extreme(side)}"):
        return refuted
    low, high = master.ends
    gap = f"the stopping gap of {stopping_gap:g}"
    if printed.side_of(Interval(low.value - stopping_gap, high.value + stopping_gap)):
        return Judged(_ruling("differs", f"valid, but beyond {gap}", low, high))
    return Judged(_ruling("confirmed", f"valid, and within {gap}", low, high))


def _refuted(printed: Interval, known: Range, side: int, claim: str) -> Judged | None:
    """The ruling on a value that lies beyond that end of the range, by the strongest fact."""
    against = [fact for fact in known.facts(side) if printed.side_of(fact.value) == side]
    if not against:
        return None
    if proofs := [fact for fact in against if fact.checkable]:
        proof = next((fact for fact in proofs if fact.shipped), proofs[0])
        run = next((fact for fact in against if isinstance(fact, SolutionOfARun)), None)
        ruling = _ruling("contradicted", claim, proof, *filter(None, [run]))
        return Judged(ruling, "erratum", run.record if run else None)
    doubt = f"if {GRADES[against[0].grade]} is right, which we cannot prove, {claim}"
    return Judged(_ruling("undecided", doubt, against[0]), "conflict")


def _rounded_up(printed: Interval, known: Range, side: int) -> str:
    """A hint, for an integer bound that passes the best solution by exactly one."""
    best = known.facts(-side)[0].value
    if abs(printed.middle - (best - side)) > 1e-6:
        return ""
    direction = "up" if side == -1 else "down"
    return f"It may be a float such as {best - side * 1e-6:.6f} that was rounded {direction}"


def _with_hint(judged: Judged, hint: str) -> Judged:
    reason = f"{judged.ruling.reason}. {hint}" if hint else judged.ruling.reason
    return judged._replace(ruling=judged.ruling._replace(reason=reason))


def _extreme(side: int) -> str:
    return "high" if side == 1 else "low"


def _ruling(verdict: Verdict, claim: str, *facts: Fact) -> Ruling:
    """A ruling that states its facts and how to recheck them, with the grade of the weakest."""
    statements = ", and ".join(dict.fromkeys(fact.statement for fact in facts))
    rechecks = "; ".join(dict.fromkeys(fact.recheck for fact in facts))
    grades = {fact.grade for fact in facts}
    weakest = max(grades, key=["solution", "certificate", "run", "cited"].index)
    return Ruling(verdict, f"{claim}: {statements} (to recheck: {rechecks})", weakest)
