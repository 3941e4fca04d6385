import os
import subprocess
import sys

import pytest

from support.harness import shell

KERNEL = "from assignopt.jit import kernel\n{}\n@kernel\ndef {}(values):\n    return {}\n"
PROGRAM = """
import numpy, outer
try:
    print(outer.twice(numpy.array([3.0, 4.0])[:1]), sum(outer.twice.stats.cache_hits.values()))
except IndexError:
    print("out of bounds")
"""


@pytest.mark.slow
def test_the_cache_follows_callees_and_the_bounds_check_but_not_the_folder(tmp_path):
    def run(folder, index, checked="0", comment=""):
        (place := tmp_path / folder).mkdir(exist_ok=True)
        (place / "inner.py").write_text(KERNEL.format(comment, "pick", f"values[{index}]"))
        outer = KERNEL.format(f"from inner import pick{comment}", "twice", "2 * pick(values)")
        (place / "outer.py").write_text(outer)
        settings = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_BOUNDSCHECK": checked}
        return shell(sys.executable, "-B", "-c", PROGRAM, cwd=place, **settings).strip()

    assert run("here", 0) == "6.0 0"
    assert run("there", 0) == "6.0 1"
    assert run("here", 0, comment="\n\n# reworded") == "6.0 1"
    assert run("here", 1) == "8.0 0"
    assert run("here", 1, checked="1") == "out of bounds"


def write_kernels(folder):
    (folder / "outer.py").write_text(KERNEL.format("", "twice", "2 * values[0]"))


def test_a_cache_that_cannot_be_written_is_named_and_replaced_by_a_lasting_one(tmp_path):
    write_kernels(tmp_path)
    (tmp_path / "file").touch()
    settings = {"NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"), "TMPDIR": str(tmp_path)}
    first, second = (shell(sys.executable, "-c", PROGRAM, cwd=tmp_path, **settings) for _ in "12")
    assert first.count("warning: cannot write") == 1
    assert first.endswith("6.0 0\n") and second.endswith("6.0 1\n")


def test_of_two_first_compilations_at_once_one_waits_for_the_other(tmp_path):
    write_kernels(tmp_path)
    together = """
import os, time, outer
open(f"ready-{os.getpid()}", "w").close()
while sum(name.startswith("ready-") for name in os.listdir()) < 2:
    time.sleep(0.001)
"""
    words = [sys.executable, "-c", together + PROGRAM]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    both = [
        subprocess.Popen(words, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True)
        for _ in range(2)
    ]
    assert sorted(process.communicate()[0] for process in both) == ["6.0 0\n", "6.0 1\n"]
