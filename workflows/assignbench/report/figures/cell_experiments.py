"""A suite's figures of the cell problem: the methods' quality, and the map of one solution."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

from assignbench.analysis.estimates import gap_estimate
from assignbench.analysis.frame import runs_of, seed_means
from assignbench.analysis.study import Study
from assignbench.analysis.sweeps import printed_names, unprinted_options
from assignbench.instances.recipes import generate
from assignbench.report.figures.cell_map import cell_map
from assignbench.report.figures.dots import dot_panels
from assignbench.report.figures.style import Plot
from assignbench.report.tables.variants import families
from assignopt import GapInstance

FAMILY_TITLES = {"default": "default family", "qp-": "Quintero–Pierre family"}


def method_plots(study: Study) -> Iterator[Plot]:
    experiment = study.experiment("cells-methods")
    if not experiment.runs:
        return
    groups, names = families(experiment), printed_names(experiment)
    gaps = seed_means(runs_of(study, experiment.name), "gap")
    figure, axes = dot_panels([names[label] for label in experiment.labels], len(groups))
    for panel, (family, rows) in zip(axes, groups.items(), strict=True):
        _intervals(panel, [gaps.loc[rows, label].dropna() for label in experiment.labels])
        panel.set(title=FAMILY_TITLES.get(family, ""), xlabel="mean gap, %")
    caption = [
        f"{experiment.title}: the mean gap to the best known value, with its 95% interval. The"
        " scale is linear up to 0.01, and logarithmic beyond.",
        unprinted_options(experiment, experiment.labels),
        experiment.protocol(),
    ]
    yield Plot("cells-methods", " ".join(filter(None, caption)), figure)


def map_plots(study: Study) -> Iterator[Plot]:
    """The largest cell instance that was solved to optimality, from the qp- family if possible."""
    solved = [
        record
        for _, run in study.runs()
        if (record := run.record).problem == "cells"
        and record.status == "optimal"
        and record.instance_origin == "generated"
        and record.assignment
    ]
    if solved:
        record = max(solved, key=lambda r: (r.instance.startswith("qp-"), r.tasks, r.agents))
        named = generate(record.instance)
        if named.digest == record.instance_digest and not isinstance(named.instance, GapInstance):
            caption = (
                f"An optimal assignment of the generated network {record.instance}, of cost"
                f" {record.objective:.6g}, with the handoffs that it pays for."
            )
            yield Plot("cell-map", caption, cell_map(named.instance, record, titled=False))


def _intervals(axes: Axes, samples: list[pd.Series]) -> None:
    for y, estimate in enumerate(map(gap_estimate, samples)):
        if estimate:
            axes.plot(estimate.value, y, "o", color="black", clip_on=False)
            if estimate.interval:
                axes.hlines(y, *estimate.interval, color="black")
    axes.set_xscale("symlog", linthresh=0.01)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
