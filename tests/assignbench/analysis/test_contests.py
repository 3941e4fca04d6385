"""Which contest leads, who wins it, and how the answer says so."""

import math

import numpy as np
import pytest

from assignbench.analysis import anytime
from assignbench.analysis.contest import PairedTest, contests
from assignbench.analysis.data import load_experiments, save_experiments
from assignbench.analysis.study import Study, cross_checked
from assignbench.layout import Layout
from assignbench.report.tables import variants
from assignopt import Budget, Trace
from support.contests import FAST, SLOW, compared, exact, greedy, runs, table, tabu
from support.harness import experiment_of, record, study_of

BOUND = runs("relaxation", bound=98.0)
CUT_OFF = runs("mip", [10] * 10, objective=101.0, bound=99.0, stopped_by="time")
SUBGRADIENT = {"objective": 103.0, "bound": 97.0}


@pytest.mark.parametrize(
    ("entrants", "kinds"),
    [
        ([exact(), CUT_OFF], ["proofs", "solutions", "bounds"]),
        ([exact(), exact("other")], ["proofs", "solutions"]),
        ([exact(), greedy()], ["solutions", "proofs"]),
        ([exact(), BOUND], ["bounds", "solutions", "proofs"]),
        ([CUT_OFF, greedy(), tabu(), BOUND], ["solutions", "bounds"]),
        ([runs("a", **SUBGRADIENT), runs("b", **SUBGRADIENT)], ["bounds", "solutions"]),
        ([exact(), runs("crash", status="error")], ["proofs", "solutions"]),
        ([runs("a", status="limit"), runs("b", status="error")], ["solutions"]),
    ],
)
def test_the_contest_that_fits_the_variants_leads(entrants, kinds):
    assert [contest.kind for contest in compared(*entrants).contests] == kinds


def test_a_tabu_search_that_uses_all_its_time_ranks_above_a_poor_greedy():
    comparison = compared(greedy(), tabu(), exact(), BOUND)
    assert comparison.contests[0].ranking == ["exact", "tabu", "greedy"]
    solutions, bounds, _ = comparison.answer
    assert solutions.startswith("On solutions, exact wins: it finds better solutions than tabu and")
    assert "0% for exact, 0.0600% for tabu and 12.0% for greedy" in solutions
    assert "exact takes 100 times as long as greedy" in solutions
    assert "2.00% for relaxation" in bounds and "relaxation" not in solutions
    row = table(comparison.standings[0])["tabu"]
    assert (row["reached best known"], row["within 1%"]) == ("0 of 10", "10 of 10")
    assert (row["seconds to 1%"], row["seconds to best known"]) == ("0.500", "–")


def test_tied_differences_share_their_rank_so_that_their_order_names_no_winner():
    """With ordinal ranks, the 11 losses that come last would outweigh the 19 wins."""
    differences = [-1.0] * 19 + [1.0] * 11
    for order in (differences, differences[::-1]):
        assert PairedTest(("a", "b"), order).favoured == "a"
    assert PairedTest(("a", "b"), [-0.3, 0.1 + 0.2]).favoured is None


def test_a_significant_result_with_ties_names_the_better_variant():
    objectives = [100.0] * 140 + [102.0] * 60
    times = np.ones(200)
    pinned = runs("optimum", times, objective=100.0)
    ties = runs("a", times, objective=objectives), runs("b", times, objective=101.0), pinned
    assert compared(*ties).contests[0].pair("a", "b").winner == "a"


@pytest.mark.parametrize("count", [1, 4, 5, 6, 7])
def test_the_answer_says_how_many_instances_are_needed_and_that_many_suffice(count):
    (said, _) = compared(exact(seconds=SLOW[:count]), greedy(FAST[:count])).answer
    if count < 7:
        assert f"finds better solutions than greedy on {count} of {count} instance" in said
        assert "cannot tell" in said and "needs at least 7 instances" in said
    else:
        assert said.startswith("On solutions, exact wins")


