"""One variant over another on the same instances and seeds, as in S/L.

pairs = paired(runs_of(study, "gap-cg"), "cg-surrogate", "cg-lagrangean", "seconds")
pairs.ratio                 # S/L on each instance
summarize(pairs).text()     # their geometric mean, with its 95% interval
"""

import numpy as np
import pandas as pd

from assignbench.analysis.effects import Effect, effect_of
from assignbench.analysis.estimates import FEWEST_INSTANCES
from assignbench.analysis.frame import numeric
from assignbench.papers.schema import Statistic


def paired(runs: pd.DataFrame, first: str, second: str, column: str = "seconds") -> pd.DataFrame:
    """Two variants' means of a column, and their ratio, with one instance a row.

    A run that hit a limit counts at the value that it had reached. An instance is left out if a
    run on it failed or gave up early, or if a side has no positive value.
    """
    unusable = runs.failed | (runs.stopped_by == "early")
    values = runs[["row", "repeat"]].assign(
        value=numeric(runs, column).mask(unusable), cut_off=~runs.finished
    )
    by_seed = side_by_side(values[runs.label == first], values[runs.label == second])
    return with_ratio(by_instance(by_seed))


def side_by_side(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Two sides, each with a `value` and `cut_off`, on the instances and seeds that both have."""
    first = first.rename(columns={"value": "first", "cut_off": "first_cut_off"})
    second = second.rename(columns={"value": "second", "cut_off": "second_cut_off"})
    both = first.merge(second)  # on `row`, and on `repeat` if both have seeds
    lacking = both.row[both["first"].isna() | both["second"].isna()]
    return both[~both.row.isin(lacking)]


def by_instance(by_seed: pd.DataFrame) -> pd.DataFrame:
    """Each side's mean over the seeds, and how many of its runs were cut off."""
    columns = {"first": "mean", "second": "mean", "first_cut_off": "sum", "second_cut_off": "sum"}
    group = {"group": "first"} if "group" in by_seed else {}
    return by_seed.groupby("row", sort=False).agg(columns | group)


def with_ratio(pairs: pd.DataFrame) -> pd.DataFrame:
    """The instances on which both sides are positive, with the `ratio` of the two."""
    pairs = pairs[(pairs["first"] > 0) & (pairs["second"] > 0)]
    return pairs.assign(ratio=pairs["first"] / pairs["second"])


def summarize(pairs: pd.DataFrame, statistic: Statistic = "ratio") -> Effect | None:
    """A statistic over the instances, with its interval. By default, the geometric mean ratio."""
    first, second = (int(sum(pairs.get(f"{side}_cut_off", []))) for side in ("first", "second"))
    groups = pairs.get("group")
    return effect_of(statistic, pairs["first"], pairs["second"], groups, (first, second))


def spread(by_seed: pd.DataFrame, is_ratio: bool) -> tuple[float, float] | None:
    """The standard deviation of one run's difference between seeds, and between instances.

    The second is what is left once the seeds' share is taken out. For a ratio both are factors.
    They need five instances with several seeds.
    """
    values = np.log(with_ratio(by_seed).ratio) if is_ratio else by_seed["first"] - by_seed["second"]
    instances = values.groupby(by_seed.row).agg(["mean", "var", "count"]).dropna()
    if len(instances) < FEWEST_INSTANCES:
        return None
    noise = (instances["var"] / instances["count"]).mean()
    deviations = np.sqrt([instances["var"].mean(), max(0.0, instances["mean"].var() - noise)])
    return tuple(np.exp(deviations) if is_ratio else deviations)
