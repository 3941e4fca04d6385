"""An instance with its name and where it came from."""

from dataclasses import dataclass, field
from typing import Any, Literal

from assignopt.problems import Instance, Labels


@dataclass(frozen=True)
class NamedInstance:
    name: str
    instance: Instance
    digest: str
    origin: Literal["public", "generated", "file"]
    parameters: dict[str, Any] = field(default_factory=dict)
    """How a generated instance was drawn."""
    labels: Labels | None = None
