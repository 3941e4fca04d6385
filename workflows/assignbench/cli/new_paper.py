"""`assignbench new NAME --paper`."""

import re
import shlex
from pathlib import Path

import click

from assignbench.importers import read_document, tables_in
from assignbench.importers.unread import unread
from assignbench.papers.folder import PAPER_FILE
from assignbench.papers.starter import PLACEHOLDER, write_paper
from assignbench.suites.model import TAKEN_NAMES
from assignbench.validation import NAME
from assignopt import InputError

FOLDER = Path("papers")


def new_paper(name: str, table_file: Path | None) -> None:
    """Write papers/NAME, from the tables of a file or else with a table to replace."""
    if not re.fullmatch(NAME, name):
        raise InputError(f"a paper's name takes letters, digits, - and _, not {name!r}")
    if name in TAKEN_NAMES:
        raise InputError(f"the name {name!r} is taken, so choose another")
    if (folder := FOLDER / name).exists():
        raise InputError(f"{folder} exists already")
    tables, lost = [PLACEHOLDER], []
    if table_file:
        document = read_document(table_file)
        found = tables_in(document.grids, str(table_file), problems=document.problems())
        tables = [each.printed for each in found]
        lost = [each.place for each in unread(document, found)] + document.problems()
    write_paper(folder, tables)
    if lost:
        click.echo(f"Not read, and so left out: {'; '.join(lost)}.")
    for table in tables:
        click.echo(f"Wrote {folder / 'tables' / table.number}.csv: {len(table.values)} values.")
    click.echo(
        f"Wrote {folder / PAPER_FILE}. Check there how the columns were read, and name the variant"
        " that stands for each method. Next:"
    )
    click.echo(f"  assignbench audit {shlex.quote(str(folder))}")
    click.echo(f"  assignbench reproduce --paper {shlex.quote(str(folder))}")
