"""Random draws that do not change with the version of any library."""

import random


class Draws:
    """Everything comes from `random.random`, the one stream that Python promises to keep."""

    def __init__(self, recipe: str, seed: int) -> None:
        self._source = random.Random(f"{recipe}/{seed}")

    def uniform(self) -> float:
        """A draw from (0, 1]."""
        return 1.0 - self._source.random()

    def integer(self, low: int, high: int) -> int:
        """A draw from `low` to `high`, both included."""
        return low + int(self._source.random() * (high - low + 1))
