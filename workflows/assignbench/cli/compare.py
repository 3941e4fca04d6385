"""`assignbench compare`: a suite of one experiment, made from the command line and run."""

import math
from pathlib import Path

import click
import yaml
from click.core import ParameterSource

from assignbench.analysis.estimates import instances_needed
from assignbench.cli import options
from assignbench.cli.variadic import SeveralInstances
from assignbench.importers.imported import file_of, imports_of, names_in
from assignbench.instances.catalog import ALL_PUBLIC
from assignbench.instances.download import fetch
from assignbench.instances.named import instance_names, load
from assignbench.instances.select import select
from assignbench.layout import Layout
from assignbench.problems import PROBLEMS
from assignbench.process import real_cores
from assignbench.suites.config import Config
from assignbench.suites.model import Suite, SuiteExperiment
from assignbench.suites.scoring import timeout_rule
from assignbench.variants.label import Label, expand_sweeps, split_labels
from assignbench.variants.registry import Registry
from assignbench.workflow.launch import run_workflow
from assignopt import InputError
from assignopt.errors import first_few
from assignopt.formats.atomic import write_atomically
from assignopt.problems.gap import Sense

_EXPERIMENT = "comparison"
_JOBS_PER_CORE = 4  # fewer would balance badly, and each costs a start-up


