"""`solve --certificate`, and `verify` on what it writes."""

import json
from pathlib import Path

import pytest

from support.certificates import lines_of, write_lines
from support.harness import invoke

PLANT = {"cost": [[4.1, 1, None], [2, 5, 3]], "weight": [[2, 2, 1], [1, 3, 2]], "capacity": [3, 3]}


@pytest.fixture
def plant(folder):
    Path("my plant.json").write_text(json.dumps(PLANT))
    return "my plant.json"


@pytest.mark.parametrize("sense", ["--minimize", "--maximize"])
@pytest.mark.slow
def test_a_run_under_any_seed_is_certified_for_the_instance_as_given(folder, sense):
    run = invoke("solve", "gen-c05100", sense, "--seed", "3", "--certificate", "proof", "--json")
    optimum = json.loads(run.stdout)["objective"]
    said = invoke("verify", "proof").stdout
    assert said.startswith(f"gen-c05100 ({sense[2:]}): proved that the optimum is {optimum:g} (")


def test_an_instance_that_has_moved_must_be_named(plant):
    invoke("solve", plant, "--certificate", "plant.cert")
    assert "the optimum is 6 " in invoke("verify", "plant.cert").stdout
    Path(plant).rename("moved.json")
    assert "give --instance" in invoke("verify", "plant.cert", status=2).stderr
    assert "the optimum is 6 " in invoke("verify", "plant.cert", "--instance", "moved.json").stdout
    other = invoke("verify", "plant.cert", "--instance", "gen-c05100", status=1)
    assert other.stdout.startswith("invalid: gen-c05100 is not the instance of this certificate")


def test_a_false_or_damaged_certificate_is_invalid(plant):
    invoke("solve", plant, "--certificate", file := Path("plant.cert"))
    write_lines(file, [line.replace("bound 6 1", "bound 61 10") for line in lines_of(file)])
    assert invoke("verify", file, status=1).stdout == "invalid: a leaf is not closed\n"
    for damaged in file.read_bytes()[:-9], b"", b"0 1 1\n":
        file.write_bytes(damaged)
        assert invoke("verify", file, status=1).stdout.startswith("invalid: it is ")


def test_tasks_that_may_be_left_out_are_part_of_the_instance(plant):
    invoke("solve", plant, "--unassigned", "1.5", "--certificate", "plant.cert")
    assert "--unassigned" in invoke("verify", "plant.cert", status=1).stdout
    said = invoke("verify", "plant.cert", "--unassigned", "1.5").stdout
    assert "(minimize, with --unassigned 1.5): proved that the optimum is 4 " in said


@pytest.mark.public
def test_a_public_instance_with_tasks_left_out_is_found_and_not_taken_for_the_usual_one(folder):
    invoke("solve", "c05100", "--unassigned", "20", "--certificate", "c.cert")
    assert "--unassigned" in invoke("verify", "c.cert", status=1).stdout
    said = invoke("verify", "c.cert", "--unassigned", "20").stdout
    assert "c05100 (minimize, with --unassigned 20): proved that the optimum is 1572" in said


def test_infeasibility_is_certified(folder):
    Path("tight.json").write_text(json.dumps(PLANT | {"capacity": [1, 3]}))
    invoke("solve", "tight.json", "--certificate", "tight.cert")
    assert "proved that there is no solution" in invoke("verify", "tight.cert").stdout


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["gen-c05100", "--variant", "mip"], "mip writes no certificate"),
        (["n015m2"], "cells-exact writes no certificate"),
        (["gen-c05100", "--output", "proof.cert"], "would overwrite the file of --output"),
        (["thirds.json"], "no certificate can be written: the costs, such as 0.333"),
    ],
)
def test_what_can_have_no_certificate_is_refused(folder, arguments, complaint):
    Path("thirds.json").write_text(json.dumps(PLANT | {"cost": [[1 / 3, 1, 1], [2, 5, 3]]}))
    assert complaint in invoke("solve", *arguments, "--certificate", "proof.cert", status=2).stderr
    assert not Path("proof.cert").exists()
