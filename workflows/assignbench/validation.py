"""Checking a user's YAML or JSON against a schema, with one clear message for a mistake."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from assignopt import InputError
from assignopt.errors import unknown
from assignopt.formats.text import read_text

Model = TypeVar("Model", bound=BaseModel)
Keys = Sequence[str | int]
"""The way to a value in a document: the keys of mappings, and the positions in lists."""

NAME = r"^[A-Za-z0-9][A-Za-z0-9_-]*$"
"""The pattern of a name that can also be a file's name."""

Names = Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]
"""A list of strings, of which a single one may be written without brackets."""
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Count = Annotated[int, Field(ge=1)]


class Strict(BaseModel):
    """A part of a schema that refuses keys that it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid")


def not_newer(written: object) -> object:
    """Check the version of a file's format."""
    if isinstance(written, int) and written > 1:
        raise ValueError(f"this version reads format 1, not {written}: upgrade assignbench")
    return written


def explained(error: ValidationError, source: str, keys: Iterable[str] = ()) -> InputError:
    """The first complaint of a failed check. `keys` are offered in place of a misspelt one."""
    problem = _first_problem(error)
    *parents, last = [str(part) for part in problem["loc"]] or [""]
    if problem["type"] == "extra_forbidden":
        parts = [source, ".".join(parents), str(unknown("key", last, keys))]
    else:
        complaint = problem["msg"].removeprefix("Value error, ")
        parts = [source, ".".join([*parents, last]), complaint[0].lower() + complaint[1:]]
    return InputError(": ".join(filter(None, parts)))


def _first_problem(error: ValidationError) -> Any:
    """A misspelt key comes first, as it is often why another is missing."""
    return min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")


class YamlFile:
    """A YAML file that can say on which line each of its values stands."""

    def __init__(self, file: Path) -> None:
        self.file = file
        try:
            loader = _Loader(read_text(file))
            self._root = loader.get_single_node()
            self._data = loader.construct_document(self._root) if self._root else {}
        except yaml.YAMLError as error:
            raise InputError(f"{file} is not valid YAML: {' '.join(str(error).split())}") from None

    def validated(self, schema: type[Model], keys: Iterable[str]) -> Model:
        try:
            return schema.model_validate(self._data)
        except ValidationError as error:
            raise explained(error, self._where(_first_problem(error)["loc"]), keys) from None

    def mistake(self, keys: Keys, complaint: object) -> InputError:
        """The error for a value that fits the schema and is wrong all the same."""
        return InputError(f"{self._where(keys)}: {'.'.join(map(str, keys))}: {complaint}")

    def _where(self, keys: Keys) -> str:
        """The line of the value, or of the nearest thing around it if it is missing."""
        node, line = self._root, 0
        for key in keys:
            if isinstance(node, yaml.MappingNode):
                entries = [entry for entry in node.value if entry[0].value == str(key)]
                if not entries:
                    break
                name, node = entries[-1]  # its own keys come after those that it merges
                line = name.start_mark.line
            elif isinstance(node, yaml.SequenceNode) and isinstance(key, int):
                node = node.value[key]
                line = node.start_mark.line
        return f"{self.file}, line {line + 1}"


class _Loader(yaml.SafeLoader):
    """Keys are text, so that table 4.10 is not table 4.1, and no key may be repeated."""

    def compose_mapping_node(self, anchor: dict[str, yaml.Node]) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.YAMLError(
                    f"line {key.start_mark.line + 1} repeats the key {key.value!r}"
                )
            seen.add(str(key.value))
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                key.tag = self.DEFAULT_SCALAR_TAG
        return node
