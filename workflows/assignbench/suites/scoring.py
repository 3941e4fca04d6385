"""The choices by which an experiment's variants are compared. They are stored with its runs."""

# ruff: noqa: RUF012  (pydantic copies a default list for each model)

import re
from typing import Annotated

from pydantic import AfterValidator

from assignbench.papers.schema import OneLabel
from assignbench.validation import Names, Strict
from assignopt import InputError


def timeout_rule(text: str) -> str:
    """Check a way of counting timeouts, and give it in lower case."""
    if not re.fullmatch(r"limit|common|par[1-9]\d{0,5}(\.\d+)?", text.lower()):
        raise InputError(
            f"timeouts cannot count as {text!r}: choose limit, common, or a penalty such as par10"
        )
    return text.lower()


class Scoring(Strict):
    baseline: OneLabel | None = None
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
