"""The workflow as the rules see it. Only this module touches Snakemake's own objects."""

import atexit
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar

from assignbench.process import collect_garbage_rarely
from assignbench.suites.config import Config
from assignbench.workflow.call import BatchName, Call
from assignbench.workflow.progress import Screen
from assignbench.workflow.targets import experiments_behind
from assignopt import InputError
from assignopt.formats.guard import guarding


class SnakemakeCall(Call):
    """A call of the workflow in which Snakemake schedules the steps."""

    screen_of_command: ClassVar[Screen | None] = None
    """Set while a command of ours runs Snakemake, and shows its progress instead of its output."""
    latest: ClassVar["SnakemakeCall | None"] = None

    def __init__(self, config: Mapping[str, Any], workflow: Any) -> None:
        collect_garbage_rarely()
        self.screen = self.screen_of_command or Screen(sys.stderr)
        self._workflow = workflow
        self._asked_for: dict[str, None] = {}
        self._page_was_current = self._succeeded = False
        with self._refusing(), ExitStack() as guarded:
            guarded.enter_context(guarding())  # from now on, no output replaces a file that is read
            super().__init__(Config.of(config), self.screen)
            self.at_the_end.push(guarded.pop_all())
        SnakemakeCall.latest = self
        if workflow.is_main_process and not self.screen_of_command:
            atexit.register(self.close)  # Snakemake calls no hook when it has nothing to do

    def data_for(self, table_or_figure: str) -> list[Path]:
        with self._refusing():
            return self._data(experiments_behind(table_or_figure, self.plan))

    def data_for_page(self) -> list[Path]:
        if self._workflow.is_main_process and self.due is None:
            self._page_was_current = self.files.page_is_current()
            if not self._page_was_current:
                self._workflow.dag.forcefiles.add(str(self.layout.page))
        return self._data(self.plan.wanted)

    def on_start(self) -> None:
        settings = self._workflow.dag_settings
        named = [*settings.forcerun, *(settings.targets if settings.forcetargets else [])]
        forced, due = set(map(str, named)), self._due_jobs()
        every_run = settings.forceall or forced & {"fetch", "run"}
        timed_again = [name for name in due if every_run or str(self.files.runs(*name)) in forced]
        with self._refusing():
            self.start(due, timed_again, self._local_cores)
        if self.screen_of_command:
            self.at_the_end.enter_context(self.screen.showing(self.tallies))

    def on_success(self) -> None:
        self._succeeded = True

    def close(self) -> None:
        """Unlock the folder, and print the outcome."""
        self.at_the_end.close()
        if self._workflow.executor_plugin is None or not self._asked_for:  # as with `--dag`
            return
        if self._workflow.dryrun:
            self.announce_cost(self._due_jobs(), self._local_cores, even_if_short=True)
        elif self._succeeded or (self.due is None and not self.files.outdated(self._asked_for)):
            has_page = self.wrote_the_page() or (self._page_was_current and not self.due)
            with suppress(OSError):
                print(self.outcome(self._asked_for, has_page), flush=True)

    def _data(self, experiments: Iterable[str]) -> list[Path]:
        """The experiments' data files. This also tells Snakemake which files are out of date.

        Otherwise Snakemake would trust its own metadata, and might not remake the missing input of
        a table that exists.
        """
        self._asked_for |= dict.fromkeys(experiments)
        if self._workflow.is_main_process and self.due is None:
            self._workflow.dag.forcefiles.update(map(str, self.files.outdated(experiments)))
        return [self.files.data_of(experiment) for experiment in experiments]

    def _due_jobs(self) -> list[BatchName]:
        due = self._workflow.dag.needrun_jobs(exclude_finished=False)
        return [(job.wildcards.experiment, job.wildcards.batch) for job in due if job.name == "run"]

    @property
    def _local_cores(self) -> int | None:
        return self._workflow.resource_settings.cores if self._workflow.local_exec else None

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        """Turn bad input into one message and exit status 2."""
        try:
            yield
        except (InputError, OSError) as error:
            self.screen.say(f"Error: {error}")
            raise SystemExit(2) from None
