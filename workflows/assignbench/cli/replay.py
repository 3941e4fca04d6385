"""`assignbench replay` and `assignbench pack`."""

import sys
from datetime import datetime
from pathlib import Path

import click

from assignbench.analysis.study import Study
from assignbench.cli import options
from assignbench.layout import Layout
from assignbench.process import real_cores
from assignbench.replay import rerun
from assignbench.replay.sample import sample, trials_of
from assignbench.replay.screen import MOST_LISTED, described, screen
from assignbench.report.wording import counted, duration
from assignopt import InputError
from assignopt.errors import unknown
from assignopt.formats.atomic import write_atomically


@click.command()
@click.argument("name", metavar="NAME_OR_ARCHIVE")
@click.option(
    "--budget",
    type=click.FloatRange(0, min_open=True),
    callback=options.finite,
    metavar="SECONDS",
    help="Repeat a sample of about so many CPU seconds, with every variant in it.",
)
@click.option("--seed", type=click.IntRange(0), default=0, help="Draws another sample.")
@options.cores
@options.plugin
def replay(
    name: str,
    budget: float | None,
    seed: int,
    cores: int | None,
    plugins: tuple[Path, ...],
) -> None:
    """Run a finished suite or comparison again, and say whether the results agree.

    Nothing is overwritten. The status is 0 if they agree, and 1 if they differ.
    """
    layout = _finished(name)
    study = Study.load(layout)
    trials = every = trials_of(study)
    if not trials:
        raise InputError(f"{name} has only imported results, which cannot be run again")
    if budget:
        trials = sample(every, budget, seed)
    runs, seconds = [run for trial in trials for run in trial.runs], sum(t.seconds for t in trials)
    click.echo(
        f"Repeating {len(runs):,} of {counted(sum(len(trial.runs) for trial in every), 'run')},"
        f" of {counted(len({run.label for run in runs}), 'variant')}:"
        f" about {duration(seconds)} of CPU time.",
        err=True,
    )
    cores = min(cores or real_cores(), real_cores())
    hidden = not sys.stderr.isatty()
    with click.progressbar(length=round(1000 * seconds), file=sys.stderr, hidden=hidden) as bar:
        outcome = rerun.replay(
            study, trials, layout.root, cores, plugins, lambda done: bar.update(round(1000 * done))
        )
    click.echo("\n" + screen(layout.suite, outcome))
    if len(differences := outcome.agreement.differences) > MOST_LISTED:
        file = Path("results", f"replay-{layout.suite}-{datetime.now():%Y%m%d-%H%M%S}.txt")
        write_atomically(file, "".join(f"{described(each)}\n" for each in differences))
        click.echo(f"\nEvery difference: {file}")
    raise SystemExit(0 if outcome.agreement.agrees else 1)


def _finished(name: str) -> Layout:
    if Layout(name).stored_data():
        return Layout(name)
    finished = {index.parents[1].name for index in Path().glob("tables/*/data/index.json")}
    raise unknown("finished suite or comparison", name, sorted({*finished, "full"}))
