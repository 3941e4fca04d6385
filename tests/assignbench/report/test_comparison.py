"""The figures of a comparison, its sweeps, and its table for a paper."""

import itertools
import math
import random
import re
import shutil
from pathlib import Path

import pytest

from assignbench.analysis.data import ExperimentRuns, Run
from assignbench.analysis.study import Study
from assignbench.report.comparison import comparison_of
from assignbench.report.tables.render import latex_document, write_sheet
from assignbench.suites.model import Experiment
from assignbench.variants.label import expand_sweeps
from assignopt import InputError
from support.contests import FAST, SLOW, compared, exact, greedy, runs, table, tabu
from support.harness import record, shell


def plots(comparison):
    return {plot.name.partition("-")[2]: plot for plot in comparison.plots}


def legend(plot):
    return [text.get_text() for text in plot.figure.legends[0].get_texts()]


def swept(objectives):
    """A comparison of `mine` under these labels, with the objective of each."""
    found = [
        Run(label=label, row=run.instance, record=run)
        for label, objective in objectives.items()
        for run in runs("mine", objective=objective, options={"max_steps": 5, "rule": "a"})
    ]
    experiment = ExperimentRuns(name="trial", title="trial", runs=found)
    return comparison_of(Study("test", {"trial": experiment}), experiment)


def test_a_sweep_is_every_combination_of_its_values():
    assert expand_sweeps(["exact", "v[b=x|y, a=1 | 2|1]"]) == [
        *("exact", "v[a=1,b=x]", "v[a=1,b=y]", "v[a=2,b=x]", "v[a=2,b=y]")
    ]
    assert Experiment(variants="v[a=1|2]", instances="gap1").variants == ["v[a=1]", "v[a=2]"]
    with pytest.raises(InputError, match="empty value"):
        expand_sweeps(["v[a=1|]"])


def test_a_sweep_has_a_figure_in_the_order_of_its_values_and_a_warning():
    comparison = swept({"mine[max_steps=10]": 100.0, "mine[max_steps=2]": 104.0, "mine": 101.0})
    quality, time = plots(comparison)["sweep-mine-max-steps"].figure.axes
    assert [tick.get_text() for tick in time.get_xticklabels()] == ["2", "5", "10"]
    assert list(quality.lines[0].get_ydata()) == pytest.approx([4, 1, 0])
    assert "mine[max_steps=10] ranks first of 3" in comparison.cautions[0]
    assert "chosen on these instances" in comparison.cautions[0]


def test_one_changed_option_is_no_sweep_and_no_option_string_is_a_label():
    comparison = swept({"mine": 100.0, "mine[max_steps=2]": 104.0})
    assert not any("chosen" in caution for caution in comparison.cautions)
    groups = [name for name, _ in comparison.for_paper[0].column_groups()]
    assert groups == ["", "mine (max steps 5)", "mine (max steps 2)"]
    for plot in comparison.plots:
        texts = [text.get_text() for text in plot.figure.findobj(lambda x: hasattr(x, "get_text"))]
        assert any("max steps 2" in text for text in texts) and "[" not in "".join(texts)


def test_an_option_that_sets_no_variant_apart_moves_from_the_legend_to_the_caption():
    plot = plots(swept({"mine[max_steps=1,rule=b]": 100.0, "mine[rule=b]": 104.0}))["gap-over-time"]
    assert not any("rule" in text for text in legend(plot))
    assert "Options: mine with rule b." in plot.caption


def test_heuristics_get_no_profile_of_the_time_to_an_answer():
    assert set(plots(compared(greedy(), tabu()))) == {"gap-over-time", "time-to-target", "scatter"}
    assert "profile" in plots(compared(exact(), exact("other", SLOW)))


def test_a_variant_without_a_trace_is_never_drawn_at_100_percent():
    plot = plots(compared(greedy(), tabu(100.0)))["gap-over-time"]
    assert legend(plot) == ["tabu", "greedy, last solution only"]
    traced, untraced = plot.figure.axes[0].lines
    assert set(traced.get_ydata()) == {100, 25, 0} and set(untraced.get_ydata()) == {12}


def test_the_marks_of_a_scatter_plot_do_not_overlap_and_count_every_instance():
    objectives = [100.0] * 4 + [105.0, 105.01, 105.02, 108.0, 110.0, 112.0]
    (axes,) = plots(compared(exact(), runs("a", objective=objectives)))["scatter"].figure.axes
    marks = [line.get_xydata()[0] for line in axes.lines if line.get_marker() == "o"]
    assert all(math.dist(a, b) > 0.05 for a, b in itertools.combinations(marks, 2))
    assert [text.get_text() for text in axes.texts] == ["4", "3"] and len(marks) == 5


