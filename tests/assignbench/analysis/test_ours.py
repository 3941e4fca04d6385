import pytest

from assignbench.analysis.ours import measured
from support.harness import record


@pytest.mark.parametrize(
    ("sense", "origin", "objective", "bound", "counter", "expected"),
    [
        ("min", "built-in", 12, 10, 9.5, [9.5, 12]),
        ("max", "built-in", 10, 12, 12.5, [10, 12.5]),
        ("max", "plugin", 10, 12, 9.5, [9.5, 12]),
    ],
)
def test_our_lower_bound_lies_below_our_upper_bound_in_either_sense(
    sense, origin, objective, bound, counter, expected
):
    counters = {"lower_bound": counter}
    run = record(
        sense=sense, variant_origin=origin, objective=objective, bound=bound, counters=counters
    )
    assert [measured(run, name, None) for name in ("lower_bound", "upper_bound")] == expected
