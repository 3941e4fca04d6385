"""The proof of optimality: depth-first searches under a rising cutoff.

A low cutoff fixes most pairs at once, so the early searches are small. Each search that finds
nothing raises the lower bound to just above its cutoff, and the first that finds a solution ends
with the optimum (Posta, Ferland and Michelon, "An exact method with variable fixing for solving
the generalized assignment problem").
"""

import math
import threading
from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from assignopt.arrays import Ints
from assignopt.certificates.writer import CertificateWriter, TreeWriter, UnwrittenNode
from assignopt.gap.exact import portable
from assignopt.gap.exact.branching import NO_PAIR, PseudoCosts
from assignopt.gap.exact.listed_subtree import ListedSubtree, Lister
from assignopt.gap.exact.model import Model
from assignopt.gap.exact.node import NO_DECISION, NO_ROUNDING, Decision, Node, process_node
from assignopt.gap.exact.volume import AscentParameters
from assignopt.gap.exact.workspace import Workspace
from assignopt.shared.incumbent import Incumbent

_STEPS_PER_NODE, _STEP_SIZE, _AVERAGING = 24, 0.02, 0.25  # see `AscentParameters`
_OVERSHOOT = 0.3  # an ascent aims past the cutoff by this fraction of the search's gap
_WORK_GROWTH = 4.0  # each cutoff aims at a search of this many times the work of the last


def round_to_assignment(model: Model, node: Node) -> Ints:
    """Give each task to its agent of largest primal value. That may overload some agents."""
    by_primal = node.active[np.argsort(node.primal, kind="stable")]
    last_of_task = np.zeros(model.instance.tasks, dtype=np.int64)
    np.maximum.at(last_of_task, model.pairs.task[by_primal], np.arange(len(by_primal)))
    return model.pairs.agent[by_primal[last_of_task]]


class _Child(NamedTuple):
    """A node that is still to be bounded. `unwritten` holds its place in a certificate's tree."""

    parent: Node
    decision: Decision
    unwritten: UnwrittenNode | None


class DepthFirstSearch:
    """Branch-and-bound below the node `top`, for the best solution that costs at most a cutoff.

    Once it is `finished`, the incumbent is at least as good as any such solution. Several threads
    may call `step` at once. `tree`, if given, receives each node for a certificate. Without
    one, a node's subtree is searched on listed columns as soon as these are few enough.
    """

    def __init__(
        self,
        model: Model,
        incumbent: Incumbent,
        top: Node,
        cutoff: float,
        pseudo_costs: PseudoCosts,
        tree: TreeWriter | None = None,
    ) -> None:
        self._model, self._incumbent, self._top_bound = model, incumbent, top.bound
        self._cutoff, self._pseudo_costs = cutoff, pseudo_costs
        self.tree = tree
        first = top.restricted_to(top.bound + top.penalty <= cutoff)
        self._stack: list[_Child | ListedSubtree] = [
            _Child(first, NO_DECISION, tree.top if tree else None)
        ]
        self._lister = Lister(model)
        self._open_nodes = 1  # those on the stack, and those that a thread is processing
        self._lock = threading.Lock()
        self.nodes = 0
        self.work = 0

    @property
    def cutoff(self) -> float:
        """It falls when a solution is found."""
        return min(self._cutoff, self._model.cutoff(self._incumbent))

    @property
    def finished(self) -> bool:
        return self._open_nodes == 0

    def step(self, space: Workspace) -> bool:
        """Work on the top of the stack: one node, or some listed ones. False if it is empty."""
        with self._lock:
            if not self._stack:
                return False
            top = self._stack.pop()
        work_before = int(space.work[0])
        if isinstance(top, ListedSubtree):
            nodes, assignment = top.step(space, self.cutoff, self._pseudo_costs)
            self._incumbent.offer(assignment)
            successors: list[_Child | ListedSubtree] = [top] if top.open_nodes else []
        else:
            nodes, successors = 1, self._process(top, space)
        with self._lock:
            self._stack += successors
            self._open_nodes += len(successors) - 1
            self.nodes += nodes
            self.work += int(space.work[0]) - work_before
        return True

    def _process(self, child: _Child, space: Workspace) -> list[_Child | ListedSubtree]:
        """Bound a node, and give what remains to be searched below it."""
        model, cutoff, (parent, decision, unwritten) = self._model, self.cutoff, child
        node, parameters = None, self._parameters(cutoff)
        if parent.bound <= cutoff:
            grid = self.tree.grid if self.tree else NO_ROUNDING
            node = process_node(
                model, space, parent, cutoff, parameters, decision, grid, self._pseudo_costs
            )
            if node.integral and node.bound <= cutoff:
                self._incumbent.offer(round_to_assignment(model, node))
        with self._lock:
            if_taken, if_refused = self._write(unwritten, node)
        if node is None or node.branching_pair == NO_PAIR:
            return []
        may_list = self.tree is None and node.bound <= self.cutoff
        if may_list and (subtree := self._lister.subtree(space, node, cutoff, parameters)):
            return [subtree]
        pair = node.branching_pair
        return [
            _Child(node, Decision(pair, False), if_refused),
            _Child(node, Decision(pair, True), if_taken),
        ]

    def open_nodes(self) -> Iterator[tuple[Node, UnwrittenNode | None]]:
        """The nodes on the stack in the order of the search, each with its decision applied.

        The search must have a `tree`, so that none of them is listed.
        """
        task = self._model.pairs.task
        for node, decision, unwritten in reversed(cast(list[_Child], self._stack)):
            is_decided = node.active == decision.pair
            of_other_task = task[node.active] != task[decision.pair]
            keep = is_decided | of_other_task if decision.taken else ~is_decided
            yield node.restricted_to(keep), unwritten

    def _parameters(self, cutoff: float) -> AscentParameters:
        """A node's ascent is short, and aims just past the cutoff."""
        model = self._model
        least_gap = 0.5 if model.integer_costs else 1e-6 * model.typical_cost
        gap = max(cutoff - self._top_bound, least_gap)
        step_size = _STEP_SIZE * min(1.0, model.typical_cost / gap)
        return AscentParameters(cutoff + _OVERSHOOT * gap, _STEPS_PER_NODE, step_size, _AVERAGING)

    def _write(
        self, unwritten: UnwrittenNode | None, node: Node | None
    ) -> tuple[UnwrittenNode | None, UnwrittenNode | None]:
        """Add a node to the certificate, if there is one. Gives the places of its two children."""
        if self.tree is None or unwritten is None:
            return None, None
        if node is None or node.branching_pair == NO_PAIR:
            self.tree.leaf(unwritten, None if node is None else node.rounds)
            return None, None
        pairs, pair = self._model.pairs, node.branching_pair
        return self.tree.branch(unwritten, node.rounds, pairs.task[pair], pairs.agent[pair])


