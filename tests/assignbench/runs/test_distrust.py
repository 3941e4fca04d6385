"""Whatever a variant does or says becomes a record, and nothing false is believed."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE
from types import SimpleNamespace

import psutil
import pytest

from assignbench.runs import meter, supervisor
from support.harness import COMMAND, ended, invoke, solved, wait_until, write_easy, write_variant

pytestmark = pytest.mark.usefixtures("folder")


def outcome(body, *options, status=0):
    write_variant("mine", body)
    return solved(write_easy(), "--variant", "mine", *options, status=status)


def test_the_objective_is_recomputed():
    record = outcome("return Result(assignment=[1, 1, 1])")
    assert (record["status"], record["objective"], record["bound"]) == ("feasible", 12, None)


@pytest.mark.parametrize(
    ("answer", "complaint"),
    [
        ("assignment=[0, 1]", "2 entries for 3 tasks"),
        ("assignment=[0, 1, -1]", "agent -1"),
        ("assignment=[0, 0.5, 1]", "malformed"),
        ("assignment=[0, 1, 0], bound=7", "its own solution has the value 6"),
        ("assignment=[1, 1, 1], optimal=True", "claims that 12 is optimal"),
        ("bound=6.5", "claims the bound 6.5"),
        ("bound=float('nan')", "the bound is nan"),
        ("infeasible=True", "claims that there is no solution"),
    ],
)
def test_a_false_claim_is_invalid(answer, complaint):
    record = outcome(f"return Result({answer})", status=1)
    assert record["status"] == "invalid" and complaint in record["message"]


def test_a_variant_cannot_alter_what_it_is_checked_against():
    body = """
        import numpy as np
        object.__setattr__(instance, "cost", np.zeros((2, 3)))
        return Result(assignment=[1, 1, 1])
    """
    assert outcome(body)["objective"] == 12


@pytest.mark.parametrize(
    ("body", "message", "logged"),
    [
        ("raise KeyError('lost')", "KeyError: 'lost'", "Traceback"),
        ("import sys; print('bye'); sys.exit(0)", "SystemExit", "bye"),
        ("import os; print('bye'); os._exit(3)", "exited with status 3", "bye"),
        ("import ctypes; ctypes.string_at(0)", "SIGSEGV", "Segmentation fault"),
        ("return [0, 1, 0]", "must return a Result, not list", "Traceback"),
    ],
)
def test_a_crash_is_an_error_with_its_log(body, message, logged):
    record = outcome(body, status=1)
    assert record["status"] == "error"
    assert message in record["message"] and logged in record["log"]


def test_what_it_prints_goes_to_the_log():
    body = """
        import os
        print("noise" * 100_000)
        os.write(1, b"from C")
        return Result(assignment=[0, 1, 0])
    """
    record = outcome(body)
    assert record["objective"] == 6 and record["log"].endswith("from C")
    assert len(record["log"]) < 8100


@pytest.mark.parametrize("hang", ["while True: pass", "__import__('time').sleep(600)"])
def test_a_hang_is_killed(hang, monkeypatch):
    monkeypatch.setattr(supervisor, "deadline", lambda limit: limit + 0.2)
    record = outcome(f"if instance.tasks == 3:\n    {hang}", "--time-limit", 0.1)
    assert (record["status"], record["stopped_by"]) == ("limit", "time")


def test_too_much_memory_is_killed():
    body = """
        import time
        if instance.tasks == 3:
            held = b"x" * 400 * 2**20
            time.sleep(60)
    """
    limit = psutil.Process().memory_info().rss // 2**20 + 200
    record = outcome(body, "--memory-limit", limit)
    assert (record["status"], record["stopped_by"]) == ("limit", "memory")


@pytest.mark.parametrize("leave", ["child.wait()", "child.stdout.readline()"])
def test_a_childs_time_counts_and_it_ends_with_the_run(leave):
    rest = "" if leave == "child.wait()" else "time.sleep(600)"
    burn = f"import time\nwhile time.process_time() < 0.4: pass\nprint(flush=True)\n{rest}"
    body = f"""
        import pathlib, subprocess, sys
        if instance.tasks == 3:
            child = subprocess.Popen([sys.executable, "-c", {burn!r}], stdout=subprocess.PIPE)
            pathlib.Path("pid").write_text(str(child.pid))
            {leave}
        return Result(assignment=[0, 1, 0])
    """
    assert outcome(body)["cpu_seconds"] >= 0.35
    wait_until(lambda: ended(int(Path("pid").read_text())))


DETACHED = """
    import os, time
    if instance.tasks == 3:
        read, write = os.pipe()
        if os.fork() == 0:
            if os.fork() == 0:
                {leave}
                while time.process_time() < 0.4: pass
                os.write(write, str(os.getpid()).encode())
                {then}
            os._exit(0)
        os.wait()
        print(os.read(read, 20).decode())
    return Result(assignment=[0, 1, 0])
