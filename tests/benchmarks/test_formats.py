"""Reading and checking grow linearly, from the size of e801600 to ten times that."""

import gzip
import json
import sys

import numpy as np
import pytest

from assignopt.formats.files import write_instance
from assignopt.formats.table import write_table
from assignopt.generators.gap import class_instance
from support.memory import with_peak_memory

READ = """
import json, sys, time
from pathlib import Path
from assignopt import InputError
from assignopt.formats.digest import digest
from assignopt.formats.files import read_instances
start, refused = time.process_time(), False
try:
    digest(read_instances(Path(sys.argv[1]))[0].instance)
except InputError:
    refused = True
print(json.dumps({"seconds": time.process_time() - start, "refused": refused}))
"""


def read(file):
    said, megabytes = with_peak_memory(sys.executable, "-c", READ, file)
    outcome = json.loads(said) | {"megabytes": megabytes}
    print(f"\n{file.name}: {outcome}", end="")
    return outcome


def saved(file, tasks):
    instance = class_instance("e", 80, tasks, 0)
    if file.suffix != ".csv":
        write_instance(file, instance)
        return file
    agent, task = np.nonzero(instance.allowed)
    amounts = instance.cost.ravel(), instance.weight.ravel(), instance.capacity[agent]
    rows = np.column_stack([agent, task, *amounts]).astype(int).tolist()
    write_table(file, ["agent", "task", "cost", "weight", "capacity"], rows)
    return file


@pytest.mark.parametrize("suffix", ["txt", "json", "csv"])
def test_ten_times_the_tasks_take_about_ten_times_as_long(benchmark, tmp_path, suffix):
    small = read(saved(tmp_path / f"small.{suffix}", 1600))
    large = benchmark.pedantic(read, (saved(tmp_path / f"large.{suffix}", 16_000),), rounds=1)
    assert not large["refused"] and large["seconds"] < 15 * small["seconds"]


def test_what_is_beyond_the_limits_is_refused_in_little_memory(tmp_path):
    (header := tmp_path / "header.txt").write_text("5 1000000000\n1 2 3\n")
    (archive := tmp_path / "gigabyte.gz").write_bytes(gzip.compress(b"0 " * 2**19) * 1024)
    for outcome in map(read, [header, archive]):
        assert outcome["refused"] and outcome["megabytes"] < 100
