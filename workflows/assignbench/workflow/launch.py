"""Running the workflow from a command, with one progress bar in place of Snakemake's output."""

import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from multiprocessing.process import BaseProcess
from pathlib import Path

from assignbench.digests import digest_of
from assignbench.process import end_with_parent, require_fork
from assignbench.suites.config import Config
from assignbench.workflow.flow import Flow
from assignbench.workflow.progress import progress_display
from assignbench.workflow.receipts import WORK_ORDER, WorkOrder
from assignopt.formats.atomic import write_atomically

RULES = Path(__file__).parents[1] / "rules"
_POLL_SECONDS = 0.5


def run_workflow(
    config: Config, cores: int | None, options: Sequence[str] = (), verbose: bool = False
) -> None:
    """Bring a suite up to date, and print its summary. A failure raises `SystemExit`.

    `options` go to Snakemake, whose own output is shown only if `verbose`. With neither, and at
    most one job to do, Snakemake is not started, since that would take longer than a short job.
    """
    require_fork()
    if verbose:
        arguments = _snakemake_arguments(config, cores, options)
        sys.stdout.flush()
        os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *arguments])
    work: Callable[[], None] = partial(_snakemake, config, cores, options)
    if not options:  # they could change the config, or ask for something other than a run
        flow = Flow(config)
        outdated = set(flow.outdated())
        if not outdated:
            print(f"Nothing to be done. {flow.closing_words()}")
            return
        if len(outdated & set(map(flow.layout.job_receipt, flow.plan.jobs))) <= 1:
            work = flow.run_alone
    with tempfile.TemporaryDirectory() as scratch:
        if status := _run_quietly(work, Path(scratch)):
            raise SystemExit(status)


def _snakemake(config: Config, cores: int | None, options: Sequence[str]) -> None:
    from snakemake.cli import main

    main(_snakemake_arguments(config, cores, options))


def _snakemake_arguments(config: Config, cores: int | None, options: Sequence[str]) -> list[str]:
    """The config goes into a file, so that a `--config` among the options adds to it."""
    values = config.model_dump_json(exclude_defaults=True)
    file = Path("results", "configs", f"{digest_of(values)[:12]}.json")
    write_atomically(file, values)
    rules = ["--configfile", str(file), "--snakefile", str(RULES / "Snakefile")]
    return [*rules, f"--cores={cores or 'all'}", *options]


def _run_quietly(work: Callable[[], None], scratch: Path) -> int:
    """Do the work in a fork of this process, which has loaded the variants, and give its status."""
    output, log, notices = scratch / "output", scratch / "log", scratch / "notices"
    for file in output, log, notices:
        file.touch()
    child = multiprocessing.get_context("fork").Process(
        target=_with_output_to_files, args=(work, output, log, notices)
    )
    child.start()

    def pass_on(number: int, _: object) -> None:
        reached_it_too = number == signal.SIGINT and os.isatty(0)  # as Ctrl-C does
        if child.pid and child.is_alive() and not reached_it_too:
            os.kill(child.pid, number)

    usual = {number: signal.signal(number, pass_on) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        order = _follow(child, notices)
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)

    status = 1 if child.exitcode is None or child.exitcode < 0 else child.exitcode
    if order is None:  # no step ran, so what Snakemake said is the answer, unless we refused
        explained = status == 2 and notices.stat().st_size > 0
    else:
        explained = status == 0 or order.layout.failure_explained.exists()
        order.layout.log("snakemake").parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(log, order.layout.log("snakemake"))
    if not explained:
        print(log.read_text("utf-8", errors="replace"), end="", file=sys.stderr)
    if order and status:
        print(
            "The workflow stopped; the same command goes on from the last finished run."
            f" The logs are in {order.layout.log('snakemake').parent}/.",
            file=sys.stderr,
        )
    print(output.read_text("utf-8", errors="replace"), end="")
    return status


def _with_output_to_files(work: Callable[[], None], output: Path, log: Path, notices: Path) -> None:
    """Snakemake writes to Python's streams. The steps inherit only the file descriptors."""
    end_with_parent(os.getpid())  # or a killed command would leave the folder locked
    with (
        notices.open("ab") as of_the_steps,
        output.open("a", encoding="utf-8", buffering=1) as answers,
        log.open("a", encoding="utf-8", buffering=1) as chatter,
        redirect_stdout(answers),
        redirect_stderr(chatter),
    ):
        os.dup2(answers.fileno(), 1)
        os.dup2(of_the_steps.fileno(), 2)
        work()


def _follow(child: BaseProcess, notices: Path) -> WorkOrder | None:
    """Show the progress until the child ends. Gives its work order, if it started the steps."""
    order = None
    with notices.open(encoding="utf-8", errors="replace") as said, progress_display() as display:
        while True:
            child.join(_POLL_SECONDS)
            ended = not child.is_alive()
            if text := said.read():
                display.say(text.rstrip("\n"))
            if order is None:
                written = WorkOrder.read_if_intact(WORK_ORDER)
                order = written if written and written.started_by == child.pid else None
            if ended:
                return order
            if order:
                display.update(order)
