"""What a job will cost, going by the times of our published runs."""

import glob
import gzip
import json
from functools import cache
from statistics import fmean

from assignbench.layout import SHIPPED_TABLES
from assignbench.suites.job import Job


def published_seconds(job: Job) -> float | None:
    """The CPU time that we took for the job's runs, or `None` if we made none of them.

    A run that we did not make, such as that of an added variant, counts as the mean of the others.
    """
    times = _published_times(job.experiment)
    if not any(label in job.labels for label, _ in times):  # it may run another reading
        readings = (SHIPPED_TABLES / "data").glob(f"{glob.escape(job.experiment)}-*.json.gz")
        names = sorted(file.name.removesuffix(".json.gz") for file in readings)
        times = {key: each for name in names for key, each in _published_times(name).items()}
    known = [
        min(times[label, planned.name], planned.time_limit)
        for label in job.labels
        for planned in job.instances
        for _ in job.seeds(label, planned)
        if (label, planned.name) in times
    ]
    return job.runs * fmean(known) if known else None


@cache
def _published_times(experiment: str) -> dict[tuple[str, str], float]:
    """The mean time of each variant on each instance."""
    file = SHIPPED_TABLES / "data" / f"{experiment}.json.gz"
    times: dict[tuple[str, str], list[float]] = {}
    for run in json.loads(gzip.decompress(file.read_bytes()))["runs"] if file.is_file() else []:
        times.setdefault((run["label"], run["row"]), []).append(run["record"]["cpu_seconds"])
    return {key: fmean(seconds) for key, seconds in times.items()}