class RisingCutoff:
    """The series of searches from the root, with no cutoff above `limit`.

    Several threads may call `step` at once.
    """

    def __init__(
        self,
        model: Model,
        incumbent: Incumbent,
        root: Node,
        certificate: CertificateWriter | None,
        limit: float = math.inf,
    ) -> None:
        self._model, self._incumbent, self._root = model, incumbent, root
        self._certificate, self._limit = certificate, limit
        self._lock = threading.Lock()
        self._increment = 0.02 * model.typical_cost  # from the bound to the next cutoff
        self._pseudo_costs = PseudoCosts.of_no_branches(len(model.pairs.task))
        self._last_work = 0
        self._past_nodes = 0
        self.searches = 0
        self.bound = model.round_up(root.bound)
        """No solution that is better than the incumbent costs less."""
        self._search = self._next_search()

    @property
    def finished(self) -> bool:
        return self.bound > self._last_cutoff

    @property
    def conclusive(self) -> bool:
        """Whether the incumbent is proved optimal, or else the instance infeasible."""
        return self.bound > self._model.cutoff(self._incumbent)

    @property
    def searches_left(self) -> float:
        """About how many searches follow the present one, if the incumbent is optimal."""
        return (self._last_cutoff - self._search.cutoff) / self._increment

    @property
    def _last_cutoff(self) -> float:
        return min(self._model.cutoff(self._incumbent), self._limit)

    @property
    def nodes(self) -> int:
        return self._past_nodes + self._search.nodes

    def step(self, space: Workspace) -> bool:
        """Process one node. False if other threads hold all the open nodes."""
        search = self._search
        stepped = search.step(space)
        with self._lock:
            if search.finished and search is self._search and not self.finished:
                proved = self._model.round_up(math.nextafter(search.cutoff, math.inf))
                self.bound = max(self.bound, proved)
                if self._certificate and search.tree:
                    self._certificate.keep(search.tree)
                if not self.finished:
                    self._adapt_increment(search.work)
                    self._past_nodes += search.nodes
                    self._search = self._next_search()
        return stepped

    def raise_bound(self, bound: float) -> None:
        """Take a bound that was proved in another way, and so must not enter a certificate."""
        with self._lock:
            self.bound = max(self.bound, self._model.round_up(bound))
            if self.bound > self._search.cutoff and not self.finished:
                self._past_nodes += self._search.nodes
                self._search = self._next_search()

    def _adapt_increment(self, work: int) -> None:
        """Work grows about exponentially with the cutoff. The last two searches give the rate."""
        growth = work / self._last_work if self._last_work else _WORK_GROWTH
        factor = portable.log(_WORK_GROWTH) / portable.log(max(growth, 1.01))
        self._increment *= min(max(factor, 0.5), 2.0)
        self._last_work = work

    def _next_search(self) -> DepthFirstSearch:
        if self._model.integer_costs:
            self._increment = max(self._increment, 1.0)
            new_values = int(self._increment + 0.3)  # rounded, with a leaning to smaller searches
            cutoff = self.bound + new_values - 1
        else:
            cutoff = self.bound + self._increment
        last_cutoff = self._last_cutoff
        if cutoff + self._increment / 2 >= last_cutoff:  # spare one more search of the same size
            cutoff = last_cutoff
        self.searches += 1
        tree = self._certificate.new_tree(self._root.rounds) if self._certificate else None
        return DepthFirstSearch(
            self._model, self._incumbent, self._root, cutoff, self._pseudo_costs, tree
        )
