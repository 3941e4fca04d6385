"""The workflow's `--config` keys."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from assignbench.papers.schema import Count, Labels, Variants
from assignbench.validation import Seconds, Strict, explained


class Config(Strict):
    """What one call of the workflow is asked for."""

    suite: str = "quick"
    """A built-in suite, or a YAML file."""
    paper: str | None = None
    """A paper that ships, or a paper's folder. Its experiments are run in place of a suite."""
    variants: Variants = Field(default_factory=list)
    """Variants to add to the suite."""
    plugins: Labels = Field(default_factory=list)
    experiments: Labels = Field(default_factory=list)
    """Run only these, and keep the others' earlier results."""
    seeds: Count | None = None
    """No instance gets more seeds than this."""
    time_limit: Seconds | None = None
    """Replaces every limit of the suite."""
    rerun: bool = False
    """Time every run again, even if it is stored."""
    mirror: str | None = None
    instances: Literal["auto", "public", "generated"] = "auto"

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
