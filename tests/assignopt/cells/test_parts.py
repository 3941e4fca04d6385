"""The cells' column generation and tree take the same parts as the GAP's."""

import numpy as np
import pytest

from assignopt import InputError
from assignopt.cells import parts
from assignopt.cells.exact import branch_price, nodes
from assignopt.generators.cells import quintero_pierre
from assignopt.parts import Diving, PartError, Priced, Wentges, checking_parts
from assignopt.shared.colgen.loop import FixedSchedule
from support.cells import assert_exact, brute_force, random_cells


class CheapestCell:
    """Offers each switch its one most profitable cell."""

    def __init__(self, form):
        self.form = form

    def price(self, state, t):
        form = self.form
        reduced = np.where(form.allowed, form.cost - t * state.duals.task, np.inf)
        chosen = np.arange(form.tasks) == reduced.argmin(axis=1)[:, None]
        return Priced(parts.columns_of(form, chosen & form.allowed))


def strong(point):
    splits = [point.on_pair(*pair) for pair in np.argwhere(point.fractional)[:2]]
    return max(splits, key=lambda children: min(point.evaluate(c, 3).estimate for c in children))


@pytest.fixture
def needing_the_master(monkeypatch):
    """Without a start or the volume algorithm, even small instances get as far as branching."""
    monkeypatch.setattr(branch_price, "_TABU_ROUNDS", 0)
    monkeypatch.setattr(nodes, "_STEPS_AT_ROOT", 0)
    monkeypatch.setattr(nodes, "_STEPS_BELOW", 0)


@pytest.mark.usefixtures("needing_the_master")
@pytest.mark.parametrize(
    "given",
    [
        {"pricer": CheapestCell, "schedule": FixedSchedule([0.9]), "smoothing": Wentges()},
        {"branching": strong, "selection": lambda nodes, last: nodes[-1], "heuristic": Diving()},
    ],
    ids=["loop", "tree"],
)
def test_the_tree_uses_each_part_and_equals_brute_force(given):
    with checking_parts() as calls:
        for instance in map(random_cells, range(40)):
            assert_exact(instance, parts.branch_and_price(instance, **given), brute_force(instance))
    assert len(calls) == 3 and min(calls.values()) > 0


@pytest.mark.usefixtures("needing_the_master")
def test_branching_on_two_cells_is_refused():
    with pytest.raises(InputError, match="together or apart"):
        for instance in map(random_cells, range(40)):
            parts.branch_and_price(instance, branching=lambda point: [point.node.joining(0, 1)])


def test_the_quadratic_knapsacks_back_up_a_users_pricer():
    instance, states = quintero_pierre(10, 3).instance, []
    settings = parts.ColumnGenerationSettings(initial_columns=0, max_repeats=1000)
    counters = parts.column_generation(
        instance, settings=settings, pricer=CheapestCell, observe=states.append
    ).counters
    bound = parts.branch_and_price(instance, settings=branch_price.Settings(root_only=True)).bound
    assert counters["backup_pricing_calls"] > 0 and len(states) == counters["iterations"]
    assert counters["master_value"] == pytest.approx(bound)


@pytest.mark.usefixtures("needing_the_master")
def test_a_fault_outside_a_tree_is_named_without_a_place():
    settings = branch_price.Settings(root_only=True)
    with checking_parts(), pytest.raises(PartError, match="heuristic broke its contract: it must"):
        parts.branch_and_price(quintero_pierre(15, 3).instance, settings=settings, heuristic=id)
