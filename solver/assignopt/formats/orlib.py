"""The text format of OR-Library and of Yagiura.

An instance is `m n`, the m × n costs, the m × n weights and the m capacities. OR-Library puts the
number of instances first; Yagiura's files hold one, with no count.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import accumulate, groupby, islice, pairwise, permutations
from typing import NamedTuple, cast

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.errors import InputError, within
from assignopt.formats import Stored, limits
from assignopt.formats.headings import Role, role_named, roles_mentioned
from assignopt.formats.numerals import spell
from assignopt.formats.stream import Stream, read_stream
from assignopt.problems.gap import GapInstance, Sense

_BLOCKS = ("cost", "weight", "capacity")
_LONGEST_HEADING = 120
_TIME = re.compile(r"\b(time|duration|hour|zeit|dauer|stunden|aufwand|tempo|tiempo)", re.IGNORECASE)


class _Heading(NamedTuple):
    """A line or a comment that speaks of one of the three blocks."""

    line: int
    position: int
    """How many numbers of its instance stand above it, the two sizes not counted."""
    block: str
    named: Role | None
    """The role, if the line says nothing else."""
    is_time: bool
    """A time may be the weight, but also what is minimized."""


def parse_orlib(text: str, sense: Sense = "min") -> list[GapInstance]:
    """The instances in a text, in this sense."""
    return [cast(GapInstance, stored.instance) for stored in read_orlib(text, sense)]


def read_orlib(text: str, sense: Sense | None = None) -> list[Stored]:
    """The instances in a text. Headings may give the blocks another order, or name profits."""
    stream, instances = read_stream(text, lambda stream: (stream, _instances(stream)))
    lines = list(_lines_with_a_role(text))
    positions = [stream.numbers_before(line) for line, *_ in lines]
    line_ends = np.unique(stream.line_ends)
    start = len(stream.values) - sum(map(len, instances))
    found = []
    for index, numbers in enumerate(instances, start=1):
        first, end = start + 2, start + len(numbers)
        own = range(bisect_left(positions, first), bisect_left(positions, end))
        labels = [_Heading(lines[k][0], positions[k] - first, *lines[k][1:]) for k in own]
        breaks = line_ends[slice(*line_ends.searchsorted([first, end], side="right"))] - first
        with within(f"instance {index}") if len(instances) > 1 else nullcontext():
            found.append(_stored(numbers, labels, breaks, sense))
        start = end
    return found


def to_orlib(instance: GapInstance) -> str:
    """One instance with no count, an agent to a line."""
    rows = [*instance.cost.tolist(), *instance.weight.tolist(), instance.capacity.tolist()]
    body = "".join(" ".join(str(spell(value)) for value in row) + "\n" for row in rows)
    return f"{instance.agents} {instance.tasks}\n{body}"


def _stored(numbers: Floats, labels: list[_Heading], breaks: Ints, sense: Sense | None) -> Stored:
    """One instance. `breaks` are the positions at which its lines end."""
    m, n = int(numbers[0]), int(numbers[1])
    sizes = dict(zip(_BLOCKS, (m * n, m * n, m), strict=True))
    times = [h for h in labels if h.is_time and (h.block, h.position) == ("weight", 0)]
    spans, warnings = _block_spans(sizes, [label for label in labels if label not in times])
    if times and spans["cost"].start == 0:
        warnings.append(
            f"the times below line {times[0].line} come first, and so were read as the costs; "
            "if they are the weights, head them `Weights`"
        )
    cost, weight, capacity = (numbers[2:][spans[b].start : spans[b].stop] for b in _BLOCKS)
    if 1 < m != n and all(_has_lines_of(m, spans[block], breaks) for block in _BLOCKS[:2]):
        warnings.append(
            f"each block has {n} lines of {m} numbers, so its rows may be tasks; it was read as "
            f"the format has it, with the {n} numbers of the first agent first. If the rows are "
            "tasks, transpose the blocks, or drop the line of sizes, put the headings cost, weight "
            "and capacity above the blocks, and save it as CSV"
        )
    has_profits = any(label.named == "profit" for label in labels)
    sense = sense or ("max" if has_profits else "min")
    instance = GapInstance(cost.reshape(m, n), weight.reshape(m, n), capacity, sense)
    return Stored(instance, states_sense=has_profits, warnings=warnings)


def _block_spans(
    sizes: dict[str, int], labels: list[_Heading]
) -> tuple[dict[str, range], list[str]]:
    """Where each block lies: in the first order that puts every heading at its own block."""
    orders = []
    for order in permutations(_BLOCKS):
        ends = accumulate(sizes[block] for block in order)
        orders.append({b: range(end - sizes[b], end) for b, end in zip(order, ends, strict=True)})
    usual, plain = orders[0], [label for label in labels if label.named]
    for evidence in labels, plain:  # a longer remark may mention a block without heading it
        fitting = [o for o in orders if all(h.position in o[h.block] for h in evidence)]
        if fitting and fitting[0] is usual:
            return usual, []
        if fitting:
            order_read = ", ".join(fitting[0])
            return fitting[0], [f"the blocks were read as their headings say: {order_read}"]
    stray = next(label for label in plain if label.position not in usual[label.block])
    complaint = f"the heading {stray.named} on line {stray.line} stands at no block of that size"
    if len({label.position for label in plain}) > 1:
        raise InputError(f"{complaint}; check the two sizes and the count of each block's numbers")
    return usual, [f"{complaint}; the blocks were read in the order {', '.join(_BLOCKS)}"]


def _has_lines_of(width: int, span: range, breaks: Ints) -> bool:
    own = breaks[(breaks > span.start) & (breaks <= span.stop)]
    return np.array_equal(own, np.arange(span.start + width, span.stop + 1, width))


def _lines_with_a_role(text: str) -> Iterator[tuple[int, str, Role | None, bool]]:
    """Each line or comment that mentions one role, as a `_Heading` without its position."""
    line, counted = 1, 0
    for match in re.finditer(r"[^\W\d_]{3}.*", text):
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        words = match[0][:_LONGEST_HEADING]
        if len(roles := roles_mentioned(words)) == 1:
            role = roles.pop()
            block = "cost" if role == "profit" else role
            yield line, block, role_named(words), bool(_TIME.search(words))


def _instances(stream: Stream) -> list[Floats]:
    """Each instance's numbers. The lines, or else the total, tell a count of instances from m."""
    values = np.frombuffer(stream.values)
    fits, errors = [], []
    for counted in _layouts(stream.widths()[:2].tolist()):
        try:
            fits.append(list(_counted(values)) if counted else [_single(values)])
        except InputError as error:
            errors.append(str(error))
    if not fits:
        expected = "; or, if the first number is a count: ".join(errors)
        raise InputError(expected + stream.skipped + _blocks_found(stream))
    if len(fits) > 1:
        raise InputError(
            "the first number could count the instances or the agents; "
            "put `m n` on a line of its own"
        )
    return fits[0]


