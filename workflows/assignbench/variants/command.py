"""Handing an instance to an external program, and reading its answer."""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from assignopt import Budget, GapInstance, Result
from assignopt.clock import CLOCK
from assignopt.formats.files import write_instance
from assignopt.problems import Instance

_NO_LIMIT = 1e9  # what a program is told when there is no time limit


def run_command(
    command: Sequence[str], folder: Path, text: bool, instance: Instance, seed: int, budget: Budget
) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        given = Path(scratch, "instance.txt" if text else "instance.json")
        solution = Path(scratch, "solution")
        with CLOCK.paused():
            plain = _minimized(instance) if text and isinstance(instance, GapInstance) else instance
            write_instance(given, plain)
        values = {
            "{instance}": str(given),
            "{solution}": str(solution),
            "{seed}": str(seed),
            "{time_limit}": f"{min(budget.remaining, _NO_LIMIT):.3f}",
        }
        to_file = any("{solution}" in word for word in command)
        words = [_filled(word, values) for word in command]
        output = None if to_file else subprocess.PIPE
        done = subprocess.run(words, cwd=folder, stdout=output, text=True, check=True)
        result = _parsed(solution.read_text() if to_file else done.stdout)
    if plain.sense != instance.sense and result.bound is not None:
        return replace(result, bound=-result.bound)
    return result


def _filled(word: str, values: dict[str, str]) -> str:
    for placeholder, value in values.items():
        word = word.replace(placeholder, value)
    return word


def _minimized(instance: GapInstance) -> GapInstance:
    """What the text format can hold: profits are negated, and a forbidden pair does not fit."""
    cost = instance.cost if instance.sense == "min" else -instance.cost
    too_heavy = np.floor(instance.capacity)[:, None] + 1
    weight = np.where(instance.allowed, instance.weight, too_heavy)
    return GapInstance(np.where(instance.allowed, cost, 0), weight, instance.capacity)


def _parsed(answer: str) -> Result:
    if answer.lstrip().startswith("{"):
        return Result(**json.loads(answer))
    return Result(assignment=[int(word) for word in answer.split()] or None)
