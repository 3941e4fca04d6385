"""The header of a table in plain text or a PDF: which words form the heading of which column."""

import re
from collections.abc import Callable, Iterator
from itertools import combinations, pairwise

from assignbench.importers.documents.pages import Word
from assignbench.importers.vocabulary import key_named, meaning

Line = list[Word]
Extent = tuple[float, float]
"""Where a column starts and ends."""

WIDE = 1.5
"""A gap of so many characters between two words is more than a space."""

_UNIT = re.compile(r"[(\[].*|.*[)\]]")
_PHRASE = re.compile(
    r"(?i)best known|(?:lower|upper|dual|primal|root|lp|lagrang\w+) bound|\w+ (?:inf|sup)[eé]ri\w+"
    r"|(?:melhor|mejor|meilleure?) con\w+|std\.? dev\.?|# \w+|time to|to best|problem set"
    r"|desvio padr\S+|desv\. \w+\."
)
"""Two words that are always one heading."""
_LIKELY_PHRASE = re.compile(
    r"(?i)(?:best|known|root|lp|cpu|total|run\w*|opt\w*|obj\w*|avg\.?"
    r"|melhor|mejor|valor|solu\w+|%) "
    r"(?:bound|found|value|solu\w+|sol\.?|cost|time|lb|ub|gap|dev\w*\.?|[óo]p?tim[oa])|\S+ %"
)
"""Two words that may be one heading or two, as "Best Time" may."""
_NO_HEADING = {"of", "the", "in", "for", "de", "da", "do", "del", "des", "du"}
"""One of these alone shows that a phrase was cut apart."""
_MOST_AMBIGUOUS_PAIRS = 10


def column_of(word: Word, columns: list[Extent]) -> int:
    overlaps = [min(word.right, right) - max(word.left, left) for left, right in columns]
    return overlaps.index(max(overlaps))


def is_spaced(line: Line) -> bool:
    return any(b.left - a.right >= WIDE for a, b in pairwise(line))


def header_rows(lines: list[Line], columns: list[Extent], width: int, keys: int) -> list[list[str]]:
    """By position, unless there is none, or the header is closed up and leaves columns bare."""
    rows = _by_position(lines, columns) if columns and lines else []
    has_holes = not all(map(any, list(zip(*rows, strict=True))[max(keys, 1) :]))
    is_placed = rows and (is_spaced(lines[-1]) or not has_holes)
    return rows if is_placed else _in_order(lines, width, keys)


def _by_position(header: list[Line], columns: list[Extent]) -> list[list[str]]:
    """Each heading goes to the column that it stands over."""
    rows = []
    for line in header:
        row = [""] * len(columns)
        for run in _joined(line, lambda a, b: True):
            words = [word for word in line if run.left <= word.left < run.right]
            covered = sum(run.left < right and left < run.right for left, right in columns)
            is_several = covered > 1 and line is header[-1]
            for phrase in _joined(words, _is_one_heading) if is_several else [run]:
                k = column_of(phrase, columns)
                row[k] = f"{row[k]} {phrase.text}".strip()
        rows.append(row)
    return [*(_over_groups(row, rows[-1]) for row in rows[:-1]), *rows[-1:]]


def _over_groups(upper: list[str], lower: list[str]) -> list[str]:
    """Spread each centred name of a group over its columns, which repeat their headers."""
    over = [k for k, text in enumerate(upper) if text and lower[k] and not key_named(lower[k])]
    for start in range(len(lower)):
        for size in range(2, (len(lower) - start) // max(len(over), 2) + 1):
            groups = [range(start + i * size, start + (i + 1) * size) for i in range(len(over))]
            repeats = len({tuple(lower[k] for k in group) for group in groups}) == 1
            if len(over) > 1 and repeats and all(map(range.__contains__, groups, over)):
                spread = {
                    k: upper[at] for group, at in zip(groups, over, strict=True) for k in group
                }
                return [spread.get(k, text) for k, text in enumerate(upper)]
    return upper


def _in_order(header: list[Line], width: int, keys: int) -> list[list[str]]:
    """A header counts only if it has, in just one way, a heading for each column of results.

    Of the `width` columns, the first `keys` name the instance. That is 0 if it is not known.
    """
    rows = [[""] * width for _ in header]
    for k in reversed(range(len(header))):
        below = next(_splittings(header[k + 1]), [[]])[0] if k + 1 < len(header) else []
        for ways in _splittings(header[k]):
            fitting = [row for way in ways if (row := _as_row(way, below, width, keys))]
            if fitting:
                rows[-1] = fitting[0] if fitting.count(fitting[0]) == len(fitting) else rows[-1]
                return rows
    return rows


def _splittings(line: Line) -> Iterator[list[list[str]]]:
    """Ways to cut a line into headings, the likelier first. Those given together are as likely."""
    phrases = _joined(line, _is_one_heading)
    yield [[word.text for word in phrases]]
    yield [[word.text for word in _joined(line, lambda a, b: True)]]
    for may_be_one in (_LIKELY_PHRASE.fullmatch, _continues_in_lower_case):
        pairs = (_last_words(a, b) for a, b in pairwise(phrases))
        ambiguous = list(dict.fromkeys(filter(may_be_one, pairs)))[:_MOST_AMBIGUOUS_PAIRS]
        yield [
            [word.text for word in _joined(phrases, _is_among(chosen))]
            for size in range(1, len(ambiguous) + 1)
            for chosen in combinations(ambiguous, size)
        ]


def _as_row(texts: list[str], below: list[str], width: int, keys: int) -> list[str] | None:
    """The headings over their columns, if there are as many as columns."""
    if _NO_HEADING & set(texts):
        return None
    leading = next((k for k, text in enumerate(texts) if not key_named(text)), len(texts))
    results = width - (keys or max(leading, 1))
    plain = [text for text in texts[leading:] if meaning(text)]
    if below and texts[leading : leading + len(plain)] == plain != texts[leading:]:
        texts = [*texts[:leading], *plain, *below]  # "Opt Tabu Ants" above "Cost Time Cost Time"
    own = leading or int(len(texts) == results + 1)
    if len(texts) - own != results or not any(meaning(text) or key_named(text) for text in texts):
        return None
    return [*texts[:own], *[""] * width][: width - results] + texts[own:]


def _last_words(a: Word, b: Word) -> str:
    return f"{a.text.rpartition(' ')[2]} {b.text.partition(' ')[0]}"


def _is_one_heading(a: Word, b: Word) -> bool:
    return bool(_UNIT.fullmatch(b.text) or _PHRASE.fullmatch(_last_words(a, b)))


def _is_among(pairs: tuple[str, ...]) -> Callable[[Word, Word], bool]:
    return lambda a, b: _last_words(a, b) in pairs


def _continues_in_lower_case(pair: str) -> bool:
    second = pair.partition(" ")[2]
    return bool(_LIKELY_PHRASE.fullmatch(pair)) or (second.islower() and len(second) > 1)


def _joined(line: Line, belong_together: Callable[[Word, Word], bool]) -> Line:
    """Join the neighbours that are only a space apart and belong together."""
    joined: Line = []
    for word in line:
        last = joined[-1] if joined else None
        if last and word.left - last.right < WIDE and belong_together(last, word):
            joined[-1] = Word(f"{last.text} {word.text}", last.left, word.right)
        else:
            joined.append(word)
    return joined
