"""The tables of a LaTeX document, or of a fragment of one, as grids."""

import re
from bisect import bisect
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from assignbench.audit.assumptions import assuming, harmless
from assignopt.formats.grids.grid import Grid, clipped_span

_ENVIRONMENT = re.compile(
    r"\\(begin|end)\s*\{(tabular[x*y]?|longtable\*?|xltabular|supertabular|(?:long)?tblr"
    r"|(?:long)?tabu|NiceTabular|array)\}"
)
_TAKES_A_WIDTH = {"tabularx", "tabular*", "tabulary", "xltabular"}
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"
"""An argument in braces, with up to three levels of braces inside."""
_OPTION = r"(?:\s*\[[^\]&]*\])"
_SEPARATOR = re.compile(
    r"(?P<row>(?:\\\\|\\tabularnewline|\\cr\b)\*?(?:\s*\[\s*-?[\d.]+\s*[a-z\\]+\s*\])?)"
    r"|(?P<cell>&)|(?P<open>\{|\\begin\b)|(?P<close>\}|\\end\b)|\\."
)
_RULE = re.compile(
    r"\\(?:(?:top|mid|bottom)rule|hline|hdashline|addlinespace|end(?:first)?head|end(?:last)?foot)"
    rf"{_OPTION}?|\\(?:cmidrule|cline|cdashline|hhline|Xhline|noalign|label|rowcolor)"
    rf"{_OPTION}?(?:\([^()]*\))?{_GROUP}|\\specialrule(?:{_GROUP}){{3}}"
    rf"|\\caption\*?{_OPTION}?{_GROUP}"
)
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{?\s*(\d{{1,4}})\s*\}}?\s*{_GROUP}")
_MULTIROW = re.compile(
    rf"\\multirow{_OPTION}?\s*\{{\s*(-?\d{{1,4}})[.\d]*\s*\}}{_OPTION}?\s*(?:\*|{_GROUP}){_OPTION}?"
)
_CAPTION = re.compile(rf"\\caption(?:of\{{table\}})?\*?{_OPTION}?\s*({_GROUP})")
_FLOAT = re.compile(r"\\(?:begin|end)\s*\{(?:sideways)?table\*?\}")
_NO_TEXT = re.compile(
    rf"\\(?:[hv]?phantom|[hv]space\*?|cellcolor|color|textcolor|colorbox|rotatebox|raisebox"
    rf"|scalebox|parbox|cite[pt]?|footnote|label|href){_OPTION}*\s*{_GROUP}"
    rf"|\\(?:rule|resizebox|fontsize){_OPTION}?(?:{_GROUP}){{2}}|\\footnotemark{_OPTION}?"
    rf"|\\begin\{{tabular\}}{_OPTION}?{_GROUP}|\\end\{{tabular\}}"
    rf"|\\(?:makecell|shortstack|thead|num|numprint|mbox|makebox|texttt|textsf|bm){_OPTION}*(?=\s*\{{)"
)
"""Commands, with those of their arguments that are not printed in the cell."""
_SIGNS = {
    r"\\ding\{5[12]\}|\\cmark\b|\\checkmark\b": "✓",
    r"\\ding\{5[3-6]\}|\\xmark\b": "✗",
    r"\\textless\b": "<",
    r"\\textgreater\b": ">",
    r"\\(?:textsuperscript|tnote)\b": "^",
    r"\\overline\b": r"\\bar",
    r"\\math(?:tt|sf|bf|it)\b|\\boldsymbol\b": r"\\mathrm",  # or else they give 𝚌𝟶𝟻𝟷𝟶𝟶
    r"\\underline\s*(?:\{([A-Za-z])\}|\s([A-Za-z]))": "\\1\\2\u0332",
}
_STYLE = re.compile(
    r"bf|it|em|rm|sf|tt|sc|\w+series|\w+shape|\w+family|boldmath|tiny|small|\w+size|centering"
)
"""Commands that pylatexenc does not know, and that only choose a font."""


