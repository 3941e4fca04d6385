"""Separation: the search for subset-row cuts that the master's solution violates."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.errors import InputError
from assignopt.shared.branch_price.branching import Point
from assignopt.shared.colgen.contracts import PartError, checking, count_test
from assignopt.shared.colgen.cuts import coefficients

Separation = Callable[[Point], Iterable[Sequence[int]]]
"""Gives subsets of three tasks, the best first. Any subset makes a valid cut."""

_LEAST_VIOLATION = 0.05
_MOST_TASKS = 150  # among which all triples are tried
_CUTS_PER_ROUND, _CUTS_PER_TASK = 30, 4


def most_violated(point: Point) -> list[Sequence[int]]:
    """The default separation: the most violated subsets, of which few may share a task.

    Of the tasks that lie in the same columns, one stands for all.
    """
    _, distinct = np.unique(point.columns.tasks, axis=1, return_index=True)
    tasks = distinct[np.argsort(point.x.max(axis=0)[distinct], kind="stable")[:_MOST_TASKS]]
    triples = _violated_triples(point.columns.tasks[:, tasks].astype(float), point.column_values)
    chosen: list[Sequence[int]] = []
    uses = [0] * point.x.shape[1]
    for subset in tasks[triples].tolist():
        if len(chosen) < _CUTS_PER_ROUND and all(uses[task] < _CUTS_PER_TASK for task in subset):
            chosen.append(subset)
            for task in subset:
                uses[task] += 1
    return chosen


def counted(separation: Separation) -> Separation:
    """A user's separation under `check`, which counts its calls. `new_cuts` tests each of them."""

    def separate(point: Point) -> Iterable[Sequence[int]]:
        count_test("separation")
        return separation(point)

    return separate


def new_cuts(point: Point, separation: Separation, most: int) -> Ints:
    """The first so many different subsets from a separation that do cut off the point."""
    tasks, found = range(point.x.shape[1]), []
    for given in separation(point):
        subset = np.array(list(given) if np.iterable(given) else [given]).tolist()
        if len(subset) != 3 or len({task for task in subset if task in tasks}) != 3:
            rule = f"must give three different tasks from 0 to {tasks[-1]}, not {subset}"
            if checking():
                raise PartError("separation", f"it {rule}")
            raise InputError(f"a separation {rule}")
        found.append(tuple(sorted(subset)))
    subsets = np.array(list(dict.fromkeys(found)), dtype=np.int64).reshape(-1, 3)
    left_side = point.column_values @ coefficients(subsets, point.columns.tasks)
    return subsets[left_side > 1 + 1e-4][:most]


def _violated_triples(holds: Floats, values: Floats) -> Ints:
    """The violated triples, the most violated first. `holds` is 1 where a column has a task.

    A column has two or more of a, b and c exactly if `ab + ac + bc − 2abc` is 1.
    """
    pairs = (holds.T * values) @ holds
    triples, sides = [np.empty((0, 3), dtype=np.int64)], [np.empty(0)]
    for a in range(len(pairs) - 2):
        later, with_a = slice(a + 1, None), holds[:, a] > 0
        all_three = (holds[with_a, later].T * values[with_a]) @ holds[with_a, later]
        left_side = pairs[a, later, None] + pairs[a, later] + pairs[later, later] - 2 * all_three
        b, c = np.nonzero(np.triu(left_side > 1 + _LEAST_VIOLATION, 1))
        triples.append(np.column_stack([np.full(len(b), a), a + 1 + b, a + 1 + c]))
        sides.append(left_side[b, c])
    return np.concatenate(triples)[np.argsort(-np.concatenate(sides).round(9), kind="stable")]
