"""Two uses of the other Lagrangean relaxation, that of the capacity rows.

With each row divided by its capacity, so that a pair's *usage* is `weight / capacity`, and with a
multiplier λ_i ≥ 0 for each agent, its bound is

    Σ_j min_i (cost_ij + λ_i·usage_ij) − Σ_i λ_i

At the best λ that is the bound of the LP relaxation, and the minima are the LP's duals of the
tasks. They start the dual ascent at the root, so they need not be accurate.
"""

import math

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.gap.exact.compiled import inlined_kernel
from assignopt.gap.exact.model import EPSILON, Model
from assignopt.gap.exact.portable import exp
from assignopt.jit import kernel
from assignopt.runtime.budget import Budget

_STEPS = 120
_SHARPNESS = np.geomspace(2, 2000, 150)


def approximate_lp_duals(model: Model) -> tuple[Floats, Floats]:
    """A multiplier for each task, and one for a unit of each agent's capacity."""
    agents, tasks = model.cost.shape
    capacity = np.where(model.pairs.capacity > 0, model.pairs.capacity, 1.0)
    usage = model.weight / capacity[:, None]
    lambdas = _maximize_bound(model.cost, usage, model.typical_cost * tasks / agents / 2)
    return (model.cost + lambdas[:, None] * usage).min(axis=0), lambdas / capacity


def lp_infeasibility_ray(model: Model, budget: Budget) -> Floats | None:
    """Look for a proof that the tasks cannot fit, even if they may be split between agents.

    The proof is a λ with `Σ_j min_i λ_i·usage_ij > Σ_i λ_i`, as in Farkas's lemma. The answer is
    those minima, a direction of the tasks' multipliers along which the bound rises without end.
    `None` proves nothing.

    Each task is spread over the agents in proportion to `(λ_i·usage_ij) ** −sharpness`, and λ
    moves so as to level the loads, as in Sinkhorn's scaling.
    """
    fits = model.instance.fits
    needs_capacity = (model.weight > 0).all(axis=0, where=fits)  # other tasks can go somewhere free
    usable, weight = fits[:, needs_capacity], model.weight[:, needs_capacity]
    capacity = model.pairs.capacity[:, None]
    usage = np.divide(weight, capacity, out=np.zeros(usable.shape), where=usable)
    lambdas, rounding = np.ones(len(usage)), 1 + 4 * (sum(usage.shape) + 8) * EPSILON
    for sharpness in _SHARPNESS:
        weighted = np.where(usable, lambdas[:, None] * usage, np.inf)
        least = weighted.min(axis=0)
        if least.sum() > lambdas.sum() * rounding:
            ray = np.zeros(model.instance.tasks)
            ray[needs_capacity] = least
            return ray
        spread = (least / weighted) ** sharpness
        load = (spread / spread.sum(axis=0) * usage).sum(axis=1)
        if load.max() <= 1 or budget.exhausted:
            break
        lambdas *= np.maximum(load / load.max(), 0.01) ** (1 / sharpness)
        lambdas /= lambdas.max()
    return None


@kernel
def _maximize_bound(cost: Floats, usage: Floats, first_lambda: float) -> Floats:
    """A λ that nearly maximizes the bound, by a subgradient method on log λ.

    Each λ_i moves with its agent's overload. All of them also move together by `common_step`,
    which grows while it keeps its sign. Steps in log λ suit costs of any size.
    """
    agents, tasks = cost.shape
    lambdas, best_lambdas, load = np.empty(agents), np.empty(agents), np.empty(agents)
    least, chosen_agent = np.empty(tasks), np.empty(tasks, np.int64)
    for i in range(agents):
        lambdas[i], best_lambdas[i] = first_lambda, 0.0
    best, common_step = 0.0, 0.5
    for step in range(_STEPS):
        bound = _assign_to_cheapest(cost, usage, lambdas, least, chosen_agent, load)
        overload = 0.0
        for i in range(agents):
            bound -= lambdas[i] * (1 + 1e-12)  # a gain that is only rounding must not count
            overload += lambdas[i] * (load[i] - 1.0)
        if bound > best:
            best = bound
            for i in range(agents):
                best_lambdas[i] = lambdas[i]
        growth = 1.2 if overload * common_step > 0 else 0.5
        common_step = math.copysign(min(abs(common_step) * growth, 1.0), overload)
        step_size = exp(-5.0 * step / _STEPS)
        for i in range(agents):
            lambdas[i] *= exp(common_step + step_size * min(load[i] - 1.0, 1.0))
    return best_lambdas


@inlined_kernel
def _assign_to_cheapest(
    cost: Floats, usage: Floats, lambdas: Floats, least: Floats, chosen_agent: Ints, load: Floats
) -> float:
    """Give each task to the agent of least `cost + λ·usage`, and give the sum of those minima.

    Fills in `least` and `chosen_agent` for each task, and the `load` of each agent.
    """
    agents, tasks = cost.shape
    for j in range(tasks):
        least[j], chosen_agent[j] = math.inf, 0
    for i in range(agents):
        load[i], multiplier = 0.0, lambdas[i]
        for j in range(tasks):
            here, so_far, agent = cost[i, j] + multiplier * usage[i, j], least[j], chosen_agent[j]
            least[j] = here if here < so_far else so_far
            chosen_agent[j] = i if here < so_far else agent
    total = 0.0
    for j in range(tasks):
        load[chosen_agent[j]] += usage[chosen_agent[j], j]
        total += least[j]
    return total
