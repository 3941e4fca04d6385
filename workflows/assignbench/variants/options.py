"""A variant's options: their defaults, their checking, and the call that passes them."""

import dataclasses
import inspect
import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, Literal, get_type_hints

from pydantic import TypeAdapter, ValidationError

from assignbench.variants.define import Variant
from assignopt import Budget, InputError
from assignopt.certificates.writer import Destination
from assignopt.errors import unknown
from assignopt.problems import Instance

Value = bool | int | float | str | None
Options = dict[str, Value]


@cache
def defaults(variant: Variant) -> Options:
    """The options are the settings, or the keyword arguments, that have a plain default."""
    if variant.settings is not None:
        found = vars(variant.settings)
    elif variant.command:
        found = dict(variant.command_options)
    else:
        parameters = inspect.signature(variant.solve).parameters
        found = {name: p.default for name, p in parameters.items() if name not in _GIVEN}
        if takes(variant, "start") and not variant.plugin:  # a plugin may have such an option
            del found["start"]
    return {name: value for name, value in sorted(found.items()) if _plain(value)}


def resolve(variant: Variant, given: Mapping[str, Value]) -> Options:
    """Every option's value: the given ones, read by their types, and the others' defaults."""
    options = dict(defaults(variant))
    for name, value in given.items():
        if name not in options:
            raise InputError(f"{variant.name}: {unknown('option', name, options)}")
        options[name] = _typed(variant, name, value)
    if variant.settings is not None:
        try:
            dataclasses.replace(variant.settings, **options)
        except ValueError as error:
            raise InputError(f"{variant.name}: {error}") from None
    return options


def takes(variant: Variant, argument: Literal["start", "certificate"]) -> bool:
    """Whether the variant's function has this optional argument, as in `start=None`."""
    parameter = inspect.signature(variant.solve).parameters.get(argument)
    return parameter is not None and parameter.default is None


def call(
    variant: Variant,
    options: Options,
    instance: Instance,
    seed: int,
    budget: Budget,
    start: Sequence[Sequence[int]] | None = None,
    certificate: Destination | None = None,
) -> Any:
    """Call the variant's function. It gets `start` as one assignment, or as a pair of them."""
    arguments: dict[str, Any] = dict(options)
    if variant.settings is not None:
        arguments = {"settings": dataclasses.replace(variant.settings, **options)}
    if start is not None:
        arguments["start"] = start[0] if len(start) == 1 else tuple(start)
    if certificate is not None:
        arguments["certificate"] = certificate
    return variant.solve(instance, seed=seed, budget=budget, **arguments)


_GIVEN = ("seed", "budget")


def _plain(value: object) -> bool:
    return math.isfinite(value) if isinstance(value, float) else isinstance(value, Value)


def _typed(variant: Variant, name: str, value: Value) -> Value:
    readings = [value, None] if str(value).lower() in ("none", "null") else [value]
    complaint = "it must be a finite number"
    for reading in readings:
        for reader in _readers(variant, name):
            try:
                if _plain(typed := reader.validate_python(reading)):
                    return typed
            except ValidationError as error:
                complaint = "; or ".join(problem["msg"].lower() for problem in error.errors())
    raise InputError(f"{variant.name}: bad option {name}={value}: {complaint}")


@cache
def _readers(variant: Variant, name: str) -> list[TypeAdapter[Any]]:
    """The types to try for an option: its annotation, else its default's, else any that fits."""
    hints = get_type_hints(variant.solve if variant.settings is None else type(variant.settings))
    default = defaults(variant)[name]
    if name in hints and not variant.command:
        return [TypeAdapter(hints[name])]
    if type(default) in (bool, float, str):
        return [TypeAdapter(type(default))]
    kinds: list[Any] = [int, float] if default is not None else [int, float, bool, str | None]
    return [TypeAdapter(kind) for kind in kinds]
