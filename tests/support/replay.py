"""A finished comparison, made without the workflow, and changes to its stored runs."""

import gzip
import json
import os
from pathlib import Path

from assignbench.analysis.data import ExperimentRuns, Run, save_experiments
from assignbench.instances.named import load_one
from assignbench.layout import Layout
from assignbench.runs.execute import execute
from assignbench.runs.request import Request
from assignbench.variants.label import Label
from assignbench.variants.options import resolve
from assignbench.variants.registry import Registry

DATA = Path("tables/mine/data/trial.json.gz")


def finish(labels, instances, seeds=1, plugins=()):
    """Store the runs of a comparison that is called `mine`."""
    registry, runs = Registry(map(Path, plugins)), []
    for instance in map(load_one, instances):
        for seed in range(seeds):
            for label in map(Label.parse, labels):
                variant = registry.find(label.name)
                request = Request(variant, resolve(variant, dict(label.options)), seed, 600.0)
                record = execute(request, instance)
                assert not record.failed, record.message
                runs.append(Run(label=str(label), row=instance.name, record=record))
    experiment = ExperimentRuns(name="trial", title="Trial", runs=runs)
    save_experiments(Layout("mine"), [experiment], ["trial"], "", papers=False)


def edit_records(change):
    experiment = json.loads(gzip.decompress(DATA.read_bytes()))
    for run in experiment["runs"]:
        change(run["record"])
    DATA.write_bytes(gzip.compress(json.dumps(experiment).encode()))


def files_here():
    return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}


def move_to_an_empty_folder(*files):
    """Leave with only these files, and rename the old folder so that nothing is read from it."""
    old, new = Path.cwd(), Path.cwd().with_name("empty")
    new.mkdir()
    for file in files:
        Path(file).rename(new / file)
    os.chdir(new)
    old.rename(old.with_name("gone"))
