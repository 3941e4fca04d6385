"""Assigning the cells of a mobile network to switches (Salomão 2005, section 2.4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.problems.fields import numbers, refuse
from assignopt.problems.gap import Sense


@dataclass(frozen=True, eq=False)
class _Network:
    sense: ClassVar[Sense] = "min"

    cabling: Floats
    """m × n: the cost of linking each cell to each switch."""
    volume: Floats
    capacity: Floats
    handoff: Floats
    """Rows `[i, j, h]`: h is paid when cells i and j are on different switches."""
    position: Floats | None = None
    """n × 2, for maps."""
    switch_cell: Ints | None = None
    """The cell in which each switch stands, for maps."""

    def __post_init__(self) -> None:
        cabling = numbers("cabling", self.cabling, (None, None), signed=True)
        switches, cells = cabling.shape
        fields = vars(self)
        fields.update(
            cabling=cabling,
            volume=numbers("volume", self.volume, (cells,)),
            capacity=numbers("capacity", self.capacity, (switches,)),
            handoff=_handoffs("handoff", self.handoff, cells),
        )
        if self.position is not None:
            fields["position"] = numbers("position", self.position, (cells, 2), signed=True)
        if self.switch_cell is not None:
            sites = numbers("switch_cell", self.switch_cell, (switches,))
            refuse("switch_cell", sites, _no_cell(sites, cells), f"is no cell of 0 to {cells - 1}")
            fields["switch_cell"] = sites.astype(np.int64)

    @property
    def agents(self) -> int:
        """The number of switches."""
        return self.cabling.shape[0]

    @property
    def tasks(self) -> int:
        """The number of cells."""
        return self.cabling.shape[1]

    def _permuted(self, switches: Ints, cells: Ints) -> dict[str, Any]:
        sites = self.switch_cell
        return {
            "cabling": self.cabling[np.ix_(switches, cells)],
            "volume": self.volume[cells],
            "capacity": self.capacity[switches],
            "handoff": _renumbered(self.handoff, cells),
            "position": None if self.position is None else self.position[cells],
            "switch_cell": None if sites is None else np.argsort(cells)[sites[switches]],
        }


@dataclass(frozen=True, eq=False)
class CellInstance(_Network):
    """Link each of n cells to one of m switches, at the least cost of cabling and handoffs."""

    problem: ClassVar[str] = "cells"

    def objective(self, assignment: Ints | Sequence[int]) -> float:
        """The value of an assignment, whether or not it is feasible."""
        switch = np.asarray(assignment)
        return math.fsum(self.cabling[switch, np.arange(self.tasks)]) + _cut(self.handoff, switch)

    def permuted(self, agents: Ints, tasks: Ints) -> "CellInstance":
        """The instance whose switch i and cell j are this one's `agents[i]` and `tasks[j]`."""
        return CellInstance(**self._permuted(agents, tasks))


@dataclass(frozen=True, eq=False, kw_only=True)
class DualHomingInstance(_Network):
    """Two traffic patterns, each with an assignment of its own. A link is paid for once."""

    problem: ClassVar[str] = "dual-homing"

    volume2: Floats
    handoff2: Floats

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update(
            volume2=numbers("volume2", self.volume2, (self.tasks,)),
            handoff2=_handoffs("handoff2", self.handoff2, self.tasks),
        )

    def objective(
        self, assignment: Ints | Sequence[int], assignment2: Ints | Sequence[int]
    ) -> float:
        """The value of a pair of assignments, whether or not they are feasible."""
        first, second, cells = np.asarray(assignment), np.asarray(assignment2), range(self.tasks)
        links = self.cabling[first, cells] + self.cabling[second, cells] * (first != second)
        return math.fsum(links) + _cut(self.handoff, first) + _cut(self.handoff2, second)

    def permuted(self, agents: Ints, tasks: Ints) -> "DualHomingInstance":
        """The instance whose switch i and cell j are this one's `agents[i]` and `tasks[j]`."""
        return DualHomingInstance(
            **self._permuted(agents, tasks),
            volume2=self.volume2[tasks],
            handoff2=_renumbered(self.handoff2, tasks),
        )


def _handoffs(name: str, entries: Any, cells: int) -> Floats:
    if isinstance(entries, Sequence | np.ndarray) and len(entries) == 0:
        return np.empty((0, 3))
    handoff = numbers(name, entries, (None, 3))
    ends = handoff[:, :2]
    refuse(name, ends, _no_cell(ends, cells), f"is no cell of 0 to {cells - 1}")
    return handoff


def _no_cell(indices: Floats, cells: int) -> Any:
    return (indices >= cells) | (indices != np.floor(indices))


def _cut(handoff: Floats, switch: Ints) -> float:
    ends = switch[handoff[:, :2].astype(np.int64)]
    return math.fsum(handoff[ends[:, 0] != ends[:, 1], 2])


def _renumbered(handoff: Floats, cells: Ints) -> Floats:
    ends = np.argsort(cells)[handoff[:, :2].astype(np.int64)]
    return np.column_stack([ends, handoff[:, 2]])
