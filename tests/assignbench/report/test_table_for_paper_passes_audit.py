"""`audit` reads a comparison's table for a paper, in every format, and finds no fault in it."""

import random

import pytest

from assignbench.instances.catalog import CATALOG
from assignbench.report.tables.render import write_sheet
from support.contests import compared
from support.harness import invoke, record, rows_of

MINIMIZED = [f"{kind}{size}" for kind in "ac" for size in ("05100", "10100", "20100")]
MAXIMIZED = [f"gap{file}-{k}" for file in range(1, 11) for k in range(1, 6)]  # two pages of LaTeX
OWN = [f"plant{k}" for k in range(6)]


def made_up_runs(instances, methods, seeds):
    draws = random.Random(0)
    for name in instances:
        entry = CATALOG.get(name)
        optimum = entry.upper if entry else draws.uniform(0.5, 40)
        worse = -1 if entry and entry.sense == "max" else 1
        for seed in range(seeds):
            off = worse * (draws.randrange(9) if entry else draws.random())
            stuck = name == instances[1] and seed == 0
            outcomes = {
                "exact": {"status": "optimal", "objective": optimum, "bound": optimum},
                "mip": {"objective": optimum + off, "bound": optimum - worse, "stopped_by": "time"},
                "tabu": {"objective": optimum + off},
                "best-fit": {"status": "limit"} if stuck else {"objective": optimum + 20 * off},
                "relaxation": {"bound": optimum - worse * draws.uniform(0, 0.4)},
            }
            for method in methods:
                seconds = draws.uniform(0.001, 3)
                yield record(name, method, seed=seed, cpu_seconds=seconds, **outcomes[method])


@pytest.mark.parametrize("seeds", [1, 3])
@pytest.mark.parametrize("methods", [["exact", "mip"], ["tabu", "best-fit", "exact", "relaxation"]])
@pytest.mark.parametrize("instances", [MINIMIZED, MAXIMIZED, MINIMIZED + MAXIMIZED[:3], OWN])
@pytest.mark.slow
def test_no_fault_is_found(folder, instances, methods, seeds):
    (sheet,) = compared(made_up_runs(instances, methods, seeds)).for_paper
    for file in write_sheet(sheet, folder):
        invoke("audit", file, "--strict", "--output", "verdicts.csv")
        verdicts = [row["verdict"] for row in rows_of("verdicts.csv")]
        assert "confirmed" in verdicts
        assert set(verdicts) <= {"confirmed", "not_comparable"}


@pytest.mark.parametrize(
    ("methods", "seeds"), [(["exact", "mip"], 1), (["tabu", "best-fit", "relaxation"], 3)]
)
@pytest.mark.parametrize("instances", [MINIMIZED, MAXIMIZED[:15], OWN])
def test_no_fault_is_found_in_the_ratios(folder, instances, methods, seeds):
    sheet, _ = compared(made_up_runs(instances, methods, seeds), baseline=methods[0]).ratios
    for file in write_sheet(sheet, folder):
        invoke("audit", file, "--strict", "--output", "verdicts.csv")
        assert {row["verdict"] for row in rows_of("verdicts.csv")} <= {
            "confirmed",
            "not_comparable",
        }


def test_a_planted_fault_is_found(folder):
    (sheet,) = compared(made_up_runs(MINIMIZED, ["tabu", "exact"], 1)).for_paper
    for file in write_sheet(sheet, folder):
        file.write_text(file.read_text("utf-8").replace("1931", "1913"), "utf-8")
        assert "c05100" in invoke("audit", file, "--strict", status=1).stdout
