"""`assignbench audit`."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import click

from assignbench.analysis.study import Study
from assignbench.audit.engine import audit_papers
from assignbench.audit.evidence import Evidence, write_solutions
from assignbench.cli import options
from assignbench.importers import ResultsTable, read_grids, tables_in
from assignbench.importers.claims_file import ClaimLine, judge_claim, read_claims, settle_claims
from assignbench.layout import Layout
from assignbench.papers.folder import BUILT_IN, PAPER_FILE, built_in_papers, load_papers
from assignbench.papers.printed import Papers
from assignbench.report import audit_page as page
from assignbench.report.audited import AuditedFile, Reported, known_optimum, screen
from assignbench.report.tables import findings
from assignbench.report.tables.render import plain
from assignbench.report.tables.sheet import Sheet, numbers, words
from assignbench.runs.record import Record
from assignopt import InputError
from assignopt.formats.atomic import write_atomically
from assignopt.formats.table import write_table
from assignopt.problems.gap import Sense

_SUITES = ("full", "quick", "smoke")


class _Answer(NamedTuple):
    """What an audit gives, whatever was audited."""

    text: str
    is_contradicted: bool
    columns: list[str]
    rows: Callable[[], list[list[str]]]
    page: Callable[[], str]
    solutions: list[Record | None]
    problems: tuple[str, ...] = ()
    """The lines that could not be judged."""


@click.command()
@click.argument("source", required=False, type=Path, metavar="[FILE_OR_FOLDER]")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="NAME_OR_NUMBER=QUANTITY",
    help="Say what a column holds, such as optimum, best_known, best_value, lower_bound,"
    " upper_bound, gap, time, proved, instance or ignore.",
)
@options.sense
@click.option("--output", type=options.FILE, help="Write every verdict as CSV.")
@click.option("--html", type=options.FILE, help="Write the tables with a verdict on each number.")
@click.option("--suite", help="Whose runs are evidence, besides the ledger.")
@click.option("--strict", is_flag=True, help="Exit with status 1 if a value is contradicted.")
def audit(
    source: Path | None,
    columns: tuple[str, ...],
    sense: Sense | None,
    output: Path | None,
    html: Path | None,
    suite: str | None,
    strict: bool,
) -> None:
    """Find the errors in a table of results, a paper's folder, or the five papers.

    The table may be CSV, a workbook, Markdown, LaTeX, HTML, pasted text or a PDF. Each number gets
    a verdict and a reason. It solves nothing and needs no network.
    """
    _refuse_overwriting(source, output, html)
    if source is None or _is_a_paper(source):
        if columns or sense:
            raise InputError("--column, --minimize and --maximize are for a table in a file")
        papers = load_papers(source) if source else built_in_papers()
        own = [list(papers.named)[-1]] if source else []
        answer = _audit_papers(papers, _study(suite, [*own, *_SUITES]))
    else:
        answer = _audit_file(source, _chosen(columns), sense, suite)
    click.echo(answer.text)
    for problem in answer.problems:
        click.echo(f"Error: {problem}", err=True)
    if output:
        write_table(output, answer.columns, answer.rows())
        write_solutions(answer.solutions, output.parent)
    if html:
        write_atomically(html, answer.page())
    raise SystemExit(2 if answer.problems else int(strict and answer.is_contradicted))


def _refuse_overwriting(source: Path | None, output: Path | None, html: Path | None) -> None:
    for option, file in [("--output", output), ("--html", html)]:
        if source and file and source.resolve() == file.resolve():
            raise InputError(f"{option} would overwrite {source}")
    if output and html and output.resolve() == html.resolve():
        raise InputError("--output and --html name the same file")


def _is_a_paper(source: Path) -> bool:
    is_built_in = not source.exists() and (BUILT_IN / source.name / PAPER_FILE).is_file()
    return source.is_dir() or source.name == PAPER_FILE or is_built_in


def _chosen(given: tuple[str, ...]) -> dict[str, str]:
    pairs = [option.rpartition("=") for option in given]
    for option, (name, _, quantity) in zip(given, pairs, strict=True):
        if not (name and quantity):
            raise InputError(
                f"--column takes NAME_OR_NUMBER=QUANTITY, as in 2=optimum, not {option!r}"
            )
    return {name: quantity for name, _, quantity in pairs}


def _study(suite: str | None, usual: list[str]) -> Study:
    """The runs of that suite, or of the first usual one that has runs on the true instances."""
    if suite:
        return Study.load(Layout(suite))
    present = (Layout(name) for name in usual if Layout(name).stored_data())
    return next((s for s in map(Study.load, present) if not s.substituted), Study("", {}))


def _evidence_used(study: Study) -> str:
    runs = f", and the runs of the suite {study.suite}" if study.experiments else ""
    return f"Evidence: the ledger of the public instances{runs}."


def _audit_papers(papers: Papers, study: Study) -> _Answer:
    result = audit_papers(papers, study)
    errata, headline = findings.errata(result), findings.headline(result)
    blocks = [_evidence_used(study), plain(errata), plain(findings.counts(result)), headline]

    def as_page() -> str:
        rows = errata.shown_texts()
        listed = [
            Reported(kind, f"{about} {value} ({where})", text)
            for kind, about, value, where, text, *_ in rows
        ]
        tables = list(page.tables_of_papers(result))
        return page.audit_page(", ".join(papers.named), headline, listed, tables)

    return _Answer(
        "\n\n".join([*blocks, *map(click.wrap_text, findings.caveats(result))]),
        bool(result.counts()["contradicted", ""]),
        findings.AUDIT_COLUMNS,
        lambda: findings.audit_rows(result),
        as_page,
        [*result.solutions],
    )


def _audit_file(
    file: Path, columns: dict[str, str], sense: Sense | None, suite: str | None
) -> _Answer:
    grids = read_grids(file)
    if claims := read_claims(file, grids):
        if columns:
            raise InputError(f"{file} names the quantity on each line, so --column does not apply")
        return _audit_claims(file, claims, sense, _study(suite, list(_SUITES)))
    # The ledger has the best of our runs, so a table is answered without loading them.
    return _audit_tables(file, tables_in(grids, str(file), columns, sense), _study(suite, []))


def _audit_tables(file: Path, tables: list[ResultsTable], study: Study) -> _Answer:
    audited = AuditedFile.of(file.stem, tables, study)

    def rows() -> list[list[str]]:
        return [
            [*n.place, n.text, n.optimum(), *n.ruling[:3], n.column.title, n.location]
            for n in audited.numbers
        ]

    def as_page() -> str:
        shown = list(page.tables_of_a_file(audited))
        return page.audit_page(file.name, audited.headline(), audited.reported(), shown)

    return _Answer(
        screen(audited, str(file)),
        bool(audited.counts()["contradicted"]),
        [*findings.AUDIT_COLUMNS, "heading", "location"],
        rows,
        as_page,
        [finding.solution for finding in audited.findings],
    )


def _audit_claims(
    file: Path, claims: list[ClaimLine], sense: Sense | None, study: Study
) -> _Answer:
    notes, evidence = settle_claims(claims, sense), Evidence(study)
    judged = [(claim, judge_claim(claim, evidence)) for claim in claims]
    counts = Counter("not judged" if c.problem else each.ruling.verdict for c, each in judged)
    headline = ", ".join(f"{count} {verdict}" for verdict, count in counts.items()) + "."
    titles = [*words("row", "method", "quantity"), *numbers("printed"), *words("verdict", "reason")]
    lines = [[*claim.place[2:], claim.text, *each.ruling[:2]] for claim, each in judged]
    sheet = plain(Sheet("claims", str(file), titles, lines))

    def optimum(claim: ClaimLine) -> str:
        return "" if claim.problem else known_optimum(claim.row, claim.quantity, claim.row.sense)

    def rows() -> list[list[str]]:
        return [[*c.place, c.text, optimum(c), *each.ruling[:3]] for c, each in judged]

    def as_page() -> str:
        header = [[(title.title, 1) for title in titles[:4]]]
        cells = [
            [*map(page.ShownCell, claim.place[2:]), page.ShownCell(claim.text, [each.ruling])]
            for claim, each in judged
        ]
        shown = page.ShownTable(file.name, header, cells, " ".join(notes))
        return page.audit_page(file.name, headline, [], [shown])

    return _Answer(
        "\n\n".join([" ".join([_evidence_used(study), *notes]), sheet, headline]),
        bool(counts["contradicted"]),
        findings.AUDIT_COLUMNS,
        rows,
        as_page,
        [each.solution for _, each in judged],
        tuple(claim.problem for claim in claims if claim.problem),
    )
