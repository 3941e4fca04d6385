"""What a solver answers."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from assignopt.arrays import Ints
from assignopt.errors import InputError
from assignopt.problems import DualHomingInstance, Instance
from assignopt.problems.feasibility import infeasibility_reason
from assignopt.problems.labels import Labels
from assignopt.runtime.budget import StoppedBy

STOPS = {
    "time": "stopped at the time limit",
    "memory": "stopped at the memory limit",
    "interrupt": "interrupted",
    "known_optimum": "stopped at the known optimum",
    "early": "stopped before its own stopping rule held",
}
"""How to say each `stopped_by` other than "finished"."""

_LINE_WIDTH = 80


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """A solver's answer, in the instance's own units and sense. Every field is optional.

    `solve` fills in `objective`, `labels` and `reason`. A variant need not: the harness computes
    the objective itself, and ignores a stated one.

    Parameters
    ----------
    assignment : sequence of int, optional
        The agent of each task, counted from 0.
    assignment2 : sequence of int, optional
        The assignment under the second traffic pattern of dual homing.
    objective : float, optional
        The value of the assignment.
    bound : float, optional
        A proven bound on the optimum: from below when minimizing, from above when maximizing.
    optimal : bool, default False
        The assignment is proved optimal.
    infeasible : bool, default False
        The instance is proved to have no solution.
    reason : str, optional
        Why there is no solution, where one sentence can show it.
    stopped_by : {"finished", "time", "memory", "interrupt", "known_optimum", "early"}
        What ended the run, by default "finished". "early" says that the method gave up before its
        own stopping rule held, so that its time and counts are not those of a finished run.
    counters : mapping, optional
        Whatever the solver counted, such as `nodes`.
    trace : sequence, optional
        The `points` of a `Trace`.
    labels : Labels, optional
        The instance's names, for `by_label`.

    Examples
    --------
    >>> Result(assignment=[1, 0, 1], objective=7.0, bound=6.5, stopped_by="time")
    status      feasible, stopped at the time limit
    objective   7
    bound       6.5
    assignment  1 0 1
    """

    assignment: Ints | Sequence[int] | None = None
    assignment2: Ints | Sequence[int] | None = None
    objective: float | None = None
    bound: float | None = None
    optimal: bool = False
    infeasible: bool = False
    reason: str | None = None
    stopped_by: StoppedBy = "finished"
    counters: Mapping[str, float | str] = field(default_factory=dict)
    trace: Sequence[Mapping[str, float]] = ()
    labels: Labels | None = None

    def __post_init__(self) -> None:
        if self.optimal and self.assignment is None:
            raise ValueError("an optimal result needs an assignment")
        if self.infeasible and self.assignment is not None:
            raise ValueError("an infeasible result has no assignment")

    def __repr__(self) -> str:
        stop = STOPS.get(self.stopped_by)
        facts = {
            "status": f"{self.status}, {stop}" if stop else self.status,
            "reason": self.reason,
            "objective": None if self.objective is None else f"{self.objective:.12g}",
            "bound": None if self.bound is None else f"{self.bound:.12g}",
            "assignment": self._line(self.assignment),
            "assignment2": self._line(self.assignment2),
        }
        return "\n".join(f"{name:<11} {text}" for name, text in facts.items() if text)

    @property
    def status(self) -> str:
        """One of "optimal", "feasible", "infeasible", "bound" (only a bound) and "limit"."""
        if self.assignment is not None:
            return "optimal" if self.optimal else "feasible"
        if self.infeasible:
            return "infeasible"
        return "bound" if self.bound is not None and self.stopped_by == "finished" else "limit"

    def by_label(self) -> dict[Hashable, Any]:
        """Give the assignment under the instance's names. `pandas.Series` takes it as it is.

        Returns
        -------
        dict
            Each task's agent, or None if the task is left out; for dual homing, each cell's two
            switches. An instance without names has the numbers from 0.

        Examples
        --------
        >>> from assignopt import GapInstance, solve
        >>> cost = {"Ana": {"audit": 4, "report": 6}, "Bo": {"audit": 7, "report": 3}}
        >>> solve(GapInstance(cost, weight=1, capacity=1)).by_label()
        {'audit': 'Ana', 'report': 'Bo'}
        """
        if self.assignment is None:
            raise InputError(f"this result has no assignment; its status is {self.status}")
        tasks = self.labels.tasks if self.labels else range(len(self.assignment))
        agents: list[Any] = self._names(self.assignment)
        if self.assignment2 is not None:
            agents = list(zip(agents, self._names(self.assignment2), strict=True))
        return dict(zip(tasks, agents, strict=True))

    def evaluated(self, instance: Instance) -> Self:
        """A copy with the `objective`, `labels` and `reason` that follow from the instance."""
        objective = None
        if isinstance(instance, DualHomingInstance):
            if self.assignment is not None and self.assignment2 is not None:
                objective = instance.objective(self.assignment, self.assignment2)
        elif self.assignment is not None:
            objective = instance.objective(self.assignment)
        reason = infeasibility_reason(instance) if self.infeasible else None
        return replace(self, objective=objective, labels=instance.labels, reason=reason)

    def _names(self, assignment: Ints | Sequence[int]) -> list[Hashable]:
        return [self.labels.agents[agent] if self.labels else int(agent) for agent in assignment]

    def _line(self, assignment: Ints | Sequence[int] | None) -> str | None:
        if assignment is None:
            return None
        agents = self._names(assignment)
        line = " ".join(map(str, agents))
        if self.labels:
            line = ", ".join(map("{}: {}".format, self.labels.tasks, agents))
        return line if len(line) <= _LINE_WIDTH else f"{line[:_LINE_WIDTH].rpartition(' ')[0]} ..."
