"""What to run, and the key under which its record is kept."""

import hashlib
import json
from dataclasses import dataclass, field

from assignbench.variants.define import Variant
from assignbench.variants.identity import variant_digest
from assignbench.variants.options import Options


@dataclass(frozen=True)
class Request:
    """A run, but for its instance."""

    variant: Variant
    options: Options = field(default_factory=dict)
    seed: int = 0
    time_limit: float | None = None
    """CPU seconds."""
    memory_limit: int | None = None
    """Megabytes, for the run and its child processes together."""

    def key(self, instance_digest: str, sense: str) -> str:
        variant = self.variant.name, variant_digest(self.variant), self.options
        limits = self.time_limit and float(self.time_limit), self.memory_limit
        return digest_of([instance_digest, sense, variant, limits, self.seed])


def digest_of(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:32]
