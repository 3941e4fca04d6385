"""Which value is to blame when a check fails.

A suspect is a value that could be changed, alone, so that the check passes and no other check or
proof is broken. Only a sole suspect is contradicted. Equal prints of one value are one suspect.
"""

from collections.abc import Callable, Iterator

from assignbench.audit.checks import Check, checks, identity
from assignbench.audit.interval import Interval
from assignbench.audit.precision import uncertainty
from assignbench.audit.verdicts import Finding
from assignbench.published.quantities import QUANTITIES
from assignbench.published.values import Cell, Values

Prints = tuple[Cell, ...]
"""The places where one value is printed alike."""

_STEP_GROWTH, _STEPS, _BISECTIONS = 1.6, 70, 60


class Diagnosis:
    """`possible` says whether the proofs allow a cell to have a value."""

    def __init__(self, values: Values, possible: Callable[[Cell, Interval], bool]) -> None:
        self._values, self._possible = values, possible
        groups: dict[object, list[Cell]] = {}
        for cell, printed in values.items():
            if printed.text:
                groups.setdefault((identity(cell), printed.text), []).append(cell)
        self.prints = {cell: tuple(group) for group in groups.values() for cell in group}
        self.printed = {
            cell: Interval.around(values[cell].value or 0.0, uncertainty(cell, values[cell]))
            for cell in self.prints
        }
        self._checks: dict[Prints, list[Check]] = {}
        every = list(checks(values))
        for check in every:
            for prints in {self.prints[cell] for cell in check.cells}:
                self._checks.setdefault(prints, []).append(check)
        self.failed = [check for check in every if self._side(check)]
        self._failed = set(self.failed)

    def findings(self) -> Iterator[Finding]:
        """One for each failure that neither a disproved value nor an earlier finding explains."""
        explained: set[Check] = set()
        for check in sorted(self.failed, key=lambda check: len(check.cells)):
            if check in explained:
                continue
            involved = list(dict.fromkeys(self.prints[cell] for cell in check.cells))
            mends = {p: mended for p in involved if (mended := self._mended(p, check))}
            if disproved := [p for p in mends if not self._possible(p[0], self.printed[p[0]])]:
                explained.update(*(mends[prints] for prints in disproved))
                continue
            suspects = self._likeliest(mends, check)
            explained.update(*(mends[prints] for prints in suspects))
            if len(suspects) == 1:
                yield Finding("erratum", suspects[0], self._accusation(suspects[0], check))
            else:
                cells = tuple(cell for prints in suspects or involved for cell in prints)
                yield Finding("conflict", cells, check.complaint)

    def _likeliest(self, mends: dict[Prints, set[Check]], check: Check) -> list[Prints]:
        """Those that would mend the most, counting a check that is printed twice as one."""
        reach = {
            prints: len({frozenset(self.prints[cell] for cell in c.cells) for c in mended})
            for prints, mended in mends.items()
        }
        suspects = [prints for prints in mends if reach[prints] == max(reach.values())]
        derived = self.prints[check.cells[0]]
        once: list[Prints] = [prints for prints in suspects if len(prints) == 1]
        # Inputs that all stand the same in another table are no slips of this one.
        return once if check.kind == "arithmetic" and once == [derived] else suspects

    def _accusation(self, prints: Prints, check: Check) -> str:
        if check.kind == "arithmetic" and check.cells[0] in prints:
            return f"{check.complaint}; other checks or tables bear out its inputs"
        return f"{check.complaint}; only a change of {prints[0]} agrees with the other values"

    def _mended(self, prints: Prints, check: Check) -> set[Check]:
        """The failed checks, this one among them, that one new value would mend."""
        failed = [other for other in self._checks[prints] if other in self._failed]
        passed = [other for other in self._checks[prints] if other not in self._failed]
        disproved = not self._possible(prints[0], self.printed[prints[0]])
        if disproved or (check.kind == "arithmetic" and check.cells[0] in prints):
            # What was rightly derived from a wrong value is no witness for it.
            passed = [c for c in passed if c.kind != "arithmetic" or c.cells[0] in prints]
        best: set[Check] = set()
        for value in (v for other in failed for v in self._nearest_fixes(prints, other)):
            sound = disproved or self._possible(prints[0], self._moved(prints, value))
            if sound and not any(self._side(other, prints, value) for other in passed):
                mended = {other for other in failed if not self._side(other, prints, value)}
                best = max(best, mended, key=len) if check in mended else best
        return best

    def _nearest_fixes(self, prints: Prints, check: Check) -> Iterator[float]:
        """On each side of the printed value, the nearest at which the check passes."""
        start, wrong = self._values[prints[0]].value or 0.0, self._side(check)
        lowest = -float("inf") if QUANTITIES[prints[0].quantity].signed else 0.0
        for direction in (-1, 1):
            near, step = start, 10.0 ** -self._values[prints[0]].decimals / 4
            for _ in range(_STEPS):
                far = max(lowest, start + direction * step)
                if self._side(check, prints, far) != wrong:
                    break
                near, step = far, step * _STEP_GROWTH
            else:
                continue
            for _ in range(_BISECTIONS):
                middle = (near + far) / 2
                still = self._side(check, prints, middle) == wrong
                near, far = (middle, far) if still else (near, middle)
            yield far

    def _moved(self, prints: Prints, value: float) -> Interval:
        printed = self.printed[prints[0]]
        return Interval.around(value, (printed.high - printed.low) / 2)

    def _side(self, check: Check, prints: Prints = (), value: float = 0.0) -> int:
        moved = dict.fromkeys(prints, self._moved(prints, value)) if prints else {}
        return check.side([moved.get(cell) or self.printed[cell] for cell in check.cells])
