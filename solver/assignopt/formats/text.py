"""From a file to its text: the one place that unpacks, decodes and normalizes line ends."""

import codecs
import logging
import re
from collections.abc import Iterator
from pathlib import Path

from assignopt.errors import InputError, within
from assignopt.formats import guard, limits
from assignopt.formats.archives import unpack

_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def read_text(path: Path) -> str:
    """The text of a file, or of the only file in an archive, with lines that end in a newline."""
    members = read_members(path)
    if len(members) > 1:
        raise InputError(f"{path}: holds {len(members)} files; unpack the one that is meant")
    with within(path):
        return decode(members[0][1], str(path))


def read_members(path: Path) -> list[tuple[str, bytes]]:
    """The files in `path`, as `archives.unpack` gives them."""
    with within(path):
        return unpack(read_bytes(Path(path)))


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
    encoding = _marked_encoding(data)
    guessed = False
    try:
        if encoding and encoding != "utf-8" and len(data) % 2:
            data = data.removesuffix(b"\x1a")
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"is damaged {encoding.upper()} text, at byte {error.start}") from None
        text, guessed = _windows_1252(data), True
    text = text.replace("\ufeff", "").rstrip("\0")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if (body := text.rstrip()).endswith("\x1a"):
        text = body.rstrip("\x1a")
    if "\0" in text:
        raise InputError("is not a text file, nor one packed by gzip or zip")
    if guessed:
        logging.getLogger(__name__).warning(
            "%s is not UTF-8 and was read as Windows-1252. No number depends on that; "
            "if names look wrong, save it as UTF-8.",
            source,
        )
    return text


def lines(text: str, start: int = 0) -> Iterator[str]:
    """The lines from offset `start` with their ends, one at a time and with no copy of the text."""
    return (line[0] for line in re.compile(r"[^\n]*\n|[^\n]+").finditer(text, start))


def _marked_encoding(data: bytes) -> str | None:
    """The encoding by the byte-order mark, or by the zero bytes of UTF-16 that has none."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    if 2 * odd.count(0) > len(odd) and 2 * even.count(0) < len(even):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) and 2 * odd.count(0) < len(odd):
        return "utf-16-be"
    return None


def _windows_1252(data: bytes) -> str:
    """Every byte from the code page, or only the stray ones in a file that is mostly UTF-8."""
    text = data.decode("utf-8", "surrogateescape")
    stray = len(text) - len(valid := data.decode("utf-8", "ignore"))
    if len(valid) - len(valid.encode("ascii", "ignore")) < stray:
        text = data.decode("ascii", "surrogateescape")
    # Windows keeps its five unassigned bytes distinct, and so names stay distinct.
    page = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
    return text.translate(page)
