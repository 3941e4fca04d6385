"""What a user's pricer, schedule, smoothing and stabilizer must do, and the tests of it.

A pricer's columns and a smoothing's points are tested in every run, since wrong ones could pass
unnoticed. The other tests are made only inside `checking_parts`, as `assignbench check` does.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from numbers import Real
from typing import TypeVar

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.errors import quoted
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget
from assignopt.shared.colgen.master import Columns, Master
from assignopt.shared.colgen.protocols import Priced, Pricer, Schedule, Smoothing, Stabilizer, State

Part = TypeVar("Part")
ColumnsOf = Callable[[Bools, Ints], Columns]
"""The true columns for some sets of tasks and their agents."""

_MOST_REPEATS = 1000  # after so many attempts without progress, a part is taken to go on for ever
_CALLS: ContextVar[Counter[str] | None] = ContextVar("calls of checked parts", default=None)


class PartError(Exception):
    """A user's part broke its contract. The message says which, where and how.

    Examples
    --------
    >>> print(PartError("pricer", "a column must fit its agent", "iteration 3"))
    the pricer broke its contract at iteration 3: a column must fit its agent
    """

    def __init__(self, part: str, rule: str, *places: str) -> None:
        super().__init__(part, rule, *places)

    def __str__(self) -> str:
        part, rule, *places = self.args
        where = f" at {', '.join(places)}" if places else ""
        return f"the {part} broke its contract{where}: {rule}"

    def at(self, place: str) -> "PartError":
        """The same error, with a wider place in front of the others, such as a node."""
        part, rule, *places = self.args
        return PartError(part, rule, place, *places)


@contextmanager
def checking_parts() -> Iterator[Counter[str]]:
    """Test every call of a user's part against its contract, in the runs that start in this block.

    Yields
    ------
    Counter
        How often each part that was given has been tested. A fault raises `PartError`.

    Examples
    --------
    >>> from assignopt.generators.gap import class_instance
    >>> from assignopt.parts import Wentges, column_generation
    >>> with checking_parts() as calls:
    ...     result = column_generation(class_instance("c", 3, 12), smoothing=Wentges())
    >>> calls["smoothing"] == result.counters["iterations"]
    True
    """
    token = _CALLS.set(calls := Counter[str]())
    try:
        yield calls
    finally:
        _CALLS.reset(token)


def checking() -> bool:
    return _CALLS.get() is not None


def count_test(name: str, calls: int = 1) -> None:
    if (counter := _CALLS.get()) is not None:
        counter[name] += calls


def under_contract(name: str, part: Part | None, contract: Callable[[Part], Part]) -> Part | None:
    """A user's part as it is, or while parts are being checked, inside the test of its contract."""
    if part is None or not checking():
        return part
    count_test(name, 0)
    return contract(part)


def _broken(part: str, state: State, rule: str) -> PartError:
    return PartError(part, rule, f"iteration {state.iteration}")


