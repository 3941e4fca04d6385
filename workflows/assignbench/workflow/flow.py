"""The workflow as the Snakefile sees it: what is to be done, and what is out of date."""

import multiprocessing.util
import os
import shlex
import shutil
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from assignbench.digests import digest_of, file_digest, installation_stamp
from assignbench.instances import download
from assignbench.layout import Layout
from assignbench.process import require_fork
from assignbench.suites.config import Config
from assignbench.suites.plan import Plan
from assignbench.workflow.receipts import WORK_ORDER, JobOrder, Receipt, WorkOrder, tallies
from assignbench.workflow.steps import fetch, take_step
from assignopt import InputError

PROGRAM = shlex.join([sys.executable, "-P", "-m", "assignbench.workflow"])
STEP = "{params.program} {params.arguments:q} 2>&1 >> {log:q} | tee -a {log:q} >&2"
"""The command of every rule. Its output goes to the log, and its warnings to the terminal too."""


class Busy(InputError):
    """Another workflow has the folder."""


class Flow:
    """One call of the workflow."""

    def __init__(self, config: Config) -> None:
        require_fork()
        self.config = config
        self.plan = Plan.of(config)
        self.layout = Layout(self.plan.name)
        self._lock: Any = None

    @classmethod
    def of_snakefile(cls, config: Mapping[str, Any], workflow: Any) -> "Flow":
        """Plan the work. In Snakemake's main process, also delete the outdated receipts."""
        with _refusing():
            flow = cls(Config.of(config))
            if workflow.is_main_process:  # and not in a job on a cluster's node
                flow._prepare()
                # Unlike `atexit`, this is also called at the end of a forked process.
                multiprocessing.util.Finalize(None, flow._if_idle, [workflow], exitpriority=0)
        return flow

    @cached_property
    def order(self) -> WorkOrder:
        plan, config = self.plan, self.config
        jobs = {
            name: JobOrder(job=job, digest=plan.digest(job), position=plan.position(name))
            for name, job in plan.jobs.items()
        }
        files = list(map(file_digest, [*map(Path, plan.suite.imports), *plan.suite.files]))
        work = [plan.suite.model_dump(mode="json"), files, {n: j.digest for n, j in jobs.items()}]
        return WorkOrder(
            suite=plan.name,
            source=(config.suite, config.paper),
            instances=config.instances,
            mirror=config.mirror,
            public_instances=plan.public_instances,
            fetch_digest=digest_of([plan.public_instances, config.instances, config.mirror]),
            jobs=jobs,
            report_digest=digest_of([installation_stamp(), work]),
            has_imports=bool(plan.suite.imports),
        )

    def outdated(self) -> list[Path]:
        """The receipts that are missing or no longer hold, with those of the steps after them."""
        order, layout = self.order, self.layout
        jobs = {layout.job_receipt(name): ordered for name, ordered in order.jobs.items()}
        instances = Receipt.read_if_intact(layout.instances_receipt)
        if (
            instances is None
            or not instances.holds_for(order.fetch_digest)
            or (not instances.complete and self._can_download())
        ):
            return [layout.report_receipt, *jobs, layout.instances_receipt]

        def holds(path: Path, digest: str) -> bool:
            receipt = Receipt.read_if_intact(path)
            if receipt is None or receipt.substituted != instances.substituted:
                return False
            return receipt.complete and receipt.holds_for(digest)

        due = [
            path for path, job in jobs.items() if self.config.rerun or not holds(path, job.digest)
        ]
        if due or not (holds(layout.report_receipt, order.report_digest) and layout.page.exists()):
            return [layout.report_receipt, *due]
        return []

    def start(self, settings: Any) -> None:
        """Take the folder and write the work order, given Snakemake's settings of the DAG."""
        named = [*settings.forcerun, *(settings.targets if settings.forcetargets else [])]
        forced = {"run"} if settings.forceall else set(map(str, named))
        with _refusing():
            self._claim_folder()
            self.order.started_by = os.getpid()
            self._write_order(forced)

    def run_alone(self) -> None:
        """Take the steps in this process. For a single job, Snakemake has nothing to schedule."""
        with _refusing():
            self._claim_folder()
            self.order.started_by = os.getpid()
            self._prepare()
        layout = self.layout
        steps = [
            (layout.instances_receipt, "fetch", ["fetch"]),
            *((layout.job_receipt(job), f"jobs/{job}", ["run", job]) for job in self.plan.jobs),
            (layout.report_receipt, "report", ["report"]),
        ]
        for receipt, name, arguments in steps:
            if not receipt.exists():
                layout.log(name).parent.mkdir(parents=True, exist_ok=True)
                with (
                    layout.log(name).open("w", encoding="utf-8") as log,
                    redirect_stdout(log),
                    redirect_stderr(sys.__stderr__),
                ):
                    take_step(layout.suite, *arguments)
        print(self.closing_words(), flush=True)

    def closing_words(self) -> str:
        """How many runs were reused, and the summary if the workflow got as far as the report."""
        if self.order.started_by is None:
            made, reused = 0, self._stored_runs()
        else:
            progress = tallies(self.order).values()
            made, reused = sum(t.made for t in progress), sum(t.reused for t in progress)
        parts = []
        if made or reused:
            hint = " `--rerun`, or Snakemake's `--forceall`, times them again." if reused else ""
            parts.append(f"Runs made now: {made:,}. Reused: {reused:,}.{hint}")
        if self.layout.report_receipt.exists():
            parts.append(self.layout.summary.read_text("utf-8"))
        return "\n".join(parts)

    def _prepare(self) -> None:
        """Delete the outdated receipts, and write the work order that makes them again."""
        try:
            self._claim_folder()
        except Busy:
            if any(path.exists() for path in self.outdated()):
                raise
            return  # a dry run may go on, and `start` refuses a real one
        if not (outdated := self.outdated()):
            return
        for path in outdated:
            path.unlink(missing_ok=True)
        self._write_order()
        missing = not self.layout.instances_receipt.exists()
        if missing and all(map(download.cached, self.order.public_instances)):
            fetch(self.order)  # with nothing to download, it is not worth a process of its own

    def _write_order(self, forced: Collection[str] = ()) -> None:
        """`forced` holds the rules and the files that Snakemake was told to make again."""
        for name, ordered in self.order.jobs.items():
            own_names = "fetch", "run", str(self.layout.job_receipt(name))
            ordered.rerun = self.config.rerun or any(own in forced for own in own_names)
        shutil.rmtree(self.layout.progress, ignore_errors=True)
        self.order.write(WORK_ORDER)

    def _claim_folder(self) -> None:
        """Keep a second workflow out. Unlike Snakemake's lock, this one ends with its process."""
        from filelock import FileLock, Timeout

        self._lock = self._lock or FileLock("results/workflow.lock")
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            raise Busy(
                "another workflow is running in this folder; wait for it, then run this again"
            ) from None

    def _can_download(self) -> bool:
        return download.reachable(self.order.public_instances, self.config.mirror)

    def _stored_runs(self) -> int:
        receipts = (Receipt.read_if_intact(self.layout.job_receipt(job)) for job in self.plan.jobs)
        return sum(len(receipt.lines) for receipt in receipts if receipt)

    def _if_idle(self, workflow: Any) -> None:
        """Snakemake calls no hook when it has nothing to do, so this ends such a call."""
        executed = workflow.executor_plugin is not None and not workflow.dryrun
        if executed and self.order.started_by is None and self.layout.report_receipt.exists():
            with suppress(OSError):
                print(self.closing_words(), flush=True)


@contextmanager
def _refusing() -> Iterator[None]:
    """End with one message for bad input. Ours reach the terminal even if Snakemake's do not."""
    with redirect_stderr(sys.__stderr__):
        try:
            yield
        except (InputError, OSError) as error:
            print(f"Error: {error}", file=sys.stderr, flush=True)
            raise SystemExit(2) from None
