"""Each of the papers' tables in its own shape, with our line above the printed one."""

from collections.abc import Iterator

from assignbench.analysis.ours import WHOLE_TIMES, OurValue, OurValues
from assignbench.analysis.study import Study
from assignbench.papers.folder import is_built_in
from assignbench.papers.model import LIMIT, Paper, Place, PrintedTable
from assignbench.papers.printed import Papers
from assignbench.papers.quantities import OPTIMA
from assignbench.report.tables.sheet import DASH, Column, Sheet, TableCell, words
from assignbench.report.wording import PIVOTS_NOTE, cited, reading_note
from assignopt.runtime.result import STOPS

_OTHER_INSTANCES = "The printed instances are not public, so our values are for other instances."
_Key = tuple[str, str]
"""A shown column: its method, which is empty where methods are lines, and its quantity."""


def regenerated(
    papers: Papers, paper: Paper, table: PrintedTable, study: Study, ours: OurValues
) -> Sheet:
    places = [Place(paper.name, table.number, *key) for key in table.values]
    grid = {_position(table, place): place for place in places}
    lines = list(dict.fromkeys(line for line, _ in grid))
    keys = list(dict.fromkeys(_key(table, c.method, c.quantity) for c in table.columns))
    experiment = paper.experiments.get(table.experiment)
    stand_ins = study.substituted and (experiment is None or experiment.public)
    pivots = OurValues(papers, study, in_pivots=True)
    with_pivots = {key for (_, key), place in grid.items() if _has_pivots(papers, pivots, place)}
    timed = [key for key in keys if key in with_pivots]
    rows: list[list[TableCell | str]] = []
    not_run: set[int] = set()
    for line in lines:
        first_row = len(rows)
        across = [grid.get((line, key)) for key in keys]
        mine = [_our_text(papers, place, ours) if place else "" for place in across]
        beside = [grid.get((line, key)) for key in timed]
        mine += [_our_text(papers, place, pivots) if place else "" for place in beside]
        states = {ours[place].absent or "measured" for place in across if place} - {"none"}
        if states:
            name = study.experiment(table.experiment).shown(line[0])
            if stand_ins and len(printed_on := table.row_named[line[0]].instances) == 1:
                name = study.experiment(table.experiment).shown(printed_on[0])
            if states != {"not run"}:
                rows.append([name, *line[1:], "ours", *mine])
            else:
                rows.append([name, *line[1:], "ours: not run", *(text and DASH for text in mine)])
        if not stand_ins:
            quoted = table.by_method and paper.method(table.experiment, line[1]).quoted_from
            printed = [TableCell(papers.values[x].text or LIMIT, x) if x else "" for x in across]
            rows.append([*line, "quoted" if quoted else "printed", *printed, *("" for _ in timed)])
        of_runs = {ours[x].absent for x in across if x and x.quantity not in OPTIMA} - {"none"}
        if of_runs == {"not run"}:
            not_run.update(range(first_row, len(rows)))
    leading = ["row", "method", "source"] if table.by_method else ["row", "source"]
    instances = {name for place in places for name in papers.instances(place)}
    printed_limit = not stand_ins and not all(value.text for value in table.values.values())
    notes = [
        *_sources(paper, table, study, instances),
        *_legend(paper, [ours[place] for place in places], printed_limit),
    ]
    in_pivots = [Column(f"{column.title}, in pivots") for column in _columns(paper, table, timed)]
    return Sheet(
        name=f"{paper.name}-{table.number}",
        title=": ".join(filter(None, [f"{cited(paper)}, table {table.number}", table.title])),
        columns=[*words(*leading), *_columns(paper, table, keys), *in_pivots],
        rows=rows,
        notes=[*notes, PIVOTS_NOTE] if timed else notes,
        not_run=frozenset(not_run),
        warning=_OTHER_INSTANCES if experiment and not experiment.public else "",
    )


def decimals(papers: Papers, place: Place, value: float) -> int:
    """The decimals for our value: as printed, but more for a small time or a mean of counts."""
    printed = papers.values[place]
    if papers.quantity(place).kind == "seconds":
        return max(printed.decimals, 4 if value < 0.01 else 3 if value < 0.1 else 2)
    digits = max(printed.decimals, 0) if printed.text else 3
    return 1 if digits == 0 and value != round(value) else digits


