"""One run of the smoke suite, with three variants whose names are hostile to some format."""

import sys

import pytest

from support.harness import HEADER, ROOT, shell

NAMES = "<script>alert(1)</script>", "=1+1", "50%_&"
PLUGIN = """
def solve(instance, *, seed, budget):
    raise ValueError("<b>bold</b> $x$ \\\\relax")
"""


@pytest.fixture(scope="session")
def smoke(tmp_path_factory):
    """The folder, and what the workflow printed."""
    folder = tmp_path_factory.mktemp("smoke")
    (folder / "variants").mkdir()
    registered = "".join(f"variant({name!r})(solve)\n" for name in NAMES)
    (folder / "variants" / "hostile.py").write_text(HEADER + PLUGIN + registered)
    words = sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", 8
    config = "--config", "suite=smoke", f"variants={','.join(NAMES)}"
    return folder, shell(*words, *config, cwd=folder)
