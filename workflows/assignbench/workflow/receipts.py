"""Receipts: the only outputs that Snakemake knows of.

Snakemake would delete real outputs before a rerun, and it notices neither an edited package nor a
record that has gone. So each step writes a receipt that lists its files, and gets a token as a
`params` string. The token stays the same exactly while the receipt holds.
"""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from assignopt.formats.atomic import write_atomically


class Receipt(BaseModel):
    token: str
    files: dict[str, tuple[int, int] | None]
    """The size and modification time of each."""
    complete: bool
    """False if something should be tried again."""
    content: Any

    @classmethod
    def read(cls, path: Path) -> "Receipt":
        return cls.model_validate_json(path.read_bytes())

    @property
    def intact(self) -> bool:
        return all(_stamp(Path(file)) == stamp for file, stamp in self.files.items())


def write_receipt(
    path: Path, token: str, files: Iterable[Path], content: Any = None, complete: bool = True
) -> None:
    stamps = {str(file): _stamp(file) for file in files}
    receipt = Receipt(token=token, files=stamps, complete=complete, content=content)
    write_atomically(path, receipt.model_dump_json())


def token_for(path: Path, digest: str, worth_retrying: Callable[[], bool] = lambda: True) -> str:
    """The receipt's own token if it still holds for this digest of the work; else a new one."""
    written = path.read_bytes() if path.is_file() else b""
    try:
        receipt = Receipt.model_validate_json(written)
    except ValueError:
        receipt = None
    if receipt and receipt.token.startswith(digest) and receipt.intact:  # noqa: SIM102
        if receipt.complete or not worth_retrying():
            return receipt.token
    return f"{digest}-{hashlib.sha256(written).hexdigest()[:8]}"


def _stamp(file: Path) -> tuple[int, int] | None:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
