"""The Python side of the rules, which `include: RULES / "Snakefile"` brings into any workflow."""

from pathlib import Path

RULES = Path(__file__).parents[1] / "rules"
