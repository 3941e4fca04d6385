"""A heuristic pricer. The exact one takes over whenever this finds no column.

assignbench compare cg-lagrangean cg-greedy --plugin examples/parts/pricer.py
"""

import numpy as np

from assignbench import variant
from assignopt.parts import ColumnGenerationSettings, Priced, column_generation, columns_of


class Greedy:
    """Fills each agent with profitable tasks, by falling profit per unit of weight."""

    def __init__(self, form):
        self.form = form

    def price(self, state, t):
        form = self.form
        profit = np.where(form.allowed, t * state.duals.task - form.cost, 0.0)
        order = np.argsort(-profit / np.maximum(form.weight, 1e-9), axis=1)
        load = np.take_along_axis(form.weight, order, axis=1).cumsum(axis=1)
        fits = np.zeros_like(form.allowed)
        np.put_along_axis(fits, order, load <= form.limit[:, None], axis=1)
        return Priced(columns_of(form, fits & (profit > 0)))  # a heuristic gives no bound


@variant("cg-greedy", settings=ColumnGenerationSettings(t="one"))
def solve(instance, *, seed, budget, settings):
    """Column generation with greedy pricing first."""
    return column_generation(instance, seed=seed, budget=budget, settings=settings, pricer=Greedy)
