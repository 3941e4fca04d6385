"""The many spellings of the public instances' names, and the size of their values."""

import math
import re
from functools import cache, lru_cache
from typing import NamedTuple

from assignbench import ledger
from assignbench.importers.vocabulary import plain_words
from assignbench.instances.catalog import CATALOG
from assignopt.problems.gap import Sense

_FILLERS = re.compile(
    r"txt|dat|in|gz|json|csv|lp|mps|dzn|xml|sol|out|log|orlib"
    r"|type|tipo|class|classe|clase|set|inst|instance|instancia"
    r"|prob|problem|problema|probleme|p|no|count|m|n|x|times|agents?|jobs?|tasks?"
)
_SENSES: dict[str, Sense] = {"min": "min", "max": "max"}
_ORDER_IN_FILE = [(5, 100), (5, 200), (10, 100), (10, 200), (20, 100), (20, 200)]
"""The sizes of the six instances in each of OR-Library's files gapa to gapd."""
_SET = re.compile(
    r"\b(?:types?|tipo|class|classe|clase|set|conjunto|gap) ([a-e])\b(?! (?:and|e|y|et|to) )"
    r"|\bgap([a-e])\b|\b(gap \d{1,2})\b"
)


class Name(NamedTuple):
    """A public instance, as a table names it."""

    instance: str
    sense: Sense | None = None
    """What the name says, as `c0515_1_Min` does."""
    literal: bool = True
    """It is the instance's usual name. `C 5 100` is not: others generate instances of that kind."""
    position: int | None = None
    """The number in the name that counts the instances of a file, if there is one."""


@lru_cache(maxsize=1 << 14)
def recognize(text: str, first: int = 1) -> Name | None:
    """The public instance that a name, a path, or a type with m and n stands for, if any.

    `first` is the number of a file's first instance: 1, or 0 in the output of some programs.

    Examples
    --------
    >>> [recognize(text).instance for text in ["D-10-200", "gapd-5", "c515-1", "data/e05100.txt"]]
    ['d10200', 'd20100', 'gap1-1', 'e05100']
    """
    if len(text) > 200 or not (re.search(r"\d", text) and re.search("[A-Za-z]", text)):
        return None
    text = re.sub(r"\^\S*", "", text)
    return _recognize(text, first) or _recognize(re.split(r"[/\\]", text)[-1], first)


def set_named(text: str) -> str:
    """The one class or file that a caption names, such as "c" or "gap 7", or else "".

    Examples
    --------
    >>> set_named("Tabela 4.3: Instâncias da Classe C"), set_named("Types C and D")
    ('c', '')
    """
    words = plain_words(text)
    if re.fullmatch("[a-e]", words):
        return words
    found = {"".join(groups) for groups in _SET.findall(words)}
    several = re.search(r"\b[A-E], [A-E]\b", text)
    return found.pop() if len(found) == 1 and not several else ""


@cache
def optima(instance: str) -> tuple[float, float]:
    """The best known values of a public instance, minimized and maximized."""
    return ledger.entry(instance, "min").upper.value, ledger.entry(instance, "max").lower.value


def distance(value: float, instance: str) -> float:
    """The factor between a number and the nearer of an instance's two optima."""
    factors = (max(value / optimum, optimum / value) for optimum in optima(instance))
    return min(factors) if value > 0 else math.inf


def is_near(value: float, instance: str) -> bool:
    return distance(value, instance) < 1.25


def is_in_range(value: float, instance: str) -> bool:
    """Whether a value lies between the instance's minimum and maximum, or not far outside."""
    least, most = optima(instance)
    return least < value < most or is_near(value, instance)


def _recognize(text: str, first: int) -> Name | None:
    words = re.sub(r"\bgap([a-e])\b", r"gap \1", plain_words(text.lower())).split()
    sense = next((_SENSES[word] for word in words if word in _SENSES), None)
    numbers = [int(word) for word in words if word.isdecimal()]
    rest = [w for w in words if not (w.isdecimal() or w in _SENSES or _FILLERS.fullmatch(w))]
    letters = "".join(dict.fromkeys(word for word in rest if word != "gap"))
    if letters not in ("", "a", "b", "c", "d", "e") or not 1 <= len(numbers) <= 4:
        return None
    name = _of_a_class(letters, numbers, "gap" in rest, first)
    if name is None and letters in ("", "c") and rest:
        name = _of_a_small_set(numbers, "gap" in rest, first)
    return name._replace(sense=sense) if name else None


def _of_a_class(letter: str, numbers: list[int], names_a_file: bool, first: int) -> Name | None:
    """One of the 57 instances of the classes A to E."""
    *before, last = numbers
    if not before:
        if (name := f"{letter}{last:05}") in CATALOG:
            return Name(name)
        if names_a_file and letter in tuple("abcd") and 0 <= last - first < len(_ORDER_IN_FILE):
            agents, tasks = _ORDER_IN_FILE[last - first]
            return Name(f"{letter}{agents:02}{tasks}", literal=False, position=last)
        return None
    agents, tasks = sorted(numbers[-2:])
    name = f"{letter}{agents:02}{tasks}"
    if name not in CATALOG or CATALOG[name].agents != agents or len(numbers) > 3:
        return None
    literal = len(numbers) == 3 and f"{letter}{numbers[0]:05}" == name
    return Name(name, literal=literal) if len(numbers) == 2 or literal or names_a_file else None


def _of_a_small_set(numbers: list[int], names_a_file: bool, first: int) -> Name | None:
    """One of the 60 instances of gap1 to gap12: its set, by number or size, and its position."""
    *before, position = numbers
    number = _small_sets().get(tuple(before))
    if number is None or (before == [number] and not names_a_file):
        return None
    name = f"gap{number}-{position - first + 1}"
    literal = before[-1] > 100
    return Name(name, literal=literal, position=position) if name in CATALOG else None


@cache
def _small_sets() -> dict[tuple[int, ...], int]:
    """The number of each set, by the numbers that name it: gap1 is also c515, and 5 × 15."""
    sets: dict[tuple[int, ...], int] = {}
    for number in range(1, 13):
        entry = CATALOG[f"gap{number}-1"]
        m, n = entry.agents, entry.tasks
        sets[(number,)] = number
        for size in [(100 * m + n,), (m, n), (n, m)]:
            sets[size] = sets[(number, *size)] = number
    return sets
