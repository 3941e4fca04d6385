"""What one cell of a results table holds: numbers with their marks, or a sign for no result."""

import math
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from assignopt.formats import numerals

Part = Literal["", "brackets", "deviation", "low", "high"]
"""Where a number stands in its cell: alone, or as in `a [b]`, `a ± b` and `[a, b]`."""

_NUMERAL = r"[-+−–]? ?(?:\d(?:[\d.,'’]|[ \u00a0\u2009\u202f](?=\d{3}(?!\d)))*|[.,]\d+)"
_SIGNS = "*∗⋆★†‡§¶✓✔↑↓°+!?¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈ"
_NUMBER = re.compile(
    rf"(?P<before>(?:\^?[{_SIGNS.replace('+', '')}_≈~])*) ?(?P<numeral>{_NUMERAL})"
    r"(?:(?:[eE]| ?[×x·] ?10\^)(?P<exponent>[-+−]?\d{1,3}))?"
    r" ?(?P<unit>%|(?:m?s|secs?|seg|min|h)\b\.?)?"
    rf"(?P<after>(?: ?(?:[{_SIGNS}_]|\^ ?[^\s^]{{1,4}}|\([*†‡a-z]\))|[a-d]\b)*)"
)
_NO_RESULT = re.compile(
    r"(?i)[(\[]?(?:[-–—−_*†‡?×✗✘x/.…\x15\x16]{1,4}|n\.?[/.]?[adfs]\.?|nan|none|null|[-+]?(?:inf|infinity|∞)"
    r"|t\.?[lo]\.?e?|m\.?[lo]\.?e?|oom|dnf|time[ -]?(?:out|limit)|mem(?:ory)?|limit|fail(?:ed)?"
    r"|infeas(?:ible|\.)?|error|#n/a|#div/0!|[<>≤≥]=? ?[\d.,]+ ?(?:%|\w{1,3})?)[)\]]?[*†‡]?"
)
_PAIRS: list[tuple[re.Pattern[str], Part, Part]] = [
    (re.compile(r"\[([^\]]+?)(?:, |; ?| ?\.\. ?)([^\]]+)\]"), "low", "high"),
    (re.compile(r"(.+?) ?\(?(?:±|\+/?-) ?([^)]+)\)?"), "", "deviation"),
    (re.compile(r"(.+?) ?\[(.+)\]"), "", "brackets"),
    (re.compile(r"(.+?) ?\((.+)\)"), "", "brackets"),
    (re.compile(r"(.+?) ?/ ?(.+)"), "", "brackets"),
]
_REMARKED = re.compile(r"([\d.,]{1,20}) (?:[—–-] |\()[^\W\d]")
"""A number with a remark after it, as in `12742 (proved in 37 nodes)`."""
_LONGEST = 80  # characters; a longer cell is prose


class CellEntry(NamedTuple):
    """One number of a cell, or a sign that there is none."""

    readings: dict[str, str]
    """The plain number under each decimal mark that fits it. Empty if there is no result."""
    mark: str = ""
    """A footnote's sign, or "()" for a number in brackets."""
    unit: str = ""


def entries(cell: str) -> dict[Part, CellEntry]:
    """The numbers in a cell. There are none in words, or in an empty cell.

    Examples
    --------
    >>> entries("12 760†")[""]
    CellEntry(readings={'.': '12760', ',': '12760'}, mark='†', unit='')
    >>> list(entries("59,45 [192,69]")), entries(">3600")[""].readings, entries("c05100")
    (['', 'brackets'], {}, {})
    """
    if isinstance(cell, numerals.StoredNumber):
        return {"": CellEntry(numerals.readings(cell))}
    found = _entries(cell) if 0 < len(cell) <= _LONGEST else {}
    if not found and (remarked := _REMARKED.match(cell)) and (entry := _entry(remarked[1])):
        return {"": entry._replace(mark="()")}
    return found


def is_mark(cell: str) -> bool:
    """Whether a cell has only a sign that may belong to the number before it."""
    return 0 < len(cell) < 4 and not cell.strip("^*∗⋆★†‡§¶!?")


def is_number(cell: str) -> bool:
    return any(entry.readings for entry in entries(cell).values())


def sizes(cell: str) -> list[float]:
    """The absolute value of the cell's first number, under each decimal mark that fits it."""
    entry = entries(cell).get("")
    found = [abs(float(text)) for text in entry.readings.values()] if entry else []
    return list(filter(math.isfinite, found))


@lru_cache(maxsize=1 << 16)
def _entries(cell: str) -> dict[Part, CellEntry]:
    if whole := _entry(cell):
        return {"": whole}
    for pattern, first, second in _PAIRS:
        if (match := pattern.fullmatch(cell)) and (a := _entry(match[1])):
            if b := _entry(match[2]):
                return {first: a, second: b}
            if second == "brackets":  # a remark, such as a source
                return {"": a._replace(mark=a.mark or "()")}
    if cell[0] + cell[-1] in ("()", "[]") and (inside := _entry(cell[1:-1])):
        return {"": inside._replace(mark="()")}
    return {}


def _entry(text: str) -> CellEntry | None:
    if not (match := _NUMBER.fullmatch(text.strip())):
        return CellEntry({}) if _NO_RESULT.fullmatch(text.strip()) else None
    found = numerals.readings(re.sub(r"^(\D) ", r"\1", match["numeral"].strip()))
    if exponent := match["exponent"]:
        mark = "," if "," in match["numeral"] else "."
        plain = f"{found[mark]}e{exponent.replace('−', '-')}" if mark in found else None
        found = dict.fromkeys(".,", plain) if plain else {}
    signs = match["before"] + match["after"]
    if signs.count("*") == 4:  # Markdown's bold
        signs = signs.replace("*", "")
    mark = re.sub(r"[\^_ ]", "", signs).replace("∗", "*").replace("⋆", "*")
    return CellEntry(found, mark, match["unit"] or "") if found else None
