"""The workflow's `--config` keys."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from assignbench.papers.schema import Labels, Variants
from assignbench.validation import Count, Seconds, Strict, explained


class Config(Strict):
    """What one call of the workflow is asked for."""

    suite: str = "quick"
    """The suite to run: `smoke`, `quick`, `full` or a YAML file."""
    paper: str | None = None
    """The name of a built-in paper, or a paper's folder, to run in place of a suite."""
    variants: Variants = Field(default_factory=list)
    """Variants to add to the suite, separated by commas."""
    plugins: Labels = Field(default_factory=list)
    """Python files that define variants, separated by commas."""
    experiments: Labels = Field(default_factory=list)
    """Run only these experiments, and keep the earlier data of the others. By default all
    experiments run, except those that the suite marks `on_request`."""
    seeds: Count | None = None
    """The largest number of seeds that any instance gets."""
    time_limit: Seconds | None = None
    """A limit in CPU seconds that replaces every limit of the suite."""
    rerun: bool = False
    """With `true`, every run is timed again, even if it is stored."""
    mirror: str | None = None
    """A folder or URL that is searched first for public instances. The default is the environment
    variable `ASSIGNBENCH_MIRROR`."""
    instances: Literal["auto", "public", "generated"] = "auto"
    """With `auto`, generated instances stand in if the public ones cannot be downloaded. With
    `public` that is an error, and `generated` never downloads."""

    @model_validator(mode="after")
    def _suite_or_paper(self) -> Self:
        if self.paper is not None and "suite" in self.model_fields_set:
            raise ValueError("give either a suite or a paper, not both")
        return self

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Config":
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise explained(error, "config", cls.model_fields) from None
