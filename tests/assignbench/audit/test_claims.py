"""The rules by which a claim gets its direction and its size."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product, starmap

import numpy as np
import pytest
from scipy import stats

from assignbench.analysis.effects import effect_of
from assignbench.analysis.pairings import pairings
from assignbench.analysis.samples import spread
from assignbench.analysis.study import Study
from assignbench.audit.claims import JudgedClaim, JudgedComparison, judge_claims
from assignbench.audit.outcomes import (
    VERDICTS,
    direction_of,
    growth_needed,
    is_dominated,
    outcome_of,
    size_of,
)
from assignbench.audit.stated import stated
from assignbench.instances.recipes import in_draw
from assignbench.ledger import entry
from assignbench.papers.folder import built_in_papers
from assignbench.papers.printed import Papers
from assignbench.papers.schema import Region
from assignbench.report.contents import Contents
from assignbench.report.opening import answers
from assignbench.report.tables.claims import claims_headline, claims_sheet
from assignbench.suites.model import load_suite
from support.harness import experiment_of, record

PAPERS = built_in_papers()
THESIS = PAPERS.named["salomao2005"]
SURROGATE, LAGRANGEAN = THESIS.ratios.pairs["gap-cg"].variants
FASTER, BETTER = Region(below=1), Region(below=0)
TRIALS = 400


def times(random, ratio, instances=25, limit=math.inf, groups=1):
    """Two seeds a side. The instances' times span three orders of magnitude."""
    logs = random.normal(0, 1.5, (instances, 1, 1)) + random.normal(0, 0.4, (instances, 2, 2))
    drawn = np.exp(logs) * [[ratio], [1]]
    first, second = np.minimum(drawn, limit).mean(axis=2).T
    return first, second, np.arange(instances) % groups, tuple((drawn > limit).sum(axis=(0, 2)))


def gaps(random, missed):
    """Two equal heuristics that find most optima, so that most instances are ties."""
    drawn = random.exponential(0.1, (30, 2)) * (random.random((30, 2)) < missed)
    return drawn.T


def rates(outcome):
    random = np.random.default_rng(0)
    counts = Counter(outcome(random) for _ in range(TRIALS))
    return Counter({name: count / TRIALS for name, count in counts.items()})


def within_chance_of(rate, stated_rate):
    """A rule of exactly the stated rate would pass this 999 times in 1,000."""
    return rate * TRIALS <= stats.binom.ppf(0.999, TRIALS, stated_rate)


@pytest.mark.parametrize(
    ("statistic", "draw"),
    [
        ("ratio", lambda random: times(random, 1, 12)),
        ("ratio", lambda random: times(random, 1, 12, limit=3)),
        ("ratio_of_means", lambda random: times(random, 1)),
        ("ratio_of_means", lambda random: times(random, 1, limit=5, groups=5)),
        ("difference", lambda random: gaps(random, 0.3)),
        ("difference", lambda random: gaps(random, 0.05)),
    ],
    ids=["geometric", "cut off", "means", "class means, cut off", "ties", "almost all ties"],
)
def test_equal_methods_are_called_different_once_in_40_times_each_way(statistic, draw):
    region = BETTER if statistic == "difference" else FASTER
    found = rates(lambda random: direction_of(effect_of(statistic, *draw(random)), region))
    assert within_chance_of(found["reproduced"], 0.025)
    assert within_chance_of(found["not reproduced"], 0.025)


@pytest.mark.parametrize(
    ("statistic", "true", "limit"),
    [
        ("ratio", 0.5, math.inf),
        ("ratio", 0.5, 2),  # the limit pulls our ratio towards 1
        ("mean_of_ratios", 0.5 * math.exp(0.4**2 / 2), math.inf),  # with the seeds' noise
        ("ratio_of_means", 0.5, math.inf),
    ],
)
def test_a_true_size_is_denied_once_in_20_times_and_its_direction_is_found(statistic, true, limit):
    def outcomes(random):
        effect = effect_of(statistic, *times(random, 0.5, 18, limit))
        return direction_of(effect, FASTER), size_of(effect, FASTER, [true])

    found = rates(outcomes)
    denied = sum(rate for (_, size), rate in found.items() if size in ("smaller", "larger"))
    assert within_chance_of(denied, 0.05)
    assert sum(rate for (direction, _), rate in found.items() if direction == "reproduced") > 0.6


