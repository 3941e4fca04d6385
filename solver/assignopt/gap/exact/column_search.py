"""Branch-and-bound on listed columns: choose one for each agent so that they partition the tasks.

The bound is the same Lagrangean one, but an agent's best column is found by going through its
list, which is many times quicker than a knapsack. A column is also dropped for good once its
reduced cost passes the gap, which makes later bounds stronger. A certificate has no rule for that.
"""

from typing import Any, NamedTuple

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.gap.exact.branching import NO_PAIR, PseudoCosts, record_branch, score_branch
from assignopt.gap.exact.column_listing import Columns
from assignopt.gap.exact.column_node import (
    ListedNode,
    decide,
    drop_columns,
    evaluate,
    new_work_arrays,
    open_problem,
    propagate,
    write_solution,
)
from assignopt.gap.exact.compiled import inlined_kernel, nonallocating_kernel
from assignopt.gap.exact.volume import Ascent, AscentParameters, advance, begin
from assignopt.jit import kernel

_WORK_PER_CALL = 3_000_000  # so that the caller can soon look at its time limit
_DROPPED_FOR_ANOTHER_ROUND = 0.5  # a round that drops more of the columns than this is repeated


class Stack(NamedTuple):
    """The open nodes, one a row.

    A node has the first `length[i]` columns of agent i. Dropping a column moves it behind those, so
    the nodes lower on the stack keep theirs, though in another order.
    """

    length: Ints
    multipliers: Floats
    primal: Floats
    branch: Ints
    """The free pair that the node's parent has branched on, and 1 if the node takes it."""
    parent: Floats
    """The parent's bound, and the branch's move: see `branching`."""


@kernel
def search_columns(
    plain_columns: Any,
    plain_stack: Any,
    open_nodes: int,
    cutoff: float,
    plain_parameters: Any,
    plain_pseudo_costs: Any,
    work: Ints,
) -> tuple[int, int, Ints]:
    """Process nodes until there are none, or one has a solution, or some milliseconds have passed.

    Gives the number of open nodes, the number processed, and the free pairs of the solution.
    """
    columns, stack = Columns(*plain_columns), Stack(*plain_stack)
    pseudo_costs, gap = PseudoCosts(*plain_pseudo_costs), cutoff - columns.bound
    target, steps, step_size, averaging = plain_parameters
    parameters = AscentParameters(target - columns.bound, steps, step_size, averaging)
    node, arrays = new_work_arrays(columns, work)
    solution, found = np.empty(columns.tasks, np.int64), False
    nodes, last_work = 0, work[0] + _WORK_PER_CALL
    while open_nodes and not found and work[0] < last_work:
        top = open_nodes = open_nodes - 1
        (pair, taken), (parent_bound, move) = stack.branch[top], stack.parent[top]
        if parent_bound > gap:
            continue
        _copy(stack.length[top], node.length)
        multipliers, primal = stack.multipliers[top], stack.primal[top]
        decide(columns, node, pair, taken)
        bound, found, is_open = _process(
            columns, node, arrays, multipliers, primal, gap, parameters, solution
        )
        nodes += 1
        if pair != NO_PAIR:
            rise, parent_gap = bound - parent_bound, gap - parent_bound
            record_branch(pseudo_costs, columns.pair[pair], taken, move, rise, parent_gap)
        if is_open:
            pair, moves = _choose_branch(columns, node, primal, arrays.trial, pseudo_costs)
            _copy(multipliers, stack.multipliers[top + 1])
            _copy(primal, stack.primal[top + 1])
            for side in range(2):
                _copy(node.length, stack.length[top + side])
                stack.branch[top + side, 0], stack.branch[top + side, 1] = pair, side
                stack.parent[top + side, 0], stack.parent[top + side, 1] = bound, moves[side]
            open_nodes += 2
    return open_nodes, nodes, solution[: columns.tasks if found else 0]


@nonallocating_kernel
def _process(
    columns: Columns,
    node: ListedNode,
    arrays: Ascent,
    multipliers: Floats,
    primal: Floats,
    gap: float,
    parameters: AscentParameters,
    solution: Ints,
) -> tuple[float, bool, bool]:
    """Rounds of propagation, ascent and dropping of columns, while they drop many.

    Gives the bound, whether `solution` has been filled, and whether the node needs a branch.
    """
    bound, found, another_round = -np.inf, False, True
    while propagate(columns, node):
        ascent = open_problem(columns, node, arrays, multipliers, primal)
        if len(ascent.task) == 0 and not found:
            write_solution(columns, node, ascent, solution)
            bound = evaluate(columns, node, ascent, ascent.multipliers)
            return bound, bound <= gap, False
        if not another_round:
            return bound, found, len(ascent.task) > 0
        progress = begin(ascent, parameters)
        while not progress.ended:
            bound = evaluate(columns, node, ascent, ascent.trial)
            progress = advance(ascent, progress, bound, gap, parameters)
        if progress.bound > gap:
            return progress.bound, False, False
        found = progress.integral
        if found:
            write_solution(columns, node, ascent, solution)
        for k in range(len(ascent.task)):
            pair = node.open_pair[k]
            primal[pair] = ascent.primal[k]
            multipliers[columns.task[pair]] = ascent.multipliers[ascent.task[k]]
        bound = evaluate(columns, node, ascent, ascent.multipliers)
        dropped = drop_columns(columns, node, int((gap - bound) * columns.scale) + 1)
        another_round = dropped > _DROPPED_FOR_ANOTHER_ROUND and not found
    return np.inf, found, False


@inlined_kernel
def _choose_branch(
    columns: Columns, node: ListedNode, primal: Floats, coverage: Floats, pseudo_costs: PseudoCosts
) -> tuple[int, tuple[float, float]]:
    """The open pair of best score, and its moves. `coverage` is a work array for the tasks."""
    open_pairs = node.open_pair[: node.first_open[len(node.length)]]
    for j in range(columns.tasks):
        coverage[j] = 1e-9
    for pair in open_pairs:
        coverage[columns.task[pair]] += primal[pair]
    best, best_moves, best_score = open_pairs[0], (0.0, 0.0), 0.0
    for pair in open_pairs:
        j, profit = columns.task[pair], columns.pair_profit[pair]
        x = primal[pair] / coverage[j]
        score, moves = score_branch(pseudo_costs, columns.pair[pair], x, profit, node.choices[j])
        if score > best_score:
            best, best_moves, best_score = pair, moves, score
    node.work[0] += 15 * len(open_pairs)
    return best, best_moves


@inlined_kernel
def _copy(source: Any, destination: Any) -> None:
    for k in range(len(source)):
        destination[k] = source[k]
