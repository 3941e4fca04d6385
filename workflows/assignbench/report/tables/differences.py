"""How a suite's runs agree with the same runs in the published data, in words and as tables."""

import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from assignbench.analysis.agreement import Agreement, agreement
from assignbench.analysis.agreement.runs import Difference, Value
from assignbench.analysis.agreement.times import slowdown
from assignbench.analysis.study import Study
from assignbench.audit.conclusions import conclusions
from assignbench.layout import Layout
from assignbench.report.tables.sheet import Sheet, exact, number, numbers, words
from assignbench.report.wording import counted, listed
from assignopt import InputError

_NOTE = (
    "These are runs of the same variant, instance and seed. A run that ended near its time limit"
    " need not repeat its results. The time is the median ratio of yours to the published one."
    " docs/how-to/replay.md has the rule."
)
_NOUNS = {
    "answers": ("answer", "answers"),
    "counts": ("run's counts", "runs' counts"),
    "ratios of time": ("ratio of times", "ratios of times"),
    "conclusions": ("conclusion", "conclusions"),
}


def against_published(study: Study, published: Study) -> Agreement | None:
    """How the study agrees with the published runs. None if it has repeated none of them."""
    found = agreement(published, study, conclusions)
    return found if found.runs else None


def agreement_sentence(found: Agreement) -> str:
    """Whether this machine agrees with the published runs."""
    if not found.agrees:
        return (
            f"This machine differs from our published runs in {what_differs(found)}, out of"
            f" {counted(len(found.runs), 'repeated run')}. {what_changed(found)}"
        )
    repeated, others = len(found.runs), len(found.excused)
    same = f"{repeated - others:,} of the" if others else "all"
    return (
        f"This machine agrees with our published runs: {same} {repeated:,} that it repeated gave"
        " the same answers and counts"
        + (f", and {others:,} ended near a time limit." if others else ".")
    )


def what_differs(found: Agreement) -> str:
    """As in "2 answers and 1 ratio of times"."""
    kinds = [difference.kind for difference in found.differences]
    counts = {nouns: kinds.count(kind) for kind, nouns in _NOUNS.items() if kind in kinds}
    return listed([f"{count:,} {nouns[count > 1]}" for nouns, count in counts.items()])


def what_changed(found: Agreement) -> str:
    """Which of the machine, the libraries and the code are not those of the earlier runs."""
    parts = [f"the {part}" for part, changes in found.changed.items() if changes]
    if not parts:
        return "The machine, the libraries and the code are the same."
    verb = "has" if parts in (["the machine"], ["the code"]) else "have"
    return f"{listed(parts).capitalize()} {verb} changed."


def difference_sheets(found: Agreement) -> list[Sheet]:
    """A summary by experiment, and then each difference."""
    totals = []
    for name in dict.fromkeys(run.experiment for run in found.runs):
        runs = [run for run in found.runs if run.experiment == name]
        near_limit = sum(run.near_limit for run in runs)
        differences = sum(difference.experiment == name for difference in found.differences)
        counts = map(str, [len(runs), near_limit, differences])
        totals.append([name, *counts, number(slowdown(runs))])
    titles = "runs repeated", "near a time limit", "differences", "time, yours/published"
    summed = [*words("experiment"), *numbers(*titles)]
    each = [*words("experiment", "about", "first difference"), *numbers("yours", "published")]
    rows = list(map(_row, found.differences))
    return [
        Sheet("differences", "Your runs against the published ones", summed, totals, [_NOTE]),
        Sheet("differences-by-run", "Each difference from the published runs", each, rows),
    ]


def shown(value: Value) -> str:
    return value if isinstance(value, str) else exact(value)


def _row(difference: Difference) -> list[str]:
    values = shown(difference.later), shown(difference.earlier)
    return [difference.experiment, difference.about, difference.quantity or "outcome", *values]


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
