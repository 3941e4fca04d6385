"""Ratios to a baseline, swept parameters, held-out instances, and the figures of these."""

import numpy as np
import pytest

from support.contests import FAST, compared, runs, table, tabu
from support.harness import record


def plot(comparison, name):
    return next(each for each in comparison.plots if each.name == f"trial-{name}")


def on(instances, label, seconds, **fields):
    return [
        record(x, label, cpu_seconds=t, **fields) for x, t in zip(instances, seconds, strict=True)
    ]


def test_the_table_of_ratios_has_counts_by_instance_and_geometric_means_by_class():
    instances = "c05100", "c10100", "d05100", "d10100"
    comparison = compared(
        on(instances, "s", [1, 4, 2, 2], bound=1300.0, counters={"iterations": 5}),
        on(instances, "l", [4, 4, 1, 1], bound=1300.0, counters={"iterations": 20}),
        baseline="l",
    )
    by_instance, by_class = comparison.ratios
    ratios = {name: row["s ratio"] for name, row in table(by_instance).items()}
    assert list(ratios.items())[:3] == [
        ("c05100", "0.25"),
        ("c10100", "1.00"),
        ("mean of C", "0.50"),
    ]
    assert (ratios["mean of D"], ratios["mean"]) == ("2.00", "1.00")
    assert table(by_instance)["c05100"]["l iterations"] == "20"
    assert by_class.rows[1] == ["s", "C", "2 of 2", "0.50", "0.62", "0.62", "0.25"]
    assert by_instance in comparison.main_sheets and comparison.sheets[:3] == comparison.main_sheets


def test_results_and_ratios_are_set_against_a_swept_parameter_but_not_against_the_draw():
    instances = [f"n015m2[draw={k},slack_percent={x}]" for x in (50, 5) for k in range(5)]
    comparison = compared(
        on(instances, "s", [1] * 5 + [6] * 5, objective=1.0),
        on(instances, "l", [2] * 10, objective=1.0),
        baseline="l",
    )
    (sheet,) = comparison.studies
    assert [(value, row["ratio s"][:4]) for value, row in table(sheet).items()] == [
        ("5", "3.00"),
        ("50", "0.50"),
    ]
    ratios = plot(comparison, "by-slack-percent").figure.axes[2].lines[0].get_ydata()
    assert list(ratios) == pytest.approx([3, 0.5])


def test_a_setting_is_chosen_without_the_held_out_instances_and_reported_on_them_alone():
    comparison = compared(
        runs("mine", objective=[101.0] * 3 + [109.0] * 7, options={"k": "1"}),
        runs("mine", objective=102.0, options={"k": "2"}),
        runs("rival", objective=100.0),
        held_out=[f"i{k}" for k in range(3, 10)],
    )
    assert "3 training instances is mine[k=1]" in comparison.answer[0]
    assert list(table(comparison.standings[0])) == ["rival", "mine[k=1]"]
    assert "9.00% for mine[k=1]" in comparison.answer[0]
    assert not any("optimistic" in caution for caution in comparison.cautions)
    row = table(comparison.studies[0])["mine[k=1]"]
    assert (row["training gap %"], row["held out gap %"]) == ("1.000", "9.000")


def test_no_curve_runs_past_its_own_limit():
    trace = ({"seconds": 0.1, "objective": 104.0}, {"seconds": 1, "objective": 100.5})
    brief = runs("brief", [2] * 10, objective=100.5, time_limit=2.0, stopped_by="time", trace=trace)
    comparison = compared(brief, tabu())
    for name in "gap-over-time", "time-to-target":
        curves = plot(comparison, name).figure.axes[0].lines
        assert [max(curve.get_xdata()) for curve in curves] == [10, 2]
    assert "2 s for brief and 10 s for tabu" in comparison.cautions[0]


def test_convergence_is_drawn_on_the_largest_instance_with_the_best_bound_so_far():
    trace = [
        {"iteration": k, "seconds": k / 10, "bound": bound, "master_value": master}
        for k, (bound, master) in enumerate([(90, 120), (80, 110), (100, 100)])
    ]
    tasks = [1, 9, *[1] * 8]
    figure = plot(
        compared(*(runs(x, bound=100.0, tasks=tasks, trace=tuple(trace)) for x in "ab")),
        "convergence",
    )
    assert "on i1," in figure.caption
    drawn = {tuple(line.get_ydata()) for line in figure.figure.axes[0].lines}
    assert {(-10, -10, 0), (20, 10, 0)} <= drawn


def test_the_shares_of_the_phases_add_up_with_the_rest_of_the_time():
    phases = {"master_seconds": 1.0, "pricing_seconds": 0.5, "branching_seconds": 0.0}
    timed = runs("cg", np.full(10, 2.0), bound=1.0, counters=phases)
    (axes,) = plot(compared(timed, runs("plain", FAST, bound=1.0)), "time-split").figure.axes
    assert [(bar.get_x(), bar.get_width()) for bar in axes.patches] == [(0, 50), (50, 25), (75, 25)]
