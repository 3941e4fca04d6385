"""The file of `assignbench solve --tree`: one line for each node that was explored."""

import math
from collections.abc import Sequence
from pathlib import Path

from assignbench.problems import PROBLEMS
from assignbench.runs.execute import permutation
from assignbench.runs.steps import Step
from assignopt.formats.table import write_table
from assignopt.problems import Instance

_COLUMNS = [
    *("node", "parent", "depth", "decision", "bound"),
    *("outcome", "incumbent", "global_bound", "seconds"),
]


def write_tree(file: Path, nodes: Sequence[Step], instance: Instance, seed: int) -> None:
    """The solver saw the seed's permutation, and the file has the instance's own names."""
    problem, labels = PROBLEMS[instance.problem], instance.labels
    agents, tasks = permutation(instance, seed)
    agent_names = [labels.agents[i] if labels else i for i in agents.tolist()]
    task_names = [labels.tasks[j] if labels else j for j in tasks.tolist()]

    def in_words(kind: str, of_tasks: Sequence[int], of_agents: Sequence[int]) -> str:
        which = " and ".join(str(task_names[j]) for j in of_tasks)
        if kind in ("together", "apart"):
            return f"{problem.tasks} {which} {kind}"
        where = " or ".join(str(agent_names[i]) for i in of_agents)
        to = "to" if kind == "assigned" else "not to"
        return f"{problem.task} {which} {to} {problem.agent} {where}"

    def line(node: Step) -> list[object]:
        decision = "; ".join(in_words(*each) for each in node["decisions"])
        return [_cell((node | {"decision": decision})[name]) for name in _COLUMNS]

    write_table(file, _COLUMNS, map(line, nodes), mark=True)


def _cell(value: object) -> object:
    """An infinite bound or incumbent stands for none, and is left empty."""
    if isinstance(value, float):
        return f"{round(value, 6):.13g}" if math.isfinite(value) else None
    return value
