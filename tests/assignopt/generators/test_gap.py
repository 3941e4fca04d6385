import math

import numpy as np
import pytest

from assignopt import InputError
from assignopt.formats.digest import digest
from assignopt.generators.gap import ORLIB_SIZES, class_instance, orlib_instance

M, N = 10, 400


def values(array):
    return set(array.ravel().tolist())


def tight(instance):
    return [int(sum(row)) * 8 // (10 * instance.agents) for row in instance.weight]


@pytest.mark.parametrize("kind", "abc")
def test_classes_a_to_c_draw_from_their_whole_ranges(kind):
    instance = class_instance(kind, M, N)
    assert values(instance.weight) == set(range(5, 26))
    assert values(instance.cost) == set(range(10, 51))


@pytest.mark.parametrize(("kind", "share"), [("a", 1), ("b", 0.7)])
def test_loose_capacities_follow_the_load_of_the_cheapest_assignment(kind, share):
    instance, load = class_instance(kind, M, N), [0] * M
    for task in range(N):
        agent = instance.cost[:, task].argmin()
        load[agent] += instance.weight[agent, task]
    assert values(instance.capacity) == {math.floor(share * (9 * N / M + 0.4 * max(load)))}


@pytest.mark.parametrize("kind", "cde")
def test_tight_capacities_are_four_fifths_of_an_even_share(kind):
    instance = class_instance(kind, M, N)
    assert instance.capacity.tolist() == tight(instance)


def test_class_d_costs_fall_as_weights_rise():
    instance = class_instance("d", M, N)
    assert values(instance.weight) == set(range(1, 101))
    assert values(instance.cost + instance.weight - 111) == set(range(-10, 11))


def test_class_e_has_exponential_weights_and_inverse_costs():
    instance = class_instance("e", M, N)
    assert instance.weight.min() == 1
    assert instance.weight.mean() == pytest.approx(1 / (1 - math.exp(-0.1)), abs=0.5)
    below = 1000 / instance.weight - instance.cost
    assert below.min() >= 0 and 10 < below.max() < 11


def test_class_e_lets_every_task_fit_every_agent():
    instance = class_instance("e", 20, 20)
    assert np.array_equal(instance.capacity, instance.weight.max(axis=1))


def test_the_orlib_sets_are_tight_maximizations():
    instance = orlib_instance(12, 1)
    assert (instance.sense, instance.cost.shape) == ("max", ORLIB_SIZES[12]) == ("max", (10, 60))
    assert values(instance.cost) == set(range(15, 26))
    assert values(instance.weight) == set(range(5, 26))
    assert instance.capacity.tolist() == tight(instance)


@pytest.mark.parametrize(
    ("kind", "start"),
    [
        ("a", "d5e863fcb26e"),
        ("b", "6028ca0971d3"),
        ("c", "cdc19c840f34"),
        ("d", "7fbbd63101c4"),
        ("e", "7e9e61d70ce4"),
        ("gap7", "26409dcbd285"),
    ],
)
def test_a_recipe_gives_the_same_instance_for_ever(kind, start):
    instance = orlib_instance(7, 1) if kind == "gap7" else class_instance(kind, 5, 100)
    assert digest(instance).startswith(start)


def test_another_seed_draws_another_instance():
    assert digest(class_instance("c", 5, 10, seed=1)) != digest(class_instance("c", 5, 10))


@pytest.mark.parametrize("arguments", [("f", 5, 10), ("c", 0, 10), ("c", 5, 0)])
def test_an_impossible_recipe_is_refused(arguments):
    with pytest.raises(InputError):
        class_instance(*arguments)
