"""Keep an experiment's committed runs under new names, before the experiment is run again.

Call it in the repository, after applying the experiment's change:

    keep_runs.py gap-cg gap-cg-text
    keep_runs.py gap-bp gap-bp-defaults

Each new experiment gets the runs that it plans, and it is an error if any is missing.
"""

import sys
from pathlib import Path

from assignbench.analysis.data import ExperimentRuns, read_experiment, save_experiments
from assignbench.instances.named import instance_names
from assignbench.layout import Layout
from assignbench.suites.config import Config
from assignbench.suites.plan import Plan

old, *names = sys.argv[1:]
layout, plan = Layout("full", root=Path.cwd()), Plan.of(Config.of({"suite": "full"}))
suite, runs, kept = plan.suite, read_experiment(layout.data / f"{old}.json.gz").runs, []
for name in names:
    planned = {
        (label, row, seed, instance.time_limit)
        for job in plan.jobs[name]
        for label in job.labels
        for instance in job.instances
        for row in instance_names(instance.name)
        for seed in job.seeds(label, instance)
    }
    own = [x for x in runs if (x.label, x.row, x.record.seed, x.record.time_limit) in planned]
    if len(own) != len(planned):
        sys.exit(f"{name} plans {len(planned)} runs, and {old} has {len(own)} of them")
    kept.append(ExperimentRuns(name=name, title=suite.experiments[name].title, runs=own))
    print(f"{name}: {len(own)} of the {len(runs)} runs of {old}")
save_experiments(
    layout, kept, list(suite.experiments), suite.description, suite.papers, suite.paper
)
