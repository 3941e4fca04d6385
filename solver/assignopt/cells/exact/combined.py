"""The fastest way to a proven optimum: enumeration and branch-and-price, in turns.

Enumeration wins where cabling outweighs the handoffs, and branch-and-price where it does not. They
share the incumbent, and a proof by either ends the search.
"""

from assignopt.arrays import Ints
from assignopt.cells.exact.branch_price import started_tree
from assignopt.cells.exact.enumeration import Enumeration
from assignopt.cells.exact.lp_bound import lp_duals
from assignopt.cells.exact.nodes import CellNodeSolver
from assignopt.cells.form import cell_form
from assignopt.problems import CellInstance
from assignopt.runtime.budget import Budget
from assignopt.runtime.result import Result
from assignopt.shared.branch_price.restriction import Restriction, Subproblem
from assignopt.shared.branch_price.tree import Explored

_NODES_PER_PAIR = 30_000
"""The enumeration's turn, which then lasts about as long as a node of branch-and-price."""


def solve(
    instance: CellInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    start: Ints | None = None,
) -> Result:
    """Solve to optimality, or give the best solution and a global bound when the budget ends."""
    budget = budget or Budget()
    form = cell_form(instance)
    if form.overfull:
        return Result(infeasible=True)
    form, tree = started_tree(form, seed, budget, start)
    duals = lp_duals(form, seed, budget)
    enumeration = Enumeration(form, duals, tree, budget)
    solver = CellNodeSolver(form, tree, seed, budget)

    def explore(node: Subproblem, bound: float) -> Explored:
        tree.report(max(bound, enumeration.bound))
        with solver.statistics.timing("branching"):  # the enumeration does nothing else
            enumeration.advance(_NODES_PER_PAIR * form.cost.size)
        bound = max(bound, enumeration.bound)
        if tree.prunes(bound) or budget.exhausted:
            return Explored(bound, [node])
        return solver.explore(node, bound)

    tree.search(Subproblem(Restriction(form.allowed), duals.cell), form.floor, explore)
    return tree.result(solver.statistics.counters | {"enumeration_nodes": enumeration.nodes})
