"""What the heuristic column generation methods share: the first master, and its counters."""

from functools import partial

import numpy as np

from assignopt.arrays import Ints
from assignopt.cells.columns.sets import random_columns, solution_columns
from assignopt.cells.form import CellForm
from assignopt.problems.tolerances import INTEGRALITY_TOLERANCE
from assignopt.shared.colgen.lp import HighspyLp
from assignopt.shared.colgen.master import Master
from assignopt.shared.colgen.protocols import State
from assignopt.shared.incumbent import Incumbent

_DENSE_LP = partial(
    HighspyLp,
    simplex_strategy=0,  # dual at first, then primal
    primal_simplex_bound_perturbation_multiplier=0.0,
    factor_pivot_threshold=0.5,
)
"""HiGHS set up for a master whose columns are dense and whose vertices are very degenerate."""


class NoSlack:
    """The stabilizer of a master that starts from a solution, and so needs no artificial column."""

    def attach(self, master: Master) -> None:
        pass

    def update(self, master: Master, state: State, converged: bool) -> None:
        pass


class RestrictedMaster(Master):
    """Starts from a solution's columns, and random ones up to `initial_columns` in all."""

    def __init__(
        self, form: CellForm, start: Ints, initial_columns: int, rng: np.random.Generator
    ) -> None:
        super().__init__(form.agents, form.tasks, int(rng.integers(2**31)), _DENSE_LP)
        self._form = form
        self.add(solution_columns(form, start))
        self.add(random_columns(form, max(0, initial_columns - len(self.columns)), rng))
        self._initial = len(self.columns)

    def report(self, state: State, incumbent: Incumbent, earlier_iterations: int = 0) -> None:
        """Offer the master's solution, in case it is integer, and trace the iteration."""
        x = state.solution.columns.combination(state.solution.column_values, self.agents)
        if x.max(axis=0).min() > 1 - INTEGRALITY_TOLERANCE:
            incumbent.offer(x.argmax(axis=0))
        iteration = earlier_iterations + state.iteration
        incumbent.trace.add(iteration, objective=incumbent.value, master_value=state.master_value)

    def counters(self, state: State | None) -> dict[str, float]:
        value = {"master_value": self._form.restore(state.solution.value)} if state else {}
        added = len(self.columns) - self._initial
        return {"columns_final": len(self.columns), "columns_added": added, **value}
