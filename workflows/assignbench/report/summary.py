"""What the workflow prints when it ends: one screen, with the details left to the page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from assignbench.analysis.scores import mixed_processors
from assignbench.analysis.study import Study
from assignbench.audit.engine import Audit
from assignbench.layout import Layout
from assignbench.report import opening
from assignbench.report.comparison import Comparison
from assignbench.report.contents import STAND_INS, Contents
from assignbench.report.outcome import cautions
from assignbench.report.tables.claims import claims_headline, reading_notes
from assignbench.report.tables.findings import headline
from assignbench.report.tables.render import plain
from assignbench.report.tables.sheet import Sheet
from assignbench.report.wording import SCREEN_WIDTH, counted, wrapped

_MOST_ROWS, _MOST_COLUMNS, _MOST_NOTES = 6, 4, 3


def summary(contents: Contents, layout: Layout) -> str:
    """The outcome in a few sentences, any warnings, and where the page is."""
    warnings = "\n".join(map(wrapped, _warnings(contents)))
    if contents.audit:
        body = [*_verdicts(contents, contents.audit), warnings, *_main_points(contents)]
    else:
        body = [*_comparisons(contents), warnings]
    places = f"Page: {layout.page}\nTables and figures: {layout.tables}/, {layout.figures}/"
    return "\n" + "\n\n".join(filter(None, [*body, places])) + "\n"


def _verdicts(contents: Contents, audit: Audit) -> Iterator[str]:
    if contents.claims:
        yield wrapped(" ".join([claims_headline(contents.claims), *reading_notes(contents.claims)]))
    if not contents.agreement:  # a rerun of our own runs has little to add to the audit
        yield wrapped(headline(audit))
    errata = contents.sections["errata"][0]
    if errata.rows and contents.study.paper and not contents.published:  # a user's own paper
        yield _excerpt(errata)
    yield "\n".join(map(_verdict, _of_interest(contents)))


def _main_points(contents: Contents) -> Iterator[str]:
    definitions = map(opening.ratio_definition, opening.declared_ratios(contents))
    yield "\n".join(map(wrapped, definitions))
    yield "\n".join(map(_answer, opening.answers(contents)))
    yield wrapped(opening.agreement(contents))
    if steps := opening.next_steps(contents):
        width = max(len(command) for command, _ in steps)
        lines = (f"  {command:<{width}}  {time:>7}" for command, time in steps)
        yield "\n".join([opening.next_steps_heading(), *lines])


def _answer(answer: opening.Answer) -> str:
    outcome = f"{answer.outcome.capitalize()}. " if answer.outcome else ""
    evidence = wrapped(outcome + answer.evidence, "    ", "    ")
    return f"{wrapped(answer.subject, '  ', '  ')}\n{evidence}"


def _of_interest(contents: Contents) -> list[Comparison]:
    """The comparisons to which the user added a variant, or else all."""
    return [each for each in contents.comparisons if each.experiment.added] or contents.comparisons


def _verdict(comparison: Comparison) -> str:
    parts = f"{comparison.experiment.title}:", comparison.places_of_added, comparison.verdict
    return wrapped(" ".join(filter(None, parts)))


def _comparisons(contents: Contents) -> Iterator[str]:
    """A single comparison is told in full, and of several only who wins."""
    comparisons = contents.comparisons
    if len(comparisons) == 1:
        (only,) = comparisons
        yield from map(_excerpt, only.on_screen)
        yield "\n".join(map(wrapped, only.brief_answer))
        if names := [sheet.name for sheet in only.main_sheets]:
            yield wrapped(f"Read these tables first: {', '.join(names)}.")
    else:
        yield from map(_verdict, comparisons)
    compared = {each.experiment.name for each in comparisons}
    by_variant = zip(contents.study.experiments, contents.sections["experiments"], strict=False)
    yield from (_excerpt(sheet) for name, sheet in by_variant if name not in compared)


def _warnings(contents: Contents) -> Iterator[str]:
    study = contents.study
    yield from _failures(study)
    notes = dict.fromkeys(
        text
        for each in _of_interest(contents)
        for text in cautions(each.experiment, each.contests, failures=False)
    )
    yield from (f"Note: {text}" for text in _first_lines(list(notes)))
    mixed = (mixed_processors(each, each.labels) for each in study.experiments.values())
    yield from dict.fromkeys(filter(None, mixed))
    if contents.other_code:
        yield f"Note: {contents.other_code}"
    if study.substituted:
        yield STAND_INS


def _failures(study: Study) -> Iterator[str]:
    """The number of failed runs, and the first failure of each variant."""
    if failed := [(run.label, run.record) for _, run in study.runs() if run.record.failed]:
        yield f"Warning: {counted(len(failed), 'run')} failed; the page has the logs."
        first = dict(reversed(failed))
        lines = [f"{label} on {r.instance}: {r.status}: {r.message}" for label, r in first.items()]
        yield from (f"  {line}" for line in _first_lines(lines))


def _first_lines(lines: Sequence[str]) -> list[str]:
    if len(lines) <= _MOST_NOTES + 1:
        return list(lines)
    return [*lines[:_MOST_NOTES], f"{len(lines) - _MOST_NOTES} more are on the page."]


def _excerpt(sheet: Sheet) -> str:
    """The first rows of a table, and as many of its foremost columns as fit the screen."""
    top = replace(sheet, title=wrapped(sheet.title), rows=sheet.rows[:_MOST_ROWS])
    excerpts = [top.for_a_screen(columns) for columns in range(_MOST_COLUMNS, 1, -1)]
    excerpt = next((each for each in excerpts if _width(each) <= SCREEN_WIDTH), excerpts[-1])
    left_out = len(sheet.rows) - len(excerpt.rows)
    return plain(excerpt, SCREEN_WIDTH) + (
        f"\n(and {left_out} more on the page)" if left_out else ""
    )


def _width(sheet: Sheet) -> int:
    """The width of a table in characters, if a first column of sentences is wrapped."""
    titles = [column.full_title for column in sheet.shown_columns()]
    first, *others = zip(titles, *sheet.shown_texts(), strict=True)
    lines = [wrapped(text, width=SCREEN_WIDTH // 2).split("\n") for text in first]
    return max(map(len, chain(*lines))) + sum(2 + max(map(len, texts)) for texts in others)
