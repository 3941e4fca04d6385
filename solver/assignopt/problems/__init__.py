"""The problems: immutable instances that validate themselves."""

from assignopt.problems.cells import CellInstance, DualHomingInstance
from assignopt.problems.gap import GapInstance

Instance = GapInstance | CellInstance | DualHomingInstance

__all__ = ["CellInstance", "DualHomingInstance", "GapInstance", "Instance"]
