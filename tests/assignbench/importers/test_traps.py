"""Made-up files with a trap each, of the kinds that once led to false accusations or lost rows."""

import base64
import io
import re
from collections import Counter
from pathlib import Path

import pytest

from support.harness import ROOT, invoke, rows_of

pytestmark = pytest.mark.usefixtures("folder")

OUTCOMES = {  # how many numbers are read and confirmed, and which are contradicted and undecided
    "blocks-repeated-name.pdf": (24, 0, "", "12742"),
    "class-beside-text.pdf": (72, 48, "", ""),
    "clockwise.pdf": (10, 10, "", ""),
    "cross-mark.tex": (9, 9, "", ""),
    "detached-mark.pdf": (45, 21, "", ""),
    "file-by-position.csv": (20, 0, "", "445"),
    "hidden-draft.xlsx": (10, 10, "", ""),
    "inner-totals.csv": (104, 78, "", ""),
    "many-near-optima.csv": (7, 2, "", "24932 23308 45749 44881 102428"),
    "math-font-names.tex": (10, 10, "", ""),
    "mathml.html": (10, 10, "", ""),
    "method-headings-far.csv": (54, 0, "", "1695 1357"),
    "method-named-standard.csv": (8, 7, "1409.5", ""),
    "overprinted-bold.pdf": (10, 10, "", ""),
    "own-names.csv --instances gap1 gap2": (20, 20, "", ""),
    "runs-under-titles.txt": (15, 0, "", "583.0"),
    "solutions-as-bounds.csv": (12, 0, "", "1694 1358 1157"),
    "textless.tex": (23, 23, "", ""),
    "two-mean-rows.csv": (23, 3, "", ""),
    "unread-cell.csv": (3, 3, "", ""),
    "values.solu": (6, 5, "3457", ""),
}


def audit(case, *options, status=0):
    if ".pdf" in case:
        pytest.importorskip("pdfplumber")
    file, *own = case.split()
    return invoke("audit", ROOT / "tests/cases/reading" / file, *own, *options, status=status)


@pytest.mark.parametrize("case", OUTCOMES)
def test_each_case_has_its_outcome_and_each_finding_is_listed(case):
    screen = audit(case, "--output", "out.csv").stdout
    rows = [row for row in rows_of("out.csv") if row["published"] and row["reason"] != "not read"]
    flagged = [
        " ".join(row["published"] for row in rows if row["verdict"] == verdict)
        for verdict in ("contradicted", "undecided")
    ]
    confirmed = Counter(row["verdict"] for row in rows)["confirmed"]
    assert (len(rows), confirmed, *flagged) == OUTCOMES[case]
    assert all(f"= {value} (" in screen for value in " ".join(flagged).split())


@pytest.mark.parametrize(
    ("case", "status", "says"),
    [
        ("unread-cell.csv", 0, "not read '14O1' (line 3, column 2)"),
        ("hidden-draft.xlsx", 0, "sheet 'draft' is hidden, and was left out"),
        ("own-names.csv", 0, "--instances"),
        ("class-beside-text.pdf", 0, "24 rows, all of public instances"),
        ("values.solu", 0, "> =opt= c05200 3457"),
        ("cover-then-scan.pdf", 2, "page 2, page 3 is an image; type its tables, or apply OCR"),
        ("garbled-font.pdf", 2, "text that cannot be decoded; type its tables, or apply OCR"),
        ("c10100.log", 2, "a solver's log, which is not read; give a line for each run"),
    ],
)
def test_the_answer_says_why(case, status, says):
    assert says in " ".join(audit(case, status=status).output.split())


def test_the_line_that_the_refusal_of_a_log_suggests_is_read():
    line = re.search("`(.*)`", audit("c10100.log", status=2).stderr)[1]
    Path("runs.log").write_text(line.replace("1402", "1404"))
    assert "1404" in invoke("audit", "runs.log", "--strict", status=1).stdout


def test_a_finding_in_a_pdf_shows_its_page_its_line_and_a_picture_of_it():
    screen = audit("blocks-repeated-name.pdf", "--html", "out.html").stdout
    assert "(page 1, line 3," in screen and "c5-200 3456 d5-100 12742\n" in screen
    (address,) = re.findall(r'src="data:image/png;base64,([^"]+)"', Path("out.html").read_text())
    image = pytest.importorskip("PIL.Image").open(io.BytesIO(base64.b64decode(address)))
    darkest, lightest = image.convert("L").getextrema()
    assert image.width > 10 * image.height and darkest < 100 < lightest
