"""What a number rests on decides its verdict, and the user can settle it."""

import re
import shlex
from pathlib import Path

import pytest

from support.harness import invoke, rows_of
from support.results import audited, with_verdict
from support.tables import as_csv

pytestmark = pytest.mark.usefixtures("folder")

IN_DOUBT = {
    "instances by size": "type,m,n,Opt\nC,5,100,1890\nC,10,100,1425\nC,20,100,1219\n",
    "a heading that most values go against": "name,LB\nc05100,1940\nc10100,1410\nc20100,1250\n",
    "no heading that is known": "name,Tabu\nc05100,1931\nc10100,1390\nc20100,1250\n",
    "negated values": "name,objective\nc515-1,-336\nc515-2,-327\nc515-3,-345\n",
    "a mark": "name,Best\nc05100,1920†\nc10100,1402\nc20100,1243\n",
    "a mark on the name": "name,Opt\nc05100*,1920\nc10100,1402\n",
    "a remark": "name,Best,\nc05100,1920,see text\nc10100,1402,\n",
    "a footnote": "name & Best \\\\\nc05100 & 1920\\footnote{Relaxed.} \\\\\n",
    "a macro": "name & Best \\\\\nc05100 & \\relaxed{1920} \\\\\nc10100 & 1402 \\\\\n",
    "markup between digits": "<table><tr><td>name<td>Opt<tr><td>c05100<td>193<i class=x>2</i>",
    "a class that is carried too far": "type,m,n,Opt\nC,5,100,1931\n,10,100,1402\n,20,100,1243\n"
    ",5,200,3456\n,10,200,2806\n,20,200,2339\n",
    "a formula that few rows show": "name,LB,UB,gap\nx,100,110,10.00\ny,100,120,20.00\n"
    "z,100,130,35.00\nMean,100,120,20.00\n",
}
ROWS = {"instances by size": "c05100 c10100 c20100"}
ROWS["a class that is carried too far"] = "c05100 c10100 c20100 c05200 c10200 c20200"


@pytest.mark.parametrize("case", IN_DOUBT)
def test_an_assumption_accuses_no_one_until_the_option_in_the_reason_settles_it(case):
    Path("table").write_text(IN_DOUBT[case])
    invoke("audit", "table", "--strict", "--output", "out.csv")
    reason = next(
        row["reason"]
        for row in rows_of("out.csv")
        if "only if" in row["reason"] and row["verdict"] == "undecided"
    )
    option = re.search("if so, give (.*)", reason)[1].replace("NAMES", ROWS.get(case, ""))
    if case == "instances by size":  # most of its values are errors, so its heading is in doubt too
        assert "--column 4=optimum" in option
    invoke("audit", "table", "--strict", *shlex.split(option), status=1)


def test_the_rest_of_a_column_can_bear_out_a_macro():
    best = {"c05100": 1920, "c10100": 1402, "c20100": 1243, "c05200": 3456}
    rows = "".join(f"{name} & \\best{{{value}}} \\\\\n" for name, value in best.items())
    assert with_verdict(audited(f"name & Best \\\\\n{rows}"), "contradicted") == ["1920"]


@pytest.mark.parametrize(
    "row", ["c10100,1300", "c10100,1,387,1402", ",1300,1301"], ids=["short", "long", "unlabelled"]
)
def test_a_row_that_may_be_something_else_is_not_accused(row):
    audit = audited(f"name,LB,UB\nc05100,1930,1931\n{row}\nc20100,1240,1243\ne05100,12680,12681\n")
    assert not with_verdict(audit, "contradicted")


@pytest.mark.parametrize(("first", "formula"), [(0, "[new time]/[old time]"), (1, None)])
def test_counts_near_zero_do_not_pass_for_the_inputs_of_a_ratio(first, formula):
    rows = [["old time", "new iterations", "new columns", "new time", "new ratio"]]
    rows += [["0.200", "1", "0", f"0.{100 + 20 * k}", f"0.{50 + 10 * k}"] for k in range(5)]
    rows += [["0.184", "12", "27", "0.115", "0.62"]]
    names = ["instance", *(f"plant{k}" for k in range(6))]
    audit = audited(as_csv([name, *row[first:]] for name, row in zip(names, rows, strict=True)))
    found = audit.tables[0].columns[-1].formula
    assert not audit.findings and (found and found.text) == formula


