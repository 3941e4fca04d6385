"""The printed values of papers that are audited together, and how they follow from each other."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from assignbench.instances.catalog import CATALOG
from assignbench.papers.formulas import (
    STATISTICS,
    Average,
    Expression,
    Number,
    Operation,
    Reference,
    Term,
    applied,
    mean,
)
from assignbench.papers.model import Column, Paper, Place, PrintedTable, PrintedValue, Row
from assignbench.papers.quantities import Quantity
from assignbench.papers.schema import Method, PaperExperiment
from assignopt import InputError
from assignopt.problems.gap import Sense

Known = Mapping[Place, Number]
"""Numbers by place. A value that hit a limit is not among them."""
_MEAN_OF_INSTANCES = "mean"


@dataclass(frozen=True)
class Formula:
    """A column's formula, tied to the places of its inputs."""

    text: str
    inputs: tuple[Place, ...]
    apply: Callable[[Known], Number | None]
    """Gives `None` if an input that it cannot do without is missing."""


class Evaluated(NamedTuple):
    """The value of a formula within one row, and the places that it was made from."""

    value: float
    inputs: tuple[Place, ...]


class MissingInput(InputError):
    """A formula names a value that is not printed."""


class Papers:
    """Papers that are audited together. The audit's rules ask it about a place.

    Parameters
    ----------
    papers
        In the order in which to show them.
    changes
        Values to put in place of the printed ones, to see what the audit makes of them.

    Examples
    --------
    >>> row, column = Row("c05100", ("c05100",)), Column("", "optimum")
    >>> values = {("c05100", "", "optimum"): PrintedValue("1931")}
    >>> papers = Papers([Paper("mine", [PrintedTable("1", [row], [column], values)])])
    >>> [(str(place), papers.sense(place)) for place in papers.values]
    [('mine table 1 c05100 optimum', 'min')]
    """

    def __init__(
        self, papers: Iterable[Paper], changes: Mapping[Place, PrintedValue] | None = None
    ) -> None:
        self.named = {paper.name: paper for paper in papers}
        self.tables = {(paper.name, t.number): t for paper in self for t in paper.tables}
        self.values = {
            Place(*where, *key): value
            for where, table in self.tables.items()
            for key, value in table.values.items()
        }
        self.values.update(changes or {})
        self._formulas: dict[Place, Formula | None] = {}
        self._instances: dict[tuple[str, ...], tuple[str, ...]] = {}
        self._by_instance_set: dict[tuple[str, ...], dict[frozenset[str], Evaluated]] = {}

    def __iter__(self) -> Iterator[Paper]:
        return iter(self.named.values())

    def table(self, place: Place) -> PrintedTable:
        return self.tables[place.paper, place.table]

    def row(self, place: Place) -> Row:
        return self.table(place).row_named[place.row]

    def column(self, place: Place) -> Column:
        return self.table(place).column_of[place.method, place.quantity]

    def quantity(self, place: Place) -> Quantity:
        return self.named[place.paper].quantity(place.quantity)

    def method(self, place: Place) -> Method:
        return self.named[place.paper].method(self.table(place).experiment, place.method)

    def experiment(self, place: Place) -> PaperExperiment | None:
        return self.named[place.paper].experiments.get(self.table(place).experiment)

    def runs(self, place: Place) -> tuple[str, ...]:
        """A key that is equal for the values that report the same runs."""
        return self.named[place.paper].runs_of(self.table(place))

    def public(self, place: Place) -> bool:
        """Whether our runs can be on the very instances that the paper used."""
        experiment = self.experiment(place)
        return experiment is None or experiment.public

    def single(self, place: Place) -> bool:
        """Whether the value is about one instance, and no mean or other summary."""
        row = self.row(place)
        return not row.summary and len(row.instances) <= 1

    def instances(self, place: Place) -> tuple[str, ...]:
        """The instances that a value is about. An unknown one goes by the name of its row."""
        if place[:3] not in self._instances:
            row = self.row(place)
            rows = self.table(place).members(row) if row.summary else [row]
            names = (name for each in rows for name in each.instances or [each.name])
            self._instances[place[:3]] = tuple(dict.fromkeys(names))
        return self._instances[place[:3]]

    def catalog_name(self, place: Place) -> str | None:
        """The public instance that a value is about, if it is about one."""
        names = self.row(place).instances
        known = self.single(place) and self.public(place) and names and names[0] in CATALOG
        return names[0] if known else None

    def sense(self, place: Place) -> Sense | None:
        """Whether the row's instance is minimized or maximized, if that is known."""
        name = self.catalog_name(place)
        declared = self.column(place).sense or self.row(place).sense or self.table(place).sense
        return declared or (CATALOG[name].sense if name else None)

    def beside(self, place: Place, quantity: str) -> Place | None:
        """That quantity in the same row: the same method's, the instance's, or the only one."""
        columns = self.table(place).column_of
        methods = [method for method in (place.method, "") if (method, quantity) in columns]
        if not methods:
            methods = [method for method, other in columns if other == quantity]
            if len(methods) != 1:
                return None
        found = place._replace(method=methods[0], quantity=quantity)
        return found if found in self.values else None

    def by_instance_set(
        self, paper: Paper, experiment: str, method: str, formula: Expression
    ) -> dict[frozenset[str], Evaluated]:
        """A formula over one method's printed values, by the instances that a row is about.

        Of the rows that are about the same instances, the first that gives a value counts.
        """
        key = paper.name, experiment, method, formula.source
        if key not in self._by_instance_set:
            found = self._by_instance_set[key] = {}
            for table in (table for table in paper.tables if table.experiment == experiment):
                for row in (row for row in table.rows if row.summary in (None, "mean")):
                    place = Place(paper.name, table.number, row.name, method, "")
                    if evaluated := self._evaluated(formula, place):
                        found.setdefault(frozenset(self.instances(place)), evaluated)
        return self._by_instance_set[key]

    def by_instance(
        self, paper: Paper, experiment: str, method: str, formula: Expression
    ) -> dict[str, float]:
        """`by_instance_set`, for the rows that are about one instance."""
        found = self.by_instance_set(paper, experiment, method, formula)
        return {min(names): each.value for names, each in found.items() if len(names) == 1}

    def settings(self, experiment: str, instance: str) -> dict[str, int | float]:
        """The settings printed for an instance. Those of this experiment's tables come first."""
        places = self._settings.get(instance, [])
        found: dict[str, int | float] = {}
        for place in sorted(places, key=lambda x: self.table(x).experiment != experiment):
            if (value := self.values[place].value) is not None:
                found.setdefault(place.quantity, int(value) if value.is_integer() else value)
        return found

    @cached_property
    def _settings(self) -> dict[str, list[Place]]:
        index: dict[str, list[Place]] = {}
        for place in self.values:
            if self.quantity(place).kind == "setting" and self.single(place):
                index.setdefault(self.instances(place)[0], []).append(place)
        return index

    def _evaluated(self, formula: Expression, place: Place) -> Evaluated | None:
        """The formula on the row's values of the place's method, and on those of the instance."""
        inputs = {}
        for reference in formula.references:
            other = self.beside(place, reference.quantity)
            if not other or (
                other.method not in (place.method, "") and other.quantity != "optimum"
            ):
                return None
            inputs[reference] = other
        try:
            value = formula.evaluate(lambda reference: self.values[inputs[reference]].value)
        except ZeroDivisionError:
            return None
        return None if value is None else Evaluated(value, tuple(inputs.values()))

    def formula(self, place: Place) -> Formula | None:
        """How a value follows from others. `None` if it is measured, or they are not printed."""
        if place not in self._formulas:
            try:
                self._formulas[place] = self._formula(place)
            except MissingInput:
                self._formulas[place] = None
        return self._formulas[place]

    def bind(self, expression: Expression, place: Place) -> Formula:
        """A formula as it applies at one place. Raises `MissingInput` if it does not."""
        formula = self._bind(expression.term, place)
        text = expression.says or formula.text or expression.source
        return Formula(text, tuple(dict.fromkeys(formula.inputs)), formula.apply)

    def _formula(self, place: Place) -> Formula | None:
        row, column = self.row(place), self.column(place)
        expression = column.formula
        if row.summary:
            members = [place._replace(row=each.name) for each in self.table(place).members(row)]
            formula = _summary(row.summary, [each for each in members if each in self.values])
            is_alone = self.named[place.paper].folder is None  # it has no name for its table
            return (
                replace(formula, text=f"the {row.summary} of its column") if is_alone else formula
            )
        if self.method(place).quoted_from:
            return None
        if self.single(place):
            return self.bind(expression, place) if expression else None
        if expression and expression.averages:
            return self.bind(expression, place)
        average = Average(_MEAN_OF_INSTANCES, Reference(place.quantity))
        return self._bind(Operation(abs, (average,)) if column.unsigned else average, place)

    def _bind(self, term: Term, place: Place) -> Formula:
        """Tie a term to its inputs. Only the mean of one column has a text of its own."""
        if isinstance(term, Reference):
            found = self._referred_to(term, place)
            return Formula("", (found,), lambda known: known.get(found))
        if isinstance(term, Average):
            return self._average(term, place)
        if not isinstance(term, Operation):
            return Formula("", (), lambda known: term)
        parts, function = [self._bind(operand, place) for operand in term.operands], term.function
        return Formula(
            f"{parts[0].text}, without its sign" if function is abs and parts[0].text else "",
            tuple(input for part in parts for input in part.inputs),
            lambda known: applied(function, [part.apply(known) for part in parts]),
        )

    def _average(self, average: Average, place: Place) -> Formula:
        """Like the papers' own, the mean of one column leaves out the runs that hit a limit."""
        rows = self._instance_rows if average.name == _MEAN_OF_INSTANCES else self._rows_of_means
        term = average.term
        first = next(iter(Expression("", term).references), Reference(place.quantity))
        parts = [
            self._bind(term, row._replace(method=method))
            for method in self.method(place).pools or [place.method]
            for row in rows(place, method if first.method is None else first.method, first.quantity)
        ]
        inputs = [input for part in parts for input in part.inputs]
        if isinstance(term, Reference):
            return _summary("mean", inputs)
        return Formula(
            "",
            tuple(inputs),
            lambda known: applied(lambda *xs: mean(xs), [part.apply(known) for part in parts]),
        )

    def _instance_rows(self, place: Place, method: str, quantity: str) -> list[Place]:
        return [self._find(place, name, method, quantity) for name in self.instances(place)]

    def _rows_of_means(self, place: Place, method: str, quantity: str) -> list[Place]:
        """The first printed means that cover each of the row's instances once."""
        left, found = set(self.instances(place)), []
        for other in self._same_runs.get((self.runs(place), None, method, quantity), []):
            if left.issuperset(self.instances(other)):
                left.difference_update(self.instances(other))
                found.append(other)
        if left:
            raise MissingInput(f"no printed mean of {quantity} of {method!r} covers {min(left)}")
        return found

    def _referred_to(self, reference: Reference, place: Place) -> Place:
        quantity, method = reference
        if method is None and (near := self.beside(place, quantity)):
            return near
        wanted = place._replace(method=place.method if method is None else method)
        if (near := wanted._replace(quantity=quantity)) in self.values:
            return near
        instance = self.instances(place)[0] if self.single(place) else ""
        return self._find(place, instance, wanted.method, quantity)

    def _find(self, place: Place, instance: str, method: str, quantity: str) -> Place:
        """A value of the same runs in another table, of the same paper if it prints it."""
        found = self._same_runs.get((self.runs(place), instance, method, quantity))
        if not found:
            whose = f" of {method!r}" if method else ""
            raise MissingInput(f"no {quantity}{whose} is printed for {instance or place.row}")
        return next((other for other in found if other.paper == place.paper), found[0])

    @cached_property
    def _same_runs(self) -> dict[tuple[tuple[str, ...], str | None, str, str], list[Place]]:
        """Places by runs, instance, method and quantity. A row of means has the instance `None`."""
        index: dict[tuple[tuple[str, ...], str | None, str, str], list[Place]] = {}
        for place in self.values:
            if self.single(place) or self.row(place).summary == "mean":
                instance = self.instances(place)[0] if self.single(place) else None
                index.setdefault((self.runs(place), instance, *place[3:]), []).append(place)
        return index


def _summary(statistic: str, places: list[Place]) -> Formula:
    if not places:
        raise MissingInput("there is no value to sum up")
    numbers = list(dict.fromkeys(place.table for place in places))
    tables = f"{'tables' if len(numbers) > 1 else 'table'} {', '.join(numbers)}"

    def apply(known: Known) -> Number | None:
        present = [known[place] for place in places if place in known]
        return STATISTICS[statistic](present) if present else None

    return Formula(f"the {statistic} over {places[0].paper} {tables}", tuple(places), apply)