def test_a_limit_never_makes_unequal_methods_look_alike():
    alike = Region(within_factor=1.25)
    found = rates(lambda r: direction_of(effect_of("ratio", *times(r, 1.5, 12, 0.3)), alike))
    assert found["reproduced"] == 0


def test_a_claim_with_six_comparisons_fails_by_chance_no_more_often_than_one_with_one():
    def fails(random):
        sixfold = random.normal(0, 1, (6, 6)).tolist()
        effects = (effect_of("difference", values, [0] * 6) for values in sixfold)
        return any(direction_of(effect, BETTER, 6) == "not reproduced" for effect in effects)

    assert within_chance_of(rates(fails)[True], 0.025)


@pytest.mark.parametrize(
    ("statistic", "draw"),
    [
        ("ratio", lambda random: times(random, 0.86, 12)),
        ("ratio", lambda random: times(random, 0.86, 25, limit=2)),
        ("ratio_of_means", lambda random: times(random, 0.86)),
        ("ratio_of_means", lambda random: times(random, 0.86, limit=5, groups=5)),
    ],
    ids=["geometric", "cut off", "means", "class means, cut off"],
)
def test_a_true_printed_effect_is_excluded_at_most_once_in_40_times(statistic, draw):
    found = rates(lambda random: outcome_of(effect_of(statistic, *draw(random)), FASTER, [0.86]))
    assert within_chance_of(found["printed effect excluded"] + found["not reproduced"], 0.025)


def test_equal_methods_exclude_a_large_printed_effect_and_leave_a_small_one_open():
    def found(printed):
        return rates(lambda r: outcome_of(effect_of("ratio", *times(r, 1)), FASTER, [printed]))

    assert found(0.6)["printed effect excluded"] > 0.9
    assert found(0.98)["inconclusive"] > 0.9


def test_six_comparisons_exclude_a_true_printed_effect_no_more_often_than_one():
    def excluded(random):
        effects = (effect_of("difference", x, [0] * 6) for x in random.normal(-0.3, 1, (6, 6)))
        return any(outcome_of(x, BETTER, [-0.3], 6) == "printed effect excluded" for x in effects)

    assert within_chance_of(rates(excluded)[True], 0.025)


@pytest.mark.parametrize("region", [Region(below=1.25), Region(within_factor=1.25)])
def test_a_method_that_is_worse_by_the_margin_passes_once_in_40_times_and_an_equal_one_mostly(
    region,
):
    def found(ratio):
        return rates(lambda r: outcome_of(effect_of("ratio", *times(r, ratio, 60)), region, [0.7]))

    assert within_chance_of(found(1.25)["reproduced"], 0.025)
    assert found(1)["reproduced"] > 0.9
    assert found(1.25)["printed effect excluded"] == 0  # such a claim asserts no effect


@pytest.mark.parametrize(
    ("region", "true"), [(FASTER, 0.86), (Region(below=1.15), 1)], ids=["effect", "no worse"]
)
def test_the_instances_that_are_said_to_be_needed_decide_four_times_in_five(region, true):
    random = np.random.default_rng(1)
    pilots = [effect_of("ratio", *times(random, 1, 20)) for _ in range(TRIALS)]
    needed = round(20 * np.mean([growth_needed(pilot, region, [0.86]) for pilot in pilots]))
    found = rates(lambda r: direction_of(effect_of("ratio", *times(r, true, needed)), region))
    assert needed > 40 and found["reproduced"] == pytest.approx(0.8, abs=0.06)


def test_a_claim_that_ties_leave_open_needs_more_instances_than_it_has():
    top = np.where(np.arange(48) < 3, 0.9, 1.0)
    effect = effect_of("ratio", top, np.ones(48))
    assert direction_of(effect, FASTER) == "inconclusive"
    assert growth_needed(effect, FASTER, [0.5]) == 2


def test_a_few_of_many_instances_dominate_as_one_of_few_does_and_so_does_one_in_its_group():
    even, ungrouped = np.ones(100), [""] * 100
    five, six = (np.where(np.arange(100) < count, 20, 1) for count in (5, 6))
    assert is_dominated("ratio_of_means", even, five, ungrouped)
    assert is_dominated("mean_of_ratios", five, even, ungrouped)
    assert not is_dominated("ratio_of_means", even, six, ungrouped)
    assert is_dominated("ratio_of_means", even, six, [""] * 5 + ["other"] * 15 + [""] * 80)
    assert not is_dominated("ratio", even, five, ungrouped)


