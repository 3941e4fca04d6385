"""The committed tables are what the committed data gives, and that data is sound."""

from statistics import geometric_mean

import pandas as pd
import pytest

from assignbench import load_instance
from assignbench.analysis.ours import OurValues
from assignbench.audit.engine import audit_papers
from assignbench.audit.precision import uncertainty
from assignbench.checker import evaluate
from assignbench.instances.catalog import CATALOG
from assignbench.layout import Layout
from assignbench.papers.folder import built_in_papers
from assignbench.papers.model import PrintedValue
from assignbench.papers.printed import Papers
from assignbench.report.contents import plots_of
from support import committed
from support.harness import ROOT, rows_of

pytestmark = pytest.mark.xdist_group("full")

PAPERS = built_in_papers()
FULL = Layout("full", root=ROOT)


@pytest.fixture(scope="module")
def study(full_contents):
    return full_contents.study


def test_no_latex_table_shows_a_symbol_by_its_code(full_tables):
    assert not [x.name for x in full_tables.glob("*.tex") if "(U+" in x.read_text("utf-8")]


def test_pivots_stand_beside_the_times_as_the_runs_give_them(full_tables):
    runs = pd.read_csv(full_tables / "runs.csv", low_memory=False).query("experiment == 'gap-cg'")
    pivots = runs.pivot_table("simplex_iterations", "instance", "label")
    surrogate, lagrangean = PAPERS.named["salomao2005"].ratios.pairs["gap-cg"].variants
    ratios = pivots[surrogate] / pivots[lagrangean]
    summary, claim = (rows_of(full_tables / f"{x}.csv")[0] for x in ("sl-summary", "claims"))
    assert summary["ours, pivots"].startswith(f"{geometric_mean(ratios):.2f} (")
    assert claim["ours, in pivots"].startswith(f"{ratios.filter(regex='^[ab]').mean():.2f} (")
    first = rows_of(full_tables / "senne2004-7.csv")[0]
    assert first["S/L, in pivots"] == f"{ratios[first['row']]:.2f}"


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a checkout")
def test_git_holds_exactly_the_tables_and_figures_that_are_linked():
    mend = "run `assignbench report --suite full`, then `python tests/support/committed.py`"
    assert committed.in_git() == committed.linked(), mend


@pytest.mark.slow
def test_the_committed_figures_are_still_drawn(full_contents):
    linked = {x.stem for x in committed.linked() if x.parent == committed.FIGURES}
    assert "findings" in linked and linked <= {plot.name for plot in plots_of(full_contents)}


@pytest.mark.slow
def test_the_committed_tables_are_what_the_data_gives(full_tables):
    files = [x for x in committed.linked() if x.is_relative_to(FULL.tables)]
    names = [x.relative_to(FULL.tables) for x in files if x.parent != FULL.data]
    stale = [x for x in names if (full_tables / x).read_bytes() != (FULL.tables / x).read_bytes()]
    assert len(names) > 40 and not stale, "run `assignbench report --suite full`"


def test_no_run_failed_and_no_value_lacks_its_run(study, full_tables):
    assert not [run for _, run in study.runs() if run.record.failed]
    assert "not_run" not in {row["verdict"] for row in rows_of(full_tables / "audit.csv")}


def test_every_claim_was_run_under_every_reading(full_contents):
    outcomes = {each.outcome for c in full_contents.claims for each in (c, *c.other_readings)}
    assert "reproduced" in outcomes and outcomes.isdisjoint(["not run", "partly run"])


def test_the_counts_of_instances_agree_across_the_tables(full_tables):
    def counts(table, key):
        return {row[key]: row["instances"] for row in rows_of(full_tables / f"{table}.csv")}

    claims, summary = counts("claims", "claim"), counts("sl-summary", "method")
    for name, pair in PAPERS.named["salomao2005"].ratios.pairs.items():
        assert counts(f"sl-{name}", "group")["all"] == summary[pair.title]
    for words, table, group in [
        ("Branch-and-price: the surrogate proves the optimum sooner", "sl-gap-bp", "all"),
        ("faster on classes A and B", "sl-gap-cg", "A and B"),
        ("with 400 tasks", "sl-gap-cg", "class Y"),
    ]:
        (count,) = [count for text, count in claims.items() if text.endswith(words)]
        assert count == counts(table, "group")[group]
    assert {count for text, count in claims.items() if text.startswith("Cells")} == {"480 of 480"}


def as_in_print(value, place, printed):
    """Three decimals where the paper has a limit, or one run's count for our mean over seeds."""
    if value is None:
        return PrintedValue("", "limit")
    counted = printed.text and not uncertainty(PAPERS, place)
    decimals = printed.decimals if printed.text and not (counted and value % 1) else 3
    return PrintedValue(f"{value:.{decimals}f}")


def test_our_own_tables_rounded_as_in_print_pass_the_audit(study):
    ours = OurValues(PAPERS, study)
    values = {
        place: printed
        if PAPERS.method(place).quoted_from
        else as_in_print(ours[place].value, place, printed)
        for place, printed in PAPERS.values.items()
    }
    assert sum(values[place] != printed for place, printed in PAPERS.values.items()) > 3000
    assert not [
        f.text for f in audit_papers(Papers(PAPERS, values), study).findings if f.kind == "erratum"
    ]


@pytest.mark.parametrize("name", ["gap-cg", "gap-cg-stabilized"])
def test_column_generation_brackets_every_master_value(study, name):
    experiment = study.experiment(name)
    assert len(experiment.rows) == 36
    for run in experiment.runs:
        low, high = map(run.record.number, ["lower_bound", "master_value"])
        assert low - 1e-4 <= CATALOG[run.row].dw_bound <= high + 1e-4
        assert high - low < (1 if name == "gap-cg" else 1e-4)


@pytest.mark.public
@pytest.mark.slow
def test_every_stored_solution_is_rechecked(study):
    solved = [run.record for _, run in study.runs() if run.record.assignment]
    instances = {name: load_instance(name) for name in {record.instance for record in solved}}
    for record in solved:
        value = evaluate(instances[record.instance], record.assignment, record.assignment2)
        assert value == record.objective
    assert len(solved) > 1000
