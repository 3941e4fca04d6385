"""Solution files: a table of tasks and agents, JSON, a list of agents, or a 0/1 matrix."""

import json
import math
import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from assignopt.arrays import Floats
from assignopt.errors import InputError, quoted, within
from assignopt.formats import headings
from assignopt.formats.atomic import write_atomically
from assignopt.formats.documents import looks_like_json, parse_json
from assignopt.formats.grids import Grid, csv_grid, is_workbook, workbook_grids
from assignopt.formats.layouts.blocks import Block, find_blocks
from assignopt.formats.layouts.matrices import data_lines
from assignopt.formats.stream import Stream, read_stream
from assignopt.formats.table import LINES_SEARCHED, Row, Table, column_key, find_header, write_table
from assignopt.formats.text import read_bytes, read_text
from assignopt.problems import Instance, Labels
from assignopt.problems.feasibility import feasible_start
from assignopt.problems.labels import are_positions

_COLUMNS = {"assignment": "agent", "assignment2": "agent2"}
_CELL_WORDS = {"cell": "task", "switch": "agent", "switch2": "agent2", "agent2": "agent2"}
_INTEGRALITY = 1e-5  # a MIP solver writes 0.999999 for 1

_Entry = tuple[str, Any, Any]
"""Where it stands, the task and its agent."""


@dataclass(frozen=True)
class Solution:
    """One 0-based agent for each task. Whether that is feasible is for a checker to say."""

    assignment: list[int]
    assignment2: list[int] | None = None
    reading: str = ""
    """How the file was understood, where the user should be told: "it counts from 1"."""

    @property
    def assignments(self) -> tuple[list[int], ...]:
        second = self.assignment2
        return (self.assignment,) if second is None else (self.assignment, second)


def write_solution(
    path: Path,
    assignment: Sequence[int],
    labels: Labels | None = None,
    assignment2: Sequence[int] | None = None,
) -> None:
    """Write CSV, or JSON if the suffix asks for it, under the user's names if there are any.

    A task that is left out has an empty agent, or null.
    """
    tasks = labels.tasks if labels else range(len(assignment))
    agents = {
        key: [labels.agents[agent] if labels else int(agent) for agent in chosen]
        for key, chosen in zip(_COLUMNS, (assignment, assignment2), strict=True)
        if chosen is not None
    }
    if Path(path).suffix.lower() != ".json":
        rows = zip(tasks, *agents.values(), strict=True)
        write_table(path, ["task", *(_COLUMNS[key] for key in agents)], rows, mark=True)
    elif are_positions(tasks):
        write_atomically(path, json.dumps(agents, ensure_ascii=False) + "\n")
    else:
        named = {key: dict(zip(tasks, chosen, strict=True)) for key, chosen in agents.items()}
        write_atomically(path, json.dumps(named, ensure_ascii=False, indent=2) + "\n")


def read_solution(path: Path, instance: Instance) -> Solution:
    """The solution in a file. The instance's names and sizes tell which form it has."""
    reader = _Reader(instance)
    with within(path):
        if is_workbook(data := read_bytes(Path(path)) if Path(path).is_file() else b""):
            return reader.from_grids(workbook_grids(data, str(path)))
    text = read_text(path)
    with within(path):
        if re.fullmatch(r"\s*(array)?[\[(][-+.\d\s,\[\]()]*", text) and not _is_json(text):
            text = re.sub(r"array|[\[\]()]", " ", text)  # as NumPy prints it
        if looks_like_json(text):
            return reader.from_json(parse_json(text))
        if header := find_header(text, lambda cells: len(_table_columns(cells))):
            return reader.from_grids([header.grid(text)])
        if text.partition("\n")[0].strip().casefold() == "task":
            raise InputError("the header on line 1 has no column agent")
        try:
            solution = read_stream(text, reader.from_stream)
        except InputError:
            if labelled := reader.from_labelled(csv_grid(text)):
                return labelled
            raise
        if len(solution.assignment) == instance.tasks:
            return solution
        return reader.from_labelled(csv_grid(text)) or solution  # some numbers may be labels


def _is_json(text: str) -> bool:
    with suppress(InputError):
        return parse_json(text) is not None
    return False


def _table_columns(cells: list[str]) -> dict[str, int]:
    """The columns of a table of tasks and agents, if this is its header."""
    if not cells or cells[0].startswith("# "):
        return {}
    keys = list(map(column_key, cells))
    names = [_CELL_WORDS.get(k) or headings.side_named(c) for k, c in zip(keys, cells, strict=True)]
    columns: dict[str, int] = {
        name: keys.index(name) if name in keys else names.index(name)
        for name in ("task", "agent", "agent2")
        if name in names
    }
    return columns if "task" in columns and "agent" in columns else {}


