"""`assignbench solve`."""

from pathlib import Path

import click

from assignbench.cli import options
from assignbench.cli.display import describe, live_progress
from assignbench.instances.named import Named, load
from assignbench.problems import PROBLEMS
from assignbench.runs.execute import cross_examined, execute
from assignbench.runs.record import Record
from assignbench.runs.request import Request
from assignbench.variants.label import Label
from assignbench.variants.options import resolve
from assignbench.variants.registry import Registry
from assignopt import GapInstance, InputError
from assignopt.certificates.writer import Destination
from assignopt.errors import within
from assignopt.formats.solutions import read_solution, write_solution
from assignopt.problems.feasibility import feasible_start
from assignopt.problems.gap import Sense


@click.command()
@click.argument("source", metavar="FILE_OR_NAME")
@click.option("--variant", help="[default: exact, cells-exact or dual-mip]")
@click.option("--option", "settings", multiple=True, metavar="KEY=VALUE", help="For the variant.")
@click.option(
    "--seed", type=click.IntRange(0, 2**31 - 1), default=0, metavar="N", help="[default: 0]"
)
@options.time_limit()
@options.memory_limit()
@options.sense
@options.index
@options.unassigned
@click.option("--start", type=Path, metavar="SOLUTION", help="A feasible solution to start from.")
@options.plugin
@click.option("--json", "as_json", is_flag=True, help="Print the run record, and nothing else.")
@click.option("--output", type=options.FILE, help="Write the solution.")
@click.option("--plot", type=options.FILE, help="Draw a map of the cells.")
@click.option(
    "--certificate",
    type=options.FILE,
    help="Write a proof of the result, for `assignbench verify`.",
)
def solve(
    source: str,
    variant: str | None,
    settings: tuple[str, ...],
    seed: int,
    time_limit: float | None,
    memory_limit: int | None,
    sense: Sense | None,
    index: int | None,
    unassigned: float | None,
    start: Path | None,
    plugins: tuple[Path, ...],
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    certificate: Path | None,
) -> None:
    """Solve an instance, or each instance of a file, and check the answer.

    FILE_OR_NAME is a name such as c05100, a text, JSON or CSV file, a workbook, or a folder of CSV
    files. Ctrl-C stops the solver and gives what it has.
    """
    instances = load(source, index=index, sense=sense, unassigned=unassigned)
    if start or output or plot or certificate:
        instances = [options.only(instances, source)]
    _check_destinations(source, instances[0], output, plot, certificate)
    known = _read_start(start, instances[0]) if start else None
    registry = Registry(plugins)
    failed = False
    for position, named in enumerate(instances):
        label = Label.parse(variant or PROBLEMS[named.instance.problem].default_solver, settings)
        chosen = registry.find(label.name)
        request = Request(
            chosen,
            resolve(chosen, dict(label.options)),
            seed,
            time_limit,
            memory_limit,
            start=known,
            certificate=Destination(certificate, named.name) if certificate else None,
        )
        with live_progress(chosen) as progress:
            record = cross_examined(execute(request, named, progress), named)
        if record.declined:
            raise InputError(f"{record.variant} {record.message}")
        if position > 0 and not as_json:
            click.echo()
        click.echo(record.model_dump_json() if as_json else describe(record, label, named.labels))
        if record.log and (record.failed or chosen.plugin):
            click.echo(record.log.rstrip(), err=True)
        _write(record, named, output, plot)
        if certificate and (record.failed or record.killed):
            click.echo(
                f"The run did not end well, so {certificate} may be missing or old.", err=True
            )
        failed |= record.failed
        if record.stopped_by == "interrupt":
            break
    raise SystemExit(int(failed))


def _read_start(file: Path, named: Named) -> tuple[list[int], ...]:
    solution = read_solution(file, named.instance)
    if solution.reading:
        click.echo(f"{file}: {solution.reading}", err=True)
    with within(file):
        feasible_start(named.instance, solution)  # its messages use the instance's names
    return solution.assignments


def _check_destinations(
    source: str, named: Named, output: Path | None, plot: Path | None, certificate: Path | None
) -> None:
    """Refuse now what would otherwise fail after a long run."""
    options.check_destinations(source, output, certificate)
    if plot:
        from assignbench.report.figures.cell_map import check_drawable

        check_drawable(named.instance, plot)


def _write(record: Record, named: Named, output: Path | None, plot: Path | None) -> None:
    if record.assignment is None:
        if output or plot:
            click.echo(f"There is no solution, so {output or plot} was not written.", err=True)
        return
    if output:
        write_solution(output, record.assignment, named.labels, record.assignment2)
    if plot and not isinstance(named.instance, GapInstance):
        from assignbench.report.figures.cell_map import cell_map
        from assignbench.report.figures.style import save

        save(cell_map(named.instance, record), plot)
