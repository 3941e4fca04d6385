"""The public instances: sizes, senses, cited bounds and digests."""

import csv
import math
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from typing import Literal

BOUNDS_SOURCE = (
    "the best of OR-Library's table and the tables of "
    "github.com/fontanf/generalizedassignmentsolver and "
    "github.com/rafaelmartinelli/AssignmentProblems.jl"
)
NAUSS_SOURCE = "the table of github.com/artalvpes/VRPSolverDemos"
NAUSS_PREFIX = "gapD"


@dataclass(frozen=True)
class PublicInstance:
    name: str
    agents: int
    tasks: int
    sense: Literal["min", "max"]
    lower: float
    upper: float
    """With `lower`, the cited bounds on the optimum in that sense: integers, or else infinite."""
    dw_bound: float | None
    """The value of the full Dantzig-Wolfe master: an oracle for tests, not a result."""
    file: str
    """The download that holds it."""
    sha256: str
    other_sense: tuple[float, float] = (-math.inf, math.inf)
    """The same two bounds for the other sense."""

    def cited(self, sense: str) -> tuple[float, float]:
        return (self.lower, self.upper) if sense == self.sense else self.other_sense

    @property
    def is_nauss(self) -> bool:
        return self.name.startswith(NAUSS_PREFIX)

    @property
    def is_classed(self) -> bool:
        """Whether it belongs to one of the classes A to E, and not to gap1 to gap12 or Nauss's."""
        return not self.name.startswith("gap")


def _entry(row: dict[str, str]) -> PublicInstance:
    return PublicInstance(
        name=row["name"],
        agents=int(row["agents"]),
        tasks=int(row["tasks"]),
        sense="max" if row["sense"] == "max" else "min",
        lower=int(row["lower"]),
        upper=int(row["upper"]),
        dw_bound=float(row["dw_bound"]) if row["dw_bound"] else None,
        file=row["file"],
        sha256=row["sha256"],
        other_sense=(int(row["other_lower"]), int(row["other_upper"])),
    )


def _nauss_entry(row: dict[str, str]) -> PublicInstance:
    return PublicInstance(
        name=row["name"],
        agents=int(row["agents"]),
        tasks=int(row["tasks"]),
        sense="min",
        lower=int(row["optimum"]) if row["optimum"] else -math.inf,
        upper=int(row["optimum"]) if row["optimum"] else math.inf,
        dw_bound=None,
        file=f"{row['name']}.txt",
        sha256=row["sha256"],
    )


def _rows(file: str) -> Iterator[dict[str, str]]:
    return csv.DictReader((files("assignbench.instances") / file).read_text("utf-8").splitlines())


CATALOG = {row["name"]: _entry(row) for row in _rows("catalog.csv")}
"""The 117 of OR-Library and Yagiura, in the order of the papers' rows."""
NAUSS = {row["name"]: _nauss_entry(row) for row in _rows("nauss.csv")}
"""Nauss's 140. They are used only when they are asked for by name."""
ALL_PUBLIC = ChainMap(NAUSS, CATALOG)
_BY_DIGEST = {entry.sha256: entry for entry in ALL_PUBLIC.values()}


def by_digest(digest: str) -> PublicInstance | None:
    """The entry with these numbers, in either sense."""
    return _BY_DIGEST.get(digest)