class _Reader:
    """Reads the solutions of one instance."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._labels = instance.labels or Labels.positions(instance.agents, instance.tasks)
        agents = [name for name in self._labels.agents if name is not None]
        self._agents, self._tasks = len(agents), instance.tasks
        self._agent_names, self._task_names = _index_of(agents), _index_of(self._labels.tasks)
        self._may_leave_out = self._agents < instance.agents
        """Then the instance has one more agent, the last, for the tasks that are left out."""

    def from_json(self, value: Any) -> Solution:
        is_by_label = isinstance(value, dict) and set(value) == set(map(str, self._labels.tasks))
        document = value if isinstance(value, dict) and not is_by_label else {"assignment": value}
        if document.get("assignment") is None:
            raise InputError('holds no "assignment"')
        found = []
        for key in _COLUMNS:
            agents = document.get(key)
            if isinstance(agents, dict):
                found.append([(key, *pair) for pair in agents.items()])
            elif not isinstance(agents, list | None):
                raise InputError(f"{key} must be a list of agents, not {quoted(agents)}")
        if found:
            return self._from_entries(found)
        lists = [document[key] for key in _COLUMNS if document.get(key) is not None]
        if len(lists) == 1 and lists[0] and all(isinstance(row, list) for row in lists[0]):
            return self._from_lines([[_real(x) for x in row] for row in lists[0]])
        if self._agent_names and any(isinstance(agent, str) for agent in lists[0]):
            tasks = self._labels.tasks
            entries = [
                [("assignment", *pair) for pair in zip(tasks, x, strict=False)] for x in lists
            ]
            if all(len(agents) == len(tasks) for agents in lists):
                return self._from_entries(entries)
        if "format" in document:  # a run record always counts from 0
            return self._completed([self._in_order(agents) for agents in lists])
        return self._numbered([self._in_order(agents) for agents in lists])

    def from_stream(self, stream: Stream) -> Solution:
        # No count guards this list, so a line with a typing error must not pass for a title.
        if stream.interrupted:
            raise InputError(f"expected one agent for each task{stream.skipped}")
        lines = np.split(np.frombuffer(stream.values), stream.widths().cumsum()[:-1])
        return self._from_lines([line.tolist() for line in lines])

    def from_grids(self, grids: list[Grid]) -> Solution:
        tables = [table for grid in grids if (table := _solution_table(grid))]
        matrices = [] if tables else self.labelled_matrices(grids)
        if (count := len(tables) + len(matrices)) != 1:
            raise InputError(
                f"has {count or 'no'} tables with the columns task and agent, or 0/1 "
                f"matrices of {self._agents} agents and {self._tasks} tasks; expected one"
            )
        if matrices:
            return self.from_block(matrices[0])
        table = tables[0]
        table.check_row_lengths([] if self._may_leave_out else ["task", "agent"])
        rows = _chosen_rows(table, self._tasks)
        columns = ["agent", "agent2"] if any(row["agent2"] for row in rows) else ["agent"]
        return self._from_entries(
            [[(f"line {row.line}", row["task"], row[name]) for row in rows] for name in columns]
        )

    def from_labelled(self, grid: Grid) -> Solution | None:
        """A labelled matrix, lines of a task and its agent with no header, or a list of names."""
        if matrices := self.labelled_matrices([grid]):
            return self.from_block(matrices[0])
        rows = [cells[0].split() if grid.width == 1 else cells for cells in grid.rows if any(cells)]
        if rows and not rows[0][0]:  # pandas leaves the heading of its index empty
            rows = rows[1:]
        if len(rows) == self._tasks and all(len(cells) == 2 for cells in rows):
            return self._from_entries([[("a line", task, agent) for task, agent in rows]])
        names = [cell for cells in rows for cell in cells]
        if len(names) == self._tasks and all(name in self._agent_names for name in names):
            return Solution([self._agent_names[name] for name in names])
        return None

    def labelled_matrices(self, grids: list[Grid]) -> list[Block]:
        """The blocks of zeros and ones that have the instance's size, without their totals."""
        found = []
        for block in (block for grid in grids for block in find_blocks(grid)):
            with suppress(InputError):
                block.rows, block.columns = data_lines(block, [])
                values = np.nan_to_num(block.numbers(block.rows, block.columns))
                if sorted(values.shape) == sorted(self._shape) and _is_binary(values):
                    found.append(block)
        return found

    def from_block(self, block: Block) -> Solution:
        """A matrix is put in order by its labels, if they are the instance's names."""
        values = np.nan_to_num(block.numbers(block.rows, block.columns))
        rows = [block.row_label(row) for row in block.rows]
        columns = [block.column_label(column) for column in block.columns]
        if not (self._agent_names and any(rows + columns)):
            return self._from_matrix([values, values.T])
        readings = []
        for matrix, agents, tasks in (values, rows, columns), (values.T, columns, rows):
            orders = _order(self._agent_names, agents), _order(self._task_names, tasks)
            if orders[0] is not None and orders[1] is not None:
                readings.append(matrix[np.ix_(orders[0], orders[1])])
        if not readings:
            raise InputError(f"the labels of the matrix at {block.place} are not the instance's")
        return self._from_matrix(readings)

    @property
    def _shape(self) -> tuple[int, int]:
        return self._agents, self._tasks

    def _from_lines(self, lines: list[list[float]]) -> Solution:
        """A list of agents, a matrix, or a line for each agent with its tasks."""
        values = np.array([value for line in lines for value in line])
        (m, n), widths = self._shape, {len(line) for line in lines}
        if len(values) != n and len(values) == m * n and _is_binary(values):
            by_agent, by_task = values.reshape(m, n), values.reshape(n, m).T
            readings = [x for x, width in ((by_agent, n), (by_task, m)) if widths == {width}]
            return self._from_matrix(readings or [by_agent, by_task])
        first = min(values, default=-1)
        is_each_task_once = first in (0, 1) and sorted(values - first) == list(range(n))
        if len(lines) == m and is_each_task_once and values.max() > m:
            agent_of = {task - first: agent for agent, line in enumerate(lines) for task in line}
            reading = f"it lists each agent's tasks, counted from {first:g}"
            return Solution([agent_of[task] for task in range(n)], reading=reading)
        return self._numbered([self._in_order(values.tolist())])

    def _from_matrix(self, readings: list[Floats]) -> Solution:
        """The one assignment that the matrix stands for, with either side as its rows."""
        readings = [np.round(x) for x in readings if x.shape == self._shape]
        least = 0 if self._may_leave_out else 1
        counts = [matrix.sum(axis=0) for matrix in readings]
        assignments = {
            tuple(np.where(count > 0, matrix.argmax(axis=0), self._agents).tolist())
            for matrix, count in zip(readings, counts, strict=True)
            if ((count >= least) & (count <= 1)).all()
        }
        if not assignments:
            task = int(np.argmax((counts[0] < least) | (counts[0] > 1)))
            raise InputError(
                f"is a 0/1 matrix that gives task {self._task_name(task)} "
                f"to {counts[0][task]:g} agents"
            )
        if len(assignments) > 1:
            raise InputError(
                "is a square 0/1 matrix: are its rows the agents or the tasks? "
                "Write it as a table with the header task,agent"
            )
        return Solution(list(assignments.pop()), reading="it is a 0/1 matrix")

    def _from_entries(self, patterns: list[list[_Entry]]) -> Solution:
        found = [self._by_task(entries) for entries in patterns]
        assignments = [assignment for assignment, _ in found]
        if self._agent_names:
            return self._completed(assignments)
        return self._counted(assignments, tasks_from_one=any(first for _, first in found))

    def _by_task(self, entries: list[_Entry]) -> tuple[list[int | None], int]:
        """Each task's agent, and the number from which the tasks are counted."""
        if not entries:
            raise InputError("assigns no task")
        chosen: dict[int, int | None] = {}
        for place, task, agent in entries:
            index = _index(task, f"{place}: task", self._task_names)
            if index in chosen:
                raise InputError(f"{place}: task {quoted(task)} is assigned twice")
            is_left_out = agent is None or agent == ""
            chosen[index] = (
                None if is_left_out else _index(agent, f"{place}: agent", self._agent_names)
            )
        first = 1 if self._tasks in chosen and 0 not in chosen else 0
        if beyond := chosen.keys() - range(first, first + self._tasks):
            raise InputError(f"task {min(beyond)} is not in the instance, which has {self._tasks}")
        return [chosen.get(first + task) for task in range(self._tasks)], first

    def _in_order(self, agents: Sequence[Any]) -> list[Any]:
        return [
            None if agent is None else _index(agent, f"task {task}: agent")
            for task, agent in enumerate(agents)
        ]

    def _numbered(self, assignments: list[list[Any]]) -> Solution:
        """Lists of numbers, which may also be the agents' names, as 101 and 205 can be."""
        counted, names = self._counted(assignments), self._agent_names
        if not all(str(agent) in names for assignment in assignments for agent in assignment):
            return counted
        by_name = self._completed([[names[str(agent)] for agent in x] for x in assignments])
        if by_name.assignments == counted.assignments:
            return counted
        from_zero = self._completed(assignments)
        if not self._is_feasible(from_zero):
            return replace(by_name, reading="its numbers are the agents' names")
        return replace(from_zero, reading="it counts from 0; for names, write a table task,agent")

    def _counted(self, assignments: list[list[Any]], *, tasks_from_one: bool = False) -> Solution:
        """Agents count from 0, unless only counting from 1 fits."""
        given = [agent for assignment in assignments for agent in assignment if agent is not None]
        from_zero = self._completed(assignments)
        if not given or min(given) < 1 or max(given) > self._agents:
            return replace(from_zero, reading="its tasks count from 1" if tasks_from_one else "")
        lowered = [[None if a is None else a - 1 for a in assignment] for assignment in assignments]
        from_one = replace(self._completed(lowered), reading="it counts from 1")
        if max(given) == self._agents or tasks_from_one:
            return from_one
        if not self._is_feasible(from_one):
            return from_zero
        if self._is_feasible(from_zero):
            return replace(from_zero, reading="it counts from 0, but would also fit from 1")
        return replace(from_one, reading="it counts from 1, and is not feasible if counted from 0")

    def _completed(self, assignments: list[list[Any]]) -> Solution:
        """With the tasks that have no agent left out, if the instance lets them be."""
        for assignment in assignments:
            if None in assignment and not self._may_leave_out:
                raise InputError(
                    f"task {self._task_name(assignment.index(None))} has no agent; "
                    "if tasks may be left out, add --unassigned COST"
                )
        first, *second = [[self._agents if a is None else a for a in x] for x in assignments]
        return Solution(first, second[0] if second else None)

    def _is_feasible(self, solution: Solution) -> bool:
        with suppress(InputError):
            return bool(feasible_start(self._instance, solution))
        return False

    def _task_name(self, task: int) -> str:
        if self._task_names and task < self._tasks:
            return quoted(self._labels.tasks[task])
        return f"{task} (counting from 0)"


