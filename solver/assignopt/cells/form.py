"""A cell instance as the solvers want it: a GAP in standard form, and a graph of handoffs."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from assignopt.arrays import Floats, Ints
from assignopt.problems import CellInstance, GapInstance
from assignopt.problems.fields import all_whole
from assignopt.problems.standard import StandardForm, cost_scale


class Network(NamedTuple):
    """The arrays that kernels read. Two neighbouring cells are joined by an arc each way."""

    cabling: Floats
    """n × m."""
    volume: Floats
    limit: Floats
    first_arc: Ints
    """The arcs from cell j are `first_arc[j]` to `first_arc[j + 1] - 1`."""
    tail: Ints
    head: Ints
    weight: Floats
    """`h_ij + h_ji`: the cost of parting an arc's two cells."""
    opposite: Ints
    """The arc from this one's head to its tail."""


@dataclass(frozen=True, eq=False)
class CellForm(StandardForm):
    """Switches are the agents and cells the tasks.

    `cost` is the cabling alone. A pair that is not `allowed` has the largest, so that a search
    through infeasible solutions is not drawn to it.
    """

    network: Network
    outgoing: Floats
    """`Σ_j h_ij` for each cell i."""

    @property
    def pairs(self) -> tuple[Ints, Ints, Floats]:
        """Each pair of neighbours once: one cell, the other, and the cost of parting them."""
        network = self.network
        once = network.tail < network.head
        return network.tail[once], network.head[once], network.weight[once]

    @property
    def ceiling(self) -> float:
        return super().ceiling + math.fsum(self.outgoing)

    @property
    def overfull(self) -> bool:
        """Whether a cell fits nowhere, or the cells together exceed the switches together."""
        total = math.fsum(self.network.volume)
        return math.isinf(self.floor) or total > math.fsum(self.limit) * (1 + 1e-12)

    def value(self, assignment: Ints) -> float:
        one, other, weight = self.pairs
        return super().value(assignment) + math.fsum(weight[assignment[one] != assignment[other]])


def cell_form(instance: CellInstance) -> CellForm:
    """Shift the cabling as the GAP's costs are, and scale it together with the handoffs."""
    volumes = np.tile(instance.volume, (instance.agents, 1))
    gap = StandardForm.of(GapInstance(instance.cabling, volumes, instance.capacity))
    cabling, handoff = gap.cost * gap.factor, _handoff_matrix(instance)
    scale = cost_scale(max(cabling.max(), handoff.max()))
    cabling, handoff = np.where(gap.allowed, cabling, cabling.max()) / scale, handoff / scale
    graph = (handoff + handoff.T).tocsr()
    graph.sort_indices()
    first_arc, head = graph.indptr.astype(np.int64), graph.indices.astype(np.int64)
    tail = np.repeat(np.arange(instance.tasks), np.diff(first_arc))
    network = Network(
        cabling=cabling.T.copy(),
        volume=instance.volume.copy(),
        limit=gap.limit.copy(),
        first_arc=first_arc,
        tail=tail,
        head=head,
        weight=graph.data,
        opposite=np.lexsort((tail, head)),
    )
    step = 1 / scale if gap.step and all_whole(instance.handoff) else 0.0
    scaled = replace(gap, cost=cabling, step=step, factor=scale)
    return CellForm(**vars(scaled), network=network, outgoing=handoff.sum(axis=1))


def _handoff_matrix(instance: CellInstance) -> sparse.csr_array:
    """Repeated entries add up, and a cell's handoff to itself never costs anything."""
    origin, target, cost = instance.handoff.T
    real = (origin != target) & (cost > 0)
    ends = origin[real].astype(np.int64), target[real].astype(np.int64)
    return sparse.csr_array((cost[real], ends), shape=(instance.tasks, instance.tasks))
