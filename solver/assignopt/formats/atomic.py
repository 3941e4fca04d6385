"""Writing a file so that a reader sees the old content or the new, and never a part."""

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from assignopt.errors import InputError


def write_atomically(path: Path, data: str | bytes) -> None:
    """Write `data` (text as UTF-8), creating the folders. A failure leaves things as they were."""
    path = Path(path)
    content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def _replace(path: Path, content: bytes) -> None:
    if not path.parent.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # a new file keeps the permissions of the umask
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
