"""Good solutions before the proof reaches them: dives, and searches of neighbourhoods."""

import math
from collections.abc import Iterator

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.exact.ascent import Effort
from assignopt.exact.incumbent import Incumbent, rounded
from assignopt.exact.model import Model
from assignopt.exact.node import NO_PAIR, Node, tighten
from assignopt.exact.repair import repair
from assignopt.exact.root import _promising
from assignopt.exact.scratch import Scratch
from assignopt.exact.tree import Tree

P = dict(nodes=60, kinds=(0, 1), frac=0.1, dsteps=40, dives=30, log=0, daim=0.2)


class Improver:
    def __init__(
        self,
        model: Model,
        incumbent: Incumbent,
        root: Node,
        rate: Floats,
        scratch: Scratch,
        rng: np.random.Generator,
    ) -> None:
        self._model, self._incumbent, self._root, self._rate = model, incumbent, root, rate
        self._scratch, self._rng = scratch, rng
        self._agent, self._task = model.pairs.agent[root.listed], model.pairs.task[root.listed]

    def steps(self) -> Iterator[None]:
        size = [min(1.0, 60 / self._model.instance.tasks)] * 3
        yield from self._dive()
        count = 0
        while True:
            count += 1
            if self._incumbent.assignment is None or count % P["dives"] == 0:
                yield from self._dive()
                continue
            kind = P["kinds"][count % len(P["kinds"])]
            held = self._incumbent.assignment[self._task] == self._agent
            keep = [self._agents, self._tasks][kind](self._incumbent.assignment, held, size[kind])
            before = self._incumbent.value
            tree = Tree(
                self._model, self._incumbent, self._root.only(keep | held), self._incumbent.cutoff
            )
            self._scratch.work[0] += 100_000 + 10 * len(keep)
            while tree.nodes < P["nodes"] and tree.step(self._scratch):
                yield
            yield
            size[kind] = min(1.0, size[kind] * (1.05 if tree.finished else 0.9))
            if P["log"] and self._incumbent.value < before:
                print(
                    "lns",
                    count,
                    kind,
                    round(size[kind], 3),
                    tree.nodes,
                    self._model.restore(self._incumbent.value),
                    self._scratch.work[0] // 10**6,
                )

    def _agents(self, assignment: Ints, held: Bools, size: float) -> Bools:
        agents = self._model.instance.agents
        holder = assignment[self._task]
        wish = np.bincount(
            self._agent * agents + holder,
            self._root.share + 0.1 * np.exp(-self._root.loss / (0.05 * self._model.typical_cost)),
            agents**2,
        ).reshape(agents, agents)
        wish = wish + wish.T + 1e-6
        chosen = np.zeros(agents, dtype=bool)
        pull = np.ones(agents)
        for k in range(min(agents, max(2, int(size * agents + self._rng.random())))):
            agent = np.where(chosen, -1.0, pull**2 / self._rng.exponential(size=agents)).argmax()
            chosen[agent] = True
            pull = wish[agent] + (pull if k else 0)
        return chosen[self._agent] & chosen[holder]

    def _tasks(self, assignment: Ints, held: Bools, size: float) -> Bools:
        tasks = len(assignment)
        doubt = 1.05 - np.bincount(self._task, self._root.share * held, tasks)
        order = np.argsort(self._rng.exponential(size=tasks) / doubt)
        free = np.zeros(tasks, dtype=bool)
        free[order[: math.ceil(size * tasks)]] = True
        return free[self._task]

    def _dive(self) -> Iterator[None]:
        model, pairs = self._model, self._model.pairs
        node = self._root.only(_promising(model, self._root))
        last = self._root
        while True:
            effort = Effort(node.bound + P["daim"] * model.typical_cost, P["dsteps"], 0.05, 0.25)
            node = tighten(pairs, self._scratch, node, math.inf, effort)
            yield
            if node.bound > self._incumbent.cutoff:
                break
            last = node
            if node.integral or node.branch == NO_PAIR:
                break
            task = pairs.task[node.listed]
            opened = np.bincount(task)[task] > 1
            score = np.where(opened, node.share + 0.05 * self._rng.random(len(task)), -1.0)
            count = math.ceil(P["frac"] * (len(node.price) - np.count_nonzero(~opened)))
            top = np.argsort(-score)[:count]
            top = top[(node.share[top] > 0.6) | (np.arange(count) == 0)]
            taken = np.full(len(node.price), NO_PAIR)
            taken[task[top]] = node.listed[top]
            node = node.only((taken[task] == NO_PAIR) | (taken[task] == node.listed))
            self._scratch.work[0] += 50_000 + 30 * len(task)
        assignment = rounded(model, last)
        repair(model, self._scratch, assignment, self._rate)
        self._incumbent.offer(assignment)
        if P["log"]:
            print(
                "dive",
                model.restore(last.bound),
                len(last.listed) - len(assignment),
                model.instance.objective(assignment),
                model.restore(self._incumbent.value),
                self._scratch.work[0] // 10**6,
            )
        yield
