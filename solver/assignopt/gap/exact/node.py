"""One node of a search: bound it, fix to zero the pairs that it rules out, and choose a branch.

A pair may be fixed only by a branching decision, by `propagate`, or by its penalty. The checker of
certificates knows those three rules, and would refuse a proof that used another.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.certificates.writer import MultiplierGrid
from assignopt.gap.exact.branching import NO_PAIR, PseudoCosts, choose_branch, record_branch
from assignopt.gap.exact.compiled import inner_kernel
from assignopt.gap.exact.model import EPSILON, Model, Pairs
from assignopt.gap.exact.relaxation import estimate_bound, safe_bound_and_penalties
from assignopt.gap.exact.residual import Residual, propagate, residual_problem
from assignopt.gap.exact.volume import Ascent, AscentParameters, Progress, advance, begin
from assignopt.gap.exact.workspace import Workspace
from assignopt.jit import kernel

NO_ROUNDING = MultiplierGrid(scale=0.0, limit=0.0)
NO_BRANCHING = PseudoCosts(np.empty((0, 2)), np.empty((0, 2)), np.empty(0))

_MAX_WORK = 15_000_000  # for an ascent or a node, so that the caller can soon look at its limit
_FIXED_FOR_ANOTHER_ROUND = 0.12  # a round that fixes more of the free pairs than this is repeated


class Decision(NamedTuple):
    """A branch: one pair is fixed to one if `taken`, and otherwise to zero."""

    pair: int
    taken: bool


NO_DECISION = Decision(NO_PAIR, False)


class Node(NamedTuple):
    """The solutions that use only the `active` pairs. A node's arrays are never changed."""

    active: Ints
    """The pairs that are not fixed to zero, as rising indices into `Pairs`."""
    primal: Floats
    """Each active pair's value between 0 and 1 in the average of the relaxation's solutions."""
    penalty: Floats
    """Of each active pair: a solution that uses it costs at least `bound` plus this."""
    multipliers: Floats
    """One for each task. Those of the assigned tasks have no effect."""
    bound: float = -np.inf
    step_size: float = 0.0
    """The last step size of the node's dual ascent."""
    branching_pair: int = NO_PAIR
    """`NO_PAIR` if the node is pruned, or if every task is assigned."""
    moves: tuple[float, float] = (0.0, 0.0)
    """The weighted changes of its primal value if it is refused, and if taken: see `branching`."""
    integral: bool = False
    """Whether `primal` is an assignment."""
    rounds: Floats = np.empty((0, 0))
    """If a certificate is being written, the multipliers of each round of fixing, one a row."""

    @classmethod
    def of_all_pairs(cls, model: Model, multipliers: Floats) -> "Node":
        """The whole problem, not yet bounded."""
        count = len(model.pairs.task)
        return cls(np.arange(count), np.zeros(count), np.zeros(count), multipliers)

    def restricted_to(self, keep: Bools) -> "Node":
        """The node with only those of its active pairs that `keep` marks."""
        primal, penalty = self.primal[keep], self.penalty[keep]
        return Node(self.active[keep], primal, penalty, self.multipliers, self.bound)


def process_node(
    model: Model,
    space: Workspace,
    parent: Node,
    cutoff: float,
    parameters: AscentParameters,
    decision: Decision = NO_DECISION,
    grid: MultiplierGrid = NO_ROUNDING,
    pseudo_costs: PseudoCosts = NO_BRANCHING,
) -> Node:
    """The parent after a decision, bounded anew, less the pairs that the cutoff rules out.

    If the new bound is above the cutoff the node is pruned, and only its `rounds` have a meaning.
    For a certificate, the multipliers are rounded to its `grid` and recorded in `rounds`.
    A branch is chosen only if there are `pseudo_costs` to choose it by.
    """
    # Numba finds the types of plain tuples many times faster than those of named ones.
    node = Node(
        *_process_node(
            tuple(model.pairs),
            tuple(space),
            (parent.active, parent.primal, parent.penalty, parent.multipliers),
            (float(parent.bound), parent.moves[decision.taken]),
            float(cutoff),
            tuple(parameters),
            *decision,
            *grid,
            tuple(pseudo_costs),
        )
    )
    if math.isnan(node.bound):
        raise FloatingPointError("the bound of a node is not a number")
    return node