def test_instances_on_which_both_are_optimal_do_not_help_the_test():
    nearly = runs("nearly", FAST[::-1], objective=[100.0] * 7 + [101.0] * 3)
    said = compared(exact(), nearly).answer[0]
    assert "on 3 of 10 instances and ties on the rest, but the test needs at least 7" in said


def test_speed_decides_only_if_the_gaps_do_not_favour_the_slower():
    slow = runs("slow", SLOW, objective=100.0)
    assert "fast wins: it is faster" in compared(slow, runs("fast", objective=100.0)).answer[0]
    sloppy = runs("fast", objective=[101.0] + [100.0] * 9)
    assert compared(slow, sloppy).contests[0].winner is None


def test_with_equal_solutions_the_one_that_finds_them_first_wins_however_long_it_runs():
    late = runs("late", objective=100.0, trace=({"seconds": 0.9, "objective": 100.0},))
    assert "tabu wins: it finds its final solution sooner" in compared(late, tabu(100.0)).answer[0]


@pytest.mark.parametrize("stopped_by", ["time", "finished"])
def test_of_two_that_use_all_their_time_neither_is_faster(stopped_by):
    first, second = (
        runs(label, [seconds] * 10, objective=100.0, stopped_by=stopped_by)
        for label, seconds in [("a", 10.001), ("b", 10.02)]
    )
    assert "No instance tells a from b" in compared(first, second).answer[0]


def test_a_win_on_time_comes_with_its_size():
    said = compared(exact("slow", 1.02 * FAST), exact("fast")).answer[0]
    assert "fast wins" in said and "The time of slow is 1.02 times that of fast" in said


@pytest.mark.slow
def test_about_one_in_twenty_equal_pairs_is_told_apart():
    rng, rejected, excluded, trials = np.random.default_rng(0), 0, 0, 500
    for _ in range(trials):
        times = rng.lognormal(-3, 1, 20) * rng.lognormal(0, 0.3, (2, 20))
        study = study_of([*exact("a", times[0]), *exact("b", times[1])])
        (pair,) = contests(study, *study.experiments.values())[0].pairs
        rejected += pair.winner is not None
        excluded += not pair.time_ratio.interval[0] < 1 < pair.time_ratio.interval[1]
    assert 0.025 < rejected / trials < 0.075 and 0.025 < excluded / trials < 0.075


def test_no_p_value_stands_beside_no_instances():
    elsewhere = [record("other", "far", objective=1.0)]
    for entrants in ([exact(), CUT_OFF], [greedy(), tabu()], [greedy(), elsewhere]):
        comparison = compared(*entrants)
        for sheet in [*comparison.tests, *comparison.every_pair]:
            for row in table(sheet).values():
                assert (row["instances"] == "0") == (row["p, time"] == row["time A/B"] == "–")


def test_the_table_of_every_pair_times_whole_runs_where_both_were_correct():
    half_proved = [*exact("other", 3 * FAST)[:5], *runs("other", SLOW, status="limit")[5:]]
    (sheet,) = compared(exact(), half_proved, runs("dual", bound=90.0)).every_pair
    assert sheet.name.count("-") == 1 and len(sheet.rows) == 3
    assert sheet.rows[0][:4] == ["other", "exact", "3.00 (3.00 to 3.00)", "5"]


def test_bounds_are_measured_from_the_tightest_where_no_solution_is_known():
    for sense, loose in [("min", 95.0), ("max", 105.0)]:
        entrants = runs("loose", bound=loose, sense=sense), runs("tight", bound=100.0, sense=sense)
        (said,) = compared(*entrants).answer
        assert "tight wins" in said and "tightest bound is 0% for tight and 5.00% for loose" in said


