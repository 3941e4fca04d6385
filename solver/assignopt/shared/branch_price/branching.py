"""The master's solution at a node, which a branching rule splits and a heuristic rounds."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.problems.standard import StandardForm
from assignopt.problems.tolerances import INTEGRALITY_TOLERANCE, LP_TOLERANCE
from assignopt.shared.branch_price.restriction import Restriction
from assignopt.shared.branch_price.tree import BranchAndBound
from assignopt.shared.colgen.loop import LoopOutcome
from assignopt.shared.colgen.master import Columns, Master, MasterSolution


class Evaluation(NamedTuple):
    """What column generation found at a child that is not part of the tree.

    Attributes
    ----------
    bound : float
        No solution of the child that beats the incumbent costs less. It may be infinite.
    estimate : float
        The value of its last master, or else the bound. After a few iterations it says more than
        the bound does, but it proves nothing.
    point : Point or None
        The child's own point, unless it can be pruned or its master was not solved to the end.

    Examples
    --------
    >>> Evaluation.of(None, 12.0)
    Evaluation(bound=12.0, estimate=12.0, point=None)
    """

    bound: float
    estimate: float
    point: "Point | None" = None

    @classmethod
    def of(
        cls, outcome: LoopOutcome | None, bound: float, point: "Point | None" = None
    ) -> "Evaluation":
        """From the outcome of the child's column generation, if it came to that."""
        if outcome is None or outcome.state is None:
            return cls(bound, bound)
        bound = outcome.state.bound
        return cls(bound, max(bound, outcome.state.solution.value), point)


class NodeSolver(Protocol):
    """What a point needs of the solver that found it."""

    @property
    def form(self) -> StandardForm: ...

    @property
    def tree(self) -> BranchAndBound: ...

    def evaluate(self, parent: "Point", child: Restriction, iterations: float) -> Evaluation: ...


