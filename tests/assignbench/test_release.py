"""What users made with the first release: plugins, a suite, records, its data, a claims file."""

import json
import shutil
from pathlib import Path

import pytest

import assignbench
from assignbench.runs.store import Store
from support.harness import COMMAND, RELEASE, invoke, rows_of, shell

COMPARED = ["label", "instance", "seed", "status"]


@pytest.fixture(autouse=True)
def copied(folder):
    shutil.copytree(RELEASE, folder, dirs_exist_ok=True)


def stored():
    return {file: file.read_bytes() for file in Path("results/runs").rglob("*.json")}


def test_every_record_opens_whole_and_verifies():
    assert len(stored()) == 12
    for file, data in stored().items():
        fields = json.loads(data)
        del fields["checksum"]
        opened = Store().get(file.stem).model_dump(mode="json")
        assert {name: opened[name] for name in fields} == fields
        invoke("verify", file)


def test_the_suite_and_its_plugins_run_to_the_same_results_and_no_record_is_lost():
    records, before = stored(), assignbench.load_runs("mine")
    assert len(before) == 12 and set(before.status) == {"optimal", "feasible", "limit"}
    shell(*COMMAND, "reproduce", "--suite", "mine.yaml")
    after = assignbench.load_runs("mine")
    assert after[COMPARED].equals(before[COMPARED]) and after.objective.equals(before.objective)
    assert records.items() <= stored().items()


def test_a_claims_file_gets_the_same_columns_and_verdicts():
    """`verdicts.csv` is what the release wrote. It left `ours` empty, and gave other reasons."""
    claims = RELEASE.with_name("claims-release-0.1")
    invoke("audit", claims / "claims.csv", "--output", "verdicts.csv")
    then, now = rows_of(claims / "verdicts.csv"), rows_of("verdicts.csv")
    assert len(then) == 10 and list(now[0])[: len(then[0])] == list(then[0])
    for old, new in zip(then, now, strict=True):
        del old["ours"], old["reason"]
        assert old.items() <= new.items()
