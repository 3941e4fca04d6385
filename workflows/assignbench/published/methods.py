"""Which of our runs stands for each method that the papers print."""

from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False)
class Family:
    """Tables that report the same runs."""

    experiment: str
    labels: dict[str, str] = field(repr=False)
    """The label in the experiment, by printed method."""
    public: bool = True
    """Whether the printed instances can be had."""


STRATEGIES = ("LG", "GSR", "GLR")
SIDES = ("surrogate", "lagrangean")
HEURISTICS = ("GRASP", "MMAS", "GRAH+TS", "ASH+TS", "GRAH+LS+TS", "ASH+LS+TS", "ASH+LS+CTS")


def cell_label(strategy: str, side: str, known_optimum: bool = True) -> str:
    """As in the thesis, Sub runs on the MIP solver. Our minimum cuts would favour GSR and GLR."""
    options = ["known_optimum=@cells-exact"] * known_optimum + ["sub=highs"] * (strategy != "LG")
    return f"cells-{strategy.lower()}-{side}" + f"[{','.join(options)}]" * bool(options)


COLUMN_GENERATION = Family("gap-cg", {side: f"cg-{side}" for side in SIDES})
BRANCH_AND_PRICE = Family(
    "gap-bp", {"surrogate": "bp-surrogate[ramp_steps=@printed]", "lagrangean": "bp-lagrangean"}
)
CELLS = Family(
    "cells-cg",
    {"cplex": "cells-mip", "menon-gupta": "cells-menon-gupta"}
    | {f"{name}/{side}": cell_label(name, side) for name in STRATEGIES for side in SIDES},
    public=False,
)
ADAPTIVE = Family(
    "gap-heuristics",
    {name: f"{name.lower().replace('+', '-')}[iterations=30]" for name in HEURISTICS},
)

QUOTED = {
    "nauss": "Nauss (2003)",
    "menon-gupta": "Menon and Gupta (2004)",
    **dict.fromkeys(["narciso-a", "narciso-b", "narciso-c"], "Narciso (1998)"),
    **dict.fromkeys(["TS6", "TS1"], "Osman (1995)"),
    **dict.fromkeys(["GAa", "GAb"], "Chu and Beasley (1997)"),
}
"""Methods whose figures a paper takes from other authors."""
