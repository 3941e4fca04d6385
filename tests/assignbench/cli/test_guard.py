"""No command replaces one of its inputs, and a file that cannot be written gives status 1."""

import os
import shutil
from pathlib import Path

import pytest

from assignopt import InputError, read
from assignopt.formats.atomic import write_atomically
from assignopt.formats.files import write_instance
from assignopt.formats.guard import guarding
from assignopt.formats.text import read_text
from support.harness import EXAMPLES, ROOT, invoke, write_easy, write_variant

pytestmark = pytest.mark.usefixtures("folder")


def contents():
    return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}


@pytest.fixture
def inputs():
    write_easy()
    write_variant("mine", "return Result(assignment=[0, 1, 0])")
    shutil.copy(ROOT / "tests/cases/faults/two-instances.txt", "two.txt")
    shutil.copytree(EXAMPLES / "made-up-paper", "paper")
    Path("plant").mkdir()
    Path("plant/pairs.csv").write_text("agent,task,cost,weight,capacity\nAna,audit,4,2,5\n")
    Path("start.txt").write_text("0 0 0")
    Path("link.json").symlink_to("easy.json")
    Path("here").symlink_to("plant")
    os.link("easy.json", "twin.json")


@pytest.mark.parametrize(
    "command",
    [
        "solve two.txt#1 --output two.txt",
        "solve two.txt --index 2 --certificate two.txt",
        "solve plant --output plant/pairs.csv",
        "solve plant --output here/../plant/pairs.csv",
        "solve easy.json --output link.json",
        "solve link.json --output easy.json",
        "solve easy.json --output twin.json",
        "solve easy.json --plot easy.json",
        "solve easy.json --start start.txt --output start.txt",
        "solve easy.json --plugin variants/mine.py --output variants/mine.py",
        "solve easy.json --output variants/mine.py --plugin variants/mine.py",
        "solve easy.json --output new.csv --certificate plant/../new.csv",
        "prove two.txt#1 --certificate two.txt",
        "audit paper --output paper/tables/1.csv",
        "audit paper --html paper/paper.yaml",
    ],
)
def test_an_output_that_is_an_input_is_refused_before_any_work(inputs, command):
    before = contents()
    result = invoke(*command.split(), status=2)
    assert "would overwrite" in result.stderr and not result.stdout
    assert contents() == before


def test_an_output_that_no_option_names_is_guarded_too():
    Path("table.csv").write_text("mine")
    with guarding():
        read_text(Path("table.csv"))
        with pytest.raises(InputError, match=r"would overwrite the input table\.csv"):
            write_atomically(Path("table.csv").absolute(), "other")
    assert Path("table.csv").read_text() == "mine"


def test_a_command_may_replace_its_own_files_and_a_program_any():
    with guarding():
        for text in "first", "second":
            write_atomically(Path("own.txt"), text)
            assert read_text(Path("own.txt")) == text
    write_instance(Path("easy.json"), read(write_easy()))
    assert read("easy.json").tasks == 3


@pytest.mark.parametrize("option", ["--output", "--certificate"])
@pytest.mark.parametrize("file", ["easy.json/below.csv", "."])
def test_a_file_that_cannot_be_written_gives_status_1_before_any_work(option, file):
    result = invoke("solve", write_easy(), option, file, status=1)
    assert f"cannot write {file}" in result.stderr and not result.stdout


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_gives_status_1():
    assert "No space left" in invoke("generate", "n015m2", "--output", "/dev/full", status=1).stderr
