"""The volume algorithm of Barahona and Anbil, one step at a time.

It is a subgradient method that keeps a running average of the relaxation's solutions, the *primal*
values, and steps along the subgradient of that average. The primal values approach a solution of
the Dantzig-Wolfe master, and guide the branching and the heuristics. A caller runs

    progress = begin(ascent, parameters)
    while not progress.ended:
        bound = the relaxation at ascent.trial, with its solution in ascent.x
        progress = advance(ascent, progress, bound, cutoff, parameters)

Nothing here needs to be exact, since any multipliers give a valid bound.
"""

import math
from typing import NamedTuple

from numba import uint64

from assignopt.arrays import Floats, Ints
from assignopt.gap.exact.compiled import inlined_kernel, nonallocating_kernel
from assignopt.gap.exact.vectors import LANES, add, load, multiply, repeat, total


class AscentParameters(NamedTuple):
    """The length and the step sizes of one dual ascent."""

    target: float
    """The bound to aim for. A step is `step_size · (target − bound) / |direction|²` long."""
    steps: int
    """The most steps. With none, the bound is computed at the given multipliers."""
    step_size: float
    """Its first value. It grows after a step that gains, and shrinks after three that do not."""
    averaging: float
    """The most weight that the newest solution gets in the average. The least is a tenth of it."""


class Ascent(NamedTuple):
    """The arrays of one ascent. The first three are of the free pairs, the rest of their tasks."""

    task: Ints
    primal: Floats
    x: Floats
    multipliers: Floats
    """The best so far."""
    trial: Floats
    direction: Floats
    subgradient: Floats


class Progress(NamedTuple):
    bound: float
    """The best so far."""
    step_size: float
    steps: int
    failures: int
    """Steps in a row that have not gained."""
    integral: bool
    """Whether the last solution covers each task once. `primal` is then that assignment."""
    ended: bool


@inlined_kernel
def begin(ascent: Ascent, parameters: AscentParameters) -> Progress:
    _subgradient(ascent.task, ascent.primal, ascent.direction)
    for j in range(len(ascent.trial)):
        ascent.trial[j] = ascent.multipliers[j]
    return Progress(-math.inf, parameters.step_size, 0, 0, False, False)


@inlined_kernel
def advance(
    ascent: Ascent, progress: Progress, bound: float, cutoff: float, parameters: AscentParameters
) -> Progress:
    """Take in the `bound` and the solution at the trial multipliers, and choose the next."""
    task, primal, x, multipliers, trial, direction, subgradient = ascent
    best, step_size, steps, failures, _, _ = progress
    _subgradient(task, x, subgradient)
    subgradient_norm2, direction_norm2, agreement = _products(subgradient, direction)
    integral = subgradient_norm2 == 0
    if bound > best or integral:
        best, failures = bound, 0
        for j in range(len(trial)):
            multipliers[j] = trial[j]
        if steps > 0 and agreement >= 0:  # a longer step would have gained more
            step_size = min(step_size * 1.4, 2.0)
    else:
        failures += 1
        if failures == 3:
            step_size, failures = step_size * 0.66, 0
    # The weight that makes the new direction shortest, within the limits of `averaging`.
    distance2 = max(subgradient_norm2 - 2 * agreement + direction_norm2, 1e-12)
    weight = (direction_norm2 - agreement) / distance2
    weight = min(max(weight, parameters.averaging / 10), parameters.averaging)
    if integral:
        weight = 1.0
    _update_average(primal, x, weight)
    _update_average(direction, subgradient, weight)
    direction_norm2 += weight * (2 * (agreement - direction_norm2) + weight * distance2)
    step_length = step_size * (parameters.target - best) / max(direction_norm2, 1e-3)
    for j in range(len(trial)):
        trial[j] = multipliers[j] + step_length * direction[j]
    ended = integral or steps >= parameters.steps or best > min(cutoff, parameters.target)
    return Progress(best, step_size, steps + 1, failures, integral, ended)


@inlined_kernel
def _subgradient(task: Ints, x: Floats, result: Floats) -> None:
    """Put `1 − Σ_i x_ij` in `result`, for each free task j."""
    for j in range(len(result)):
        result[j] = 1.0
    for k in range(len(x)):
        result[uint64(task[k])] -= x[k]


@nonallocating_kernel
def _products(left: Floats, right: Floats) -> tuple[float, float, float]:
    """`left·left`, `right·right` and `left·right`."""
    in_vectors = len(left) // LANES * LANES
    lefts = rights = both = repeat(left, 0.0)
    for j in range(0, in_vectors, LANES):
        a, b = load(left, j), load(right, j)
        lefts, rights = add(lefts, multiply(a, a)), add(rights, multiply(b, b))
        both = add(both, multiply(a, b))
    of_left, of_right, of_both = total(lefts), total(rights), total(both)
    for j in range(uint64(in_vectors), uint64(len(left))):
        of_left += left[j] * left[j]
        of_right += right[j] * right[j]
        of_both += left[j] * right[j]
    return of_left, of_right, of_both


@inlined_kernel
def _update_average(average: Floats, newest: Floats, weight: float) -> None:
    for k in range(len(average)):
        average[k] += weight * (newest[k] - average[k])
