"""The iterations or nodes of one run, which its process writes to a file as it goes."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

Step = dict[str, Any]
"""An iteration of column generation, or a node of a tree, as the solver gave it to `Budget.log`."""


def step_writer(file: Path) -> Callable[[Mapping[str, Any]], None]:
    """Each line is written at once, so a run that is killed keeps those that it got to."""
    output = file.open("w", encoding="utf-8", buffering=1)
    return lambda step: print(json.dumps(step), file=output)


def read_steps(file: Path) -> list[Step]:
    """The steps of the last search. A variant may make several, each of which starts at 1."""
    lines = file.read_text("utf-8").split("\n")[:-1] if file.exists() else []
    steps = [json.loads(line) for line in lines]
    starts = [k for k, step in enumerate(steps) if step.get("node", step.get("iteration")) == 1]
    return steps[starts[-1] :] if starts else steps
