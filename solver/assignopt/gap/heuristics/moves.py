"""The neighbourhoods of the local searches (Lourenço and Serra 2002, section IV).

A *shift* moves a task from its agent, the *origin*, to another, the *target*. An *ejection chain*
is a shift followed by a second one, which ejects a task from the target. A *swap* is the chain in
which the ejected task goes to the origin. A move's *delta* is the change in the penalized
objective. The tables of `Solution` give any delta in constant time.
"""

from typing import NamedTuple

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.gap.heuristics.penalty import PenalizedProblem
from assignopt.gap.kernels import added_overload
from assignopt.jit import kernel

ABSENT = -1
"""Stands for a task or an agent that a move does not have."""


class Solution(NamedTuple):
    """An assignment, which may overload agents, and the tables that `evaluate` derives from it."""

    assignment: Ints
    """The agent of each task."""
    excess: Floats
    """Each agent's load less its limit: the overload, or minus the residual capacity."""
    task_count: Ints
    tasks_of: Ints
    """Agent a has the tasks `tasks_of[a, :task_count[a]]`."""
    removal_delta: Floats
    """For each task, the delta of removing it from its agent."""
    insertion_delta: Floats
    """n × m: the delta of adding a task to an agent. It is infinite for the task's own agent."""
    best_insertion_delta: Floats
    """The minimum of each row of `insertion_delta`."""

    @classmethod
    def of(cls, assignment: Ints, agents: int) -> "Solution":
        """A copy of the assignment, with tables that `evaluate` has yet to fill."""
        tasks = len(assignment)
        return cls(
            assignment=assignment.copy(),
            excess=np.empty(agents),
            task_count=np.empty(agents, dtype=np.int64),
            tasks_of=np.empty((agents, tasks), dtype=np.int64),
            removal_delta=np.empty(tasks),
            insertion_delta=np.empty((tasks, agents)),
            best_insertion_delta=np.empty(tasks),
        )


class Move(NamedTuple):
    """`task` goes to `target`. In a chain, the task `ejected` then goes to `ejected_to`."""

    delta: float
    task: int
    target: int
    ejected: int
    ejected_to: int


class Neighbourhood(NamedTuple):
    """The moves that a search considers, and how far it scans. Shifts are always among them."""

    chains: bool = False
    """A shift that overloads its target may go on to eject one of the target's tasks."""
    restricted: bool = False
    """A move's first task must leave an overloaded agent, or go to one that costs no more."""
    swaps: bool = False
    """Any two tasks of different agents may be swapped, whether or not a shift would overload."""
    first_improving: bool = False
    """The scan ends at the first admissible move that improves, where there is one."""


class TabuList(NamedTuple):
    """Moving a task to an agent is tabu while `step < tabu_until[task, agent]`."""

    tabu_until: Ints
    step: int
    aspiration: float
    """A tabu move is admissible all the same if its delta is below this."""


@kernel
def cost_and_overload(
    problem: PenalizedProblem, assignment: Ints, excess: Floats
) -> tuple[float, float]:
    """Return the cost and the total overload, and fill in each agent's load less its limit.

    Loads are summed afresh, in the checker's order, so rounding errors never build up.
    """
    cost = overload = 0.0
    for agent in range(len(excess)):
        excess[agent] = 0.0
    for task, agent in enumerate(assignment):
        cost += problem.cost[task, agent]
        excess[agent] += problem.weight[task, agent]
    for agent in range(len(excess)):
        excess[agent] -= problem.limit[agent]
        overload += max(excess[agent], 0.0)
    return cost, overload


@kernel
def evaluate(problem: PenalizedProblem, solution: Solution) -> tuple[float, float]:
    """Fill in the solution's tables, and return its cost and its total overload."""
    totals = cost_and_overload(problem, solution.assignment, solution.excess)
    cost, weight, _, penalty = problem
    excess, task_count, insertion = solution.excess, solution.task_count, solution.insertion_delta
    for agent in range(len(excess)):
        task_count[agent] = 0
    for task, origin in enumerate(solution.assignment):
        solution.tasks_of[origin, task_count[origin]] = task
        task_count[origin] += 1
        added = added_overload(excess[origin], -weight[task, origin])
        solution.removal_delta[task] = penalty * added - cost[task, origin]
        best = np.inf
        for agent in range(len(excess)):
            added = added_overload(excess[agent], weight[task, agent])
            delta = np.inf if agent == origin else cost[task, agent] + penalty * added
            insertion[task, agent] = delta
            best = min(best, delta)
        solution.best_insertion_delta[task] = best
    return totals


