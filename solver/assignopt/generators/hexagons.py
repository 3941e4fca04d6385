"""A near-square grid of hexagonal cells, and the sites of its switches."""

import math

import numpy as np

from assignopt.arrays import Floats
from assignopt.generators.draws import Draws

_ATTEMPTS = 2000


class Grid:
    """Cells in rows of ⌈√n⌉, with their centres one unit apart and odd rows shifted right."""

    def __init__(self, cells: int) -> None:
        width = math.isqrt(cells - 1) + 1
        # In half units, a cell's neighbours are 2 away in its row and 1 away in the next rows.
        self._places = [(2 * (j % width) + j // width % 2, j // width) for j in range(cells)]
        cell_at = {place: j for j, place in enumerate(self._places)}
        steps = (-1, -1), (1, -1), (-2, 0), (2, 0), (-1, 1), (1, 1)
        self.neighbours = [
            [cell_at[x + dx, y + dy] for dx, dy in steps if (x + dx, y + dy) in cell_at]
            for x, y in self._places
        ]

    @property
    def position(self) -> Floats:
        return np.array(self._places) * [0.5, math.sqrt(3) / 2]

    def distances(self, sites: list[int]) -> Floats:
        """From each site to each cell: the square root of a whole number."""
        places = np.array(self._places)
        offset = places[sites, None] - places
        return np.sqrt((offset[..., 0] ** 2 + 3 * offset[..., 1] ** 2) // 4)

    def apart(self, sites: list[int]) -> bool:
        taken = set(sites)
        return all(taken.isdisjoint(self.neighbours[site]) for site in sites)

    def draw_sites(self, switches: int, draws: Draws) -> list[int]:
        """Random cells, drawn again until no two are adjacent.

        Where chance cannot do it, they come from a three-colouring of the grid, largest class
        first. So sites are adjacent only if there are more than a third as many as cells.
        """
        cells = len(self._places)
        for _ in range(_ATTEMPTS):
            sites: list[int] = []
            blocked: set[int] = set()
            while (site := draws.integer(0, cells - 1)) not in blocked:
                sites.append(site)
                blocked.update([site, *self.neighbours[site]])
                if len(sites) == switches:
                    return sites
        colour = [x % 3 for x, _ in self._places]
        size = [colour.count(c) for c in range(3)]
        order = sorted(range(cells), key=lambda j: (-size[colour[j]], colour[j], draws.uniform()))
        return order[:switches]
