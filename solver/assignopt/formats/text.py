"""From a file to its text: the one place that unpacks, decodes and normalizes line ends."""

import logging
import math
import re
from collections.abc import Iterator
from pathlib import Path

from charset_normalizer import from_bytes

from assignopt.errors import InputError, within
from assignopt.formats import guard, limits
from assignopt.formats.archives import unpack

_ENCODINGS = {
    "utf_32": 0,
    "utf_16": 0,
    "utf_8": 0,
    "cp1252": 1,
    "latin_1": 2,  # for the five bytes that Windows-1252 leaves out
    "utf_16_le": 3,
    "utf_16_be": 3,
}
"""The encodings by priority. A table has too few words for a statistical guess."""


def read_text(path: Path) -> str:
    """The text of a file, or of the only file in an archive, with lines that end in a newline."""
    with within(path):
        members = unpack(read_bytes(Path(path)))
        if len(members) > 1:
            raise InputError(f"holds {len(members)} files; unpack the one that is meant")
        return decode(members[0][1], str(path))


def read_bytes(path: Path) -> bytes:
    """The content of an input, which the `guard` protects from then on."""
    guard.before_reading(path)
    try:
        limits.check_count(path.stat().st_size, limits.MAX_BYTES, "bytes")
        with path.open("rb") as file:
            data = file.read(-1 if path.is_file() else limits.MAX_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    limits.check_count(len(data), limits.MAX_BYTES, "bytes")
    return data


def decode(data: bytes, source: str) -> str:
    """Text from UTF-8, UTF-16 or UTF-32, and failing those, with a warning, from Windows-1252."""
    data = data.removesuffix(b"\x1a") if len(data) % 2 else data  # DOS adds one byte to any text
    matches = from_bytes(
        data, cp_isolation=list(_ENCODINGS), threshold=math.inf, preemptive_behaviour=False
    )
    fitting = [match for match in matches if "\0" not in str(match).rstrip("\0")]
    if not fitting:
        raise InputError("is not a text file, nor one packed by gzip or zip, or it is damaged")
    # In the wrong byte order, each digit becomes a letter that takes three bytes of UTF-8.
    best = min(fitting, key=lambda each: (_ENCODINGS[each.encoding], len(str(each)[:99].encode())))
    if best.encoding in ("cp1252", "latin_1"):
        logging.getLogger(__name__).warning(
            "%s is not UTF-8 and was read as Windows-1252. No number depends on that; "
            "if names look wrong, save it as UTF-8.",
            source,
        )
    text = str(best).replace("\ufeff", "").rstrip("\0")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return body.rstrip("\x1a") if (body := text.rstrip()).endswith("\x1a") else text


def lines(text: str, start: int = 0) -> Iterator[str]:
    """The lines from offset `start` with their ends, one at a time and with no copy of the text."""
    return (line[0] for line in re.compile(r"[^\n]*\n|[^\n]+").finditer(text, start))
