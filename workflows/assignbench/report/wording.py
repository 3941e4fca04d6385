"""Counts, lists and durations as they are written in a sentence."""

import re
import textwrap
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from assignbench.papers.model import Paper
    from assignbench.papers.schema import PaperExperiment, Reading

SCREEN_WIDTH = 80
PIVOTS_NOTE = (
    "A ratio in pivots compares the simplex iterations of the master in place of the times. Short"
    " of a time limit it does not depend on the machine's speed or load, but it leaves out the work"
    " of pricing."
)


def cited(paper: "Paper") -> str:
    """Its short name and the year that ends its citation, as in "Lourenço and Serra (2002)"."""
    year = re.search(r"\b(\d{4})\)?\.?$", paper.citation)
    name = paper.short_name or paper.name
    return f"{name} ({year[1]})" if year and paper.short_name and year[1] not in name else name


def counted(count: int, noun: str) -> str:
    """The count and its noun, as in "1 run" or "1,200 runs"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def span(counts: Collection[int]) -> str:
    """The least and the greatest, as in "1 to 3", or the only one."""
    return " to ".join(map(str, sorted({min(counts), max(counts)})))


def spanned(counts: Collection[int], noun: str) -> str:
    """Their `span` and its noun, as in "1 seed" or "1 to 3 seeds"."""
    return f"{span(counts)} {noun}{'' if max(counts) == 1 else 's'}"


def roughly(count: int) -> str:
    """An estimated count, rounded to two digits, as in "about 1,200"."""
    return f"about {float(f'{count:.2g}'):,.0f}"


def listed(parts: Sequence[str]) -> str:
    """All the parts, as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def duration(seconds: float) -> str:
    """A rough length of time in a fitting unit, as in "40 s" or "2.5 h"."""
    for unit, length, most in ("s", 1, 90), ("min", 60, 90), ("h", 3600, 72), ("days", 86400, 730):
        if seconds < most * length:
            return f"{seconds / length:.{int(seconds < 10 * length)}f} {unit}"
    return "years"


def wrapped(text: str, first: str = "", rest: str = "", width: int = SCREEN_WIDTH) -> str:
    """Text for a terminal, with these indents. No name or command is broken in two."""
    return textwrap.fill(
        text,
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    )


def reading_note(experiment: "PaperExperiment", reading: "Reading") -> str:
    """For runs that were made under another reading than the paper's default one."""
    runs = f"The runs of “{experiment.title}”" if experiment.title else "These runs"
    return f"{runs} follow a reading of the paper that is not our default: {reading.title}."
