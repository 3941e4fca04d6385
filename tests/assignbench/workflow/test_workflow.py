"""The real workflow, on suites of a few trivial runs."""

import contextlib
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import psutil
import pytest
import yaml

from assignbench.analysis.study import Study
from assignbench.layout import Layout
from assignbench.suites.config import Config
from assignbench.variants.label import Label
from assignbench.workflow import progress
from assignbench.workflow.batch import running_order
from assignbench.workflow.call import Call
from support.harness import (
    COMMAND,
    EXAMPLES,
    ROOT,
    ended,
    invoke,
    rows_of,
    shell,
    wait_until,
    write_easy,
    write_variant,
)

pytestmark = pytest.mark.usefixtures("folder")

RUN = [*COMMAND, "reproduce", "--suite", "mine.yaml", "--cores", "2"]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
BARE = [*SNAKEMAKE, "--config", "suite=mine.yaml", "--cores", "1"]
COUNTED = """
import pathlib, time
if instance.tasks == 3:
    with open("calls", "a") as calls:
        print({name!r}, file=calls)
    {more}
return Result(assignment=[0, 1, 0])
"""


def counted(name, more="pass"):
    """A variant that notes each of its runs in the file `calls`."""
    write_variant(name, COUNTED.format(name=name, more=more))


def calls():
    """The runs since this was last asked."""
    found = Path("calls").read_text().split() if Path("calls").exists() else []
    Path("calls").write_text("")
    return sorted(found)


def write_suite(variants, instances=None, **more):
    instances = instances or [write_easy(f"{k}.json", k) for k in range(2)]
    experiment = {"variants": variants, "instances": instances, "instances_per_job": 2} | more
    Path("mine.yaml").write_text(yaml.safe_dump({"experiments": {"trial": experiment}}))


def runs():
    return rows_of("tables/mine/runs.csv")


