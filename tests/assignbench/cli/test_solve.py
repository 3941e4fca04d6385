import json
import sys
from pathlib import Path

import pytest

from support.gap import CASES
from support.harness import COMMAND, invoke, rows_of, shell, solved, write_easy, write_variant

pytestmark = pytest.mark.usefixtures("folder")

TWO_INSTANCES = "2\n2 1\n1 5\n1 1\n1 1\n2 1\n7 3\n1 1\n1 1\n"
SHEET = """agent;task;cost;weight;capacity
Zoë;=1+1;1,5;2;3
Zoë;paint;2;2;3
Bob;paint;4,25;1;1
"""


def test_help_imports_no_numerical_library():
    program = "import sys; from assignbench.cli import cli; cli(['-h'], standalone_mode=False)"
    said = shell(sys.executable, "-c", f"{program}; print(sorted(sys.modules))")
    assert "reproduce" in said and "'numpy'" not in said


def test_a_run_is_timed_under_pythons_usual_garbage_collector():
    write_variant("mine", "import gc\nraise InputError(f'{gc.get_threshold()}')")
    usual = shell(sys.executable, "-c", "import gc; print(gc.get_threshold())").strip()
    assert usual in shell(*COMMAND, "solve", write_easy(), "--variant", "mine", status=2)


def test_the_record_has_the_documented_keys():
    record = solved(write_easy())
    expected = {"format": 1, "variant": "exact", "seed": 0, "status": "optimal", "objective": 6}
    expected |= {"bound": 6, "assignment": [0, 1, 0], "stopped_by": "finished", "sense": "min"}
    assert {name: record[name] for name in expected} == expected
    assert {"python", "highspy", "numba"} <= set(record["provenance"]["versions"])
    assert len(record["instance_digest"]) == len(record["variant_digest"]) == 64


def test_each_instance_of_a_file_is_solved_and_the_sense_is_stated():
    Path("two.txt").write_text(TWO_INSTANCES)
    lines = invoke("solve", "two.txt", "--variant", "mip", "--json").stdout.splitlines()
    assert [json.loads(line)["objective"] for line in lines] == [1, 3]
    said = invoke("solve", "two.txt", "--variant", "mip", "--index", 2, "--maximize").stdout
    assert "maximize" in said and "objective 7" in " ".join(said.split())


def test_the_screen_shows_the_options_and_on_which_side_the_bound_lies():
    words = "solve", write_easy(), "--variant", "cg-stabilized", "--option", "t=ten"
    low, high = (" ".join(invoke(*words, *more).stdout.split()) for more in ([], ["--maximize"]))
    assert "cg-stabilized[t=ten], seed 0" in low and "lower bound 6 " in low
    assert "upper bound 15 " in high and "lower bound" not in high


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["cut.txt"], "cut.txt"),
        (["words.txt"], "oops"),
        (["c0510"], "c05100"),
        (["two.txt", "--output", "best.csv"], "choose one with --index"),
        (["missing.txt"], "missing.txt"),
        (["easy.json", "--variant", "cg-surogate"], "cg-surrogate"),
        (["easy.json", "--variant", "cg-surrogate", "--option", "mastr=scipy"], "'master'"),
        (["easy.json", "--variant", "cg-surrogate", "--option", "master=cplex"], "highspy"),
        (["easy.json", "--variant", "cg-surrogate", "--option", "master"], "KEY=VALUE"),
        (["easy.json", "--variant", "cells-tabu"], "cells"),
        (["easy.json", "--time-limit", "nan"], "finite"),
        (["easy.json", "--output", "easy.json"], "overwrite"),
        (["easy.json", "--plot", "map.gif"], ".png, .pdf, .svg"),
        (["easy.json", "--tree", "nodes.csv"], "exact keeps no list of its nodes"),
        (["easy.json", "--plugin", "absent.py"], "absent.py"),
    ],
)
def test_bad_input_gets_one_message_that_names_the_cause(words, cause):
    write_easy()
    Path("cut.txt").write_text("2 3\n1 2 3\n4 5 6\n1 1 1\n1")
    Path("two.txt").write_text(TWO_INSTANCES)
    Path("words.txt").write_text("1 2\n1 oops\n1 1\n2\n")
    result = invoke("solve", *words, status=2)
    assert cause in result.stderr and not result.stdout


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"handoff": [[0, 2, 1]]}, "handoff"),
        ({"volume": [1, -1]}, "volume"),
        ({"volume": [1, 1, 1]}, "volume"),
        ({"capacity": [2, 2]}, "capacity"),
    ],
)
def test_a_bad_cell_file_names_the_field(change, field):
    data = {"cabling": [[1, 2]], "volume": [1, 1], "capacity": [2], "handoff": []}
    Path("cells.json").write_text(json.dumps({"problem": "cells"} | data | change))
    assert field in invoke("solve", "cells.json", status=2).stderr


def test_a_task_that_fits_nowhere_is_named():
    record = solved(CASES / "fits-nowhere.json")
    assert (record["status"], record["objective"]) == ("infeasible", None)
    assert "fits no agent" in record["message"]


def test_a_spreadsheet_is_solved_under_its_own_names_and_read_back():
    Path("plan.csv").write_bytes(SHEET.encode("cp1252"))
    assert solved("plan.csv", "--output", "answer.csv")["objective"] == 5.75
    assert {row["task"]: row["agent"] for row in rows_of("answer.csv")} == {
        "'=1+1": "Zoë",
        "paint": "Bob",
    }
    assert "objective 5.75" in invoke("verify", "answer.csv", "--instance", "plan.csv").stdout
    Path("answer.csv").write_text("task,agent\n=1+1,Zoë\npaint,Zoë\n", "utf-8")
    said = invoke("verify", "answer.csv", "--instance", "plan.csv", status=1).stdout
    assert "over its capacity" in said


@pytest.mark.parametrize(
    "change",
    [{"objective": 5}, {"assignment": [1, 1, 0]}, {"bound": 5}, {"instance_digest": "0" * 64}],
)
def test_verify_notices_a_changed_record(change):
    record = solved(write_easy(), "--variant", "mip")
    Path("run.json").write_text(json.dumps(record))
    assert "objective 6" in invoke("verify", "run.json").stdout
    Path("run.json").write_text(json.dumps(record | change))
    assert "invalid" in invoke("verify", "run.json", status=1).stdout


def test_a_generated_file_is_the_named_instance_unless_reseeded():
    for seed in 0, 1:
        invoke("generate", "n015m2", "--seed", seed, "--output", f"{seed}.json")
    sources = "n015m2", "0.json", "1.json"
    digests = [solved(name, "--variant", "cells-mip")["instance_digest"] for name in sources]
    assert digests[0] == digests[1] != digests[2]


def test_a_cell_solution_is_drawn():
    invoke("solve", "qp-n015m3", "--variant", "cells-mip", "--plot", "map.png")
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("word", ["bp-stabilized", "e801600", "smoke"])
def test_list_shows_what_there_is(word):
    listed = [invoke("list", kind).stdout for kind in ("variants", "instances", "suites")]
    assert any(word in text for text in listed)
