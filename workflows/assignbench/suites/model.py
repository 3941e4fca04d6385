"""The schema of a suite file."""

from pathlib import Path
from typing import Annotated, Literal

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from assignbench.validation import explained
from assignbench.variants.label import split_labels
from assignopt import InputError
from assignopt.errors import unknown
from assignopt.formats.text import read_text

BUILT_IN = {file.stem: file for file in sorted(Path(__file__).parent.glob("*.yaml"))}
NAME = r"^[A-Za-z0-9][A-Za-z0-9_-]*$"

Names = Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]
Labels = Annotated[
    list[str], BeforeValidator(lambda v: split_labels(v) if isinstance(v, str) else v)
]
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Count = Annotated[int, Field(ge=1)]


class Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Override(Strict):
    """Other seeds or another limit for some of an experiment's instances."""

    instances: Names
    seeds: Count | None = None
    time_limit: Seconds | None = None


class Experiment(Strict):
    """Every variant on every instance, with the seeds from 0 to `seeds − 1`."""

    title: str = ""
    variants: Labels = Field(min_length=1)
    instances: Names = Field(min_length=1)
    seeds: Count = 1
    time_limit: Seconds = 60
    memory_limit: Count = 4096
    overrides: list[Override] = []
    instances_per_job: Count = 1
    contest: bool = False
    """Whether to test its variants against each other. With an added variant they always are."""
    extendable: bool = False
    """Whether `--config variants=` adds the user's variants for this problem."""


class Suite(Strict):
    format: Literal[1] = 1
    description: str = ""
    papers: bool = False
    """Whether to regenerate the papers' tables and to audit them."""
    experiments: dict[Annotated[str, Field(pattern=NAME)], Experiment] = Field(min_length=1)
    imports: Names = []
    """CSV files of results measured elsewhere."""

    @field_validator("format", mode="before")
    @classmethod
    def _not_newer(cls, written: object) -> object:
        if isinstance(written, int) and written > 1:
            raise ValueError(f"this version reads format 1, not {written}: upgrade assignbench")
        return written


def load_suite(name_or_file: str) -> tuple[str, Suite]:
    """The suite, and the name that its outputs go by."""
    file = BUILT_IN.get(name_or_file, Path(name_or_file))
    if not file.is_file():
        raise (
            InputError(f"{file}: no such file")
            if file.suffix
            else unknown("suite", name_or_file, BUILT_IN)
        )
    name = "".join(c if (c.isascii() and c.isalnum()) or c == "_" else "-" for c in file.stem)
    if name_or_file not in BUILT_IN and name in [*BUILT_IN, "runs", "instances"]:
        raise InputError(f"{file}: the name {name!r} is taken, so rename the file")
    try:
        return name, Suite.model_validate(yaml.load(read_text(file), _UniqueKeys))
    except yaml.YAMLError as error:
        raise InputError(f"{file} is not valid YAML: {' '.join(str(error).split())}") from None
    except ValidationError as error:
        raise explained(error, str(file), [*Suite.model_fields, *Experiment.model_fields]) from None


class _UniqueKeys(yaml.SafeLoader):
    """PyYAML keeps the last of two equal keys, which would drop an experiment in silence."""

    def compose_mapping_node(self, anchor: dict[str, yaml.Node]) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.YAMLError(
                    f"line {key.start_mark.line + 1} repeats the key {key.value!r}"
                )
            seen.add(str(key.value))
        return node
