"""What the readers' error messages share."""

from collections.abc import Iterator
from contextlib import contextmanager

from assignopt.errors import InputError


@contextmanager
def within(place: object) -> Iterator[None]:
    """Put the file, or the part of one, in front of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(text: object) -> str:
    """The user's text, short enough for a message and free of control characters."""
    shown = repr(text)
    return shown if len(shown) <= 60 else f"{shown[:57]}..."
