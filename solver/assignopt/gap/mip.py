"""The compact model of the GAP, solved by HiGHS with no gap tolerance."""

import math
from dataclasses import dataclass

from assignopt.arrays import Ints
from assignopt.problems import GapInstance
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget
from assignopt.runtime.options import check_choices
from assignopt.runtime.result import Result
from assignopt.shared.highs import Backend
from assignopt.shared.integer_program import compact_formulation, solve_integer_program


@dataclass(frozen=True, kw_only=True)
class Settings:
    backend: Backend = "scipy"
    """Whose copy of HiGHS runs. Only highspy's reports its solutions as it finds them."""

    def __post_init__(self) -> None:
        check_choices(self)


def solve(
    instance: GapInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: Settings | None = None,
    start: Ints | None = None,
) -> Result:
    """Solve to optimality, or give the best solution and bound when the budget ends."""
    budget, settings = budget or Budget(), settings or Settings()
    form = StandardForm.of(instance)
    if math.isinf(form.floor):
        return Result(infeasible=True)
    return solve_integer_program(
        form, compact_formulation, seed=seed, budget=budget, backend=settings.backend, start=start
    )
