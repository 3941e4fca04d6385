"""The workflow's `--config` keys."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field, ValidationError

from assignbench.suites.model import Labels, Seconds, Strict
from assignbench.validation import explained


class Config(Strict):
    suite: str = "quick"
    """A built-in suite, or a YAML file."""
    variants: Labels = Field(default_factory=list)
    """Variants to add to the suite."""
    plugins: Labels = Field(default_factory=list)
    experiments: Labels = Field(default_factory=list)
    """Run only these, and keep the others' earlier results."""
    time_limit: Seconds | None = None
    """Replaces every limit of the suite."""
    mirror: str | None = None
    instances: Literal["auto", "public", "generated"] = "auto"

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Config":
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise explained(error, "config", cls.model_fields) from None
