"""`assignbench reproduce` and `assignbench report`."""

import os

import click

from assignbench.cli import options
from assignbench.layout import Layout
from assignbench.suites.config import Config
from assignbench.suites.model import load_suite
from assignbench.workflow.launch import snakemake_command


@click.command()
@click.option("--suite", default="quick", show_default=True, help="smoke, quick, full or a file.")
@options.cores
@click.argument("snakemake_options", nargs=-1, metavar="[-- SNAKEMAKE OPTIONS]")
def reproduce(suite: str, cores: int | None, snakemake_options: tuple[str, ...]) -> None:
    """Run a suite in this folder, and regenerate the papers' tables. Finished runs are kept."""
    load_suite(suite)
    command = snakemake_command(Config(suite=suite), cores, snakemake_options)
    os.execv(command[0], command)


@click.command()
@click.option("--suite", default="quick", show_default=True, help="The name of a finished suite.")
def report(suite: str) -> None:
    """Rebuild the tables, the figures and the page from tables/SUITE/data. Nothing is solved."""
    from assignbench.report.build import build

    layout = Layout(suite)
    build(layout)
    click.echo(layout.summary.read_text("utf-8"))
