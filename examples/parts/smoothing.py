"""A smoothing that needs no bound, in the heuristic column generation for cells.

assignbench compare cells-lg-lagrangean cells-lg-smoothed --plugin examples/parts/smoothing.py
"""

from assignbench import variant
from assignopt.cells.parts import ColumnGenerationSettings, column_generation


def moving_average(state):
    yield 0.5 * state.priced_at + 0.5 * state.duals.task


@variant("cells-lg-smoothed", problem="cells", settings=ColumnGenerationSettings(t="one"))
def solve(instance, *, seed, budget, settings):
    """Strategy LG, pricing half way between the last point and the new duals."""
    return column_generation(
        instance, seed=seed, budget=budget, settings=settings, smoothing=moving_average
    )
