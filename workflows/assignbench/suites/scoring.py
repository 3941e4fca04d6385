"""The choices by which an experiment's variants are compared. They are stored with its runs."""

# ruff: noqa: RUF012  (pydantic copies a default list for each model)

import re
from collections.abc import Collection
from contextlib import suppress
from typing import Annotated

from pydantic import AfterValidator

from assignbench.validation import Names, Strict
from assignbench.variants.label import Label
from assignopt.errors import InputError, unknown


def timeout_rule(text: str) -> str:
    """Check a way of counting timeouts, and give it in lower case."""
    if not re.fullmatch(r"limit|common|par[1-9]\d{0,5}(\.\d+)?", text.lower()):
        raise InputError(
            f"timeouts cannot count as {text!r}: choose limit, common, or a penalty such as par10"
        )
    return text.lower()


class Scoring(Strict):
    baseline: str | None = None
    """The variant by whose times and counts those of the others are divided."""
    timeouts: Annotated[str, AfterValidator(timeout_rule)] = "limit"
    """A run without an answer counts at its `limit`, or with `par10` at ten times its limit.
    With `common`, times are compared only on the instances that every variant solved."""
    held_out: Names = []
    """A sweep's best setting is chosen without these instances, and is reported on them."""

    @property
    def penalty(self) -> float:
        """The multiple of its limit that a run without an answer is charged."""
        return float(self.timeouts.removeprefix("par")) if "par" in self.timeouts else 1.0

    @property
    def charge(self) -> str:
        """That charge in words."""
        return "the limit" if self.penalty == 1 else f"{self.penalty:g} times the limit"

    def baseline_among(self, labels: Collection[str]) -> str | None:
        """The baseline's label. The name may omit "(imported)" or options, if only one fits."""
        if (name := self.baseline) is None or name in labels:
            return name
        with suppress(InputError):
            name = str(Label.parse(name))
        found = [name] if name in labels else [x for x in labels if x.startswith(f"{name} (")]
        found = found or [x for x in labels if x.startswith(f"{name}[")]
        if len(found) != 1:
            raise unknown("baseline", name, found or labels)
        return found[0]
