"""Small cell instances, and their answers by enumeration."""

import numpy as np

from assignopt import CellInstance, DualHomingInstance

KINDS = ["plain", "tight", "ties", "negative", "fractional", "weightless", "large", "sticky"]


def random_fields(seed, switches, cells, patterns=("",)):
    """The seeds cycle through `KINDS`. Handoffs are asymmetric, and some repeat or are loops."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    m, n = rng.integers(*switches), rng.integers(*cells)
    top = 3 if kind == "ties" else 40
    unit, volume_unit = (1 / 97, 0.1) if kind == "fractional" else (1, 1)
    cabling = rng.integers(-30 if kind == "negative" else 1, top, (m, n))
    if kind == "large":
        unit = rng.choice([1, 10**6])
        cabling = cabling + (rng.integers(0, 3, (m, n)) + rng.choice([0, 10**9])) / unit
    fields, total = {"cabling": (cabling * unit).round(9 if kind == "fractional" else 0)}, 0
    for suffix in patterns:
        volume = rng.integers(*((0, 3) if kind == "weightless" else (1, 20)), n)
        ends = rng.integers(0, n, (rng.integers(0, 3 * n + 1), 2))
        cost = rng.integers(0, 200 if kind == "sticky" else top // 2 + 1, len(ends))
        fields[f"volume{suffix}"] = volume * volume_unit
        fields[f"handoff{suffix}"] = np.column_stack([ends, cost * unit])
        total = max(total, volume.sum())
    share = rng.uniform(*((0.95, 1.15) if kind == "tight" else (0.9, 1.9)), m)
    return fields | {"capacity": np.ceil(share * total / m) * volume_unit}


def random_cells(seed, switches=(1, 5), cells=(1, 8)):
    """A seeded instance, with sizes in the half-open ranges."""
    return CellInstance(**random_fields(seed, switches, cells))


def random_dual(seed):
    return DualHomingInstance(**random_fields(seed, (1, 4), (1, 6), patterns=("", "2")))


def _pattern(instance, volume, handoff):
    """Every feasible assignment of one pattern, and its handoff costs."""
    switches, cells = instance.cabling.shape
    choices = np.indices([switches] * cells).reshape(cells, -1).T
    loads = np.array([(choices == k) @ volume for k in range(switches)]).T
    choices = choices[(loads <= instance.capacity * (1 + 1e-12)).all(axis=1)]
    one, other = handoff[:, :2].astype(int).T
    return choices, (choices[:, one] != choices[:, other]) @ handoff[:, 2]


def brute_force(instance):
    """The optimum of either problem, or `None` if there is no solution."""
    cells = range(instance.tasks)
    first, values = _pattern(instance, instance.volume, instance.handoff)
    values = values + instance.cabling[first, cells].sum(axis=1)
    if isinstance(instance, DualHomingInstance):
        second, handoffs = _pattern(instance, instance.volume2, instance.handoff2)
        links = (instance.cabling[second, cells] * (first[:, None] != second)).sum(axis=2)
        values = values[:, None] + handoffs + links
    return values.min() if values.size else None


def value_of(instance, result):
    """The value of a result's solution, which must be feasible."""
    patterns = [(result.assignment, instance.volume, instance.handoff)]
    if isinstance(instance, DualHomingInstance):
        patterns.append((result.assignment2, instance.volume2, instance.handoff2))
    links, value = set(), 0.0
    for assignment, volume, handoff in patterns:
        assert len(assignment) == instance.tasks
        load = np.bincount(assignment, volume, instance.agents)
        assert (load <= instance.capacity * (1 + 1e-12)).all()
        links.update((switch, cell) for cell, switch in enumerate(assignment))
        value += sum(h for i, j, h in handoff if assignment[int(i)] != assignment[int(j)])
    return value + sum(instance.cabling[link] for link in links)


def assert_sound(instance, result, optimum):
    """Nothing that the result says is false."""
    if optimum is None:
        assert result.assignment is None
        return
    assert not result.infeasible
    slack = 1e-6 + 1e-12 * abs(optimum)
    assert result.bound is None or result.bound <= optimum + slack
    if result.assignment is not None:
        most = optimum + slack if result.optimal else np.inf
        assert optimum - slack <= value_of(instance, result) <= most


def assert_exact(instance, result, optimum):
    """The result is sound, and proves the optimum or that there is none."""
    assert_sound(instance, result, optimum)
    assert result.infeasible if optimum is None else result.optimal
