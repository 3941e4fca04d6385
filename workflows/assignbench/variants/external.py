"""The `external` way to define a variant."""

import inspect
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from assignbench.variants.define import DEFINED, Problem, Variant


def external(
    name: str,
    command: Sequence[str | Path],
    *,
    problem: Problem = "gap",
    format: Literal["json", "text"] = "json",
    summary: str = "An external command",
) -> None:
    """Register a program as a variant. It runs, with no shell, in the folder of the calling file.

    In `command`, `{instance}`, `{solution}`, `{seed}` and `{time_limit}` are filled in. The program
    writes one 0-based agent for each task, or a JSON object with the fields of a `Result`, to
    `{solution}`, or to standard output if the command does not name it. The "text" format is
    Yagiura's, and always a minimization.
    """
    if isinstance(command, str) or not command:
        raise TypeError('the command must be a list of words, like ["./solver", "{instance}"]')
    if format not in ("json", "text") or (format == "text" and problem != "gap"):
        raise ValueError("format must be 'json', or 'text' for a GAP variant")
    words = tuple(map(str, command))
    folder = Path(inspect.stack(context=0)[1].filename).resolve().parent

    def solve(instance: Any, *, seed: int, budget: Any) -> Any:
        from assignbench.variants.command import run_command  # keeps `import assignbench` light

        return run_command(words, folder, format == "text", instance, seed, budget)

    DEFINED.append(Variant(name, problem, solve, summary=summary, command=words))
