"""A job: all of an experiment's variants on some of its instances.

Both sides of a ratio are therefore measured by one process, on one node, minutes apart.
"""

# ruff: noqa: RUF012  (pydantic copies a default list for each model)

from collections.abc import Mapping

from assignbench.runs.record import Record
from assignbench.validation import Strict
from assignbench.variants.label import Label
from assignbench.variants.options import Value
from assignopt.problems.gap import Sense

PRINTED = "@printed"


class PlannedInstance(Strict):
    """An instance of a job, with the seeds and the time limit that it gets."""

    name: str
    seeds: int
    time_limit: float
    sense: Sense | None = None
    printed: dict[str, int | float] = {}
    """The settings that a paper prints for the instance, if a variant asks for one."""


class Job(Strict):
    """What one process of the workflow carries out."""

    experiment: str
    name: str
    """Its instance, or its first and last ones, in a form that a file's name can take."""
    position: int
    """How many of the experiment's instances come before this job's."""
    labels: list[str]
    instances: list[PlannedInstance]
    memory_limit: int
    plugins: list[str]
    has_imports: bool
    """Results from elsewhere will join these, and are checked against a proved optimum."""
    first_seed: int = 0
    seeds_of: dict[str, int] = {}
    """Fewer seeds for some of the labels."""

    def seeds(self, label: str, planned: PlannedInstance) -> range:
        count = min(planned.seeds, self.seeds_of.get(label, planned.seeds))
        return range(self.first_seed, self.first_seed + count)

    @property
    def runs(self) -> int:
        return sum(len(self.seeds(x, planned)) for x in self.labels for planned in self.instances)

    @property
    def seconds_at_limits(self) -> float:
        return sum(
            len(self.seeds(label, planned)) * planned.time_limit
            for label in self.labels
            for planned in self.instances
        )

    @property
    def minutes(self) -> int:
        """The time to request of a cluster: every run at its limit, with a margin.

        Checking the claims of a plugin or of an import may add a minute for each instance.
        """
        checks = len(self.instances) if self.has_imports or self.plugins else 0
        return 5 + round(1.25 * (self.seconds_at_limits + 2 * self.runs) / 60) + checks


def options_of(
    label: Label, printed: Mapping[str, int | float], earlier: Mapping[str, Record]
) -> dict[str, Value]:
    """A label's options, with its references looked up. One that finds nothing is left out.

    `@printed` is the setting that the paper prints for the instance, and `@VARIANT` is the optimum
    that an earlier variant of the experiment proved. The record shows the number.
    """
    options: dict[str, Value] = {}
    for name, text in label.options:
        if not text.startswith("@"):
            options[name] = text
        elif text == PRINTED:
            if name in printed:
                options[name] = printed[name]
        elif (record := earlier.get(text[1:])) and record.status == "optimal":
            options[name] = record.objective
    return options