@kernel
def shift_delta(solution: Solution, task: int, target: int) -> float:
    """The delta of moving a task to another agent."""
    return solution.removal_delta[task] + solution.insertion_delta[task, target]


@kernel
def chain_deltas(
    problem: PenalizedProblem, solution: Solution, task: int, ejected: int
) -> tuple[float, float]:
    """The delta of `task` replacing `ejected`, and that of then inserting `ejected` at the origin.

    Their sum is the delta of the swap. Inserting `ejected` at any other agent has the delta
    `solution.insertion_delta[ejected, agent]`, since that agent's load has not changed.
    """
    cost, weight, _, penalty = problem
    excess = solution.excess
    origin, target = solution.assignment[task], solution.assignment[ejected]
    at_target = added_overload(excess[target], weight[task, target] - weight[ejected, target])
    at_origin = added_overload(excess[origin] - weight[task, origin], weight[ejected, origin])
    cost_change = solution.removal_delta[task] + cost[task, target] - cost[ejected, target]
    return cost_change + penalty * at_target, cost[ejected, origin] + penalty * at_origin


@kernel
def best_move(
    problem: PenalizedProblem,
    solution: Solution,
    neighbourhood: Neighbourhood,
    tabu: TabuList,
    task_order: Ints,
) -> Move:
    """The admissible move of least delta. The delta is infinite if there is none.

    With `first_improving` it is the first admissible move of negative delta, if there is one.
    A tie goes to the first task in `task_order`, which is rotated by one place at each step. The
    agents for an ejected task are tried only if its best insertion could beat the best move so
    far, so the O(n²m) chains take little more than O(n²) time.
    """
    cost, weight, excess = problem.cost, problem.weight, solution.excess
    tabu_until, step, aspiration = tabu
    best = Move(np.inf, ABSENT, ABSENT, ABSENT, ABSENT)
    rotation = step % len(task_order)
    for position in range(-rotation, len(task_order) - rotation):
        task = task_order[position]
        origin = solution.assignment[task]
        cost_may_rise = not neighbourhood.restricted or excess[origin] > 0
        for target in range(len(excess)):
            if target == origin or (not cost_may_rise and cost[task, target] > cost[task, origin]):
                continue
            admissible_below = aspiration if step < tabu_until[task, target] else np.inf
            delta = shift_delta(solution, task, target)
            if delta < min(best.delta, admissible_below):
                best = Move(delta, task, target, ABSENT, ABSENT)
                if neighbourhood.first_improving and delta < 0:
                    return best
            chains = neighbourhood.chains and excess[target] + weight[task, target] > 0
            # A swap could begin with either of its tasks. It is priced from the lower agent's.
            swaps = neighbourhood.swaps and origin < target
            if not (chains or swaps):
                continue
            destinations = range(len(excess)) if chains else range(origin, origin + 1)
            for index in range(solution.task_count[target]):
                ejected = solution.tasks_of[target, index]
                replacement, to_origin = chain_deltas(problem, solution, task, ejected)
                lower_bound = replacement + min(to_origin, solution.best_insertion_delta[ejected])
                if lower_bound >= min(best.delta, admissible_below):
                    continue
                for agent in destinations:
                    to_agent = solution.insertion_delta[ejected, agent]
                    delta = replacement + (to_origin if agent == origin else to_agent)
                    if delta < min(best.delta, admissible_below) and (
                        delta < aspiration or step >= tabu_until[ejected, agent]
                    ):
                        best = Move(delta, task, target, ejected, agent)
                        if neighbourhood.first_improving and delta < 0:
                            return best
    return best
