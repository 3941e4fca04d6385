"""What a variant is, and the `variant` decorator that defines one.

`import assignbench` loads this module, so it imports neither NumPy nor the library at its top.
"""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args

Solver = TypeVar("Solver", bound=Callable[..., Any])
Method = Literal["exact", "heuristic", "column-generation", "branch-and-price", "subgradient"]

_METHOD_OF_PACKAGE: dict[str, Method] = {
    "assignopt.gap.branch_price": "branch-and-price",
    "assignopt.gap.colgen": "column-generation",
    "assignopt.cells.columns": "column-generation",
    "assignopt.gap.lagrangean": "subgradient",
    "assignopt.gap.heuristics": "heuristic",
    "assignopt.cells.search": "heuristic",
    "assignopt.cells.dual.alternating": "heuristic",
}
"""The method of the solvers in each package of the library. All its other solvers are exact."""


class VariantError(Exception):
    """A failure that its message explains in full, so the run's log gets no traceback."""


@dataclass(frozen=True, eq=False)
class Variant:
    """A solver under a name. `variant` describes the fields that a user sets."""

    name: str
    problem: str
    solve: Callable[..., Any]
    settings: Any = None
    summary: str = ""
    fresh_process: bool = False
    command: tuple[str, ...] = ()
    """The command line, if the variant is an external program."""
    command_options: Mapping[str, bool | int | float | str] = field(default_factory=dict)
    """The defaults of an external program's options."""
    inputs: tuple[str, ...] = ()
    declared_method: Method | None = None
    defined_in: str = ""
    """The name of the module that defines it."""
    plugin: Path | None = None
    """The user's file that defines it. A built-in variant has none."""
    loaded: Mapping[Path, str] = field(default_factory=dict)
    """The digest of each file that the plugin imports, or reads while it is imported."""

    def __post_init__(self) -> None:
        from assignbench.problems import PROBLEMS

        name = self.name
        if not isinstance(name, str) or not name.strip() or set(name) & set("[],"):
            raise ValueError(f"a variant needs a name without brackets or commas, not {name!r}")
        if self.problem not in PROBLEMS:
            raise ValueError(f"problem must be one of {', '.join(PROBLEMS)}, not {self.problem!r}")
        if self.declared_method not in (None, *get_args(Method)):
            methods = ", ".join(get_args(Method))
            raise ValueError(f"method must be one of {methods}, not {self.declared_method!r}")

    @property
    def method(self) -> Method | None:
        """The declared kind of method, or else that of the library's solver that it is or calls."""
        if self.declared_method:
            return self.declared_method
        for function in _functions_used_by(self.solve):
            module, parameters = function.__module__, inspect.signature(function).parameters
            if module.partition(".")[0] == "assignopt" and {"instance", "seed"} <= set(parameters):
                methods = _METHOD_OF_PACKAGE.items()
                return next((m for package, m in methods if module.startswith(package)), "exact")
        return None


def _functions_used_by(solve: Callable[..., Any]) -> list[Callable[..., Any]]:
    """The function itself, and those that its code names directly or as `module.name`."""
    if not inspect.isfunction(solve):
        return []
    names = solve.__code__.co_names
    named = [solve.__globals__.get(name) for name in names]
    modules = filter(inspect.ismodule, named)
    in_modules = [vars(module).get(name) for module in modules for name in names]
    return [each for each in [solve, *named, *in_modules] if inspect.isfunction(each)]


DEFINED: list[Variant] = []
"""Every variant that has been defined in this process, in order."""


def variant(
    name: str,
    *,
    problem: str = "gap",
    settings: Any = None,
    summary: str | None = None,
    fresh_process: bool = False,
    inputs: str | Path | Iterable[str | Path] = (),
    method: Method | None = None,
) -> Callable[[Solver], Solver]:
    """Register a function `solve(instance, *, seed, budget) -> Result` under a name.

    The function's further keyword arguments, with their defaults, are the variant's options.

    Parameters
    ----------
    name : str
        What commands and suites call the variant.
    problem : {"gap", "cells", "dual-homing"}
    settings : dataclass instance, optional
        Its fields are then the options, and the function gets a changed copy as `settings=`.
    summary : str, optional
        One line for `assignbench list`. By default, the first line of the docstring.
    fresh_process : bool
        Run it in a new interpreter, for a library that cannot share one with HiGHS.
    inputs : paths
        Files or folders, from the plugin's folder, whose change must make it run again. What
        Python code imports or opens is noticed without this.
    method : str, optional
        "exact", "heuristic", "column-generation", "branch-and-price" or "subgradient". It decides
        which experiments of a suite the variant joins, and need not be given for a function that
        calls `column_generation` or `branch_and_price`.

    Returns
    -------
    callable
        A decorator that returns the function unchanged.

    Examples
    --------
    >>> from assignopt import Result
    >>> @variant("cheapest", method="heuristic")
    ... def solve(instance, *, seed, budget):
    ...     return Result(assignment=instance.cost.argmin(axis=0))
    """
    if callable(name):
        raise TypeError('the decorator needs a name: write @variant("my-name")')
    module = sys._getframe(1).f_globals.get("__name__", "")

    def register(solve: Solver) -> Solver:
        DEFINED.append(
            Variant(
                name,
                problem,
                solve,
                settings,
                summary or (solve.__doc__ or "").strip().partition("\n")[0],
                fresh_process,
                inputs=paths_of(inputs),
                declared_method=method,
                defined_in=module,
            )
        )
        return solve

    return register


def paths_of(inputs: str | Path | Iterable[str | Path]) -> tuple[str, ...]:
    """One path or several, as a variant's `inputs`."""
    return (str(inputs),) if isinstance(inputs, str | Path) else tuple(map(str, inputs))
