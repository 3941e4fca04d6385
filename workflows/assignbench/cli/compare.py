"""`assignbench compare`: a suite of one experiment, made from the command line and run."""

import math
from pathlib import Path

import click
import yaml

from assignbench.cli import options
from assignbench.importers.imported import read_imported
from assignbench.instances.catalog import CATALOG
from assignbench.instances.download import fetch
from assignbench.instances.named import load
from assignbench.instances.select import select
from assignbench.problems import PROBLEMS
from assignbench.process import real_cores
from assignbench.suites.config import Config
from assignbench.suites.model import Suite, SuiteExperiment
from assignbench.variants.label import Label, expand_sweeps, split_labels
from assignbench.variants.registry import Registry
from assignbench.workflow.launch import run_workflow
from assignopt import InputError
from assignopt.formats.atomic import write_atomically
from assignopt.problems.gap import Sense

_JOBS_PER_CORE = 4  # fewer would balance badly, and each costs a start-up


class _CompareCommand(click.Command):
    """Lets `--instances` take several words, and keeps what follows `--` for Snakemake."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        end = args.index("--") if "--" in args else len(args)
        ctx.meta["snakemake"] = args[end + 1 :]
        words: list[str] = []  # with `--instances` before each instance, as Click wants it
        among_instances = False
        for word in args[:end]:
            if word.startswith("-"):
                among_instances = word.partition("=")[0] == "--instances"
            elif among_instances and words[-1] != "--instances":
                words.append("--instances")
            words.append(word)
        return super().parse_args(ctx, words)


@click.command(cls=_CompareCommand)
@click.argument("variants", nargs=-1, required=True)
@click.option(
    "--instances", multiple=True, metavar="NAME...", help="Names, classes, patterns, files."
)
@click.option(
    "--seeds",
    type=click.IntRange(1),
    default=3,
    show_default=True,
    metavar="N",
    help="Runs on each instance.",
)
@options.time_limit(10)
@options.memory_limit(4096)
@options.sense
@options.plugin
@click.option(
    "--import", "imports", multiple=True, metavar="FILE.csv", help="Results from elsewhere."
)
@click.option("--name", default="compare", show_default=True, help="Names the output folders.")
@options.rerun
@options.cores
@options.verbose
def compare(
    variants: tuple[str, ...],
    instances: tuple[str, ...],
    seeds: int,
    time_limit: float,
    memory_limit: int,
    sense: Sense | None,
    plugins: tuple[Path, ...],
    imports: tuple[str, ...],
    name: str,
    rerun: bool,
    cores: int | None,
    verbose: bool,
) -> None:
    """Compare variants, such as `mip` and `cg-surrogate[master=scipy]`, and say which wins.

    "my-idea[charge=0.5|1|2]" is a sweep of three variants.

    Finished runs are kept and not repeated. Options after `--` go to Snakemake.
    """
    texts = expand_sweeps(text for word in variants for text in split_labels(word))
    labels = list(dict.fromkeys(map(Label.parse, texts)))
    if not name.replace("-", "").replace("_", "").isalnum() or not name.isascii():
        raise InputError(f"--name takes letters, digits, - and _, not {name!r}")
    if len(labels) + sum(len(read_imported(Path(file))) for file in imports) < 2:
        raise InputError("a comparison needs two different variants, or results to --import")
    problem = Registry(plugins).find(labels[0].name).problem
    names = select(_patterns(instances) or PROBLEMS[problem].usual_instances)
    if sense and names[0] not in CATALOG:
        load(names[0], sense=sense)  # refuses a sense that the problem lacks, before any job starts
    busy_cores = cores or real_cores()
    jobs = _JOBS_PER_CORE * busy_cores if busy_cores > 1 else 1
    experiment = SuiteExperiment(
        title="Comparison",
        variants=[str(label) for label in labels],
        instances=names,
        seeds=seeds,
        time_limit=time_limit,
        memory_limit=memory_limit,
        sense=sense,
        instances_per_job=math.ceil(len(names) / jobs),
    )
    suite = Suite(experiments={"comparison": experiment}, imports=list(imports))
    file = Path("results", "configs", f"{name}.yaml")
    write_atomically(file, yaml.safe_dump(suite.model_dump(exclude_defaults=True)))
    config = Config(
        suite=str(file),
        plugins=[str(plugin) for plugin in plugins],
        instances="public" if instances else "auto",
        rerun=rerun,
    )
    if instances:
        fetch(name for name in names if name in CATALOG)
    run_workflow(config, cores, click.get_current_context().meta["snakemake"], verbose)


def _patterns(words: tuple[str, ...]) -> list[str]:
    """Commas separate too, except in a file's name and in `classes:A,B`."""
    patterns = []
    for word in words:
        patterns += [word] if Path(word).exists() or "classes:" in word else split_labels(word)
    return patterns