@dataclass(frozen=True)
class CheckedPricer:
    """A user's pricer. Its columns must fit and state their cost, and its bound must be valid."""

    pricer: Pricer
    form: StandardForm
    columns_of: ColumnsOf
    exact: Sequence[Pricer]
    """The user's bound may be as high as that of any of these."""
    budget: Budget
    admits: Callable[[Columns], Bools] | None = None
    """At a node, the columns that it can use. A pricer need not know, so others are dropped."""

    def __post_init__(self) -> None:
        count_test("pricer", 0)

    def price(self, state: State, t: float) -> Priced:
        priced = self.pricer.price(state, t)
        if not isinstance(priced, Priced):
            raise _broken("pricer", state, f"it must return a Priced, not {quoted(priced)}")
        forced, others = (
            None if columns is None else self._usable(columns, state)
            for columns in (priced.forced, priced.others)
        )
        priced = Priced(self._usable(priced.columns, state), priced.bound, forced, others)
        if checking() and priced.bound is not None:
            self._test_bound(priced.bound, state, t)
        count_test("pricer")
        return priced

    def _usable(self, given: Columns, state: State) -> Columns:
        columns = self._well_formed(given, state)
        if self.admits:
            columns = columns[self.admits(columns)]
        if fault := next(self._faults(columns), None):
            raise _broken("pricer", state, fault)
        return columns

    def _well_formed(self, given: Columns, state: State) -> Columns:
        if not isinstance(given, Columns):
            raise _broken("pricer", state, f"its columns must be Columns, not {quoted(given)}")
        agent, tasks, cost = map(np.asarray, (given.agent, given.tasks, given.cost))
        (m, n), k = self.form.cost.shape, agent.size
        if not k:
            return Columns.none(n)
        if (agent.shape, tasks.shape, cost.shape) != ((k,), (k, n), (k,)):
            shapes = f"{agent.shape}, {tasks.shape} and {cost.shape}"
            rule = f"k columns need k agents, k × {n} tasks and k costs, not the shapes {shapes}"
            raise _broken("pricer", state, rule)
        if agent.dtype.kind not in "iu" or agent.min() < 0 or agent.max() >= m:
            rule = f"a column's agent must be from 0 to {m - 1}, not {quoted(agent.tolist())}"
            raise _broken("pricer", state, rule)
        if tasks.dtype != bool and not np.isin(tasks, (0, 1)).all():
            raise _broken("pricer", state, "a column must hold each task wholly or not at all")
        return Columns(agent.astype(np.int64), tasks.astype(bool), cost.astype(float))

    def _faults(self, columns: Columns) -> Iterator[str]:
        form, agent, tasks = self.form, columns.agent, columns.tasks
        for k, task in np.argwhere(tasks & ~form.allowed[agent]):
            yield f"a column must keep to `form.allowed`, but agent {agent[k]}'s has task {task}"
        load = np.einsum("kj,kj->k", tasks, form.weight[agent])
        for k in np.flatnonzero(load > form.limit[agent] * (1 + 1e-14)):
            yield (
                f"a column must fit, but agent {agent[k]}'s weighs {load[k]:.12g}"
                f" and its limit is {form.limit[agent[k]]:.12g}"
            )
        cost = self.columns_of(tasks, agent).cost
        for k in np.flatnonzero(~(np.abs(columns.cost - cost) <= 1e-9 * (1 + np.abs(cost)))):
            yield (
                f"a column must have the cost that it states, but agent {agent[k]}'s"
                f" states {columns.cost[k]:.12g} and costs {cost[k]:.12g}"
            )

    def _test_bound(self, bound: float, state: State, t: float) -> None:
        bounds = [pricer.price(state, t).bound for pricer in self.exact]
        exact = max(each for each in bounds if each is not None)
        if not bound <= exact + 1e-6 * (1 + abs(exact)) and not self.budget.exhausted:
            rule = (
                f"a bound must be valid for the given duals, but it states {bound:.10g} at"
                f" t = {t:g}, where the Lagrangean bound is {exact:.10g}. Leave the bound out if"
                " pricing is heuristic, and use smoothing= to price at other duals"
            )
            raise _broken("pricer", state, rule)


@dataclass(frozen=True)
class CheckedSchedule:
    schedule: Schedule

    def multipliers(self, state: State) -> Iterator[float]:
        count_test("schedule")
        given = 0
        for given, t in enumerate(self.schedule.multipliers(state), 1):
            if not (isinstance(t, Real) and math.isfinite(t)):
                raise _broken("schedule", state, f"t must be a finite number, not {quoted(t)}")
            if given > _MOST_REPEATS:
                raise _broken("schedule", state, f"its values must end, but it gave {given:,}")
            yield float(t)
        if not given:
            raise _broken("schedule", state, "it must give at least one value of t")


@dataclass(frozen=True)
class CheckedSmoothing:
    smoothing: Smoothing

    def __post_init__(self) -> None:
        count_test("smoothing", 0)

    def __call__(self, state: State) -> Iterator[Floats]:
        count_test("smoothing")
        duals = state.duals.task.copy()
        for given, point in enumerate(self.smoothing(state), 1):
            if np.shape(point) != duals.shape or not np.isfinite(point).all():
                rule = f"it must yield arrays of {len(duals)} finite numbers, not {quoted(point)}"
                raise _broken("smoothing", state, rule)
            if not np.array_equal(duals, state.duals.task):
                raise _broken("smoothing", state, "it must not change `state.duals` in place")
            if given > _MOST_REPEATS:
                rule = f"its points must end, but it went on after {given - 1:,} mispricings"
                raise _broken("smoothing", state, rule)
            yield point


@dataclass
class CheckedStabilizer:
    stabilizer: Stabilizer
    _idle_updates: int = 0

    def attach(self, master: Master) -> None:
        self.stabilizer.attach(master)

    def update(self, master: Master, state: State, converged: bool) -> None:
        count_test("stabilizer")
        self._idle_updates = self._idle_updates + 1 if converged and state.repeats else 0
        if self._idle_updates > _MOST_REPEATS // 10:
            rule = (
                "it must restrict the duals less when `converged` is true, but the master's value"
                f" has stayed {state.solution.value:.10g} through {self._idle_updates} such updates"
            )
            raise _broken("stabilizer", state, rule)
        self.stabilizer.update(master, state, converged)
