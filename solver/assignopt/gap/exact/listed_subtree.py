"""The part of a search that is done on listed columns, and the choice of when to list them."""

import math
from typing import Any

import numpy as np

from assignopt.arrays import Ints
from assignopt.gap.exact.branching import NO_PAIR, PseudoCosts
from assignopt.gap.exact.column_listing import TOO_MANY_COLUMNS, Columns, list_columns
from assignopt.gap.exact.column_search import Stack, search_columns
from assignopt.gap.exact.model import Model
from assignopt.gap.exact.node import Node
from assignopt.gap.exact.volume import AscentParameters
from assignopt.gap.exact.workspace import Workspace

_COLUMNS_PER_PAIR = 10  # with longer lists, knapsacks are quicker
_STEPS_PER_NODE = 32  # they are cheaper than steps with knapsacks


class ListedSubtree:
    """The search below one node, which goes on for a few milliseconds at each `step`."""

    def __init__(
        self, model: Model, node: Node, columns: Columns, parameters: AscentParameters
    ) -> None:
        self._model, self._active, self._columns = model, node.active, columns
        self._parameters = parameters._replace(steps=_STEPS_PER_NODE)
        top: list[Any] = [
            np.diff(columns.first_column),
            np.zeros(columns.tasks),
            node.primal[node.active.searchsorted(columns.pair)],
            np.array([NO_PAIR, 0]),
            np.array([-np.inf, 0.0]),
        ]
        rows = columns.tasks + 2  # a node waits for each pair that has been taken
        self._stack = Stack(*(np.empty((rows, len(row)), row.dtype) for row in top))
        for field, row in zip(self._stack, top, strict=True):
            field[0] = row
        self.open_nodes = 1

    def step(
        self, space: Workspace, cutoff: float, pseudo_costs: PseudoCosts
    ) -> tuple[int, Ints | None]:
        """Gives the number of nodes processed, and an assignment if it has found one.

        The cutoff may have fallen since the listing, but must not have risen.
        """
        self.open_nodes, nodes, solution = search_columns(
            tuple(self._columns),
            tuple(self._stack),
            self.open_nodes,
            float(cutoff),
            tuple(self._parameters),
            tuple(pseudo_costs),
            space.work,
        )
        if len(solution) == 0:
            return nodes, None
        pairs, assignment = self._model.pairs, np.empty(self._model.instance.tasks, np.int64)
        for chosen in self._active, self._columns.pair[solution]:  # the assigned, then the free
            assignment[pairs.task[chosen]] = pairs.agent[chosen]
        return nodes, assignment


class Lister:
    """Lists a node's columns where that is likely to work. It learns up to which gap it does."""

    def __init__(self, model: Model) -> None:
        self._model, self._widest_gap = model, math.inf

    def subtree(
        self, space: Workspace, node: Node, cutoff: float, parameters: AscentParameters
    ) -> ListedSubtree | None:
        gap = cutoff - node.bound
        if gap > self._widest_gap or parameters.target <= cutoff:  # at a cutoff too large to pass
            return None
        count, fields = list_columns(
            tuple(self._model.pairs),
            tuple(space),
            node.active,
            node.multipliers,
            float(cutoff),
            float(parameters.target),
            _COLUMNS_PER_PAIR * len(node.active),
        )
        if count == TOO_MANY_COLUMNS:
            self._widest_gap = 0.9 * gap
        if count < 0:
            return None
        self._widest_gap *= 1.03
        return ListedSubtree(self._model, node, Columns(*fields), parameters)
