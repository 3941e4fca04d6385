"""Plain text and PDF, which have no cells: lines of words, each with where it stands."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from statistics import median
from typing import Any, NamedTuple

from assignopt.errors import InputError

_WORD = re.compile(r"(?:\S|(?<=\d)[\u00a0\u2009\u202f](?=\d{3}(?!\d)))+")
"""A thin or no-break space between groups of digits ends no word."""
_LETTER_GAP = 0.2
"""Of the font size. TeX's thin space is 0.17, and its narrowest space between words 0.22."""
_CHARACTER_WIDTH = 0.4
"""Of the font size, so that a space in a PDF is about one character wide, as it is in text."""

_TEX_SIGNS = {21: "–", 22: "—", 27: "ff", 28: "fi", 29: "fl"}

_Box = dict[str, Any]
"""A character or a word of pdfplumber's, with `x0`, `x1`, `top`, `bottom`, `size` and `text`."""


class Word(NamedTuple):
    text: str
    left: float
    right: float
    """With `left`, its extent along the line, in characters."""


@dataclass(frozen=True)
class Page:
    """Prose and tables alike. Only knowledge of the subject tells which words share a cell."""

    rows: list[list[Word]]
    lines: Sequence[int]
    """Each row's line, counted from 1."""
    name: str = ""


def text_page(lines: Sequence[str]) -> Page:
    """The words of plain text.

    Examples
    --------
    >>> text_page(["c05100  1931"]).rows[0][1]
    Word(text='1931', left=8, right=12)
    """
    rows = [
        [Word(match[0], *match.span()) for match in _WORD.finditer(line.expandtabs())]
        for line in lines
    ]
    return Page(rows, range(1, len(rows) + 1))


def pdf_pages(data: bytes) -> list[Page]:
    """The words of each page. Where a page is set in two columns, the left one comes first."""
    try:
        import pdfplumber
    except ImportError:
        raise InputError(
            "is a PDF; install the extra with `pip install 'assignbench[pdf]'`, "
            "or paste the table into a text file"
        ) from None
    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    pages = []
    try:
        with pdfplumber.open(io.BytesIO(data)) as document:
            for page in document.pages:
                rows = [row for words in _words(page.chars) for row in _reading_order(words)]
                pages.append(Page(rows, range(1, len(rows) + 1), f"page {page.page_number}"))
                page.close()
    except Exception as error:  # pdfminer has no one class for what damage makes it raise
        detail = str(error) or type(error).__name__
        raise InputError(f"is a damaged PDF, or one with a password ({detail})") from None
    if not any(page.rows for page in pages):
        raise InputError("is a PDF with no text, probably a scan; type the table, or apply OCR")
    return pages


def _words(characters: list[_Box]) -> Iterator[list[_Box]]:
    """The upright words, and then those of a table that is turned on its side."""
    from pdfplumber.utils import extract_words

    characters = [c | {"text": _unmapped(c["text"])} for c in characters]
    upright = [c for c in characters if c["upright"]]
    turned = [_turned_upright(c) for c in characters if not c["upright"] and c["matrix"][1] > 0]
    for group in filter(None, [upright, turned]):
        yield extract_words(group, x_tolerance_ratio=_LETTER_GAP, extra_attrs=["size"])


def _unmapped(text: str) -> str:
    """TeX's bitmap fonts name no characters, so pdfminer gives their codes in TeX's encoding."""
    if not (match := re.fullmatch(r"\(cid:(\d{1,3})\)", text)):
        return text
    code = int(match[1])
    return chr(code) if 192 <= code <= 255 else _TEX_SIGNS.get(code, text)


def _turned_upright(box: _Box) -> _Box:
    return box | {
        "x0": -box["bottom"],
        "x1": -box["top"],
        "top": box["x0"],
        "doctop": box["x0"],
        "bottom": box["x1"],
        "size": round(box["x1"] - box["x0"], 2),
        "upright": True,
    }


def _reading_order(words: list[_Box]) -> Iterator[list[Word]]:
    """The lines. A band of them with prose beside a gutter in the middle is two columns."""
    if not words:
        return
    size = median(word["size"] for word in words)
    middle = _gutter(words, size)
    for band in _bands(_lines(words, size), middle, size):
        inside = [word for line in band for word in line]
        left = _lines([word for word in inside if word["x1"] <= middle], size)
        right = _lines([word for word in inside if word["x1"] > middle], size)
        has_prose = max(sum(map(_is_prose, left)), sum(map(_is_prose, right))) >= 3
        for line in [*left, [], *right] if has_prose else band:
            yield _joined(line, size)


def _gutter(words: list[_Box], size: float) -> float:
    """Just left of where many words start near the middle, since a wide table may reach so far."""
    middle = (min(word["x0"] for word in words) + max(word["x1"] for word in words)) / 2
    starts = Counter(round(w["x0"], 1) for w in words if abs(w["x0"] - middle) < 3 * size)
    start, count = max(starts.items(), key=lambda item: item[1], default=(middle, 0))
    return start - 0.2 if count >= 5 else middle


def _lines(words: list[_Box], size: float) -> list[list[_Box]]:
    lines: list[list[_Box]] = []
    for word in sorted(words, key=lambda word: word["bottom"], reverse=True):
        reach = 0.35 if word["size"] > 0.85 * size else 0.65  # a superscript stands higher
        if not lines or lines[-1][0]["bottom"] - word["bottom"] > reach * size:
            lines.append([])
        lines[-1].append(word)
    return [sorted(line, key=lambda word: word["x0"]) for line in reversed(lines)]


def _bands(lines: list[list[_Box]], middle: float, size: float) -> Iterator[list[list[_Box]]]:
    """Runs of lines that leave the middle free, with no empty space across the page between."""
    keys = []
    band = 0
    for above, line in zip([lines[0], *lines], lines, strict=False):
        crosses = any(w["x0"] < middle < w["x1"] + size / 10 for w in line)
        if crosses or line[0]["top"] - above[0]["bottom"] > 1.5 * size:
            band += 1
        keys.append((band, crosses))
    for _, group in groupby(zip(keys, lines, strict=True), key=lambda pair: pair[0]):
        yield [line for _, line in group]


def _is_prose(line: list[_Box]) -> bool:
    return sum(word["text"].islower() and word["text"].isalpha() for word in line) >= 5


def _joined(line: list[_Box], size: float) -> list[Word]:
    """Pieces of different sizes that touch are one word. A superscript follows a `^`."""
    words: list[Word] = []
    unit = _CHARACTER_WIDTH * size
    for before, box in zip([None, *line], line, strict=False):
        if before and box["x0"] - before["x1"] < _LETTER_GAP * size:
            raised = box["bottom"] < before["bottom"] - 0.2 * size
            smaller = box["size"] < 0.9 * before["size"]
            joint = "^" if raised else "_" if smaller else ""
            words[-1] = Word(words[-1].text + joint + box["text"], words[-1].left, box["x1"] / unit)
        else:
            words.append(Word(box["text"], box["x0"] / unit, box["x1"] / unit))
    return words
