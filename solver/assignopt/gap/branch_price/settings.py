"""The options of branch-and-price."""

from dataclasses import dataclass, replace
from typing import Literal

from assignopt.gap.colgen.assembly import LoopSettings
from assignopt.gap.lagrangean.relaxations import KnapsackMethod
from assignopt.runtime.options import at_least, finite
from assignopt.shared.branch_price.open_nodes import NodeOrder


@dataclass(frozen=True, kw_only=True)
class BranchAndPriceSettings(LoopSettings):
    """The options of `branch_and_price`. The defaults are those of `bp-surrogate`.

    Parameters
    ----------
    t : {"ramp", "one", "ten", "ten-at-root", "best"}
        The surrogate multiplier: a search and then a ramp to 1 at each node, 1 alone, the thesis's
        ten values, those at the root and the ramp below it, or the one of the best bound.
    ramp_steps : int, default 5
        The iterations in which the ramp reaches 1.
    order : {"depth", "breadth", "best"}
        Which open node is next: the newest, the oldest, or the one of least bound.
    branching : str, default "column"
        The rule that splits a node: "column", "formula", "pair", "agents", "ryan-foster",
        "weighted", "pigatti" or "pigatti-formula".
    first_child : {"left", "right"}
        The child that is explored first. The left one is the rule's first, usually `x_ij = 1`.
    inherit_bound : bool, default True
        A child starts from its parent's bound, and is dropped unsolved if that bound prunes it.
        Otherwise it starts from the root's bound.
    stop : {"rounded", "unit", "exact"}
        A node's column generation stops when the bound, rounded up, reaches the master's value,
        when the two are less than 1 apart, or only when they meet.
    first_solution : {"highs", "heuristic", "none"}
        The first incumbent, whose columns start the master: HiGHS's first integer solution, the
        swap heuristic's best from the Lagrangean relaxation, or none.
    known_optimum : float, optional
        Prune as if a solution of this value were known. The run then proves that none is better,
        and need not find one that is as good.
    shuffle : int, default 0
        Any other number solves a random permutation of the agents and tasks. That gives
        several runs for one seed.
    heuristic : {"master", "whole-master", "rounding", "repacking", "diving", "none"}
        The primal heuristic starts from the rounded LP solution and from the master's first
        integer solution, over its best columns or over all, or from the former alone. Repacking
        adds a local search on the agents' knapsacks to the rounding, and diving adds dives. With
        none, solutions come from integer nodes.
    repack_every : int, default 1
        Repack at the root, and then at one in so many of the fractional nodes.
    discrepancies, discrepancy_depth : int, default 2 and 3
        The most columns that a dive may pass over, and in how many of its first steps.
    dive_every : int, default 100
        Dive at the root, and then at one in so many of the heuristic's calls.
    root_only : bool, default False
        End after the root, with its bound and its heuristic's best solution.
    fixing : bool, default False
        Fix pairs to 0 by their reduced cost.
    unusable : {"bounded", "removed"}
        What becomes of the columns that a node cannot use: an upper bound of 0, or removal.
    sifting : bool, default True
        Give the LP solver only the promising columns, and the others as they are needed.
    max_columns : int, default 40000
        Above this many columns, a quarter of them are removed.
    cuts : {"none", "subset-row"}
        Whether to add subset-row cuts on three tasks to the master.
    root_rounds, node_rounds : int, default 10 and 1
        The most rounds of cuts at the root, and at each other node.
    max_cuts : int, default 40
        The most cuts in the master at one time.
    knapsack : {"dynamic", "core", "horowitz-sahni"}
        The method of pricing.
    master, entering, stabilizer, box_radius, centre, ascent_steps, smoothing, smoothing_weight
        As in `ColumnGenerationSettings`.

    Examples
    --------
    >>> from assignopt import GapInstance
    >>> from assignopt.parts import branch_and_price
    >>> settings = BranchAndPriceSettings(order="best", branching="ryan-foster")
    >>> instance = GapInstance([[4, 1, 3], [2, 5, 1]], [[2, 2, 2], [3, 1, 3]], [4, 3])
    >>> branch_and_price(instance, settings=settings).objective
    6.0
    """

    knapsack: KnapsackMethod = "dynamic"
    t: Literal["one", "ramp", "ten", "ten-at-root", "best"] = "ramp"
    ramp_steps: int = 5
    order: NodeOrder = "depth"
    branching: Literal[
        "column",
        "formula",
        "pair",
        "agents",
        "ryan-foster",
        "weighted",
        "pigatti",
        "pigatti-formula",
    ] = "column"
    first_child: Literal["left", "right"] = "left"
    inherit_bound: bool = True
    stop: Literal["rounded", "unit", "exact"] = "rounded"
    first_solution: Literal["highs", "heuristic", "none"] = "highs"
    known_optimum: float | None = None
    shuffle: int = 0
    heuristic: Literal["master", "whole-master", "rounding", "repacking", "diving", "none"] = (
        "master"
    )
    repack_every: int = 1
    discrepancies: int = 2
    discrepancy_depth: int = 3
    dive_every: int = 100
    root_only: bool = False
    fixing: bool = False
    unusable: Literal["bounded", "removed"] = "bounded"
    sifting: bool = True
    max_columns: int = 40_000
    cuts: Literal["none", "subset-row"] = "none"
    root_rounds: int = 10
    node_rounds: int = 1
    max_cuts: int = 40

    def __post_init__(self) -> None:
        super().__post_init__()
        at_least(self, ramp_steps=1, root_rounds=0, node_rounds=0, max_cuts=1)
        at_least(self, discrepancies=0, discrepancy_depth=0, dive_every=1)
        at_least(self, repack_every=1, shuffle=0)
        finite(self, "known_optimum")


STABILIZED = BranchAndPriceSettings(
    t="one",
    stabilizer="boxstep",
    order="best",
    branching="weighted",
    heuristic="rounding",
    fixing=True,
    unusable="removed",
    sifting=False,
    max_columns=1000,
)

WITH_CUTS = replace(STABILIZED, cuts="subset-row")

DIVING = replace(STABILIZED, heuristic="diving", root_only=True)

PIGATTI = BranchAndPriceSettings(
    t="one", stabilizer="pigatti", centre="lp", branching="pigatti", heuristic="none"
)
"""Pigatti's algorithm, as Salomão 2005 gives it in section 2.2."""