def test_a_guess_confirms_nothing_until_it_is_confirmed():
    table = "name,Tabu\nc05100,1931\nc10100,1410\n"
    assert with_verdict(audited(table), "confirmed") == []
    assert with_verdict(audited(table, {"Tabu": "cost"}), "confirmed") == ["1410", "1931"]


TWO_TABLES = "name,Tabu\nc05100,1920\nc10100,1410\n\nname,LB\nd05100,6350\nd10100,6340\n"


def test_the_option_that_is_suggested_for_one_table_leaves_the_others_alone():
    Path("t.csv").write_text(TWO_TABLES)
    assert "--column 1:2=best_value" in " ".join(invoke("audit", "t.csv").stdout.split())
    assert with_verdict(audited(TWO_TABLES, {"1:2": "best_value"}), "contradicted") == ["1920"]


def test_instances_name_the_rows_of_one_table_label_by_label():
    tables = "run,Best\nx,1920\nx,1931\ny,1402\n\nname,Cost\nmine,7\nyours,8\n"
    audit = audited(tables, instances=["1:C-5-100", "c10100"])
    assert [row.instance for row in audit.tables[0].rows] == ["c05100", "c05100", "c10100"]
    assert with_verdict(audit, "contradicted") == ["1920"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--column 2=best_value", "differ in column 2; name the table, as in --column 1:2="),
        ("--column 3:2=best_value", "has no table 3; its tables are 1, 2"),
        ("--instances gap1", "names 5 instances, but the rows number 2, 2"),
        ("--instances a05100 a10100", "name the table, as in --instances 1:a05100"),
        ("--instances gap1-1 gpa1-2", "gap1-2"),
        ("other.csv --column 2=lb", "holds for one file"),
        ("senne-bp", "audited alone"),
    ],
)
def test_an_option_that_is_unclear_is_refused(options, cause):
    Path("t.csv").write_text(TWO_TABLES)
    assert cause in invoke("audit", "t.csv", *options.split(), status=2).stderr


def test_several_files_or_a_folder_are_audited_together():
    Path("results").mkdir()
    Path("results/right.csv").write_text("name,Opt\nc05100,1931\n")
    Path("results/wrong.md").write_text("name|Opt\n-|-\nc10100|1400\n")
    Path("results/README").write_text("No table is here.\n")
    outputs = ["--strict", "--output", "out.csv", "--html", "out.html"]
    assert "Not read: results/README" in invoke("audit", "results", *outputs, status=1).stdout
    verdicts = {row["paper"]: row["verdict"] for row in rows_of("out.csv")}
    assert verdicts == {"results/right.csv": "confirmed", "results/wrong.md": "contradicted"}
    assert "results/wrong.md: Opt of c10100" in Path("out.html").read_text("utf-8")
    result = invoke("audit", "results/right.csv", "results/README", status=2)
    assert "1 confirmed" in result.stdout and "README: has no table" in result.stderr
    assert "overwrite" in invoke("audit", "results", "--html", "results/README", status=2).stderr


@pytest.mark.parametrize(
    ("content", "lost"),
    [
        ("name,Best\nc05100,1931\n\nseed,tenure\n7,19\n", "19"),
        ("name,Best\nc05100,1931\nplant,l402\nc20100,1243\n", "l402"),
        ("name,Best\nc05100,1931\nc10100,1402\nc20100,1243\nc05200 3456\n", "c05200 3456"),
        ("name,Best,Feasible\nc05100,1931,yes\nc10100,1300,no\n", "1300"),
        ("name|Best\n-|-\nc05100|1931\nc10100|1402|14x\n", "14x"),
        (
            "name Best\nc05100 1931\nc10100 1402\n\nc20100 gave 1200 when it was left to run\n",
            "1200",
        ),
        ("name Best Time\nc05100 1931 1\nc10100 1402 2\nc20100 1243 3 4 5\n", "1243"),
        ("c05100 cost=1931 t=1\nc10100 cost=1402 t=2\nc20100 cost=1243 (restarted) t=3\n", "1243"),
    ],
)
def test_what_is_not_read_is_listed(content, lost):
    audit = audited(content)
    assert any(lost in each.text for each in audit.unread) and "Not read" in audit.headline()
