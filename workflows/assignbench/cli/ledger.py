"""`assignbench ledger`."""

from collections import Counter
from pathlib import Path

import click

from assignbench.cli import options
from assignbench.instances.catalog import CATALOG
from assignbench.instances.select import select
from assignbench.ledger.check import check as check_evidence
from assignbench.ledger.store import SENSES, SHIPPED, Store
from assignopt import InputError

_names = click.argument("patterns", nargs=-1, metavar="[NAME]...")


@click.group()
def ledger() -> None:
    """Check or extend what is known of the public instances.

    `assignbench list instances` shows it. A NAME may be a pattern, such as 'd*' or gap7.
    """


@ledger.command()
@_names
@click.option(
    "--folder",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=SHIPPED,
    help="[default: the ledger in the package]",
)
@click.option(
    "--rewrite", is_flag=True, help="Write and check the certificates that are too large to ship."
)
def check(patterns: tuple[str, ...], folder: Path, rewrite: bool) -> None:
    """Recheck the solutions and the certificates, of all instances or of those named."""
    store, counts = Store(folder), Counter[str]()
    for name in _public(patterns):
        for evidence in (store.evidence(name, sense) for sense in SENSES):
            if evidence.solution or evidence.proofs or evidence.master:
                for outcome, text in check_evidence(store, evidence, rewrite):
                    click.echo(f"{outcome:<11}  {name:<8} {evidence.sense}  {text}")
                    counts[outcome] += 1
    if not counts:
        raise InputError(f"the ledger in {folder} has nothing to check")
    click.echo(
        f"{counts['ok']} values hold, {counts['invalid']} are invalid,"
        f" and {counts['not checked']} have no certificate here."
    )
    if counts["not checked"] and not rewrite:
        click.echo("`--rewrite` writes and checks the certificates that are too large to ship.")
    raise SystemExit(int(counts["invalid"] > 0))


@ledger.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@_names
@options.time_limit(default=10)
def build(folder: Path, patterns: tuple[str, ...], time_limit: float) -> None:
    """Solve, certify and check the instances in both senses, and record that in FOLDER.

    A later call resumes. With a longer limit it tries again what is not yet certified.
    """
    from assignbench.ledger import build as builder  # only this command needs the solvers

    tried = 0
    for evidence in builder.build(Store(folder), _public(patterns), time_limit):
        click.echo(f"{evidence.name:<8} {evidence.sense}  {evidence.summary}")
        tried += 1
    if not tried:
        click.echo("Nothing to do: each instance is certified, or has had this much time.")


def _public(patterns: tuple[str, ...]) -> list[str]:
    names = select(patterns) if patterns else list(CATALOG)
    if others := [name for name in names if name not in CATALOG]:
        raise InputError(f"the ledger has only the public instances, and {others[0]} is none")
    return names
