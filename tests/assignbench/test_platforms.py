"""Other systems than this one, as far as they can be imitated."""

import errno
import os
import shutil
import sys
from pathlib import Path

import pytest

from assignbench import process
from assignbench.runs import provenance
from assignopt import jit
from support.harness import RELEASE, shell, write_easy, write_variant

pytestmark = pytest.mark.usefixtures("folder")

LIKE_WINDOWS = """
import os, sys
import multiprocessing, psutil, subprocess  # these choose their own code for each system
sys.modules.update(dict.fromkeys(["resource", "fcntl"]))
del os.fork, os.setsid, os.killpg
from assignbench.cli import cli
for words in {commands}:
    try:
        cli(words, prog_name="assignbench")
    except SystemExit as end:
        print("STATUS", words[0], end.code)
"""
ARM = "processor\t: 0\nCPU implementer\t: 0x41\nCPU part\t: {}\n"


@pytest.mark.slow
def test_without_fork_audit_and_report_work_and_the_others_name_wsl(folder):
    shutil.copytree(RELEASE / "tables", "tables")
    write_variant("mine", "return Result()")
    (folder / "claims.csv").write_text("row,method,quantity,value\nc05100,mine,optimum,1931\n")
    working = [["audit", "claims.csv"], ["report", "--suite", "mine"]]
    refused = [
        ["solve", write_easy()],
        ["reproduce"],
        ["check", "mine"],
        ["compare", "mip", "mine"],
    ]
    said = shell(sys.executable, "-c", LIKE_WINDOWS.format(commands=working + refused))
    statuses = [line.split()[2] for line in said.splitlines() if line.startswith("STATUS")]
    assert statuses == ["0", "0", "2", "2", "2", "2"], said
    assert all("on Windows, use WSL" in part for part in said.split("STATUS")[2:6]), said


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK])
def test_without_file_locks_work_goes_on_and_no_marker_outlives_a_kill(number, monkeypatch, capsys):
    def no_locks(*_):
        raise OSError(number, os.strerror(number))

    with monkeypatch.context() as drive:
        drive.setattr("fcntl.flock", no_locks)
        with (
            process.exclusive(Path("lock"), KeyError()),
            process.exclusive(Path("lock"), KeyError()),
        ):
            assert "has no file locks" in capsys.readouterr().err
        with jit._one_process_at_a_time(Path("kernel.lock")):
            pass
    with process.exclusive(Path("lock"), KeyError()), pytest.raises(KeyError):
        process.exclusive(Path("lock"), KeyError()).__enter__()


@pytest.mark.parametrize("own", [{}, {"https": "http://127.0.0.1:9"}])
def test_on_macos_a_forked_process_takes_its_proxies_from_the_environment_alone(own):
    """urllib asks the system only if `getproxies_environment` is empty."""
    program = f"""
import os, sys, urllib.request
[os.environ.pop(name) for name in list(os.environ) if name.lower().endswith("_proxy")]
os.environ.update({{f"{{scheme}}_proxy": url for scheme, url in {own}.items()}})
sys.platform = "darwin"
import runpy; runpy.run_path({process.__file__!r})
os.wait() if os.fork() else print(urllib.request.getproxies_environment())
"""
    assert shell(sys.executable, "-c", program).strip() == str(own or {"no": "*"})


def test_accelerates_threads_are_limited(monkeypatch):
    monkeypatch.setenv("VECLIB_MAXIMUM_THREADS", "8")
    process.one_thread()
    assert os.environ["VECLIB_MAXIMUM_THREADS"] == "1"


@pytest.mark.parametrize("lscpu", ["", "Vendor ID: ARM\n  Model name:  Neoverse-N1\n"])
def test_two_arm_processors_have_two_names(folder, monkeypatch, lscpu):
    monkeypatch.setattr(provenance, "_CPU_INFO", folder / "cpuinfo")
    monkeypatch.setattr(provenance, "_output", lambda *command: lscpu)
    names = set()
    for part in "0xd0c", "0xd40":
        (folder / "cpuinfo").write_text(ARM.format(part))
        names.add(provenance.cpu_name.__wrapped__())
    assert len(names) == 2 and all(("Neoverse-N1" in name) == bool(lscpu) for name in names)


@pytest.mark.parametrize(
    ("stated", "shown"),
    [
        ("AMD EPYC", "AMD EPYC (family 25; model 1)"),
        ("Intel(R) Xeon(R) CPU @ 2.20GHz", "Intel(R) Xeon(R) CPU @ 2.20GHz (family 25; model 1)"),
        ("AMD EPYC 7763 64-Core Processor", "AMD EPYC 7763 64-Core Processor"),
    ],
)
def test_a_name_without_a_model_number_gets_the_generation(folder, monkeypatch, stated, shown):
    monkeypatch.setattr(provenance, "_CPU_INFO", folder / "cpuinfo")
    (folder / "cpuinfo").write_text(f"cpu family\t: 25\nmodel\t\t: 1\nmodel name\t: {stated}\n")
    assert provenance.cpu_name.__wrapped__() == shown
