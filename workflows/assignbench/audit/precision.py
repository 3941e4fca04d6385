"""How far a printed number may lie from the one that its authors had."""

import math

from assignbench.papers.model import Place, PrintedValue
from assignbench.papers.printed import Papers

MIP_TOLERANCE = 1e-4
"""The relative gap at which a MIP solver of the time called a solution optimal."""
INTEGER_UNCERTAINTY = 0.999
"""The uncertainty of a value without decimals. It is below 1, so that an error of 1 is found."""


def uncertainty(papers: Papers, place: Place) -> float:
    """One unit of the last digit, since some values are truncated and not rounded."""
    kind, printed = papers.quantity(place).kind, papers.values[place]
    if kind == "value":
        return output_uncertainty(printed, optimum=place.quantity == "optimum")
    is_exact = kind in ("count", "setting") and papers.single(place) and printed.decimals == 0
    return 0.0 if is_exact else 10.0**-printed.decimals


def output_uncertainty(printed: PrintedValue, optimum: bool) -> float:
    """A solver's output is uncertain by its last digit, or half its sixth significant one."""
    size = abs(printed.value or 0.0)
    sixth = 0.5 * 10.0 ** (math.floor(math.log10(size)) - 5) if size else 0.0
    if printed.decimals == 0 and size % 10:  # it shows all its digits
        sixth = 0.0
    last = INTEGER_UNCERTAINTY if printed.decimals == 0 else 10.0**-printed.decimals
    solver_gap = MIP_TOLERANCE * size if optimum and size != round(size) else 0.0
    return max(last, sixth) + solver_gap
