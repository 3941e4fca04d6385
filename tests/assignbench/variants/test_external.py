"""External programs that fail, and those that report solutions as they go."""

import sys
from pathlib import Path

import pytest

from assignbench import external
from support.harness import HEADER, ended, solved, wait_until, write_easy

pytestmark = pytest.mark.usefixtures("folder")

BUSY = "import time\ndef work(seconds):\n    while time.process_time() < seconds: pass\n"


def register(command, **options):
    Path("variants").mkdir()
    Path("variants/mine.py").write_text(f"{HEADER}external('mine', {command!r}, **{options!r})")


def python(program, *words):
    return [sys.executable, "-S", "-u", "-c", program, *words]


def run(*words, status=0):
    """On an instance where [0, 1, 0] costs 6, [0, 0, 0] costs 9 and [1, 1, 1] costs 12."""
    return solved(write_easy(), "--variant", "mine", *words, status=status)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (python("pass", "{solution}"), "without writing the file {solution}"),
        (python("raise SystemExit(3)"), "exited with status 3"),
        (python("import os; os.kill(os.getpid(), 9)"), "ended by a signal"),
        (["./not-built"], "cannot start ./not-built"),
        (python("print('Reading the instance')"), "'Reading the instance'"),
        (python("import os; os.write(1, b'\\xff\\xfe')"), "cannot read the program's answer"),
        (python("""print('{"asignment": [0, 1, 0]}')"""), "'assignment'"),
        (python("""print('{"assignment": [0, 0.5, 0]}')"""), "not a whole number"),
        (python("""print('{"optimal": true}')"""), "needs an assignment"),
    ],
)
def test_a_failing_program_gives_one_message_and_no_traceback(command, cause):
    register(command)
    record = run(status=1)
    assert record["status"] == "error" and cause in record["message"]
    assert "Traceback" not in record["log"]


def test_an_empty_solution_file_means_that_none_was_found():
    register(python("import sys; open(sys.argv[1], 'w')", "{solution}"))
    assert run()["status"] == "limit"


def test_reported_solutions_are_valued_and_timed_here_even_behind_a_wrapper():
    program = BUSY + "print(1, 1, 1); work(0.3); print(0, 1, 0); print(0, 0, 0, end='')"
    register(["sh", "-c", '"$@"; true', "sh", *python(program)], anytime=True)
    record = run()
    first, second = record["trace"]
    assert (first["objective"], second["objective"], record["objective"]) == (12, 6, 6)
    assert first["seconds"] < 0.25 < second["seconds"] <= record["cpu_seconds"]
    assert record["stopped_by"] == "finished"


@pytest.mark.parametrize("forever", ["work(60)", "time.sleep(60)"])
def test_a_program_that_never_ends_is_stopped_at_the_limit_and_keeps_its_best(forever):
    program = f"import os, sys; print(os.getpid(), file=sys.stderr); print(0, 0, 0); {forever}"
    register(python(BUSY + program), anytime=True)
    record = run("--time-limit", 0.4)
    assert (record["status"], record["objective"], record["stopped_by"]) == ("feasible", 9, "time")
    assert record["cpu_seconds"] > 0.35 or "sleep" in forever
    wait_until(lambda: ended(int(record["log"].split()[0])))


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        (["0 1 0", '{"bound": 5}', '{"optimal": true}'], "optimal"),
        (["0 7 0", "0 1 0"], "invalid"),
        (["0 1 0", '{"assignment": [0, 0, 0], "optimal": true}'], "invalid"),
        (['{"bound": 8}', '{"bound": 5}', "0 1 0"], "invalid"),
    ],
)
def test_every_line_of_an_anytime_program_is_held_to_account(lines, status):
    register(["printf", r"%s\n", *lines], anytime=True)
    assert run(status=1 if status == "invalid" else 0)["status"] == status


def test_a_trace_of_negated_profits_is_turned_back():
    answer = '{"assignment": [1, 0, 1], "trace": [{"seconds": 0, "objective": -15}]}'
    register(["echo", answer], format="text")
    Path("profits.txt").write_text("2 3\n1 5 3\n4 2 6\n1 1 1\n1 1 1\n3 3\n")
    record = solved("profits.txt", "--maximize", "--variant", "mine")
    assert record["trace"][0]["objective"] == record["objective"] == 15


def test_options_fill_their_placeholders_and_are_recorded():
    program = "import sys; print(1 - ('2.5 true {se' in sys.argv[1]), 1, 0)"
    options = {"heat": 1.0, "swap": False, "word": "x"}
    register(python(program, "{heat} {swap} {word}"), options=options)
    assert run()["assignment"] == [1, 1, 0]
    record = solved(write_easy(), "--variant", "mine[heat=2.5,swap=yes,word={seed}]")
    assert record["assignment"] == [0, 1, 0]
    assert record["options"] == {"heat": 2.5, "swap": True, "word": "{seed}"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"heat": 1}, "would do nothing"),
        ({"seed": 1}, "cannot be called"),
        ({"x": [1]}, "a number"),
    ],
)
def test_an_option_that_cannot_work_is_refused(options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        external("mine", ["./solver", "{seed}", "{x}"], options=options)
