"""The error for input that the user can mend, and the parts of its messages."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause, and the command shows it without a traceback.

    A variant raises it to decline an instance that it cannot take.

    Examples
    --------
    >>> from assignopt import GapInstance
    >>> GapInstance(cost=[[1, 2]], weight=[1, -1], capacity=2)
    Traceback (most recent call last):
    assignopt.errors.InputError: weight[0][1] is negative: -1
    """


class WriteError(InputError):
    """A file cannot be written. The input was sound, so the command's exit status is 1."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = sorted(known)
    if nearest := get_close_matches(name.lower(), names, n=1):
        return InputError(f"unknown {kind} {name!r}; did you mean {nearest[0]!r}?")
    if 0 < len(names) <= 20:
        return InputError(f"unknown {kind} {name!r}; choose from {', '.join(names)}")
    return InputError(f"unknown {kind} {name!r}")


@contextmanager
def within(place: object) -> Iterator[None]:
    """Put the file, or the part of one, in front of any `InputError` raised inside."""
    try:
        yield
    except WriteError:
        raise
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(text: object) -> str:
    """The user's text, short enough for a message and free of control characters."""
    shown = repr(text)
    return shown if len(shown) <= 60 else f"{shown[:57]}..."


def first_few(names: Sequence[str], most: int = 8, rest: str = "more") -> str:
    """At most so many names, as in "a, b and 3 more"."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} {rest}"


def listed(names: Collection[object], most: int = 8) -> str:
    """The first few names, quoted, and how many more there are."""
    return first_few([quoted(name) for name in names], most)
