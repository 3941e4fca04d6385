"""A sheet as CSV, Markdown, LaTeX and plain text. In each, a user's text stays text."""

import io
import re
from collections.abc import Iterable
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from assignbench.report.tables.latex import latex
from assignbench.report.tables.sheet import Sheet
from assignopt.formats.atomic import write_atomically
from assignopt.formats.table import write_table


def write_sheet(sheet: Sheet, folder: Path) -> list[Path]:
    csv, md, tex = files = [folder / f"{sheet.name}.{suffix}" for suffix in ("csv", "md", "tex")]
    titles = [column.full_title for column in sheet.columns]
    order = [*range(len(titles)), *map(titles.index, sheet.former_titles)]
    rows = [[row[k].text for k in order] for row in sheet.entries()]
    write_table(csv, [*titles, *sheet.former_titles.values()], rows)
    write_atomically(md, markdown(sheet))
    write_atomically(tex, latex(sheet))
    return files


def markdown(sheet: Sheet) -> str:
    def line(texts: Iterable[str]) -> str:
        return f"| {' | '.join(texts)} |"

    columns = sheet.shown_columns()
    table = [
        line(markdown_text(column.full_title) for column in columns),
        line("---" if column.words else "--:" for column in columns),
        *map(line, sheet.marked_up(markdown_text, "**{}**")),
    ]
    blocks = [f"# {markdown_text(sheet.title)}", "\n".join(table), *map(markdown_text, sheet.notes)]
    return "\n\n".join(blocks) + "\n"


def markdown_text(text: str) -> str:
    text = re.sub(r"[\\`*|$~]|(?<!\w)_|_(?!\w)|(?<=\])\(", r"\\\g<0>", " ".join(text.split()))
    return text.replace("&", "&amp;").replace("<", "&lt;")


def latex_document(sheets: Iterable[Sheet]) -> str:
    """A document that inputs every table."""
    preamble = [
        r"\documentclass{article}",
        r"\usepackage[a4paper,margin=15mm]{geometry}",
        r"\usepackage{booktabs,graphicx}",
        r"\begin{document}",
    ]
    body = [rf"\input{{{sheet.name}.tex}}\clearpage" for sheet in sheets]
    return "\n".join([*preamble, *body, r"\end{document}"]) + "\n"


def plain(sheet: Sheet, width: int = 120) -> str:
    """For a terminal, without the notes."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in sheet.shown_columns():
        table.add_column(
            Text(column.full_title), justify="left" if column.words else "right", overflow="fold"
        )
    for row in sheet.shown_texts():
        table.add_row(*map(Text, row))
    output = io.StringIO()
    Console(file=output, width=width, color_system=None, force_terminal=False).print(table)
    return "\n".join([sheet.title, "", *map(str.rstrip, output.getvalue().splitlines())])