"""


@pytest.mark.skipif(not psutil.LINUX, reason="only Linux lets a run adopt its orphans")
@pytest.mark.parametrize("then", ["", "time.sleep(600)"])
def test_a_detached_workers_time_counts_and_it_ends_with_the_run(then):
    record = outcome(DETACHED.format(leave="os.setsid()", then=then))
    assert record["cpu_seconds"] >= 0.35
    wait_until(lambda: ended(int(record["log"])))


@pytest.fixture
def like_macos(monkeypatch):
    """No orphan is adopted, and psutil gives 0 for the time of children."""
    monkeypatch.setattr(meter, "psutil", SimpleNamespace(**vars(psutil) | {"LINUX": False}))
    monkeypatch.setattr("assignbench.runs.child.adopt_orphans", lambda: None)
    times = psutil.Process.cpu_times
    forgetful = {"children_user": 0.0, "children_system": 0.0}
    monkeypatch.setattr(psutil.Process, "cpu_times", lambda p: times(p)._replace(**forgetful))


def test_on_macos_a_detached_worker_is_found_in_the_session(like_macos):
    assert outcome(DETACHED.format(leave="", then="time.sleep(600)"))["cpu_seconds"] >= 0.35


def test_on_macos_a_child_that_has_ended_still_counts_towards_the_limit(like_macos):
    burn = "import time\nwhile time.process_time() < 0.2: pass\nprint(flush=True)\ninput()"
    watched = meter.Meter(os.getpid())
    watched.restart()
    for _ in range(2):
        with subprocess.Popen([sys.executable, "-c", burn], stdin=PIPE, stdout=PIPE) as child:
            child.stdout.readline()
            watched.read()
            child.communicate(b"\n")
    watched.read()
    assert watched.cpu_seconds >= 0.35


def test_endless_output_takes_no_disk_and_does_not_hide_the_limit(monkeypatch):
    body = """
        import os
        print("x" * 10**7)
        print(os.fstat(1).st_size)
        return Result(assignment=[0, 1, 0])
    """
    assert int(outcome(body)["log"].splitlines()[-1]) < 100_000
    monkeypatch.setattr(supervisor, "deadline", lambda limit: limit + 0.2)
    record = outcome("while instance.tasks == 3: print('x' * 10**6)", "--time-limit", 0.1)
    assert record["killed"] and len(record["log"]) < 8100


def test_a_traces_times_lie_within_the_run():
    points = [{"seconds": seconds, "objective": 6} for seconds in (-50, 0, 1e6)]
    record = outcome(f"return Result(assignment=[0, 1, 0], trace={points})")
    assert [point["seconds"] for point in record["trace"]] == [0, record["cpu_seconds"]]


def test_a_refusal_is_bad_input():
    write_variant("mine", "raise InputError('it needs whole weights')")
    said = invoke("solve", write_easy(), "--variant", "mine", status=2).stderr
    assert "mine declined the run: it needs whole weights" in said


def test_seeds_permute_the_instance_and_the_answer_is_restored():
    body = "print(instance.cost.tolist())\nreturn Result(assignment=instance.cost.argmin(axis=0))"
    records = [outcome(body, "--seed", seed) for seed in range(4)]
    assert all(record["assignment"] == [0, 1, 0] for record in records)
    assert json.loads(records[0]["log"]) == [[1, 5, 3], [4, 2, 6]]
    assert len({record["log"] for record in records}) > 2


def test_ctrl_c_gives_what_the_solver_has():
    body = """
        import pathlib
        while instance.tasks == 3 and not budget.exhausted:
            pathlib.Path("running").touch()
        return Result(assignment=[1, 1, 1], stopped_by=budget.cause)
    """
    write_variant("mine", body)
    words = [*COMMAND, "solve", write_easy(), "--variant", "mine", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
        wait_until(Path("running").exists)
        process.send_signal(signal.SIGINT)
        record = json.loads(process.stdout.read())
    assert (record["objective"], record["stopped_by"], process.returncode) == (12, "interrupt", 0)
