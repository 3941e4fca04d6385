"""One clear message from a failed schema check."""

from collections.abc import Iterable

from pydantic import ValidationError

from assignopt import InputError
from assignopt.errors import unknown


def explained(error: ValidationError, source: str, keys: Iterable[str] = ()) -> InputError:
    """The first complaint. A misspelt key comes first, as it is often why another is missing."""
    problem = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
    *parents, last = [str(part) for part in problem["loc"]] or [""]
    if problem["type"] == "extra_forbidden":
        parts = [source, ".".join(parents), str(unknown("key", last, keys))]
    else:
        complaint = problem["msg"].removeprefix("Value error, ")
        parts = [source, ".".join([*parents, last]), complaint[0].lower() + complaint[1:]]
    return InputError(": ".join(filter(None, parts)))