@kernel
def _process_node(
    plain_pairs: Any,
    plain_space: Any,
    parent: Any,
    parent_bound_and_move: tuple[float, float],
    cutoff: float,
    plain_parameters: Any,
    decided_pair: int,
    taken: bool,
    grid_scale: float,
    grid_limit: float,
    plain_pseudo_costs: Any,
) -> tuple[Ints, Floats, Floats, Floats, float, float, int, tuple[float, float], bool, Floats]:
    """Rounds of propagation, dual ascent and fixing, while they fix many. Gives a Node's fields."""
    pairs, space, pseudo_costs = (
        Pairs(*plain_pairs),
        Workspace(*plain_space),
        PseudoCosts(*plain_pseudo_costs),
    )
    target, steps, step_size, averaging = plain_parameters
    active, primal, penalty, multipliers = parent
    primal, penalty, multipliers = primal.copy(), penalty.copy(), multipliers.copy()
    agents, tasks = len(pairs.capacity), len(multipliers)
    # Each task's number of kept pairs, and each agent's residual capacity: see `propagate`.
    choices, capacity, core_radius = np.empty(tasks, np.int64), np.empty(agents), np.zeros(agents)
    kept = _kept_by_decision(pairs, active, decided_pair, taken)
    rounds, round_count = np.empty((_max_rounds(len(active)) if grid_scale else 0, tasks)), 0

    last_work = space.work[0] + _MAX_WORK
    bound, branch, integral, another_round = -np.inf, (NO_PAIR, (0.0, 0.0)), False, True
    while not bound > cutoff:
        space.work[0] += 12 * len(active) + 5000
        if not propagate(pairs, active, kept, choices, capacity):
            bound = np.inf
            break
        residual = residual_problem(pairs, active, kept, choices, capacity)
        if len(residual.free_tasks) == 0:
            bound, integral = residual.assigned_cost * (1 - tasks * EPSILON), True
            break
        if not another_round:
            if len(pseudo_costs.branches):
                branch = choose_branch(residual, active, primal, multipliers, choices, pseudo_costs)
            break

        free_multipliers = _take(multipliers, residual.free_tasks)
        free_primal = _take(primal, residual.position)
        parameters = AscentParameters(target, steps, step_size, averaging)
        progress = _dual_ascent(
            residual, space, free_multipliers, free_primal, core_radius, cutoff, parameters
        )
        estimate, step_size, integral = progress.bound, progress.step_size, progress.integral
        if grid_scale:  # rounding comes before the bound, so the checker's is never the weaker
            _round_to_grid(free_multipliers, grid_scale, grid_limit)
        for j in range(len(free_multipliers)):
            multipliers[residual.free_tasks[j]] = free_multipliers[j]
        if grid_scale:
            for j in range(tasks):
                rounds[round_count, j] = multipliers[j]
            round_count += 1

        gap = max(min(cutoff, target) - estimate, 0.0)
        bound, free_penalty = safe_bound_and_penalties(
            residual, space, free_multipliers, core_radius, gap
        )
        fixed = 0
        for k in range(len(free_penalty)):
            at, ruled_out = residual.position[k], bound + free_penalty[k] > cutoff
            primal[at], penalty[at], kept[at] = free_primal[k], free_penalty[k], not ruled_out
            fixed += int(ruled_out)
        fixed_many = fixed > _FIXED_FOR_ANOTHER_ROUND * len(free_penalty)
        another_round = fixed_many and not integral and space.work[0] < last_work
    if decided_pair != NO_PAIR and len(pseudo_costs.branches):
        before, move = parent_bound_and_move
        record_branch(pseudo_costs, decided_pair, taken, move, bound - before, cutoff - before)
    active, primal, penalty = _remove_fixed_pairs(pairs, active, kept, choices, primal, penalty)
    rounds, (pair, moves) = rounds[:round_count], branch
    return active, primal, penalty, multipliers, bound, step_size, pair, moves, integral, rounds


@inner_kernel
def _dual_ascent(
    residual: Residual,
    space: Workspace,
    multipliers: Floats,
    primal: Floats,
    core_radius: Floats,
    cutoff: float,
    parameters: AscentParameters,
) -> Progress:
    """Improve the free tasks' `multipliers` and the free pairs' `primal` values, in place."""
    tasks, last_work = len(multipliers), space.work[0] + _MAX_WORK
    x, trial = np.empty(len(primal)), np.empty(tasks)
    ascent = Ascent(residual.task, primal, x, multipliers, trial, np.empty(tasks), np.empty(tasks))
    progress = begin(ascent, parameters)
    while not progress.ended and space.work[0] <= last_work:
        bound = estimate_bound(residual, space, trial, core_radius, x)
        progress = advance(ascent, progress, bound, cutoff, parameters)
    return progress


@inner_kernel
def _kept_by_decision(pairs: Pairs, active: Ints, decided_pair: int, taken: bool) -> Bools:
    """Taking a pair fixes its task's other pairs to zero. Refusing it fixes only itself."""
    kept = np.empty(len(active), np.bool_)
    decided_task = -1 if decided_pair == NO_PAIR else pairs.task[decided_pair]
    for k in range(len(active)):
        if active[k] == decided_pair:
            kept[k] = taken
        else:
            kept[k] = not taken or pairs.task[active[k]] != decided_task
    return kept


@inner_kernel
def _max_rounds(pair_count: int) -> int:
    """Each round but the last fixes a set fraction of the free pairs, so the rounds are few."""
    return int(math.log(pair_count + 1) / -math.log(1 - _FIXED_FOR_ANOTHER_ROUND)) + 2


@inner_kernel
def _round_to_grid(multipliers: Floats, scale: float, limit: float) -> None:
    for j in range(len(multipliers)):
        multipliers[j] = min(max(np.rint(multipliers[j] * scale), -limit), limit) / scale


@inner_kernel
def _take(values: Floats, positions: Ints) -> Floats:
    """`values[positions]`."""
    taken = np.empty(len(positions))
    for k in range(len(positions)):
        taken[k] = values[positions[k]]
    return taken


@inner_kernel
def _remove_fixed_pairs(
    pairs: Pairs, active: Ints, kept: Bools, choices: Ints, primal: Floats, penalty: Floats
) -> tuple[Ints, Floats, Floats]:
    """The kept pairs, with their primal values and penalties. It overwrites those two arrays."""
    remaining, count = np.empty(len(active), np.int64), 0
    for k in range(len(active)):
        assigned = choices[pairs.task[active[k]]] == 1
        remaining[count] = active[k]
        primal[count], penalty[count] = (1.0, 0.0) if assigned else (primal[k], penalty[k])
        count += int(kept[k])
    return remaining[:count], primal[:count], penalty[:count]
