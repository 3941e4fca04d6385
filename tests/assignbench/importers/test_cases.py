"""The command on made-up tables of the kinds that people publish, each with its answer."""

import csv
from pathlib import Path

import pytest

from support.harness import invoke, rows_of

pytestmark = pytest.mark.usefixtures("folder")

CASES = Path(__file__).parents[2] / "cases" / "tables"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text("utf-8").splitlines()))


def verdicts(*arguments, status=0):
    result = invoke("audit", *map(str, arguments), "--output", "out.csv", status=status)
    return rows_of("out.csv"), result.stdout


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_case_gives_its_findings_and_no_others(case):
    rows, screen = verdicts(CASES / case["file"], *case["options"].split())
    contradicted = {row["published"] for row in rows if row["verdict"] == "contradicted"}
    undecided = {row["published"] for row in rows if row["verdict"] == "undecided"}
    flagged = set(case["flagged"].split())
    assert contradicted == set(case["contradicted"].split()) and flagged <= undecided
    assert screen.count("\n  undecided ") == bool(flagged)
    assert len(screen.splitlines()) < 30


def test_a_guess_contradicts_nothing_and_the_screen_shows_the_option():
    rows, screen = verdicts(CASES / "no-header.txt", "--strict")
    assert [row["published"] for row in rows if row["verdict"] == "undecided"] == ["102430"]
    assert "--column 2=optimum" in screen and "toy7" in screen
    verdicts(CASES / "no-header.txt", "--strict", "--column", "2=opt", status=1)


def test_a_finding_has_its_place_its_evidence_and_how_to_recheck_it():
    rows, screen = verdicts(CASES / "wide.csv")
    wrong = {row["published"]: row for row in rows if row["verdict"] == "contradicted"}
    grades = {value: row["evidence"] for value, row in wrong.items()}
    assert grades == {"1399": "certificate", "0.17": "arithmetic", "12690": "solution"}
    assert "assignbench ledger check c10100" in wrong["1399"]["reason"]
    assert wrong["1399"]["location"] == "line 3, column 4" and "(line 3, column 4)" in screen
    assert all(row["evidence"] for row in rows if row["verdict"] != "not_comparable")
    assert "100·(UB − [Best known])/[Best known]" in screen


def test_the_sense_is_said_and_can_be_given():
    assert "Minimized, by the values" in verdicts(CASES / "minimized.csv")[1]
    rows, screen = verdicts(CASES / "minimized.csv", "--maximize")
    assert "Maximized, by the option" in screen and "confirmed" not in {r["verdict"] for r in rows}


def test_hints_name_the_likely_cause():
    screen = " ".join(verdicts(CASES / "flagged.csv")[1].split())
    assert "11577.000001 that was rounded up" in screen and "default gap of 0.01%" in screen
    assert "3 superseded" in verdicts(CASES / "superseded.md")[1]


def test_the_page_has_the_table_as_text_with_a_verdict_on_each_number():
    Path("t.csv").write_text("Instance,<i>LB</i>,Time\nc05100,1940,3\n<script>,5,=1\n")
    invoke("audit", "t.csv", "--html", "t.html")
    page = Path("t.html").read_text("utf-8")
    assert "<script" not in page and "&lt;script&gt;" in page
    assert 'class="contradicted">1940<sup>✗' in page and 'class="not_comparable">3<sup>' in page


def test_a_paper_that_ships_is_audited_by_name():
    invoke("audit", "senne-bp", "--html", "t.html")
    assert "senne-bp, table 2" in Path("t.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", [], "is empty"),
        ("Only prose, of 2 lines.\nNo table.", [], "has no table of results"),
        ("a,5\nb,6\n", [], "--column 2=best_value"),
        (
            "name,lb\nc05100,1\n",
            ["--column", "ub=optimum"],
            "no column 'ub'; give a number up to 2",
        ),
        ("name,lb\nc05100,1\n", ["--column", "lb=optimun"], "did you mean 'optimum'"),
        ("name,lb\nc05100,1\n", ["--column", "lb"], "NAME_OR_NUMBER=QUANTITY"),
        ("name,lb\nc05100,1\n", ["--html", "t.csv"], "would overwrite"),
    ],
)
def test_bad_input_gets_one_message(content, options, cause):
    Path("t.csv").write_text(content)
    result = invoke("audit", "t.csv", *options, status=2)
    assert cause in result.stderr and len(result.stderr.splitlines()) == 1 and not result.stdout
