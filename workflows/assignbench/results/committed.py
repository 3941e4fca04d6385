"""The full suite's data as it is committed, whatever a rerun has written over it."""

import subprocess
import tempfile
from pathlib import Path

from assignbench.layout import Layout
from assignbench.results.study import Study
from assignopt import InputError


def committed_study(folder: Path) -> Study | None:
    """`None` outside a git checkout that has the data."""

    def git(*words: str) -> bytes:
        return subprocess.run(["git", *words], cwd=folder, capture_output=True, check=True).stdout

    tree = f"HEAD:./{Layout('full').data.as_posix()}"
    with tempfile.TemporaryDirectory() as scratch:
        copy = Layout("full", root=Path(scratch))
        copy.data.mkdir(parents=True)
        try:
            for name in git("ls-tree", "--full-tree", "--name-only", tree).decode().splitlines():
                (copy.data / name).write_bytes(git("show", f"{tree}/{name}"))
            return Study.load(copy)
        except (OSError, subprocess.CalledProcessError, InputError):
            return None
