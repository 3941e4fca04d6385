import sys

import pytest

from assignbench.importers.documents import read_printed
from assignbench.importers.documents.latex import latex_text
from assignopt import InputError
from assignopt.formats.grids import Grid
from support.tables import pdf

PROSE = "Some prose, with 2 numbers; and 3 signs | too.\n\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "input.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def grids(path):
    return [part for part in read_printed(path) if isinstance(part, Grid)]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("name,value\na_1,12\n", 2),
        ("name\t\tvalue\na_1\t12\n", 2),
        (PROSE + "| name | value |\n|---|--:|\n| `a_1` | **12** |\n", 5),
        (PROSE * 3 + "```\nname;value\na_1;12\nb;3\n```\n", 9),
        ("┌────┬─────┐\n│name│value│\n├────┼─────┤\n│a_1 │ 12  │\n└────┴─────┘\n", 4),
        ("<p>1, 2<table>\n<tr><th>name<th>value\n<tr><td>a<sub>1</sub><td><s>9</s>12</table>", 3),
        ("name & value \\\\ \\hline\na\\_1 & $12$ \\\\\n", 2),
        (
            "\\begin{tabularx}{\\textwidth}{@{}l*{1}{r}}\\toprule % a & b \\\\\n"
            "name & \\makecell[c]{value} \\\\[2pt] \\cmidrule(lr){1-2}\n"
            "a\\_1 & \\cellcolor{gray!20}\\phantom{0}\\best{12} \\\\\n\\bottomrule\\end{tabularx}",
            3,
        ),
    ],
)
def test_each_format_gives_the_same_cells_and_their_lines(saved, text, line):
    (grid,) = grids(saved(text))
    rows = {at: list(filter(None, row)) for at, row in zip(grid.lines, grid.rows, strict=True)}
    assert ["name", "value"] in rows.values() and rows[line] == ["a_1", "12"]


@pytest.mark.parametrize(
    "text",
    [
        "<table><caption>Costs</caption><tr><td rowspan=2>a<td colspan=2>b<tr><td>c<td>d</table>",
        r"\begin{table}\begin{tabular}{lll}\multirow{2}{*}{a} & \multicolumn{2}{c}{b} \\ & c & d"
        r"\end{tabular}\caption{Costs}\end{table}",
        r"\begin{longtable}{lll}\caption{Costs}\\ & \multicolumn{2}{c}{b} \\"
        r"\multirow{-2}{*}{a} & c & d\end{longtable}",
    ],
)
def test_merged_cells_and_captions_are_kept(saved, text):
    (grid,) = grids(saved(text))
    assert (grid.rows, grid.caption) == ([["a", "b", ""], ["", "c", "d"]], "Costs")
    assert grid.spans == {(0, 0): (2, 1), (0, 1): (1, 2)}


@pytest.mark.parametrize(
    "source",
    [r"1931$^{2}$", r"1931\textsuperscript{2}", r"1931\tnote{2}", r"1931^2\footnote{3}\cite{x4}"],
)
def test_a_footnote_joins_no_number(source):
    assert latex_text(source) == "1931^2"


def test_decimal_commas_do_not_make_text_a_csv_file(saved):
    (page,) = read_printed(saved("name gap time\na 0,5 12,25\nb 0,25 3,5\n"))
    assert [word.text for word in page.rows[1]] == ["a", "0,5", "12,25"]


def test_a_pdf_gives_its_words_by_page_and_line(saved):
    pytest.importorskip("pdfplumber")
    (page,) = read_printed(saved(pdf([["name", "value"], ["a", "12"]])))
    assert [[word.text for word in row] for row in page.rows] == [["name", "value"], ["a", "12"]]
    assert page.name == "page 1" and page.rows[0][1].right == pytest.approx(page.rows[1][1].right)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"\x89PNG\r\n", "is an image"),
        (b"%PDF-1.4\nbroken", "is a damaged PDF"),
        (pdf([[""]]), "is a PDF with no text"),
        (bytes(range(256)), "is not a text file"),
    ],
)
def test_an_unreadable_file_gets_its_cause(saved, data, cause):
    pytest.importorskip("pdfplumber")
    with pytest.raises(InputError, match=rf"input\.txt: {cause}"):
        read_printed(saved(data))


def test_without_the_extra_a_pdf_names_it(saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "pdfplumber", None)
    with pytest.raises(InputError, match=r"assignbench\[pdf\]"):
        read_printed(saved(pdf([["a"]])))
