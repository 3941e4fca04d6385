import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from assignbench import load_instance
from assignbench.instances.catalog import CATALOG
from assignbench.instances.download import cached
from assignbench.instances.named import load
from assignbench.instances.recipes import generate, is_recipe, twin
from assignopt import InputError
from assignopt.formats.files import to_json
from support.server import Server

TWO = "2\n1 1\n5\n6\n7\n1 2\n1 2\n3 4\n9\n"


def summary(found):
    return [(named.name, named.origin, named.instance.sense) for named in found]


def test_a_mirror_folder_is_read_in_place(public):
    assert summary(load("gap0-1", mirror=public.folder)) == [("gap0-1", "public", "max")]
    assert summary(load("gap0", mirror=public.folder)) == [("gap0-1", "public", "max")]
    assert not Path("results").exists()


def test_a_download_is_cached_with_its_sense(public):
    with Server(public.files) as server:
        load("gap0-1", mirror=server.url)
    assert cached("gap0-1") and load_instance("gap0-1").sense == "max"


def test_a_public_instance_in_a_file_is_recognized_and_maximized(public):
    Path("mine.txt").write_text(public.text["gap0-1"])
    assert summary(load("mine.txt")) == [("gap0-1", "public", "max")]


def test_public_numbers_in_the_other_sense_are_the_users_own_problem(public):
    Path("c.txt").write_text(public.text["c0204"])
    document = json.loads(to_json(generate("gen-gap1-1").instance)) | {"sense": "min"}
    Path("gap.json").write_text(json.dumps(document))
    assert summary(load("c.txt", sense="max")) == [("c.txt", "file", "max")]
    assert summary(load("gap.json")) == [("gap.json", "file", "min")]


def test_a_file_with_an_instances_name_must_be_that_instance(public):
    Path("c0204").write_text(public.text["c0204"])
    assert summary(load("c0204")) == [("c0204", "public", "min")]
    Path("c0204").write_text("1 1\n5\n6\n7\n")
    with pytest.raises(InputError, match="a file here with other numbers"):
        load("c0204")
    assert summary(load("./c0204")) == [("./c0204", "file", "min")]


def test_instances_of_one_file_are_numbered_from_one():
    Path("two.txt").write_text(TWO)
    assert [named.name for named in load("two.txt")] == ["two.txt#1", "two.txt#2"]
    for (named,) in (load("two.txt#2"), load("two.txt", index=2)):
        assert (named.name, named.instance.tasks) == ("two.txt#2", 2)


def test_a_spreadsheet_keeps_its_names():
    Path("plan#1").write_text("agent,task,cost,weight,capacity\nAna,tea,1,1,1\n")
    assert load("plan#1")[0].labels.agents == ("Ana",)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("C05100", "did you mean 'c05100'"),
        ("qp-n060n4", "did you mean 'qp-n060m4'"),
        ("absent.txt", "absent.txt: no such file"),
        ("two.txt#3", "has no instance 3; it holds 2"),
        ("two.txt#0", "has no instance 0"),
        ("two.txt", "holds 2 instances; choose one, as in two.txt#1"),
        ("gen-c051000000000", "beyond the limit"),
        ("n1000000m1", "beyond the limit"),
        ("gen-c00100", "at least one agent"),
        ("gen-gap13-1", "no set gap13"),
        ("n002m3", "a cell for each"),
    ],
)
def test_a_bad_name_is_refused(name, cause):
    Path("two.txt").write_text(TWO)
    with pytest.raises(InputError, match=cause):
        load_instance(name)


def test_only_a_gap_can_be_maximized():
    assert load("gen-c0204", sense="max")[0].instance.sense == "max"
    with pytest.raises(InputError, match="cannot be maximized"):
        load("n015m2", sense="max")


@pytest.mark.parametrize(
    ("name", "problem", "size"),
    [
        ("gen-e201600", "gap", (20, 1600)),
        ("gen-gap7-1", "gap", (8, 40)),
        ("n060m4", "cells", (4, 60)),
        ("qp-n007m2", "cells", (2, 7)),
        ("dual-n015m3", "dual-homing", (3, 15)),
    ],
)
def test_a_recipe_name_fixes_its_instance(name, problem, size):
    (named,) = load(name)
    instance = named.instance
    assert (named.origin, instance.problem, (instance.agents, instance.tasks)) == (
        "generated",
        problem,
        size,
    )
    assert named.digest == generate(name).digest != generate(name, seed=1).digest


def test_every_public_instance_has_a_twin():
    assert all(is_recipe(twin(name)) for name in CATALOG)
    for entry in (entry for entry in CATALOG.values() if entry.agents * entry.tasks <= 1000):
        gap = generate(twin(entry.name)).instance
        assert (gap.agents, gap.tasks, gap.sense) == (entry.agents, entry.tasks, entry.sense)


def test_naming_imports_nothing_heavy():
    code = "import sys, assignbench.instances.select; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"requests", "pandas", "scipy", "numba"} & set(modules)


@pytest.mark.public
def test_or_librarys_own_file_is_recognized():
    found = load(f"{os.environ['ASSIGNBENCH_MIRROR']}/orlib/gap7.txt")
    assert summary(found) == [(f"gap7-{k}", "public", "max") for k in range(1, 6)]