def _blocks_found(stream: Stream) -> str:
    """For a file that has two matrices of one shape but fits no layout: what it does hold."""
    runs = groupby(np.diff(stream.line_ends, prepend=0))
    shapes = ((sum(1 for _ in lines), int(width)) for width, lines in runs if width)
    blocks = list(islice(shapes, 9))
    if len(blocks) > 8 or not any(a == b and min(a) > 1 for a, b in pairwise(blocks)):
        return ""
    found = ", ".join(_shape(*block) for block in blocks)
    return (
        f". The file holds {found}. After `m n` come the costs, the weights and the "
        "capacities, unless headings such as `Capacities` above the blocks give their order"
    )


def _shape(rows: int, width: int) -> str:
    if rows == width == 1:
        return "one number"
    if 1 in (rows, width):
        return f"a {'line' if rows == 1 else 'column'} of {rows * width} numbers"
    return f"a {rows} × {width} matrix"


def _layouts(widths: list[int]) -> list[bool]:
    """Whether the file may start with a count: `m n` alone on a line settles it."""
    if widths[0] == 2 and widths != [2, 2]:
        return [False]
    return [True] if widths == [1, 2] else [False, True]


def _single(values: Floats) -> Floats:
    size, expectation = _size(values)
    if len(values) != size:
        raise InputError(f"{expectation}, found {len(values):,}")
    return values


def _counted(values: Floats) -> Iterator[Floats]:
    count = _count(values[0], "instances")
    limits.check_count(count, limits.MAX_INSTANCES, "instances")
    rest = values[1:]
    for index in range(1, count + 1):
        if not len(rest):
            raise InputError(f"expected {count} instances, found {index - 1}")
        with within(f"instance {index} of {count}"):
            block = _single(rest if index == count else rest[: _size(rest)[0]])
        yield block
        rest = rest[len(block) :]


def _size(values: Floats) -> tuple[int, str]:
    """How many numbers the instance that starts here has, and that in words."""
    if len(values) < 2:
        raise InputError("ends before the number of tasks")
    m, n = _count(values[0], "agents"), _count(values[1], "tasks")
    limits.check_size(m, n)
    size = 2 + 2 * m * n + m
    return size, f"expected {size:,} numbers for {m} agents and {n} tasks (the two sizes included)"


def _count(value: float, what: str) -> int:
    if not (value >= 1 and value.is_integer()):
        raise InputError(f"the number of {what} must be a whole number above 0, not {value:g}")
    return int(value)