def _has_pivots(papers: Papers, pivots: OurValues, place: Place) -> bool:
    """Whether the value is a ratio of times, and our runs give the same ratio in pivots."""
    if papers.quantity(place).kind != "ratio" or not (formula := papers.formula(place)):
        return False
    of_times = all(part.quantity in WHOLE_TIMES for part in formula.inputs)
    return of_times and pivots[place].value is not None


def _key(table: PrintedTable, method: str, quantity: str) -> _Key:
    return "" if table.by_method else method, quantity


def _position(table: PrintedTable, place: Place) -> tuple[tuple[str, ...], _Key]:
    line = (place.row, place.method) if table.by_method else (place.row,)
    return line, _key(table, place.method, place.quantity)


def _partner(paper: Paper, method: str) -> str | None:
    """The method that shares a column with this one, as in `a [b]`."""
    prefix, slash, last = method.rpartition("/")
    if paper.brackets is None or last not in paper.brackets.methods:
        return None
    first, second = paper.brackets.methods
    return prefix + slash + (second if last == first else first)


def _columns(paper: Paper, table: PrintedTable, keys: list[_Key]) -> Iterator[Column]:
    methods = {method for method, _ in keys if method}
    one_quantity = len({quantity for _, quantity in keys}) == 1 and len(methods) > 2
    for position, (method, quantity) in enumerate(keys):
        name, declared = paper.quantity(quantity).title, paper.method(table.experiment, method)
        partner = _partner(paper, method), quantity
        follows = position > 0 and keys[position - 1] == partner
        who = declared.title or method
        if declared.quoted_from:
            who += " (quoted)"
        if follows or keys[position + 1 : position + 2] == [partner]:
            yield Column(f"{name}, {method.rpartition('/')[2]}", bracketed=follows, heading=name)
        elif one_quantity:
            yield Column(who)
        else:
            yield Column(f"{name}, {who}" if who and len(methods) > 1 else name)


def _our_text(papers: Papers, place: Place, ours: OurValues) -> str:
    measure = ours[place]
    if measure.value is None:
        return DASH if measure.absent == "none" else str(measure.absent)
    mark = "‡" if measure.cut_off else "†" if measure.borrowed else ""
    return f"{measure.value:z.{decimals(papers, place, measure.value)}f}{mark}"


def _sources(paper: Paper, table: PrintedTable, study: Study, instances: set[str]) -> Iterator[str]:
    """Where the printed values and ours come from."""
    methods = {column.method for column in table.columns}
    source = f"Printed in {paper.citation.removesuffix('.') or paper.name}."
    paired = not table.by_method and any(_partner(paper, method) in methods for method in methods)
    yield f"{source} {paper.brackets.note}".strip() if paper.brackets and paired else source
    if protocol := study.experiment(table.experiment).protocol(instances):
        yield f"Our values are means over the seeds. {protocol}"
    if reading := study.reading_of(paper, table.experiment):
        yield reading_note(paper.experiments[table.experiment], reading)
    if experiment := paper.experiments.get(table.experiment):
        yield from experiment.notes
    yield from table.notes
    if quoted := sorted({paper.method(table.experiment, x).quoted_from for x in methods} - {""}):
        yield f"The paper quotes figures from {' and from '.join(quoted)}."


def _legend(paper: Paper, measures: list[OurValue], printed_limit: bool) -> Iterator[str]:
    """What the words and the symbols in the table mean."""
    absences = {measure.absent for measure in measures}
    if printed_limit or "limit" in absences:
        yield (
            "“limit” means that a run stopped at its time limit. Means leave such values out, as"
            " the printed ones do."
        )
    if any(measure.cut_off for measure in measures):
        yield "‡ means that a run hit its time limit, so our value is not the printed statistic."
    if any(measure.borrowed for measure in measures):
        yield (
            "† marks an optimum that no run of this suite proved. It is the best value known to the"
            " ledger or to these runs, and gaps are measured from it."
        )
    if "failed" in absences:
        yield "“failed” means that a run crashed or gave an invalid answer."
    if "stopped early" in absences:
        yield (
            f"“stopped early” means that a run {STOPS['early']}, so its values do not describe the"
            " method."
        )
    if "not run" in absences:
        note = "Not every row was run, so we give no mean over them."
        if is_built_in(paper):
            note += " To complete the table: assignbench reproduce --suite full"
        yield note
