"""The product as a user gets it: the wheel, and one run of the smoke suite with it."""

import site
import sys
import venv
from pathlib import Path
from typing import NamedTuple

import pytest

from support.harness import HEADER, ROOT, shell

HOSTILE_NAMES = "<script>alert(1)</script>", "=1+1", "50%_&"
PLUGIN = """
def solve(instance, *, seed, budget):
    raise ValueError("<b>bold</b> $x$ \\\\relax")
"""


class Wheel(NamedTuple):
    commands: Path
    packages: Path
    files: set
    """What the installation put into `packages`."""


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """Built from the source distribution, in an environment that borrows only the dependencies."""
    home, pip = tmp_path_factory.mktemp("wheel") / "an env", (sys.executable, "-m", "pip", "-q")
    shell(sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", home.parent, cwd=ROOT)
    offline = "--no-index", "--no-deps", "--no-build-isolation"
    shell(*pip, "wheel", *offline, "-w", home.parent, *home.parent.glob("*.tar.gz"))
    venv.create(home, symlinks=True)
    inside = "--python", home / "bin" / "python"
    shell(*pip, *inside, "install", "--no-index", "--no-deps", *home.parent.glob("*.whl"))
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    return Wheel(home / "bin", packages, set(packages.rglob("*")))


@pytest.fixture(scope="session")
def smoke(wheel, tmp_path_factory):
    """The folder, and what the workflow printed. Three variants have names hostile to a format."""
    folder = tmp_path_factory.mktemp("smoke") / "my work"
    (folder / "variants").mkdir(parents=True)
    registered = "".join(f"variant({name!r}, method='exact')(solve)\n" for name in HOSTILE_NAMES)
    (folder / "variants" / "hostile.py").write_text(HEADER + PLUGIN + registered)
    words = wheel.commands / "assignbench", "reproduce", "--suite", "smoke", "--cores", 8
    return folder, shell(
        *words, "--", "--config", f"variants={','.join(HOSTILE_NAMES)}", cwd=folder
    )
