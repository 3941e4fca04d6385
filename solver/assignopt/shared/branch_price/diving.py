"""Diving with limited discrepancy, a primal heuristic that goes on generating columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from assignopt.arrays import Ints
from assignopt.runtime.options import at_least
from assignopt.shared.branch_price.branching import Heuristic, Point, is_fractional
from assignopt.shared.branch_price.restriction import Restriction


@dataclass(frozen=True)
class Diving:
    """Our reading of the diving of Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa.

    A dive fixes the fractional column of the largest value, with those at 1, and solves the master
    again. It ends when the master is integer, or cannot beat the incumbent. The search then goes
    back, and dives with the next column in place of that one, which is a *discrepancy*. A column
    that was passed over is not chosen again further down.

    Parameters
    ----------
    discrepancies : int, default 2
        The most columns that one dive may pass over. With 0 there is a single dive.
    depth : int, default 3
        It may do so only in its first so many steps.
    rounding : callable, optional
        A further primal heuristic, for each point on the way.

    Examples
    --------
    >>> from assignopt.generators.gap import class_instance
    >>> from assignopt.parts import branch_and_price
    >>> branch_and_price(class_instance("d", 3, 12), heuristic=Diving(discrepancies=0)).optimal
    True
    """

    discrepancies: int = 2
    depth: int = 3
    rounding: Heuristic | None = None

    def __post_init__(self) -> None:
        at_least(self, discrepancies=0, depth=0)

    def __call__(self, start: Point) -> Iterator[Ints | None]:
        """The solutions that the dives from this point meet."""
        yield from self._solutions(start)
        steps: list[tuple[Point, int, list[bytes]]] = [(start, 0, [])]
        while steps:
            point, depth, tabu = steps.pop()
            if (column := _largest_fractional(point, tabu)) is None:
                continue
            if len(tabu) < self.discrepancies and depth < self.depth:
                steps.append((point, depth, [*tabu, point.columns.keys()[column]]))
            if below := point.evaluate(_fixing(point, column)).point:
                yield from self._solutions(below)
                steps.append((below, depth + 1, tabu))

    def _solutions(self, point: Point) -> Iterator[Ints | None]:
        yield point.assignment
        if self.rounding:
            yield from self.rounding(point)


def _largest_fractional(point: Point, tabu: Sequence[bytes]) -> int | None:
    allowed = [key not in tabu for key in point.columns.keys()]  # noqa: SIM118
    candidates = is_fractional(point.column_values) & np.array(allowed, dtype=bool)
    return int((point.column_values * candidates).argmax()) if candidates.any() else None


def _fixing(point: Point, column: int) -> Restriction:
    """The node in which this column is fixed, and those whose value is 1 already."""
    fixed = (point.column_values > 0.5) & ~is_fractional(point.column_values)
    fixed[column] = True
    return point.node.using(point.columns[fixed])
