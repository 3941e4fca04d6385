"""From a request to a verified record."""

import math
from typing import Any

import numpy as np

from assignbench.instances.named import Named
from assignbench.runs.answer import Answer
from assignbench.runs.checker import Violation, evaluate
from assignbench.runs.machine import provenance
from assignbench.runs.record import Record
from assignbench.runs.refute import checked_against_catalog, refuted
from assignbench.runs.request import Request
from assignbench.runs.supervisor import Ending, Progress, supervise
from assignbench.variants.identity import variant_digest, versions
from assignopt import GapInstance, InputError
from assignopt.arrays import Ints
from assignopt.generators.draws import Draws
from assignopt.problems import Instance
from assignopt.problems.capacity import load_limit

REFUSED = "cannot take this instance"
"""How the message of an `error` begins when the variant declined, and did not crash."""


def execute(request: Request, named: Named, progress: Progress | None = None) -> Record:
    """Run a variant on the seed's permutation of the instance, and recheck what it says."""
    instance, variant = named.instance, request.variant
    if variant.problem != instance.problem:
        raise InputError(
            f"{variant.name} solves {variant.problem} problems,"
            f" but {named.name} is a {instance.problem} problem"
        )
    agents, tasks = permutation(instance, request.seed)
    ending = supervise(request, instance.permuted(agents, tasks), progress)
    try:
        outcome = _outcome(ending, instance, agents, tasks)
    except Violation as violation:
        outcome = {"status": "invalid", "message": str(violation)}
    if ending.stopped_by != "finished":
        outcome["stopped_by"] = ending.stopped_by
    if outcome["status"] in ("infeasible", "limit"):
        outcome.setdefault("message", _obstacle(named))
    record = Record(
        **described(named),
        variant=variant.name,
        variant_digest=variant_digest(variant),
        variant_origin="plugin" if variant.plugin else "built-in",
        options=request.options,
        seed=request.seed,
        time_limit=request.time_limit,
        memory_limit=request.memory_limit,
        provenance=provenance(versions(variant)),
        cpu_seconds=round(ending.seconds, 6),
        log=ending.log,
        **outcome,
    )
    if record.objective is not None:
        record = refuted(record, record.objective, "its own solution")
    return checked_against_catalog(record)


def described(named: Named) -> dict[str, Any]:
    """The fields of a record that describe its instance."""
    instance = named.instance
    return {
        "instance": named.name,
        "problem": instance.problem,
        "sense": instance.sense,
        "agents": instance.agents,
        "tasks": instance.tasks,
        "instance_digest": named.digest,
        "instance_origin": named.origin,
        "instance_parameters": named.parameters,
    }


def permutation(instance: Instance, seed: int) -> tuple[Ints, Ints]:
    """The order of agents and of tasks that a seed stands for. Seed 0 keeps the instance's own."""
    draws = Draws("permutation", seed)

    def order(count: int) -> Ints:
        keys = [draws.uniform() if seed else 0.0 for _ in range(count)]
        return np.argsort(keys, kind="stable")

    return order(instance.agents), order(instance.tasks)


def _outcome(ending: Ending, instance: Instance, agents: Ints, tasks: Ints) -> dict[str, Any]:
    if ending.result is None:
        message = f"{REFUSED}: {ending.error}" if ending.refused else ending.error
        status = "error" if ending.stopped_by == "finished" else "limit"
        return {"status": status, "message": message}
    answer = Answer.of(ending.result)
    outcome = answer.model_dump(include={"stopped_by", "counters", "trace"})
    if answer.infeasible and answer.assignment is None:
        return outcome | {"status": "infeasible"}
    bound = answer.bound
    if bound == (-math.inf if instance.sense == "min" else math.inf):
        bound = None
    if bound is not None and not math.isfinite(bound):
        raise Violation(f"the bound is {bound}")
    if answer.assignment is None:
        relaxed = bound is not None and answer.stopped_by == "finished"
        return outcome | {"status": "bound" if relaxed else "limit", "bound": bound}

    first = _restored(answer.assignment, agents, tasks)
    second = None if answer.assignment2 is None else _restored(answer.assignment2, agents, tasks)
    objective = evaluate(instance, first, second)
    if answer.optimal:  # its bound is its value, unless it states an even bolder one
        boldest = max if instance.sense == "min" else min
        bold = bound is not None and not math.isclose(bound, objective, rel_tol=1e-9, abs_tol=1e-6)
        bound = boldest(objective, bound) if bold and bound is not None else objective
    return outcome | {
        "status": "optimal" if answer.optimal else "feasible",
        "objective": objective,
        "bound": bound,
        "assignment": first,
        "assignment2": second,
    }


def _restored(assignment: list[int], agents: Ints, tasks: Ints) -> list[int]:
    """Undo the permutation. What is out of range is left as it is, for the checker to name."""
    if len(assignment) != len(tasks):
        return assignment
    original = [0] * len(tasks)
    for task, agent in zip(tasks.tolist(), assignment, strict=True):
        original[task] = int(agents[agent]) if 0 <= agent < len(agents) else agent
    return original


def _obstacle(named: Named) -> str | None:
    """The plainest reason why an instance has no solution, if it has that one."""
    instance = named.instance
    if isinstance(instance, GapInstance):
        task, agent, fits = "task", "agent", instance.fits.any(axis=0)
    else:
        task, agent, fits = "cell", "switch", instance.volume <= load_limit(instance.capacity).max()
    if fits.all():
        return None
    index = int(fits.argmin())
    name = repr(named.labels.tasks[index]) if named.labels else f"{index} (counting from 0)"
    return f"{task} {name} fits no {agent}"