def test_the_jackknife_of_a_mean_is_students_interval():
    values = [0.5, -0.7, 0.9, -1.1, -2.0, 0.3]
    effect = effect_of("difference", values, [0] * 6)
    assert effect.interval() == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())
    below = stats.ttest_1samp(values, 0.2, alternative="less")
    assert effect.p_below(0.2) == pytest.approx(below.pvalue)


def test_exact_ties_decide_no_direction_but_do_show_a_likeness():
    effect = effect_of("ratio", range(1, 7), range(1, 7))
    assert direction_of(effect, FASTER) == size_of(effect, FASTER, [0.8]) == "inconclusive"
    assert direction_of(effect, Region(within_factor=1.01)) == "reproduced"


def test_the_spread_between_seeds_is_told_from_that_between_instances():
    random = np.random.default_rng(0)
    values = random.normal(0, 3, (200, 1)) + random.normal(0, 1, (200, 4))
    assert spread(values, 0 * values, is_ratio=False) == pytest.approx((1, 3), rel=0.1)


def printed_runs(paper, name):
    """A record for each method and instance, from the narrowest row that prints its values."""
    experiment, rows = paper.experiments[name], {}
    places = [x for x in PAPERS.values if x.paper == paper.name]
    for place in sorted(places, key=lambda x: len(PAPERS.instances(x))):
        if PAPERS.table(place).experiment == name and PAPERS.values[place].text:
            for instance in starmap(in_draw, product(PAPERS.instances(place), experiment.draws)):
                row = rows.setdefault((place.method, instance), {})
                row.setdefault(place.quantity, PAPERS.values[place].value)
    for (method, instance), row in rows.items():
        if variant := paper.method(name, method).variant:
            seconds = row.get("seconds", row.get("proof_seconds", 1))
            fields = {"cpu_seconds": seconds, "counters": row}
            if not experiment.public:  # on a scale where the optimum is 100
                row["master_value"] = 100 - row.get("master_gap_percent", 0)
                row["columns_added"] = row.get("columns_final", 0)
                excess = -row.get("feasible_gap_percent", -row.get("gap_percent", 0))
                fields |= {"objective": 100 + excess}
                fields |= {"status": "optimal"} if method == "cplex" else {}
            elif name == "gap-heuristics":
                best = entry(instance, "max").solution.value
                fields |= {"objective": best * (1 - row["gap_percent"] / 100)}
            yield record(instance, variant, **fields)


def test_a_papers_own_rows_as_our_runs_give_its_figures_and_contradict_no_size():
    experiments = {
        name: experiment_of(name, list(printed_runs(paper, name)))
        for paper in PAPERS
        for name in {claim.experiment for claim in paper.claims if not paper.same_runs_as}
    }
    judged = judge_claims(PAPERS, Study("full", experiments))
    judged = [each for each in judged if each.claim.experiment != "gap-bp-small"]  # it has no rows
    # Lourenço and Serra's own tables go against two of their claims, each for one method.
    against = [x.deciding.label for x in judged if x.outcome not in ("reproduced", "inconclusive")]
    assert against == ["GRAH+LS+TS against GRAH+TS", "GRAH+TS"]
    assert {claim.size for claim in judged} == {"as printed", "inconclusive", ""}
    for each in (c for claim in judged for c in claim.comparisons if c.recomputed is not None):
        assert each.ours.value == pytest.approx(each.recomputed, rel=0.03, abs=0.01), each.label


def test_every_printed_figure_is_what_the_printed_rows_give():
    parts = [part for paper in PAPERS for c in paper.claims for part in stated(PAPERS, paper, c)]
    # Where the thesis's own runs hit their limit, it prints every figure but the time to prove.
    parts = [
        replace(part, claim=part.claim.model_copy(update={"without": []}))
        if part.claim.of.source != "proof_seconds"
        else part
        for part in parts
    ]
    figures = [(part.printed(), part.recomputed(part.instances)) for part in parts]
    both = [
        (printed.value, recomputed)
        for printed, recomputed in figures
        if printed and recomputed is not None
    ]
    assert len(both) > 50
    for printed, recomputed in both:
        assert printed == pytest.approx(recomputed, rel=0.03, abs=0.011)


def on_our_runs(text, experiments, suite="full"):
    (claim,) = [claim for claim in THESIS.claims if text in claim.text]
    runs = {name: experiment_of(name, records) for name, records in experiments.items()}
    return judge_claims(Papers([replace(THESIS, claims=[claim])]), Study(suite, runs))[0]


