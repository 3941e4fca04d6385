"""Writing a certificate while the solver runs. docs/methods/certificates.md specifies the format.

Each search streams its tree, packed, to a temporary file. Only the last complete tree is needed.
The claims stand first in the file but are known last, so they are packed apart and put before it:
gzip files may simply be joined.
"""

import itertools
import math
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import IO, NamedTuple, Self

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.certificates.checker import MAX_SUM, MAX_TABLE
from assignopt.errors import InputError
from assignopt.formats.atomic import check_writable, write_atomically, writing
from assignopt.formats.digest import digest
from assignopt.problems import GapInstance
from assignopt.problems.capacity import load_limit
from assignopt.problems.fields import LARGEST_NUMBER
from assignopt.problems.tolerances import LARGEST_EXACT_INTEGER

_GZIP = 31  # zlib's `wbits` for gzip's header and checksum
_LEVEL = 5  # zlib's next level takes twice as long, and saves a twenty-fifth
_BLOCK = 2**20  # bytes. A smaller tree never reaches the disk.
_MAX_DECIMALS = 22  # larger powers of ten are not exact in floating point
_NO_ROUNDS = np.empty((0, 0))


@dataclass(frozen=True, eq=False)
class Destination:
    """A certificate's file, and the instance as its reader knows it.

    Attributes
    ----------
    path : Path
    name : str
        A name or a file by which `assignbench verify` may find the instance.
    order : tuple of two arrays, optional
        If the solver is given `instance.permuted(agents, tasks)`, those two arguments. The
        certificate is then about `instance`.
    """

    path: Path
    name: str = ""
    order: tuple[Ints, Ints] | None = None

    def permuted(self, agents: Ints, tasks: Ints) -> "Destination":
        return replace(self, order=(agents, tasks))


class MultiplierGrid(NamedTuple):
    """A certificate holds each multiplier times `scale`, as an integer within ±`limit`."""

    scale: float
    limit: float


class IntegerData(NamedTuple):
    """An instance with its decimals as integers, which is how the checker reads it."""

    instance: GapInstance
    cost_decimals: int
    """The costs have been multiplied by ten to this power."""
    cheapest: Ints
    """Each task's least cost, after a maximization's costs are negated."""
    unit: int
    """Every pair costs its task's `cheapest` plus a multiple of this."""
    largest_cost: int
    """The largest such multiple, in units."""
    ceiling: int
    """No solution costs more units."""
    grid: MultiplierGrid

    def value(self, units: int) -> Fraction:
        """The instance's own value for a cost of so many units above the cheapest."""
        sign = 1 if self.instance.sense == "min" else -1
        total = sum(self.cheapest.tolist()) + self.unit * units
        return Fraction(sign * total, 10**self.cost_decimals)

    def units(self, value: Fraction) -> int:
        """The fewest units whose value is no better than this one."""
        return math.ceil((value - self.value(0)) / (self.value(1) - self.value(0)))


