"""The error for input that the user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause and is shown without a traceback."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = sorted(known)
    if nearest := get_close_matches(name.lower(), names, n=1):
        return InputError(f"unknown {kind} {name!r}; did you mean {nearest[0]!r}?")
    if 0 < len(names) <= 20:
        return InputError(f"unknown {kind} {name!r}; choose from {', '.join(names)}")
    return InputError(f"unknown {kind} {name!r}")