def bold(sheet, row):
    entries = next(entries for entries in sheet.entries() if entries[0].text == row)
    return [c.full_title for c, entry in zip(sheet.columns, entries, strict=True) if entry.bold]


@pytest.mark.parametrize(("sense", "best"), [("min", "low"), ("max", "high")])
def test_the_table_for_a_paper_has_the_best_in_bold_and_a_row_of_means(sense, best):
    low = runs("low", objective=[100.0, 101.0] * 5, sense=sense)
    (sheet,) = compared(low, runs("high", objective=110.0, sense=sense)).for_paper
    assert bold(sheet, "i3") == bold(sheet, "mean") == [f"{best} objective", f"{best} gap %"]
    assert [table(sheet)[row]["low objective"] for row in ("i3", "mean")] == ["101", "100.5"]


def test_a_column_with_a_hole_has_no_mean_but_keeps_the_best_of_the_seeds():
    unlucky = record("i0", "greedy", seed=1, status="limit")
    rows = table(compared(greedy(), [unlucky], tabu()).for_paper[0])
    assert (rows["i0"]["greedy best"], rows["i0"]["greedy mean"]) == ("112.00", "–")
    assert (rows["mean"]["greedy gap %"], rows["mean"]["tabu gap %"]) == ("–", "0.00")


def test_only_a_time_that_gave_a_proof_is_bold():
    gave_up = runs("gave-up", FAST / 2, objective=100.0, bound=90.0, stopped_by="memory")
    (sheet,) = compared(gave_up, exact()).for_paper
    assert bold(sheet, "i0") == [
        *("gave-up objective", "exact objective", "exact lower bound", "exact time (s)")
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_table_for_a_paper_compiles_whatever_the_variants_are_called(folder):
    (sheet,) = compared(runs("50%_&{}", objective=100.0), tabu()).for_paper
    *_, tex = write_sheet(sheet, folder)
    assert r"\multicolumn{3}{c}{tabu}" in tex.read_text() and r"\textbf{100" in tex.read_text()
    Path("all.tex").write_text(latex_document([sheet]))
    shell("pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex")


def random_run(draws, instance, label, seed, scale):
    """Any outcome that a run can have. The optimum is `scale`, and the problem a minimization."""
    worse, lower = scale + abs(scale) * draws.choice([0, 0.01, 3]), scale - draws.choice([0, 1])
    outcomes = [
        {"status": "optimal", "objective": scale, "bound": scale},
        {"objective": worse, "trace": [{"seconds": 0, "objective": worse}]},
        {"objective": worse, "bound": lower, "stopped_by": "time"},
        {"bound": lower},
        {"status": "infeasible"},
        {"status": "limit", "stopped_by": "time"},
        {"status": "error"},
    ]
    own = random.Random(label).sample(outcomes, 2)
    origin = random.Random(label).choice(["built-in", "plugin", "imported"])
    usual = {"seed": seed, "cpu_seconds": draws.choice([0, 0.1, 10]), "variant_origin": origin}
    return record(instance, label, **usual | draws.choice(own))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(k, marks=pytest.mark.slow) for k in range(4, 20))]
)
def test_any_mixture_of_outcomes_gives_an_answer_with_no_broken_number(seed):
    draws = random.Random(seed)
    scale = draws.choice([0.0, -7.5, 1e-6, 100.0, 1e12])
    comparison = compared(
        (
            random_run(draws, f"i{k}", f"v{seed}.{v}", run, scale)
            for v in range(draws.choice([2, 2, 3, 9]))
            for k in range(draws.choice([1, 6]))
            for run in range(2)
        ),
        baseline=f"v{seed}.0",
        timeouts=draws.choice(["limit", "par2", "common"]),
    )
    entries = [text for sheet in comparison.sheets for row in sheet.shown_texts() for text in row]
    captions = [plot.caption for plot in comparison.plots]
    said = " ".join([*comparison.answer, *comparison.cautions, *entries, *captions])
    assert comparison.answer and not re.search(r"\b(nan|inf|None)\b", said)


def test_a_printed_name_keeps_the_remark_that_its_times_are_scaled():
    comparison = swept({"mine": 100.0, "mine[rule=b] (old, scaled)": 104.0})
    groups = [name for name, _ in comparison.for_paper[0].column_groups()]
    assert groups == ["", "mine", "mine[rule=b] (old, scaled)"]
