"""Running the command as a user does, and making records without solving."""

import csv
import json
import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import psutil
from click.testing import CliRunner

from assignbench.analysis.data import ExperimentRuns, Run
from assignbench.analysis.study import Study, cross_checked
from assignbench.cli import cli
from assignbench.instances.catalog import CATALOG
from assignbench.runs.record import Provenance, Record

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
RELEASE = ROOT / "tests" / "fixtures" / "release-0.1"
"""A working folder as the first release left it. Never edit it."""
COMMAND = [sys.executable, "-m", "assignbench"]
HEADER = "from assignbench import variant, external\nfrom assignopt import Result, InputError\n"


def invoke(*words, status=0):
    """The command, in this process."""
    result = CliRunner().invoke(cli, [str(word) for word in words], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def solved(*words, status=0):
    return json.loads(invoke("solve", *words, "--json", status=status).stdout)


def shell(*words, status=0, cwd=None, **environment):
    """A command in a process of its own. Gives both of its streams."""
    done = subprocess.run(
        [str(word) for word in words],
        cwd=cwd,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=500,
    )
    assert done.returncode == status, done.stdout[-6000:]
    return done.stdout


def write_variant(name, body, file=None, options=""):
    """A plugin in ./variants whose function has this body."""
    path = Path("variants", file or f"{name}.py")
    path.parent.mkdir(exist_ok=True)
    head = f"@variant({name!r})\ndef solve(instance, *, seed, budget{options}):\n"
    path.write_text(HEADER + head + textwrap.indent(textwrap.dedent(body).strip(), "    ") + "\n")
    return path


def write_easy(file="easy.json", shift=0):
    """Every assignment is feasible. The best is [0, 1, 0], of cost 6 + 3·shift."""
    cost = [[value + shift for value in row] for row in ([1, 5, 3], [4, 2, 6])]
    data = {"problem": "gap", "cost": cost, "weight": [[1] * 3] * 2, "capacity": [3, 3]}
    Path(file).write_text(json.dumps(data))
    return file


def rows_of(file):
    with Path(file).open(encoding="utf-8-sig", newline="") as lines:
        return list(csv.DictReader(lines))


def record(instance="x", variant="v", cpu="one processor", **fields):
    """A finished run's record. A name of the catalog gets its digest and its sense."""
    entry = CATALOG.get(instance)
    usual = {
        "seed": 0,
        "status": "feasible" if "objective" in fields else "bound",
        "cpu_seconds": 1.0,
        "assignment": [0] if fields.get("objective") is not None else None,
        "problem": "gap",
        "sense": entry.sense if entry else "min",
        "agents": 1,
        "tasks": 1,
        "instance_digest": entry.sha256 if entry else instance,
        "instance_origin": "public" if entry else "file",
        "variant_origin": "built-in",
        "time_limit": 10.0,
        "provenance": Provenance(cpu=cpu),
    }
    return Record(instance=instance, variant=variant, **usual | fields)


def experiment_of(name, records):
    runs = [Run(label=r.variant, row=r.instance, record=r) for r in records]
    return ExperimentRuns(name=name, title=name, runs=runs)


def study_of(records, experiment="trial", **fields):
    return Study("test", cross_checked([experiment_of(experiment, records)]), **fields)


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("waited in vain")


def ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
