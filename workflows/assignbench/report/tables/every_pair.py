"""Every pair of an experiment's variants, on the time of whole runs and on their solutions."""

import math
from itertools import combinations

from assignbench.analysis import scores as score
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import holm, mean_estimate, ratio_estimate, wilcoxon
from assignbench.analysis.study import Study
from assignbench.report.tables.sheet import Sheet, number, numbers, p_value, ratio, words
from assignbench.report.tables.variants import conditions
from assignbench.runs.record import Record

_METHOD = (
    "Time A/B: the geometric mean with its 95% interval, on the instances where both were always"
    " correct within the limit. Each p is from Wilcoxon's signed-rank test over all instances, with"
    " failures charged the limit, and Holm's correction over this whole table. A pair with no such"
    " instance is not tested. Who wins is decided by each contest's own tests, and not here."
)


def every_pair(study: Study, experiment: ExperimentRuns) -> Sheet:
    def time_ratios(pair: tuple[str, str], time: score.Score) -> list[float]:
        times = (score.scores(experiment, label, time, finished=False) for label in pair)
        return list(score.ratios(*times).values())

    def gap_differences(pair: tuple[str, str]) -> list[float]:
        if any(_gives_only_bounds(score.records_of(experiment, label)) for label in pair):
            return []
        gaps = (score.gaps(study, experiment, label, score.objective, 100.0) for label in pair)
        return list(score.differences(*gaps).values())

    pairs = [(later, earlier) for earlier, later in combinations(experiment.labels, 2)]
    ratios = {pair: time_ratios(pair, _time_if_correct) for pair in pairs}
    differences = {pair: gap_differences(pair) for pair in pairs}
    tests: list[float | None] = []
    for pair in pairs:
        charged = [math.log(each) for each in time_ratios(pair, score.charged)]
        tests += [wilcoxon(charged), wilcoxon(differences[pair])] if ratios[pair] else [None, None]
    corrected = holm(tests)
    rows = [
        [
            *pair,
            ratio(ratio_estimate(ratios[pair])),
            str(len(ratios[pair])),
            p_value(time_p),
            number(mean_estimate(differences[pair]), 3),
            p_value(gap_p),
        ]
        for pair, time_p, gap_p in zip(pairs, corrected[::2], corrected[1::2], strict=True)
    ]
    titles = "time A/B", "instances", "p, time", "gap %, A − B", "p, gap"
    return Sheet(
        f"{experiment.name}-pairs",
        f"{experiment.title}: whole runs, pair by pair",
        [*words("A", "B"), *numbers(*titles)],
        rows,
        [_METHOD, *conditions(experiment)],
    )


def _time_if_correct(record: Record) -> float | None:
    return score.seconds(record) if score.correct(record) else None


def _gives_only_bounds(records: list[Record]) -> bool:
    return all(r.objective is None for r in records) and any(r.status == "bound" for r in records)
