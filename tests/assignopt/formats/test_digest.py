import hashlib
from dataclasses import replace

import pytest

from assignopt import GapInstance
from assignopt.formats.digest import digest
from assignopt.generators.cells import dual_homing

NETWORK = dual_homing(7, 2).instance


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(
    ("cost", "words"),
    [
        ([[1e15, -2]], "1 2 1000000000000000 -2 3 4 5"),
        ([[0.1, -0.0]], "1 2 0.1 0 3 4 5"),
        ([[None, 2]], "1 2 null 2 null 4 5"),
    ],
)
def test_a_gap_is_its_numbers_joined_by_spaces(sense, cost, words):
    assert (
        digest(GapInstance(cost, [[3, 4]], [5], sense))
        == hashlib.sha256(words.encode()).hexdigest()
    )


@pytest.mark.parametrize(
    "field", ["cabling", "volume", "capacity", "handoff", "volume2", "handoff2"]
)
def test_every_field_that_affects_the_answer_counts(field):
    values = getattr(NETWORK, field).copy()
    values.flat[-1] += 1e-9
    assert digest(replace(NETWORK, **{field: values})) != digest(NETWORK)


def test_the_map_and_the_order_of_handoffs_do_not_count():
    same = replace(NETWORK, position=None, switch_cell=None, handoff=NETWORK.handoff[::-1])
    assert digest(same) == digest(NETWORK)
