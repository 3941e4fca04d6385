"""The relations that printed values must satisfy among themselves."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Literal

from assignbench.audit.interval import Interval
from assignbench.audit.precision import INTEGER_UNCERTAINTY
from assignbench.audit.proven import claimed_quantity
from assignbench.papers.model import Place, Statistic
from assignbench.papers.printed import Formula, Papers
from assignbench.papers.quantities import side_of_optimum

_IN_ORDER = [
    ("best_node", "nodes"),
    ("best_seconds", "proof_seconds"),
]
"""Quantities of one method in one row, none of which can exceed the next."""
_IN_ORDER_BY_SENSE: dict[str | None, list[tuple[str, ...]]] = {
    "min": [("lower_bound", "master_value"), ("best_value", "mean_value", "worst_value")],
    "max": [("worst_value", "mean_value", "best_value")],
    None: [],
}


@dataclass(frozen=True, eq=False)
class Check:
    kind: Literal["arithmetic", "logic", "repetition"]
    places: tuple[Place, ...]
    """The values that it relates. For arithmetic, the derived value comes first."""
    side: Callable[[Sequence[Interval]], int]
    """0 if the relation holds for these values at the places, else the way in which it fails."""
    complaint: str
    statistic: Statistic | None = None
    """Given if the first value is just this statistic of the others."""


def checks(papers: Papers) -> Iterator[Check]:
    printed = [place for place, value in papers.values.items() if value.text]
    for place in printed:
        if (formula := papers.formula(place)) and (check := arithmetic(papers, place, formula)):
            yield check
    single = [place for place in printed if papers.single(place)]  # means may cover other rows
    pairs = [*_within_a_method(papers, single), *_across_the_optimum(papers, single)]
    yield from (_at_most(papers, *pair) for pair in dict.fromkeys(pairs))
    yield from _repetitions(papers, printed)


def identity(papers: Papers, place: Place) -> object:
    """A key that is equal for the places that report the same thing, in whichever table."""
    row, runs = papers.row(place), papers.runs(place)
    if papers.single(place):
        is_optimum = place.quantity == claimed_quantity(papers, place) == "optimum"
        if is_optimum and not assumed(papers, place):
            if name := papers.catalog_name(place):
                return name, papers.sense(place)
            if papers.experiment(place):
                return runs, row.name, papers.sense(place)
        return runs, row.name, place.method, place.quantity
    if row.summary and not papers.experiment(place):
        return place  # its rows may repeat the instances of another summary
    summary = row.summary or "mean", frozenset(papers.instances(place))
    return runs, summary, place.method, place.quantity, papers.column(place).unsigned


def assumed(papers: Papers, place: Place) -> str:
    """What a value's reading rests on that is not borne out, if anything. It can follow "if"."""
    is_guessed = papers.column(place).guessed and not papers.row(place).summary
    return papers.values[place].assumed or ("its column is read rightly" if is_guessed else "")


def described(papers: Papers, place: Place) -> str:
    """A place in words. A table that was given alone is spoken of by its own headings."""
    if papers.named[place.paper].folder:
        return str(place)
    table = f" in table {place.table}" if len(papers.tables) > 1 else ""
    return f"{papers.column(place).heading or place.quantity} of {place.row}{table}"


def arithmetic(papers: Papers, place: Place, formula: Formula) -> Check | None:
    """The check that a value follows a formula. `None` if the printed inputs give no result."""
    values = papers.values
    inputs = [part for part in formula.inputs if values[part].text]
    try:
        result = formula.apply({part: values[part].value for part in inputs})
    except ZeroDivisionError:
        return None
    if result is None:
        return None

    def side(intervals: Sequence[Interval]) -> int:
        derived, *known = intervals
        recomputed = formula.apply(dict(zip(inputs, known, strict=True)))
        assert recomputed is not None  # the same inputs gave a result above
        return derived.side_of(recomputed)

    gives = f"{formula.text} gives {result:z.{max(values[place].decimals, 0) + 1}f}"
    complaint = f"{described(papers, place)} prints {values[place].text}, but {gives}"
    return Check("arithmetic", (place, *inputs), side, complaint, papers.row(place).summary)


def _within_a_method(papers: Papers, places: list[Place]) -> Iterator[tuple[Place, Place]]:
    printed = set(places)
    for place in places:
        for order in [*_IN_ORDER, *_IN_ORDER_BY_SENSE[papers.sense(place)]]:
            if place.quantity in order:
                beside = (place._replace(quantity=quantity) for quantity in order)
                yield from pairwise(other for other in beside if other in printed)


def _across_the_optimum(papers: Papers, places: list[Place]) -> Iterator[tuple[Place, Place]]:
    """No value at or below an instance's optimum exceeds one at or above it, whatever the method.

    Each is set against the tightest on the other side, so that there are not quadratically many.
    """
    sides: dict[object, tuple[list[Place], list[Place]]] = {}
    for place in places:
        sense = papers.sense(place)
        side = side_of_optimum(claimed_quantity(papers, place), sense)
        if side is not None:
            instance = place.paper, place.table, papers.instances(place), sense
            below, above = sides.setdefault(instance, ([], []))
            below += [place] if side <= 0 else []
            above += [place] if side >= 0 else []
    for below, above in sides.values():
        for high in _tightest(papers, above, min):
            yield from ((low, high) for low in below if low != high)
        for low in _tightest(papers, below, max):
            yield from ((low, high) for high in above if low != high)


def _tightest(papers: Papers, places: list[Place], choose: Callable[..., Place]) -> Iterable[Place]:
    """The tightest of all, and the tightest of those whose reading is not in doubt."""
    sure = [place for place in places if not assumed(papers, place)]
    groups = filter(None, [sure, places])
    return dict.fromkeys(choose(group, key=lambda x: papers.values[x].value) for group in groups)


def _at_most(papers: Papers, small: Place, large: Place) -> Check:
    """Rounding keeps the order of two numbers, so an integer may not exceed the other by one."""
    a, b = papers.values[small], papers.values[large]
    are_integers = papers.quantity(small).kind == "value" and a.decimals == b.decimals == 0
    margin = INTEGER_UNCERTAINTY if are_integers else 0.0
    text = (
        f"{described(papers, small)} prints {a.text},"
        f" above {described(papers, large)}, which prints {b.text}"
    )
    return Check("logic", (small, large), lambda v: max(0, (v[0] + margin).side_of(v[1])), text)


def _repetitions(papers: Papers, places: list[Place]) -> Iterator[Check]:
    values = papers.values
    same: dict[object, dict[str, Place]] = {}
    for place in places:
        same.setdefault(identity(papers, place), {}).setdefault(values[place].text, place)
    for group in same.values():
        for pair in combinations(group.values(), 2):
            prints = [f"{values[place].text} in {described(papers, place)}" for place in pair]
            text = f"the same value is {prints[0]}, and {prints[1]}"
            yield Check("repetition", pair, lambda v: v[0].side_of(v[1]), text)
