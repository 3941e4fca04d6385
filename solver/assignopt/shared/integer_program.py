"""Solving a model of any of the three problems on HiGHS, within our numerical contract.

HiGHS has tolerances of its own, so nothing that it says is passed on unchecked:

- It accepts a load that passes a capacity by more than we do. Such a solution is cut off by a cover
  inequality, and the model is solved again.
- It cannot tell values apart that differ by less than its `resolution`, which grows with the
  largest cost. If that is too coarse for a proof, its solution serves to remove the prohibitive
  costs, and the model is solved again. If it is still too coarse, the bound is lowered by it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from assignopt.arrays import Floats, Ints
from assignopt.problems.standard import StandardForm
from assignopt.problems.tolerances import MIP_RESOLUTION, MIP_TOLERANCE
from assignopt.runtime.budget import Budget
from assignopt.runtime.result import Result
from assignopt.shared import highs
from assignopt.shared.compact import assignment_of, column_numbers, compact_model
from assignopt.shared.incumbent import Incumbent, Minimization

_TRACED_RISE = 0.01  # a bound enters the trace once it has closed this fraction of the gap
_SECOND_ATTEMPT = {"mip_feasibility_tolerance": 1e-9}


class Reducible(Minimization, Protocol):
    """A problem with the `floor` and `without_prohibitive_costs` of a `StandardForm`."""

    @property
    def floor(self) -> float: ...

    def without_prohibitive_costs(self, solution: Ints, ratio: float = ...) -> Self: ...


Problem = TypeVar("Problem", bound=Reducible)

OnProgress = Callable[[Ints | None, float], None]
"""Is often told the best solution, and a bound on any better one in the problem's units."""


class AssignmentBlock(NamedTuple):
    """The variables of a compact model within a larger one, from `first_column` on."""

    form: StandardForm
    first_column: int = 0

    @property
    def columns(self) -> Ints:
        return self.first_column + np.arange(self.form.allowed.sum())


class Formulation(NamedTuple):
    program: highs.Program
    blocks: Sequence[AssignmentBlock]
    """One for each assignment that a solution has: two in dual homing."""
    constant: float = 0.0
    """What a solution's value has beyond the program's objective."""


def compact_formulation(form: StandardForm) -> Formulation:
    """The compact model by itself, which is the GAP's."""
    return Formulation(compact_model(form), [AssignmentBlock(form)])


def solve_integer_program(
    problem: Problem,
    formulate: Callable[[Problem], Formulation],
    *,
    seed: int,
    budget: Budget,
    backend: highs.Backend = "highspy",
    start: ArrayLike | None = None,
    options: Mapping[str, Any] | None = None,
    on_progress: OnProgress | None = None,
) -> Result:
    """Solve with no gap tolerance, or as far as the budget allows. `options` are HiGHS's."""
    progress = _Progress(problem, budget, on_progress)
    incumbent = progress.incumbent
    first_attempt, reduced = True, problem
    if start is not None and incumbent.offer(np.asarray(start)):
        progress.note(0)
        reduced = problem.without_prohibitive_costs(np.asarray(start))
    while True:
        value_before = incumbent.value
        search = _Search(formulate(reduced), reduced, progress, first_attempt)
        try:
            finished = search.run(highs.MIP_BACKENDS[backend], seed, budget, options or {})
        except highs.HighsError:
            if first_attempt:
                raise
            break  # what the earlier attempts found still holds
        progress.note(0)
        improved = first_attempt or incumbent.value < value_before
        if incumbent.assignment is None or incumbent.prunes(progress.bound):
            break
        if not (finished and improved):
            break
        first_attempt = False
        reduced = problem.without_prohibitive_costs(incumbent.assignment, ratio=1.0)
    stopped_by = "finished" if finished else budget.cause
    return incumbent.result(stopped_by, {"nodes": progress.nodes}, progress.bound)


class _Progress:
    """What all attempts have found so far, in the problem's units, and its trace."""

    def __init__(self, problem: Reducible, budget: Budget, on_progress: OnProgress | None) -> None:
        self._on_progress = on_progress
        self.incumbent = Incumbent(problem, budget)
        self.bound = self._traced_bound = problem.floor
        self.nodes = 0

    def update(self, nodes: int, bound: float, assignment: Ints | None) -> None:
        """Take a valid bound and perhaps a solution, after `nodes` of the present search."""
        self.bound = max(self.bound, bound)
        gap = min(self.incumbent.value, 2 * abs(self.bound)) - self._traced_bound
        risen = self.bound - self._traced_bound > _TRACED_RISE * abs(gap)
        if self.incumbent.offer(assignment) or risen:
            self.note(nodes)
        if self._on_progress:
            self._on_progress(self.incumbent.assignment, self.bound)

    def note(self, nodes: int) -> None:
        self._traced_bound = self.bound
        self.incumbent.note(self.nodes + nodes, self.bound)


