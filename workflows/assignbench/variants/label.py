"""A variant with options, written `name[key=value,...]`, and sweeps over options."""

import itertools
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from assignopt import InputError

MOST_COMBINATIONS = 1000
"""In one sweep."""


@dataclass(frozen=True)
class Label:
    """A variant's name with the options that were set for it, as text."""

    name: str
    options: tuple[tuple[str, str], ...] = ()
    """Sorted by key, so their order as written does not matter."""

    @classmethod
    def parse(cls, text: str, more: Iterable[str] = ()) -> "Label":
        """Read a label, with `more` options of the form KEY=VALUE."""
        match = re.fullmatch(r"([^\[\]]+?)\s*(?:\[([^\[\]]*)\])?", text.strip())
        if not match:
            raise InputError(f"cannot read the variant {text!r}: write NAME or NAME[KEY=VALUE,...]")
        options: dict[str, str] = {}
        for option in [*filter(str.strip, (match[2] or "").split(",")), *more]:
            key, equals, value = (part.strip() for part in option.partition("="))
            if not (key and equals):
                raise InputError(f"cannot read the option {option!r}: write KEY=VALUE")
            if options.setdefault(key.replace("-", "_"), value) != value:
                raise InputError(f"the option {key!r} is given twice")
        return cls(match[1], tuple(sorted(options.items())))

    def __str__(self) -> str:
        options = ",".join(f"{key}={value}" for key, value in self.options)
        return f"{self.name}[{options}]" if options else self.name


def split_labels(text: str) -> list[str]:
    """The labels of a comma-separated list. Commas inside brackets do not separate."""
    return [part.strip() for part in re.split(r",(?![^\[]*\])", text) if part.strip()]


def expand_sweeps(texts: Iterable[str]) -> list[str]:
    """The labels, with each sweep replaced by every combination of its values.

    >>> expand_sweeps(["exact", "mine[charge=1|2]"])
    ['exact', 'mine[charge=1]', 'mine[charge=2]']
    """
    expanded = []
    for text in texts:
        if "|" not in text:
            expanded.append(text)
            continue
        label, choices = Label.parse(text), []
        for key, listed in label.options:
            values = [value.strip() for value in listed.split("|")]
            if "|" in listed and not all(values):
                raise InputError(f"the sweep {key}={listed} has an empty value: write {key}=1|2|3")
            choices.append([(key, value) for value in dict.fromkeys(values)])
        if (count := math.prod(map(len, choices))) > MOST_COMBINATIONS:
            raise InputError(
                f"the sweep of {label.name} has {count:,} combinations, which is beyond the limit"
                f" of {MOST_COMBINATIONS:,}"
            )
        expanded += [str(Label(label.name, options)) for options in itertools.product(*choices)]
    return expanded
