"""Runs as tidy rows, for runs.csv and for pandas."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from assignbench.analysis.study import Study
from assignbench.layout import Layout
from assignbench.runs.refute import best_known
from assignopt import InputError

if TYPE_CHECKING:
    import pandas as pd

_FIELDS = (
    *("instance", "variant", "seed", "status", "stopped_by", "objective", "bound", "cpu_seconds"),
    *("problem", "sense", "agents", "tasks", "instance_origin", "variant_origin", "time_limit"),
    *("message", "instance_digest", "variant_digest"),
)


def tidy_rows(study: Study) -> list[dict[str, Any]]:
    """One row for each run. Its counters are the last columns."""
    rows = []
    for experiment, run in study.runs():
        record = run.record
        row = {"suite": study.suite, "experiment": experiment.name, "label": run.label}
        row |= {field: getattr(record, field) for field in _FIELDS}
        facts = {
            "best_known": best_known(record),
            "options": " ".join(f"{key}={value}" for key, value in record.options.items()),
            "cpu": record.provenance.cpu,
            "commit": record.provenance.commit,
            "unconfirmed": record.unconfirmed,
            "confirmed_by": record.confirmed_by,
        }
        taken = row | facts
        counters = {f"counter_{k}" if k in taken else k: v for k, v in record.counters.items()}
        rows.append(taken | counters)
    return rows


def load_frame(suite: str | None, folder: Path) -> "pd.DataFrame":
    import pandas as pd

    found = sorted(index.parents[1].name for index in folder.glob("tables/*/data/index.json"))
    if not (suite or found):
        raise InputError(
            f"there are no results in {folder / 'tables'}: run a suite or a comparison"
        )
    studies = [Study.load(Layout(name, root=folder)) for name in ([suite] if suite else found)]
    return pd.DataFrame([row for study in studies for row in tidy_rows(study)])
