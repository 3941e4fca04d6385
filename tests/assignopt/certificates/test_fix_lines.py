"""The kernel writes what Python's formatting would."""

import numpy as np
import pytest

from assignopt.certificates.checker import MAX_SUM
from assignopt.certificates.fix_lines import fix_lines
from assignopt.certificates.writer import line

pytestmark = pytest.mark.kernels


def test_each_line_holds_the_changes_on_the_grid_in_the_tasks_order():
    rng = np.random.default_rng(0)
    for _ in range(300):
        tasks, limit = rng.integers(1, 8), 2 ** rng.integers(MAX_SUM.bit_length())
        shape = rng.integers(4), tasks
        rounds = rng.integers(-12, 13, shape) * 10.0 ** rng.integers(-3, 18, shape)
        previous, order = rng.integers(-limit, limit + 1, tasks), rng.permutation(tasks)
        on_grid = np.vstack([previous, np.rint(rounds * 4).clip(-limit, limit).astype(np.int64)])

        text, last = fix_lines(previous, rounds, 4.0, float(limit), order)

        changes = np.diff(on_grid, axis=0)[:, order].tolist()
        assert text.tobytes().decode() == "".join(line("fix", row) for row in changes)
        assert last.tolist() == on_grid[-1].tolist()
        assert previous.tolist() == on_grid[0].tolist()