@dataclass(frozen=True, eq=False, init=False)
class Point:
    """The master's solution at a node of branch-and-price, for the parts that work on it.

    All values are those of the `StandardForm`, which is a minimization.

    Attributes
    ----------
    node
        The branching decisions so far. `node.allowed` is m × n.
    columns : Columns
        The columns that the solution uses.
    column_values : ndarray
        y: the value of each of them. `weights` is another name for it.
    prices : ndarray, n
        λ: the dual of each task.
    cost : ndarray, m × n
        The costs of the `StandardForm`.
    bound : float
        The node's bound.

    Examples
    --------
    A rule that branches on the fractional pair of the highest cost:

    >>> from assignopt.generators.gap import class_instance
    >>> from assignopt.parts import branch_and_price
    >>> def most_expensive(point):
    ...     cost = np.where(point.fractional, point.cost, -np.inf)
    ...     return point.on_pair(*np.unravel_index(cost.argmax(), cost.shape))
    >>> result = branch_and_price(class_instance("d", 3, 12), branching=most_expensive)
    >>> result.optimal, result.counters["nodes"] > 1
    (True, True)

    A separation that offers every three of the tasks that are split between agents:

    >>> from itertools import combinations
    >>> def split_tasks(point):
    ...     return combinations(np.flatnonzero(point.fractional.any(axis=0)), 3)
    >>> result = branch_and_price(class_instance("d", 3, 12), separation=split_tasks)
    >>> result.optimal, result.counters["cuts"] > 0
    (True, True)
    """

    node: Restriction
    columns: Columns
    column_values: Floats
    prices: Floats
    cost: Floats
    bound: float
    solution: MasterSolution = field(repr=False)
    solver: NodeSolver = field(repr=False)

    def __init__(
        self,
        node: Restriction,
        columns: Columns,
        column_values: Floats | None = None,
        prices: Floats | None = None,
        cost: Floats | None = None,
        bound: float = -math.inf,
        solution: MasterSolution | None = None,
        solver: NodeSolver | None = None,
        *,
        weights: Floats | None = None,
    ) -> None:
        y = weights if weights is not None else column_values
        values = node, columns, y, prices, cost, bound, solution, solver
        for each, value in zip(fields(self), values, strict=True):
            object.__setattr__(self, each.name, value)

    @classmethod
    def of(
        cls,
        node: Restriction,
        *given: Any,
        master: Master | None = None,
        solution: MasterSolution | None = None,
        cost: Floats | None = None,
    ) -> "Point":
        """`Point.of(node, solution, cost)`: the point that a solution of the master stands for.

        The `master` may be given before the solution, and is not needed.
        """
        solution = solution or next(each for each in given if isinstance(each, MasterSolution))
        cost = given[-1] if cost is None else cost
        used = solution.column_values > LP_TOLERANCE
        columns, values = solution.columns[used], solution.column_values[used]
        return cls(node, columns, values, solution.duals.task, cost, solution=solution)

    @classmethod
    def after(cls, outcome: LoopOutcome, node: Restriction, solver: NodeSolver) -> "Point | None":
        """The point at which a node's column generation has converged, if it has."""
        if (state := outcome.state) is None or outcome.ended != "converged":
            return None
        point = cls.of(node, state.solution, solver.form.cost)
        return replace(point, bound=state.bound, solver=solver)

    @property
    def weights(self) -> Floats:
        """The `column_values`."""
        return self.column_values

    @property
    def form(self) -> StandardForm:
        """The instance, with its weights and limits."""
        return self.solver.form

    @property
    def incumbent(self) -> float:
        """The value of the best solution at this moment, or infinity."""
        return self.solver.tree.incumbent.value

    @property
    def depth(self) -> int:
        """The depth of the tree's node, which is 0 at the root."""
        return self.solver.tree.depth

    @property
    def assignment(self) -> Ints | None:
        """The point as a solution, if it is integer."""
        return None if self.fractional.any() else self.x.argmax(axis=0)

    @cached_property
    def x(self) -> Floats:
        """m × n: the value x_ij of each pair."""
        return self.columns.combination(self.column_values, agents=len(self.cost))

    @cached_property
    def fractional(self) -> Bools:
        """m × n: the pairs to branch on. A rule is called only if there is one."""
        return is_fractional(self.x) & self.node.allowed & ~self.node.assigned

    def on_pair(self, agent: int, task: int) -> Sequence[Restriction]:
        """Branch on one pair.

        Parameters
        ----------
        agent, task : int
            The pair, which should be `fractional`.

        Returns
        -------
        sequence
            The child with `x[agent, task] = 1`, then the one with 0. A rule returns them in the
            order in which they are to be explored.
        """
        return self.node.assigning(agent, task), self.node.forbidding(agent, task)

    def evaluate(self, child: Restriction, iterations: int | None = None) -> Evaluation:
        """Bound a child by column generation, as strong branching and diving do.

        It gets a master of its own, so the tree's is left as it was.

        Parameters
        ----------
        child
            One of `on_pair`'s children, or any other restriction of `node`.
        iterations : int, optional
            The most solves of that master. By default it is solved as a node's would be.

        Returns
        -------
        Evaluation
        """
        return self.solver.evaluate(self, child, math.inf if iterations is None else iterations)


BranchingRule = Callable[[Point], Sequence[Restriction]]
"""Gives a node's children, the first to explore first. Some pair is `fractional`."""

Heuristic = Callable[[Point], Iterable[Ints | None]]
"""Yields solutions, each an agent for each task. `None` stands for an attempt that failed."""


def integer_point(point: Point) -> list[Ints | None]:
    """The least of heuristics: the point itself, if it is a solution."""
    return [point.assignment]


def children(point: Point, rule: BranchingRule) -> Sequence[Restriction]:
    """The rule's children, for a node that could not be pruned and has a task left to assign.

    Rounding errors can leave the bound just short of an integer solution. Any open pair will do
    then.
    """
    if point.fractional.any():
        return list(rule(point))
    return point.on_pair(*position_of_least(-point.x, point.node.allowed & ~point.node.assigned))


def is_fractional(values: Floats) -> Bools:
    return (values > INTEGRALITY_TOLERANCE) & (values < 1 - INTEGRALITY_TOLERANCE)


def position_of_least(score: Floats, among: Bools) -> tuple[int, int]:
    """The row and column of the least score among those that a mask selects."""
    return divmod(int(np.where(among, score, np.inf).argmin()), score.shape[1])
