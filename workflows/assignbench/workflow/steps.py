"""The three steps of the workflow. Each ends by writing its receipt.

A step imports only what it uses, since under Snakemake each starts Python anew.
"""

import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from assignbench.layout import Layout
from assignbench.runs.record import Record
from assignbench.runs.store import Store
from assignbench.variants.label import Label
from assignbench.workflow.receipts import WORK_ORDER, Receipt, WorkOrder, stamps
from assignopt import InputError


def take_step(suite: str, step: str, *arguments: str) -> None:
    """Carry out one step of the work order. A failure ends the process with one message."""
    steps: dict[str, Callable[..., None]] = {"fetch": fetch, "run": run, "report": report}
    try:
        order = WorkOrder.read(WORK_ORDER)
        if order.suite != suite:
            raise InputError(f"{WORK_ORDER} is for the suite {order.suite}, and not for {suite}")
        steps[step](order, *arguments)
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        with suppress(OSError):
            Layout(suite).progress.mkdir(exist_ok=True)
            Layout(suite).failure_explained.touch()
        raise SystemExit(1) from None
    except KeyboardInterrupt:
        raise SystemExit(1) from None


def fetch(order: WorkOrder) -> None:
    """Download the public instances, or decide that generated ones stand in."""
    from assignbench.instances import cache, download
    from assignbench.instances.catalog import CATALOG

    names, mode, failed = order.public_instances, order.instances, False
    if mode != "generated":
        try:
            download.fetch(names, mirror=order.mirror, report=print)
        except download.Unavailable as error:
            if mode == "public":
                raise
            failed = True
            print(f"{error}\nGenerated instances stand in for them this time.", file=sys.stderr)
    substituted = bool(names) and (failed or mode == "generated")
    files = [] if substituted else [cache.path_of(CATALOG[name]) for name in names]
    Receipt(
        digest=order.fetch_digest, files=stamps(files), complete=not failed, substituted=substituted
    ).write(order.layout.instances_receipt)


def run(order: WorkOrder, job: str) -> None:
    """Make the records that a job needs and the store lacks."""
    from assignbench.workflow.batch import Batch

    order.layout.report_receipt.unlink(missing_ok=True)  # even if this call stops before the report
    Batch(order, job).carry_out().write(order.layout.job_receipt(job))


def report(order: WorkOrder) -> None:
    """Gather the records into the suite's data, and make the tables, the figures and the page."""
    from assignbench.report.build import build

    substituted = Receipt.read(order.layout.instances_receipt).substituted
    layout = Layout(order.suite, substituted)
    _save_data(order, layout)
    files = [*build(layout), *layout.data.iterdir()]
    shutil.rmtree(layout.report_figures, ignore_errors=True)
    layout.report_figures.mkdir()
    for figure in (file for file in files if file.suffix == ".png"):
        shutil.copy(figure, layout.report_figures)
    files.remove(layout.page)  # it is an output of Snakemake's, which changes its time
    receipt = Receipt(digest=order.report_digest, files=stamps(files), substituted=substituted)
    receipt.write(layout.report_receipt)


def _save_data(order: WorkOrder, layout: Layout) -> None:
    from assignbench.analysis.data import ExperimentRuns, Run, save_experiments
    from assignbench.importers.imported import imported_runs
    from assignbench.runs.refute import cross_checked
    from assignbench.suites.model import load_suite

    _, suite = load_suite(*order.source)
    receipts: dict[str, list[Receipt]] = {}
    for name, ordered in order.jobs.items():
        receipt = Receipt.read(layout.job_receipt(name))
        receipts.setdefault(ordered.job.experiment, []).append(receipt)

    experiments = []
    for name, of_jobs in receipts.items():
        # A file and a name may stand for the same instance, which is then listed once.
        found: dict[tuple[str, str, int], Run] = {}
        for line in (line for receipt in of_jobs for line in receipt.lines):
            record = _stored(line.key).model_copy(update={"instance": line.instance})
            run = Run(label=line.label, row=line.row, record=record)
            found[line.label, line.row, record.seed] = run
        own = list(found.values())
        runs = own + [run for file in suite.imports for run in imported_runs(Path(file), own)]
        if witnesses := [_stored(key) for receipt in of_jobs for key in receipt.witnesses]:
            records = cross_checked([run.record for run in runs], witnesses)
            runs = [
                run.model_copy(update={"record": record})
                for run, record in zip(runs, records, strict=True)
            ]
        declared = suite.experiments[name]
        added = {run.label for run in runs} - {str(Label.parse(x)) for x in declared.variants}
        experiments.append(
            ExperimentRuns(
                name=name,
                title=declared.title or name,
                contest=declared.contest or bool(added),
                added=sorted(added),
                runs=runs,
            )
        )
    save_experiments(
        layout, experiments, list(suite.experiments), suite.description, suite.papers, suite.paper
    )


def _stored(key: str) -> Record:
    if (record := Store().get(key)) is None:
        raise InputError(
            f"the record {Store().path(key)} is missing or damaged;"
            " run the same command again to make it anew"
        )
    return record
