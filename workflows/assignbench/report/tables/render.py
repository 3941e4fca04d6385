"""A sheet as CSV, Markdown, LaTeX and plain text. In each, a user's text stays text."""

import io
import re
from collections.abc import Iterable
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from assignbench.report.tables.sheet import Sheet
from assignopt.formats.atomic import write_atomically
from assignopt.formats.table import write_table

_LATEX = {
    **{symbol: f"\\{symbol}" for symbol in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " "},
    **{"[": "{[}", "]": "{]}", "*": "{*}"},  # after \\ or a rule they would be read as arguments
    **{"–": "--", "−": "$-$", "×": r"$\times$", "·": r"$\cdot$", "†": r"\dag{}", "‡": r"\ddag{}"},
}
_ROWS_A_PAGE, _PROSE_ROWS_A_PAGE = 44, 8
_PROSE = 48  # characters beyond which a column of words wraps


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


def latex(sheet: Sheet) -> str:
    """Floats for `\\input`, a page of rows in each. They need booktabs and graphicx."""
    columns, rows = sheet.shown_columns(), list(sheet.shown_texts())
    widest = [max((len(row[k]) for row in rows), default=0) for k in range(len(columns))]
    shapes = [
        "r" if not column.words else "p{20em}" if width > _PROSE else "l"
        for column, width in zip(columns, widest, strict=True)
    ]
    size = _PROSE_ROWS_A_PAGE if max(widest) > 2 * _PROSE else _ROWS_A_PAGE
    body = list(map(_latex_row, sheet.marked_up(_latex_text, r"\textbf{{{}}}")))
    if sheet.ends_with_summary:
        body[-1] = "\\midrule\n" + body[-1]
    narrow_gaps = r"\setlength{\tabcolsep}{3pt}" if sheet.column_groups() else ""
    lines = []
    for first in range(0, len(rows) or 1, size):
        notes = sheet.notes if first + size >= len(rows) else []
        lines += [
            r"\begin{table}[htbp]\centering\small" + narrow_gaps,
            rf"\caption{{{_latex_text(sheet.title)}{' (continued)' if first else ''}}}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{''.join(shapes)}}}",
            r"\toprule",
            *_latex_groups(sheet),
            _latex_row(_latex_text(column.title) for column in columns),
            r"\midrule",
            *body[first : first + size],
            r"\bottomrule",
            r"\end{tabular}}",
            *(
                rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {_latex_text(n)}}}"
                for n in notes
            ),
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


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


def _latex_groups(sheet: Sheet) -> list[str]:
    """The row of spanning headings and the rules under them, if the sheet has any."""
    headings, rules, first = [], [], 1
    for name, span in sheet.column_groups():
        if name:
            headings.append(rf"\multicolumn{{{span}}}{{c}}{{{_latex_text(name)}}}")
            rules.append(rf"\cmidrule(lr){{{first}-{first + span - 1}}}")
        else:
            headings += [""] * span
        first += span
    return [_latex_row(headings), " ".join(rules)] if rules else []


def _latex_row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _latex_text(text: str) -> str:
    """pdfLaTeX's default fonts lack most of Unicode, so what they lack is shown by its code."""
    usual = re.compile(r"[ -~]|(?![ÐÞðþ])[À-ÿ]")
    return "".join(_LATEX.get(c) or (c if usual.match(c) else f"(U+{ord(c):04X})") for c in text)
