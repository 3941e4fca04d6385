"""The `exact` solver: the root, then the proof and the search for good solutions in turn."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from assignopt.arrays import Floats
from assignopt.budget import Budget
from assignopt.errors import InputError
from assignopt.exact.improve import Improver
from assignopt.exact.incumbent import Incumbent, rounded
from assignopt.exact.interrupts import interruptible
from assignopt.exact.linear import linear_prices
from assignopt.exact.model import Model
from assignopt.exact.node import Node
from assignopt.exact.proof import Proof
from assignopt.exact.repair import repair
from assignopt.exact.root import improving_roots
from assignopt.exact.scratch import Scratch, new_scratch
from assignopt.problems import GapInstance
from assignopt.result import Result
from assignopt.trace import Trace

MOST_THREADS = 256

_HEAD_START = 10_000_000  # the proof's work before the improver gets any
_PATIENCE = 2_000_000_000  # the improver's work in vain that halves its share


@dataclass(frozen=True)
class Settings:
    threads: int = 1
    """Threads that search. The optimum does not depend on it; the solution and counters may."""

    def __post_init__(self) -> None:
        if type(self.threads) is not int or not 1 <= self.threads <= MOST_THREADS:
            raise InputError(
                f"threads must be a whole number from 1 to {MOST_THREADS}, not {self.threads!r}"
            )


def solve(
    instance: GapInstance,
    *,
    seed: int = 0,
    budget: Budget | None = None,
    settings: Settings | None = None,
) -> Result:
    """Solve to optimality, or give the best solution and bound at the budget's end or on Ctrl-C."""
    budget, settings = budget or Budget(), settings or Settings()
    if not instance.fits.any(axis=0).all():
        return Result(infeasible=True, counters={"nodes": 0})
    with interruptible(budget):
        return _Run(Model.of(instance), budget).solve(seed, settings.threads)


class _Run:
    def __init__(self, model: Model, budget: Budget) -> None:
        self._model, self._budget = model, budget
        self._incumbent = Incumbent(model)
        self._trace = Trace(budget, model.restore)
        self._noted = (-1.0, -1.0, 0)
        self._lock = threading.Lock()
        self._failed = False

    def solve(self, seed: int, threads: int) -> Result:
        scratch = new_scratch(self._model.instance.tasks)
        price, rate = linear_prices(self._model)
        root = self._root(scratch, price, rate)
        proof = Proof(self._model, self._incumbent, root)

        def work(thread: int) -> None:
            own = new_scratch(len(price)) if thread else scratch
            rng = np.random.default_rng([seed % 2**64, thread])
            try:
                self._search(
                    proof, Improver(self._model, self._incumbent, root, rate, own, rng), own
                )
            except BaseException:
                self._failed = True
                raise

        if not proof.finished:
            with ThreadPoolExecutor(threads) as pool:
                others = [pool.submit(work, thread) for thread in range(1, threads)]
                work(0)
            for other in others:
                other.result()
        return self._result(proof, root)

    def _root(self, scratch: Scratch, price: Floats, rate: Floats) -> Node:
        model, incumbent = self._model, self._incumbent
        for root in improving_roots(model, scratch, price):
            if root.bound <= incumbent.cutoff and (root.integral or incumbent.assignment is None):
                assignment = rounded(model, root)
                repair(model, scratch, assignment, rate)
                incumbent.offer(assignment)
            self._note(0, root.bound)
            if root.bound > incumbent.cutoff or self._budget.exhausted:
                break
        return root

    def _search(self, proof: Proof, improver: Improver, scratch: Scratch) -> None:
        """Share the work out. The improver gets less, the longer it has found nothing."""
        improvements = improver.steps()
        credit, in_vain = -float(_HEAD_START), 0
        while not (proof.finished or self._failed or self._budget.exhausted):
            start, value = int(scratch.work[0]), self._incumbent.value
            if credit <= 0 and proof.step(scratch):
                credit += (int(scratch.work[0]) - start) / (1 + in_vain / _PATIENCE)
            else:
                next(improvements)
                spent = int(scratch.work[0]) - start
                credit -= spent
                in_vain = in_vain + spent if self._incumbent.value == value else 0
            self._note(proof.nodes, proof.bound)

    def _note(self, nodes: int, bound: float) -> None:
        """Trace each change of the bound or the incumbent, and every thousandth node."""
        with self._lock:
            value = self._incumbent.value
            if (state := (min(bound, value), value, nodes // 1000)) != self._noted:
                self._noted = state
                self._trace.add(nodes, bound=state[0], objective=value)

    def _result(self, proof: Proof, root: Node) -> Result:
        model, assignment, finished = self._model, self._incumbent.assignment, proof.finished
        counters = {"nodes": proof.nodes, "searches": proof.searches}
        if assignment is None and finished:
            return Result(infeasible=True, counters=counters)
        self._note(proof.nodes, self._incumbent.value if finished else proof.bound)
        optimal = assignment is not None and finished
        return Result(
            assignment=assignment,
            bound=model.instance.objective(assignment) if optimal else model.restore(proof.bound),
            optimal=optimal,
            stopped_by="finished" if optimal else self._budget.cause,
            counters={
                **counters,
                "root_bound": model.restore(min(root.bound, self._incumbent.value)),
            },
            trace=self._trace.points,
        )
