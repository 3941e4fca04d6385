"""The restricted Dantzig-Wolfe master and its columns (Salomão 2005, equations 3.46 to 3.48)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from assignopt.arrays import Bools, Floats, Ints
from assignopt.problems.tolerances import LP_TOLERANCE
from assignopt.runtime.budget import Budget
from assignopt.shared.colgen.cuts import NO_CUTS, Cuts, coefficients
from assignopt.shared.colgen.lp import HighspyLp, MakeLp


class Duals(NamedTuple):
    """The duals of the master's rows.

    Attributes
    ----------
    task : ndarray, n
        λ, of the rows that assign each task once.
    agent : ndarray, m
        μ, of the rows that give each agent at most one column. At most 0 in a minimization.

    Examples
    --------
    >>> duals = Duals(task=np.array([3.0, 1.0]), agent=np.array([-0.5]))
    >>> float(duals.task.sum() + duals.agent.sum())  # the dual objective
    3.5
    """

    task: Floats
    agent: Floats


@dataclass(frozen=True, eq=False)
class Columns:
    """k columns of the master, each of which gives a set of tasks to one agent.

    `len` gives k, and indexing with a mask or with positions gives some of them.

    Parameters
    ----------
    agent : ndarray of int, k
        Each column's agent.
    tasks : ndarray of bool, k × n
        Each column's tasks.
    cost : ndarray, k
        What it costs that agent to do those tasks.

    Examples
    --------
    >>> tasks = np.array([[True, True], [False, True]])
    >>> columns = Columns(agent=np.array([0, 1]), tasks=tasks, cost=np.array([5.0, 2.0]))
    >>> reduced = columns.reduced_costs(Duals(task=np.array([1.0, 3.0]), agent=np.zeros(2)))
    >>> reduced.tolist(), len(columns[reduced < 0])
    ([1.0, -1.0], 1)
    """

    agent: Ints
    tasks: Bools
    cost: Floats

    @classmethod
    def none(cls, tasks: int) -> "Columns":
        """No columns, for a problem with this number of tasks."""
        return cls(np.empty(0, dtype=np.int64), np.empty((0, tasks), dtype=bool), np.empty(0))

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        """The columns of all the parts, in order."""
        return cls(
            np.concatenate([part.agent for part in parts]),
            np.concatenate([part.tasks for part in parts]),
            np.concatenate([part.cost for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.agent)

    def __getitem__(self, selection: Bools | Ints) -> "Columns":
        return Columns(self.agent[selection], self.tasks[selection], self.cost[selection])

    def reduced_costs(self, duals: Duals) -> Floats:
        """Each column's cost, less the duals of its tasks and of its agent."""
        covered = np.einsum("kj,j->k", self.tasks, duals.task)
        return self.cost - covered - duals.agent[self.agent]

    def combination(self, values: Floats, agents: int) -> Floats:
        """m × n: the x_ij of the compact model when the columns have these values."""
        used = np.flatnonzero(values)
        x = np.zeros((agents, self.tasks.shape[1]))
        np.add.at(x, self.agent[used], values[used, None] * self.tasks[used])
        return x

    def keys(self) -> list[bytes]:
        """One value for each column, equal for equal columns."""
        packed = np.packbits(self.tasks, axis=1)
        return [i.tobytes() + row.tobytes() for i, row in zip(self.agent, packed, strict=True)]


@dataclass(frozen=True, eq=False)
class MasterSolution:
    """An optimal basic solution of the restricted master."""

    value: float
    duals: Duals
    slack: Floats
    """The value of each slack variable, in the order in which they were added."""
    columns: Columns
    """The master's columns at the time of the solve."""
    column_values: Floats
    cuts: Cuts = NO_CUTS
    """The master's cuts at that time, and their duals."""

    def reduced_costs(self, columns: Columns) -> Floats:
        """The reduced costs of any columns at these duals, those of the cuts included."""
        reduced = columns.reduced_costs(self.duals)
        return reduced + self.cuts.penalties(columns.tasks) if len(self.cuts) else reduced

    def cheapest(self, columns: Columns, most: int) -> Columns:
        """At most so many of the columns, in the order of their reduced costs."""
        return columns[np.argsort(self.reduced_costs(columns), kind="stable")[:most]]

    @property
    def uses_slack(self) -> bool:
        """If so, `value` is not that of a solution of the master proper."""
        return bool((self.slack > LP_TOLERANCE).any())


