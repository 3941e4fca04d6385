"""Random cell networks by the two recipes of Salomão 2005, appendix A."""

import heapq
import math
from collections.abc import Callable, Mapping
from typing import Any, Generic, NamedTuple, TypedDict, TypeVar, Unpack

import numpy as np

from assignopt.arrays import Floats
from assignopt.errors import InputError
from assignopt.generators.draws import Draws
from assignopt.generators.hexagons import HexagonalGrid
from assignopt.generators.parameters import check_parameters
from assignopt.problems import CellInstance, DualHomingInstance

THESIS_SIZES = [(n, m) for n in (15, 30, 45, 60, *range(75, 251, 25)) for m in (2, 3, 4, 5)]
"""The numbers of cells and of switches in the thesis's 48 instances."""

DECIMALS = 4
"""Every number of an instance is rounded to this many places."""

InstanceType = TypeVar("InstanceType", CellInstance, DualHomingInstance)


class Generated(NamedTuple, Generic[InstanceType]):
    """An instance, and how it was made."""

    instance: InstanceType
    parameters: dict[str, Any]
    """The recipe's constants and the values drawn for it, such as the slack, ready for JSON."""


class Traffic(NamedTuple):
    """One pattern of calls."""

    arrivals: Floats
    """λ: the rate at which calls begin in each cell."""
    transitions: Floats
    """Rows `[i, j, r]`: a call in cell i goes on to its neighbour j with probability r."""
    volume: Floats
    """The load that each cell puts on its switch."""
    handoff_weight: float = 1.0

    @property
    def handoff(self) -> Floats:
        """Rows `[i, j, h]`, with h the volume of i times the probability (equation A.2)."""
        rate = self.volume[self.transitions[:, 0].astype(np.int64)] * self.transitions[:, 2]
        return np.column_stack(
            [self.transitions[:, :2], (self.handoff_weight * rate).round(DECIMALS)]
        )


class Parameters(TypedDict, total=False):
    """What a study may change in a recipe.

    Only the shape changes the random draws. So networks that differ in the other three have the
    same sites and the same traffic.
    """

    slack_percent: float
    """By how much the switches' capacity exceeds the total volume. The recipes draw 10 to 50."""
    cabling_per_unit: float
    """The cabling cost of a unit of distance."""
    handoff_weight: float
    """A factor on the cost of every handoff."""
    arrival_gamma_shape: int
    """The shape of the arrival rates' Gamma distribution. More makes the volumes more alike."""


RANGES = {
    "slack_percent": (0, 10_000),
    "cabling_per_unit": (0, 10_000),
    "handoff_weight": (0, 10_000),
    "arrival_gamma_shape": (1, 400),  # a product of many more uniform draws would underflow
}
"""The least and the greatest value of each parameter."""


class Recipe(NamedTuple):
    """What tells one family of networks from another. `Parameters` explains the numbers."""

    name: str
    cabling_per_unit: float
    arrival_gamma_shape: int
    jackson: bool
    """Whether a cell's volume includes the calls that move into it, as in a Jackson network."""
    handoff_weight: float = 1.0
    slack_percent: float | None = None

    def changed(self, parameters: Mapping[str, Any]) -> "Recipe":
        check_parameters(parameters, RANGES, whole=["arrival_gamma_shape"])
        return self._replace(**parameters)


MERCHANT_SENGUPTA = Recipe(
    "merchant-sengupta", cabling_per_unit=5.0, arrival_gamma_shape=16, jackson=False
)
QUINTERO_PIERRE = Recipe(
    "quintero-pierre", cabling_per_unit=1.0, arrival_gamma_shape=1, jackson=True
)
DUAL_HOMING = QUINTERO_PIERRE._replace(name="dual-homing")


def merchant_sengupta(
    cells: int, switches: int, seed: int = 0, **parameters: Unpack[Parameters]
) -> Generated[CellInstance]:
    """Draw a network by section A.1: volumes are similar, and cabling outweighs the handoffs.

    Parameters
    ----------
    cells, switches : int
        n and m, with no more switches than cells.
    seed : int
        The number of the draw. The same arguments always give the same network.
    **parameters
        Those of `Parameters`, in place of the recipe's.

    Returns
    -------
    Generated
        The `CellInstance`, and the parameters of its recipe.

    Examples
    --------
    >>> merchant_sengupta(cells=30, switches=3).instance.cabling.shape
    (3, 30)
    """
    recipe = MERCHANT_SENGUPTA.changed(parameters)
    return _generate(CellInstance, recipe, cells, switches, seed, patterns=[""])