def _solution_table(grid: Grid) -> Table | None:
    for top, cells in enumerate(grid.rows[:LINES_SEARCHED]):
        if columns := _table_columns(cells):
            return Table(grid, top, {"agent2": None} | columns)
    return None


def _chosen_rows(table: Table, tasks: int) -> list[Row]:
    """A table may list every pair, with a further column of zeros and ones as a solver's x."""
    rows = table.rows()
    if len(rows) <= tasks:
        return rows
    choices = []
    for column in set(range(table.grid.width)) - set(table.columns.values()):
        with suppress(InputError):
            values = np.array([table.grid.number(index, column) or 0 for index in table.body])
            if _is_binary(values) and 0 < values.round().sum() <= tasks:
                choices.append([row for row, x in zip(rows, values, strict=True) if x > 0.5])
    return choices[0] if len(choices) == 1 else rows


def _index_of(names: Sequence[Hashable]) -> dict[str, int]:
    """Each name's position, or nothing if the names are just the positions."""
    return {} if are_positions(names) else {str(name): k for k, name in enumerate(names)}


def _order(position: dict[str, int], labels: list[str]) -> list[int] | None:
    """Where each name stands among a matrix's labels, or None if they are other names."""
    if not position or not any(labels):
        return list(range(len(labels)))
    if sorted(labels) != sorted(position):
        return None
    return sorted(range(len(labels)), key=lambda index: position[labels[index]])


def _is_binary(values: Floats) -> bool:
    return bool(np.all(np.minimum(np.abs(values), np.abs(values - 1)) <= _INTEGRALITY))


def _real(value: Any) -> float:
    if not (isinstance(value, int | float) and abs(value) < 2**53 and math.isfinite(value)):
        raise InputError(f"{quoted(value)} is not a number")
    return float(value)


def _index(value: Any, what: str, names: dict[str, int] | None = None) -> int:
    if names:
        if (index := names.get(headings.label(str(value)))) is None:
            raise InputError(f"{what} {quoted(value)} is not in the instance")
        return index
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, bool) and float(value).is_integer() and abs(float(value)) < 2**53:
            return int(float(value))
    raise InputError(f"{what} {quoted(value)} is not a whole number")
