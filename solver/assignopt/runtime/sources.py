"""A digest of a module's code, and of all the code that it imports.

It keys the compiled kernels and the stored runs, so an edit invalidates only what it can affect.
Comments, docstrings and formatting are left out of it, and it is the same under every version of
Python. Nothing is imported to compute it.
"""

import ast
import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).resolve().parents[1]
_PACKAGE_INIT = _PACKAGE / "__init__.py"


class _Module(NamedTuple):
    """What one source file consists of."""

    digest: str
    imports: list[tuple[str, str]]
    """Each imported module, with its dots if it is relative, and the name taken from it, if any."""


def source_digest(file: Path, roots: Iterable[Path] = ()) -> str:
    """The digest of the code of all the `source_files`."""
    digests = sorted(map(code_digest, source_files(file, roots)))
    return hashlib.sha256("".join(digests).encode()).hexdigest()


def source_files(file: Path, roots: Iterable[Path] = ()) -> set[Path]:
    """A file and all that it imports, directly or not, from `assignopt`, its folder or `roots`."""
    file = file.resolve()
    folders = (file.parent, *roots)
    reached, waiting = {file}, [file]
    while waiting:
        current = waiting.pop()
        in_library = current.is_relative_to(_PACKAGE)
        imported = _library_imports(current) if in_library else _imports(current, folders)
        waiting.extend(imported - reached)
        reached |= imported
    return reached


def code_digest(file: Path) -> str:
    """The digest of one file's code."""
    return _parsed(file.read_bytes()).digest


def imported_modules(file: Path) -> set[str]:
    """The top-level modules that a file imports, such as "numpy"."""
    modules = {module.partition(".")[0] for module, _ in _parsed(file.read_bytes()).imports}
    return modules - {""}


@cache
def cache_folder() -> Path:
    """Where kernels and digests are cached. If it cannot be written, a temporary one stands in."""
    usual = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("assignopt", appauthor=False))
    try:
        usual.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=usual).close()
    except OSError as error:
        stand_in = _private_temporary_folder()
        os.environ["NUMBA_CACHE_DIR"] = str(stand_in)  # so that child processes do not warn again
        print(
            f"warning: cannot write {usual} ({error.strerror}), so compiled kernels are cached in"
            f" {stand_in}; set NUMBA_CACHE_DIR to choose a folder",
            file=sys.stderr,
        )
        return stand_in
    return usual


def _private_temporary_folder() -> Path:
    """The same folder each time, unless another user could write there: cached code is run."""
    with suppress(OSError, AttributeError):  # Windows has no getuid
        folder = Path(tempfile.gettempdir(), f"assignopt-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and status.st_mode & 0o777 == 0o700:
            return folder
    return Path(tempfile.mkdtemp(prefix="assignopt-"))


@cache
def _library_imports(file: Path) -> set[Path]:
    if file == _PACKAGE_INIT:  # `_library_files` follows it for one name at a time
        return set()
    return _imports(file, ()) - {Path(__file__).resolve()}


def _imports(file: Path, folders: Iterable[Path]) -> set[Path]:
    """The source files that one file imports."""
    found: set[Path] = set()
    for module, name in _parsed(file.read_bytes()).imports:
        parts = [*filter(None, module.split(".")), *filter(None, [name])]
        if dots := len(module) - len(module.lstrip(".")):
            found.update(_files_along(parts, file.parents[min(dots, len(file.parents)) - 1]))
        elif parts[0] == _PACKAGE.name:
            found.update(_library_files(module, name))
        elif parts[0] != "assignbench":  # the harness measures a variant, and is no part of it
            found.update(path for folder in folders for path in _files_along(parts, folder))
    return found


@cache
def _library_files(module: str, name: str) -> set[Path]:
    """The files behind one import from `assignopt`.

    The package's own `__init__` is followed only for the name that is taken from it. Otherwise its
    `solve` would make every user of `Result` depend on every solver.
    """
    *parents, last = module.split(".")
    found = set(_files_along([last, name], _PACKAGE.parent.joinpath(*parents)))
    if found != {_PACKAGE_INIT}:
        return found - {_PACKAGE_INIT}
    imports = _parsed(_PACKAGE_INIT.read_bytes()).imports
    own = [(inner, taken) for inner, taken in imports if inner.startswith(f"{_PACKAGE.name}.")]
    for inner, taken in own:
        if name and taken == name:
            return _library_files(inner, name)
    return found.union(*(_library_files(inner, taken) for inner, taken in own))


def _files_along(parts: list[str], folder: Path) -> Iterator[Path]:
    """The source files that importing a dotted name from a folder would run."""
    for part in filter(None, parts):
        for candidate in (folder / f"{part}.py", folder / part / "__init__.py"):
            if candidate.is_file():
                yield candidate.resolve()
        folder = folder / part


@cache
def _parsed(source: bytes) -> _Module:
    """Parsing the library takes most of a second, so each file's outcome is cached on disk."""
    key = hashlib.sha256(_own_source() + source).hexdigest()[:32]
    memo = cache_folder() / "sources" / key
    with suppress(OSError, ValueError, TypeError):  # it is missing, or still being written
        return _Module(*json.loads(memo.read_bytes()))
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return _Module(hashlib.sha256(source).hexdigest(), [])
    module = _Module(hashlib.sha256(_canonical(tree).encode()).hexdigest(), list(_listed(tree)))
    with suppress(OSError):
        memo.parent.mkdir(exist_ok=True)
        memo.write_text(json.dumps(module))
    return module


@cache
def _own_source() -> bytes:
    return Path(__file__).read_bytes()


def _listed(tree: ast.Module) -> Iterator[tuple[str, str]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            yield from ((module, alias.name) for alias in node.names)


def _canonical(node: object) -> str:
    """A syntax tree as text, without docstrings and without empty fields, which vary by Python."""
    if isinstance(node, list):
        return f"[{','.join(_canonical(item) for item in node if not _is_docstring(item))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = ((name, _canonical(value)) for name, value in ast.iter_fields(node))
    written = ",".join(f"{name}={text}" for name, text in fields if text not in ("None", "[]"))
    return f"{type(node).__name__}({written})"


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
