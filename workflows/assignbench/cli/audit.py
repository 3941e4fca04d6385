"""`assignbench audit`."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click

from assignbench.analysis.study import Study
from assignbench.audit.assumptions import IGNORE_MARKS
from assignbench.audit.engine import audit_papers
from assignbench.audit.evidence import Evidence, write_solutions
from assignbench.audit.proven import Judged, judge_alone
from assignbench.audit.verdicts import Ruling
from assignbench.cli import options
from assignbench.cli.variadic import SeveralInstances
from assignbench.importers import read_document, tables_in
from assignbench.importers.claims_file import ClaimLine, read_claims, settle_claims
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
from assignopt.formats import guard
from assignopt.formats.atomic import write_atomically
from assignopt.formats.table import write_table
from assignopt.problems.gap import Sense

_SUITES = ("full", "quick", "smoke")


class _Answer(NamedTuple):
    """What an audit gives, whatever was audited."""

    title: str
    headline: str
    text: str
    is_contradicted: bool
    columns: list[str]
    rows: Callable[[], list[list[str]]]
    findings: Callable[[], list[Reported]]
    tables: Callable[[], Iterator[page.ShownTable]]
    """With `findings`, what its page shows."""
    solutions: list[Record | None]
    problems: tuple[str, ...] = ()
    """The lines that could not be judged."""


class _Given(NamedTuple):
    """What the user says about the tables."""

    columns: dict[str, str]
    sense: Sense | None
    instances: Sequence[str]
    ignore_marks: bool


@click.command(cls=SeveralInstances)
@click.argument("sources", nargs=-1, type=Path, metavar="[FILE_OR_FOLDER]...")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="[TABLE:]NAME_OR_NUMBER=QUANTITY",
    help="Say what a column holds, such as optimum, best_known, best_value, lower_bound, "
    "upper_bound, gap, time, proved, instance or ignore. It may be repeated, and "
    "`2:5=best_value` applies to column 5 of table 2 alone.",
)
@click.option(
    "--instances",
    multiple=True,
    metavar="[TABLE:]NAME...",
    help="Name the public instances of the rows, in order: one for each row, or for each "
    "distinct label. Sets and classes may be used, and `2:gap1 gap2` applies to table 2 "
    "alone.",
)
@click.option(
    IGNORE_MARKS,
    is_flag=True,
    help="Assume that unknown marks, macros and remarks do not change what a number means.",
)
@options.sense
@click.option(
    "--output",
    type=options.FILE,
    help="Write a CSV file with the verdict, the reason and the evidence for each number.",
)
@click.option(
    "--html",
    type=options.FILE,
    help="Write a page that shows the tables with a verdict on each number.",
)
@click.option(
    "--suite",
    help="Use the runs of this suite as evidence, besides the ledger. By default a table uses "
    "none. A paper uses its own runs, or else the first of full, quick and smoke that has"
    " data on the public instances.",
)
@click.option("--strict", is_flag=True, help="Exit with status 1 if a value is contradicted.")
def audit(
    sources: tuple[Path, ...],
    columns: tuple[str, ...],
    instances: tuple[str, ...],
    ignore_marks: bool,
    sense: Sense | None,
    output: Path | None,
    html: Path | None,
    suite: str | None,
    strict: bool,
) -> None:
    """Find the errors in tables of results, a paper's folder, or the five papers.

    A table may be CSV, a workbook, Markdown, LaTeX, HTML, pasted text or a PDF. Each number gets
    a verdict and a reason. It solves nothing and needs no network.
    """
    given = _Given(_chosen(columns), sense, instances, ignore_marks)
    if not any(map(_is_a_paper, sources)) and sources:
        answers, problems = _audit_files(sources, given, suite)
    elif len(sources) > 1:
        raise InputError("a paper's folder is audited alone, and not with other files")
    elif any(given):
        raise InputError(
            f"--column, --instances, {IGNORE_MARKS} and a sense are for a table in a file"
        )
    else:
        papers = load_papers(sources[0]) if sources else built_in_papers()
        own = [list(papers.named)[-1]] if sources else []
        answers, problems = [_audit_papers(papers, _study(suite, [*own, *_SUITES]))], []
    click.echo("\n\n\n".join(answer.text for answer in answers))
    problems += [problem for answer in answers for problem in answer.problems]
    for problem in problems:
        click.echo(f"Error: {problem}", err=True)
    if output:
        header = max((answer.columns for answer in answers), key=len)
        rows = [row + [""] * (len(header) - len(row)) for each in answers for row in each.rows()]
        write_table(output, header, rows)
        write_solutions([each for answer in answers for each in answer.solutions], output.parent)
    if html:
        write_atomically(html, _page(answers))
    is_contradicted = any(answer.is_contradicted for answer in answers)
    raise SystemExit(2 if problems else int(strict and is_contradicted))


def _page(answers: list[_Answer]) -> str:
    """With several files, each finding and table says which it is from."""
    headlines, listed, tables = [], [], []
    for answer in answers:
        file = f"{answer.title}: " * (len(answers) > 1)
        headlines.append(file + answer.headline)
        listed += [each._replace(subject=file + each.subject) for each in answer.findings()]
        tables += [each._replace(title=file + each.title) for each in answer.tables()]
    title = answers[0].title if len(answers) == 1 else f"{len(answers)} files"
    return page.audit_page(title, headlines, listed, tables)


def _is_a_paper(source: Path) -> bool:
    is_built_in = not source.exists() and (BUILT_IN / source.name / PAPER_FILE).is_file()
    return (source / PAPER_FILE).exists() or source.name == PAPER_FILE or is_built_in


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

    def listed() -> list[Reported]:
        return [
            Reported(kind, f"{about} {value} ({where})", text)
            for kind, about, value, where, text, *_ in errata.shown_texts()
        ]

    return _Answer(
        ", ".join(papers.named),
        headline,
        "\n\n".join([*blocks, *map(click.wrap_text, findings.caveats(result))]),
        bool(result.counts()["contradicted", ""]),
        findings.AUDIT_COLUMNS,
        lambda: findings.audit_rows(result),
        listed,
        lambda: page.tables_of_papers(result),
        [*result.solutions],
    )


def _audit_files(
    sources: Sequence[Path], given: _Given, suite: str | None
) -> tuple[list[_Answer], list[str]]:
    """The answers, and why named files have none. A folder may well hold files with no table."""
    files = list(dict.fromkeys(file for source in sources for file in _files_of(source)))
    if len(files) == 1:
        return [_audit_file(files[0], files[0].stem, given, suite)], []
    if any(name.rpartition(":")[2].strip().isdecimal() for name in given.columns):
        raise InputError(
            "a column's number holds for one file; audit it alone, or give the heading"
        )
    for file in filter(Path.is_file, files):
        guard.before_reading(file)
    answers, problems = [], []
    for file in files:
        try:
            answers.append(_audit_file(file, str(file), given, suite))
        except InputError as error:
            if file in sources:
                problems.append(str(error))
            else:
                click.echo(f"Not read: {error}")
    if not answers:
        raise InputError(
            "; ".join(problems) or f"{sources[0]} has no {PAPER_FILE}, and no table of results"
        )
    return answers, problems


def _files_of(source: Path) -> list[Path]:
    if not source.is_dir():
        return [source]
    inside = (file for file in sorted(source.rglob("*")) if file.is_file())
    return [f for f in inside if not any(p.startswith(".") for p in f.relative_to(source).parts)]


def _audit_file(file: Path, name: str, given: _Given, suite: str | None) -> _Answer:
    document = read_document(file)
    if claims := read_claims(file, document.grids):
        if given.columns or given.instances:
            raise InputError(
                f"{file} is in the long format, so --column and --instances do not apply"
            )
        return _audit_claims(file, claims, given.sense, _study(suite, list(_SUITES)))
    tables = tables_in(
        document.grids, str(file), given.columns, given.sense, given.instances, document.problems()
    )
    if given.ignore_marks:
        tables = [replace(table, settled=(IGNORE_MARKS,)) for table in tables]
    # The ledger has the best of our runs, so a table is answered without loading them.
    audited = AuditedFile.of(name, tables, _study(suite, []), document)

    def rows() -> list[list[str]]:
        return [
            [*n.place, n.text, n.optimum(), *n.ruling[:3], n.column.title, n.location]
            for n in audited.numbers
        ] + [
            [name, "", "", "", "", text, "", "not_comparable", "not read", "", "", place]
            for text, place in audited.unread
        ]

    return _Answer(
        file.name if name == file.stem else name,
        audited.headline(),
        screen(audited, str(file)),
        bool(audited.counts()["contradicted"]),
        [*findings.AUDIT_COLUMNS, "heading", "location"],
        rows,
        lambda: audited.reported(most_unread=len(audited.unread)),
        lambda: page.tables_of_a_file(audited),
        [finding.solution for finding in audited.findings],
    )


def _audit_claims(
    file: Path, claims: list[ClaimLine], sense: Sense | None, study: Study
) -> _Answer:
    note, evidence = settle_claims(claims, sense), Evidence(study)
    judged = [(claim, _judged(claim, evidence)) for claim in claims]
    counts = Counter("not judged" if c.problem else each.ruling.verdict for c, each in judged)
    headline = ", ".join(f"{count} {verdict}" for verdict, count in counts.items()) + "."
    titles = [*words("row", "method", "quantity"), *numbers("printed"), *words("verdict", "reason")]
    lines = [[*claim.place[2:], claim.text, *each.ruling[:2]] for claim, each in judged]
    sheet = plain(Sheet("claims", str(file), titles, lines))

    def optimum(claim: ClaimLine) -> str:
        return "" if claim.problem else known_optimum(claim.row, claim.quantity, claim.row.sense)

    def rows() -> list[list[str]]:
        return [[*c.place, c.text, optimum(c), *each.ruling[:3]] for c, each in judged]

    def shown() -> Iterator[page.ShownTable]:
        header = [[(title.title, 1) for title in titles[:4]]]
        cells = [
            [*map(page.ShownCell, claim.place[2:]), page.ShownCell(claim.text, [each.ruling])]
            for claim, each in judged
        ]
        yield page.ShownTable(file.name, header, cells, note)

    return _Answer(
        file.name,
        headline,
        "\n\n".join([f"{_evidence_used(study)} {note}", sheet, headline]),
        bool(counts["contradicted"]),
        findings.AUDIT_COLUMNS,
        rows,
        list,
        shown,
        [each.solution for _, each in judged],
        tuple(claim.problem for claim in claims if claim.problem),
    )


def _judged(claim: ClaimLine, evidence: Evidence) -> Judged:
    instance, sense = claim.row.instance, claim.row.sense
    if claim.problem or not instance or not sense:
        return Judged(Ruling("not_comparable", f"not judged: {claim.cause}"))
    return judge_alone(instance, sense, claim.quantity, claim.printed, evidence)
