"""`assignbench prove`. Most tests do the jobs in this process, since Snakemake is slow to start."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

import assignopt
from assignbench import load_instance
from assignbench.ledger.store import Store
from assignbench.proofs import run
from assignbench.proofs.files import Folder, Order, Report
from assignbench.proofs.job import do_job
from assignbench.proofs.plan import Plan
from assignopt.certificates import verify
from assignopt.formats.files import write_instance
from assignopt.generators.gap import class_instance
from support.certificates import decimal_gap, exact_optimum
from support.harness import invoke

AT_ONCE = "--job-time", "1e-9"  # so that each job does one node
TREE = class_instance("d", 3, 12, 1)


@pytest.fixture
def jobs(folder, monkeypatch):
    """Stands in for Snakemake, and does each round backwards. `lost` says which jobs fail."""
    state = SimpleNamespace(done=[], lost=lambda job: False)

    @contextmanager
    def snakemake(arguments, log):
        config = json.loads(Path(arguments[1]).read_text())
        log.write_text("Snakemake's words\n")
        for job in reversed(config["jobs"]):
            if not state.lost(job):
                do_job(Folder(Path(config["folder"])), job)
                state.done.append(job)
        yield SimpleNamespace(is_alive=lambda: False)

    monkeypatch.setattr(run, "_snakemake", snakemake)
    monkeypatch.setattr(os, "fsync", lambda file: None)
    write_instance(Path("my tree.json"), TREE)
    return state


def test_it_proves_what_brute_force_finds(jobs):
    for seed, instance in enumerate(map(decimal_gap, range(12))):
        write_instance(Path("plant.json"), instance)
        invoke("prove", "plant.json", *AT_ONCE, "--certificate", f"{seed}.cert")
        proved, optimum = verify(f"{seed}.cert", instance), exact_optimum(instance)
        assert (proved.bound, proved.solution) == (optimum, optimum)
        assert proved.infeasible == (optimum is None)
    assert max(jobs.done) > 5


def test_lost_jobs_are_done_again_and_no_finished_one_is(jobs):
    optimum = assignopt.solve(TREE).bound
    jobs.lost = lambda job: len(jobs.done) >= 4
    said = invoke("prove", "my tree.json", *AT_ONCE, status=1).stderr
    assert "Snakemake's words" in said and "goes on" in said
    assert not Path("my-tree-min.cert").exists()

    jobs.lost = lambda job: False
    said = invoke("prove", "my tree.json", *AT_ONCE, "--output", "best.csv").stdout
    assert f"the optimum is {optimum:g}" in said
    assert len(set(jobs.done)) == len(jobs.done) > 8
    assert f"the optimum is {optimum:g}" in invoke("verify", "my-tree-min.cert").stdout
    assert (
        f"objective {optimum:g}"
        in invoke("verify", "best.csv", "--instance", "my tree.json").stdout
    )

    jobs.lost = lambda job: True
    assert invoke("prove", "my tree.json", *AT_ONCE).stdout == said


def test_a_limit_or_a_cutoff_gives_a_certified_bound_from_which_it_goes_on(jobs):
    optimum, bounds = assignopt.solve(TREE).bound, []
    for options in ["--time-limit", "1e-9"], ["--cutoff", optimum - 1.5], []:
        invoke("prove", "my tree.json", *AT_ONCE, *options)
        bounds.append(verify("my-tree-min.cert", TREE).bound)
    assert bounds[0] < bounds[1] == optimum - 1 == bounds[2] - 1


def test_a_false_piece_is_refused_and_no_certificate_is_written(jobs):
    invoke("prove", "my tree.json", *AT_ONCE, "--time-limit", "1e-9")
    [file] = Path().glob("results/proofs/*/plan.json")
    plan = Plan.model_validate_json(file.read_text())
    plan.complete.bound += 10**6
    file.write_text(plan.model_dump_json())
    said = invoke("prove", "my tree.json", "--certificate", "new.cert", status=1).stderr
    assert "not closed" in said and not Path("new.cert").exists()


def test_no_proof_replaces_another(jobs):
    two = Path(__file__).parents[2] / "cases" / "faults" / "two-instances.txt"
    for options in ["--index", "1"], ["--index", "2"], ["--index", "2", "--unassigned", "2.5"]:
        invoke("prove", two, *options)
    write_instance(Path("my tree.txt"), class_instance("d", 3, 12, 2))
    for file in "my tree.json", "my tree.txt", "my tree.json":
        invoke("prove", file)
    shutil.rmtree("results")
    assert "my-tree-min-3.cert" in invoke("prove", "my tree.json", "--cutoff", "1").stdout
    assert {file.stem for file in Path().glob("*.cert")} == {
        "two-instances-1-min",
        "two-instances-2-min",
        "two-instances-2-unassigned-2.5-min",
        "my-tree-min",
        "my-tree-min-2",
        "my-tree-min-3",
    }
    assert verify("my-tree-min.cert", TREE).bound == assignopt.solve(TREE).bound


@pytest.fixture
def stopped(jobs):
    """The folder of a proof that has lost all jobs after its fourth."""
    jobs.lost = lambda job: len(jobs.done) >= 4
    invoke("prove", "my tree.json", *AT_ONCE, status=1)
    jobs.lost = lambda job: False
    return next(Path("results/proofs").iterdir())


@pytest.mark.parametrize(
    ("files", "damage"),
    [
        ("solutions/*", lambda file: file.write_text("")),
        ("solutions/*", lambda file: file.write_text("[7]")),
        ("trees/*.gz", Path.unlink),
        ("trees/*.npz", Path.unlink),
        ("trees/*.npz", lambda file: file.write_bytes(file.read_bytes()[:-30])),
    ],
)
def test_a_damaged_file_is_named_and_the_proof_goes_on_once_it_is_restored(stopped, files, damage):
    intact = {file: file.read_bytes() for file in stopped.glob(files)}
    for file in intact:
        damage(file)
    said = invoke("prove", "my tree.json", *AT_ONCE, status=2).stderr
    assert any(f"{file} is " in said for file in intact) and f"delete {stopped} to" in said
    for file, content in intact.items():
        file.write_bytes(content)
    assert "the optimum is" in invoke("prove", "my tree.json", *AT_ONCE).stdout


def test_a_job_whose_report_is_damaged_runs_again(jobs, stopped):
    job = Plan.model_validate_json((stopped / "plan.json").read_bytes()).growing.due[0].number
    Folder(stopped).report(job).write_text('{"seco')
    assert "the optimum is" in invoke("prove", "my tree.json", *AT_ONCE).stdout
    assert job in jobs.done


def test_open_subtrees_are_grouped_by_size_and_give_the_estimate():
    plan = Plan()
    plan.record(plan.due(goal=20)[0], Report(seconds=1, nodes=10, bound=10))
    plan.record(plan.due(goal=20)[0], Report(seconds=4, nodes=40))
    [root] = plan.due(goal=20)
    plan.record(root, Report(seconds=10, nodes=100, piece="p", sizes=[5, 60, 50, 400, 1]))
    assert [job.order for job in plan.due(goal=12)] == [
        Order(kind="search", cutoff=11, proved=11, frontier="p", nodes=nodes)
        for nodes in [(0, 2), (2, 3), (3, 4), (4, 5)]
    ]
    assert plan.seconds_to(12) == pytest.approx(51.6)
    assert plan.seconds_to(13) > 4 * 61.6


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["my tree.json", "--certificate", "my tree.json"], "would overwrite"),
        (["my tree.json", "--ledger", "mine"], "only the public"),
        (["my tree.json", "--job-time", "nan"], "finite"),
        (["thirds.json"], "no certificate can be written"),
    ],
)
def test_bad_input_is_refused_before_any_job(jobs, arguments, complaint):
    write_instance(Path("thirds.json"), assignopt.GapInstance([[1 / 3], [1]], [1], [1, 1]))
    assert complaint in invoke("prove", *arguments, status=2).stderr
    assert not Path("results").exists()


@pytest.mark.public
def test_the_ledger_shows_a_cutoff(jobs):
    invoke("prove", "gap1-1", "--cutoff", "337", "--ledger", "mine")
    evidence = Store(Path("mine")).evidence("gap1-1", "max")
    assert evidence.solution.found_by.endswith("gap1-1 --maximize --cutoff 337")
    assert verify("gap1-1-max.cert", load_instance("gap1-1")).bound == evidence.proofs[0].bound
    assert " 0 are invalid" in invoke("ledger", "check", "--folder", "mine").stdout


@pytest.mark.slow
def test_snakemake_runs_the_jobs_and_a_killed_command_is_resumed(folder):
    write_instance(Path("my tree.json"), TREE)
    command = [sys.executable, "-m", "assignbench", "prove", "my tree.json", "--cores", "1"]
    with subprocess.Popen(command, start_new_session=True) as first:
        while not list(Path().glob("results/proofs/*/jobs/1.report.json")):
            assert first.poll() is None
            time.sleep(0.02)
        os.killpg(first.pid, signal.SIGKILL)
    [report] = Path().glob("results/proofs/*/jobs/1.report.json")
    written = report.read_text()
    second = subprocess.run(command, capture_output=True, text=True, check=True)
    assert f"the optimum is {assignopt.solve(TREE).bound:g}" in second.stdout
    assert report.read_text() == written
