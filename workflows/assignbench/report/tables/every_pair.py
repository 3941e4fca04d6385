"""Every pair of an experiment's variants, on the time of whole runs and on their solutions."""

from itertools import combinations

import numpy as np
import pandas as pd

from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.estimates import holm, mean_estimate, ratio_estimate, wilcoxon
from assignbench.analysis.frame import seed_means
from assignbench.report.tables.sheet import Sheet, number, numbers, p_value, ratio, words
from assignbench.report.tables.variants import conditions

_METHOD = (
    "Time A/B: the geometric mean with its 95% interval, on the instances where both were always"
    " correct within the limit. Each p is from Wilcoxon's signed-rank test over all instances, with"
    " failures charged the limit, and Holm's correction over this whole table. A pair with no such"
    " instance is not tested. Who wins is decided by each contest's own tests, and not here."
)


def every_pair(experiment: ExperimentRuns, runs: pd.DataFrame) -> Sheet:
    correct = seed_means(runs.assign(time=runs.seconds.where(runs.correct)), "time")
    charged = seed_means(runs, "charged")
    only_bounds = set(runs.label[runs.status == "bound"]) - set(runs.label[runs.objective.notna()])
    gaps = seed_means(runs.assign(gap=runs.gap.mask(runs.label.isin(only_bounds))), "gap")

    pairs = [(later, earlier) for earlier, later in combinations(experiment.labels, 2)]
    ratios = {(a, b): (correct[a] / correct[b]).dropna().tolist() for a, b in pairs}
    differences = {(a, b): (gaps[a] - gaps[b]).dropna().tolist() for a, b in pairs}
    tests: list[float | None] = []
    for a, b in pairs:
        times = np.log(charged[a] / charged[b]).dropna().tolist()
        tests += [wilcoxon(times), wilcoxon(differences[a, b])] if ratios[a, b] else [None, None]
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
