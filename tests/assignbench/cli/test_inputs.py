"""Small inputs as people hold them, each with its known answer."""

import json
import runpy
from pathlib import Path

import pytest

from assignbench import load_instance
from assignopt.formats.orlib import to_orlib
from support.gap import CASES
from support.harness import COMMAND, invoke, rows_of, shell, solved

pytestmark = pytest.mark.usefixtures("folder")

INPUTS = CASES / "inputs"
INSTANCE = INPUTS / "solution-instance.txt"


def said(*words, status=0):
    return " ".join(invoke(*words, status=status).output.split())


@pytest.mark.parametrize(
    ("program", "optimum"),
    [("pandas-label-order", 76), ("masked-cost", 65), ("forbidden-blank", 65), ("dict-data", 51)],
)
def test_a_program_gets_the_optimum(capsys, program, optimum):
    runpy.run_path(str(INPUTS / f"{program}.py.txt"))
    assert capsys.readouterr().out.startswith(f"optimal {optimum}.0 ")


@pytest.mark.parametrize(
    ("file", "flags", "optimum", "warning"),
    [
        ("labelled-order.txt", [], 36, "weight, cost, capacity"),
        ("tasks-as-rows.txt", [], 67, "5 lines of 2 numbers, so its rows may be tasks"),
        ("fixed-pair.csv", [], 44, "'fixed'"),
        ("max-tasks.csv", [], 59, "'max_tasks'"),
        ("two-resources.csv", [], 44, "'weight2', the column 'capacity2'"),
        ("column-names.csv", ["--maximize"], 81, ""),
        ("column-names.csv", [], 81, ""),
        ("one-weight.json", [], 40, ""),
        ("workbook.xlsx", [], 66, ""),
        ("solver-sheet.csv", [], 66, ""),
        ("matrices", [], 66, ""),
        ("solution-instance.txt", ["--start", INPUTS / "warm-start.txt"], 52, ""),
        ("optional-tasks.csv", ["--maximize", "--unassigned", 0], 61, ""),
    ],
)
def test_a_file_gets_its_optimum_and_its_warning(caplog, file, flags, optimum, warning):
    record = solved(INPUTS / file, *flags)
    assert (record["status"], record["objective"]) == ("optimal", optimum)
    assert warning in caplog.text and bool(warning) == bool(caplog.text)


def test_a_warning_reaches_the_terminal():
    words = "verify", INPUTS / "warm-start.txt", "--instance", INPUTS / "max-tasks.csv"
    assert "not used: the column 'max_tasks'" in shell(*COMMAND, *words)


@pytest.mark.parametrize(
    ("file", "name"),
    [("mathprog.dat", "MathProg"), ("minizinc.dzn", "MiniZinc"), ("model-file.lp", "LP model")],
)
def test_a_modelling_language_is_refused_by_name_with_the_way_in(file, name):
    message = said("solve", INPUTS / file, status=2)
    assert name in message and "agent,task,cost,weight,capacity" in message


@pytest.mark.parametrize(
    ("file", "reading"),
    [("one-based", "counts from 1"), ("matrix", "0/1 matrix"), ("lists", "each agent's tasks")],
)
def test_a_solution_is_read_in_the_only_way_that_fits(file, reading):
    verdict = said("verify", INPUTS / f"solution-{file}.txt", "--instance", INSTANCE)
    assert "feasible, objective 52" in verdict and reading in verdict


def test_infeasible_comes_with_its_reason_and_the_way_out():
    text = said("solve", INPUTS / "infeasible-why.txt")
    assert "need at least 53, and the capacities total 24" in text and "--unassigned" in text


def test_profits_are_said_to_be_maximized_and_the_solution_has_names():
    text = said("solve", INPUTS / "column-names.csv")
    assert "(maximize; 2 agents" in text and "north: job1, job2" in text


def test_tasks_that_are_left_out_are_listed_written_and_verified():
    flags = "--maximize", "--unassigned", 2
    text = said("solve", INPUTS / "optional-tasks.csv", *flags, "--output", "plan.csv")
    assert "objective 57" in text and "2 agents" in text and "unassigned job4, job5 (2 of 5" in text
    assert [row["task"] for row in rows_of("plan.csv") if not row["agent"]] == ["job4", "job5"]
    check = "verify", "plan.csv", "--instance", INPUTS / "optional-tasks.csv"
    assert "objective 57" in said(*check, *flags)
    assert "--unassigned" in said(*check, status=2)
    record = solved(INPUTS / "optional-tasks.csv", *flags, "--seed", 3, "--start", "plan.csv")
    assert (record["unassigned_cost"], len(record["start"][0])) == (2, 5)
    Path("run.json").write_text(json.dumps(record))
    assert "objective 57" in said("verify", "run.json")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([INSTANCE, "--start", "all-first.txt"], "carries 35, over its capacity 22"),
        ([INSTANCE, "--start", "short.txt"], "one agent for each of the 5 tasks"),
        ([INSTANCE, "--minimize", "--maximize"], "not both"),
        ([INSTANCE, "--unassigned", "inf"], "finite"),
        ([INSTANCE, "--output", "plan.xlsx"], "plan.csv"),
        (["n015m2", "--unassigned", 1], "every cell needs a switch"),
        ([CASES / "negative-maximize.json", "--minimize"], "cannot be minimized"),
    ],
)
def test_a_bad_option_gets_one_message(words, cause):
    Path("all-first.txt").write_text("0 0 0 0 0")
    Path("short.txt").write_text("0 1")
    assert cause in said("solve", *words, status=2)


@pytest.mark.public
def test_the_numbers_of_gap1_can_be_minimized():
    Path("mine.txt").write_text(to_orlib(load_instance("gap1-1")))
    assert solved("mine.txt")["objective"] == 336
    for source in "mine.txt", "gap1-1":
        record = solved(source, "--minimize")
        assert (record["sense"], record["objective"]) == ("min", 261)
