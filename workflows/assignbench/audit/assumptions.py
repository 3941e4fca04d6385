"""What was assumed in reading a number, and the one rule that decides whether to rely on it.

No reader of tables is complete, so a wrong reading must be unable to do harm. A number can be
contradicted only if the rest of its row and its column bear out everything that it rests on.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple, TypeVar

Row = TypeVar("Row", bound=Hashable)
Column = TypeVar("Column", bound=Hashable)

AGREES, POSSIBLE, FAILS = 1.0, 0.5, -2.0
"""What a number is worth as a witness: it is just what the reading predicts (a known optimum, a
formula's result), or the reading allows it, or the reading makes it an error."""

PRINTED, USUAL, DOUBTFUL, WEAK, GUESS = -2.0, 1.0, 2.0, 3.0, math.inf
"""How much support an assumption needs. What the table itself says stands until several numbers
speak against it. A guess that was made to fit the numbers cannot be borne out by them."""

IGNORE_MARKS = "--ignore-marks"


class Assumption(NamedTuple):
    """Numbers that rest on equal assumptions are witnesses for each other."""

    says: str
    """A clause that can follow "if", such as "column 3 holds lower bounds"."""
    needs: float
    option: str = ""
    """The option of `audit` that settles it, if there is one."""


class AssumedText(str):
    """The text of a cell that could not be read without an assumption."""

    assumption: Assumption


def assuming(text: str, assumption: Assumption) -> AssumedText:
    cell = AssumedText(text)
    cell.assumption = assumption
    return cell


def harmless(mark: str) -> Assumption:
    """That a mark, a macro or some markup that is not understood leaves a number what it seems."""
    return Assumption(f"{mark} does not change what the number means", WEAK, IGNORE_MARKS)


def not_borne_out(
    assumed: Mapping[tuple[Row, Column], Sequence[Assumption]],
    worth: Mapping[tuple[Row, Column], float],
) -> dict[tuple[Row, Column], list[Assumption]]:
    """For each number, those of its assumptions that its row and column do not bear out.

    Parameters
    ----------
    assumed
        What each number rests on, by its row and column.
    worth
        Of each number that can be checked, as a witness. One that agrees needs no other.

    Examples
    --------
    >>> carried = Assumption("the class is C", USUAL)
    >>> assumed = {("first", "cost"): [carried], ("second", "cost"): [carried]}
    >>> doubts = not_borne_out(assumed, {("first", "cost"): AGREES, ("second", "cost"): FAILS})
    >>> doubts["second", "cost"]
    []
    """
    in_row: dict[tuple[Assumption, Row], float] = defaultdict(float)
    in_column: dict[tuple[Assumption, Column], float] = defaultdict(float)
    for (row, column), own in worth.items():
        for assumption in assumed[row, column]:
            in_row[assumption, row] += own
            in_column[assumption, column] += own

    def holds(assumption: Assumption, row: Row, column: Column) -> bool:
        own = worth.get((row, column), 0.0)
        support = (in_row[assumption, row] - own) + (in_column[assumption, column] - own)
        return support >= assumption.needs or (own == AGREES and assumption.needs != GUESS)

    return {
        number: [each for each in assumptions if not holds(each, *number)]
        for number, assumptions in assumed.items()
    }


def in_words(assumptions: Sequence[Assumption]) -> str:
    """What follows "only if" in a reason, with the options that settle it."""
    says = " and ".join(each.says for each in assumptions)
    options = " ".join(dict.fromkeys(each.option for each in assumptions if each.option))
    return f"{says}; if so, give {options}" if options else says
