"""Options that several commands take."""

import functools
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from assignbench.instances.identity import Named

FILE = click.Path(dir_okay=False, path_type=Path)

plugin = click.option(
    "--plugin", "plugins", multiple=True, type=Path, metavar="FILE.py", help="A file of variants."
)
cores = click.option("--cores", type=click.IntRange(1), help="Runs at a time.  [default: all]")
rerun = click.option("--rerun", is_flag=True, help="Time every run again, even if it is stored.")
verbose = click.option("--verbose", is_flag=True, help="Show Snakemake's output, and no bar.")
index = click.option("--index", type=click.IntRange(1), help="Which instance of a file, from 1.")


def sense(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add `--minimize` and `--maximize`. The command gets `sense`: "min", "max" or None."""

    @click.option("--minimize", is_flag=True, help="The numbers are costs, even those of gap1-12.")
    @click.option("--maximize", is_flag=True, help="The numbers are profits.")
    @functools.wraps(command)
    def with_sense(*arguments: Any, minimize: bool, maximize: bool, **others: Any) -> Any:
        if minimize and maximize:
            raise click.UsageError("give --minimize or --maximize, not both")
        chosen = "min" if minimize else "max" if maximize else None
        return command(*arguments, sense=chosen, **others)

    return with_sense


def finite(context: click.Context, parameter: click.Parameter, value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise click.BadParameter("it must be a finite number")
    return value


unassigned = click.option(
    "--unassigned",
    type=float,
    callback=finite,
    metavar="COST",
    help="Let any task be left out, at this cost.",
)


def time_limit(default: float | None = None) -> Callable[[Any], Any]:
    return click.option(
        "--time-limit",
        type=click.FloatRange(0, min_open=True),
        default=default,
        show_default=True,
        callback=finite,
        metavar="S",
        help="CPU seconds for each run.",
    )


def memory_limit(default: int | None = None) -> Callable[[Any], Any]:
    return click.option(
        "--memory-limit",
        type=click.IntRange(1),
        default=default,
        show_default=True,
        metavar="MB",
        help="Megabytes for each run.",
    )


def only(instances: list["Named"], source: str) -> "Named":
    """The instance of a command that takes just one."""
    from assignopt import InputError

    if len(instances) > 1:
        raise InputError(f"{source} holds {len(instances)} instances: choose one with --index")
    return instances[0]


def check_destinations(source: str, output: Path | None, certificate: Path | None) -> None:
    """Refuse now the files that would otherwise fail, or do harm, after a long run."""
    from assignopt import InputError

    taken = {Path(source).resolve(): f"the instance {source}"}
    for option, file in ("--output", output), ("--certificate", certificate):
        if file and file.resolve() in taken:
            raise InputError(f"{option} would overwrite {taken[file.resolve()]}")
        if file:
            taken[file.resolve()] = f"the file of {option}"
    if output and output.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"--output writes CSV or JSON; call it {output.with_suffix('.csv')}")
