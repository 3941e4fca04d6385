"""A co-author's way: a comparison is packed, and replays elsewhere with the installed command."""

import shutil
from pathlib import Path

import pytest

from support.harness import HEADER, shell, write_easy, write_variant
from support.replay import move_to_an_empty_folder

PROGRAM = '#include <stdio.h>\nint main(void) { puts("0 0 0"); return 0; }\n'


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_python_variant_a_c_program_and_an_instance_file(wheel, folder):
    command = wheel.commands / "assignbench"
    write_variant("cheapest", "return Result(assignment=instance.cost.argmin(axis=0))")
    Path("variants/zeros.c").write_text(PROGRAM)
    Path("variants/program.py").write_text(HEADER + "external('zeros', ['./zeros', '{instance}'])")
    shell("cc", "variants/zeros.c", "-o", "variants/zeros")
    shell(command, "compare", "cheapest", "zeros", "--instances", write_easy(), "--seeds", 2)
    assert "variants/zeros.c" in shell(command, "pack", "compare", "--output", "study.zip")

    move_to_an_empty_folder("study.zip")
    assert "agree in 4 runs" in shell(command, "replay", "study.zip", "--run-code")
