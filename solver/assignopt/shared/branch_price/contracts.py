"""What a user's branching rule and primal heuristic must do, and the tests of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from assignopt.arrays import Ints
from assignopt.errors import quoted
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget
from assignopt.shared import highs
from assignopt.shared.branch_price.branching import BranchingRule, Heuristic, Point, integer_point
from assignopt.shared.branch_price.restriction import Restriction
from assignopt.shared.colgen.contracts import PartError, checking, count_test, under_contract
from assignopt.shared.compact import assignment_of, column_numbers, compact_model

_SECONDS_FOR_A_LOST_SOLUTION = 1.0


def chosen_heuristic(
    given: Heuristic | None, usual: Heuristic, branching: BranchingRule | None
) -> Heuristic:
    """The user's heuristic, after the point itself, or else the usual one.

    While a user's `branching` is checked there is no usual one: an early optimum would hide the
    solutions that the rule loses.
    """
    if (checked := under_contract("primal heuristic", given, CheckedHeuristic)) is None:
        return integer_point if branching and checking() else usual

    def with_the_point(point: Point) -> Iterator[Ints | None]:
        yield point.assignment
        yield from (None if found is None else np.asarray(found) for found in checked(point))

    return with_the_point


@dataclass(frozen=True)
class CheckedBranching:
    """The children must cut off the point, and lose no solution that beats the incumbent."""

    rule: BranchingRule

    def __call__(self, point: Point) -> Sequence[Restriction]:
        count_test("branching rule")
        given = self.rule(point)
        children = list(given) if np.iterable(given) else None
        if children is None or not all(isinstance(child, Restriction) for child in children):
            rule = f"it must return children, as `point.on_pair` does, not {quoted(given)}"
            raise PartError("branching rule", rule)
        if fault := next(_faults_of_children(point, children), None):
            raise PartError("branching rule", fault)
        return children


@dataclass(frozen=True)
class CheckedHeuristic:
    heuristic: Heuristic

    def __call__(self, point: Point) -> Iterator[Ints | None]:
        count_test("primal heuristic")
        given = self.heuristic(point)
        if not np.iterable(given):
            raise PartError("primal heuristic", f"it must yield assignments, not {quoted(given)}")
        for assignment in given:
            if assignment is not None and (fault := _fault_of_solution(point.form, assignment)):
                raise PartError("primal heuristic", fault)
            yield assignment


def _fault_of_solution(form: StandardForm, given: Ints) -> str | None:
    agent = np.asarray(given)
    if agent.shape != (form.tasks,) or not np.isin(agent, range(form.agents)).all():
        return (
            f"it must yield an agent from 0 to {form.agents - 1} for each of the {form.tasks}"
            f" tasks, or None, not {quoted(agent.tolist())}"
        )
    if agent.dtype.kind not in "iu":
        return f"agents must be integers, not of the type {agent.dtype}"
    for task in np.flatnonzero(~form.allowed[agent, np.arange(form.tasks)]):
        return f"a solution must keep to `form.allowed`, but task {task} has agent {agent[task]}"
    for full in np.flatnonzero((load := form.loads(agent)) > form.limit):
        return (
            f"a solution must fit, but agent {full} has a load of {load[full]:.12g}"
            f" and a limit of {form.limit[full]:.12g}"
        )
    return None


def _faults_of_children(point: Point, children: Sequence[Restriction]) -> Iterator[str]:
    form, node = point.form, point.node
    uncovered = [node]
    for number, child in enumerate(children, 1):
        if child.admits(point.columns).all():
            yield f"each child must cut off the point, but child {number} still holds it"
        if (child.allowed & ~node.allowed).any():
            yield f"a child must keep the node's decisions, but child {number} allows more pairs"
        pieces = (piece for rest in uncovered for piece in _outside(rest, child))
        uncovered = [piece for piece in pieces if piece.propagated(form.weight, form.limit)]
    for piece in uncovered:
        lost = _cheap_solution(form, piece)
        if lost is not None and form.value(lost) < point.incumbent - 1e-6:
            yield (
                f"the children must lose no solution, but none holds {lost.tolist()}, which costs"
                f" {form.value(lost):.10g} while the incumbent costs {point.incumbent:.10g}"
            )


def _outside(node: Restriction, child: Restriction) -> Iterator[Restriction]:
    """Nodes that together hold the solutions of `node` that are not in `child`."""
    for task in np.flatnonzero((node.allowed & ~child.allowed).any(axis=0)).tolist():
        yield node.forbidding(child.allowed[:, task], task)
    yield from (node.separating(*pair) for pair in child.together if pair not in node.together)
    yield from (node.joining(*pair) for pair in child.apart if pair not in node.apart)


def _cheap_solution(form: StandardForm, node: Restriction) -> Ints | None:
    """The best solution of a node that HiGHS finds soon, by the costs of the pairs."""
    model = compact_model(form)
    variable, cost = column_numbers(form), model.cost
    rows = [(np.isin(np.arange(len(cost)), variable[~node.allowed]).astype(float), 0.0, 0.0)]
    for pairs, sign, upper in (node.together, -1.0, 0.0), (node.apart, 1.0, 1.0):
        for first, second in (each for pair in pairs for each in variable[:, pair]):
            row = np.zeros(len(cost) + 1)  # a pair without a variable has the last place, -1
            row[first], row[second] = 1.0, sign
            rows.append((row[:-1], 0.0, upper))
    matrix, lower, upper_bounds = zip(*rows, strict=True)
    model = replace(
        model,
        matrix=sparse.vstack([model.matrix, sparse.csc_array(np.array(matrix))], format="csc"),
        row_lower=np.concatenate([model.row_lower, lower]),
        row_upper=np.concatenate([model.row_upper, upper_bounds]),
    )
    solution = highs.HighspyMip(model, 0).first_solution(Budget(_SECONDS_FOR_A_LOST_SOLUTION))
    if solution is None:
        return None
    assignment = assignment_of(form, solution)
    return assignment if form.feasible(assignment) else None
