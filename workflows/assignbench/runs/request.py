"""What to run, and the key under which its record is kept."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from assignbench.digests import digest_of
from assignbench.variants.define import Variant
from assignbench.variants.dependencies import named_files, variant_digest
from assignbench.variants.options import Options
from assignopt.certificates.writer import Destination


@dataclass(frozen=True)
class Request:
    """The settings of one run: the variant, its options, the seed and the limits."""

    variant: Variant
    options: Options = field(default_factory=dict)
    seed: int = 0
    time_limit: float | None = None
    """CPU seconds."""
    memory_limit: int | None = None
    """Megabytes, for the run and its child processes together."""
    start: tuple[Sequence[int], ...] | None = None
    """A solution to start from: one assignment, or two for dual homing."""
    certificate: Destination | None = None
    """Where the variant is to write a proof of its result. Such a run is never stored."""
    steps: Path | None = None
    """Where the run is to write its iterations or nodes. Such a run is never stored."""

    @property
    def start_as_lists(self) -> list[list[int]] | None:
        if self.start is None:
            return None
        return [[int(agent) for agent in assignment] for assignment in self.start]

    def key(self, instance_digest: str, sense: str) -> str:
        """The name of this run's record in the store."""
        files = named_files(self.variant, self.options.values())
        variant = self.variant.name, variant_digest(self.variant), self.options, files
        limits = self.time_limit and float(self.time_limit), self.memory_limit
        return digest_of([instance_digest, sense, variant, limits, self.seed, self.start_as_lists])
