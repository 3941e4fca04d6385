"""The audit of a user's file: one screen of text, the lines of its CSV, and its page."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from assignbench import ledger
from assignbench.analysis.study import Study
from assignbench.audit.engine import audit_papers
from assignbench.audit.verdicts import Finding, Ruling
from assignbench.importers import Document, ResultsTable
from assignbench.importers.blocks import Cell
from assignbench.importers.columns import TableColumn
from assignbench.importers.documents.pages import Line
from assignbench.importers.rows import TableRow
from assignbench.importers.unread import Unread, unread
from assignbench.importers.vocabulary import KEYS
from assignbench.papers.model import Paper, Place
from assignbench.papers.printed import Papers
from assignbench.papers.quantities import QUANTITIES
from assignbench.report.wording import counted, wrapped
from assignopt.errors import first_few
from assignopt.problems.gap import Sense

_WIDTH = 100
_LONGEST_LINE = 300  # characters; HTML may have a whole table on one line
_MOST_IN_FULL = 10
"""Of the findings that rest on one assumption. The others are only listed."""
_LABELS = {"erratum": "contradicted", "conflict": "undecided", "record": "undecided"}
_COUNTED = {"differs": "superseded", "not_comparable": "not checked"}
_READ_AS = {
    "proved": "proved",
    "feasible": "feasibility",
    "violation": "infeasibility",
    "sense": "sense",
}


class JudgedNumber(NamedTuple):
    """A number of the user's table, with its verdict."""

    table: ResultsTable
    row: TableRow
    column: TableColumn
    place: Place
    ruling: Ruling

    @property
    def text(self) -> str:
        return self.column.values[self.row].text

    @property
    def subject(self) -> str:
        return f"{self.column.title} of {self.row.label or self.place.row} = {self.text}"

    @property
    def is_derived(self) -> bool:
        return bool(self.column.formula or self.row.statistic)

    @property
    def cell(self) -> Cell:
        return self.table.block.cells[self.row.index][self.column.position]

    @property
    def location(self) -> str:
        return self.cell.place

    def optimum(self, open_too: bool = False) -> str:
        sense = self.column.sense or self.row.sense
        return known_optimum(self.row, self.column.quantity, sense, open_too)


class Reported(NamedTuple):
    """A finding in the user's terms."""

    verdict: str
    subject: str
    text: str
    source: Line | None = None


