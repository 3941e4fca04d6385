"""Column generation for the GAP."""

from assignbench import variant
from assignopt.gap.branch_price.settings import DIVING
from assignopt.gap.branch_price.solver import branch_and_price
from assignopt.gap.colgen.solver import (
    SMOOTHED,
    STABILIZED,
    ColumnGenerationSettings,
    column_generation,
)

variant(
    "cg-surrogate",
    settings=ColumnGenerationSettings(t="ten"),
    summary="Column generation, pricing at ten values of t",
)(column_generation)
variant(
    "cg-lagrangean",
    settings=ColumnGenerationSettings(t="one"),
    summary="Column generation, pricing at t = 1",
)(column_generation)
variant(
    "cg-stabilized",
    settings=STABILIZED,
    summary="Column generation in a box around the volume algorithm's duals",
)(column_generation)
variant(
    "cg-smoothed",
    settings=SMOOTHED,
    summary="Our reading of Wentges's smoothing: pricing between the duals and the best so far",
)(column_generation)
variant(
    "cg-diving",
    settings=DIVING,
    method="heuristic",
    summary="Our reading of diving with limited discrepancy, from the stabilized master",
)(branch_and_price)
