"""Which instance each row of a table is about, and which rows sum up others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from assignbench.importers.blocks import Block
from assignbench.importers.entries import entries, is_number
from assignbench.importers.names import Name, recognize, set_named
from assignbench.importers.vocabulary import KEYS, key_named, meaning, sense_named, statistic_named
from assignopt.problems.gap import Sense

_MOST_KEY_COLUMNS = 4


@dataclass(eq=False)
class TableRow:
    """A row of results."""

    index: int
    """Its index among the rows of its block."""
    label: str
    """Its label as printed, with what carries down from the rows above. It may be empty."""
    name: Name | None = None
    """The public instance, if the label names one."""
    statistic: str | None = None
    """For a summary: "mean", "total", "min", "max", or "other" for one that is not recomputed."""
    sense: Sense | None = None
    is_carried: bool = False
    """A part of its label stands on another line."""

    @property
    def instance(self) -> str | None:
        return self.name.instance if self.name else None


def read_rows(block: Block, chosen: Mapping[int, str]) -> tuple[list[TableRow], list[int]]:
    """The rows of results, and the columns that name them.

    Parameters
    ----------
    block
        The table.
    chosen
        The quantities that the user gave to columns.
    """
    labels = _Labels(block)
    keys = _key_columns(block, labels, chosen)
    rows = labels.rows(keys)
    last = max((row.index for row in rows if row.name), default=len(block.rows))
    for above, row in pairwise(rows):  # below the last summary come counts of wins and the like
        if row.index > last and above.statistic and not row.statistic:
            row.statistic = "other"
    return rows, keys


def _key_columns(block: Block, labels: "_Labels", chosen: Mapping[int, str]) -> list[int]:
    """The columns that together name the most public instances, or else those headed as keys."""
    if given := [k for k, quantity in sorted(chosen.items()) if quantity in KEYS]:
        return given
    free = [k for k in range(len(block.columns)) if k not in chosen]
    headed = [k for k in free if block.headings[k] and key_named(block.headings[k][-1])]
    unnamed = [k for k in free if k in headed or not meaning(" ".join(block.headings[k]))]
    worded = [k for k in free if labels.holds_words(k)]
    leading = [k for k in free[:_MOST_KEY_COLUMNS] if k in unnamed or k in worded]
    candidates = [
        headed,
        *([k] for k in worded),
        *(leading[a:b] for a in (0, 1) for b in range(a + 1, len(leading) + 1)),
        *([k, other] for k in worded[:2] for other in headed if other != k),
    ]
    sizes = [k for k in headed if key_named(block.headings[k][-1]) in ("agents", "tasks")]

    def instances(keys: list[int]) -> list[str | None]:
        """In the row "gap1, 5, 15", the number of agents is no position in the file."""
        rows = labels.rows(keys)
        ends_in_a_size = bool(keys) and keys[-1] in sizes
        return [
            None
            if ends_in_a_size and row.name and row.label.endswith(f" {row.name.position}")
            else row.instance
            for row in rows
        ]

    names = [instances(keys) for keys in candidates]
    best = max(names, key=lambda found: sum(map(bool, found)))
    if any(best):
        return min((c for c, own in zip(candidates, names, strict=True) if own == best), key=len)
    first = [k for k in leading[:1] if k in worded or (k == 0 and not headed)]
    return sorted({*first, *headed})


class _Labels:
    """The labels of a block's rows, for any choice of key columns."""

    def __init__(self, block: Block) -> None:
        self._block = block
        self._indices: list[int] = []
        self._between: dict[int, dict[float, str]] = {}
        """By column, the labels that stand on a line of their own, at half a row's position."""
        for index, cells in enumerate(block.rows):
            filled = [k for k, cell in enumerate(cells) if cell]
            if len(filled) > 1 or len(cells) == 1 or (filled[0] > 1 and entries(cells[filled[0]])):
                self._indices.append(index)
            elif not recognize(cells[filled[0]]):
                position = len(self._indices) - 0.5
                self._between.setdefault(filled[0], {})[position] = cells[filled[0]]
        self._cells = [block.rows[index] for index in self._indices]

    def holds_words(self, column: int) -> bool:
        cells = [cells[column] for cells in self._cells if cells[column]]
        return 2 * sum(not entries(cell) for cell in cells) > len(cells)

    def rows(self, keys: Sequence[int]) -> list[TableRow]:
        summaries = {k: self._summary(cells, keys) for k, cells in enumerate(self._cells)}
        plain = [k for k, summary in summaries.items() if not summary]
        columns = [self._carried(key, plain, keys) for key in keys]
        sections = self._sections(keys, plain)
        whole = set_named(self._block.title) or set_named(self._block.grid.name)
        texts = {
            k: " ".join(filter(None, (column[k] for column in columns)))
            if self._is_labelled(k, keys)
            else ""
            for k in plain
        }

        def name(k: int, first: int) -> Name | None:
            within = set_named(sections[k]) or whole
            found = recognize(texts[k], first)
            return found or (recognize(f"{within} {texts[k]}", first) if within else None)

        from_zero = any((found := name(k, 0)) and found.position == 0 for k in plain)
        rows = []
        for k, index in enumerate(self._indices):
            if summary := summaries[k]:
                rows.append(TableRow(index, summary[0], statistic=summary[1]))
                continue
            found = name(k, 0 if from_zero else 1) if texts[k] else None
            label = texts[k]
            if found and not recognize(label, 0 if from_zero else 1):
                label = f"{(set_named(sections[k]) or whole).title()} {label}"
            sense = (found.sense if found else None) or sense_named(sections[k])
            is_carried = label != " ".join(self._cells[k][key] for key in keys)
            rows.append(TableRow(index, label, found, sense=sense, is_carried=is_carried))
        return rows

    def _summary(self, cells: list[str], keys: Sequence[int]) -> tuple[str, str] | None:
        """The label and the statistic of a row that sums up others."""
        own = [cells[key] for key in keys if cells[key]]
        words = [cell for cell in own or cells[:_MOST_KEY_COLUMNS] if cell and not entries(cell)]
        if not words and not own:
            return None
        label = " ".join(own or words)
        before = [cell for cell in cells[: min(keys, default=0)] if not entries(cell)]
        statistic = statistic_named(" ".join(words if own else [*before, *words]))
        return (label, statistic) if statistic and not any(map(recognize, [label, *own])) else None

    def _is_labelled(self, k: int, keys: Sequence[int]) -> bool:
        """A row with no key continues the instance above only if it names a method, say."""
        cells = self._cells[k]
        if any(cells[key] for key in keys):
            return True
        first = next(cell for cell in cells if cell)
        return not entries(first) or k + 1 < len(self._cells)

    def _carried(self, key: int, plain: list[int], keys: Sequence[int]) -> dict[int, str]:
        texts = {k: self._cells[k][key] for k in plain}
        labels: dict[float, str] = {k: t for k, t in texts.items() if any(map(str.isalnum, t))}
        own = list(labels.values())
        for position, text in self._between.get(key, {}).items():
            if own and self._is_like(text, own[0]):
                labels[position] = text
        return self._spread(labels, plain, [other for other in keys if other > key])

    def _sections(self, keys: Sequence[int], plain: list[int]) -> dict[int, str]:
        """For each row, the line such as "Type C" or "Maximization" that it stands under."""
        labels = {}
        for column, between in self._between.items():
            own = next((self._cells[k][column] for k in plain if self._cells[k][column]), "")
            for position, text in between.items():
                taken = column in keys and own and self._is_like(text, own)
                if not taken and (set_named(text) or sense_named(text)):
                    labels[position] = text
        centred = all(len(text) == 1 for text in labels.values())
        return self._spread(labels, plain, keys if centred else [])

    @staticmethod
    def _is_like(text: str, other: str) -> bool:
        """Both are numbers, or both are single letters."""
        if is_number(text) or is_number(other):
            return is_number(text) and is_number(other)
        return len(text) == len(other) == 1

    def _spread(
        self, labels: dict[float, str], plain: list[int], inner: Sequence[int]
    ) -> dict[int, str]:
        """Give each row its label. A label heads its rows, unless the first rows have none.

        Then each stands in the middle of its rows, as LaTeX's multirow prints it. `inner` are the
        keys that tell those rows apart.
        """
        spread = dict.fromkeys(plain, "")
        positions = sorted(labels)
        centred = bool(inner and positions and plain) and positions[0] > plain[0]
        if centred:  # a row without a size, such as a cell that slipped down, does not count
            plain = [k for k in plain if any(self._cells[k][key] for key in inner)]
        start = 0
        for position, following in pairwise([*positions, len(self._cells)]):
            at = next((i for i in range(start, len(plain)) if plain[i] >= position), len(plain))
            stop = next((i for i in range(at, len(plain)) if plain[i] >= following), len(plain))
            if not centred:
                start = at
            elif following < len(self._cells):
                end = min(2 * at - start + int(position in spread), stop)
                seen = [[self._cells[k][key] for key in inner] for k in plain[start : end + 1]]
                is_even = position in spread and end < stop and seen[-1] not in seen[:-1]
                stop = end + 1 if is_even else end
            spread |= dict.fromkeys(plain[start:stop], labels[position])
            start = stop
        return spread
