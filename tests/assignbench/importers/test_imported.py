from pathlib import Path

import pytest

from assignbench.analysis.data import Run
from assignbench.importers.imported import imported_runs, read_imported
from assignopt import InputError
from support.harness import record
from support.tables import FORMATS

pytestmark = pytest.mark.usefixtures("folder")

OURS = [Run(label="mip", row=name, record=record(name)) for name in ("c05100", "c10100")]
EXPECTED = [
    ("tabu (imported)", "c05100", "feasible", 1935, 1.5),
    ("tabu (imported)", "c10100", "limit", None, 60),
]


def imported(content):
    Path("theirs").write_bytes(content.encode() if isinstance(content, str) else content)
    runs = imported_runs(Path("theirs"), OURS)
    return [
        (r.label, r.row, r.record.status, r.record.objective, r.record.cpu_seconds) for r in runs
    ]


@pytest.mark.parametrize("form", ["csv", "xlsx", "markdown", "latex", "html"])
@pytest.mark.parametrize(
    "table",
    [
        "instance,variant,objective,cpu_seconds\nc05100,tabu,1935,1.5\nC-10-100,tabu,,60",
        "Name,Opt,tabu cost,tabu time\nC-5-100,1931,1935,1.5\nC-10-100,1402,-,>60\nMean,,,30",
        "file,algorithm,cost,time (ms)\nc05100,tabu,1935,1500\nc10100,tabu,-,60000",
    ],
)
def test_long_and_wide_tables_give_the_same_runs(form, table):
    assert imported(FORMATS[form]([line.split(",") for line in table.split("\n")])) == EXPECTED


def test_each_method_of_a_wide_table_is_a_variant():
    runs = imported(",A,,,B,\nName,Best,Proved,Time,Best,Time\nc05100,1931,yes,9,1940,2\n")
    assert [run[::2] for run in runs] == [
        ("A (imported)", "optimal", 9),
        ("B (imported)", "feasible", 2),
    ]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("name,cost\nc05100,1935\n", "no method has both"),
        ("name,profit,time\nc05100,4400,3\n", "maximizes c05100"),
    ],
)
def test_a_table_that_cannot_be_compared_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        imported(table)


def test_the_time_of_a_relaxation_is_not_that_of_a_solution(tmp_path):
    file = tmp_path / "runs.csv"
    file.write_text("name,lp_time,best,mip_best,mip_time\nc05100,0.1,1931,1933,9.0\n")
    assert [(run["objective"], run["cpu_seconds"]) for run in read_imported(file)] == [(1933, 9)]
