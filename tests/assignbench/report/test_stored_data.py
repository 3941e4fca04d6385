"""The smoke suite's data on generated instances, as the release that wrote format 1 stored it."""

import shutil
from pathlib import Path

import pytest

from assignbench.analysis.study import Study
from assignbench.layout import Layout
from assignbench.report.contents import by_todays_code, other_code_note
from support.harness import ROOT, invoke, record, rows_of, study_of

FIXTURES = ROOT / "tests" / "fixtures"
OTHER_CODE = "made by other code than today"


@pytest.mark.slow
def test_it_still_builds_its_report_and_only_page_and_summary_say_that_it_is_old(folder):
    layout = Layout("smoke")
    shutil.copytree(FIXTURES / "smoke-data-format-1", layout.data)
    said = " ".join(invoke("report", "--suite", "smoke").stdout.split())
    then, now = (
        rows_of(FIXTURES / "smoke-sl-summary.csv"),
        rows_of(layout.tables / "sl-summary.csv"),
    )
    assert len(then) == 4
    assert [row["ours, time"] for row in now] == [row["ours, time"] for row in then]
    assert len(rows_of(layout.tables / "audit.csv")) == 4769
    assert len(rows_of(layout.tables / "runs.csv")) == 34
    assert OTHER_CODE in said and OTHER_CODE in layout.page.read_text("utf-8")
    assert not [file for file in layout.tables.glob("*.*") if OTHER_CODE in file.read_text("utf-8")]


def test_experiments_of_earlier_code_have_no_say_in_whether_this_machine_agrees(folder):
    shutil.copytree(FIXTURES / "smoke-data-format-1", Layout("smoke").data)
    study = Study.load(Layout("smoke"))
    assert len(study.experiments) == 6 and by_todays_code(study).experiments == {}


def test_an_imported_result_is_never_called_outdated():
    assert other_code_note(study_of([record(variant_origin="imported")]), Path()) is None