def quintero_pierre(
    cells: int, switches: int, seed: int = 0, **parameters: Unpack[Parameters]
) -> Generated[CellInstance]:
    """Draw a network by section A.2: volumes are those of a Jackson network, and handoffs matter.

    Parameters
    ----------
    cells, switches : int
        n and m, with no more switches than cells.
    seed : int
        The number of the draw. The same arguments always give the same network.
    **parameters
        Those of `Parameters`, in place of the recipe's.

    Returns
    -------
    Generated
        The `CellInstance`, and the parameters of its recipe.

    Examples
    --------
    >>> quintero_pierre(cells=30, switches=3).instance.cabling.shape
    (3, 30)
    """
    recipe = QUINTERO_PIERRE.changed(parameters)
    return _generate(CellInstance, recipe, cells, switches, seed, patterns=[""])


def dual_homing(
    cells: int, switches: int, seed: int = 0, **parameters: Unpack[Parameters]
) -> Generated[DualHomingInstance]:
    """Draw a network by section A.2, with two independent patterns of traffic.

    Parameters
    ----------
    cells, switches : int
        n and m, with no more switches than cells.
    seed : int
        The number of the draw. The same arguments always give the same network.
    **parameters
        Those of `Parameters`, in place of the recipe's.

    Returns
    -------
    Generated
        The `DualHomingInstance`, and the parameters of its recipe.

    Examples
    --------
    >>> dual_homing(cells=30, switches=3).instance.volume2.shape
    (30,)
    """
    recipe = DUAL_HOMING.changed(parameters)
    return _generate(DualHomingInstance, recipe, cells, switches, seed, patterns=["", "2"])


def draw_traffic(recipe: Recipe, grid: HexagonalGrid, draws: Draws) -> Traffic:
    """Draw the arrival rates, and the probabilities with which calls move between cells.

    A cell with k neighbours splits (0, 1) at random into k + 1 parts: the probability of moving to
    each neighbour, and last that of the call ending.
    """
    shape = int(recipe.arrival_gamma_shape)
    arrivals = np.array([draws.gamma(shape, 1 / shape) for _ in grid.neighbours])
    rows = [
        (cell, neighbour, probability)
        for cell, around in enumerate(grid.neighbours)
        for neighbour, probability in zip(around, draws.split(len(around) + 1), strict=False)
    ]
    transitions = np.array(rows).reshape(-1, 3)
    volume = _jackson_rates(arrivals, transitions) if recipe.jackson else arrivals
    return Traffic(arrivals, transitions, volume.round(DECIMALS), recipe.handoff_weight)


def _jackson_rates(arrivals: Floats, transitions: Floats) -> Floats:
    """Equation A.1, `α_j = λ_j + Σ_i α_i·r_ij`, solved by fixed-point iteration.

    A linear solver would give other last digits with another BLAS.
    """
    origin, target = transitions[:, :2].astype(np.int64).T
    rates, previous = arrivals, np.zeros_like(arrivals)
    while (rates > previous).any():
        inflow = np.bincount(target, rates[origin] * transitions[:, 2], len(rates))
        rates, previous = arrivals + inflow, rates
    return rates


def _generate(
    instance_type: Callable[..., InstanceType],
    recipe: Recipe,
    cells: int,
    switches: int,
    seed: int,
    patterns: list[str],
) -> Generated[InstanceType]:
    """Draw a network. `patterns` has the suffix of each traffic pattern's fields, "" or "2"."""
    if not 1 <= switches <= cells:
        raise InputError(
            f"a network needs at least one switch and a cell for each, "
            f"not {switches} switches in {cells} cells"
        )
    grid, draws = HexagonalGrid(cells), Draws(f"{recipe.name}/{cells}/{switches}", seed)
    sites = grid.draw_sites(switches, draws)
    drawn_slack = draws.integer(10, 50)  # even if it is not used, so that later draws are the same
    slack = drawn_slack if recipe.slack_percent is None else recipe.slack_percent
    traffic = {suffix: draw_traffic(recipe, grid, draws) for suffix in patterns}
    volumes = [pattern.volume for pattern in traffic.values()]
    total_volume = max(map(math.fsum, volumes))
    recipe_capacity = (1 + slack / 100) * total_volume / switches  # equation A.3
    sufficient_capacity = max(_sufficient_capacity(volume, switches) for volume in volumes)
    instance = instance_type(
        cabling=(recipe.cabling_per_unit * grid.distances(sites)).round(DECIMALS),
        capacity=np.full(switches, max(recipe_capacity, sufficient_capacity)).round(DECIMALS),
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
        "cabling_per_unit": recipe.cabling_per_unit,
        "arrival_gamma_shape": recipe.arrival_gamma_shape,
        "handoff_weight": recipe.handoff_weight,
        "jackson_volumes": recipe.jackson,
        "slack_percent": slack,
        "capacity_raised": sufficient_capacity > recipe_capacity,
        "switches_apart": grid.apart(sites),
    }
    return Generated(instance, parameters)


def _sufficient_capacity(volume: Floats, switches: int) -> float:
    """The largest load if each cell, by falling volume, goes to the least loaded switch (LPT)."""
    loads = [0.0] * switches
    for size in sorted(volume.tolist(), reverse=True):
        heapq.heapreplace(loads, loads[0] + size)
    return max(loads)
