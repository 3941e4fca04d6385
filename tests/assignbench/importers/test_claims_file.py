from functools import cache
from pathlib import Path

import pytest

from assignbench.analysis.study import Study
from support.harness import invoke, rows_of

pytestmark = pytest.mark.usefixtures("folder")

CLEAN = (
    "row,quantity,value\nc05100,optimum,1931\nc05100,lower_bound,1931.5\ngap1-1,best_value,337\n"
)


@pytest.fixture(scope="module", autouse=True)
def runs_loaded_once():
    """Every audit here would read the same full suite again, which takes a second or two."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Study, "load", cache(Study.load))
        yield


def judged(data, status=0):
    Path("claims.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    result = invoke("audit", "claims.csv", "--output", "out.csv", status=status)
    return [row["verdict"] for row in rows_of("out.csv")], result


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("c05100,optimum,1931", "confirmed"),
        ("c05100,optimum,1930", "contradicted"),
        ("c05100,optimum,1932", "contradicted"),
        ("c05100,best_value,1930", "contradicted"),
        ("c05100,best_value,1940", "confirmed"),
        ("c05100,lower_bound,1930.9", "confirmed"),  # above the master's value, as with cuts
        ("c05100,lower_bound,1931.01", "confirmed"),  # within its last digit
        ("c05100,lower_bound,1931.5", "contradicted"),
        ("c05100,master_value,1", "not_comparable"),
        ("c05100,seconds,3", "not_comparable"),
        ("gap1-1,best_value,337", "contradicted"),  # a maximization
        ("gap1-1,best_value,330", "confirmed"),
        ("gap1-1,upper_bound,335", "contradicted"),
        ("d40400,optimum,24353", "undecided"),
    ],
)
def test_only_rules_that_hold_for_any_method_apply(line, verdict):
    assert judged(f"row,quantity,value\n{line}\n")[0] == [verdict]


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t") + "\n\n\x1a",
        "Table 3 of my paper\n\n" + CLEAN.replace("row,quantity,value", "Row,QUANTITY, Value "),
    ],
)
def test_a_file_as_people_save_it_gives_the_same_verdicts(data):
    assert judged(data)[0] == ["confirmed", "contradicted", "contradicted"]


def test_an_unknown_name_is_reported_by_line_and_the_rest_is_judged():
    lines = "row,quantity,value\nc0510,optimum,1\nc05100,optimun,1\nc05100,optimum,1931\n"
    verdicts, result = judged(lines, status=2)
    assert verdicts[2] == "confirmed"
    first, second = result.stderr.splitlines()
    assert "line 2" in first and "c05100" in first and "line 3" in second and "'optimum'" in second


def test_the_optimum_stands_beside_a_solution_and_not_beside_a_count_or_a_time():
    judged("row,quantity,value\nc05100,best_value,1940\nc05100,iterations,40\nc05100,seconds,3\n")
    assert [row["ours"] for row in rows_of("out.csv")] == ["1931", "", ""]


def test_strict_makes_a_contradiction_an_error():
    judged(CLEAN)
    invoke("audit", "claims.csv", "--strict", status=1)


def test_a_formula_stays_text():
    judged("method,row,quantity,value\n=1+1,c05100,optimum,1931\n")
    assert rows_of("out.csv")[0]["method"] == "'=1+1"