def line_of(judged):
    sheet = claims_sheet(PAPERS, [judged])
    return dict(zip([column.title for column in sheet.columns], sheet.rows[0], strict=True))


def timed(label, instances, seconds):
    return [record(x, label, cpu_seconds=seconds + k / 100) for k, x in enumerate(instances)]


def test_a_suite_with_some_of_the_instances_gives_an_estimate_and_the_committed_outcome():
    some = ["a05100", "a10100", "a20100", "b05100", "b10100", "b20100"]
    runs = timed(SURROGATE, some, 1) + timed(LAGRANGEAN, some, 4)
    judged = on_our_runs("classes A and B", {"gap-cg": runs}, "quick")
    assert (judged.outcome, judged.size, judged.deciding.printed) == ("partly run", "", None)
    assert judged.deciding.ours.value < 0.3 and judged.committed in VERDICTS
    assert on_our_runs("400 tasks", {"gap-cg": runs}).outcome == "not run"


def test_all_instances_with_fewer_seeds_than_declared_give_an_outcome_that_states_them():
    every = [f"{kind}{m:02}{n}" for kind in "ab" for m in (5, 10, 20) for n in (100, 200)]
    runs = {"gap-cg": timed(SURROGATE, every, 4) + timed(LAGRANGEAN, every, 1)}
    judged = on_our_runs("classes A and B", runs, "quick")
    assert (judged.outcome, judged.seeds, judged.committed) == ("not reproduced", {1}, "reproduced")
    assert claims_headline([judged]) == (
        "We tested 1 claim, with 1 seed for each instance."
        " Our runs reproduce none and contradict 1."
    )
    assert line_of(judged)["seeds"] == "1"
    runs["gap-cg"].pop()
    assert on_our_runs("classes A and B", runs, "quick").outcome == "partly run"


def test_a_gain_that_rests_on_one_instance_gets_the_paired_figure_and_the_runs_that_it_needs():
    paper = PAPERS.named["senne-bp"]
    first, second = (paper.method("gap-bp", x).variant for x in ("surrogate", "lagrangean"))
    one, *others = paper.claims[0].comparisons[0].instances
    runs = timed(first, [one], 20) + timed(first, others, 2)
    runs += timed(second, [one], 26) + timed(second, others, 1)
    study = Study("full", {"gap-bp": experiment_of("gap-bp", runs)})
    (judged,) = judge_claims(Papers([paper]), study)
    assert (judged.outcome, judged.deciding.paired.direction) == ("inconclusive", "not reproduced")
    assert line_of(judged)["ours, paired"].endswith(", not reproduced")
    assert line_of(judged)["runs for 80% power"].endswith("(we have 14)")
    assert judged.runs_needed > 14
    assert any("paired figure disagrees" in x for x in claims_sheet(PAPERS, [judged]).notes)


def test_the_headline_of_a_time_ratio_is_the_statistic_of_its_claim():
    runs = list(printed_runs(THESIS, "gap-bp"))
    study = Study("full", {"gap-bp": experiment_of("gap-bp", runs)})
    (pairing,) = [x for x in pairings(PAPERS, THESIS, study) if x.name == "sl-gap-bp"]
    assert pairing.headline(pairing.printed()).value == pytest.approx(1 - 0.1434, abs=1e-4)
    claimed = on_our_runs("surrogate proves the optimum sooner", {"gap-bp": runs}).deciding.ours
    assert pairing.headline(pairing.ours()).interval() == pytest.approx(claimed.interval())


def test_a_run_that_gave_up_early_makes_no_method_faster():
    every = [f"{kind}{m:02}{n}" for kind in "ab" for m in (5, 10, 20) for n in (100, 200)]
    runs = timed(SURROGATE, every[1:], 4) + timed(LAGRANGEAN, every, 4.01)
    runs.append(record(every[0], SURROGATE, cpu_seconds=0.01, stopped_by="early"))
    judged = on_our_runs("classes A and B", {"gap-cg": runs})
    assert (judged.outcome, judged.deciding.count) == ("partly run", 11)
    assert judged.deciding.ours.value == pytest.approx(1, abs=0.01)


