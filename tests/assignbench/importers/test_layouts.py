"""Tables as people lay them out, and the readings that must never end in an accusation."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from assignbench import ledger
from assignbench.importers.names import recognize
from assignbench.importers.vocabulary import method_in
from support.results import audited, with_verdict
from support.tables import xlsx

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("instance", "spellings"),
    [
        ("d10200", "d10200,D-10-200,D 10 200,D_200_10,d10x200,gapd-4,gapd_10_200,gap_d/d10200.lp"),
        ("c05100", "c5100,C 5 100,Type C (m=5; n=100),C05100*,c05100^a,C/5/100"),
        ("gap1-1", "gap1-1,c515-1,gap0515-1,c0515_1_Min,gap1.txt#1,gap1 c515-1,GAP1 problem 1"),
        (None, "toy7,gen-c05100,c05101,gap7,gap13-1,gape-1,c515-6,f05100,1931,c05100_seed2,D 5"),
    ],
)
def test_names(instance, spellings):
    for text in spellings.split(","):
        assert ((name := recognize(text)) and name.instance) == instance, text


def test_a_methods_name_is_kept_whole():
    assert method_in("Column generation LB") == "column generation"
    assert method_in("Branch-and-bound time (s)") == "branch and bound"


HAVE_ONE_ERROR = {
    "groups without merged cells": ",Tabu,,Ants,\nName,Best,Time,Best,Time\n"
    "c05100,1931,1,1920,2\nc10100,1402,1,1402,2\n",
    "a quantity above the methods": ",Cost,,Time,\nName,Best,Avg,Best,Avg\n"
    "c05100,1920,1940.5,1500,1600\nc10100,1402,1410.0,1300,1350\n",
    "the class in the caption": "Table 3: Type C\n\n| m | n | Opt |\n|-|-|-|\n| 5 | 100 | 1920 |\n"
    "| 10 | 100 | 1402 |\n| 20 | 100 | 1243 |\n",
    "the class on its own line": "m,n,Opt\nType D\n5,100,6353\nType C\n5,100,1920\n10,100,1402\n",
    "a class in the middle of its rows": "Type  m    n    Opt\n      5  100   6353\n"
    "D    10  100   6347\n     20  100   6185\n      5  100   1920\nC    10  100   1402\n"
    "     20  100   1243\n",
    "pasted, with a class that carries down": "Type m n Best known Best Time\n"
    "E 5 100 12 681 12 690 3.5\n10 100 11 577 11 577 4.5\nC 5 100 1931 1920 1.5\n"
    "10 100 1402 1402 2.5\n",
    "pasted, under two header lines": "Instance Opt Tabu Ants\nCost Time Cost Time\n"
    "c05100 1931 1931 0.5 1920 > 60\nc10100 1402 – – 1402 7.5\n",
    "one cell a line": "Instance\nBest\nTime\nc05100\n1920\n3.5\nc10100\n1402\n4.5\n",
    "side by side": "Name,Opt,Name,Opt\nd05100,6353,c05100,1920\nd10100,6347,c10100,1402\n",
    "an instance a column": "Name,c05100,c10100,c20100\nBest,1920,1402,1243\nTime,1,2,3\n",
    "two tables": "Name,Time\nc05100,1900\n\nSecond\nName,Cost\nc05100,1920\n",
    "counting from zero": "Name,Opt\ngap1-0,261\ngap1-1,269\nc05100,1920\n",
    "a sense in each row": "name,sense,status,objective\nc05100,Max,Optimal,4411\n"
    "c05100,Min,Feasible,1920\nc10100,Min,Infeasible,1300\n",
    "both senses side by side": "name,Opt (min),Opt (max)\nc05100,1920,4411\ngap1-1,261,336\n",
    "signs for no result": "name,cost\nc05100,1920\nc10100,-1\nc20100,0\nd05100,inf\nd10100,TL\n",
    "points that group digits": "nome;custo;tempo\ne05100;12.681;1.931\nc05100;1.920;0.5\n",
    "a second method in brackets": "name,Best\nc05100,1920 [1931]\nc10100,1402 [1405]\n",
    "a note that explains a star": "name cost\nc05100 1920*\nc10100 1300†\nc20100 1250\n"
    "* Optimal. † Infeasible.\n",
    "bars for the two bounds": r"Name & $\underline{z}$ & $\overline{z}$ & $z^\star$ \\"
    "\n"
    r"c05100 & 1915 & 1940 & 1920 \\"
    "\n"
    r"c10100 & 1400 & 1410 & 1402 \\",
    "bounds with shortened names": "Instance;Borne inf.;Borne sup.\nc05100;1915,5;1920\n"
    "c10100;1398,7;1409\nc20100;1240,9;1251\n",
    "shortened in English": "Name,Low. bound,Upp. bound\nc05100,1915,1920\nc10100,1398,1409\n",
    "shortened in Portuguese": "Nome;Lim. inf.;Lim. sup.\nc05100;1915;1920\nc10100;1398;1409\n",
    "under branch-and-bound": ",Branch-and-bound,\nName,Best,Nodes\nc05100,1920,7\nc10100,1409,9\n",
    "under column generation": ",Column generation,\nName,LB,UB\nc05100,1915,1920\n"
    "c10100,1398,1409\n",
    "under its Portuguese name": ";Geração de colunas;\nNome;LB;UB\nc05100;1915;1920\n"
    "c10100;1398;1409\n",
    "a mean with its deviation": "name,Avg ± SD\nc05100,1920 ± 2.5\nc10100,1410 ± 3.5\n",
    "a data frame with its types": " Row │ name    status   cost\n     │ String  String   Int64\n"
    "   1 │ c05100  Other     1931\n   2 │ c10100  Optimal   1920\n",
    "a header that is closed up": "Instance Best known LB Cost\n"
    "c05100            1931        1900        1920\n"
    "c10100            1402        1400        1402\n",
    "accents as TeX sets them": "Instˆancia M´ınimo M´edia\nc05100 1920 1940\nc10100 1402 1410\n",
    "pasted, a class on each line": "m n Opt\nC\n5 100 1920\n10 100 1402\nD\n5 100 6353\n",
    "a log": "c05100 status=Feasible obj=1920 t=1.5s\nwarming up\n"
    "c10100 status=Optimal obj=1402 t=2.5s\n",
    "a record a line": '{"cost": 1920, "file": "c05100"}\n{"cost": 1402, "file": "c10100"}\n',
    "a notebook": json.dumps(
        {
            "cells": [
                {
                    "cell_type": "code",
                    "source": ["name,cost\n", "c05100,1900\n"],
                    "outputs": [{"text": ["name\tcost\n", "c05100\t1920\n", "c10100\t1402\n"]}],
                }
            ],
            "nbformat": 4,
        },
        indent=1,
    ),
    "a workbook with two sheets": xlsx(
        {"notes": [["seed", 1]], "runs": [[], ["", "Name", "Best"], ["", "c05100", 1920]]}
    ),
}


@pytest.mark.parametrize("layout", HAVE_ONE_ERROR)
def test_the_one_error_is_found(layout):
    audit = audited(HAVE_ONE_ERROR[layout])
    assert with_verdict(audit, "contradicted") == ["1920"] and len(audit.findings) == 1


HAVE_NO_ERROR = {
    "padding in white": "name & Opt \\\\\nc05100 & 1931\\textcolor{white}{0} \\\\\n",
    "LP values called objective": "File,Objective\na05100.lp,1697.73\nb05100.lp,1831.33\n",
    "LP values among solutions": "name,method,value\nc05100,LP,1923.98\nc05100,tabu,1931\n"
    "c10100,LP,1387.01\nc10100,tabu,1402\nc20100,tabu,1243\n",
    "rounded bounds of column generation": ",Column generation,\nName,Value,Time\n"
    "c05100,1930,2\nc10100,1400,1\nc20100,1242,1\n",
    "solutions of column generation": ",Column generation,\nName,Best,Avg\n"
    "c05100,1931,1935.5\nc10100,1404,1410.2\nc20100,1243,1246.1\n",
    "solutions of branch-and-bound": "name,Branch & Bound\nc05100,1935\nc10100,1409\n",
    "a rounded LP solution": "name,lp_rounding_cost\nc05100,2098\nc10100,1830\n",
    "gaps under Best": "name,Best,Avg\nc05100,0.00,0.05\nc10100,0.07,0.21\n",
    "a poor upper bound": "name,UB\nc05100,3300\nc10100,3000\n",
    "optima that are marked": "name,Opt\nd10100,6349*\nc05100,1931\n",
    "optima that may be best known": "Table 1: Optimal or best known values\nname,Opt\nd10100,6349",
    "a best known value, and later the optimum": "Table 1: Optimal or best known values\n\n"
    "name|Opt\n-|-\nd10100|6360\n\nTable 2\n\nname|Opt\n-|-\nd10100|6347\n",
    "runs of which only one is optimal": "name avg worst\nc05100 1932.4* 1935*\n"
    "c10100 1405.0 1409\n* The optimum was found in at least one run.\n",
    "a solution that is not proved": "name,best,optimal\nd10100,6349,no\nc05100,1931,yes\n",
    "several seeds": "name,seed,cost\nc05100,1,1931\nc05100,2,1940\nMean,,1935.5\n",
    "a mean of limits": "name,time\nc05100,10\nc10100,>60\nMean,35\n",
    "a geometric mean": "name,time\nc05100,1.0\nc10100,100.0\nMean,10.0\n",
    "a mean in a row of totals": "name,time,gap\nc05100,1.0,0.5\nc10100,3.0,1.5\nTotal,4.0,1.0\n",
    "means of classes and of all": "name,time\nc05100,1.0\nc10100,3.0\nMean,2.0\nd05100,8.0\n"
    "Mean,8.0\nOverall,4.0\n",
    "counts below the table": "name,LB,UB\nc05100,1930,1931\nMean,1930,1931\n# best,9,2\n",
    "a gap from a rounded bound": "name,LB,UB,gap\nc520-1,270.2,277,2.21\nc520-2,261.1,269,2.67\n",
    "counts that are headed like values": "name,Found\nd05100,568\nd10100,2395\nd20100,7782\n",
    "a mean for each method": "name,by,time\nc05100,a,1.0\nc05100,b,20.0\nc10100,a,3.0\n"
    "c10100,b,40.0\nMean,a,2.0\nMean,b,30.0\n",
    "other instances of one name": "name,by,opt\nx,us,10\nx,them,20\ny,us,30\ny,them,50\n",
    "methods named like quantities": "name,2-opt,lower-bound upper bound\nc05100,1950,1940\n",
    "a table in two parts": "Table 1\n\nname|time\n-|-\nc05100|1.0\n\nTable 1 (continued)\n\n"
    "name|time\n-|-\nc10100|3.0\nMean|2.0\n",
    "a very poor heuristic": "name,Greedy,Opt\nc520-1,250,434\nc520-2,240,436\n",
    "a run that was not solved": "name,status,obj\nc05100,Not Solved,1924\nc10100,Optimal,1402\n",
    "four significant digits": "name,Best\nc05100,1931\ne05100,12680\ne10100,11580\ne20200,22380\n",
    "neighbours with one heading": "name,z,z\nc05100,1925,1940\nc10100,1402,1402\n",
    "the means of whole files": "set,m,n,Best\ngap1,5,15,333\ngap3,5,25,570\n",
    "best and mean of two methods": "name,A best,B best,B mean\nx,130,100,101\ny,260,200,202\n",
    "gaps of methods that are not printed": "name,LB,UB,gap A,gap B\nc05100,1900,1938,2.00,2.00\n"
    "c10100,1400,1414,1.00,5.00\nc20100,1200,1248,4.00,4.00\nd05100,6300,6363,9.00,1.00\n",
    "a mean gap beside the best value": "name,Opt,Best,Avg gap\nc05100,1931,1931,0.00\n"
    "c10100,1402,1402,0.00\nc20100,1243,1243,0.25\n",
    "shares that are often 100": "name,LP bound,bound,closed %\nc05100,1929.6,1929.6,100.0\n"
    "c10100,1399.8,1399.8,100.0\nc20100,1241.6,1241.6,100.0\nd05100,6349.0,6349.9,81.0\n",
    "a type that was left out": "type,m,n,Opt\nC,5,100,1931\n,10,100,1402\n,5,200,24930\n",
    "bare bounds in both senses": "c05100_Min 1931 1931\nc05100_Max 4411 4411\n"
    "d10100_Min 6342 6348\nc10100_Min 1402 1402\nc20100_Min 1243 1243\n",
    "a pasted number beyond all floats": "c05100 1931 1e400\nc10100 1402 7\nc20100 9\n",
    "a pasted row with a hole": "Name LB UB Time\nc05100 1920 1931 5\nc10100 1402 7\n",
}


@pytest.mark.parametrize("layout", HAVE_NO_ERROR)
def test_what_may_be_right_gives_no_finding(layout):
    assert audited(HAVE_NO_ERROR[layout]).findings == []


@pytest.mark.parametrize(
    ("content", "undecided"),
    [
        ("name,LB,UB\nmine,101,100\nyours,50,60\n", ["100", "101"]),
        ("name,method,LB,UB\nmine,a,105,110\nmine,b,90,100\n", ["100", "105"]),
        ("name,opt,best\na,100,104\nb,200,203\nc,300,290\nd,90,99\n", ["290", "300"]),
        ("name,best,avg\nc05100,1950,1940.5\n", ["1940.5", "1950"]),
        ("name,min,avg,max\nc05100,1950,1940.5,1960\n", ["1940.5", "1950"]),
    ],
)
def test_logic_needs_no_known_instance_and_blames_no_one_of_two(content, undecided):
    audit = audited(content)
    assert with_verdict(audit, "undecided") == undecided and len(audit.findings) == 1


def test_the_number_of_a_run_is_only_guessed_to_be_a_position_in_the_file():
    runs = "".join(f"gap1,{k},{profit}\n" for k, profit in enumerate([325, 328, 322, 320, 324], 1))
    assert with_verdict(audited(f"file,run,profit\n{runs}"), "undecided") == ["328"]


def test_penalized_costs_do_not_turn_their_rows_into_maximizations():
    audit = audited("name,cost\na05100,1719\na05200,3259\na10100,1370\nb05100,5669\n")
    assert {row.sense for row in audit.tables[0].rows} == {"min"} and not audit.findings


def test_letters_for_optimal_and_best_do_not_hide_a_pasted_table():
    audit = audited("A 5 100 1698 o o o 0.4\n200 3235 o o o 0.1\nB 5 100 1843 b 1844 b 12.5\n")
    assert [row.instance for row in audit.tables[0].rows] == ["a05100", "a05200", "b05100"]


def test_one_reason_is_given_once_and_every_undecided_value_is_shown():
    best = ledger.entry("d40400", "min").solution.value  # it is not known to be optimal
    audit = audited(f"name,Opt,Best,Mean\nc05100,1931,1920,1920.0\nd40400,{best:.0f},,\n")
    assert len(audit.findings) == 2
    assert [each.verdict for each in audit.reported()] == ["contradicted", "note"]


def test_a_right_value_is_not_blamed_for_two_wrong_ones():
    audit = audited("name,Opt,LB,Best\ne10100,11590,11590,11577\n")
    assert with_verdict(audit, "contradicted") == ["11590", "11590"] and len(audit.findings) == 2


@pytest.mark.parametrize(("others", "verdict"), [(",", "undecided"), ("5.0,7.0", "contradicted")])
def test_a_mean_is_contradicted_only_if_its_row_shows_which_rows_it_covers(others, verdict):
    rows = "".join(f"{name},90.0,5.0,7.0\n" for name in ("c05100", "c10100", "c20100"))
    audit = audited(f"name,time,cpu,secs\n{rows}Mean,9.0,{others}\n")
    assert with_verdict(audit, verdict) == ["9.0"]


def test_gaps_of_zero_are_confirmed_by_the_best_known_values():
    audit = audited(
        "name,BKS,LB,A cost,A gap\nc05100,1931,1900,1931,0.0\nc10100,1402,1400,1402,0.0\n"
    )
    assert audit.tables[0].columns[-1].formula.text == "100·([A cost] − BKS)/BKS"


def test_a_column_that_follows_no_formula_is_said_to():
    audit = audited("name,LB,UB,gap\nc05100,1900,1950,7.7\nc10100,1400,1410,3.3\n")
    assert "none of the usual formulas" in audit.tables[0].columns[-1].note and not audit.findings


DOCUMENT = r"""\documentclass[twocolumn]{article}\usepackage{rotating}\begin{document}
\newcommand{\multirow}[3]{\raisebox{\dimexpr 6pt - 6pt * #1\relax}[0pt][0pt]{#3}}
\def\prose{We ran 2 methods on all of the 57 instances, and give the best of 10 runs of each. }
\def\more{\prose\prose\prose\prose\prose\prose\prose\prose\prose\prose\prose\prose\par}
\begin{FLOAT}\centering\caption{Results}\begin{tabular}{lrrrrrr}
 & & & \multicolumn{2}{c}{Tabu} & \multicolumn{2}{c}{Ants} \\
Type & $m$ & $n$ & Best & Time & Best & Time \\ \hline
\multirow{2}{*}{E} & 5 & 100 & 12\,681$^{2}$ & 1.0 & \textbf{12\,690} & $>60$ \\
 & 10 & 100 & 11\,577 & 2.0 & -- & 5.0 \\
\multirow{3}{*}{C} & 5 & 100 & 1920 & 3.0 & 1931 & 6.0 \\
 & 10 & 100 & 1402 & 4.0 & & 7.0 \\
 & 20 & 100 & 1243 & 5.0 & 1250 & 8.0 \\ \hline
Mean & & & & 3.0 & & \\
\end{tabular}\end{FLOAT}\more\more\more\more\more\more\end{document}"""


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("environment", ["table", "table*", "sidewaystable*"])
@pytest.mark.slow
def test_a_typeset_paper_gives_the_verdicts_of_its_source(environment):
    pytest.importorskip("pdfplumber")
    source = DOCUMENT.replace("FLOAT", environment)
    Path("paper.tex").write_text(source)
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], check=True, capture_output=True)
    audits = [audited(source), audited(Path("paper.pdf").read_bytes())]
    read = [[(n.place[2:], n.text, n.ruling.verdict) for n in a.numbers] for a in audits]
    assert read[0] == read[1] and with_verdict(audits[1], "contradicted") == ["1920"]