def integer_data(instance: GapInstance) -> IntegerData:
    """Raises `InputError` for an instance that the checker's 64-bit tables cannot hold."""
    fits, (agents, tasks) = instance.fits, instance.cost.shape
    weight, capacity = _integer_weights(instance)
    cost, decimals = _as_integers("cost", np.where(fits, instance.cost, 0.0))
    signed = cost if instance.sense == "min" else -cost
    cheapest = np.where(fits.any(axis=0), signed.min(axis=0, where=fits, initial=2**62), 0)
    shifted = np.where(fits, signed - cheapest, 0)
    unit = int(np.gcd.reduce(shifted, axis=None)) or 1
    largest = (shifted.max(axis=0) // unit).tolist()
    limit = 2 ** ((MAX_SUM // ((agents + 1) * (tasks + 1))).bit_length() - 1)
    if max(largest) > limit or sum(largest) >= LARGEST_EXACT_INTEGER:
        raise _no_certificate(
            f"a task's costs differ by up to {max(largest):.3g} times their common unit,"
            " which is too much for 64-bit integers; round the costs"
        )
    # Rounding weakens a bound by a little for each task, and matters most if the costs are small.
    scale = 2 ** math.ceil(math.log2(max(64, tasks / 2, 2048 / (max(largest) + 1))))
    while scale > 1 and 16 * scale * max(largest) > limit:  # multipliers may exceed the costs
        scale //= 2
    exact = GapInstance(cost, weight, capacity, instance.sense, fits)
    grid = MultiplierGrid(float(scale), float(limit))
    return IntegerData(exact, decimals, cheapest, unit, max(largest), sum(largest), grid)


def _integer_weights(instance: GapInstance) -> tuple[Ints, list[int]]:
    """Each agent's weights and capacity, in the largest unit that divides its weights."""
    weight, decimals = _as_integers("weight", np.where(instance.fits, instance.weight, 0.0))
    units = np.maximum(np.gcd.reduce(weight, axis=1), 1)
    weight, capacities = weight // units[:, None], []
    given = zip(instance.capacity.tolist(), load_limit(instance.capacity).tolist(), strict=True)
    for agent, (capacity, with_tolerance) in enumerate(given):
        unit, total = Fraction(int(units[agent]), 10**decimals), sum(weight[agent].tolist())
        capacities.append(min(Fraction(repr(capacity)) // unit, total))
        if (instance.tasks + 8) * (capacities[-1] + 1) > MAX_TABLE:
            raise _no_certificate(
                f"agent {agent} holds {capacities[-1]:,} units of {float(unit):g}, and with"
                f" {instance.tasks} tasks the checker's tables count up to"
                f" {MAX_TABLE // (instance.tasks + 8) - 1:,}; round the weights"
            )
        if min(Fraction(with_tolerance) // unit, total) != capacities[-1]:
            raise _no_certificate(
                f"the capacity {capacity!r} is within a rounding error of a possible load, and"
                " a certificate compares them exactly; round the capacity"
            )
    return weight, capacities


def _as_integers(what: str, values: Floats) -> tuple[Ints, int]:
    """The values times the least power of ten that makes them integers, and that power."""
    for decimals in range(_MAX_DECIMALS + 1):
        integers = np.rint(values * 10.0**decimals)
        inexact = integers / 10.0**decimals != values
        if np.abs(integers).max() > LARGEST_NUMBER:
            break
        if not inexact.any():
            return integers.astype(np.int64), decimals
    longest = max(np.unique(values).tolist(), key=lambda value: len(repr(value)))
    raise _no_certificate(
        f"the {what}s, such as {longest!r}, span more than 15 decimal digits; round them"
    )


def _no_certificate(reason: str) -> InputError:
    return InputError(f"no certificate can be written: {reason}")


def line(keyword: str, numbers: Sequence[int] = ()) -> str:
    template = keyword + " %d" * len(numbers) + "\n"  # twice as fast as joining strings
    return template % tuple(numbers)


def header(instance: GapInstance, scale: int, name: str) -> str:
    hint = name if name.isprintable() and len(name) <= 1000 else ""
    return f"gap-certificate 1 {digest(instance)} {instance.sense} {scale} {hint}".rstrip() + "\n"


def packed(text: str) -> bytes:
    return zlib.compress(text.encode(), wbits=_GZIP)


class CertificateWriter:
    """The certificate of one run. Use it in a `with`, which removes its temporary files."""

    def __init__(
        self, instance: GapInstance, destination: str | os.PathLike[str] | Destination
    ) -> None:
        if not isinstance(destination, Destination):
            destination = Destination(Path(destination))
        self.data, self.path = integer_data(instance), destination.path
        identity = np.arange(instance.agents), np.arange(instance.tasks)
        self.original_agent, self.original_task = destination.order or identity
        self.task_order = np.argsort(self.original_task)
        """Where each of the original tasks stands in the solver's instance."""
        if destination.order:
            instance = instance.permuted(np.argsort(self.original_agent), self.task_order)
        self._header = header(instance, int(self.data.grid.scale), destination.name)
        self._complete_tree: TreeWriter | None = None
        self._files = ExitStack()
        check_writable(self.path)  # now, and not after a long search
        with writing(self.path):
            self.path.parent.mkdir(parents=True, exist_ok=True)  # for the trees' temporary files

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._files.close()

    def new_tree(
        self, root_rounds: Floats = _NO_ROUNDS, inherited: Ints | None = None
    ) -> "TreeWriter":
        """Begin a search's tree with the multipliers that the root has applied.

        A subtree begins with those that its top has `inherited`.
        """
        if inherited is None:
            inherited = np.zeros_like(self.task_order)
        file = tempfile.SpooledTemporaryFile(_BLOCK, dir=str(self.path.parent))  # noqa: SIM115
        return TreeWriter(self, self._files.enter_context(file), inherited, root_rounds)

    def keep(self, tree: "TreeWriter") -> None:
        """This search has ended, so its tree replaces that of the one before."""
        if self._complete_tree:
            self._complete_tree.file.close()
        self._complete_tree = tree

    def finish(
        self, assignment: Ints | None, bound: int | None, root_rounds: Floats = _NO_ROUNDS
    ) -> None:
        """Write the file. The last complete tree must prove the bound, or else the root alone.

        `bound` counts units above the cheapest costs. `None` claims that there is no solution.
        """
        if (tree := self._complete_tree) is None:
            tree = self.new_tree(root_rounds)
            tree.leaf(tree.top)
        self.write(assignment, bound, tree.blocks())

    def write(self, assignment: Ints | None, bound: int | None, tree: Iterable[bytes]) -> None:
        """`finish`, with a tree that is given as packed blocks."""
        claims = self._header
        if assignment is not None:
            claims += line("solution", self.original_agent[assignment[self.task_order]].tolist())
        if bound is None:
            claims += line("infeasible")
        else:
            claims += line("bound", self.data.value(bound).as_integer_ratio())
        blocks = itertools.chain([packed(claims)], tree, [packed(line("end"))])
        write_atomically(self.path, blocks)


@dataclass(eq=False)
class UnwrittenNode:
    """A node's place in a tree. Threads end nodes in any order, but the file is in preorder."""

    inherited: Ints
    """The multipliers that the checker has when it reaches the node."""
    text: str = ""
    children: Sequence["UnwrittenNode"] = ()


class TreeWriter:
    """The tree of one search. It is not safe for threads: the search holds a lock."""

    def __init__(
        self, certificate: CertificateWriter, file: IO[bytes], inherited: Ints, rounds: Floats
    ) -> None:
        self._certificate, self.file = certificate, file
        self.grid = certificate.data.grid
        self._packer = zlib.compressobj(_LEVEL, wbits=_GZIP)
        text, multipliers = self._fix_lines(inherited, rounds)
        self._write(text)
        self.top = UnwrittenNode(multipliers)
        self._waiting = [self.top]

    def leaf(self, node: UnwrittenNode, rounds: Floats | None = None) -> None:
        """The node is pruned, after these rounds of multipliers."""
        text, _ = self._fix_lines(node.inherited, _NO_ROUNDS if rounds is None else rounds)
        node.text = text + line("leaf")
        self._write_ready_nodes()

    def branch(
        self, node: UnwrittenNode, rounds: Floats, task: int, agent: int
    ) -> tuple[UnwrittenNode, UnwrittenNode]:
        """The node branches. Gives the child in which the agent has the task, and the other."""
        text, multipliers = self._fix_lines(node.inherited, rounds)
        pair = self._certificate.original_task[task], self._certificate.original_agent[agent]
        node.text = text + line("branch", pair)
        node.children = children = UnwrittenNode(multipliers), UnwrittenNode(multipliers)
        self._write_ready_nodes()
        return children

    def blocks(self) -> Iterator[bytes]:
        """The tree as far as it is written, as a gzip file."""
        self.file.seek(0)
        yield from iter(lambda: self.file.read(_BLOCK), b"")
        yield self._packer.flush()

    def _fix_lines(self, previous: Ints, rounds: Floats) -> tuple[str, Ints]:
        # Numba takes long to import, and the command line needs this module's `Destination`.
        from assignopt.certificates.fix_lines import fix_lines

        text, multipliers = fix_lines(previous, rounds, *self.grid, self._certificate.task_order)
        return text.tobytes().decode(), multipliers

    def _write_ready_nodes(self) -> None:
        while self._waiting and self._waiting[-1].text:
            node = self._waiting.pop()
            self._write(node.text)
            self._waiting += reversed(node.children)
            node.children = ()  # or else `top` would keep the whole tree in memory

    def _write(self, text: str) -> None:
        if block := self._packer.compress(text.encode()):
            with writing(self._certificate.path):
                self.file.write(block)
