"""Writing a file so that a reader sees the old content or the new, and never a part."""

import contextlib
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from assignopt.errors import WriteError
from assignopt.formats import guard


def write_atomically(path: Path, data: str | bytes | Iterable[bytes]) -> None:
    """Write text (as UTF-8), bytes or a stream of blocks, creating the folders.

    A failure leaves things as they were. All output goes through here, and so past the `guard`.
    """
    path = Path(path)
    content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    blocks = [content] if isinstance(content, bytes) else content
    guard.before_writing(path)
    with writing(path):
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            with path.open("wb") as file:
                file.writelines(blocks)
        else:
            _replace(Path(os.path.realpath(path)), blocks)
    guard.after_writing(path)


def check_writable(path: Path) -> None:
    """Raise now the `WriteError` that would otherwise come after a long run. Nothing is created."""
    with writing(path):
        if path.is_dir():
            raise OSError("it is a folder")
        if path.is_file() or not path.exists():
            folder = next(each for each in Path(os.path.realpath(path)).parents if each.exists())
            tempfile.TemporaryFile(dir=folder).close()


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn an `OSError` inside into a `WriteError` that names the file."""
    try:
        yield
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror or error}") from error


def _replace(path: Path, blocks: Iterable[bytes]) -> None:
    if not path.parent.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.writelines(blocks)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # a new file keeps the permissions of the umask
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
