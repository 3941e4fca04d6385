"""The printed quantities: what each is called, and what kind of evidence can judge it."""

from typing import Literal, NamedTuple

Kind = Literal["value", "count", "seconds", "gap", "ratio", "setting"]


class Quantity(NamedTuple):
    title: str
    kind: Kind
    signed: bool = False


QUANTITIES = {
    "optimum": Quantity("optimum", "value"),
    "lower_bound": Quantity("lower bound", "value"),
    "master_value": Quantity("master", "value"),
    "feasible_value": Quantity("feasible", "value"),
    "best_value": Quantity("best found", "value"),
    "iterations": Quantity("iterations", "count"),
    "columns_kept": Quantity("columns kept", "count"),
    "columns_removed": Quantity("columns removed", "count"),
    "columns_final": Quantity("final columns", "count"),
    "best_node": Quantity("node of best", "count"),
    "nodes": Quantity("nodes", "count"),
    "seconds": Quantity("seconds", "seconds"),
    "best_seconds": Quantity("seconds to best", "seconds"),
    "proof_seconds": Quantity("seconds to prove", "seconds"),
    "gap_percent": Quantity("gap %", "gap"),
    "master_gap_percent": Quantity("master gap %", "gap", signed=True),
    "feasible_gap_percent": Quantity("feasible gap %", "gap", signed=True),
    "sl_ratio": Quantity("S/L", "ratio"),
    "gain_best_node": Quantity("gain %, node of best", "ratio", signed=True),
    "gain_best_seconds": Quantity("gain %, seconds to best", "ratio", signed=True),
    "gain_nodes": Quantity("gain %, nodes", "ratio", signed=True),
    "gain_proof_seconds": Quantity("gain %, seconds to prove", "ratio", signed=True),
    "ramp_steps": Quantity("ramp steps", "setting"),
}
