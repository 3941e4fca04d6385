"""Cell networks by the two recipes of Salomão 2005, appendix A."""

import heapq
import math
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from assignopt.arrays import Floats
from assignopt.errors import InputError
from assignopt.generators.draws import Draws
from assignopt.generators.hexagons import Grid
from assignopt.problems import CellInstance, DualHomingInstance

THESIS_SIZES = [(n, m) for n in (15, 30, 45, 60, *range(75, 251, 25)) for m in (2, 3, 4, 5)]
"""Cells and switches of the thesis's 48 instances."""

DECIMALS = 4

Network = TypeVar("Network", CellInstance, DualHomingInstance)


class Generated(NamedTuple, Generic[Network]):
    instance: Network
    parameters: dict[str, Any]
    """The recipe and what it drew, ready for JSON."""


class Traffic(NamedTuple):
    arrivals: Floats
    """λ: the calls that begin in each cell."""
    moves: Floats
    """Rows `[i, j, r]`: a call in cell i goes on to its neighbour j with probability r."""
    volume: Floats

    @property
    def handoff(self) -> Floats:
        """Rows `[i, j, h]`, with h the volume of i times the probability (equation A.2)."""
        rate = self.volume[self.moves[:, 0].astype(np.int64)] * self.moves[:, 2]
        return np.column_stack([self.moves[:, :2], rate.round(DECIMALS)])


class Recipe(NamedTuple):
    name: str
    cabling: float
    """The cost of a unit of distance."""
    shape: int
    """Of the arrivals' Gamma distribution, whose mean is 1."""
    jackson: bool
    """Whether a cell's volume includes the calls that move into it."""


MERCHANT_SENGUPTA = Recipe("merchant-sengupta", cabling=5.0, shape=16, jackson=False)
QUINTERO_PIERRE = Recipe("quintero-pierre", cabling=1.0, shape=1, jackson=True)
DUAL_HOMING = QUINTERO_PIERRE._replace(name="dual-homing")


def merchant_sengupta(cells: int, switches: int, seed: int = 0) -> Generated[CellInstance]:
    """Section A.1: even volumes, and cabling that outweighs the handoffs."""
    return _generate(CellInstance, MERCHANT_SENGUPTA, cells, switches, seed, patterns=[""])


def quintero_pierre(cells: int, switches: int, seed: int = 0) -> Generated[CellInstance]:
    """Section A.2: the volumes of a Jackson network, and handoffs that matter."""
    return _generate(CellInstance, QUINTERO_PIERRE, cells, switches, seed, patterns=[""])


def dual_homing(cells: int, switches: int, seed: int = 0) -> Generated[DualHomingInstance]:
    """One network of section A.2 with two independent patterns of traffic."""
    return _generate(DualHomingInstance, DUAL_HOMING, cells, switches, seed, patterns=["", "2"])


def draw_traffic(recipe: Recipe, grid: Grid, draws: Draws) -> Traffic:
    """A cell with k neighbours splits (0, 1) in k + 1 parts. In the last, the call ends."""
    arrivals = np.array([draws.gamma(recipe.shape, 1 / recipe.shape) for _ in grid.neighbours])
    rows = [
        (cell, neighbour, probability)
        for cell, around in enumerate(grid.neighbours)
        for neighbour, probability in zip(around, draws.split(len(around) + 1), strict=False)
    ]
    moves = np.array(rows).reshape(-1, 3)
    volume = _jackson_rates(arrivals, moves) if recipe.jackson else arrivals
    return Traffic(arrivals, moves, volume.round(DECIMALS))


def _jackson_rates(arrivals: Floats, moves: Floats) -> Floats:
    """Equation A.1, `α_j = λ_j + Σ_i α_i·r_ij`, iterated until it stands still.

    A linear solver would give other last digits with another BLAS.
    """
    origin, target = moves[:, :2].astype(np.int64).T
    rates, previous = arrivals, np.zeros_like(arrivals)
    while (rates > previous).any():
        inflow = np.bincount(target, rates[origin] * moves[:, 2], len(rates))
        rates, previous = arrivals + inflow, rates
    return rates


def _generate(
    network: Callable[..., Network],
    recipe: Recipe,
    cells: int,
    switches: int,
    seed: int,
    patterns: list[str],
) -> Generated[Network]:
    """`patterns` holds the suffix of each traffic pattern's fields."""
    if not 1 <= switches <= cells:
        raise InputError(
            f"a network needs at least one switch and a cell for each, "
            f"not {switches} switches in {cells} cells"
        )
    grid, draws = Grid(cells), Draws(f"{recipe.name}/{cells}/{switches}", seed)
    sites = grid.draw_sites(switches, draws)
    slack = draws.integer(10, 50)
    traffic = {suffix: draw_traffic(recipe, grid, draws) for suffix in patterns}
    volumes = [pattern.volume for pattern in traffic.values()]
    stated = (1 + slack / 100) * max(map(math.fsum, volumes)) / switches  # equation A.3
    enough = max(_packed_load(volume, switches) for volume in volumes)
    instance = network(
        cabling=(recipe.cabling * grid.distances(sites)).round(DECIMALS),
        capacity=np.full(switches, max(stated, enough)).round(DECIMALS),
        position=grid.position.round(DECIMALS),
        switch_cell=sites,
        **{f"volume{suffix}": pattern.volume for suffix, pattern in traffic.items()},
        **{f"handoff{suffix}": pattern.handoff for suffix, pattern in traffic.items()},
    )
    parameters = {
        "generator": recipe.name,
        "cells": cells,
        "switches": switches,
        "seed": seed,
        "cabling_per_unit": recipe.cabling,
        "arrival_gamma_shape": recipe.shape,
        "jackson_volumes": recipe.jackson,
        "slack_percent": slack,
        "capacity_raised": enough > stated,
        "switches_apart": grid.apart(sites),
    }
    return Generated(instance, parameters)


def _packed_load(volume: Floats, switches: int) -> float:
    """A capacity that is enough: the top load if each cell, largest first, joins the lightest."""
    loads = [0.0] * switches
    for size in sorted(volume.tolist(), reverse=True):
        heapq.heapreplace(loads, loads[0] + size)
    return max(loads)
