"""What users stored with each release opens whole, and gives the same results."""

import json
import shutil
from pathlib import Path

import pytest

import assignbench
from assignbench.ledger.store import Store as Ledger
from assignbench.runs.request import Request
from assignbench.runs.store import Store
from assignbench.variants import dependencies
from assignbench.variants.registry import Registry
from support.harness import COMMAND, RELEASE, invoke, rows_of, shell

FIRST, SECOND = RELEASE, RELEASE.with_name("release-8ed3879")
"""Working folders as the releases left them, less their pages, figures and logs."""
COMPARED = ["label", "instance", "seed", "status"]


@pytest.fixture(autouse=True)
def copied(request, folder):
    shutil.copytree(getattr(request, "param", SECOND), folder, dirs_exist_ok=True)


def stored():
    return {file: file.read_bytes() for file in Path("results/runs").rglob("*.json")}


@pytest.mark.parametrize(("copied", "count"), [(FIRST, 12), (SECOND, 8)], indirect=["copied"])
def test_every_record_opens_whole_and_verifies(count):
    assert len(stored()) == count
    for file, data in stored().items():
        fields = json.loads(data)
        del fields["checksum"]
        opened = Store().get(file.stem).model_dump(mode="json")
        assert {name: opened[name] for name in fields} == fields
        invoke("verify", file)


@pytest.mark.slow
@pytest.mark.parametrize("copied", [FIRST, SECOND], indirect=True)
def test_the_suite_and_its_plugins_run_to_the_same_results_and_no_record_is_lost():
    records, before = stored(), assignbench.load_runs("mine")
    columns = {file: header(file) for file in Path("tables/mine").glob("*.csv")}
    assert len(before) == len(records) and {"optimal", "feasible"} <= set(before.status)
    shell(*COMMAND, "reproduce", "--suite", "mine.yaml", "--cores", 1)
    after = assignbench.load_runs("mine")
    assert after[COMPARED].equals(before[COMPARED]) and after.objective.equals(before.objective)
    assert records.items() <= stored().items()
    assert {file: header(file)[: len(old)] for file, old in columns.items()} == columns
    if runs := list(runs_of_the_program(records).values()):
        unchanged = runs[0].provenance.versions == dependencies.versions(
            Registry().find("lightest")
        )
        assert len(runs_of_the_program(stored())) == (4 if unchanged else 8)


def header(file):
    return file.read_text("utf-8").partition("\n")[0].strip().split(",")


def runs_of_the_program(files):
    runs = {file.stem: Store().get(file.stem) for file in files}
    return {key: run for key, run in runs.items() if run.variant == "lightest"}


def test_the_runs_of_a_users_program_are_found_again_under_the_same_libraries(monkeypatch):
    """Our own variants run again when their code changes. A user's program has not changed."""
    runs, variant = runs_of_the_program(stored()), Registry().find("lightest")
    assert len(runs) == 4
    for key, run in runs.items():
        monkeypatch.setattr(dependencies, "versions", lambda _, run=run: run.provenance.versions)
        request = Request(variant, run.options, run.seed, run.time_limit, run.memory_limit)
        assert request.key(run.instance_digest, run.sense) == key


def test_a_certificate_and_a_solution_verify():
    assert "proved that the optimum is 888 (7 nodes)" in invoke("verify", "tree.cert").stdout
    assert "888" in invoke("verify", "solution.csv", "--instance", "gen-d03012").stdout


def test_a_ledger_opens():
    for sense, optimum in ("min", 261), ("max", 336):
        summary = Ledger(Path("ledger")).evidence("gap1-1", sense).summary
        assert summary.startswith(f"solution {optimum}, bound {optimum} (certificate")


@pytest.mark.public
def test_a_ledgers_evidence_holds():
    assert "4 values hold, 0 are invalid" in invoke("ledger", "check", "--folder", "ledger").stdout


@pytest.mark.parametrize(
    ("source", "verdicts"),
    [
        ("paper", "paper-verdicts.csv"),
        ("papers/started", "started-verdicts.csv"),
        ("table.csv", "table-verdicts.csv"),
        (RELEASE.with_name("claims-release-0.1") / "claims.csv", "verdicts.csv"),
    ],
)
@pytest.mark.slow
def test_a_paper_a_table_and_a_claims_file_get_the_same_columns_and_verdicts(source, verdicts):
    """The reasons may be worded otherwise, and the first release left `ours` empty."""
    invoke("audit", source, "--output", "now.csv")
    then = rows_of(source.with_name(verdicts) if isinstance(source, Path) else verdicts)
    now = rows_of("now.csv")
    assert len(then) >= 9 and list(now[0])[: len(then[0])] == list(then[0])
    for old, new in zip(then, now, strict=True):
        assert {k: v for k, v in old.items() if k not in ("ours", "reason")}.items() <= new.items()
