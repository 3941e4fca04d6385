"""Writing a finished suite, with all that is needed to run it again, as one archive."""

import gzip
import io
import json
import os
import shlex
import sys
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Template

from assignbench.analysis.agreement.runs import is_imported
from assignbench.analysis.data import Run
from assignbench.analysis.study import Study
from assignbench.instances.catalog import by_digest
from assignbench.instances.named import file_part
from assignbench.layout import Layout
from assignbench.replay.archive import MANIFEST, Manifest, check_path, check_size
from assignbench.replay.requests import instances_of, is_users_instance, registry_of, request_of
from assignbench.replay.sample import trials_of
from assignbench.report.wording import duration
from assignbench.runs.provenance import made_by_other_code
from assignbench.runs.record import Record
from assignbench.variants.dependencies import files_used
from assignbench.variants.watch import is_users
from assignopt import InputError
from assignopt.formats import guard
from assignopt.formats.atomic import write_atomically

_SOURCE_SUFFIXES = ".c", ".cc", ".cpp", ".f90", ".go", ".h", ".hpp", ".java", ".rs"
_PAPER_FILES = "*.yaml", "*.py", "tables/*.csv"
_README = Path(__file__).with_name("README.md.jinja")


@dataclass(frozen=True)
class Packed:
    manifest: Manifest
    edited: list[str]
    """The user's variants whose files have changed since their runs were made."""


def pack(
    layout: Layout, output: Path, plugins: Iterable[Path] = (), included: Iterable[Path] = ()
) -> Packed:
    """Write the archive of a suite in the working folder. `included` are further files."""
    study = Study.load(layout)
    runs = [run for _, run in study.runs() if not is_imported(run)]
    records = [run.record for run in runs]
    own_instances = list(filter(is_users_instance, records))
    instances_of(own_instances, Path())  # refuses a file that is gone or has other numbers
    instances = _files(Path(file_part(record.instance)) for record in own_instances)
    code, not_packed = _variants_files(runs, plugins)
    paper = [file for pattern in _PAPER_FILES for file in _own_paper(study, pattern)]
    for path in included:
        if not path.exists():
            raise InputError(f"{path}: no such file")
    others = _files([*paper, *included])
    place = _Places({*instances, *code, *others})

    files = {place(file): file for file in {*instances, *code, *others}} | _outputs(layout)
    check_size(sum(file.stat().st_size for file in files.values()), len(files))
    manifest = Manifest(
        format=1,
        name=layout.suite,
        code=sorted(map(place, code)),
        executable=sorted(place(file) for file in code | others if os.access(file, os.X_OK)),
        instances=sorted(map(place, instances)),
        public_instances={
            entry.name: entry.sha256 for r in records if (entry := by_digest(r.instance_digest))
        },
        not_packed=sorted(map(str, not_packed)),
        versions=_versions(records),
    )
    texts = {
        MANIFEST: manifest.model_dump_json(indent=2) + "\n",
        "REPLAY.md" if "README.md" in files else "README.md": _readme(study, manifest, output),
    }
    write_atomically(output, _zipped(texts, files, f"tables/{layout.suite}/data/", place))
    edited = (r.variant for r in records if r.variant_origin == "plugin" and made_by_other_code(r))
    return Packed(manifest, list(dict.fromkeys(edited)))


class _Places:
    """Each file's path in the archive: its own, or under `outside/` if that leaves the folder."""

    def __init__(self, files: set[Path]) -> None:
        self._here = Path.cwd()
        outside = [file.parent for file in files if not file.is_relative_to(self._here)]
        self._outside = Path(os.path.commonpath(outside or [self._here]))

    def __call__(self, file: Path | str) -> str:
        path = _absolute(file)
        if path.is_relative_to(self._here):
            return path.relative_to(self._here).as_posix()
        return Path("outside", os.path.relpath(path, self._outside)).as_posix()


