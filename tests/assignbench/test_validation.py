"""YAML files, of suites and of papers alike: their limits, and what their values mean."""

import shutil
import tracemalloc
from pathlib import Path

import pytest

from assignbench.papers.folder import load_papers
from assignbench.suites.model import load_suite
from assignopt import InputError
from support.harness import EXAMPLES, ROOT, invoke

pytestmark = pytest.mark.usefixtures("folder")

CASES = ROOT / "tests" / "cases" / "faults"
TOO_MUCH = {
    "many-aliases.yaml": "limit of 200,000 values",
    "nested-keys.yaml": "limit of 200,000 values",
    "deep.yaml": "nested too deeply",
}


def suite(top="", more=""):
    experiment = f"{{variants: [exact], instances: [gen-c05010], {more}}}"
    Path("mine.yaml").write_text(f"{top}\nexperiments:\n  e: {experiment}\n")
    return load_suite("mine.yaml")[1]


@pytest.mark.parametrize("name", TOO_MUCH)
@pytest.mark.slow
def test_a_small_file_that_stands_for_too_much_is_refused_in_little_memory(name):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=TOO_MUCH[name]):
            load_suite(str(CASES / name))
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()
    assert len(invoke("reproduce", "--suite", CASES / name, status=2).stderr.splitlines()) == 1


@pytest.mark.parametrize("name", TOO_MUCH)
def test_a_papers_folder_has_the_same_limits(name):
    shutil.copytree(EXAMPLES / "made-up-paper", "paper")
    shutil.copyfile(CASES / name, "paper/paper.yaml")
    with pytest.raises(InputError, match=TOO_MUCH[name]):
        load_papers("paper")


def test_a_printed_ratio_is_not_a_number_in_base_60():
    shutil.copytree(EXAMPLES / "made-up-paper", "paper")
    text = Path("paper/paper.yaml").read_text("utf-8")
    stated = text.replace("    region:", "    printed: 2:1\n    region:", 1)
    Path("paper/paper.yaml").write_text(stated, "utf-8")
    with pytest.raises(InputError, match=r"printed: .*2:1"):
        load_papers("paper")


@pytest.mark.parametrize("text", ["2024-13-45", "2024-01-02", "2:1", "1:30.5", "no", "Off", "007"])
def test_text_stays_text(text):
    assert suite(f"description: {text}").description == text


def test_numbers_truth_values_and_aliases_mean_what_they_say():
    read = suite("papers: yes\npaper_experiments: off", "<<: &usual {seeds: 010}, time_limit: 1e2")
    assert (read.papers, read.paper_experiments) == (True, False)
    assert (read.experiments["e"].seeds, read.experiments["e"].time_limit) == (10, 100)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("time_limit: on", "time_limit: input should be a valid number"),
        ("time_limit: 1:30", "time_limit: input should be a valid number"),
        ("time_limit: true", "time_limit: input should be a number, not true"),
        ("seeds: !!int x", "not valid YAML"),
        ("seeds: !!timestamp x", "not valid YAML"),
        ("seeds: &own [*own]", "line 3 has an alias inside"),
        ("[a]: 1", "line 3 has a list or a mapping as a key"),
        pytest.param("seeds: " + "9" * 5000, "not valid YAML", id="5000 digits"),
        pytest.param("title: " + "x" * 2_000_000, "limit of 2,000,000 characters", id="long"),
    ],
)
def test_a_mistake_gets_a_message(written, cause):
    with pytest.raises(InputError, match=cause):
        suite(more=written)
