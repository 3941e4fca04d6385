"""`assignbench ledger`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from assignbench.checker import Violation
from assignbench.cli import options
from assignbench.cli.verify import is_certificate
from assignbench.instances.catalog import ALL_PUBLIC, CATALOG
from assignbench.instances.select import select
from assignbench.ledger import lookup
from assignbench.ledger.add import add_certificate, add_solution
from assignbench.ledger.check import check as check_evidence
from assignbench.ledger.store import SENSES, SHIPPED, Evidence, Store
from assignopt import InputError
from assignopt.certificates import Refused, checker
from assignopt.problems.gap import Sense

_names = click.argument("patterns", nargs=-1, metavar="[NAME]...")


@click.group()
def ledger() -> None:
    """Check or extend what is known of the public instances.

    `assignbench list instances` shows it. A NAME may be a pattern, such as 'd*' or gap7.
    Nauss's instances are gapD, or gapD-25-90 for one size.
    """


@ledger.command()
@_names
@click.option(
    "--folder",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=SHIPPED,
    help="The ledger to check.  [default: the one in the package]",
)
@click.option(
    "--rewrite",
    is_flag=True,
    help="Also write and check the certificates that are too large to come with the package.",
)
def check(patterns: tuple[str, ...], folder: Path, rewrite: bool) -> None:
    """Recheck the solutions and the certificates, of all instances or of those named."""
    store, counts = Store(folder), Counter[str]()
    for name in _public(patterns) or ALL_PUBLIC:
        for evidence in (store.evidence(name, sense) for sense in SENSES):
            if evidence.solution or evidence.proofs or evidence.master:
                for outcome, text in check_evidence(store, evidence, rewrite):
                    click.echo(f"{outcome:<11}  {name:<8} {evidence.sense}  {text}")
                    counts[outcome] += 1
    if not counts:
        raise InputError(f"the ledger in {folder} has nothing to check")
    ok, invalid, unchecked = counts["ok"], counts["invalid"], counts["not checked"]
    click.echo(
        f"{ok} {'value holds' if ok == 1 else 'values hold'},"
        f" {invalid} {'is' if invalid == 1 else 'are'} invalid,"
        f" and {unchecked} {'has' if unchecked == 1 else 'have'} no certificate here."
    )
    if unchecked and not rewrite:
        click.echo("`--rewrite` writes and checks the certificates that are too large to ship.")
    raise SystemExit(int(invalid > 0))


@ledger.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@_names
@options.time_limit(default=10)
@options.sense
@click.option(
    "--no-certificates",
    is_flag=True,
    help="Search without writing certificates, which is several times as fast. `ledger "
    "certify` can add them later.",
)
def build(
    folder: Path,
    patterns: tuple[str, ...],
    time_limit: float,
    sense: Sense | None,
    no_certificates: bool,
) -> None:
    """Solve and certify the instances, and record the results in the ledger FOLDER.

    By default each is solved in both senses. A later call resumes, and with a longer time limit it
    tries again whatever is not yet certified.
    """
    from assignbench.ledger import build as builder  # only these commands need the solvers

    work = builder.search if no_certificates else builder.build
    done = work(Store(folder), _public(patterns) or CATALOG, time_limit, _senses(sense))
    _show(done, "each instance is certified, or has had this much time")


@ledger.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@_names
@options.time_limit(default=600)
@options.sense
def certify(
    folder: Path, patterns: tuple[str, ...], time_limit: float, sense: Sense | None
) -> None:
    """Write and check a certificate for each bound that rests on a run or on a cited table.

    The time limit is for writing each one. Checking it takes about three times as long.
    """
    from assignbench.ledger import build as builder

    done = builder.certify(Store(folder), _public(patterns) or CATALOG, time_limit, _senses(sense))
    _show(done, "each known bound has a certificate")


def _senses(sense: Sense | None) -> Sequence[Sense]:
    return [sense] if sense else SENSES


def _show(done: Iterable[Evidence], why_nothing: str) -> None:
    tried = False
    for evidence in done:
        click.echo(f"{evidence.name:<8} {evidence.sense}  {evidence.summary}")
        tried = True
    if not tried:
        click.echo(f"Nothing to do: {why_nothing}.")


@ledger.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.argument("name")
@click.argument("file", type=Path, metavar="SOLUTION_OR_CERTIFICATE")
@click.option(
    "--credit",
    default="",
    metavar="TEXT",
    help="Who found it. The ledger shows this beside the value.",
)
@options.sense
def add(folder: Path, name: str, file: Path, credit: str, sense: Sense | None) -> None:
    """Check a solution or a certificate, and enter it in FOLDER if it is better than what is there.

    The sense is by default the certificate's, or else the instance's usual one.
    """
    if len(names := _public((name,))) > 1:
        raise InputError(f"{name} stands for {len(names)} instances; choose one, as in {names[0]}")
    store, credit, is_proof = Store(folder), " ".join(credit.split()), is_certificate(file)
    try:
        usual = checker.read_header(file)[1] if is_proof else ALL_PUBLIC[names[0]].sense
        evidence = store.evidence(names[0], sense or ("max" if usual == "max" else "min"))
        entered = (add_certificate if is_proof else add_solution)(store, evidence, file, credit)
    except (Refused, Violation) as fault:
        click.echo(f"invalid: {fault}")
        raise SystemExit(1) from None
    for claim, is_better in entered.items():
        outcome = "entered" if is_better else "valid, but no better than what is there"
        click.echo(f"{evidence.name} ({evidence.sense}imize): {claim}: {outcome}")
    click.echo(f"The ledger in {folder} has {evidence.summary}.")
    if folder.resolve() != SHIPPED.resolve() and (known := lookup(evidence.name, evidence.sense)):
        click.echo(
            "The ledger that ships, with the cited values, has"
            f" solution {known.solution.value}, bound {known.bound.value}."
        )


def _public(patterns: tuple[str, ...]) -> list[str]:
    names = select(patterns)
    if others := [name for name in names if name not in ALL_PUBLIC]:
        raise InputError(f"the ledger has only the public instances, and {others[0]} is none")
    return names
