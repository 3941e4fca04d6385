import pytest
from hypothesis import given
from hypothesis import strategies as st

from assignbench.audit.interval import Interval
from assignbench.papers.formulas import parse
from assignopt import InputError


@pytest.mark.parametrize(
    "source",
    [
        "__import__('os').getcwd()",
        "optimum.real",
        "optimum ** 2",
        "[x for x in optimum]",
        "lambda: 1",
        "open(optimum)",
        "abs(optimum, 2)",
        "min(optimum)",
        "seconds[0]",
        "'text'",
        "1 +",
        "ceil(1e999)",
        "(1e999 - 1e999) * best_value",
        "best_value + ceil(1e299 * 1e299)",
        "best_value * (1 / 0)",
        "1" + "0" * 400,
        "",
        "-" * 5000 + "1",
    ],
)
def test_only_arithmetic_is_read(source):
    with pytest.raises(InputError):
        parse(source)


def test_a_method_is_named_with_or_without_quotes():
    assert parse('seconds[tabu] / seconds["LG/x"]').references == [
        ("seconds", "tabu"),
        ("seconds", "LG/x"),
    ]


def test_a_missing_input_gives_no_value():
    assert parse("1 + abs(a - b)").evaluate(lambda name: {"a": 1.0}.get(name.quantity)) is None


@pytest.mark.parametrize("source", ["ceil(a * a)", "a * a - a * a", "ceil(a) * ceil(a) / 2"])
def test_a_formula_that_overflows_has_no_value(source):
    assert parse(source).evaluate(lambda name: 1e200) is None


FORMULAS = ["100 * (1 - a / b)", "abs(a - b) / max(a, b, 2)", "-a * b + min(a, 3) - 1 / b"]
AWAY_FROM_ZERO = st.floats(1, 1e4) | st.floats(-1e4, -1)


@given(st.sampled_from(FORMULAS), AWAY_FROM_ZERO, AWAY_FROM_ZERO, st.floats(-0.5, 0.5))
def test_the_interval_holds_the_value_of_any_inputs_within_their_rounding(source, a, b, error):
    formula = parse(source)
    true = formula.evaluate(lambda name: {"a": a + error, "b": b - error}[name.quantity])
    printed = formula.evaluate(lambda name: Interval.around({"a": a, "b": b}[name.quantity], 0.5))
    assert printed.side_of(true) == 0
