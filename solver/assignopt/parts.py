"""Column generation and branch-and-price for the GAP, and the parts of them that can be replaced.

Give `schedule=`, `pricer=`, `smoothing=` or `stabilizer=` to either solver, and `branching=`,
`selection=`, `heuristic=` or `separation=` to the second. The parts see the instance as a
`StandardForm`, which is always a minimization. `assignopt.cells.parts` has the solvers for cells.
"""

from assignopt.gap.branch_price.settings import BranchAndPriceSettings
from assignopt.gap.branch_price.solver import branch_and_price
from assignopt.gap.colgen.pricing import KnapsackPricer, columns_of
from assignopt.gap.colgen.solver import (
    ColumnGenerationResult,
    ColumnGenerationSettings,
    column_generation,
)
from assignopt.problems.standard import StandardForm
from assignopt.shared.branch_price.branching import Evaluation, Point
from assignopt.shared.branch_price.diving import Diving
from assignopt.shared.branch_price.open_nodes import Node
from assignopt.shared.colgen.contracts import PartError, checking_parts
from assignopt.shared.colgen.master import Columns, Duals, Master
from assignopt.shared.colgen.protocols import Priced, Pricer, Schedule, Stabilizer, State
from assignopt.shared.colgen.smoothing import Wentges
from assignopt.shared.colgen.stabilizers import ArtificialColumns

__all__ = [
    "ArtificialColumns",
    "BranchAndPriceSettings",
    "ColumnGenerationResult",
    "ColumnGenerationSettings",
    "Columns",
    "Diving",
    "Duals",
    "Evaluation",
    "KnapsackPricer",
    "Master",
    "Node",
    "PartError",
    "Point",
    "Priced",
    "Pricer",
    "Schedule",
    "Stabilizer",
    "StandardForm",
    "State",
    "Wentges",
    "branch_and_price",
    "checking_parts",
    "column_generation",
    "columns_of",
]
