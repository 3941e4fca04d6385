"""Facts about this machine and this copy of the code."""

import math
import os
import platform
import re
import subprocess
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path

import psutil

from assignbench.runs.record import Provenance


def provenance(versions: dict[str, str]) -> Provenance:
    return Provenance(
        cpu=_cpu_name(),
        system=f"{platform.system()} {platform.machine()}",
        versions={"assignbench": _own_version(), **versions},
        commit=_commit(),
        created=datetime.now(UTC).isoformat(timespec="seconds"),
    )


def real_cores() -> int:
    """How many runs can each have a core: physical cores, within the affinity and the quota."""
    limits = [psutil.cpu_count(logical=False) or os.cpu_count() or 1]
    if hasattr(os, "sched_getaffinity"):
        limits.append(len(os.sched_getaffinity(0)))
    if quota := re.fullmatch(r"(\d+) (\d+)\s*", _text("/sys/fs/cgroup/cpu.max")):
        limits.append(math.ceil(int(quota[1]) / int(quota[2])))
    return min(limits)


@cache
def _own_version() -> str:
    return version("assignbench")


@cache
def _cpu_name() -> str:
    match = re.search(r"^model name\s*:\s*(.+)$", _text("/proc/cpuinfo"), re.MULTILINE)
    if match:
        return match[1]
    return _output("sysctl", "-n", "machdep.cpu.brand_string") or platform.machine()


@cache
def _commit() -> str | None:
    """The commit of a source checkout, with "+" if the packages differ from it."""
    root = Path(__file__).resolve().parents[3]
    if not ((root / ".git").exists() and (root / "solver" / "assignopt").is_dir()):
        return None
    git = "git", "--no-optional-locks", "-C", str(root)
    commit = _output(*git, "rev-parse", "--short=12", "HEAD")
    changed = _output(*git, "status", "--porcelain", "solver", "workflows")
    return commit + "+" * bool(changed) if commit else None


def _text(file: str) -> str:
    try:
        return Path(file).read_text()
    except OSError:
        return ""


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
