"""The branching decisions that make a node (Salomão 2005, sections 3.8 and 3.10)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.shared.colgen.cuts import NO_CUTS, Cuts
from assignopt.shared.colgen.master import Columns

TaskPairs = tuple[tuple[int, int], ...]


class Decision(NamedTuple):
    """One branching decision: on a task and some agents, or on two tasks."""

    kind: Literal["assigned", "forbidden", "together", "apart"]
    tasks: tuple[int, ...]
    agents: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Restriction:
    """Which agents each task may still have, and which tasks must or must not share one."""

    allowed: Bools
    """m × n. A task with one agent left is assigned to it."""
    together: TaskPairs = ()
    apart: TaskPairs = ()
    decisions: tuple[Decision, ...] = ()
    """How it came about, from the root down. Fixing and propagation are not listed."""

    @cached_property
    def assigned(self) -> Bools:
        """m × n: the pairs that every solution of the node uses."""
        return self.allowed & (self.allowed.sum(axis=0) == 1)

    def assigning(self, agent: int, task: int) -> "Restriction":
        """The child with `x[agent, task] = 1`."""
        child = self.forbidding(np.arange(len(self.allowed)) != agent, task)
        return replace(
            child, decisions=self._and(Decision("assigned", (int(task),), (int(agent),)))
        )

    def forbidding(self, agents: int | slice | Bools | Ints, task: int) -> "Restriction":
        """The child with `x[agents, task] = 0`."""
        allowed = self.allowed.copy()
        allowed[agents, task] = False
        numbers = np.atleast_1d(np.arange(len(allowed))[agents]).tolist()
        decision = Decision("forbidden", (int(task),), tuple(numbers))
        return replace(self, allowed=allowed, decisions=self._and(decision))

    def joining(self, task: int, other: int) -> "Restriction":
        """The child in which the two tasks have the same agent."""
        pair = int(task), int(other)
        decisions = self._and(Decision("together", pair))
        return replace(self, together=(*self.together, pair), decisions=decisions)

    def separating(self, task: int, other: int) -> "Restriction":
        """The child in which the two tasks have different agents."""
        pair = int(task), int(other)
        decisions = self._and(Decision("apart", pair))
        return replace(self, apart=(*self.apart, pair), decisions=decisions)

    def using(self, columns: Columns) -> "Restriction":
        """The node in which each of these columns' agents has that column's tasks, and no other."""
        allowed = self.allowed & ~columns.tasks.any(axis=0)
        allowed[columns.agent] = self.allowed[columns.agent] & columns.tasks
        return replace(self, allowed=allowed)

    def admits(self, columns: Columns) -> Bools:
        """Which of the columns a solution of the node can use."""
        tasks = columns.tasks
        wrong = (tasks & ~self.allowed[columns.agent]) | (~tasks & self.assigned[columns.agent])
        admitted = wrong.sum(axis=1) == 0
        for task, other in self.together:
            admitted &= tasks[:, task] == tasks[:, other]
        for task, other in self.apart:
            admitted &= ~(tasks[:, task] & tasks[:, other])
        return admitted

    def propagated(self, weight: Floats, limit: Floats) -> "Restriction | None":
        """Without the pairs that the decisions and capacities rule out. `None` if infeasible."""
        node = self
        while True:
            assigned = node.assigned
            residual = limit - np.where(assigned, weight, 0.0).sum(axis=1)
            allowed = assigned | (node.allowed & (weight <= residual[:, None]))
            for task, other in self.together:
                allowed[:, task] = allowed[:, other] = allowed[:, task] & allowed[:, other]
            for task, other in self.apart:
                allowed[:, task] &= ~assigned[:, other]
                allowed[:, other] &= ~assigned[:, task]
            if (residual < 0).any() or not allowed.any(axis=0).all():
                return None
            if np.array_equal(allowed, node.allowed):
                return node
            node = replace(node, allowed=allowed)

    def _and(self, decision: Decision) -> tuple[Decision, ...]:
        return (*self.decisions, decision)


class Subproblem(NamedTuple):
    """An open node of branch-and-price."""

    restriction: Restriction
    duals: Floats | None = None
    """The tasks' duals at its parent, from which the search for its own starts."""
    cuts: Cuts = NO_CUTS
    """The cuts that were binding at its parent, with their duals."""
