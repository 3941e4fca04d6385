"""Which instances and seeds a paper's experiment runs, and on which its claims are judged."""

from dataclasses import replace
from pathlib import Path

import pytest

from assignbench.analysis.ours import OurValues
from assignbench.analysis.pairings import pairings
from assignbench.analysis.study import Study
from assignbench.audit.claims import judge_claims
from assignbench.layout import Layout
from assignbench.papers.folder import load_papers
from assignbench.report.contents import contents_of
from assignbench.report.summary import summary
from assignbench.report.tables.claims import claims_sheet
from assignbench.report.tables.regenerated import regenerated
from assignbench.suites.config import Config
from assignbench.suites.plan import Plan
from assignopt import InputError
from support.harness import COMMAND, experiment_of, record, rows_of, shell

pytestmark = pytest.mark.usefixtures("folder")

SIZES = ["gen-gap1-1", "gen-gap2-1"]
NEW, OLD = "mmas[iterations=1]", "grasp[iterations=1]"
PAPER = """
citation: Made up
experiments:
  trial:
    public: false
    methods: {new: "mmas[iterations=1]", old: &old "grasp[iterations=1]"}
    draws: 7..9
    seeds: 2
    first_seed: 50
    seeds_of: {"grasp[iterations=1]": 1}
    traced_seeds: 1
    instances_per_job: 8
    overrides: [{instances: gen-gap2-1, time_limit: 5}]
    readings:
      earlier:
        title: earlier
        why_not: It was seen.
        methods: {new: "mmas[iterations=2]", old: *old}
        draws: 0
        first_seed: 0
      longer:
        title: longer
        why_not: It is not in the text.
        based_on: earlier
        methods: {new: "mmas[iterations=3]"}
tables:
  1: {experiment: trial}
claims:
  - text: The new method is faster
    experiment: trial
    statistic: ratio_of_means
    of: seconds
    methods: new
    against: old
    region: {below: 1}
ratios:
  name: speed
  symbols: [N, O]
  titles: [new, old]
  pairs:
    trial: {title: Trial, experiment: trial, methods: [new, old], groups: {all: "gen-gap[12]-1"}}
"""


def write_paper(old="", new=""):
    Path("mine/tables").mkdir(parents=True)
    Path("mine/tables/1.csv").write_text(
        "row,seconds[new],seconds[old]\ngen-gap1-1,1,4\ngen-gap2-1,2,8\nmean,1.5,6\n"
    )
    Path("mine/paper.yaml").write_text(PAPER.replace(old, new))


def planned(experiment, **config):
    return {
        (label, instance.name, seed, instance.time_limit)
        for job in Plan.of(Config.of({"paper": "mine", **config})).jobs[experiment]
        for label in job.labels
        for instance in job.instances
        for seed in job.seeds(label, instance)
    }


def timed(label, instances, seconds):
    return [record(x, label, cpu_seconds=seconds + k / 100) for k, x in enumerate(instances)]


def test_every_draw_runs_from_the_first_seed_and_so_does_the_instance_of_a_printed_row():
    write_paper()
    runs = planned("trial")
    assert runs == {
        (label, size + draw, seed, limit)
        for label, seed in [(NEW, 50), (NEW, 51), (OLD, 50)]
        for size, limit in zip(SIZES, [60, 5], strict=True)
        for draw in ["", "[draw=7]", "[draw=8]", "[draw=9]"]
    }
    assert planned("trial", seeds=1) == {run for run in runs if run[2] == 50}


def test_a_later_paper_on_the_same_runs_loses_none_of_them():
    write_paper()
    Path("later/tables").mkdir(parents=True)
    Path("later/tables/A.csv").write_text("row,seconds[new]\ngen-gap1-1,1\n")
    Path("later/paper.yaml").write_text(
        "citation: Later\nsame_runs_as: mine\ntables:\n  A: {experiment: trial}\n"
    )
    assert planned("trial", paper="later") == planned("trial")


def test_a_reading_runs_all_that_it_lists_and_one_that_is_based_on_it_takes_its_sample():
    write_paper()
    assert {run[:3] for run in planned("trial-earlier") if run[0] == OLD} == {
        (OLD, size, 0) for size in SIZES
    }
    assert {run[:3] for run in planned("trial-longer")} == {
        ("mmas[iterations=3]", size, seed) for size in SIZES for seed in (0, 1)
    }


