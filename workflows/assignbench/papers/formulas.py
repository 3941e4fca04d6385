"""Formulas such as `100 * (best_value - optimum) / optimum`, parsed and never run as code.

One formula makes our value, from floats, and checks the printed one, from intervals.
"""

import ast
import math
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from assignopt import InputError
from assignopt.errors import unknown

Number = Any
"""A float or an interval."""

AVERAGES = ("mean", "mean_of_means")
"""`mean(x)` averages over the instances of a row, and `mean_of_means(x)` over the printed rows of
means that cover them."""

_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_FUNCTIONS: dict[str, Callable[..., Number]] = {"abs": abs, "ceil": math.ceil, "floor": math.floor}
_LONGEST = 500  # characters, which keeps the nesting far below Python's recursion limit


def mean(values: Sequence[Number]) -> Number:
    return total(values) / len(values)


def total(values: Sequence[Number]) -> Number:
    return sum(values[1:], values[0])


def least(values: Sequence[Number]) -> Number:
    """The minimum. An interval computes its own, end by end."""
    interval = next((value for value in values if hasattr(value, "least")), None)
    return min(values) if interval is None else interval.least(values)


def greatest(values: Sequence[Number]) -> Number:
    return -least([-value for value in values])


STATISTICS = {"mean": mean, "total": total, "min": least, "max": greatest}
"""What a summary row can print about the rows that it covers."""


class Reference(NamedTuple):
    """A quantity of the same row, written `seconds` or, with a method, `seconds["tabu"]`."""

    quantity: str
    method: str | None = None


class Operation(NamedTuple):
    """An operator or a function, applied to its operands."""

    function: Callable[..., Number]
    operands: tuple["Term", ...]


class Average(NamedTuple):
    """The mean of a term over other rows. `name` is one of `AVERAGES`."""

    name: str
    term: "Term"


Term = float | Reference | Operation | Average


@dataclass(frozen=True)
class Expression:
    """A parsed formula."""

    source: str
    term: Term
    says: str = ""
    """The formula in words, for the reason of a verdict."""

    @property
    def text(self) -> str:
        return self.says or self.source

    @property
    def references(self) -> list[Reference]:
        return [term for term in _terms(self.term) if isinstance(term, Reference)]

    @property
    def averages(self) -> bool:
        """Whether it reaches beyond its own row."""
        return any(isinstance(term, Average) for term in _terms(self.term))

    def evaluate(self, value_of: Callable[[Reference], Number | None]) -> Number | None:
        """Its value within one row, or `None` if a value that it needs is missing."""

        def value(term: Term) -> Number | None:
            if isinstance(term, Reference):
                return value_of(term)
            if isinstance(term, Operation):
                return applied(term.function, [value(operand) for operand in term.operands])
            return None if isinstance(term, Average) else term

        return value(self.term)


def applied(function: Callable[..., Number], operands: list[Number | None]) -> Number | None:
    """The function's value, or `None` if an operand is missing or the value overflows."""
    if any(operand is None for operand in operands):
        return None
    value = function(*operands)
    if isinstance(value, int | float):  # `ceil` gives an integer, which would grow without limit
        return float(value) if math.isfinite(value) else None
    return value


def parse(source: str, says: str = "") -> Expression:
    """Read a formula.

    Parameters
    ----------
    source
        Numbers and quantities, joined by `+ - * /`, `abs`, `ceil`, `floor`, `min`, `max`,
        `mean` and `mean_of_means`.
    says
        The same in words.

    Returns
    -------
    Expression

    Examples
    --------
    >>> gap = parse("100 * (best_value - optimum) / optimum")
    >>> gap.evaluate(lambda name: {"best_value": 102, "optimum": 100}[name.quantity])
    2.0
    """
    if len(source) > _LONGEST:
        raise InputError(f"a formula may have at most {_LONGEST} characters")
    try:
        tree = ast.parse(" ".join(source.split()), mode="eval")
    except (SyntaxError, ValueError):
        raise InputError(f"cannot read the formula {source!r}") from None
    expression = Expression(source, _term(tree.body), says)
    for part in (Expression(source, term) for term in _terms(expression.term)):
        if not (part.references or part.averages or _has_a_value(part)):
            raise InputError(f"the formula {source!r} divides by 0, or has too large a number")
    return expression


def _has_a_value(constant: Expression) -> bool:
    try:
        return constant.evaluate(lambda _: None) is not None
    except ZeroDivisionError:
        return False


def _term(node: ast.expr) -> Term:
    match node:
        case ast.Constant(value=int() | float() as number):
            if not abs(number) < 1e300:
                raise InputError("a formula's numbers must be below 1e300")
            return float(number)
        case ast.Name(id=quantity):
            return Reference(quantity)
        case ast.Subscript(
            value=ast.Name(id=quantity),
            slice=ast.Name(id=method) | ast.Constant(value=str() as method),
        ):
            return Reference(quantity, method)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return Operation(operator.neg, (_term(operand),))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return Operation(_OPERATORS[type(op)], (_term(left), _term(right)))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            return _call(name, tuple(map(_term, arguments)))
    raise InputError(
        f"a formula cannot hold {ast.unparse(node)!r}: use numbers, quantities, + - * / and"
        ' functions, and name a method as in seconds["my-method"]'
    )


def _call(name: str, operands: tuple[Term, ...]) -> Term:
    if name in ("min", "max"):
        if len(operands) < 2:
            raise InputError(f"{name} takes two or more values")
        return Operation(lambda *values: STATISTICS[name](values), operands)
    if name not in (*_FUNCTIONS, *AVERAGES):
        raise unknown("function", name, [*_FUNCTIONS, "min", "max", *AVERAGES])
    if len(operands) != 1:
        raise InputError(f"{name} takes one value")
    if name in AVERAGES:
        return Average(name, operands[0])
    return Operation(_FUNCTIONS[name], operands)


def _terms(term: Term) -> Iterator[Term]:
    yield term
    if isinstance(term, Operation):
        for operand in term.operands:
            yield from _terms(operand)
    elif isinstance(term, Average):
        yield from _terms(term.term)
