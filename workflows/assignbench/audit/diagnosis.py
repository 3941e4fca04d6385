"""Which value is to blame when a check fails.

A suspect is a value that could be changed, alone, so that the check passes and no other check or
proof is broken. Only a sole suspect is contradicted. Equal prints of one value are one suspect.
"""

import math
from collections.abc import Callable, Iterator
from itertools import accumulate

from assignbench.audit.checks import Check, assumed, checks, described, identity
from assignbench.audit.interval import Interval
from assignbench.audit.precision import uncertainty
from assignbench.audit.verdicts import Finding
from assignbench.papers.formulas import STATISTICS
from assignbench.papers.model import Place
from assignbench.papers.printed import Papers

Prints = tuple[Place, ...]
"""The places where one value is printed alike."""

_STEP_GROWTH, _STEPS = 1.6, 70
_RESOLUTION = 1e-6
"""The search for a mending value ends within this fraction of the value's uncertainty."""


class Diagnosis:
    """The checks of some papers, and the findings that their failures give.

    Parameters
    ----------
    papers
        The printed values.
    possible
        Whether the proofs allow a place to have a value.
    """

    def __init__(self, papers: Papers, possible: Callable[[Place, Interval], bool]) -> None:
        self._papers, self._possible = papers, possible
        self._values = values = papers.values
        groups: dict[object, list[Place]] = {}
        for place, printed in values.items():
            if printed.text:
                key = identity(papers, place), printed.text, assumed(papers, place)
                groups.setdefault(key, []).append(place)
        self.prints = {place: prints for prints in map(tuple, groups.values()) for place in prints}
        self.printed = {
            place: Interval.around(values[place].value or 0.0, uncertainty(papers, place))
            for place in self.prints
        }
        every = list(checks(papers))
        self._checks: dict[Place, dict[Check, None]] = {}
        for check in every:
            for place in check.places:
                self._checks.setdefault(self.prints[place][0], {})[check] = None
        self._failures = {check: side for check in every if (side := self._side(check))}
        self.failed = list(self._failures)
        self._summaries: dict[Check, _Summary] = {}

    def findings(self) -> Iterator[Finding]:
        """One for each failure that neither a disproved value nor an earlier finding explains."""
        explained: set[Check] = set()
        for check in sorted(self.failed, key=lambda check: len(check.places)):
            if check in explained:
                continue
            involved = list(dict.fromkeys(self.prints[place] for place in check.places))
            disproved = [prints for prints in involved if self._is_disproved(prints[0])]
            if disproved and check.kind != "arithmetic":
                continue
            guessed = [prints for prints in involved if self._is_guessed(prints[0])]
            candidates = guessed if guessed and check.kind == "logic" else involved
            mends = {p: mended for p in candidates if (mended := self._mended(p, check))}
            if culprits := [prints for prints in disproved if prints in mends]:
                explained.update(*(mends[prints] for prints in culprits))
                continue
            suspects = self._likeliest(mends, check)
            explained.update(*(mends[prints] for prints in suspects))
            if len(suspects) == 1 and not guessed and not disproved:
                text = self._accusation(suspects[0], check)
                yield Finding("erratum", suspects[0], text, cause="misprint")
            else:
                places = tuple(place for prints in suspects or candidates for place in prints)
                matters = guessed and (len(suspects) == 1 or not check.statistic)
                doubt = assumed(self._papers, guessed[0][0]) if matters else ""
                yield Finding("conflict", places, check.complaint, assumed=doubt)

    def _is_disproved(self, place: Place) -> bool:
        return not self._possible(place, self.printed[place])

    def _is_guessed(self, place: Place) -> bool:
        return bool(assumed(self._papers, place))

    def _likeliest(self, mends: dict[Prints, set[Check]], check: Check) -> list[Prints]:
        """The suspects that would mend the most checks. A check printed twice counts as one."""
        subjects = {
            each: frozenset(self.prints[place][0] for place in each.places)
            for each in set().union(*mends.values())
        }
        reach = {p: len({subjects[each] for each in mended}) for p, mended in mends.items()}
        most = max(reach.values(), default=0)
        suspects = [prints for prints in mends if reach[prints] == most]
        derived = self.prints[check.places[0]]
        once: list[Prints] = [prints for prints in suspects if len(prints) == 1]
        # If every input is printed alike in another table, the derived value is the misprint.
        repeated = all(len({x[:2] for x in p}) > 1 for p in suspects if p != derived)
        return once if check.kind == "arithmetic" and once == [derived] and repeated else suspects

    def _accusation(self, prints: Prints, check: Check) -> str:
        if check.kind == "arithmetic" and check.places[0] in prints:
            return f"{check.complaint}; other checks or tables bear out its inputs"
        which = described(self._papers, prints[0])
        return f"{check.complaint}; only a change of {which} agrees with the other values"

    def _mended(self, prints: Prints, check: Check) -> set[Check]:
        """The failed checks, this one among them, that one new value would mend."""
        failed = [other for other in self._checks[prints[0]] if other in self._failures]
        disproved = self._is_disproved(prints[0])
        witnesses = [
            other
            for other in self._checks[prints[0]]
            if other not in self._failures and self._is_witness(other, prints)
        ]
        if disproved or (check.kind == "arithmetic" and check.places[0] in prints):
            # What was rightly derived from a wrong value is no witness for it.
            witnesses = [c for c in witnesses if c.kind != "arithmetic" or c.places[0] in prints]
        best: set[Check] = set()
        for value in (v for other in failed for v in self._nearest_fixes(prints, other)):
            moved = self._moved(prints, value)
            sound = disproved or self._possible(prints[0], moved)
            if sound and not any(self._side_if(other, prints, moved) for other in witnesses):
                mended = {other for other in failed if not self._side_if(other, prints, moved)}
                best = max(best, mended, key=len) if check in mended else best
        return best

    def _is_witness(self, check: Check, prints: Prints) -> bool:
        """A check that passes speaks for a value, unless it rests on a guess or a wrong value."""
        if check.statistic:
            return True
        others = [place for place in check.places if place not in prints]
        if any(map(self._is_guessed, others)):
            return False
        return check.kind == "arithmetic" or not any(map(self._is_disproved, others))

    def _nearest_fixes(self, prints: Prints, check: Check) -> Iterator[float]:
        """On each side of the printed value, the nearest at which the check passes."""
        printed, wrong = self._values[prints[0]], self._failures[check]
        start, digit = printed.value or 0.0, 10.0**-printed.decimals
        signed = self._papers.quantity(prints[0]).signed or self._papers.formula(prints[0])
        lowest = -math.inf if signed or start < 0 else 0.0

        width = self.printed[prints[0]].high - self.printed[prints[0]].low
        resolution = max(_RESOLUTION * width, 1e-13)  # a count must be met exactly

        def still_fails(value: float) -> bool:
            return self._side_if(check, prints, self._moved(prints, value)) == wrong

        for direction in (-1, 1):
            if still_fails(max(lowest, start + direction * digit * _STEP_GROWTH**_STEPS)) and (
                check.statistic or check.kind != "arithmetic"  # these are monotone
            ):
                continue
            near, step = start, digit / 4
            for _ in range(_STEPS):
                if not still_fails(far := max(lowest, start + direction * step)):
                    break
                near, step = far, step * _STEP_GROWTH
            else:
                continue
            while abs(far - near) > max(resolution, 4 * math.ulp(far)):
                middle = (near + far) / 2
                near, far = (middle, far) if still_fails(middle) else (near, middle)
            yield far

    def _moved(self, prints: Prints, value: float) -> Interval:
        printed = self.printed[prints[0]]
        return Interval.around(value, (printed.high - printed.low) / 2)

    def _side(self, check: Check) -> int:
        return check.side([self.printed[place] for place in check.places])

    def _side_if(self, check: Check, prints: Prints, value: Interval) -> int:
        """How a check would come out if these places printed another value."""
        if check.statistic:
            if check not in self._summaries:
                self._summaries[check] = _Summary(check, self.printed)
            summary = self._summaries[check]
            if len(inside := [place for place in prints if place in summary.positions]) == 1:
                return summary.side_if(inside[0], value)
        return check.side([value if x in prints else self.printed[x] for x in check.places])


class _Summary:
    """A mean, total, minimum or maximum, recomputed in constant time when one value changes.

    Every row of a long table is a suspect of its mean, and each takes a hundred trials.
    """

    def __init__(self, check: Check, printed: dict[Place, Interval]) -> None:
        self.positions = {place: k for k, place in enumerate(check.places)}
        self._stated, *parts = (printed[place] for place in check.places)
        self._divisor = len(parts) if check.statistic == "mean" else 1
        self._combine = STATISTICS["total" if check.statistic == "mean" else check.statistic or ""]
        self._up_to = list(accumulate(parts, lambda a, b: self._combine([a, b])))
        self._from = list(accumulate(reversed(parts), lambda a, b: self._combine([a, b])))[::-1]

    def side_if(self, place: Place, value: Interval) -> int:
        if (position := self.positions[place]) == 0:
            return value.side_of(self._up_to[-1] / self._divisor)
        k = position - 1
        others = [*self._up_to[max(k - 1, 0) : k], *self._from[k + 1 : k + 2]]
        return self._stated.side_of(self._combine([value, *others]) / self._divisor)
