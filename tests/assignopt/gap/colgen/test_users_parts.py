"""Smoothing, the exact pricer behind a user's, and what a run counts and shows."""

from dataclasses import replace

import numpy as np
import pytest

from assignopt import Budget
from assignopt.gap.colgen.solver import SMOOTHED
from assignopt.generators.gap import class_instance
from assignopt.parts import (
    ArtificialColumns,
    ColumnGenerationSettings,
    Columns,
    Duals,
    KnapsackPricer,
    PartError,
    Priced,
    State,
    Wentges,
    checking_parts,
    column_generation,
)
from assignopt.shared.colgen.loop import FixedSchedule
from assignopt.shared.colgen.master import MasterSolution

INSTANCE = class_instance("c", 5, 30)
EXACT = ColumnGenerationSettings(t="one", stop="exact")


@pytest.fixture(scope="module")
def master_value():
    return column_generation(INSTANCE, settings=EXACT).bound


class FindsNothing(KnapsackPricer):
    def price(self, state, t):
        return Priced(Columns.none(INSTANCE.tasks))


class SmoothsByItself(KnapsackPricer):
    """It misprices, and its bound is for other multipliers than the loop thinks."""

    point = 0.0

    def price(self, state, t):
        self.point = 0.9 * self.point + 0.1 * state.duals.task
        solution = replace(state.solution, duals=Duals(self.point, state.duals.agent))
        return super().price(State(solution), t)


class ClaimsTheMastersValue(KnapsackPricer):
    def price(self, state, t):
        return Priced(super().price(state, t).columns, bound=state.solution.value)


class ClaimsTooMuchOnce(KnapsackPricer):
    def price(self, state, t):
        priced = super().price(state, t)
        return (
            replace(priced, bound=0.98 * state.solution.value) if state.iteration == 3 else priced
        )


@pytest.mark.parametrize("smoothing", [None, Wentges()])
@pytest.mark.parametrize(
    "pricer", [FindsNothing, SmoothsByItself, ClaimsTheMastersValue, ClaimsTooMuchOnce]
)
def test_no_run_ends_on_the_word_of_a_users_pricer(master_value, pricer, smoothing):
    result = column_generation(INSTANCE, settings=EXACT, pricer=pricer, smoothing=smoothing)
    assert result.stopped_by == "finished" and result.counters["backup_pricing_calls"] > 0
    assert result.bound == pytest.approx(master_value) == result.counters["master_value"]


def test_a_run_that_is_cut_off_does_not_report_a_users_false_bound(master_value):
    budget = Budget(observer=lambda point: point["iteration"] == 3 and budget.interrupt())
    result = column_generation(INSTANCE, budget=budget, settings=EXACT, pricer=ClaimsTooMuchOnce)
    assert result.trace[-1]["bound"] > master_value > result.bound


def test_an_exact_pricer_of_a_users_is_confirmed_only_at_the_end():
    usual = column_generation(INSTANCE, settings=EXACT).counters
    own = column_generation(INSTANCE, settings=EXACT, pricer=KnapsackPricer).counters
    assert own["simplex_iterations"] == usual["simplex_iterations"]
    assert own["backup_pricing_calls"] == 2 and "backup_pricing_calls" not in usual


def test_a_wrong_column_is_refused_in_any_run():
    class Cheap(KnapsackPricer):
        def price(self, state, t):
            columns = super().price(state, t).columns
            return Priced(replace(columns, cost=columns.cost - 1))

    with pytest.raises(PartError, match=r"pricer .* iteration 1: .* the cost that it states"):
        column_generation(INSTANCE, pricer=Cheap)


def test_a_run_whose_master_and_bound_have_not_met_is_not_finished():
    class DisablesColumns(ArtificialColumns):
        def update(self, master, state, converged):
            if state.iteration > 12:
                unused = np.arange(len(state.solution.columns), len(master.columns))
                master.lp.set_upper(master.slacks + unused, np.zeros(len(unused)))

    result = column_generation(INSTANCE, settings=EXACT, stabilizer=lambda _: DisablesColumns(1e4))
    assert (result.stopped_by, result.status) == ("early", "limit")
    assert result.counters["master_value"] > result.bound + 1


@pytest.mark.parametrize("values", [[], [np.nan]])
def test_a_schedule_without_a_number_is_named(values):
    with checking_parts(), pytest.raises(PartError, match="the schedule"):
        column_generation(INSTANCE, schedule=FixedSchedule(values))


def test_a_smoothing_that_always_misprices_changes_nothing_but_the_calls():
    usual = column_generation(INSTANCE, settings=EXACT).counters
    result = column_generation(INSTANCE, settings=EXACT, smoothing=lambda s: [np.zeros(30)])
    assert result.counters["simplex_iterations"] == usual["simplex_iterations"]
    assert result.counters["mispricings"] == usual["iterations"] == usual["pricing_calls"]
    assert result.counters["pricing_calls"] == 2 * usual["pricing_calls"]


def state_at(iteration, duals, centre):
    solution = MasterSolution(0, Duals(np.array([duals]), np.zeros(2)), [], Columns.none(1), [])
    return State(solution, iteration, best_multipliers=np.array([centre]))


def test_each_mispricing_moves_wentgess_point_one_step_towards_the_duals():
    points = Wentges(0.7)(state_at(1, duals=10.0, centre=0.0))
    assert np.concatenate(list(points)) == pytest.approx([3, 6, 9])


@pytest.mark.parametrize(
    ("times_covered", "mispricings", "weight"), [(0, 0, 0.4), (2, 0, 0.55), (0, 1, 0.5)]
)
def test_the_automatic_weight_falls_if_the_bound_rises_towards_the_duals(
    times_covered, mispricings, weight
):
    smoothing, first = Wentges(0.5, automatic=True), state_at(1, duals=10.0, centre=0.0)
    first.priced_at, first.mispricings = next(smoothing(first)), mispricings
    tasks = np.arange(2)[:, None] < times_covered
    first.priced[1.0] = Priced(Columns(np.arange(2), tasks, np.zeros(2)))
    assert next(smoothing(state_at(2, duals=0.0, centre=1.0))) == pytest.approx([weight])
    assert next(smoothing(state_at(1, duals=0.0, centre=1.0))) == pytest.approx([0.5])


def test_the_observer_sees_what_the_counters_count():
    states, budget = [], Budget()
    result = column_generation(INSTANCE, budget=budget, settings=SMOOTHED, observe=states.append)
    counters = result.counters
    assert [state.iteration for state in states] == list(range(1, counters["iterations"] + 1))
    assert counters["mispricings"] == sum(state.mispricings for state in states)
    assert counters["pricing_calls"] == counters["iterations"] + counters["mispricings"]
    first, last = (len(state.solution.columns) for state in (states[0], states[-1]))
    assert counters["columns_generated"] == last - first
    times = [counters[f"{phase}_seconds"] for phase in ("start", "master", "pricing")]
    assert min(times) > 0 and sum(times) <= budget.elapsed
