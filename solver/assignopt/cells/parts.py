"""Column generation and branch-and-price for cells, which take the parts of `assignopt.parts`.

The parts see the instance as a `CellForm`: a `StandardForm` whose agents are the switches, whose
tasks are the cells and whose `cost` is the cabling. `columns_of` adds the handoffs to a column.
"""

from assignopt.cells.columns.sets import columns_of
from assignopt.cells.columns.thesis import Settings as ColumnGenerationSettings
from assignopt.cells.columns.thesis import solve as column_generation
from assignopt.cells.exact.branch_price import solve as branch_and_price

__all__ = ["ColumnGenerationSettings", "branch_and_price", "column_generation", "columns_of"]
