"""The check of a settings class's `Literal` fields."""

from typing import Literal, get_args, get_origin, get_type_hints

from assignopt.errors import unknown


def check_choices(settings: object) -> None:
    for name, hint in get_type_hints(type(settings)).items():
        choices, value = get_args(hint), getattr(settings, name)
        if get_origin(hint) is Literal and value not in choices:
            raise unknown(name, str(value), choices)
