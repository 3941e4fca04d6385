"""What a printed number can be. The kind of a quantity decides which evidence can judge it."""

from typing import Literal, NamedTuple

Kind = Literal["value", "count", "seconds", "gap", "ratio", "setting", "other"]


class Quantity(NamedTuple):
    """A kind of printed number. A paper may declare more of them."""

    title: str
    kind: Kind
    signed: bool = False
    """It may be negative."""
    kept_at_limit: bool = False
    """A run that was cut off still has it, as it has a best solution."""
    cap: float | None = None
    """The method holds it near this value, so agreement there confirms nothing."""


QUANTITIES = {
    "optimum": Quantity("optimum", "value"),
    "best_known": Quantity("best known", "value"),
    "lower_bound": Quantity("lower bound", "value"),
    "upper_bound": Quantity("upper bound", "value"),
    "bound": Quantity("bound", "value"),
    "master_value": Quantity("master", "value"),
    "feasible_value": Quantity("feasible", "value", kept_at_limit=True),
    "best_value": Quantity("best found", "value", kept_at_limit=True),
    "mean_value": Quantity("mean of the runs", "value", kept_at_limit=True),
    "worst_value": Quantity("worst of the runs", "value", kept_at_limit=True),
    "iterations": Quantity("iterations", "count"),
    "best_node": Quantity("node of best", "count", kept_at_limit=True),
    "nodes": Quantity("nodes", "count", kept_at_limit=True),
    "seconds": Quantity("seconds", "seconds"),
    "best_seconds": Quantity("seconds to best", "seconds", kept_at_limit=True),
    "proof_seconds": Quantity("seconds to prove", "seconds"),
    "gap_percent": Quantity("gap %", "gap"),
    "ratio": Quantity("ratio", "ratio"),
    "other": Quantity("other", "other", signed=True),
}
"""`bound` is a dual bound: a lower one when minimizing, and an upper one when maximizing."""

OPTIMA = ("optimum", "best_known")
"""The values that belong to an instance, and to no method."""

SOLUTIONS = ("best_known", "best_value", "feasible_value", "mean_value", "worst_value")
"""The values of feasible solutions, or their means."""


def side_of_optimum(quantity: str, sense: str | None) -> int | None:
    """Where a quantity lies: at most the optimum (−1), at it (0) or at least at it (1).

    It is None if that is not known, as for a solution when the sense is not.

    Examples
    --------
    >>> side_of_optimum("best_value", "max"), side_of_optimum("upper_bound", None)
    (-1, 1)
    """
    if quantity in SOLUTIONS:
        return {"min": 1, "max": -1}.get(sense or "")
    if quantity == "bound":
        return {"min": -1, "max": 1}.get(sense or "")
    return {"lower_bound": -1, "optimum": 0, "upper_bound": 1}.get(quantity)