def test_a_claim_is_judged_on_the_draws_alone_against_the_printed_rows_of_their_sizes():
    write_paper()
    draws = [f"{size}[draw={draw}]" for size in SIZES for draw in (7, 8, 9)]
    runs = {
        "trial": timed(NEW, draws, 1) + timed(OLD, draws, 4),
        "trial-earlier": timed("mmas[iterations=2]", SIZES, 5) + timed(OLD, SIZES, 10),
        "trial-longer": timed("mmas[iterations=3]", SIZES, 20),
    }
    runs["trial"] += timed(NEW, SIZES, 1000) + timed(OLD, SIZES, 1)

    def judged():
        study = Study("mine", {name: experiment_of(name, own) for name, own in runs.items()})
        return judge_claims(load_papers("mine"), study)[0]

    shown = judged().deciding
    assert (shown.outcome, shown.count, shown.of) == ("reproduced", 6, 6)
    assert shown.figures == [0.25, 0.25] and shown.ours.value == pytest.approx(0.25, abs=0.01)
    others = [each.deciding.ours.value for each in judged().other_readings]
    assert others == pytest.approx([0.5, 2], abs=0.01)
    del runs["trial"][0]
    assert judged().outcome == "partly run"


@pytest.mark.parametrize(("quantity", "readings"), [("seconds", 2), ("iterations", 1)])
def test_a_reading_may_bear_on_some_quantities_only(quantity, readings):
    write_paper("based_on: earlier", f"bears_on: {quantity}")
    (judged,) = judge_claims(load_papers("mine"), Study("mine", {}))
    assert len(judged.other_readings) == readings


def test_a_time_ratio_rests_on_the_same_draws_as_the_claims():
    write_paper()
    papers = load_papers("mine")
    draws = [f"{size}[draw={draw}]" for size in SIZES for draw in (7, 8, 9)]
    runs = timed(NEW, draws, 2) + timed(OLD, draws, 4) + timed(NEW, SIZES, 9) + timed(OLD, SIZES, 1)
    study = Study("mine", {"trial": experiment_of("trial", runs)})
    (pairing,) = pairings(papers, papers.named["mine"], study)
    assert list(pairing.ours().index) == draws
    assert pairing.headline(pairing.ours()) == judge_claims(papers, study)[0].deciding.ours
    assert pairing.headline(pairing.printed()).value == 0.25


def test_runs_from_before_the_default_reading_changed_still_give_ratio_claim_and_table():
    write_paper()
    papers = load_papers("mine")
    runs = timed("mmas[iterations=2]", SIZES, 5) + timed(OLD, SIZES, 10)
    study = Study("mine", {"trial": experiment_of("trial", runs)})
    (pairing,) = pairings(papers, papers.named["mine"], study)
    assert pairing.labels == ("mmas[iterations=2]", OLD)
    assert pairing.ours().ratio.tolist() == pytest.approx([0.5, 0.5], abs=0.01)
    (judged,) = judge_claims(papers, study)
    assert judged.deciding.ours.value == pytest.approx(0.5, abs=0.01)
    assert [each.reading.title for each in (judged, *judged.other_readings)] == [
        "earlier",
        "longer",
    ]
    paper = papers.named["mine"]
    table = regenerated(papers, paper, paper.tables[0], study, OurValues(papers, study))
    assert not table.not_run and "5.00" in map(str, table.rows[0])
    for sheet in (table, claims_sheet(papers, [judged])):
        assert any(note.endswith("not our default: earlier.") for note in sheet.notes)
    screen = summary(contents_of(replace(study, paper=Path("mine"))), Layout("test"))
    assert "not our default: earlier." in " ".join(screen.split())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("draws: 7..9", "draws: 9..7", "line 7.*from 1 to 1,000"),
        ("draws: 7..9", "draws: 7-9", "line 7.*such as 100..109"),
        ("public: false", "instances: c05100", "line 7.*c05100 is not generated"),
        ("based_on: earlier", "bears_on: second", "line 24.*'seconds'"),
        ("first_seed: 50", "first_seed: -1", "line 9"),
        ("based_on: earlier", "based_on: longer", "line 24.*an earlier reading"),
        (f'"{OLD}": 1', "grasp: 1", "seeds_of: unknown variant 'grasp'"),
    ],
)
def test_a_mistake_is_refused_by_its_cause(old, new, cause):
    write_paper(old, new)
    with pytest.raises(InputError, match=cause):
        planned("trial")


@pytest.mark.slow
def test_the_workflow_makes_those_runs_and_keeps_the_traces_of_the_first_seed():
    write_paper()
    shell(*COMMAND, "reproduce", "--paper", "mine", "--cores", 1)
    runs = Study.load(Layout("mine")).experiment("trial").runs
    assert {(x.label, x.row, x.record.seed) for x in runs} == {x[:3] for x in planned("trial")}
    assert {run.record.seed for run in runs if run.record.trace} == {50}
    assert rows_of("tables/mine/claims.csv")[0]["instances"] == "6 of 6"
