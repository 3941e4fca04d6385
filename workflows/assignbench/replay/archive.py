"""The manifest of a packed experiment, and safely opening someone else's archive.

An archive is a working folder in a ZIP file. docs/how-to/replay.md specifies the format.
"""

import gzip
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, Field, ValidationError

from assignbench.analysis.agreement.runs import is_imported
from assignbench.analysis.data import load_experiments
from assignbench.layout import Layout
from assignbench.replay.requests import is_users_instance, plugin_sources
from assignbench.validation import NAME, explained, not_newer
from assignopt.errors import InputError, quoted, within

MANIFEST = "assignbench-pack.json"
MOST_MEGABYTES, MOST_FILES = 500, 20_000

_IMPORTABLE = {".py", ".pyc", ".so"}
_BLOCK_BYTES = 2**20


class Manifest(BaseModel):
    format: Annotated[Literal[1], BeforeValidator(not_newer)]
    name: str = Field(pattern=NAME)
    """The name of the suite, whose runs are in `tables/NAME/data`."""
    code: list[str] = []
    """The variants' files: their code, their programs and the data that they read."""
    executable: list[str] = []
    instances: list[str] = []
    public_instances: dict[str, str] = {}
    """The digest of each public instance. Their data is not in the archive."""
    not_packed: list[str] = []
    """The files that the variants used and that are no part of the project, such as `awk`."""
    versions: dict[str, list[str]] = {}
    """The versions of Python and of each library that the runs used."""


@dataclass(frozen=True)
class Unpacked:
    layout: Layout
    code: list[str]
    """The files that a replay may run. With none, it runs only what is installed here."""


@contextmanager
def unpacked(file: Path) -> Iterator[Unpacked]:
    """The archive in a temporary folder. Nothing in it has been run."""
    with tempfile.TemporaryDirectory(prefix="assignbench-") as scratch:
        folder = Path(scratch).resolve()
        with within(file):
            names = _extract(file, folder)
            try:
                manifest = Manifest.model_validate_json((folder / MANIFEST).read_bytes())
            except ValidationError as error:
                raise explained(error, MANIFEST) from None
            layout = Layout(manifest.name, root=folder)
            if not (layout.data / "index.json").is_file():
                raise InputError(f"it lacks the runs, tables/{manifest.name}/data")
            plugins = _plugins_within(layout)
        for name in names.intersection(manifest.executable):
            (folder / name).chmod(0o755)
        # List every file that can be run, even if the manifest leaves it out.
        declared = {folder / name for name in [*manifest.code, *manifest.executable, *plugins]}
        code = [n for n in names if folder / n in declared or Path(n).suffix.lower() in _IMPORTABLE]
        yield Unpacked(layout, sorted({*code, *plugins}))


def check_path(name: str) -> None:
    """Refuse a path that could leave the folder on any system, or garble a list of files."""
    path = PureWindowsPath(name)  # which takes both kinds of slash
    if path.anchor or ".." in path.parts:
        raise InputError(f"the path {quoted(name)} leaves the archive's folder")
    if not name.isprintable():
        raise InputError(f"the path {quoted(name)} has a character that cannot be printed")


def check_size(size: int, files: int = 0) -> None:
    if size > MOST_MEGABYTES * 10**6:
        raise InputError(f"an archive may unpack to {MOST_MEGABYTES} MB, and this one is larger")
    if files > MOST_FILES:
        raise InputError(f"an archive may hold {MOST_FILES:,} files, and this one has {files:,}")


def _extract(file: Path, folder: Path) -> set[str]:
    """Check the archive, unpack it, and give the names of its files."""
    try:
        with zipfile.ZipFile(file) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)  # zipfile reads no further
            check_size(size, len(members))
            for member in members:
                check_path(member.filename)
                if stat.S_ISLNK(member.external_attr >> 16):
                    raise InputError(
                        f"{quoted(member.filename)} is a link, which may lead anywhere"
                    )
            if MANIFEST not in archive.namelist():
                raise InputError(f"it has no {MANIFEST}, so `assignbench pack` did not write it")
            archive.extractall(folder)
        for data in folder.glob("tables/*/data/*.json.gz"):  # these unpack a second time
            with gzip.open(data) as content:
                while block := content.read(_BLOCK_BYTES):
                    check_size(size := size + len(block))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise InputError(f"it cannot be unpacked: {error}") from None
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _plugins_within(layout: Layout) -> set[str]:
    """The plugins that the runs name. Neither they nor any other file may be outside the folder."""
    index, experiments = load_experiments(layout)
    records = [
        run.record for experiment in experiments for run in experiment.runs if not is_imported(run)
    ]
    plugins = plugin_sources(records)
    instances = {record.instance for record in records if is_users_instance(record)}
    for name in [*plugins, *instances, index.paper or ""]:
        check_path(name)
    return plugins
