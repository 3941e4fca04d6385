from pathlib import Path

import pytest

from assignbench.analysis.data import save_experiments
from assignbench.analysis.study import Study
from assignbench.layout import Layout
from assignbench.report.tables.differences import (
    against_published,
    agreement_sentence,
    committed_study,
    difference_sheets,
)
from assignopt import InputError
from support.harness import experiment_of, record, shell

pytestmark = pytest.mark.usefixtures("folder")

FULL = Layout("full")


def save(cpu, seconds, iterations):
    runs = [
        record(name, cpu=cpu, cpu_seconds=seconds, counters={"iterations": count})
        for name, count in zip("xy", iterations, strict=True)
    ]
    save_experiments(FULL, [experiment_of("trial", runs)], ["trial"], "", papers=True)
    return Study.load(FULL)


def test_a_rerun_is_set_against_the_committed_data():
    first = save("theirs", 1.0, [10, 20])
    shell("git", "init", "--quiet")
    assert "gap-cg" in committed_study(Path()).experiments  # outside a checkout, what ships
    shell("git", "add", "tables")
    shell("git", "-c", "user.name=test", "-c", "user.email=", "commit", "--quiet", "-m", "data")
    published = committed_study(Path())
    assert against_published(first, published) is None

    assert agreement_sentence(against_published(save("mine", 3.0, [10, 20]), published)) == (
        "This machine agrees with our published runs:"
        " all 2 that it repeated gave the same answers and counts."
    )
    found = against_published(save("mine", 3.0, [10, 21]), committed_study(Path()))
    assert agreement_sentence(found) == (
        "This machine differs from our published runs in 1 run's counts, out of 2 repeated runs."
        " The machine has changed."
    )
    totals, details = difference_sheets(found)
    assert totals.rows == [["trial", "2", "0", "1", "3.00"]]
    assert details.rows == [["trial", "v on y, seed 0", "iterations", "21", "20"]]


def test_damaged_data_gives_a_message_and_no_table():
    save("mine", 1.0, [10, 20])
    file = FULL.data / "trial.json.gz"
    file.write_bytes(file.read_bytes()[:-20])
    with pytest.raises(InputError, match=r"trial\.json\.gz is missing or damaged"):
        Study.load(FULL)
