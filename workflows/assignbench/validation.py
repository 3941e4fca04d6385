"""Checking a user's YAML or JSON against a schema, with one clear message for a mistake."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from assignopt import InputError
from assignopt.errors import unknown, within
from assignopt.formats.limits import check_count
from assignopt.formats.text import read_text

Model = TypeVar("Model", bound=BaseModel)
Keys = Sequence[str | int]
"""The way to a value in a document: the keys of mappings, and the positions in lists."""

NAME = r"^[A-Za-z0-9][A-Za-z0-9_-]*$"
"""The pattern of a name that can also be a file's name."""

MAX_YAML_CHARACTERS = 2_000_000
MAX_YAML_VALUES = 200_000
_LEFT_AS_TEXT = re.compile(r"yes|no|on|off|=|[-+]?0[\d_]+|[-+]?\d.*:.*|\d{4}-.*", re.IGNORECASE)
"""YAML 1.1 takes `on` for true, `010` for 8, `2:1` for 121, and dates. Here the schema decides."""

Names = Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]
"""A list of strings, of which a single one may be written without brackets."""
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Count = Annotated[int, Field(ge=1)]


class Strict(BaseModel):
    """A part of a schema that refuses keys that it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @field_validator("*", mode="wrap")
    @classmethod
    def _true_is_no_number(cls, written: object, validate: Callable[[object], object]) -> object:
        value = validate(written)
        if isinstance(written, bool) and type(value) in (int, float):
            raise ValueError(f"input should be a number, not {str(written).lower()}")
        return value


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
        text = read_text(file)
        with within(file):
            check_count(len(text), MAX_YAML_CHARACTERS, "characters")
        try:
            loader = _Loader(text)
            self._root = loader.get_single_node()
            self._data = loader.construct_document(self._root) if self._root else {}
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        except RecursionError:
            raise InputError(f"{file}: its lists or mappings are nested too deeply") from None
        # PyYAML lets the last three through for a value that does not fit its tag, as in `!!int x`.
        except (yaml.YAMLError, ValueError, LookupError, AttributeError) as error:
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
    """YAML without its surprises.

    Keys are text, so that table 4.10 is not table 4.1, and none may be repeated. An alias counts
    as all that it repeats, since a few lines of them can stand for billions of values.
    """

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._values = 0
        self._sizes: dict[yaml.Node | None, int] = {}

    def resolve(self, kind: type[yaml.Node], value: Any, implicit: Any) -> str:
        if kind is yaml.ScalarNode and _LEFT_AS_TEXT.fullmatch(value):
            return self.DEFAULT_SCALAR_TAG
        return super().resolve(kind, value, implicit)

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node | None:
        before, is_alias = self._values, self.check_event(yaml.AliasEvent)
        line = self.peek_event().start_mark.line + 1
        node = super().compose_node(parent, index)
        if not is_alias:
            self._values += 1 + (len(node.value) // 100 if isinstance(node, yaml.ScalarNode) else 0)
            self._sizes[node] = self._values - before
        elif node in self._sizes:
            self._values += self._sizes[node]
        else:
            raise InputError(f"line {line} has an alias inside the value that it stands for")
        check_count(self._values, MAX_YAML_VALUES, f"values, with its aliases, at line {line}")
        return node

    def compose_mapping_node(self, anchor: dict[str, yaml.Node]) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise yaml.YAMLError(f"line {line} has a list or a mapping as a key")
            if key.value in seen:
                raise yaml.YAMLError(f"line {line} repeats the key {key.value!r}")
            seen.add(key.value)
            if key.value != "<<":
                key.tag = self.DEFAULT_SCALAR_TAG
        return node
