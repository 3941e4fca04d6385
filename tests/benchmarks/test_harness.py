"""What the command and the workflow add to the solvers' time."""

import os

import pytest
import yaml

from support.harness import COMMAND, rows_of, shell


def test_help_answers_in_half_a_second(benchmark):
    assert "reproduce" in benchmark.pedantic(shell, (*COMMAND, "--help"), rounds=5)
    assert benchmark.stats["median"] < 0.5


@pytest.mark.public
def test_a_small_instance_is_solved_in_two_seconds_from_start_to_exit(benchmark, folder):
    words = *COMMAND, "solve", "c05100"
    assert "optimal" in benchmark.pedantic(shell, words, rounds=5, warmup_rounds=1)
    assert benchmark.stats["median"] < 2


def test_ten_thousand_runs_are_planned_in_30_seconds(benchmark, folder):
    instances = [f"gen-c05{tasks}" for tasks in range(100, 600)]
    experiment = {"variants": ["exact", "mip"], "instances": instances, "seeds": 10}
    (folder / "large.yaml").write_text(yaml.safe_dump({"experiments": {"large": experiment}}))
    words = *COMMAND, "reproduce", "--suite", "large.yaml", "--", "--dry-run"
    assert "total 503" in " ".join(benchmark.pedantic(shell, words, rounds=1).split())
    assert benchmark.stats["median"] < 30


@pytest.mark.public
def test_the_harness_adds_under_15_percent_to_the_quick_suite(benchmark, folder):
    """Everything but solving counts: Snakemake, start-ups, checks, tables, figures and the page."""
    shell(*COMMAND, "reproduce")  # compiles the kernels
    (again := folder / "again").mkdir()
    before = os.times()
    benchmark.pedantic(shell, (*COMMAND, "reproduce"), {"cwd": again}, rounds=1)
    total = sum(os.times()[2:4]) - sum(before[2:4])
    solving = sum(float(run["cpu_seconds"]) for run in rows_of(again / "tables/quick/runs.csv"))
    print(f"\nCPU seconds: {solving:.0f} solving, {total:.0f} in all")
    assert total < 1.15 * solving