def test_a_reading_replaces_its_methods_alone_and_of_several_variants_the_fastest_counts():
    easier = THESIS.experiments["gap-bp"].readings["best-ramp"].instances
    ramps = {2: 9, 5: 1, 10: 5}
    judged = on_our_runs(
        "surrogate proves the optimum sooner",
        {
            THESIS.default_of("gap-bp-best-ramp"): timed("bp-lagrangean", easier, 4),
            "gap-bp-best-ramp": [
                run
                for steps, seconds in ramps.items()
                for run in timed(f"bp-surrogate[ramp_steps={steps}]", easier, seconds)
            ],
        },
    )
    (best,) = [each for each in judged.other_readings if each.outcome != "not run"]
    assert (judged.outcome, best.outcome, best.size) == ("not run", "reproduced", "larger")
    assert best.deciding.ours.value < 0.3 and best.deciding.count == 19


def test_a_reading_is_run_as_an_experiment_with_what_its_variants_refer_to():
    experiments = load_suite("full")[1].experiments
    assert experiments["cells-cg-glr-without-sub"].variants[0] == "cells-exact"
    assert experiments["gap-bp-one-ramp"].variants == ["bp-surrogate"]
    assert "gap-bp-easier" not in experiments  # it needs no run of its own


def on_gap12(misses, **changes):
    """The claim that no run misses the optimum, if so many of each instance's ten runs do."""
    paper = PAPERS.named["lourenco2002"]
    (claim,) = [x.model_copy(update=changes) for x in paper.claims if "gap12" in x.text]
    variant = paper.method(claim.experiment, "ASH+LS+TS").variant
    runs = [
        record(name, variant, seed=seed, objective=best - (seed < missed))
        for name, missed in zip(claim.comparisons[0].instances, misses, strict=True)
        for best in [float(entry(name, "max").solution.value)]
        for seed in range(10)
    ]
    study = Study("full", {claim.experiment: experiment_of(claim.experiment, runs)})
    return judge_claims(Papers([replace(paper, claims=[claim])]), study)[0]


def test_a_share_is_shown_within_0_and_100_and_judged_by_its_whole_interval():
    few, most = on_gap12([1, 0, 0, 0, 0]), on_gap12([9, 10, 10, 10, 10])
    assert line_of(few)["ours (95%)"] == "2.000 (0.000 to 7.553)"
    assert line_of(most)["ours (95%)"] == "98.000 (92.447 to 100.000)"
    assert on_gap12([1, 0, 0, 0, 0], region=Region(above=-1)).outcome == "inconclusive"


def test_a_claim_whose_ratio_has_no_value_is_inconclusive_and_opens_no_page():
    judged = on_gap12([0] * 5, statistic="ratio_of_means")
    assert (judged.outcome, judged.deciding.ours) == ("inconclusive", None)
    assert answers(Contents(Study("", {}), claims=[judged])) == []


def test_a_ratio_that_is_printed_as_0_gives_way_to_our_estimate_in_the_runs_needed():
    effect = effect_of("ratio", [1, 2, 3, 4, 9], [2, 3, 2, 6, 8])
    assert growth_needed(effect, FASTER, [0.0]) == growth_needed(effect, FASTER, []) > 1


@pytest.mark.parametrize(("ratios", "worst"), [((0.6, 1.1), 0.6), ((0.7, 1.4), 0.7), ((1, 2), 2)])
def test_a_claim_that_methods_are_alike_shows_the_least_alike(ratios, worst):
    claim = next(x for x in THESIS.claims if x.region.within_factor)
    comparisons = [JudgedComparison("", True, None, ratio, of=1) for ratio in ratios]
    assert JudgedClaim(THESIS, claim, comparisons).deciding.recomputed == worst


def test_our_reading_of_a_quoted_method_has_no_part_in_a_claim_against_its_figures():
    paper = PAPERS.named["lourenco2002"]
    ours = [r for r in printed_runs(paper, "gap-heuristics") if "ash-ls-ts" in r.variant]
    perfect = [
        record(r.instance, paper.method("gap-heuristics", "TS1").variant, objective=best)
        for r in ours
        for best in [float(entry(r.instance, "max").solution.value)]
    ]
    (claim,) = [claim for claim in paper.claims if "TS1" in claim.against]
    papers = Papers([replace(paper, claims=[claim])])
    alone, beside = (
        judge_claims(papers, Study("full", {"gap-heuristics": experiment_of("gap-heuristics", x)}))
        for x in (ours, ours + perfect)
    )
    assert alone[0].comparisons == beside[0].comparisons
    assert {each.ours.count for each in alone[0].comparisons} == {6}  # the sets, as quoted