@dataclass(frozen=True, eq=False)
class AuditedFile:
    """The tables of a file, judged as the smallest paper."""

    name: str
    tables: list[ResultsTable]
    numbers: list[JudgedNumber]
    findings: list[Finding]
    document: Document

    @classmethod
    def of(
        cls, name: str, tables: list[ResultsTable], study: Study, document: Document | None = None
    ) -> "AuditedFile":
        audit = audit_papers(Papers([Paper(name, [table.printed for table in tables])]), study)
        numbers = []
        for table in tables:
            for row in table.rows:
                for column in table.columns:
                    if not column.kind or row not in column.values:
                        continue
                    key = table.keys.get((row, column))
                    own = row.label, column.method, column.quantity
                    place = Place(name, table.number, *(key or own))
                    unchecked = table.summaries.get((row, column), "a mark, not a value")
                    ruling = (
                        audit.rulings[place] if key else Ruling("not_comparable", str(unchecked))
                    )
                    numbers.append(JudgedNumber(table, row, column, place, ruling))
        return cls(name, tables, numbers, audit.findings, document or Document([], {}))

    @cached_property
    def by_place(self) -> dict[Place, JudgedNumber]:
        return {number.place: number for number in self.numbers}

    @cached_property
    def unread(self) -> list[Unread]:
        return list(unread(self.document, self.tables))

    def counts(self) -> Counter[str]:
        return Counter(number.ruling.verdict for number in self.numbers if number.text)

    def headline(self) -> str:
        counts = self.counts()
        verdicts = ["contradicted", "undecided", "differs", "confirmed", "not_comparable"]
        parts = [
            f"{counts[verdict]:,} {_COUNTED.get(verdict, verdict)}"
            for verdict in verdicts
            if counts[verdict] or verdict == "contradicted"
        ]
        tables = counted(len(self.tables), "table")
        read = f"{counted(counts.total(), 'number')} in {tables}: {', '.join(parts)}."
        lost = len(self.unread) + sum(bool(page.problem) for page in self.document.pages.values())
        return f"{read} Not read: {counted(lost, 'other place')}." if lost else read

    def reported(self, most_unread: int = 12) -> list[Reported]:
        """Errors first, and last what was not read."""
        order = {place: k for k, place in enumerate(self.by_place)}
        kinds = list(_LABELS)
        findings = sorted(self.findings, key=lambda f: (kinds.index(f.kind), order[f.places[0]]))
        shown: Counter[str] = Counter()
        only_listed: dict[str, list[str]] = {}
        alike: dict[object, tuple[Finding, list[JudgedNumber]]] = {}
        for finding in findings:
            numbers = [self.by_place[place] for place in finding.places]
            shown[finding.assumed] += 1
            if finding.assumed and shown[finding.assumed] > _MOST_IN_FULL:
                only_listed.setdefault(finding.assumed, []).append(_subject(numbers[:1], False))
                continue
            # One reason often holds for several values of an instance, such as a best and a mean.
            about = numbers[0].table, numbers[0].row.instance or numbers[0].row
            key = (
                (about, finding.kind, finding.text + finding.proviso)
                if len(numbers) == 1
                else finding
            )
            alike.setdefault(key, (finding, []))[1].extend(numbers)
        reported = [self._reported(*each) for each in alike.values()]
        for assumed, subjects in only_listed.items():
            subject = f"{len(subjects)} more, likewise wrong only if {assumed}"
            reported.append(Reported("undecided", subject, f"{', '.join(subjects)}."))
        reported += self._notes()
        if superseded := [n for n in self.numbers if n.ruling.verdict == "differs"]:
            changes = [f"{n.row.label} {n.text} by {n.optimum(open_too=True)}" for n in superseded]
            subject = (
                f"{counted(len(changes), 'best known value')}, improved since. This is no error"
            )
            reported.append(Reported("superseded", subject, f"{first_few(changes)}."))
        if self.unread:
            shorten = partial(textwrap.shorten, width=60, placeholder=" …")
            places = [f"{shorten(each.text) or '…'!r} ({each.place})" for each in self.unread]
            reported.append(Reported("not read", first_few(places, most_unread), ""))
        return reported + [Reported("not read", why, "") for why in self.document.problems()]

    def _reported(self, finding: Finding, numbers: list[JudgedNumber]) -> Reported:
        text = f"{finding.text}{finding.proviso}."
        if finding.grade != "arithmetic":  # that begins with a heading
            text = text[0].upper() + text[1:]
        subject = _subject(numbers, len(finding.places) > 1)
        return Reported(_LABELS[finding.kind], subject, text, self._line_of(numbers[0].cell))

    def _line_of(self, cell: Cell) -> Line:
        """The line as it was printed, or else the cells of its row."""
        page, number = self.document.pages.get(cell.grid.name), cell.grid.lines[cell.row]
        line = page.printed[number - 1] if page and number <= len(page.printed) else Line("")
        has_it = re.sub(r"\D", "", cell.text) in re.sub(r"\D", "", line.text)
        if line.text and has_it and len(line.text) <= _LONGEST_LINE:
            return line
        return line._replace(text="  ".join(filter(None, cell.grid.rows[cell.row])))

    def _notes(self) -> Iterator[Reported]:
        """The undecided values that belong to no finding, so that the headline adds up."""
        found = {place for finding in self.findings for place in finding.places}
        rest = [n for n in self.numbers if n.ruling.verdict == "undecided" and n.place not in found]
        if optima := [n.subject for n in rest if not n.is_derived]:
            subject = f"{counted(len(optima), 'value')} undecided, since the optimum is open"
            yield Reported("note", subject, f"{first_few(optima, 4)}.")
        if derived := [n.subject for n in rest if n.is_derived]:
            subject = f"{counted(len(derived), 'value')} undecided only because of the above"
            yield Reported("note", subject, f"{first_few(derived, 4)}.")


def known_optimum(row: TableRow, quantity: str, sense: Sense | None, open_too: bool = False) -> str:
    """The optimum of a row's instance, or with `open_too` its best known solution.

    It is empty unless the quantity is a value of the objective, as a time or a count is not.
    """
    if not row.instance or quantity not in QUANTITIES or QUANTITIES[quantity].kind != "value":
        return ""
    known = ledger.entry(row.instance, sense)
    return f"{known.solution.value:.0f}" if known.closed or open_too else ""