class _Search:
    """One attempt on HiGHS, in units of cost that suit it."""

    def __init__(
        self, formulation: Formulation, form: Reducible, progress: _Progress, first_attempt: bool
    ) -> None:
        self._blocks, self._progress = formulation.blocks, progress
        self._options = highs.NO_GAP if first_attempt else highs.NO_GAP | _SECOND_ATTEMPT
        largest = float(np.abs(formulation.program.cost).max())
        if form.scale.step > MIP_RESOLUTION * largest:
            unit = form.scale.step  # integer costs stay integers: HiGHS then prunes by a unit
        elif first_attempt and abs(form.scale.factor) == 1 and 1 <= largest <= 2**15:
            unit = 1.0
        else:
            unit = 2.0 ** math.floor(math.log2(MIP_RESOLUTION * (largest or 1) / MIP_TOLERANCE))
        self._program = replace(formulation.program, cost=formulation.program.cost / unit)
        # The form's units may not be those of the incumbent.
        factor = form.scale.factor / progress.incumbent.scale.factor
        self._unit, self._constant = factor * unit, factor * formulation.constant
        self._resolution = factor * max(MIP_TOLERANCE * unit, MIP_RESOLUTION * largest)

    def run(
        self,
        backend: Callable[..., highs.MipSolver],
        seed: int,
        budget: Budget,
        options: Mapping[str, Any],
    ) -> bool:
        """Search, and say whether HiGHS came to an end within the budget."""
        progress = self._progress
        solver = backend(self._program, seed, **self._options, **options)
        while True:
            self._suggest_incumbent(solver)
            outcome = solver.solve(budget, self._observe)
            progress.nodes += outcome.nodes
            self._observe(0, outcome.bound, outcome.solution)
            if not outcome.finished:
                return False
            if outcome.solution is None or not self._cut_overloads(solver, outcome.solution):
                if self._proves(outcome.bound):
                    progress.update(0, math.inf, None)
                return True

    def _observe(self, nodes: int, bound: float, solution: Floats | None) -> None:
        scale, assignment = self._progress.incumbent.scale, None
        if solution is not None:
            found = self._assignments(solution)
            assignment = found[0] if len(found) == 1 else np.array(found)
        valid = scale.round_up(self._value(bound) - self._resolution)
        self._progress.update(nodes, valid if valid < math.inf else -math.inf, assignment)

    def _proves(self, bound: float) -> bool:
        """Whether HiGHS's last bound shows that nothing beats the incumbent."""
        incumbent = self._progress.incumbent
        if incumbent.assignment is None or bound == math.inf:
            return incumbent.assignment is None and bound == math.inf
        scale, value = incumbent.scale, incumbent.value
        allowed_error = scale.step / 2 if scale.has_step_at(value) else scale.tolerance(value)
        return max(self._resolution, abs(value - self._value(bound))) <= allowed_error

    def _value(self, objective: float) -> float:
        """HiGHS's objective in the incumbent's units."""
        return self._unit * objective + self._constant

    def _assignments(self, solution: Floats) -> list[Ints]:
        return [assignment_of(block.form, solution[block.columns]) for block in self._blocks]

    def _suggest_incumbent(self, solver: highs.MipSolver) -> None:
        if (best := self._progress.incumbent.assignment) is None:
            return
        values = [
            (assignment == np.arange(block.form.agents)[:, None])[block.form.allowed]
            for block, assignment in zip(self._blocks, np.atleast_2d(best), strict=True)
        ]
        columns = np.concatenate([block.columns for block in self._blocks])
        solver.set_start(columns, np.concatenate(values).astype(np.float64))

    def _cut_overloads(self, solver: highs.MipSolver, solution: Floats) -> bool:
        """Forbid each overloaded agent to take all of these tasks again. Say if there was one."""
        overloaded = False
        for block, assignment in zip(self._blocks, self._assignments(solution), strict=True):
            form = block.form
            for agent in np.flatnonzero(form.loads(assignment) > form.limit):
                solver.add_cover(block.columns[column_numbers(form)[agent, assignment == agent]])
                overloaded = True
        return overloaded
