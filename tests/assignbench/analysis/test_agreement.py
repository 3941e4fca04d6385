"""When two sets of runs agree. A false alarm is as much a failure as a missed change."""

import random

import pytest

from assignbench.analysis.agreement import agreement
from assignbench.analysis.agreement.runs import WALL_SECONDS
from assignbench.audit.conclusions import conclusions
from assignbench.runs.record import Provenance
from support.harness import record, study_of

CUT_OFF = {"stopped_by": "time", "cpu_seconds": 10.0}
PLUGIN = {"variant_origin": "plugin"}


def compared(earlier, later, conclusions_of=lambda study: {}, **more):
    studies = (study_of(records, papers=False) for records in (earlier, later))
    return agreement(*studies, conclusions_of, **more)


def one_run(then, now, **more):
    usual = {"objective": 10.0, "counters": {"nodes": 5, "best_seconds": 0.5}}
    earlier, later = record(**usual | then), record(**usual | now)
    later = later.model_copy(update={"cpu_seconds": later.cpu_seconds + 0.001})
    found = compared([earlier], [later], **more)
    assert len(found.runs) == 1
    return found


@pytest.mark.parametrize(("kept_in", "repeats"), [("trial-text", 1), ("trials", 0)])
def test_an_earlier_run_is_also_found_under_a_reading_of_its_experiment(kept_in, repeats):
    earlier = study_of([record(objective=10.0)], kept_in, papers=False)
    later = study_of([record(objective=11.0, cpu_seconds=1.1)], "trial", papers=False)
    found = agreement(earlier, later, lambda study: {})
    assert len(found.runs) == len(found.differences) == repeats


def course(*points):
    trace = [{"iteration": k, "seconds": k / 100, "objective": value} for k, value in points]
    return CUT_OFF | {"trace": trace, "objective": points[-1][1]}


@pytest.mark.parametrize(
    ("then", "now", "kind", "quantity"),
    [
        ({}, {"objective": 11.0}, "answers", "objective"),
        ({"objective": 1e13}, {"objective": 1e13 + 1}, "answers", "objective"),
        ({"bound": 8.5}, {"bound": 8.501}, "answers", "bound"),
        ({}, {"counters": {"nodes": 6}}, "counts", "nodes"),
        ({"counters": {"items": 10**9}}, {"counters": {"items": 10**9 + 1}}, "counts", "items"),
        (CUT_OFF, {"status": "error", "objective": None}, "answers", "status"),
        ({"cpu_seconds": 0.1}, CUT_OFF, "answers", "end"),
        (CUT_OFF, {"cpu_seconds": 0.1}, "answers", "end"),
        ({"cpu_seconds": 0.1}, CUT_OFF | {"cpu_seconds": 0.0, "killed": True}, "answers", "end"),
        (course((1, 12.0), (5, 10.0)), course((1, 12.0), (7, 11.0)), "answers", "objective"),
    ],
)
def test_a_changed_result_is_a_difference(then, now, kind, quantity):
    (difference,) = one_run(then, now).differences
    assert (difference.kind, difference.quantity) == (kind, quantity)


@pytest.mark.parametrize(
    ("then", "now"),
    [
        ({}, {"counters": {"nodes": 5, "best_seconds": 0.9, "depth": 3}}),
        ({"counters": {"cpu_time": 1.0}}, {"counters": {"cpu_time": 2.0}}),
        ({"bound": 8.5}, {"bound": 8.5 + 1e-10}),
        ({}, {"counters": {"nodes": 6, "highs_seconds": 0.1}}),
        (CUT_OFF, CUT_OFF | {"objective": 11.0, "counters": {"nodes": 4}}),
        ({"cpu_seconds": 7.0}, CUT_OFF | {"objective": 11.0}),
        (CUT_OFF, {"cpu_seconds": 7.0, "objective": 9.0}),
        ({"cpu_seconds": 0.5}, CUT_OFF | {"cpu_seconds": 0.4, "objective": 11.0}),  # a wall clock
        (PLUGIN | {"cpu_seconds": 5.0}, PLUGIN | {"objective": 11.0}),
        (PLUGIN, PLUGIN | {"objective": 11.0, "counters": {WALL_SECONDS: 10.0}}),
        (course((1, 12.0), (5, 10.0), (9, 9.0)), course((1, 12.0), (5, 10.0), (8, 10.0))),
        ({"status": "invalid", "message": "claims the bound 9, but"}, {"bound": 9.0}),
    ],
)
def test_noise_is_no_difference(then, now):
    assert one_run(then, now).agrees


