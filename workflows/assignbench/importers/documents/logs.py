"""What programs print: lines of named values, `.solu` files, and a notebook's outputs."""

import json
import re
from collections.abc import Iterator

from assignbench.importers.names import recognize
from assignopt.formats.grids.grid import Grid

_PAIR = re.compile(
    r'"?(?P<key>[^\W\d][\w.]*(?: [^\W\d][^\W\d.]*\.?){0,3}(?: ?\([^()]{1,5}\))?)"?'
    r' ?[=:] *"?(?P<value>(?:[^\s,;|"{}=:]|(?<=\d),(?=\d))+(?: m?s\b)?)"?'
)
_BETWEEN_PAIRS = " \t,;|{}[]"
_LONGEST_LINE = 1000
_SOLU = re.compile(r"\s*=(opt|best|bestdual|feas)=\s+(\S+)\s+(\S+)\s*")
_SOLU_TAGS = {"opt": "Optimum", "best": "Best known", "bestdual": "Bound", "feas": "Feasible"}


def log_grids(lines: list[str]) -> Iterator[Grid]:
    """A grid for the lines that give values to the same names. Those lines are emptied.

    Examples
    --------
    >>> next(log_grids(["a: cost=7 time=0.5s", "solving b", "b: cost=9 time=2s"])).rows
    [['', 'cost', 'time'], ['a', '7', '0.5s'], ['b', '9', '2s']]
    """
    if solu := {k: match for k, line in enumerate(lines) if (match := _SOLU.fullmatch(line))}:
        rows = {k: [m[2], *(m[3] * (m[1] == tag) for tag in _SOLU_TAGS)] for k, m in solu.items()}
        yield _taken(lines, ["Instance", *_SOLU_TAGS.values()], rows)
    by_keys: dict[tuple[str, ...], dict[int, list[str]]] = {}
    for k, line in enumerate(lines):
        if len(line) <= _LONGEST_LINE and (record := _record(line)):
            by_keys.setdefault(tuple(record), {})[k] = list(record.values())
    for keys, rows in by_keys.items():
        if len(rows) > 1 or recognize(next(iter(rows.values()))[0]):
            yield _taken(lines, list(keys), rows)


def _taken(lines: list[str], header: list[str], rows: dict[int, list[str]]) -> Grid:
    for k in rows:
        lines[k] = ""
    return Grid([header, *rows.values()], [min(rows) + 1, *(k + 1 for k in rows)])


def _record(line: str) -> dict[str, str] | None:
    """A line's values by name, and under "" the few words before them. It has nothing else."""
    if "=" not in line and ":" not in line:
        return None
    first, _, rest = line.strip().partition(" ")
    is_label = bool(re.search(r"\d", first)) and "=" not in first and ":" not in first[:-1]
    if is_label or (first.endswith(":") and "=" in rest.partition(" ")[0]):
        label, line = first.rstrip(":,"), rest
    else:
        label = ""
    pairs = list(_PAIR.finditer(line))
    if not pairs or _PAIR.sub("", line[pairs[0].start() :]).strip(_BETWEEN_PAIRS):
        return None
    words = [*label.split(), *line[: pairs[0].start()].strip(_BETWEEN_PAIRS).split()]
    if len(words) > 3 or (len(pairs) < 2 and len(words) != 1):
        return None
    record = {"": " ".join(words)} | {pair["key"]: pair["value"] for pair in pairs}
    return record if len(record) == len(pairs) + 1 else None


def notebook_texts(text: str) -> Iterator[tuple[str, str]]:
    """The prose and the outputs of each cell of a Jupyter notebook, and not the code."""
    for number, cell in enumerate(json.loads(text)["cells"], start=1):
        outputs = [output.get("data", output) for output in cell.get("outputs", [])]
        shown = [o.get("text/html") or o.get("text/plain") or o.get("text", "") for o in outputs]
        parts = shown if cell["cell_type"] == "code" else [cell["source"]]
        yield f"cell {number}", "\n\n".join(map("".join, parts))