def latex_grids(text: str) -> list[Grid]:
    r"""One grid for each `tabular` or similar environment, or for rows that stand in none.

    Examples
    --------
    >>> latex_grids(r"\begin{tabular}{lr} a & \textbf{1\,931}$^*$ \\ \end{tabular}")[0].rows
    [['a', '1 931^*']]
    """
    text = re.sub(r"(\\.)|%.*", lambda match: match[1] or "", text)
    line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
    bodies = list(_bodies(text))
    if not bodies and len(re.findall(r"(?m)^[^&\n]*&.*\\\\", text)) > 1:
        bodies = [(0, len(text))]
    floats = [0, *(match.start() for match in _FLOAT.finditer(text)), len(text)]
    grids = []
    for start, end in bodies:
        grid = _grid(text, start, end, line_starts)
        after = min(bisect(floats, start), len(floats) - 1)
        first, last = (floats[after - 1], floats[after]) if after % 2 == 0 else (start, end)
        if caption := _CAPTION.search(text, first, last):
            grid.caption = latex_text(caption[1])
        grid.notes = latex_text(text[end:last][:1000])
        grids.append(grid)
    return grids


@lru_cache(maxsize=4096)
def latex_text(source: str) -> str:
    """What LaTeX prints for a cell. A superscript follows a `^`, so that it joins no number.

    An unknown macro is taken to print its arguments, and the text carries that assumption.
    """
    if not re.search(r"[\\{}$~]|--", source):
        return " ".join(source.split())
    source = re.sub(r"(?<=\d)\\textcolor\{white\}\{[^{}]*\}", "", source)  # it only pads
    unknown = re.findall(r"\\(?:text)?color\{white\}|\\footnote", source)
    source = _NO_TEXT.sub("", source).replace("\\\\", " ").replace("}{", "} {")
    for pattern, sign in _SIGNS.items():
        source = re.sub(pattern, sign, source)
    for name in re.findall(r"\\([A-Za-z]+)", source):
        if not (_STYLE.fullmatch(name) or _converter().latex_context.get_macro_spec(name)):
            unknown.append(f"\\{name}")
    try:
        text = " ".join(_converter().latex_to_text(source).split())
    except (IndexError, KeyError, TypeError, ValueError, AttributeError, RecursionError):
        return source.strip()  # pylatexenc fails in many ways on a command with no argument
    return assuming(text, harmless(f"the macro {unknown[0]}")) if unknown else text


@cache
def _converter() -> Any:
    from pylatexenc.latex2text import LatexNodes2Text

    return LatexNodes2Text()


def _bodies(text: str) -> Iterator[tuple[int, int]]:
    """Where the rows of each outermost table start and end."""
    depth = start = 0
    for match in _ENVIRONMENT.finditer(text):
        if match[1] == "begin":
            if depth == 0:
                count = 2 if match[2] in _TAKES_A_WIDTH else 1
                arguments = re.compile(rf"(?:{_OPTION}?\s*{_GROUP}){{{count}}}")
                start = (arguments.match(text, match.end()) or match).end()
            depth += 1
        elif depth:
            depth -= 1
            if depth == 0:
                yield start, match.start()
    if depth:  # the end of the table was not copied
        yield start, len(text)


def _grid(text: str, start: int, end: int, line_starts: list[int]) -> Grid:
    rows: list[list[str]] = []
    lines = []
    spans = {}
    for position, cells in _rows(text, start, end):
        row: list[str] = []
        for source in (_RULE.sub("", cell) for cell in cells):
            wide, high = _MULTICOLUMN.search(source), _MULTIROW.search(source)
            width = clipped_span(wide[1]) if wide else 1
            height = int(high[1]) if high else 1
            printed = latex_text(_MULTIROW.sub("", _MULTICOLUMN.sub("", source)).strip())
            top = len(rows)
            if height < -1 and top + height + 1 >= 0 and len(rows[top + height + 1]) > len(row):
                top, height = top + height + 1, -height  # written in the last of its rows
                rows[top][len(row)], printed = printed, ""
            if width > 1 or height > 1:
                spans[top, len(row)] = (max(height, 1), width)
            row += [printed, *[""] * (width - 1)]
        if any(row) or len(row) > 1:
            rows.append(row)
            lines.append(bisect(line_starts, position))
    return Grid(rows, lines, spans=spans)


def _rows(text: str, start: int, end: int) -> Iterator[tuple[int, list[str]]]:
    """The position of each row's first `&` or end, and the source of its cells."""
    cells: list[str] = []
    depth = position = 0
    for match in _SEPARATOR.finditer(text, start, end):
        if match["open"]:
            depth += 1
        elif match["close"]:
            depth = max(depth - 1, 0)
        elif depth == 0 and (match["cell"] or match["row"]):
            if not cells:
                position = match.start()
            cells.append(text[start : match.start()])
            start = match.end()
            if match["row"]:
                yield position, cells
                cells = []
    yield position if cells else start, [*cells, text[start:end]]
