from pathlib import Path

import pytest

from assignbench.analysis.study import Study
from assignbench.audit.engine import audit_papers
from assignbench.importers import read_grids, tables_in
from assignbench.papers.folder import load_papers
from assignbench.papers.model import Paper
from assignbench.papers.printed import Papers
from assignbench.suites.model import load_suite
from assignopt import InputError
from support.harness import ROOT, invoke

pytestmark = pytest.mark.usefixtures("folder")

CASES = sorted(file for file in ROOT.glob("tests/cases/tables/*.*") if file.stem != "expected")
CASES += [ROOT / "tests/cases/reading" / name for name in ("many-near-optima.csv", "values.solu")]
AWKWARD = (
    'Instance,"yes: #1 {UB}",no LB,Time [s],Time [s],method\n'
    "c05100,1931,1920,1,2,3\nall,5,4,1,2,3\n=1+1,7,6,1,2,3\nc05100,1940,1900,-,2,3\n"
    "c10100,1300^a,1200,1,2,3\n"
)


def verdicts(papers):
    rulings = audit_papers(papers, Study("", {})).rulings
    return sorted((p.table, p.row, p.quantity, r.verdict) for p, r in rulings.items())


@pytest.mark.parametrize("table", [*CASES, Path("awkward.csv")], ids=lambda file: file.name)
def test_the_folder_gets_the_verdicts_of_the_table_that_it_came_from(table):
    Path("awkward.csv").write_text(AWKWARD)
    invoke("new", "mine", "--paper", "--from", table)
    tables = tables_in(read_grids(table), str(table))
    alone = Papers([Paper("mine", [each.printed for each in tables])])
    assert verdicts(load_papers("papers/mine")) == verdicts(alone)


def test_without_a_table_it_starts_with_one_that_is_right_and_has_nothing_to_run():
    invoke("new", "mine", "--paper")
    assert {verdict for *_, verdict in verdicts(load_papers("papers/mine"))} == {"confirmed"}
    with pytest.raises(InputError, match="name the variant"):
        load_suite("quick", "papers/mine")


def test_the_claim_that_it_suggests_is_valid():
    invoke("new", "mine", "--paper")
    file = Path("papers/mine/paper.yaml")
    head, _, claim = file.read_text().partition("# claims:")
    file.write_text(head + "claims:" + claim.replace("\n# ", "\n"))
    assert len(load_papers("papers/mine").named["mine"].claims) == 1


def test_nothing_is_overwritten_and_a_bad_table_leaves_no_folder():
    invoke("new", "mine", "--paper")
    assert "exists" in invoke("new", "mine", "--paper", status=2).stderr
    Path("prose.txt").write_text("No numbers here.\n")
    invoke("new", "other", "--paper", "--from", "prose.txt", status=2)
    assert not Path("papers/other").exists()
    assert "--paper" in invoke("new", "other", "--from", "prose.txt", status=2).stderr


def test_tables_keep_their_printed_numbers_and_a_continuation_is_no_table():
    Path("paper.txt").write_text(
        "Table 2: Small\nInstance  Best  Time\nc05100    1931   1.0\nc10100    1402   2.0\n\n"
        "Table 2 (continued)\nInstance  Best  Time\nc20100    1243   6.0\nMean      1525   7.0\n\n"
        "Table 4.1: Large\nInstance  Best  Time\nc05200    3456   1.0\nc10200    2806   2.0\n"
    )
    invoke("new", "mine", "--paper", "--from", "paper.txt")
    first, second = load_papers("papers/mine").named["mine"].tables
    assert (first.number, second.number) == ("2", "4.1")
    assert [row.name for row in first.rows] == ["c05100", "c10100", "c20100", "Mean"]
