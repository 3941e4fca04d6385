"""The choice of the pair to branch on, by pseudo-costs.

Refusing a pair of primal value x changes that value by x, and taking it by 1 − x. A branch's *move*
is that change times the pair's importance. A pair's two *pseudo-costs* are how much the bound has
risen for each unit of its moves, wherever the searches have branched on it. The pair of the
greatest product of expected rises is chosen.
"""

import math
from typing import NamedTuple

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.gap.exact.compiled import inlined_kernel, inner_kernel
from assignopt.gap.exact.residual import Residual

NO_PAIR = -1

_ALL_PAIRS = -1  # the last row of the sums, which stands in for a pair with no history
_PRIOR = 2.0  # the average of all pairs counts as this many branches on each
_PRUNED = 2.0  # times the parent's gap: the rise that a pruned child is credited with


class PseudoCosts(NamedTuple):
    """Sums over past branches. A row is a pair, and its columns are for refusing and taking it.

    Threads share them with no lock, since a lost update can only change the choice of a branch.
    """

    rises: Floats
    moves: Floats
    branches: Floats
    """Two numbers: how often any pair was refused, and taken."""

    @classmethod
    def of_no_branches(cls, pair_count: int) -> "PseudoCosts":
        rises, moves = np.zeros((2, pair_count + 1, 2))
        rises[_ALL_PAIRS] = moves[_ALL_PAIRS] = 1e-9
        return cls(rises, moves, np.full(2, 1e-9))


@inlined_kernel
def record_branch(
    pseudo_costs: PseudoCosts, pair: int, taken: bool, move: float, rise: float, gap: float
) -> None:
    """A branch has raised the bound by `rise`, from `gap` below the cutoff."""
    side, rise = int(taken), _PRUNED * gap if rise > gap else max(rise, 0.0)
    for row in pair, _ALL_PAIRS:
        pseudo_costs.rises[row, side] += rise
        pseudo_costs.moves[row, side] += move
    pseudo_costs.branches[side] += 1


@inlined_kernel
def score_branch(
    pseudo_costs: PseudoCosts, pair: int, x: float, profit: float, choices: int
) -> tuple[float, tuple[float, float]]:
    """The product of the expected rises, and the moves of refusing and of taking the pair.

    A pair is important if its `profit` matters much to its knapsack and its task has few `choices`
    of agent. That decides until the pairs have a history. The exponents were found by trial.
    """
    importance = math.sqrt(max(profit, 1e-9) / math.sqrt(choices))
    moves, score = (importance * (x + 1e-3), importance * (1 - x + 1e-3)), 1.0
    for side in range(2):
        prior = _PRIOR / pseudo_costs.branches[side]
        rise = pseudo_costs.rises[pair, side] + prior * pseudo_costs.rises[_ALL_PAIRS, side]
        move = pseudo_costs.moves[pair, side] + prior * pseudo_costs.moves[_ALL_PAIRS, side]
        score *= moves[side] * rise / move
    return score, moves


@inner_kernel
def choose_branch(
    residual: Residual,
    active: Ints,
    primal: Floats,
    multipliers: Floats,
    choices: Ints,
    pseudo_costs: PseudoCosts,
) -> tuple[int, tuple[float, float]]:
    """The free pair to branch on, and the moves of refusing and of taking it."""
    coverage = np.zeros(len(residual.free_tasks))
    for k in range(len(residual.task)):
        coverage[residual.task[k]] += primal[residual.position[k]]
    best, best_moves, best_score = active[residual.position[0]], (0.0, 0.0), 0.0
    for k in range(len(residual.task)):
        task, pair = residual.free_tasks[residual.task[k]], active[residual.position[k]]
        x = primal[residual.position[k]] / max(coverage[residual.task[k]], 1e-9)
        profit = multipliers[task] - residual.cost[k]
        score, moves = score_branch(pseudo_costs, pair, x, profit, choices[task])
        if score > best_score:
            best, best_moves, best_score = pair, moves, score
    return best, best_moves