def test_an_unconfirmed_proof_does_not_count_and_is_shown():
    boast = exact("boast", FAST / 10, variant_origin="plugin")
    comparison = compared(CUT_OFF, boast)
    row = table(comparison.standings[0])["boast"]
    assert comparison.contests[0].winner is None
    assert "unconfirmed: boast" in comparison.for_paper[0].notes[-1]
    assert (row["proved"], row["unconfirmed"]) == ("0 of 10", "10")
    assert any("no trusted solver confirmed in 10 of 10" in text for text in comparison.cautions)
    study = study_of(boast)
    row = table(variants.summary(study, *study.experiments.values()))["boast"]
    assert (row["correct"], row["proved"], row["unconfirmed"]) == ("0", "0", "10")
    assert compared(boast, exact()).contests[0].winner == "boast"  # `exact` confirms its optima


def test_a_win_that_rests_on_unconfirmed_bounds_says_so():
    said = compared(BOUND, runs("mine", bound=99.0, variant_origin="plugin")).answer[0]
    assert "mine wins if its unconfirmed bounds are valid" in said


@pytest.mark.parametrize("trace", [(), ({"seconds": 0.999, "objective": 112.0},) * 2])
def test_a_variant_that_traces_nothing_before_its_end_is_marked_wherever_that_costs_it(trace):
    comparison = compared(runs("greedy", [1.0] * 10, objective=112.0, trace=trace), tabu())
    rows = table(comparison.standings[0])
    least, most = map(float, rows["greedy"]["primal integral"].rstrip("‡").split(" to "))
    assert (least, most) == pytest.approx((10 * 12 / 112, 1 + 9 * 12 / 112), abs=0.005)
    assert not rows["tabu"]["primal integral"].endswith("‡")
    assert any("no trace of earlier solutions from greedy" in text for text in comparison.cautions)


def test_runs_that_had_more_or_less_than_the_limit_get_a_caution():
    cautions = " ".join(compared(greedy(), tabu(seconds=[11.5, 4, 4] + [10] * 7)).cautions)
    assert "tabu passed the time limit in 1 of 10" in cautions
    assert "less than 80% of its CPU time used in 2 of 10" in cautions


def test_the_primal_integral_is_bertholds():
    run = tabu(100.0)[0]
    assert anytime.primal_integral(run, 100.0) == pytest.approx(0.1 + 0.4 * 25 / 125)
    assert anytime.primal_integral(run, 80.0) == pytest.approx(0.1 + 0.4 * 45 / 125 + 9.5 * 0.2)
    assert anytime.primal_integral(run, -5.0) == anytime.primal_integral(BOUND[0], 100.0) == 10
    profit = record(objective=80.0, sense="max", cpu_seconds=2.0)
    assert anytime.primal_integral(profit, 100.0) == pytest.approx(2 + 8 * 0.2)


def test_a_trace_cannot_claim_more_than_the_checked_solution():
    run = record(objective=110.0, trace=[{"seconds": 0.5, "objective": 100.0}])
    assert anytime.time_to_target(run, 100.0, percent=1) == math.inf
    assert anytime.incumbents(run) == [(0.5, 110.0)]


def test_an_imported_value_that_beats_the_best_known_has_no_gap():
    theirs = runs("theirs", objective=110.0, variant_origin="imported", assignment=None)
    assert compared(greedy(), theirs).contests[0].mean_gaps["theirs"] == 0


def test_thinning_a_long_trace_does_not_delay_its_improvements(tmp_path):
    trace = Trace(Budget())
    for k in range(20_000):
        trace.add(k, objective=None if k < 3 else 120 if k < 7 else 110 if k < 1234 else 100)
    layout, run = Layout("test", root=tmp_path), record(objective=100.0, trace=trace.points)
    save_experiments(layout, [experiment_of("trial", [run])], ["trial"], "", False)
    stored = load_experiments(layout)[1][0].runs[0].record.trace
    assert len(stored) <= 100 and {0, 3, 7, 1234, 19_999} <= {p["iteration"] for p in stored}


