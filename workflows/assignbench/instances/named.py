"""Loading the instances that a user names: a public name, a recipe, a file or a folder."""

import os
from dataclasses import replace
from pathlib import Path

from assignbench.instances import download, recipes
from assignbench.instances.catalog import ALL_PUBLIC, CATALOG, by_digest
from assignbench.instances.identity import NamedInstance
from assignopt.errors import InputError, unknown
from assignopt.formats.digest import digest
from assignopt.formats.files import Stored, read_instances
from assignopt.problems import GapInstance, Instance
from assignopt.problems.gap import Sense

__all__ = [
    "NamedInstance",
    "file_part",
    "instance_names",
    "is_file",
    "load",
    "load_one",
    "named_in_memory",
    "not_found",
]


def load(
    name_or_path: str,
    *,
    index: int | None = None,
    sense: Sense | None = None,
    unassigned: float | None = None,
    mirror: str | None = None,
) -> list[NamedInstance]:
    """The instances that a name, a set such as `gap7` or a file stands for, or the `index`-th.

    Without a `sense`, each has the one that its file or the catalog states, or is minimized.
    `unassigned` is the cost at which any task may be left out.
    """
    text = str(name_or_path)
    if text in ALL_PUBLIC or recipes.is_recipe(text):
        found = [_by_name(text, sense, mirror)]
    elif is_file(text):
        path, part = _split(text)
        found = _pick(_from_file(path, sense), part, path)
    elif members := [name for name in ALL_PUBLIC if name.startswith(f"{text}-")]:
        found = [_by_name(name, sense, mirror) for name in members]
    else:
        raise not_found(text)
    found = _pick(found, index, text)
    return found if unassigned is None else [_with_unassigned(named, unassigned) for named in found]


def load_one(name: str, sense: Sense | None = None) -> NamedInstance:
    """`load` for a name that must stand for a single instance."""
    found = load(name, sense=sense)
    if len(found) > 1:
        raise InputError(f"{name} holds {len(found)} instances; choose one, as in {found[0].name}")
    return found[0]


def instance_names(name: str, sense: Sense | None = None) -> list[str]:
    """The names of what `load` would give for one of `select`'s. Only a user's file is read."""
    if name in ALL_PUBLIC or recipes.is_recipe(name):
        return [name]
    return [named.name for named in load(name, sense=sense)]


def named_in_memory(instance: Instance) -> NamedInstance:
    """An instance that a program built, under the catalog's name or the start of its digest."""
    named = _recognized(Stored(instance, states_sense=True), "", sense=None)
    return replace(named, name=named.name or f"instance-{named.digest[:8]}")


def is_file(text: str) -> bool:
    """Whether `text` is `FILE` or `FILE#K` for a file that exists."""
    return _exists(file_part(text))


def file_part(text: str) -> str:
    """The file of an instance that is named `FILE` or `FILE#K`."""
    return _split(text)[0]


def not_found(text: str) -> InputError:
    text, _ = recipes.split_parameters(text)
    if text in CATALOG:
        return InputError(f"{text} is public and has no parameters; {recipes.twin(text)} has")
    if Path(text).suffix or os.sep in text:
        return InputError(f"{text}: no such file")
    return unknown("instance", text, [*ALL_PUBLIC, *recipes.USUAL])


def _by_name(name: str, sense: Sense | None, mirror: str | None) -> NamedInstance:
    entry = ALL_PUBLIC.get(name)
    generated = None if entry else recipes.generate(name)
    expected = generated.digest if generated else ALL_PUBLIC[name].sha256
    # Yagiura's files are called c05100 and so on: one that lies here is used, if it is the same.
    local = _from_file(name, sense=None) if os.path.isfile(name) else []  # noqa: PTH113
    if local and [named.digest for named in local] != [expected]:
        raise InputError(
            f"{name} is the name of an instance, and a file here with other numbers; "
            f"write .{os.sep}{name} for the file, or rename it"
        )
    if generated:
        named = generated
    else:
        instance = local[0].instance if local else download.obtain(name, mirror=mirror)
        named = NamedInstance(name, instance, expected, "public")
    return _in_sense(named, sense) if sense else named


def _from_file(path: str, sense: Sense | None) -> list[NamedInstance]:
    stored = read_instances(Path(path), sense=sense)
    names = [f"{path}#{k}" for k in range(1, len(stored) + 1)] if len(stored) > 1 else [path]
    return [_recognized(item, name, sense) for item, name in zip(stored, names, strict=True)]


def _recognized(stored: Stored, name: str, sense: Sense | None) -> NamedInstance:
    """Name an instance. It gets the catalog's name if it has the same numbers and sense."""
    named = NamedInstance(
        name, stored.instance, digest(stored.instance), "file", labels=stored.labels
    )
    if not (entry := by_digest(named.digest)):
        return named
    if sense is None and not stored.states_sense:
        named = _in_sense(named, entry.sense)
    same = named.instance.sense == entry.sense
    return replace(named, name=entry.name, origin="public") if same else named


def _in_sense(named: NamedInstance, sense: Sense) -> NamedInstance:
    gap = named.instance
    if gap.sense == sense:
        return named
    if not isinstance(gap, GapInstance):
        raise InputError(f"{named.name}: a {gap.problem} instance cannot be maximized")
    return replace(named, instance=replace(gap, sense=sense))


def _with_unassigned(named: NamedInstance, cost: float) -> NamedInstance:
    """Let tasks be left out. The digest changes, so no known optimum is applied to the result."""
    gap = named.instance
    if not isinstance(gap, GapInstance):
        raise InputError(f"{named.name}: --unassigned is for the GAP; every cell needs a switch")
    instance = gap.with_unassigned(cost)
    return replace(named, instance=instance, digest=digest(instance), labels=instance.labels)


def _split(text: str) -> tuple[str, int | None]:
    path, _, part = text.rpartition("#")
    if path and part.isdecimal() and len(part) < 10 and not _exists(text):
        return path, int(part)
    return text, None


def _exists(path: str) -> bool:
    return os.path.exists(path)  # noqa: PTH110 (pathlib raises for a name that is too long)


def _pick(found: list[NamedInstance], index: int | None, source: str) -> list[NamedInstance]:
    if index is None:
        return found
    if not 1 <= index <= len(found):
        raise InputError(
            f"{source}: has no instance {index}; it holds {len(found)}, counted from 1"
        )
    return [found[index - 1]]
