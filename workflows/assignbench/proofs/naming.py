"""The file that a certificate gets when the user names none. It never replaces another proof."""

import itertools
import re
from fractions import Fraction
from pathlib import Path

from assignbench.instances.identity import NamedInstance
from assignbench.proofs.job import checker_problem
from assignopt import GapInstance
from assignopt.certificates import Proved, Refused, checker


def file_stem(named: NamedInstance) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", Path(named.name).stem).strip("-")[:60] or "gap"


def usual_file(named: NamedInstance) -> Path:
    """The default name of a certificate, such as `c05100-min.cert`.

    The second instance of `plants.txt` with `--unassigned 20` gets
    `plants-2-unassigned-20-min.cert`.
    """
    instance = named.instance
    assert isinstance(instance, GapInstance)
    words = [file_stem(named), *re.findall(r"#([0-9]+)$", Path(named.name).suffix)]
    if instance.unassigned_cost is not None:
        words.append(f"unassigned-{instance.unassigned_cost:.15g}")
    return Path("-".join([*words, instance.sense]) + ".cert")


def free_file(usual: Path, instance: GapInstance, proved: Proved) -> Path:
    """The first of `NAME.cert`, `NAME-2.cert`, … that is new, or claims no more than is proved."""
    numbered = (usual.with_stem(f"{usual.stem}-{k}") for k in itertools.count(2))
    files = itertools.chain([usual], numbered)
    return next(file for file in files if not file.exists() or _implied(file, instance, proved))


def _implied(file: Path, instance: GapInstance, proved: Proved) -> bool:
    try:
        problem = checker_problem(file, instance)
        claims, _ = checker.read_claims(file, problem)
    except Refused:
        return False

    def at_most(low: Fraction | None, high: Fraction | None) -> bool:
        return low is not None and high is not None and problem.sign * (high - low) >= 0

    holds = {
        "infeasible": proved.infeasible,
        "bound": proved.infeasible or at_most(claims.get("bound"), proved.bound),
        "solution": at_most(proved.solution, claims.get("solution")),
    }
    return checker.read_header(file)[1] == instance.sense and all(map(holds.get, claims))
