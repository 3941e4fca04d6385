"""How a suite's runs differ from the same runs in the committed data."""

import math
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean

from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.scores import seconds
from assignbench.analysis.study import Study
from assignbench.audit.claims import judge_claims
from assignbench.layout import Layout
from assignbench.report.tables.sheet import Sheet, exact, number, numbers, words
from assignbench.runs.record import Record
from assignopt import InputError

_NOTE = (
    "Runs of the same variant, instance and seed. Results are compared where both finished: the"
    " status, the objective, the bound and the counts. Time is the geometric mean of yours over the"
    " committed one. Other library versions or processors can change the counts."
)


def committed_study(folder: Path) -> Study | None:
    """The full suite's data as committed, whatever was rerun since, or as it ships."""

    def git(*words: str) -> bytes:
        return subprocess.run(["git", *words], cwd=folder, capture_output=True, check=True).stdout

    tree = f"HEAD:./{Layout('full').data.as_posix()}"
    with tempfile.TemporaryDirectory() as scratch:
        copy = Layout("full", root=Path(scratch))
        copy.data.mkdir(parents=True)
        with suppress(OSError, subprocess.CalledProcessError):  # outside a checkout
            for name in git("ls-tree", "--full-tree", "--name-only", tree).decode().splitlines():
                (copy.data / name).write_bytes(git("show", f"{tree}/{name}"))
        try:
            return Study.load(copy)
        except InputError:
            return None


def differences(study: Study, committed: Study) -> list[Sheet]:
    """A summary, then each difference. Nothing if no run was repeated."""
    totals, details = [], []
    for experiment in study.experiments.values():
        repeated = list(_repeated(experiment, committed.experiment(experiment.name)))
        finished = [run for run in repeated if run[1].finished and run[2].finished]
        changes = [[experiment.name, *change] for run in finished if (change := _change(*run))]
        details += changes
        if repeated:
            ratios = [seconds(ours) / seconds(theirs) for _, ours, theirs in finished]
            counts = map(str, [len(repeated), len(finished), len(changes)])
            totals.append(
                [experiment.name, *counts, number(geometric_mean(ratios) if ratios else None)]
            )
    if not totals:
        return []
    if study.suite == committed.suite:
        details[:0] = _changed_claims(study, committed)
    titles = "runs repeated", "both finished", "with another result", "time, yours/committed"
    summed = [*words("experiment"), *numbers(*titles)]
    listed = [*words("experiment", "about", "first difference"), *numbers("yours", "committed")]
    return [
        Sheet("differences", "Your runs against the committed ones", summed, totals, [_NOTE]),
        Sheet("differences-by-run", "Each difference from the committed data", listed, details),
    ]


def _repeated(ours: ExperimentRuns, theirs: ExperimentRuns) -> Iterator[tuple[str, Record, Record]]:
    for run in ours.runs:
        record = run.record
        for other in theirs.records(run.label, run.row):
            same = (other.seed, other.instance_digest) == (record.seed, record.instance_digest)
            if same and other.provenance != record.provenance:
                yield run.label, record, other


def _change(label: str, ours: Record, theirs: Record) -> list[str] | None:
    about = f"{label} on {ours.instance}, seed {ours.seed}"
    if ours.status != theirs.status:
        return [about, "status", ours.status, theirs.status]
    values = {"objective": (ours.objective, theirs.objective), "bound": (ours.bound, theirs.bound)}
    values |= {k: (ours.number(k), theirs.number(k)) for k in ours.counters if "seconds" not in k}
    for name, (mine, other) in values.items():
        if mine != other and not (mine and other and math.isclose(mine, other)):
            return [about, name, exact(mine), exact(other)]
    return None


def _changed_claims(study: Study, committed: Study) -> list[list[str]]:
    papers = study.printed()
    if papers is None:
        return []
    both = judge_claims(papers, study), judge_claims(papers, committed)
    return [
        ["", ours.claim.text, "outcome", ours.outcome, theirs.outcome]
        for ours, theirs in zip(*both, strict=True)
        if ours.outcome != theirs.outcome
    ]