def screen(audited: AuditedFile, file: str) -> str:
    """The counts, each finding with its place and its evidence, and how each table was read."""
    blocks = [f"{file}: {audited.headline()}"]
    if findings := audited.reported():
        blocks.append("\n".join(map(_on_screen, findings)))
    first_with: dict[tuple[str, ...], str] = {}
    for table in audited.tables:
        lines = [_labelled(*pair) for pair in column_readings(table)]
        if (first := first_with.setdefault(tuple(lines), table.number)) != table.number:
            lines = [f"  The columns are read as in table {first}."]
        blocks.append("\n".join([wrapped(introduction(table), width=_WIDTH), *lines]))
    example = f"--column {audited.tables[0].prefix}2=lower_bound"
    hint = f"To read a column otherwise, give its number or heading: {example}"
    return _printable("\n\n".join(blocks) + f"\n{hint}")


def _on_screen(finding: Reported) -> str:
    """The source is not wrapped, so that it looks as it was printed."""
    source = f"{' ' * 16}> {finding.source.text.strip()}" if finding.source else ""
    parts = [_labelled(finding.verdict, finding.subject), source, _labelled("", finding.text)]
    return "\n".join(filter(None, parts))


def introduction(table: ResultsTable) -> str:
    """Where a table is, which instances it has, and what was decided about it as a whole."""
    plain = [row for row in table.rows if not row.statistic]
    labels = dict.fromkeys(row.label or "(no name)" for row in plain if not row.instance)
    unknown = [label if len(label) <= 40 else f"{label[:40]}…" for label in labels]
    public = sum(bool(row.instance) for row in plain)
    caption = textwrap.shorten(table.block.title, 60, placeholder=" …")
    _, grid, row, _ = table.block.cells[0][0]
    sentences = [
        f"Table {table.number}, from {grid.place(row)}{f' ({caption})' if caption else ''}:",
        f"{counted(len(plain), 'row')}, {'all' if not unknown else public} of public instances.",
    ]
    if has_values := any(column.kind == "value" for column in table.columns):
        sentences.append(table.sense_note)
    if unknown:
        sentences.append(f"Only arithmetic and logic apply to the unknown {first_few(unknown)}.")
    if has_values and not public:
        sentences.append(f"If they are public, name them: --instances {table.prefix}gap1 gap2")
    return " ".join(sentences)


def column_readings(table: ResultsTable) -> Iterator[tuple[str, str]]:
    """What the columns were read as. Those that were read alike share a line."""
    groups: dict[tuple[str, str, bool], list[TableColumn]] = {}
    for column in table.columns:
        groups.setdefault((*_reading(table, column), column.guessed), []).append(column)
    for key in sorted(groups, key=lambda key: key[0] == "not checked"):
        (label, remark, guessed), columns = key, groups[key]
        names = ", ".join(f"#{column.number} {column.heading}".strip() for column in columns)
        remarks = "; ".join(
            filter(None, [remark, _how_to_confirm(table, columns) if guessed else ""])
        )
        yield label, f"{names}: {remarks}" if remarks else names


def _how_to_confirm(table: ResultsTable, columns: Sequence[TableColumn]) -> str:
    options = " ".join(filter(None, map(table.option, columns)))
    return f"a guess; to confirm it, give {options}" if options else "a guess"


def _reading(table: ResultsTable, column: TableColumn) -> tuple[str, str]:
    """A label for a column, and a remark."""
    if column.quantity in KEYS:
        return "instance", ""
    if column.quantity in _READ_AS:
        return _READ_AS[column.quantity], column.note
    if not column.kind:
        return "not checked", ""
    title = QUANTITIES[column.quantity].title.removesuffix(" %").removesuffix(" of the runs")
    remark = "; ".join(filter(None, [column.formula.text if column.formula else "", column.note]))
    if column.kind == "value" or column.formula:
        return title, remark
    what = "" if column.kind == "other" else title
    is_summed = any(row.statistic and (row, column) in table.keys for row in table.rows)
    remark = "; ".join(filter(None, [what and f"read as {what}", remark]))
    return "summary only" if is_summed else "not checked", remark


def _subject(numbers: Sequence[JudgedNumber], are_alternatives: bool) -> str:
    first, *rest = numbers
    subject = f"{first.subject} ({first.location})"
    if are_alternatives:
        return f"{subject}, or else {first_few([n.subject for n in rest], 3)}"
    others = [
        f"{n.column.title} = {n.text}" + ("" if n.row is first.row else f" ({n.location})")
        for n in rest
    ]
    return f"{subject}, and also {first_few(others)}" if rest else subject


def _labelled(label: str, text: str) -> str:
    return wrapped(text, f"  {label:<13} ", " " * 16, _WIDTH)


def _printable(text: str) -> str:
    """A table's text must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
