"""The text of a cell that could not be read without an assumption."""

from assignbench.audit.assumptions import WEAK, Assumption

IGNORE_MARKS = "--ignore-marks"


class AssumedText(str):
    assumption: Assumption


def assuming(text: str, assumption: Assumption) -> AssumedText:
    cell = AssumedText(text)
    cell.assumption = assumption
    return cell


def harmless(mark: str) -> Assumption:
    """That a mark, a macro or some markup that is not understood leaves a number what it seems."""
    return Assumption(f"{mark} does not change what the number means", WEAK, IGNORE_MARKS)
