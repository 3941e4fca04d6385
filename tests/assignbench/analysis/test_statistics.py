import math

import numpy as np
import pytest
from scipy import stats

from assignbench.analysis.contest import contests
from assignbench.analysis.estimates import (
    holm,
    instances_needed,
    ratio_estimate,
    shifted_geometric_mean,
    wilcoxon,
)
from assignbench.analysis.pairings import pairings
from assignbench.analysis.ratios import summarize
from assignbench.papers.folder import built_in_papers
from assignbench.report import ratios
from assignbench.report.figures.contest_plots import performance_ratios
from assignbench.report.tables import variants
from support.contests import compared, runs
from support.harness import record, study_of


def test_the_interval_is_students_on_the_logarithms():
    values = [0.5, 0.7, 0.9, 1.1, 2.0]
    expected = stats.ttest_1samp(np.log(values), 0).confidence_interval()
    assert ratio_estimate(values).interval == pytest.approx(np.exp(expected))
    assert ratio_estimate(values[:4]).interval is None


def test_holm_steps_down_and_stays_monotone():
    assert holm([0.01, None, 0.04, 0.03]) == pytest.approx([0.03, None, 0.06, 0.06])


def test_the_shifted_geometric_mean():
    assert shifted_geometric_mean([0, 3], shift=1) == pytest.approx(1)


@pytest.mark.parametrize("count", [1, 6, 9, 30, 400])
def test_the_signed_rank_test_is_scipys_with_and_without_ties(count):
    values = np.random.default_rng(count).normal(0.3, 1, count)
    assert wilcoxon(values.tolist()) == pytest.approx(stats.wilcoxon(values).pvalue)
    if count in (6, 9, 400):  # with ties, SciPy is exact for few values and approximate for many
        tied = np.round(values)
        assert wilcoxon(tied.tolist()) == pytest.approx(stats.wilcoxon(tied[tied != 0]).pvalue)


@pytest.mark.parametrize("tests", [1, 2, 3, 6, 12, 90])
def test_the_instances_needed_are_the_fewest_that_can_be_significant(tests):
    def best_p(count):
        return holm([wilcoxon(range(1, count + 1))] * tests)[0]

    assert best_p(instances_needed(tests)) < 0.05 <= best_p(instances_needed(tests) - 1)


def test_seeds_are_averaged_first_and_a_cut_off_run_bounds_the_ratio():
    def run(instance, side, seconds, **more):
        return record(instance, f"cg-{side}", cpu_seconds=seconds, **more)

    records = [run("a05100", "surrogate", t, seed=k) for k, t in enumerate([1, 3])]
    records += [run("a05100", "lagrangean", t, seed=k) for k, t in enumerate([7, 1])]
    records += [run("b05100", "surrogate", 1), run("b05100", "lagrangean", 10, stopped_by="time")]
    papers = built_in_papers()
    (pairing,) = pairings(papers, papers.named["salomao2005"], study_of(records, "gap-cg"))
    assert pairing.ours().ratio.to_dict() == {"a05100": 0.5, "b05100": 0.1}
    assert summarize(pairing.ours()).text() == "≤ 0.22"


def test_a_run_that_gave_up_early_is_left_out_of_the_ratio_and_the_table_says_so():
    records = [record(x, "cg-lagrangean", cpu_seconds=4) for x in ("a05100", "b05100")]
    records += [record("a05100", "cg-surrogate", cpu_seconds=2)]
    records += [record("b05100", "cg-surrogate", cpu_seconds=0.1, stopped_by="early")]
    papers = built_in_papers()
    (pairing,) = pairings(papers, papers.named["salomao2005"], study_of(records, "gap-cg"))
    assert pairing.ours().ratio.to_dict() == {"a05100": 0.5}
    sheet = ratios.by_instance(pairing)
    assert "stopped early" in sheet.rows[1] and "We leave out b05100" in sheet.notes[1]


def test_failures_are_charged_the_limit_and_counted_apart():
    study = study_of(
        [
            record("i0", "a", objective=5.0, cpu_seconds=0.9),
            record("i0", "b", objective=6.0, bound=6.0, status="optimal", cpu_seconds=0.1),
            record("i0", "c", status="error", cpu_seconds=0.1),
        ]
    )
    experiment = study.experiment("trial")
    assert experiment.records("b", "i0")[0].status == "invalid"
    rows = [[row[0], *row[3:5], row[6]] for row in variants.summary(study, experiment).rows]
    assert rows == [["a", "1", "1", "0.900"], ["b", "1", "0", "10.000"], ["c", "0", "0", "10.000"]]
    assert performance_ratios(contests(study, experiment)[0]) == {
        "a": [1],
        "b": [math.inf],
        "c": [math.inf],
    }


def test_times_from_two_processors_get_a_warning():
    comparison = compared(runs("a", bound=1.0, cpu="old"), runs("b", bound=1.0, cpu="new"))
    for sheet in comparison.sheets:
        assert "different processors (new; old)" in sheet.notes[-1]
