"""The rules that a paper's folder declares about each run of its methods.

They follow from our reading of the text, so a value that breaks one is never contradicted by it.
"""

from collections.abc import Iterator, Mapping

from assignbench.audit.interval import Interval
from assignbench.audit.verdicts import Finding
from assignbench.papers.formulas import Expression, parse
from assignbench.papers.model import Place
from assignbench.papers.printed import MissingInput, Papers
from assignbench.papers.schema import Invariant


def broken_invariants(papers: Papers, printed: Mapping[Place, Interval]) -> Iterator[Finding]:
    """One finding for each invariant, however many of the `printed` values break it."""
    for paper in papers:
        for invariant in paper.invariants:
            conditions = [(parse(text), values) for text, values in invariant.when.items()]
            limits = {
                place: limit
                for place in printed
                if place.paper == paper.name
                and _is_about(invariant, papers, place)
                and all(_value(papers, place, x) in values for x, values in conditions)
                and (limit := _broken_limit(invariant, papers, place, printed)) is not None
            }
            if limits:
                text = _described(invariant, papers, limits)
                yield Finding("conflict", tuple(limits), text, cause="broken invariant")


def _is_about(invariant: Invariant, papers: Papers, place: Place) -> bool:
    return (
        place.quantity == invariant.quantity
        and papers.table(place).experiment == invariant.experiment
        and papers.single(place)
        and place.method in (invariant.methods or [place.method])
    )


def _value(papers: Papers, place: Place, expression: Expression) -> float | None:
    """A formula in the place's row, or `None` if the paper does not print all that it needs."""
    try:
        formula = papers.bind(expression, place)
        return formula.apply({each: papers.values[each].value for each in formula.inputs})
    except (MissingInput, ZeroDivisionError):
        return None


def _broken_limit(
    invariant: Invariant, papers: Papers, place: Place, printed: Mapping[Place, Interval]
) -> float | None:
    """The limit that a value passes by more than the rounding of both."""
    for side, expression in [(-1, invariant.at_least), (1, invariant.at_most)]:
        if expression and (limit := _value(papers, place, expression)) is not None:
            rounded = papers.bind(expression, place).apply(printed)
            if rounded is not None and printed[place].side_of(rounded) == side:
                return limit
    return None


def _described(invariant: Invariant, papers: Papers, limits: dict[Place, float]) -> str:
    def excess(place: Place) -> float:
        return abs((papers.values[place].value or 0.0) - limits[place]) / (abs(limits[place]) or 1)

    worst = max(limits, key=excess)
    value = papers.values[worst]
    example = f"{worst} prints {value.text} against {limits[worst]:.{max(value.decimals, 0)}f}"
    broken = f"Yet {example}"
    if len(limits) > 1:
        methods = ", ".join(dict.fromkeys(place.method for place in limits))
        broken = f"Yet {len(limits)} values of {methods} break this. For example, {example}"
    return f"by the paper's description, {invariant.says}. {broken}"
