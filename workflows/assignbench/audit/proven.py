"""Optima, feasible values and bounds against what is proved. These rules hold for any method."""

from typing import NamedTuple

from assignbench.audit.evidence import Limit, Range, cited
from assignbench.audit.interval import Interval
from assignbench.audit.verdicts import Basis, Ruling


class Judged(NamedTuple):
    ruling: Ruling
    against: Limit | None = None
    """The evidence of a contradiction."""


def judge_optimum(claimed: Interval, known: Range) -> Judged:
    for limit, side in [(known.low, -1), (known.high, 1)]:
        if against := _refuting(claimed, limit, side):
            return _contradicted("it cannot be the optimum", against)
    if not known.closed:
        return Judged(Ruling("undecided", f"the optimum is open: {_both(known)}"))
    return Judged(Ruling("confirmed", _both(known), _basis(known)))


def judge_side(claimed: Interval, known: Range, side: int, what: str) -> Judged:
    """A value said to be at most the true one (`side` −1), or at least it (`side` 1)."""
    near, far = (known.high, known.low)[::side]
    if against := _refuting(claimed, far, -side):
        return _contradicted(f"no {what} can be so {'low' if side == 1 else 'high'}", against)
    if claimed.side_of(Interval.around(near.value)) == -side:
        return Judged(Ruling("undecided", f"it would be a new best {what}: {_both(known)}"))
    return Judged(Ruling("confirmed", f"consistent as a {what}: {near.text}", "consistent"))


def _refuting(claimed: Interval, limit: Limit, side: int) -> Limit | None:
    """The limit, if the value lies on that side of it. Ours is cited wherever it is enough."""
    limits = filter(None, [limit.nearest_of_ours, limit])
    return next((x for x in limits if claimed.side_of(Interval.around(x.value)) == side), None)


def _contradicted(claim: str, limit: Limit) -> Judged:
    return Judged(Ruling("contradicted", f"{claim}: {cited(limit)}"), limit)


def _both(known: Range) -> str:
    return f"{known.low.text}, and {known.high.text}"


def _basis(known: Range) -> Basis:
    return "reproduced" if known.ours else "catalog"