def test_an_instance_that_a_suite_runs_in_both_senses_has_a_best_known_value_in_each():
    optima = {"max": 336.0, "min": 261.0}
    experiments = [
        experiment_of(sense, [record("gap1-1", sense=sense, status="optimal", objective=value)])
        for sense, value in optima.items()
    ]
    study = Study("test", cross_checked(experiments))
    for sense, value in optima.items():
        sheet = variants.by_instance(study, study.experiment(sense))
        assert table(sheet)["gap1-1"]["best known"] == f"{value:g}"


def converged(label, seconds, bound, master=1000.0):
    return runs(label, seconds, bound=bound, counters={"master_value": master})


def test_time_decides_between_bounds_that_differ_only_within_their_stopping_rules():
    comparison = compared(converged("slow", SLOW, 999.9), converged("fast", FAST, 999.1))
    assert comparison.answer[0].startswith("All reach the same bound")
    assert comparison.contests[0].winner == "fast"
    few = compared(converged("slow", SLOW[:3], 999.9), converged("fast", FAST[:3], 999.1))
    assert few.contests[0].ranking == ["fast", "slow"]


@pytest.mark.parametrize(("bound", "master"), [(990.0, 1000.0), (998.5, 999.0)])
def test_a_bound_that_has_not_converged_or_converges_lower_loses_however_fast(bound, master):
    entrants = converged("slow", SLOW, 999.9), converged("fast", FAST, bound, master)
    assert compared(*entrants).contests[0].winner == "slow"


@pytest.mark.parametrize("answer", [{"bound": 99.0}, {"objective": 100.0}])
def test_a_run_that_gives_up_early_wins_no_comparison_of_times(answer):
    comparison = compared(runs("quitter", stopped_by="early", **answer), runs("b", SLOW, **answer))
    assert comparison.contests[0].winner == "b"
    assert "quitter stopped before its own stopping rule in 10 of 10" in comparison.cautions[0]


@pytest.mark.parametrize(
    ("rule", "ratio"), [("limit", 10**0.2), ("par10", 100**0.2), ("common", 1)]
)
def test_timeouts_count_as_chosen(rule, ratio):
    gave_up = runs("b", [10] * 10, status="limit", stopped_by="time")
    entrants = exact("a", np.ones(10)), exact("b", np.ones(10))[:8], gave_up[8:]
    comparison = compared(*entrants, timeouts=rule, baseline="a")
    assert comparison.contests[0].pairs[0].time_ratio.value == pytest.approx(ratio)
    assert table(comparison.ratios[0])["mean"]["b ratio"].endswith(f"{ratio:.2f}")


def test_means_over_different_instances_are_ranked_on_the_shared_ones_and_say_so():
    everywhere = runs("all", objective=[101.0] * 3 + [150.0] * 7)
    comparison = compared(runs("easy", FAST[:3], objective=102.0), everywhere, exact())
    assert comparison.contests[0].ranking == ["exact", "all", "easy"]
    assert table(comparison.standings[0])["easy"]["instances"] == "3"
    assert "ranked on the 3 instances that all of them ran" in comparison.cautions[0]


def test_one_question_has_one_p_value_in_every_table():
    comparison = compared(exact("a"), exact("b", SLOW), exact("c", 2 * SLOW), greedy())
    sheets = [*comparison.tests, *comparison.every_pair]
    found = [row[4] for sheet in sheets for row in sheet.rows if row[:2] == ["b", "a"]]
    assert len(found) == 3 and len(set(found)) == 1 and float(found[0]) < 0.05


def test_among_imports_alone_proofs_count_as_stated_and_a_contradiction_is_shown():
    theirs = {"variant_origin": "imported", "assignment": None}
    entrants = exact("a", **theirs), exact("b", SLOW, **theirs)
    assert "a wins if its unconfirmed proofs are valid" in compared(*entrants).answer[0]
    cautions = compared(*entrants, runs("c", objective=[90.0] + [100.0] * 9, **theirs)).cautions
    assert any("a claims an optimum in 1 of 10 runs where" in caution for caution in cautions)
    assert table(compared(*entrants, CUT_OFF).standings[0])["a"]["proved"] == "0 of 10"
