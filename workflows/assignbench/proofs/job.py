"""One job of a proof. Snakemake runs `python -m assignbench.proofs FOLDER JOB`."""

import itertools
import secrets
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from assignbench.proofs.files import Folder, Order, Report, Solution
from assignopt import Budget, GapInstance
from assignopt.arrays import Ints
from assignopt.certificates import checker, parts
from assignopt.certificates.writer import CertificateWriter, integer_data, packed
from assignopt.formats.atomic import write_atomically
from assignopt.formats.digest import canonical_text
from assignopt.formats.files import read_instances

_HEURISTICS_FRACTION = 0.1  # of a job's time, if its search runs long
_ESTIMATES_FRACTION = 0.05  # of a job's time at most, for estimating the sizes of open subtrees
_LINES_PER_BLOCK = 10_000


def do_job(folder: Folder, job: int) -> None:
    """Carry out a job. Its report is written last, so a killed job counts as not done."""
    order = Order.model_validate_json(folder.order(job).read_bytes())
    instance = read_instances(folder.instance)[0].instance
    assert isinstance(instance, GapInstance)
    piece = f"{job}-{secrets.token_hex(4)}"
    if order.kind == "start":
        report = _start(folder, order, instance, piece)
    elif order.kind == "search":
        report = _search(folder, order, instance, piece, seed=job)
    else:
        report = _check(folder, order, instance)
    write_atomically(folder.report(job), report.model_dump_json())


def share(folder: Folder, instance: GapInstance, assignment: Ints | Sequence[int] | None) -> None:
    """Offer a feasible solution to the jobs that follow."""
    if assignment is not None:
        data, sign = integer_data(instance), 1 if instance.sense == "min" else -1
        costs = data.instance.cost[assignment, np.arange(instance.tasks)].astype(np.int64)
        units = (sign * costs - data.cheapest) // data.unit
        folder.share(Solution(sum(units.tolist()), list(map(int, assignment))))


def _best_assignment(folder: Folder) -> Ints | None:
    best = folder.best_solution()
    return np.array(best.assignment) if best else None


def _start(folder: Folder, order: Order, instance: GapInstance, piece: str) -> Report:
    """The first job: a run of `exact`, which gives a solution and a bound, and may prove it all."""
    # The import is here because a job that checks must not load a solver.
    from assignopt.gap.exact.solver import Settings, solve

    file, budget = folder.tree(piece), Budget(order.seconds)
    data, start = integer_data(instance), _best_assignment(folder)
    settings = Settings(cutoff=float(data.value(order.cutoff + 1)))
    is_limited = order.cutoff < data.ceiling
    result = solve(
        instance,
        budget=budget,
        settings=settings if is_limited else None,
        start=start,
        certificate=file,
    )
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    share(folder, instance, result.assignment)

    problem = checker_problem(file, instance)
    claims, nodes = checker.read_claims(file, problem)
    tree = (text for _, text in parts.tree_lines(file, problem))
    blocks = iter(lambda: "".join(itertools.islice(tree, _LINES_PER_BLOCK)), "")
    write_atomically(file, map(packed, blocks))  # the claims will be written anew
    bound = data.ceiling + 1 if result.infeasible else data.units(claims["bound"])
    traced = [data.units(Fraction(point["bound"])) for point in result.trace if "bound" in point]
    step = bound - max((earlier for earlier in traced if earlier < bound), default=bound - 1)
    was_searched = float(result.counters.get("searches", 0)) > 1
    return Report(
        seconds=budget.elapsed,
        piece=piece,
        nodes=nodes,
        bound=bound,
        step=step if was_searched else 1,
    )


def _search(folder: Folder, order: Order, instance: GapInstance, piece: str, seed: int) -> Report:
    from assignopt.gap.exact.solver import solve
    from assignopt.gap.exact.subtrees import Frontier, SubtreeSearch

    budget, earlier = Budget(order.seconds * (1 - _HEURISTICS_FRACTION - _ESTIMATES_FRACTION)), None
    if order.frontier:
        earlier = Frontier.load(folder.frontier(order.frontier), range(*order.nodes))
    with CertificateWriter(instance, folder.tree(piece)) as writer:
        start = _best_assignment(folder)
        search = SubtreeSearch(instance, writer, order.cutoff, order.proved, start, earlier)
        write_atomically(folder.tree(piece), search.run(budget))
        is_optimal = search.incumbent.value <= order.proved
        sizes = search.estimate_sizes(
            Budget(0 if is_optimal else order.seconds * _ESTIMATES_FRACTION), seed
        )
    search.frontier.save(folder.frontier(piece))
    share(folder, instance, search.incumbent.assignment)
    if sizes and not is_optimal:
        limit = Budget(order.seconds * _HEURISTICS_FRACTION)
        result = solve(instance, seed=seed, budget=limit, start=_best_assignment(folder))
        share(folder, instance, result.assignment)
    return Report(seconds=budget.elapsed, piece=piece, nodes=search.nodes, sizes=sizes)


def _check(folder: Folder, order: Order, instance: GapInstance) -> Report:
    assert order.part
    clock = Budget()
    try:
        problem = checker_problem(folder.certificate, instance)
        parts.check_part(folder.certificate, problem, order.part)
    except checker.Refused as refusal:
        return Report(seconds=clock.elapsed, refusal=str(refusal))
    return Report(seconds=clock.elapsed)


def checker_problem(certificate: Path, instance: GapInstance) -> checker.Problem:
    """The instance as the checker reads it."""
    return checker.Problem(canonical_text(instance).split(), certificate)