def test_a_counter_that_never_repeats_is_left_out_but_an_answer_is_not():
    unsteady = {("v", "nodes"), ("v", "objective")}
    assert one_run({}, {"counters": {"nodes": 6}}, unsteady=unsteady).agrees
    assert not one_run({}, {"objective": 11.0}, unsteady=unsteady).agrees


def test_it_says_which_of_machine_libraries_and_code_changed():
    def changed(then, now):
        return {part: said for part, said in one_run(then, now).changed.items() if said}

    def with_numpy(version):
        provenance = Provenance(cpu="a", versions={"numpy": version})
        return {"provenance": provenance, "variant_digest": version, "source_digest": "same"}

    assert changed({}, {}) == {}
    assert changed({"cpu": "a"}, {"cpu": "b"}) == {"machine": ["a is now b"]}
    assert changed(with_numpy("1"), with_numpy("2")) == {"libraries": ["numpy 1 is now 2"]}
    assert changed({"source_digest": "a"}, {"source_digest": "b"}) == {"code": ["v"]}
    assert changed({"variant_digest": "a"}, {"variant_digest": "b"}) == {"code": ["v"]}


def timings(rng, times, count=9, noise=0.12, **fields):
    """With this noise, one in ten pairs of identical runs differs by more than a factor of 1.3."""
    return [
        record(
            f"x{k}",
            name,
            objective=10.0,
            cpu_seconds=seconds * rng.lognormvariate(0, noise) + rng.uniform(0, 0.004),
            **fields,
        )
        for k in range(count)
        for name, seconds in zip("ab", times, strict=True)
    ]


@pytest.mark.parametrize("times", [(1.0, 1.0), (0.001, 0.002), (0.002, 0.3)])
def test_noisy_times_on_a_slower_machine_raise_no_alarm(times):
    rng = random.Random(0)
    for count in [3, 5, 9] * 20:
        slower = [1.4 * seconds for seconds in times]
        found = compared(timings(rng, times, count), timings(rng, slower, count))
        assert found.agrees and found.ratios == 1


def test_a_doubled_time_is_noticed_on_the_same_processor():
    rng = random.Random(0)
    for _ in range(20):
        found = compared(timings(rng, (0.5, 0.5)), timings(rng, (0.5, 1.0)))
        (ratio,) = found.of_kind("ratios of time")
        assert ratio.about == "b / a" and 1.5 < ratio.later / ratio.earlier < 2.6
    assert compared(timings(rng, (0.5, 0.5)), timings(rng, (0.5, 1.0), cpu="other")).agrees
    assert not compared(timings(rng, (0.5, 0.5)), timings(rng, (0.5, 2.5), cpu="other")).agrees


def test_a_winner_by_a_hair_may_change_places():
    rng = random.Random(0)
    earlier, later = timings(rng, (1.0, 1.05), noise=0), timings(rng, (1.05, 1.0), noise=0)
    found = compared(earlier, later, conclusions)
    assert found.agrees
    assert [(each.earlier, each.later) for each in found.within_noise] == [("a wins", "b wins")]


def test_a_reversed_winner_among_runs_that_use_all_their_time_is_a_difference():
    def runs(values, seconds):
        return [
            record(f"x{k}", name, objective=value + k, stopped_by="time", cpu_seconds=seconds)
            for k in range(9)
            for name, value in zip("ab", values, strict=True)
        ]

    earlier, later = runs((10.0, 12.0), 10.0), runs((12.0, 10.0), 10.01)
    (difference,) = compared(earlier, later, conclusions).differences
    assert (difference.kind, difference.earlier, difference.later) == (
        "conclusions",
        "a wins",
        "b wins",
    )
