"""Assigning cells to switches."""

from typing import get_args

from assignbench import variant
from assignopt.cells.columns import thesis
from assignopt.cells.models import mip

variant("cells-mip", problem="cells", summary="The linearized model on HiGHS")(mip.solve)

for strategy in get_args(thesis.StrategyName):
    variant(
        f"cells-{strategy}-surrogate",
        problem="cells",
        settings=thesis.Settings(strategy=strategy, t="ramp"),
        summary=f"Column generation by strategy {strategy.upper()}, with t rising from 0.5",
    )(thesis.solve)
    variant(
        f"cells-{strategy}-lagrangean",
        problem="cells",
        settings=thesis.Settings(strategy=strategy, t="one"),
        summary=f"Column generation by strategy {strategy.upper()}, with t = 1",
    )(thesis.solve)
