"""`assignbench replay` and `assignbench pack`."""

import re
import sys
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

import click

from assignbench.analysis.study import Study
from assignbench.cli import options
from assignbench.layout import Layout
from assignbench.process import real_cores
from assignbench.replay import rerun
from assignbench.replay.archive import unpacked
from assignbench.replay.pack import pack as write_pack
from assignbench.replay.sample import Trial, sample, trials_of
from assignbench.replay.screen import MOST_LISTED, described, screen
from assignbench.report.wording import counted, duration
from assignbench.validation import NAME
from assignopt import InputError
from assignopt.errors import first_few, unknown
from assignopt.formats.atomic import write_atomically

_MOST_NAMES = 20


@click.command()
@click.argument("name", metavar="NAME_OR_ARCHIVE")
@click.option(
    "--budget",
    type=click.FloatRange(0, min_open=True),
    callback=options.finite,
    metavar="SECONDS",
    help="Repeat only a sample of the runs, which takes about so many CPU seconds and includes"
    " every variant.",
)
@click.option(
    "--seed", type=click.IntRange(0), default=0, help="The seed with which the sample is drawn."
)
@options.cores
@click.option("--run-code", is_flag=True, help="Run the code in an archive without asking.")
@options.plugin
def replay(
    name: str,
    budget: float | None,
    seed: int,
    cores: int | None,
    run_code: bool,
    plugins: tuple[Path, ...],
) -> None:
    """Run a finished suite or comparison again, and say whether the results agree.

    Nothing is overwritten. The status is 0 if they agree, and 1 if they differ.
    """
    with ExitStack() as cleanup:
        if name.lower().endswith(".zip") or (Path(name).is_file() and not _is_finished(name)):
            archive = cleanup.enter_context(unpacked(Path(name)))
            _ask_to_run(archive.code, name, run_code)
            layout = archive.layout
        else:
            layout = _finished(name)
        study = Study.load(layout)
        outcome = _run(study, _chosen(study, budget, seed), layout.root, cores, plugins)
    click.echo("\n" + screen(layout.suite, outcome))
    if len(differences := outcome.agreement.differences) > MOST_LISTED:
        file = Path("results", f"replay-{layout.suite}-{datetime.now():%Y%m%d-%H%M%S}.txt")
        write_atomically(file, "".join(f"{described(each)}\n" for each in differences))
        click.echo(f"\nEvery difference: {file}")
    raise SystemExit(0 if outcome.agreement.agrees else 1)


@click.command()
@click.argument("name")
@click.option(
    "--output", type=options.FILE, required=True, metavar="FILE.zip", help="The archive to write."
)
@click.option(
    "--include",
    "included",
    multiple=True,
    type=Path,
    metavar="PATH",
    help="Add a file or a folder, such as a program's sources.",
)
@options.plugin
def pack(name: str, output: Path, included: tuple[Path, ...], plugins: tuple[Path, ...]) -> None:
    """Write a finished suite or comparison as one archive, for a co-author or a journal.

    It holds the runs, the tables, your variants' files and your instances. `assignbench replay`
    runs it again anywhere.
    """
    if output.suffix.lower() != ".zip":
        raise InputError(f"--output is a ZIP file, so call it {output.name}.zip")
    packed = write_pack(_finished(name), output, plugins, included)
    manifest = packed.manifest
    click.echo(f"Wrote {output} ({output.stat().st_size / 1000:,.0f} kB).")
    for title, names in [
        ("Your variants' files", manifest.code),
        ("Your instances", manifest.instances),
        ("Public instances, by digest only", list(manifest.public_instances)),
        ("Used but not packed, as they lie outside this folder", manifest.not_packed),
    ]:
        if names:
            click.echo(f"{title}: {first_few(names, _MOST_NAMES)}")
    if packed.edited:
        click.echo(
            f"warning: the code of {first_few(packed.edited)} has changed since its runs, and the"
            f" archive has today's. `assignbench replay {name}` says whether they still agree.",
            err=True,
        )


def _run(
    study: Study, trials: list[Trial], folder: Path, cores: int | None, plugins: tuple[Path, ...]
) -> rerun.Replay:
    """The replay, with a progress bar in milliseconds of recorded time."""
    workers = min(cores or real_cores(), real_cores())
    length = round(1000 * sum(trial.seconds for trial in trials))
    try:
        with click.progressbar(
            length=length, file=sys.stderr, hidden=not sys.stderr.isatty()
        ) as bar:
            return rerun.replay(
                study,
                trials,
                folder,
                workers,
                [plugin.absolute() for plugin in plugins],
                progress=lambda seconds: bar.update(round(1000 * seconds)),
            )
    except KeyboardInterrupt:
        click.echo("Interrupted; nothing was compared.", err=True)
        raise SystemExit(130) from None  # Click's usual 1 would mean that the runs differ


def _is_finished(name: str) -> bool:
    return bool(re.fullmatch(NAME, name) and Layout(name).stored_data())


def _finished(name: str) -> Layout:
    if _is_finished(name):
        return Layout(name)
    finished = {index.parents[1].name for index in Path().glob("tables/*/data/index.json")}
    raise unknown("finished suite or comparison", name, sorted({*finished, "full"}))


def _ask_to_run(code: list[str], archive: str, allowed: bool) -> None:
    if not code:
        return
    listing = "".join(f"\n  {name}" for name in code)
    click.echo(f"{archive} holds code, which a replay runs with your rights:{listing}", err=True)
    if not (allowed or (sys.stdin.isatty() and click.confirm("Run it?", err=True))):
        raise InputError("nothing was run. If you trust these files, add --run-code.")


def _chosen(study: Study, budget: float | None, seed: int) -> list[Trial]:
    """The trials to repeat. It says how long they will take."""
    every = trials_of(study)
    if not every:
        raise InputError(f"{study.suite} has only imported results, which cannot be run again")
    trials = sample(every, budget, seed) if budget else every
    labels = [run.label for trial in trials for run in trial.runs]
    click.echo(
        f"Repeating {len(labels):,} of {counted(sum(len(trial.runs) for trial in every), 'run')}"
        f" ({counted(len(set(labels)), 'variant')}), in about"
        f" {duration(sum(trial.seconds for trial in trials))} of CPU time.",
        err=True,
    )
    return trials
