"""A reproducibility benchmark for assignment problems."""

from assignbench.variants.define import variant

__all__ = ["variant"]
