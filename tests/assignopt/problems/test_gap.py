import math

import numpy as np
import pytest

from assignopt import GapInstance, InputError
from assignopt.problems.standard import StandardForm
from support.gap import random_gap

FIELDS = {"cost": [[1, 2], [3, 4]], "weight": [[1, 1], [1, 1]], "capacity": [2, 2]}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cost": [[1, math.nan], [None, 4]]}, r"cost\[0\]\[1\] is not a finite"),
        ({"cost": [[1, 2], [math.inf, 4]]}, r"cost\[1\]\[0\] is not a finite"),
        ({"cost": [[1, 2], [3, -1e16]]}, r"cost\[1\]\[1\] is beyond the limit"),
        ({"weight": [[1, 1], [-1, 1]]}, r"weight\[1\]\[0\] is negative"),
        ({"capacity": [2, -1]}, r"capacity\[1\] is negative"),
        ({"capacity": [2]}, "capacity has 1 values, expected 2"),
        ({"weight": [[1, 1], [1]]}, "rows of equal length"),
        ({"cost": [[]]}, "cost is empty"),
        ({"sense": "up"}, "sense must be"),
    ],
)
def test_bad_data_is_refused_by_position(change, cause):
    with pytest.raises(InputError, match=cause):
        GapInstance(**FIELDS | change)


def test_an_instance_cannot_be_changed():
    cost = np.ones((2, 2))
    instance = GapInstance(**FIELDS | {"cost": cost})
    cost[0, 0] = 9
    assert instance.cost[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.cost[0, 0] = 9


@pytest.mark.parametrize(("sense", "worst"), [("min", math.inf), ("max", -math.inf)])
def test_a_forbidden_pair_is_infinitely_bad_and_leaves_the_data_integral(sense, worst):
    instance = GapInstance([[None, 2]], [[0.5, 1]], [3], sense)
    assert instance.objective([0, 0]) == worst
    assert instance.fits.tolist() == [[False, True]]
    assert instance.integral_costs and instance.integral_weights


@pytest.mark.parametrize(
    ("weight", "capacity", "fits"),
    [(0.1 + 0.2, 0.3, True), (0.3000001, 0.3, False), (1e14 + 1, 1e14, False), (0, 0, True)],
)
def test_the_tolerance_forgives_rounding_only(weight, capacity, fits):
    assert GapInstance([[1]], [[weight]], [capacity]).fits[0, 0] == fits


@pytest.mark.parametrize("seed", range(16))
def test_a_permutation_keeps_every_value(seed):
    instance, rng = random_gap(seed), np.random.default_rng(seed)
    agents, tasks = rng.permutation(instance.agents), rng.permutation(instance.tasks)
    assignment = rng.integers(instance.agents, size=instance.tasks)
    permuted = instance.permuted(agents, tasks)
    assert permuted.objective(np.argsort(agents)[assignment[tasks]]) == instance.objective(
        assignment
    )
    assert np.array_equal(permuted.fits, instance.fits[np.ix_(agents, tasks)])


@pytest.mark.parametrize("seed", range(16))
def test_the_standard_form_restores_the_objective(seed):
    drawn = random_gap(seed)
    roomy = np.full(drawn.agents, 1000)
    instance = GapInstance(np.where(drawn.allowed, drawn.cost, 1), drawn.weight, roomy, drawn.sense)
    form = StandardForm.of(instance)
    assignment = np.random.default_rng(seed).integers(instance.agents, size=instance.tasks)
    assert form.cost.min() >= 0
    assert form.floor <= form.value(assignment) <= form.ceiling
    assert form.restore(form.value(assignment)) == pytest.approx(
        instance.objective(assignment), rel=1e-13
    )
