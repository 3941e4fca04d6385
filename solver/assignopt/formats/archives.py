"""Unpacking gzip and zip in memory, within the size limit."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from assignopt.errors import InputError
from assignopt.formats import limits

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
"""How an xls file starts, and any Office file that has a password."""

DOCUMENT_MEMBERS = {"[Content_Types].xml", "mimetype"}
"""A zip file that holds one of these is an Office or OpenDocument file."""

_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_PACKAGING = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$|(readme|licen[cs]e|thumbs\.db)[^/]*$)", re.I)
_WORKBOOK = "is a workbook or a document; save the sheet as CSV"


def unpack(data: bytes) -> list[tuple[str, bytes]]:
    """The base name and the content of each file in `data`. The name is "" unless it is a zip."""
    if data.startswith(COMPOUND_FILE):
        raise InputError(_WORKBOOK)
    try:
        if data.startswith(b"\x1f\x8b"):
            return [("", _gunzip(data))]
        if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return _unzip(data)
    except InputError:
        raise
    except RuntimeError:
        raise InputError("is encrypted, or packed by an unknown method; unpack it first") from None
    except _DAMAGE as error:
        raise InputError(f"is a damaged or cut-off archive ({error})") from None
    return [("", data)]


def _gunzip(data: bytes) -> bytes:
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
        size = file.seek(limits.MAX_BYTES + 1)  # measures without keeping anything
        limits.check_count(size, limits.MAX_BYTES, "bytes when unpacked")
        file.seek(0)
        return file.read()


def _unzip(data: bytes) -> list[tuple[str, bytes]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if DOCUMENT_MEMBERS & set(archive.namelist()):
            raise InputError(_WORKBOOK)
        members = [
            member
            for member in archive.infolist()
            if not member.filename.endswith("/") and not _PACKAGING.search(member.filename)
        ]
        if not members:
            raise InputError("is an archive with no data file in it")
        limits.check_count(len(members), limits.MAX_INSTANCES, "files in an archive")
        size = sum(member.file_size for member in members)
        limits.check_count(size, limits.MAX_BYTES, "bytes when unpacked")
        return [
            (PurePosixPath(member.filename).name, archive.open(member).read(member.file_size + 1))
            for member in members
        ]
