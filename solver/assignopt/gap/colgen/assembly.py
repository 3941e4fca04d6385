"""The options that column generation and branch-and-price share, and the parts that they name."""

from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from assignopt.arrays import Bools, Floats, Ints
from assignopt.gap.colgen.column_management import Entering
from assignopt.gap.colgen.pricing import recent_columns, solution_columns
from assignopt.gap.colgen.sifting import SiftedLp
from assignopt.gap.lagrangean.relaxations import (
    dual_ascent,
    lp_multipliers,
    mean_cost_range,
)
from assignopt.problems.standard import StandardForm
from assignopt.runtime.budget import Budget
from assignopt.runtime.options import at_least, check_choices, within
from assignopt.shared.colgen.contracts import CheckedSmoothing, CheckedStabilizer, under_contract
from assignopt.shared.colgen.lp import LP_BACKENDS, LpBackend
from assignopt.shared.colgen.master import Columns, Master
from assignopt.shared.colgen.protocols import MakeStabilizer, Smoothing, Stabilizer
from assignopt.shared.colgen.smoothing import Wentges
from assignopt.shared.colgen.stabilizers import ArtificialColumns, Boxstep, Centred, Pigatti
from assignopt.shared.colgen.template import TemplateLp
from assignopt.shared.volume import DualAscent, Relaxation

STEPS_FROM_LP, _STEPS_FROM_PARENT = 1000, 150  # of the volume algorithm


@dataclass(frozen=True, kw_only=True)
class LoopSettings:
    """The options of the loop, which `ColumnGenerationSettings` describes."""

    master: LpBackend = "highspy"
    sifting: bool = False
    entering: Entering = "all"
    stabilizer: Literal["none", "boxstep", "pigatti"] = "none"
    box_radius: float = 5e-4
    centre: Literal["lp", "volume"] = "volume"
    ascent_steps: int = STEPS_FROM_LP
    smoothing: Literal["none", "wentges", "automatic"] = "none"
    smoothing_weight: float = 0.8
    max_columns: int = 5000

    def __post_init__(self) -> None:
        check_choices(self)
        at_least(self, max_columns=1)
        within(self, 0, 1_000_000, "ascent_steps", whole=True)
        within(self, 1e-9, 1000, "box_radius")
        within(self, 0, 0.99, "smoothing_weight")


def unit_gap(form: StandardForm) -> float:
    """The thesis stops once master and bound are less than one unit of cost apart.

    This is a trifle less, so that rounding errors cannot make a whole unit pass.
    """
    return form.step * (1 - 1e-6)


def new_smoothing(settings: LoopSettings, given: Smoothing | None) -> Smoothing | None:
    """The user's smoothing, or else the one that the settings name."""
    if given is None and settings.smoothing != "none":
        return Wentges(settings.smoothing_weight, automatic=settings.smoothing == "automatic")
    return CheckedSmoothing(given) if given else None


class Centre(NamedTuple):
    """Good multipliers, their bound, and what is known of the master's solution near them."""

    multipliers: Floats
    bound: float
    columns: Columns
    fractional: Floats
    """m × n: an estimate of the x_ij of that solution."""

    @classmethod
    def of(cls, form: StandardForm, ascent: DualAscent) -> "Centre":
        columns, mean = recent_columns(form, ascent), np.mean(ascent.recent, axis=0)
        return cls(ascent.multipliers, ascent.bound, columns, mean)

    @property
    def template(self) -> Bools:
        """m × n: each task at the agent that has most of it."""
        return self.fractional.argmax(axis=0) == np.arange(len(self.fractional))[:, None]

    def set_up(self, form: StandardForm, master: Master, stabilizer: Stabilizer) -> None:
        """Centre the stabilizer here, if it takes a centre, and add the columns."""
        if isinstance(stabilizer, Centred):
            stabilizer.centre_on(master, _as_duals(self.multipliers, form))
        master.add(self.columns)


def new_stabilizer(
    form: StandardForm, settings: LoopSettings, make: MakeStabilizer | None = None
) -> Stabilizer:
    """The user's stabilizer, or else the one that the settings name."""
    if make:
        given = make(form)
        if isinstance(given, Centred):
            return given
        return under_contract("stabilizer", given, CheckedStabilizer) or given
    if settings.stabilizer == "boxstep":
        return Boxstep(settings.box_radius * mean_cost_range(form))
    return (Pigatti if settings.stabilizer == "pigatti" else ArtificialColumns)(form.cost.max())


def new_master(
    form: StandardForm,
    seed: int,
    settings: LoopSettings,
    stabilizer: Stabilizer,
    start: Ints | None = None,
    template: Centre | None = None,
) -> Master:
    """A master with a stabilizer's slacks, and with the columns of a starting solution."""
    backend = LP_BACKENDS[settings.master]
    if template:
        backend = partial(TemplateLp, backend, template.template, template.multipliers)
    if settings.sifting:
        backend = partial(SiftedLp, backend)
    master = Master(form.agents, form.tasks, seed, backend)
    stabilizer.attach(master)
    if start is not None:
        master.add(solution_columns(form, start))
    return master


def ascend(
    form: StandardForm,
    knapsacks: Relaxation,
    settings: LoopSettings,
    seed: int,
    budget: Budget,
    cutoff: float,
    duals: Floats | None = None,
) -> DualAscent:
    """Look for a centre, from a parent node's duals or else from those of the compact LP."""
    steps = _STEPS_FROM_PARENT
    if duals is None:
        duals, steps = lp_multipliers(form, seed, budget), settings.ascent_steps
    if settings.centre == "lp":
        steps = 0
    return dual_ascent(form, knapsacks, duals, budget, steps, cutoff)


def _as_duals(multipliers: Floats, form: StandardForm) -> Floats:
    """Raise the multiplier of each task with one allowed agent to that agent's cost.

    The bound does not depend on it, but in the master a lower dual would leave that agent idle.
    """
    assigned = form.allowed & (form.allowed.sum(axis=0) == 1)
    return np.maximum(multipliers, np.where(assigned, form.cost, -np.inf).max(axis=0))
