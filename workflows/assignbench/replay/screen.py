"""The outcome of a replay, on one screen."""

from collections.abc import Iterator

from assignbench.analysis.agreement import Agreement
from assignbench.analysis.agreement.runs import Difference, Kind
from assignbench.analysis.agreement.times import slowdown
from assignbench.replay.rerun import Replay
from assignbench.report.tables.differences import shown, what_differs
from assignbench.report.wording import counted, wrapped
from assignopt.errors import first_few

MOST_LISTED = 6
_MARGIN, _MOST_NAMES = 17, 4


def screen(name: str, replay: Replay) -> str:
    """The verdict, each part of the comparison, what has changed, and the first differences."""
    found = replay.agreement
    verdict = (
        f"agrees with {name}" if found.agrees else f"differs from {name} in {what_differs(found)}"
    )
    listing = [wrapped(described(each), "  ", "    ") for each in _foremost(found.differences)]
    if left_out := len(found.differences) - len(listing):
        listing.append(f"  and {left_out:,} more")
    paragraphs = [
        [wrapped(f"The replay {verdict}.")],
        [_line(title, text) for title, text in [*_results(found), *_circumstances(found)]],
        listing,
        list(map(wrapped, _notes(replay))),
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def described(difference: Difference) -> str:
    subject = " ".join(filter(None, [f"{difference.about}:", difference.quantity]))
    values = f"was {shown(difference.earlier)}, is now {shown(difference.later)}"
    return f"{subject} {values} ({difference.experiment})"


def _results(found: Agreement) -> Iterator[tuple[str, str]]:
    answers = len(found.runs) - len(found.excused)
    parts: list[tuple[Kind, int, str, str]] = [
        ("answers", answers, "run", "every run ended near its limit"),
        ("counts", answers - len(found.of_kind("answers")), "run", "no answer was the same"),
        ("ratios of time", found.ratios, "ratio", "a ratio needs 3 finished runs a side"),
        ("conclusions", found.conclusions, "conclusion", "these runs give none"),
    ]
    for kind, total, noun, why_none in parts:
        if differing := len(found.of_kind(kind)):
            yield kind, f"differ in {differing:,} of {counted(total, noun)}"
        else:
            yield kind, f"agree in {counted(total, noun)}" if total else f"not compared: {why_none}"
    if found.excused:
        other_value = sum(run.earlier.objective != run.later.objective for run in found.excused)
        near = f"{counted(len(found.excused), 'run')} ended near one, and need not repeat"
        yield (
            "time limits",
            near + (f"; {other_value:,} found another value" if other_value else ""),
        )


def _circumstances(found: Agreement) -> Iterator[tuple[str, str]]:
    for part, changes in found.changed.items():
        text = f"changed: {first_few(changes, _MOST_NAMES)}" if changes else "the same"
        yield part, text
    if typical := slowdown(found.runs):
        yield "speed", f"a typical run took {typical:.2f} times as long as it did then"


def _notes(replay: Replay) -> Iterator[str]:
    found = replay.agreement
    if replay.unrepeatable:
        yield (
            f"Two identical runs here gave different answers: {first_few(replay.unrepeatable)}."
            " Look for a random generator that is not given the seed, or for a use of the clock."
        )
    if replay.measurements:
        yield (
            "Counters that change between two identical runs were not compared:"
            f" {first_few(replay.measurements, _MOST_NAMES)}."
        )
    elsewhere = found.changed["machine"] or found.changed["libraries"]
    if elsewhere and found.of_kind("counts"):
        yield "Another processor or library can change the counts of a method that is correct."
    if found.within_noise:
        first, *others = found.within_noise
        more = f", and {len(others)} more like it" if others else ""
        yield f"Within noise, and so no difference: {described(first)}{more}."


def _foremost(differences: list[Difference]) -> list[Difference]:
    """The differences to list: as many as fit on the screen, including the first of each kind."""
    firsts = list({each.kind: each for each in reversed(differences)}.values())
    chosen = [*firsts, *(each for each in differences if each not in firsts)][:MOST_LISTED]
    return [each for each in differences if each in chosen]


def _line(title: str, text: str) -> str:
    return wrapped(text, title.capitalize().ljust(_MARGIN), " " * _MARGIN)