def test_only_what_changed_runs_again():
    for name in "a", "b":
        counted(name)
    write_suite(["a"], extendable=True)
    shell(*RUN)
    assert calls() == ["a", "a"]
    assert "Nothing to be done. Runs made now: 0. Reused: 2." in shell(*RUN)

    added = [*RUN, "--variants", "b"]
    said = shell(*added)
    assert "Runs made now: 2. Reused: 2." in said and "Building DAG" not in said
    assert calls() == ["b", "b"] and len(runs()) == 4
    assert "b" in rows_of("tables/mine/trial-pairs.csv")[0].values()

    counted("a", more="pass  # reworded")
    assert "Nothing to be done" in shell(*added)
    counted("a", more="edited = True")
    shell(*added)
    assert calls() == ["a", "a"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("words", [RUN, BARE], ids=["command", "snakemake"])
@pytest.mark.slow
def test_a_signal_to_the_command_alone_ends_its_runs(words, number):
    counted("a", more="time.sleep(50)")
    write_suite(["a"])
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as command:
        wait_until(Path("calls").exists)
        workers = psutil.Process(command.pid).children(recursive=True)
        command.send_signal(number)
    wait_until(lambda: all(ended(worker.pid) for worker in workers))
    assert command.returncode != 0 and len(calls()) == 1 and not Path("results/runs").exists()


@pytest.mark.slow
def test_a_changed_suite_or_input_is_noticed_without_snakemakes_metadata():
    counted("a", more="pathlib.Path('tuning').read_text()")
    counted("b")
    Path("tuning").write_text("1")
    write_suite(["a"])
    shell(*BARE)
    assert "Reused: 2." in shell(*BARE) and calls() == ["a", "a"]
    Path("tuning").write_text("22")
    write_suite(["b", "a"])
    shutil.rmtree(".snakemake")
    shell(*BARE, "--rerun-triggers", "input")
    assert calls() == ["a", "a", "b", "b"] and {row["variant"] for row in runs()} == {"a", "b"}


@pytest.mark.slow
def test_a_forced_rerun_times_each_run_again_and_once_only():
    counted("a")
    experiment = {"variants": ["a"], "instances": [write_easy()]}
    experiments = {"one": experiment, "same": dict(experiment, title="The same runs")}
    Path("mine.yaml").write_text(yaml.safe_dump({"experiments": experiments}))
    until_run = "--cores", 1, "--until", "run"
    for flags in [], ["--rerun"], ["--", "--forceall"], ["--", "-R", "run"]:
        said = shell(*RUN, *flags, *(until_run if "--" in flags else ["--", *until_run]))
        assert calls() == ["a"] and "Runs made now: 2. Reused: 0." in said


@pytest.mark.slow
def test_each_step_and_the_page_can_be_a_target_and_the_report_holds_the_tables_and_figures():
    for name in "a", "b":
        counted(name)
    write_suite(["a", "b"])
    for target in ["--force", "fetch"], ["--forceall", "--until", "fetch"]:
        assert "Traceback" not in shell(*BARE, *target)
    assert calls() == []
    shell(*BARE, "--", "results/mine/report.html")
    shell(*BARE, "--report", "report.zip")
    figures = {file.name for file in Path("figures/mine").glob("*.png")}
    packed = zipfile.ZipFile("report.zip")
    assert figures and figures | {"trial-pairs.csv"} <= {Path(x).name for x in packed.namelist()}
    assert "trial: the variants." in packed.read("report/report.html").decode()


def two_experiments():
    for name in "a", "b":
        counted(name)
    experiments = {key: {"variants": [key], "instances": [write_easy()]} for key in "ab"}
    Path("mine.yaml").write_text(yaml.safe_dump({"experiments": experiments, "on_request": ["b"]}))


@pytest.mark.slow
def test_a_table_asks_only_for_its_runs_and_follows_an_edit_that_is_undone():
    two_experiments()
    table = Path("tables/mine/b-instances.csv")
    shell(*BARE, table)
    first = table.read_text()
    assert calls() == ["b"] and [file.name for file in table.parent.glob("*.csv")] == [table.name]
    assert "Nothing to be done" in shell(*BARE, table)
    counted("b", more="return Result(assignment=[1, 0, 1])")
    shell(*BARE, table)
    assert calls() == ["b"] and table.read_text() != first
    counted("b")
    shutil.rmtree(".snakemake")
    shell(*BARE, table)
    assert calls() == [] and table.read_text() == first
    assert "'b-instances'" in shell(*BARE, "tables/mine/b-instance.csv", status=1)


@pytest.mark.slow
def test_a_deleted_table_is_written_again():
    two_experiments()
    for words in RUN, RUN, BARE:
        shell(*words)
        Path("tables/mine/a-variants.tex").unlink()
    assert calls() == ["a"]


@pytest.mark.slow
def test_a_dry_run_and_the_graph_name_the_instances_and_change_nothing():
    def on_disk():
        files = (file for file in Path().rglob("*") if file.parts[0] != ".snakemake")
        return {file: file.stat().st_mtime_ns for file in files if "__pycache__" not in file.parts}

    two_experiments()
    shell(*RUN)
    before = on_disk()
    assert "Run b on easy.json-" in shell(*RUN, "--", "-n", "-C", "experiments=b")
    assert r"batch: easy.json-" in shell(*BARE, "--dag")
    said = shell(*SNAKEMAKE, "-n", "--cores", 1, "--config", "paper=senne2004", "seeds=1")
    assert re.search(r"published times, these 72 runs take \d\.\d h of CPU time", said)
    assert "of CPU time" in shell(*SNAKEMAKE, "-n", "--cores", 1, "tables/quick/senne-bp-1.csv")
    assert on_disk() == before


@pytest.mark.slow
def test_a_users_own_rule_builds_on_the_runs():
    two_experiments()
    shutil.copy(EXAMPLES / "own_rule.smk", "Snakefile")
    words = sys.executable, "-m", "snakemake", "--config", "suite=mine.yaml", "--cores", 1
    shell(*words)
    assert [row["label"] for row in rows_of("mean-seconds.csv")] == ["a"]


@pytest.mark.slow
def test_a_suite_of_a_similar_name_does_not_take_anothers_folders():
    two_experiments()
    for name in "my suite.yaml", "my-suite.yaml":
        shutil.copy("mine.yaml", name)
    shell(*COMMAND, "reproduce", "--suite", "my suite.yaml")
    said = shell(*COMMAND, "reproduce", "--suite", "my-suite.yaml", status=2)
    assert "would replace the results of my suite.yaml" in said


@pytest.mark.slow
def test_neither_a_profile_in_the_folder_nor_a_home_that_cannot_be_written_gets_in_the_way():
    two_experiments()
    Path("default").mkdir()
    Path("default/config.yaml").write_text("no-such-option: 1")
    shell(*RUN, "--", "--until", "run", XDG_CACHE_HOME=str(Path("mine.yaml/cache").resolve()))
    assert calls() == ["a"]


@pytest.mark.slow
def test_a_trusted_solver_tests_a_plugins_and_an_imported_claim():
    write_variant("right", "return Result(assignment=instance.cost.argmin(axis=0), optimal=True)")
    Path("theirs.csv").write_text("instance,variant,cpu_seconds,objective\neasy.json,theirs,1,5\n")
    write_variant("wrong", "return Result(bound=instance.cost.max(axis=0).sum())")
    experiments = {
        "alone": {"variants": ["wrong"], "instances": ["gen-c03012"]},
        "true": {"variants": ["right"], "instances": [write_easy()]},
    }
    suite = {"experiments": experiments, "imports": ["theirs.csv"]}
    Path("mine.yaml").write_text(yaml.safe_dump(suite))
    shell(*RUN)
    found = {run.record.variant: run.record for _, run in Study.load(Layout("mine")).runs()}
    assert (found["right"].status, found["right"].confirmed_by) == ("optimal", "exact")
    assert found["wrong"].status == "invalid" and "a solution by exact" in found["wrong"].message
    assert found["theirs"].status == "invalid" and "exact proved" in found["theirs"].message


@pytest.mark.slow
def test_the_variant_that_runs_first_alternates_with_the_seed_and_the_instance():
    for name in "a", "b":
        counted(name)
    write_suite(["a", "b"], seeds=2, instances_per_job=1)
    shell(*RUN, "--", "--cores", 1, "--until", "run")
    logs = sorted(Path("results/mine/logs/jobs").iterdir())
    orders = ["".join(line.split()[1] for line in log.read_text().splitlines()) for log in logs]
    assert orders == ["abba", "baab"]


def test_a_variant_whose_optimum_is_needed_still_runs_first():
    labels = {text: Label.parse(text) for text in ["mip", "exact", "a[known=@exact]", "b"]}
    assert running_order(labels, backwards=True) == ["exact", "b", "a[known=@exact]", "mip"]


def test_the_time_left_counts_the_run_that_is_under_way():
    write_suite(["mip"])
    call = Call(Config(suite="mine.yaml", time_limit=100), progress.Screen(sys.stderr))
    (batch,) = call.files.batches("trial")
    with call.at_the_end:
        call.start([("trial", batch)], forced=[], cores=1)
    log, now = call.files.log("trial", batch), time.time()
    log.parent.mkdir(parents=True)
    log.write_text("ran mip on 0.json\n")
    os.utime("results/mine/start.json", (now - 900, now - 900))

    def status(running_for):
        os.utime(log, (time.time() - running_for,) * 2)
        return progress.status_of(call.tallies(), elapsed=100 + running_for)[1]

    assert status(running_for=70) == "1 of 2 runs, about 30 s left"
    assert status(running_for=280) == "1 of 2 runs, about 20 s left"  # overdue, but not done


@pytest.mark.slow
def test_a_terminal_gets_one_bar_with_the_time_left():
    counted("a", more="time.sleep(0.7)")
    write_suite(["a"])
    ours, theirs = pty.openpty()
    words, environment = [*RUN, "--", "--until", "run"], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(words, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):  # the end of a terminal's output is an error on Linux
            while chunk := os.read(ours, 4096):
                shown += chunk
    assert re.search(rb"1 of 2 runs, about \d+(\.\d)? s left", shown) and b"Job stats" not in shown


@pytest.mark.slow
def test_without_a_terminal_there_are_plain_lines(monkeypatch):
    monkeypatch.setattr(progress, "FIRST_LINE_SECONDS", 0.0)
    counted("a", more="time.sleep(0.4)")
    write_suite(["a"])
    said = invoke("reproduce", "--suite", "mine.yaml", "--", "--until", "run").stderr
    assert re.fullmatch(r"After \d\.\d s: \d of 2 runs.*\n", said)


@pytest.mark.slow
def test_a_crash_and_a_damaged_record_are_run_again():
    counted("a", more="assert pathlib.Path('mended').exists() or instance.cost.min() > 1")
    write_suite(["a"], [write_easy(f"{k}.json", k) for k in range(3)])
    assert "1 run failed" in shell(*RUN)
    assert [row["status"] for row in runs()] == ["error", "feasible", "feasible"]

    calls(), Path("mended").touch()
    stored = [f for f in Path("results/runs").rglob("*.json") if '"objective": 9' in f.read_text()]
    stored[0].write_text(stored[0].read_text().replace('"objective": 9', '"objective": 1'))
    shell(*RUN)
    assert calls() == ["a", "a"]
    assert [float(row["objective"]) for row in runs()] == [6, 9, 12]


@pytest.mark.slow
def test_a_killed_workflow_keeps_others_out_until_then_and_resumes():
    counted("a", more="while instance.cost.min() > 1 and not pathlib.Path('go').exists(): pass")
    write_suite(["a"])
    with subprocess.Popen(RUN, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as first:
        try:
            wait_until(lambda: Path("calls").exists() and Path("calls").read_text() == "a\na\n")
            workers = psutil.Process(first.pid).children(recursive=True)
            workers[-1].suspend()
            assert "another workflow is running" in shell(*RUN, status=2)
        finally:
            for process in [first, *psutil.Process(first.pid).children(recursive=True)]:
                os.kill(process.pid, signal.SIGKILL)
    calls(), Path("go").touch()
    shell(*RUN)
    assert calls() == ["a"]
    assert [float(row["objective"]) for row in runs()] == [6, 9]


@pytest.mark.parametrize("per_job", [1, 2])
@pytest.mark.slow
def test_a_folder_that_cannot_take_a_record_gives_a_message_and_no_table(per_job):
    counted("a")
    write_suite(["a"], instances_per_job=per_job)
    Path("results").mkdir()
    Path("results/runs").write_text("in the way")
    said = shell(*RUN, status=1)
    assert "Error in rule" not in said
    assert "results/runs" in said and "Traceback" not in said and not Path("tables").exists()


@pytest.mark.slow
def test_counters_do_not_depend_on_the_cores(folder):
    write_suite(["cg-surrogate"], ["gen-c04024", "gen-d04024"], seeds=2, instances_per_job=1)
    results = []
    for cores in 1, 8:
        (place := folder / f"cores {cores}").mkdir()
        shell(*SNAKEMAKE, "--cores", cores, "--config", "suite=../mine.yaml", cwd=place)
        rows = rows_of(place / "tables/mine/runs.csv")
        results.append([{k: v for k, v in row.items() if "seconds" not in k} for row in rows])
    assert results[0] == results[1]
    assert len({row["simplex_iterations"] for row in results[0]}) == 4


@pytest.mark.slow
def test_without_the_public_instances_stand_ins_run_and_everything_says_so():
    write_suite(["mip"], ["gap1-1"])
    said = shell(*RUN, ASSIGNBENCH_MIRROR="")
    assert "ASSIGNBENCH_MIRROR" in said and runs()[0]["instance"] == "gen-gap1-1"
    for file in *Path("tables/mine").glob("trial-*.md"), Path("results/mine/report.html"):
        assert "stood in" in file.read_text("utf-8")
    strict = "--", "--config", "instances=public"
    assert "gap1-1" in shell(*RUN, *strict, status=1, ASSIGNBENCH_MIRROR="")


@pytest.mark.public
@pytest.mark.slow
def test_the_real_instances_replace_the_stand_ins_and_a_damaged_download():
    write_suite(["mip"], ["gap1-1"])
    shell(*RUN, ASSIGNBENCH_MIRROR="")
    shell(*RUN)
    assert (runs()[0]["instance"], float(runs()[0]["objective"])) == ("gap1-1", 336)
    (cached,) = Path("results/instances").rglob("gap1-1*")
    whole = cached.read_bytes()
    cached.write_bytes(whole[:-9])
    shell(*RUN)
    assert cached.read_bytes() == whole and float(runs()[0]["objective"]) == 336


@pytest.mark.slow
def test_jobs_go_through_a_cluster_executor():
    counted("a")
    write_suite(["a"])
    submit = Path("submit")
    submit.write_text(
        '#!/bin/sh\necho "$1 $2 $3" >> submitted\nsh "$4" >> cluster.log 2>&1\necho 1\n'
    )
    submit.chmod(0o755)
    command = "./submit {threads} {resources.mem_mb} {resources.runtime}"
    remote = "--executor", "cluster-generic", "--cluster-generic-submit-cmd", command, "--jobs", 2
    shell(*RUN, "--", *remote, "--seconds-between-status-checks", 1)
    threads, megabytes, minutes = map(int, Path("submitted").read_text().split())
    assert threads == 1 and megabytes > 4096 and minutes >= 2
    assert calls() == ["a", "a"] and len(runs()) == 2


def test_the_root_snakefile_refuses_a_misspelt_key():
    said = shell(*SNAKEMAKE, "--cores", 1, "--config", "suit=smoke", status=2)
    assert "'suite'" in said and "Traceback" not in said


@pytest.mark.slow
def test_the_rules_pass_snakemakes_lint():
    assert "Congratulations" in shell(*SNAKEMAKE, "--lint", "--config", "suite=smoke")
