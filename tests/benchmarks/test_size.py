"""Targets for the size of the code, against the release 8ed3879. Both are still missed."""

import pytest

from support.harness import ROOT

HARNESS = ROOT / "workflows" / "assignbench"


def lines(folder, without=()):
    files = (file for file in folder.rglob("*.py") if file.stem not in without)
    return sum(len(file.read_text("utf-8").splitlines()) for file in files)


@pytest.mark.xfail(reason="the assumptions and the list of unread cells took more than they saved")
def test_the_readers_of_tables_are_no_longer_than_they_were():
    """Without the import of runs into a comparison, they had 3,659 lines."""
    print(now := lines(HARNESS / "importers", without=("imported", "run_file")))
    assert now <= 3659


@pytest.mark.xfail(reason="real outputs and the DataFrame took as many lines as they saved")
def test_the_way_from_a_suite_to_its_tables_is_1500_lines_shorter():
    """These folders had 6,596 lines. They have gained features since, which count against it."""
    print(now := sum(lines(HARNESS / x) for x in ("workflow", "suites", "analysis", "report")))
    assert now <= 6596 - 1500
