"""Targets for the full suite's committed runs. `-s` prints the figures."""

from statistics import fmean, geometric_mean

import pytest

from assignbench.papers.model import Place
from support import committed


@pytest.mark.xfail(reason="four stay open, and the plan rules out a third stage of runs")
def test_at_most_three_claims_are_inconclusive(full_contents):
    left = [each for each in full_contents.claims if each.outcome == "inconclusive"]
    for each in left:
        print(f"\n{each.claim.text}: about {each.runs_needed} runs", end="")
    assert len(left) <= 3


def test_the_lagrangean_trees_of_class_e_are_within_a_factor_of_3_of_the_print(full_contents):
    papers, trees = full_contents.audit.papers, full_contents.study.experiment("gap-bp")
    variant = papers.named["salomao2005"].method("gap-bp", "lagrangean").variant
    ratios = [
        fmean(record.counters["nodes"] for record in trees.records(variant, name))
        / papers.values[Place("salomao2005", "4.25", name, "lagrangean", "nodes")].value
        for name in trees.rows
        if name.startswith("e")
    ]
    print(f"\nour nodes over the printed ones: {geometric_mean(ratios):.2f}", end="")
    assert len(ratios) == 6 and 1 / 3 <= geometric_mean(ratios) <= 3


def test_the_committed_tables_and_figures_take_under_15_megabytes():
    megabytes = sum(file.stat().st_size for file in committed.linked()) / 1e6
    print(f"\n{megabytes:.1f} MB", end="")
    assert megabytes < 15