class _CompareCommand(SeveralInstances):
    """Keeps what follows `--` for Snakemake."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        end = args.index("--") if "--" in args else len(args)
        ctx.meta["snakemake"] = args[end + 1 :]
        return super().parse_args(ctx, args[:end])


@click.command(cls=_CompareCommand)
@click.argument("variants", nargs=-1)
@click.option(
    "--instances",
    multiple=True,
    metavar="NAME...",
    help="Instances, classes, patterns or files.  [default: gap11 gap12 for the GAP, "
    "qp-n0[46]* for cells, dual-n0[13]* for dual homing]",
)
@click.option(
    "--seeds",
    type=click.IntRange(1),
    default=3,
    show_default=True,
    metavar="N",
    help="How many seeds each variant gets on each instance.",
)
@options.time_limit(10)
@options.memory_limit(4096)
@options.sense
@options.plugin
@click.option(
    "--baseline",
    metavar="VARIANT",
    help="Report the other variants as ratios to this one, which is run too unless it is imported.",
)
@click.option(
    "--held-out",
    multiple=True,
    metavar="NAME...",
    help="Report a sweep's best setting on these instances, and choose it on the others.",
)
@click.option(
    "--timeouts",
    default="limit",
    show_default=True,
    metavar="limit|parN|common",
    help="How a run that reaches its limit counts: at the limit, or at N times the limit. With"
    " `common`, only the instances that all variants solved are timed.",
)
@click.option(
    "--import",
    "imports",
    multiple=True,
    metavar="FILE|SUITE",
    help="Add results that you already have, from a table or a finished suite.",
)
@click.option(
    "--speed",
    "speeds",
    multiple=True,
    metavar="IMPORT=FACTOR",
    help="Scale imported times, by giving the speed of their machine as a multiple of this one's.",
)
@click.option(
    "--name", default="compare", show_default=True, help="The name of the output folders."
)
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
    baseline: str | None,
    held_out: tuple[str, ...],
    timeouts: str,
    imports: tuple[str, ...],
    speeds: tuple[str, ...],
    name: str,
    rerun: bool,
    cores: int | None,
    verbose: bool,
) -> None:
    """Compare variants, such as `mip` and `cg-surrogate[master=scipy]`, and say which wins.

    "my-idea[charge=0.5|1|2]" is a sweep of three variants, and "n100m4[slack_percent=10|30|50]" one
    of three instances. With imports and no variant, nothing is run.

    Finished runs are kept and not repeated. Options after `--` go to Snakemake.
    """
    context = click.get_current_context()
    if not name.replace("-", "").replace("_", "").isalnum() or not name.isascii():
        raise InputError(f"--name takes letters, digits, - and _, not {name!r}")
    files = _import_files(imports, name)
    contents = {file: names_in(file) for file in files}
    imported = [variant for own, _ in contents.values() for variant in own]
    labels = _labels(variants, baseline, imported)
    if len(labels) + len(imported) < 2:
        raise InputError("a comparison needs two different variants, or results to --import")

    patterns = _patterns(instances)
    if labels and not patterns:
        patterns = list(PROBLEMS[Registry(plugins).find(labels[0].name).problem].usual_instances)
    names, apart = select(patterns), select(_patterns(held_out))
    if labels and sense and names[0] not in ALL_PUBLIC:
        load(names[0], sense=sense)  # refuses a sense that the problem lacks, before any job starts
    if apart:
        _check_held_out(labels, names, apart)
    busy_cores = cores or real_cores()
    jobs = _JOBS_PER_CORE * busy_cores if busy_cores > 1 else 1
    limit_given = context.get_parameter_source("time_limit") != ParameterSource.DEFAULT
    experiment = SuiteExperiment(
        title="Comparison",
        variants=[str(label) for label in labels],
        instances=names,
        seeds=seeds,
        memory_limit=memory_limit,
        sense=sense,
        instances_per_job=math.ceil(len({*names, *apart}) / jobs) or 1,
        baseline=baseline,
        timeouts=timeout_rule(timeouts),
        held_out=apart,
    )
    if labels or limit_given:  # imports alone otherwise take their longest time as the limit
        experiment = experiment.model_copy(update={"time_limit": time_limit})
    suite = Suite(
        experiments={_EXPERIMENT: experiment}, imports=files, speeds=_speeds(speeds, files)
    )
    if labels:
        _warn_if_too_few(experiment, len(imported))
        for source, (_, theirs) in contents.items():
            if theirs.isdisjoint(_rows(experiment.all_instances, sense)):
                has = first_few(sorted(theirs))
                click.echo(
                    f"Note: {source} has no run on these instances, only on {has}.", err=True
                )
    else:
        experiment.baseline_among({run.label for run in imports_of(suite, _EXPERIMENT, [])})

    file = Path("results", "configs", f"{name}.yaml")
    write_atomically(file, yaml.safe_dump(suite.model_dump(exclude_unset=True, exclude_none=True)))
    config = Config(
        suite=str(file),
        plugins=[str(plugin) for plugin in plugins],
        instances="public" if instances else "auto",
        rerun=rerun,
    )
    if labels and instances:
        fetch(name for name in experiment.all_instances if name in ALL_PUBLIC)
    run_workflow(config, cores, context.meta["snakemake"], verbose)


def _labels(variants: tuple[str, ...], baseline: str | None, imported: list[str]) -> list[Label]:
    """The variants to run. The baseline is one of them, unless it is imported."""
    texts = expand_sweeps(text for word in variants for text in split_labels(word))
    if baseline and "|" in baseline:
        raise InputError(f"the baseline must be one variant, and {baseline} is a sweep")
    if baseline and texts and baseline.partition(" (")[0] not in imported:
        texts.append(baseline)
    return list(dict.fromkeys(map(Label.parse, texts)))


def _import_files(imports: tuple[str, ...], name: str) -> list[str]:
    files = list(dict.fromkeys(map(file_of, imports)))
    for file in files:
        if Path(file).resolve().is_relative_to(Layout(name).tables.resolve()):
            raise InputError(f"this comparison would overwrite {file}: give it another --name")
    return files


def _speeds(texts: tuple[str, ...], files: list[str]) -> dict[str, float]:
    speeds = {}
    for text in texts:
        source, _, factor = text.rpartition("=")
        try:
            speed = float(factor)
        except ValueError:
            speed = math.nan
        if not (source and 0 < speed < math.inf):
            raise InputError(f"cannot read --speed {text}: write it as in --speed theirs.csv=0.5")
        if (file := file_of(source)) not in files:
            raise InputError(f"--speed names {source}, which is not given to --import")
        speeds[file] = speed
    return speeds


def _check_held_out(labels: list[Label], names: list[str], held_out: list[str]) -> None:
    if len({label.name for label in labels}) == len(labels):
        raise InputError('--held-out is for a sweep, such as "my-idea[charge=1|2]"')
    if set(names) <= set(held_out):
        raise InputError("every instance is held out, so none is left to choose a setting on")


def _warn_if_too_few(experiment: SuiteExperiment, imported: int) -> None:
    """Say so if no outcome could be significant, or only one in which every gap ties."""
    count = len(_rows(experiment.held_out or experiment.instances, experiment.sense))
    labels = list(map(Label.parse, experiment.variants))
    rivals = imported + len({x.name for x in labels} if experiment.held_out else labels)
    if rivals > 1 and count < (needed := instances_needed(tests=rivals * (rivals - 1))):
        click.echo(
            f"Note: naming a winner among {rivals} variants takes at least {needed} instances, or"
            f" {needed - 1} if only their times differ. This comparison has {count}, and more seeds"
            " do not help.",
            err=True,
        )


def _rows(names: list[str], sense: Sense | None) -> set[str]:
    return {row for name in names for row in instance_names(name, sense)}


def _patterns(words: tuple[str, ...]) -> list[str]:
    """Commas separate too, except in a file's name and in `classes:A,B`."""
    patterns = []
    for word in words:
        patterns += [word] if Path(word).exists() or "classes:" in word else split_labels(word)
    return patterns