class Master:
    """The restricted master: cover each task once, with at most one column an agent.

    Slack variables on the task rows come first and are never removed. They serve as the artificial
    columns, and as a stabilizer's penalties.

    Parameters
    ----------
    agents, tasks : int
        m and n.
    seed : int
        For the LP solver.
    backend : callable
        Makes the LP solver. By default it is highspy, which keeps its basis between solves.

    Attributes
    ----------
    columns : Columns
        The present columns, without the slacks.
    subsets : ndarray of int, c × 3
        The tasks of each subset-row cut. Their rows follow those of the tasks and the agents.
    lp
        The linear program. A stabilizer calls `lp.set_costs(slacks, costs)` and
        `lp.set_upper(slacks, bounds)` on what `add_slacks` gave it.

    Examples
    --------
    >>> from assignopt import Budget
    >>> master = Master(agents=1, tasks=2)
    >>> slacks = master.add_slacks(np.full(2, 10.0))
    >>> master.add(Columns(np.array([0]), np.array([[True, False]]), np.array([3.0])))
    >>> master.solve(Budget()).value
    13.0
    >>> master.lp.set_costs(slacks, np.full(2, 20.0))
    >>> master.solve(Budget()).value
    23.0
    """

    def __init__(self, agents: int, tasks: int, seed: int = 0, backend: MakeLp = HighspyLp) -> None:
        self.agents, self.tasks = agents, tasks
        self.columns = Columns.none(tasks)
        self.subsets = NO_CUTS.subsets
        self.slacks = 0  # how many there are
        self.columns_removed = 0
        self.simplex_iterations = 0
        lower = np.concatenate([np.ones(tasks), np.full(agents, -np.inf)])
        self.lp = backend(lower, np.ones(tasks + agents), seed)
        self._keys: set[bytes] = set()

    @property
    def column_counts(self) -> dict[str, float]:
        """How many columns it has, slacks included, and how many it has lost."""
        kept = self.slacks + len(self.columns)
        return {"columns_kept": kept, "columns_removed": self.columns_removed}

    def add_slacks(self, cost: Floats, sign: float = 1.0) -> Ints:
        """Add a slack variable to each task's row. This must come before the first column.

        Parameters
        ----------
        cost : ndarray, n
            The slacks' costs. With `sign=1`, no task's dual can exceed its slack's cost.
        sign : float
            Their coefficient in the rows, 1 or -1.

        Returns
        -------
        ndarray of int, n
            Their indices in `lp`.
        """
        if len(self.columns):
            raise ValueError("slacks must be added before the first column")
        self.lp.add(cost, sign * sparse.eye_array(self.tasks + self.agents, self.tasks).tocsc())
        self.slacks += self.tasks
        return np.arange(self.slacks - self.tasks, self.slacks)

    def unknown(self, columns: Columns) -> Columns:
        """Those of the columns that are not empty and not in the master, each once."""
        first: dict[bytes, int] = {}
        for index, key in enumerate(columns.keys()):
            if key not in self._keys:
                first.setdefault(key, index)
        columns = columns[np.fromiter(first.values(), np.int64)]
        return columns[columns.tasks.sum(axis=1) > 0]

    def add(self, columns: Columns) -> None:
        """Add those of the columns that are `unknown`."""
        if len(columns := self.unknown(columns)):
            self.lp.add(columns.cost, self.matrix(columns))
            self._keys.update(columns.keys())
            self.columns = Columns.joined([self.columns, columns])

    def remove(self, unwanted: Bools) -> None:
        """Remove the columns that a mask over `columns` selects."""
        self.lp.delete(self.slacks + np.flatnonzero(unwanted))
        self._keys.difference_update(self.columns[unwanted].keys())
        self.columns = self.columns[~unwanted]
        self.columns_removed += int(unwanted.sum())

    def set_cuts(self, subsets: Ints) -> None:
        """Make the cuts those of these subsets. A row that stays keeps its place in the basis."""
        same = (self.subsets[:, None] == subsets).all(axis=2)
        kept, new = same.any(axis=1), subsets[~same.any(axis=0)]
        if not kept.all():
            self.lp.delete_rows(self.tasks + self.agents + np.flatnonzero(~kept))
        if len(new):
            rows = np.pad(coefficients(new, self.columns.tasks).T, [(0, 0), (self.slacks, 0)])
            self.lp.add_rows(sparse.csr_array(rows, dtype=float), np.ones(len(new)))
        self.subsets = np.concatenate([self.subsets[kept], new])

    def matrix(self, columns: Columns) -> sparse.csc_array:
        """The columns' coefficients in the rows of the tasks, the agents and the cuts."""
        return master_matrix(columns, self.agents, self.subsets)

    def solve(self, budget: Budget) -> MasterSolution | None:
        """The optimum over the present columns, or `None` if the budget ends first."""
        if (lp := self.lp.solve(budget)) is None:
            return None
        self.simplex_iterations += lp.simplex_iterations
        rows = self.tasks + self.agents
        duals = Duals(lp.dual[: self.tasks], lp.dual[self.tasks : rows])
        cuts = Cuts(self.subsets, lp.dual[rows:])
        slack, column_values = lp.primal[: self.slacks], lp.primal[self.slacks :]
        return MasterSolution(lp.value, duals, slack, self.columns, column_values, cuts)


def master_matrix(
    columns: Columns, agents: int, subsets: Ints = NO_CUTS.subsets
) -> sparse.csc_array:
    """The columns' coefficients in a master with so many agents, and the cuts of these subsets."""
    agent = columns.agent[:, None] == np.arange(agents)
    dense = np.hstack([columns.tasks, agent, coefficients(subsets, columns.tasks)])
    starts = np.concatenate([[0], dense.sum(axis=1).cumsum()])
    entries = np.ones(starts[-1]), np.nonzero(dense)[1], starts
    return sparse.csc_array(entries, shape=dense.T.shape)
