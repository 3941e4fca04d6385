"""Registering an external program as a variant."""

import inspect
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from assignbench.variants.define import DEFINED, Method, Variant, paths_of

_ALWAYS_FILLED = ("instance", "solution", "seed", "time_limit")


def external(
    name: str,
    command: Sequence[str | Path],
    *,
    problem: str = "gap",
    format: Literal["json", "text"] = "json",
    summary: str = "An external command",
    anytime: bool = False,
    inputs: str | Path | Iterable[str | Path] = (),
    method: Method | None = None,
    options: Mapping[str, bool | int | float | str] | None = None,
) -> None:
    """Register a program as a variant. It runs, with no shell, in the folder of the calling file.

    The program's answer is one 0-based agent for each task, or a JSON object with the fields of a
    `Result`, or nothing if it found no solution. It goes to the file `{solution}`, or to standard
    output if the command does not name that file.

    Parameters
    ----------
    name : str
        The variant's name in commands and suites.
    command : sequence of str
        The program and its arguments. `{instance}`, `{solution}`, `{seed}` and `{time_limit}` are
        filled in.
    problem : {"gap", "cells", "dual-homing"}
        The problem that it solves.
    format : {"json", "text"}
        The format of the instance file. "text" is Yagiura's, and always a minimization.
    summary : str
        One line for `assignbench list variants`.
    anytime : bool
        The program prints each answer on a line of its own as soon as it has it. Each is checked
        and timed, the best is the result, and the program is stopped at the time limit.
    inputs : paths
        Further files or folders whose change must make it run again. The files that the command
        names, and the programs that a wrapper script names, are noticed without this.
    method : str, optional
        As for `variant`.
    options : dict, optional
        The variant's options with their defaults. Each fills the placeholder of its name, and can
        be set and swept like any option. A truth value is written `true` or `false`.

    Examples
    --------
    >>> external("my-tabu", ["./tabu", "{instance}", "{seed}"], anytime=True)
    >>> external("my-sa", ["./sa", "{instance}", "{temperature}"], options={"temperature": 3.0})
    """
    if isinstance(command, str) or not command:
        raise TypeError('the command must be a list of words, like ["./solver", "{instance}"]')
    if format not in ("json", "text") or (format == "text" and problem != "gap"):
        raise ValueError("format must be 'json', or 'text' for a GAP variant")
    words = tuple(map(str, command))
    if anytime and any("{solution}" in word for word in words):
        raise ValueError("an anytime program prints its answers, so leave out {solution}")
    for option, default in (options or {}).items():
        _check_option(option, default, words)
    folder = Path(inspect.stack(context=0)[1].filename).resolve().parent

    def solve(instance: Any, *, seed: int, budget: Any, **values: Any) -> Any:
        from assignbench.variants.command import Program  # keeps `import assignbench` light

        program = Program(words, folder, format == "text", anytime, values)
        return program.solve(instance, seed, budget)

    DEFINED.append(
        Variant(
            name,
            problem,
            solve,
            summary=summary,
            command=words,
            command_options=dict(options or {}),
            inputs=paths_of(inputs),
            declared_method=method,
        )
    )


def _check_option(name: str, default: object, command: Sequence[str]) -> None:
    if not str(name).isidentifier() or name in (*_ALWAYS_FILLED, "budget"):
        raise ValueError(f"an option cannot be called {name!r}")
    if not (
        isinstance(default, int | str) or (isinstance(default, float) and math.isfinite(default))
    ):
        raise TypeError(f"the default of {name} must be a number, a text, True or False")
    if not any(f"{{{name}}}" in word for word in command):
        raise ValueError(f"the option {name} would do nothing: put {{{name}}} into the command")
