"""Where a record comes from: the machine, the commit, and whether the code has changed since."""

import platform
import re
import subprocess
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path

from assignbench.digests import PACKAGES, file_digest
from assignbench.runs.record import Provenance, Record
from assignopt.runtime.sources import source_digest

_CPU_INFO = Path("/proc/cpuinfo")


def provenance(versions: dict[str, str]) -> Provenance:
    """The provenance of a run that is made now, with these versions of its libraries."""
    return Provenance(
        cpu=cpu_name(),
        system=f"{platform.system()} {platform.machine()}",
        versions={"assignbench": _own_version(), **versions},
        commit=_commit(),
        created=datetime.now(UTC).isoformat(timespec="seconds"),
    )


def made_by_other_code(record: Record, folder: Path = Path()) -> bool:
    """Whether the variant's code has changed since the record was made. No solver is imported.

    Comments, docstrings and the versions of libraries do not count. Nothing can be said of an
    imported result, nor of a plugin that is not in `folder` or was run before records named it.
    """
    built_in = record.variant_origin == "built-in"
    if record.source is None:
        return built_in
    if built_in:
        return _library_digest(record.source) != record.source_digest
    plugin = folder / record.source
    if not plugin.is_file():
        return False
    return source_digest(plugin) != record.source_digest or not inputs_unchanged(record, folder)


def inputs_unchanged(record: Record, folder: Path = Path()) -> bool:
    """Whether every file that the run read is still as it was."""
    return all(file_digest(folder / file) == digest for file, digest in record.inputs.items())


@cache
def cpu_name() -> str:
    """The processor's model, such as "AMD EPYC 7763" or "Neoverse-N1"."""
    info = _CPU_INFO.read_text() if _CPU_INFO.exists() else ""
    if not info:
        return _output("sysctl", "-n", "machdep.cpu.brand_string") or platform.machine()
    if named := re.search(r"^model name\s*:\s*(.+)$", info, re.MULTILINE):
        return _with_generation(named[1], info)
    # Linux on Arm gives only the codes of the maker and of the core, which lscpu can look up.
    makers = sorted(set(re.findall(r"^CPU implementer\s*:\s*(\w+)", info, re.MULTILINE)))
    parts = sorted(set(re.findall(r"^CPU part\s*:\s*(\w+)", info, re.MULTILINE)))
    listed = _output("env", "LC_ALL=C", "lscpu")
    models = re.findall(r"^\s*Model name:\s*(\w.*)$", listed, re.MULTILINE)
    name = " and ".join(models) or platform.machine()
    return f"{name} (maker {', '.join(makers)}; part {', '.join(parts)})" if parts else name


def _with_generation(name: str, info: str) -> str:
    """Add the processor's family and model to a name that has no model number.

    A virtual machine may call every generation just "AMD EPYC", though their speeds differ.
    """
    codes = re.search(r"^cpu family\s*:\s*(\d+)\nmodel\s*:\s*(\d+)$", info, re.MULTILINE)
    has_model_number = re.search(r"\d{3}", name)
    if has_model_number or not codes:
        return name
    return f"{name} (family {codes[1]}; model {codes[2]})"


@cache
def _library_digest(source: str) -> str | None:
    file = PACKAGES[0].parent / source
    return source_digest(file) if file.is_file() else None


@cache
def _own_version() -> str:
    return version("assignbench")


@cache
def _commit() -> str | None:
    """The commit of a source checkout, with "+" if the packages differ from it."""
    root = Path(__file__).resolve().parents[3]
    if not ((root / ".git").exists() and (root / "solver" / "assignopt").is_dir()):
        return None
    git = "git", "--no-optional-locks", "-C", str(root)
    commit = _output(*git, "rev-parse", "--short=12", "HEAD")
    if not commit:
        return None
    return f"{commit}+" if _output(*git, "status", "--porcelain", "solver", "workflows") else commit


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
