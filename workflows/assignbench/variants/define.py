"""The `variant` decorator."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

Problem = Literal["gap", "cells", "dual-homing"]
Solver = TypeVar("Solver", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False)
class Variant:
    name: str
    problem: Problem
    solve: Callable[..., Any]
    settings: Any = None
    summary: str = ""
    fresh_process: bool = False


DEFINED: list[Variant] = []
"""Every variant that has been defined in this process, in order."""


def variant(
    name: str,
    *,
    problem: Problem = "gap",
    settings: Any = None,
    summary: str | None = None,
    fresh_process: bool = False,
) -> Callable[[Solver], Solver]:
    """Register `solve(instance, *, seed, budget) -> Result` under a name.

    The variant's options are the function's further keyword arguments, with their defaults. Or
    give `settings`, a dataclass instance: its fields are then the options, and the function gets
    a changed copy as `settings=`. `summary` defaults to the first line of the docstring.
    `fresh_process` runs it in a new interpreter, for a library that cannot share one with HiGHS.
    """
    if not isinstance(name, str) or not name.strip() or set(name) & set("[],"):
        raise ValueError(f"a variant needs a name without brackets or commas, not {name!r}")
    if problem not in ("gap", "cells", "dual-homing"):
        raise ValueError(f"problem must be 'gap', 'cells' or 'dual-homing', not {problem!r}")

    def register(solve: Solver) -> Solver:
        line = summary or (solve.__doc__ or "").strip().partition("\n")[0]
        DEFINED.append(Variant(name, problem, solve, settings, line, fresh_process))
        return solve

    return register