def _variants_files(runs: list[Run], plugins: Iterable[Path]) -> tuple[set[Path], set[Path]]:
    """The files that the user's variants need: those to pack, and those of the system.

    A file is packed if it is in the working folder or in a plugin's. So is a program's source, if
    it lies beside the program under the same name.
    """
    runs = [run for run in runs if run.record.variant_origin == "plugin"]
    registry = registry_of((run.record for run in runs), plugins)
    used = {Path(file) for run in runs for file in run.record.inputs}
    folders = {Path.cwd()}
    for run in {run.label: run for run in runs}.values():
        request = request_of(run, registry)
        used |= files_used(request.variant, request.options.values())
        if request.variant.plugin:
            folders.add(request.variant.plugin.parent)
    programs = filter(_is_program, _files(used))
    used |= {program.with_suffix(suffix) for program in programs for suffix in _SOURCE_SUFFIXES}
    found = {file for file in _files(used) if is_users(file)}
    own = {file for file in found if any(map(file.is_relative_to, folders))}
    own -= {file for file in own if file.parent == Path(sys.prefix, "bin")}
    return own, found - own


def _is_program(file: Path) -> bool:
    return os.access(file, os.X_OK) or file.suffix in (".so", ".jar")


def _own_paper(study: Study, pattern: str) -> Iterable[Path]:
    """The files of the user's paper. A paper that ships with the package has none to pack."""
    return study.paper.glob(pattern) if study.paper else []


def _outputs(layout: Layout) -> dict[str, Path]:
    """The suite's file, its runs, its tables, its figures and its page, by their places."""
    tables = (layout.stored_data() or layout.data).parent  # the published ones lie in the package
    found = {
        (layout.tables / file.relative_to(_absolute(tables))).as_posix(): file
        for file in _files([tables])
    }
    suites = Path("results", "configs", f"{layout.suite}.yaml"), Path(f"{layout.suite}.yaml")
    for file in _files([layout.figures, layout.page, *suites]):
        found[file.relative_to(Path.cwd()).as_posix()] = file
    return found


def _zipped(texts: dict[str, str], files: dict[str, Path], data: str, place: _Places) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
        for name, file in sorted(files.items()):
            check_path(name)
            guard.before_reading(file)
            if name.startswith(data) and name.endswith((".json.gz", "/index.json")):
                archive.writestr(name, _with_new_paths(file, place))
            else:
                archive.write(file, name)
    return content.getvalue()


def _with_new_paths(file: Path, place: _Places) -> bytes:
    """A file of the suite's data, in which each path is the one in the archive."""
    if file.name == "index.json":
        index = json.loads(file.read_bytes())
        if index.get("paper"):
            index["paper"] = place(index["paper"])
        return json.dumps(index, indent=2).encode()
    experiment = json.loads(gzip.decompress(file.read_bytes()))
    for stored in experiment["runs"]:
        if is_imported(run := Run.model_validate(stored)):
            continue
        record, fields = run.record, stored["record"]
        if is_users_instance(record):
            fields["instance"] = place(record.instance)
        if record.variant_origin == "plugin" and record.source:
            is_packed = is_users(_absolute(record.source))  # and not part of an installed package
            fields["source"] = place(record.source) if is_packed else None
    return gzip.compress(json.dumps(experiment).encode(), mtime=0)


def _readme(study: Study, manifest: Manifest, output: Path) -> str:
    template = Template(_README.read_text("utf-8"), trim_blocks=True, keep_trailing_newline=True)
    cost = duration(sum(trial.seconds for trial in trials_of(study)))
    return template.render(
        study=study, manifest=manifest, archive=shlex.quote(output.name), cost=cost
    )


def _versions(records: list[Record]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, version in sorted({x for r in records for x in r.provenance.versions.items()}):
        found.setdefault(name, []).append(version)
    return found


def _files(paths: Iterable[Path]) -> set[Path]:
    """The files among these paths, and all files inside the folders among them."""
    found = (file for path in map(_absolute, paths) for file in [path, *path.rglob("*")])
    return {file for file in found if file.is_file() and "__pycache__" not in file.parts}


def _absolute(path: Path | str) -> Path:
    """The absolute path. Links are not followed, since a program may be run by a link's name."""
    return Path(os.path.abspath(path))  # noqa: PTH100
