"""A run in the terminal: while it goes on, and when it has ended."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from assignbench.problems import GAP, PROBLEMS
from assignbench.runs.record import Record
from assignbench.runs.supervisor import Progress
from assignbench.variants.define import Variant
from assignbench.variants.label import Label
from assignopt.problems.labels import Labels, are_positions
from assignopt.runtime.result import STOPS

_LONGEST_ASSIGNMENT = 100


def describe(record: Record, variant: Label, labels: Labels | None = None) -> str:
    """The record as a few aligned lines, with the solution under the instance's names."""
    goal = "minimize" if record.sense == "min" else "maximize"
    problem = PROBLEMS[record.problem]
    agents = record.agents if record.unassigned_cost is None else record.agents - 1
    size = f"{agents} {problem.agents}, {record.tasks} {problem.tasks}"
    stop = STOPS.get(record.stopped_by)
    facts = {
        "instance": f"{record.instance} ({goal}; {size})",
        "variant": f"{variant}, seed {record.seed}",
        "status": f"{record.status}, {stop}" if stop else record.status,
        "message": record.message,
        "proof": _confirmation(record),
        "advice": _advice(record),
        "objective": _number(record.objective),
        "bound": _number(record.bound),
        "gap": _gap(record.objective, record.bound) if record.status == "feasible" else None,
        "cpu seconds": f"{record.cpu_seconds:.3f}",
        **{
            record.meaning_of(name).replace("_", " "): _counter(name, value)
            for name, value in record.counters.items()
        },
        "assignment": _assignment(record.assignment, labels),
        "assignment 2": _assignment(record.assignment2, labels),
        "unassigned": _left_out(record, labels),
    }
    width = max(len(name) for name, value in facts.items() if value)
    lines = (f"{name:<{width}}  {value}" for name, value in facts.items() if value)
    return "\n".join(line.replace("\n", "\n" + " " * (width + 2)) for line in lines)


@contextmanager
def live_progress(variant: Variant) -> Iterator[Progress | None]:
    """On a terminal, one line that is rewritten as the solver adds to its trace."""
    if not sys.stderr.isatty():
        yield None
        return
    steps = "nodes" if variant.method in ("exact", "branch-and-price") else "iteration"

    def show(point: Mapping[str, float]) -> None:
        best, bound, master = map(point.get, ("objective", "bound", "master_value"))
        facts = {
            steps: f"{point['iteration']:,}",
            "bound": None if bound is None else f"{bound:.8g}",
            "master": None if master is None else f"{master:.8g}",
            "best": None if best is None else f"{best:.10g}",
            "gap": _gap(best, bound),
        }
        line = "  ".join(f"{name} {value}" for name, value in facts.items() if value)
        print(f"\r\x1b[K{point['seconds']:.1f} s  {line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _number(value: float | str | None) -> str | None:
    if value is None or isinstance(value, str):
        return value
    return f"{value:.0f}" if value == round(value) else f"{round(value, 9):.13g}"


def _counter(name: str, value: float | str) -> str | None:
    is_time = name.endswith("_seconds") and not isinstance(value, str)
    return f"{value:.3f}" if is_time else _number(value)


def _gap(objective: float | None, bound: float | None) -> str | None:
    if not objective or bound is None:
        return None
    return f"{abs(1 - bound / objective):.3%}"


def _confirmation(record: Record) -> str | None:
    if record.unconfirmed:
        return "unconfirmed: it rests on the variant's own word"
    return record.confirmed_by and f"confirmed by {record.confirmed_by}"


def _advice(record: Record) -> str | None:
    if record.status == "infeasible" and record.problem == GAP.name:
        return "--unassigned COST lets tasks be left out, at that cost each"
    return None


def _assignment(assignment: list[int] | None, labels: Labels | None) -> str | None:
    """Each task's agent in turn, or if they have names, a line for each agent with its tasks."""
    if assignment is None:
        return None
    if len(assignment) > _LONGEST_ASSIGNMENT:
        return "see --json, or write it with --output FILE"
    if labels is None:
        return " ".join(map(str, assignment))
    agents = [name for name in labels.agents if name is not None]
    if are_positions(agents) and are_positions(labels.tasks):
        return " ".join(str(agent) if agent < len(agents) else "-" for agent in assignment)
    return "\n".join(
        f"{_printable(name)}: {', '.join(_tasks_of(agent, assignment, labels)) or 'none'}"
        for agent, name in enumerate(agents)
    )


def _left_out(record: Record, labels: Labels | None) -> str | None:
    if record.unassigned_cost is None or record.assignment is None or labels is None:
        return None
    tasks = _tasks_of(labels.agents.index(None), record.assignment, labels)
    if not tasks:
        return "none"
    count = f"{len(tasks)} of {record.tasks}, at a cost of {_number(record.unassigned_cost)} each"
    return f"{', '.join(tasks)} ({count})"


def _tasks_of(agent: int, assignment: list[int], labels: Labels) -> list[str]:
    pairs = zip(labels.tasks, assignment, strict=True)
    return [_printable(task) for task, chosen in pairs if chosen == agent]


def _printable(name: object) -> str:
    """A name from a file must not send control codes to the terminal."""
    return str(name) if str(name).isprintable() else repr(name)
