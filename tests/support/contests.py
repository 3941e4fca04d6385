"""Made-up runs of several kinds of method, on instances whose optimum is 100."""

import numpy as np

from assignbench.analysis.data import ExperimentRuns, Run
from assignbench.analysis.study import Study, cross_checked
from assignbench.report.comparison import comparison_of
from assignbench.suites.scoring import Scoring
from assignbench.variants.label import Label
from support.harness import record

FAST, SLOW = np.linspace(1, 2, 10), np.linspace(3, 5, 10)


def runs(label, seconds=FAST, **fields):
    """One run on each instance. A field that is a list or an array has a value for each."""

    def at(value, k):
        return value[k] if isinstance(value, list | np.ndarray) else value

    return [
        record(f"i{k}", label, cpu_seconds=float(t), **{n: at(v, k) for n, v in fields.items()})
        for k, t in enumerate(seconds)
    ]


def exact(label="exact", seconds=FAST, **fields):
    return runs(label, seconds, status="optimal", objective=100.0, bound=100.0, **fields)


def tabu(objective=100.06, seconds=(10.0,) * 10):
    """It uses all its time, and has its final solution after half a second."""
    trace = ({"seconds": 0.1, "objective": 125.0}, {"seconds": 0.5, "objective": objective})
    return runs("tabu", seconds, objective=objective, stopped_by="time", trace=trace)


def greedy(seconds=FAST / 100):
    return runs("greedy", seconds, objective=112.0)


def compared(*variants, **scoring):
    """A record's options go into its label."""
    found = [
        Run(label=str(Label(r.variant, tuple(r.options.items()))), row=r.instance, record=r)
        for records in variants
        for r in records
    ]
    experiment = ExperimentRuns(name="trial", title="trial", runs=found, scoring=Scoring(**scoring))
    study = Study("test", cross_checked([experiment]), papers=False)
    return comparison_of(study, *study.experiments.values())


def table(sheet):
    """The rows by their first entry, each by the titles of its columns."""
    titles = [column.full_title for column in sheet.columns]
    return {row[0]: dict(zip(titles, row, strict=True)) for row in sheet.shown_texts()}
