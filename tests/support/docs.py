"""Reading the code blocks of the manual, and running them."""

import re
import shlex
import sys
from pathlib import Path

from support.harness import ROOT, shell

_COMMANDS = Path(sys.executable).parent


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def run(script, commands=_COMMANDS):
    return shell("sh", "-ec", f"PATH={shlex.quote(str(commands))}:$PATH\n{script}")
