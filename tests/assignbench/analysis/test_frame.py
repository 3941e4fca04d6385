import math

import pytest

from assignbench.analysis.frame import numeric, runs_of, seed_means, tidy_rows
from assignbench.analysis.ratios import paired, summarize
from assignbench.analysis.study import Study
from support.harness import record, study_of


def test_gaps_are_from_the_best_solution_and_a_run_without_one_scores_100():
    records = [record("x", "a", objective=50.0), record("x", "b", objective=51.0, bound=45.0)]
    records += [record("x", "c", status="error"), record("y", "a", bound=1.0)]
    runs = runs_of(study_of(records))
    assert runs.gap.tolist() == pytest.approx([0, 2, 100, math.nan], nan_ok=True)
    assert runs.bound_gap.tolist() == pytest.approx([100, 10, 100, math.nan], nan_ok=True)
    assert runs.charged.tolist() == [1, 1, 10, 1]


def test_a_counter_never_replaces_a_column_and_keeps_its_name_in_runs_csv():
    study = study_of([record(objective=5.0, counters={"gap": 7, "seed": 8, "nodes": "many"})])
    run = runs_of(study).iloc[0]
    assert (run.gap, run.counter_gap, run.seed, run.counter_seed) == (0, 7, 0, 8)
    assert tidy_rows(study)[0]["gap"] == 7
    assert numeric(runs_of(study), "nodes").isna().all()


def test_a_mean_over_seeds_needs_a_value_from_each():
    counters = {"x": [{"nodes": 1}, {"nodes": 4}], "y": [{"nodes": 1}, {}]}
    records = [record(x, seed=k, counters=counters[x][k]) for x in counters for k in (0, 1)]
    assert seed_means(runs_of(study_of(records)), "nodes").v.dropna().to_dict() == {"x": 2.5}


def test_a_ratio_uses_the_seeds_that_both_sides_have_and_drops_a_failed_instance():
    records = [record("x", "s", seed=k, cpu_seconds=t) for k, t in enumerate([1, 3, 9])]
    records += [record("x", "l", seed=k, cpu_seconds=4) for k in (0, 1)]
    records += [record("y", "s", status="error"), record("y", "l"), record("z", "s")]
    assert paired(runs_of(study_of(records)), "s", "l").ratio.to_dict() == {"x": 0.5}


def test_a_study_without_runs_has_no_ratio():
    assert summarize(paired(runs_of(Study("empty", {}), "any"), "s", "l", "nodes")) is None
