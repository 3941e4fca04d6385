"""A stabilizer: no dual may exceed a cap, which starts low and rises as needed.

assignbench compare cg-surrogate cg-capped --plugin examples/parts/stabilizer.py
"""

from assignbench import variant
from assignopt.parts import column_generation


class RisingCap:
    def __init__(self, form):
        self.cap = form.cheapest

    def attach(self, master):
        self.slacks = master.add_slacks(self.cap)

    def update(self, master, state, converged):
        if converged:
            self.cap = 1.2 * self.cap + 1
            master.lp.set_costs(self.slacks, self.cap)


@variant("cg-capped")
def solve(instance, *, seed, budget):
    """Column generation under a rising cap on the duals."""
    return column_generation(instance, seed=seed, budget=budget, stabilizer=RisingCap)
