"""The public API for replacing one part of column generation or of branch-and-price.

Give `schedule=`, `pricer=` or `stabilizer=` to either solver, and `branching=` to the second.
"""

from assignopt.branch_price.branching import Point
from assignopt.branch_price.gap import solve as branch_and_price
from assignopt.branch_price.settings import Settings as BranchAndPriceSettings
from assignopt.colgen.artificial import ArtificialColumns
from assignopt.colgen.columns import Columns
from assignopt.colgen.gap import Settings as ColumnGenerationSettings
from assignopt.colgen.gap import solve as column_generation
from assignopt.colgen.master import Master
from assignopt.colgen.parts import Priced, Pricer, Schedule, Stabilizer, State
from assignopt.colgen.pricing import KnapsackPricer
from assignopt.problems.standard import StandardForm

__all__ = [
    "ArtificialColumns",
    "BranchAndPriceSettings",
    "ColumnGenerationSettings",
    "Columns",
    "KnapsackPricer",
    "Master",
    "Point",
    "Priced",
    "Pricer",
    "Schedule",
    "Stabilizer",
    "StandardForm",
    "State",
    "branch_and_price",
    "column_generation",
]
