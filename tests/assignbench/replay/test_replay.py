"""`assignbench replay` on a suite in the working folder."""

import shutil
from pathlib import Path

import pytest

from assignbench.replay.sample import sample, trials_of
from support.harness import (
    COMMAND,
    RELEASE,
    invoke,
    record,
    shell,
    study_of,
    write_easy,
    write_variant,
)
from support.replay import edit_records, files_here, finish

pytestmark = pytest.mark.usefixtures("folder")

CHEAPEST = "return Result(assignment=instance.cost.argmin(axis=0), counters={'moves': 3})"


def said(*words, status):
    return " ".join(invoke("replay", *words, "--cores", 1, status=status).output.split())


def test_an_honest_replay_agrees_and_writes_nothing():
    write_variant("a", CHEAPEST, options=", charge=1")
    finish(["a", "a[charge=2]"], [write_easy()], seeds=2)
    before = files_here()
    text = said("mine", status=0)
    assert "The replay agrees with mine. Answers agree in 4 runs Counts agree in 4 runs" in text
    assert "Machine the same Libraries the same Code the same" in text
    assert files_here() == before


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            CHEAPEST.replace("argmin", "argmax"),
            "a on easy.json, seed 0: objective was 6, is now 15",
        ),
        (CHEAPEST.replace("3", "4"), "a on easy.json, seed 0: moves was 3, is now 4"),
        ("raise ValueError('oops')", "status was feasible, is now error (ValueError: oops)"),
    ],
)
def test_an_edit_that_changes_a_result_is_noticed(body, expected):
    write_variant("a", CHEAPEST)
    finish(["a"], [write_easy()])
    write_variant("a", body)
    text = said("mine", status=1)
    assert expected in text and "Code changed: a" in text and "identical runs" not in text


def test_an_edit_that_changes_no_result_agrees():
    write_variant("a", CHEAPEST)
    finish(["a"], [write_easy()])
    write_variant("a", "unused = 1\n" + CHEAPEST.replace("{'moves'", "{'depth': 1, 'moves'"))
    assert "Code changed: a" in said("mine", status=0)


def test_a_changed_ratio_of_times_is_noticed():
    write_variant("a", CHEAPEST)
    write_variant("b", CHEAPEST)
    finish(["a", "b"], [write_easy()], seeds=3)
    edit_records(
        lambda fields: fields.update(cpu_seconds={"a": 0.001, "b": 100}[fields["variant"]])
    )
    assert "b / a: ratio of times was 100000, is now" in said("mine", status=1)


def test_a_counter_that_never_repeats_is_no_difference_but_such_an_answer_is():
    write_variant("a", "import os\n" + CHEAPEST.replace("3", "os.getpid()"))
    finish(["a"], [write_easy()])
    assert "were not compared: moves of a" in said("mine", status=0)
    write_variant("a", "import os\nreturn Result(bound=-os.getpid())")
    finish(["a"], ["easy.json"])
    assert "Two identical runs here gave different answers: a." in said("mine", status=1)


def test_a_long_list_of_differences_goes_to_a_file():
    write_variant("a", CHEAPEST)
    finish(["a"], [write_easy()], seeds=8)
    edit_records(lambda fields: fields.update(counters={"moves": 2}))
    assert "and 2 more" in said("mine", status=1)
    (listing,) = Path("results").glob("replay-mine-*.txt")
    assert len(listing.read_text().splitlines()) == 8


def test_what_cannot_be_replayed_is_refused_with_its_cause():
    plugin = write_variant("a", CHEAPEST)
    finish(["a"], [write_easy()])
    assert "did you mean 'mine'" in said("mien", status=2)
    plugin.unlink()
    assert "which was in variants/a.py" in said("mine", status=2)
    write_easy(shift=1)
    assert "easy.json no longer has the numbers" in said("mine", status=2)


@pytest.mark.slow
def test_runs_that_were_imported_from_another_suite_are_not_repeated():
    write_variant("a", CHEAPEST)
    finish(["a"], [write_easy()])
    write_variant("a", CHEAPEST.replace("argmin", "argmax"))
    shell(*COMMAND, "compare", "a", "--import=mine", "--instances=easy.json", "--seeds=1")
    assert "Repeating 1 of 1 run" in said("compare", status=0)
    invoke("pack", "compare", "--output", "x.zip")
    assert "Repeating 1 of 1 run" in said("x.zip", "--run-code", status=0)


@pytest.mark.slow
def test_the_first_releases_data_replays():
    shutil.copytree(RELEASE, ".", dirs_exist_ok=True)
    assert "Answers agree in 12 runs" in said("mine", status=0)


def test_a_sample_is_seeded_keeps_its_budget_and_has_every_variant():
    records = [
        record(f"x{k}", name, cpu_seconds=(1 + k % 7) / 10) for k in range(60) for name in "ab"
    ]
    records += [record("hard", "c", cpu_seconds=3.0), record("harder", "c", cpu_seconds=50.0)]
    trials = trials_of(study_of(records))
    for budget in 0.1, 5, 20:
        chosen = sample(trials, budget, seed=0)
        assert {run.label for trial in chosen for run in trial.runs} == set("abc")
        assert 0.9 * budget <= sum(trial.seconds for trial in chosen) <= max(budget, 3.3)
    assert chosen == sample(trials, 20, seed=0) != sample(trials, 20, seed=1)
    assert all(len(trial.runs) == 2 for trial in chosen if trial.runs[0].label != "c")
    assert sample(trials, 1000, seed=0) == trials


@pytest.mark.slow
@pytest.mark.public
def test_todays_code_repeats_the_published_runs():
    """If this fails after a change that was meant, run the experiments that it names again."""
    result = invoke("replay", "full", "--budget", 15)
    assert "The replay agrees with full." in result.output
