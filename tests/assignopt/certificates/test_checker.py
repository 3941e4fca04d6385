"""The checker never accepts a false claim, and refuses a damaged file quickly."""

import gzip
import itertools
import json
import shutil
import subprocess
import sys
import tracemalloc
from collections import Counter
from contextlib import nullcontext
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from assignopt import GapInstance
from assignopt.certificates import Proved, Refused, checker, parts, verify
from assignopt.certificates.writer import header
from assignopt.formats.digest import canonical_text
from assignopt.gap.exact.solver import solve
from assignopt.generators.gap import class_instance
from support.certificates import decimal_gap, exact_optimum, exact_values, lines_of, write_lines

TREE = class_instance("d", 5, 30)
CASES = Path(__file__).parents[2] / "cases" / "faults"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "proof.cert"


@pytest.fixture
def lines(file):
    solve(TREE, certificate=file)
    return lines_of(file)


def test_the_knapsacks_agree_with_enumeration():
    subsets = np.indices([2] * 7).reshape(7, -1).T == 1
    for seed in range(200):
        rng = np.random.default_rng(seed)
        profit, weight = rng.integers(-9, rng.integers(1, 20), (3, 7)), rng.integers(0, 9, (3, 7))
        profit *= [1, 2**31 // 40, 2**40][seed % 3]  # sums on both sides of 32 bits
        capacity = weight.max(axis=1) + rng.integers(0, 15, 3)
        values = np.where(subsets @ weight.T <= capacity, subsets @ profit.T, -(2**60))
        best, best_in, best_out = checker.knapsacks(profit, weight, capacity)
        assert best.tolist() == values.max(axis=0).tolist()
        assert best_in.T.tolist() == [values[has].max(axis=0).tolist() for has in subsets.T]
        assert best_out.T.tolist() == [values[~has].max(axis=0).tolist() for has in subsets.T]


def places(lines, *keywords):
    return [k for k, line in enumerate(lines) if line.split()[0] in keywords]


def change_numbers(lines, rng, keyword, change):
    for k in places(lines, keyword):
        if rng.random() < 0.7:
            numbers = np.array(lines[k].split()[1:], dtype=np.int64)
            lines[k] = " ".join([keyword, *map(str, change(numbers))])


def change_multipliers(instance, lines, rng):
    size = rng.choice([2, 100, 10**4, 10**16])
    change_numbers(lines, rng, "fix", lambda u: u + rng.integers(-size, size, len(u)))
    return instance


def change_branches(instance, lines, rng):
    """Branch on other pairs, and put a new branch on a group of agents above some leaves."""

    def branch(_=None):
        agents = rng.integers(instance.agents, size=rng.integers(1, 3))
        return [rng.integers(instance.tasks), *agents]

    change_numbers(lines, rng, "branch", branch)
    fixes = [lines[k] for k in places(lines, "fix")] or ["leaf"]
    for k in reversed(places(lines, "leaf")):
        if rng.random() < 0.5:
            lines[k:k] = [" ".join(map(str, ["branch", *branch()])), rng.choice(fixes), "leaf"]
    return instance


def change_lines(instance, lines, rng):
    """Drop a line of the tree, or swap two."""
    one, other = rng.choice(places(lines, "fix", "branch", "leaf"), 2)
    lines[one], lines[other] = lines[other], lines[one]
    if rng.random() < 0.5:
        del lines[one]
    return instance


def change_solution(instance, lines, rng):
    def move(agents):
        return np.where(rng.random(len(agents)) < 0.3, rng.integers(instance.agents), agents)

    change_numbers(lines, rng, "solution", move)
    return instance


def change_instance(instance, lines, rng):
    """Change the numbers, the forbidden pairs or the sense, and forge the digest to match."""
    shape, sense = instance.cost.shape, instance.sense
    cost = np.where(instance.allowed, instance.cost, 0) + rng.choice([0, 0, 0, -1, 1, -9], shape)
    weight = np.maximum(instance.weight - rng.choice([0, 0, 0, 1, 5], shape), 0)
    capacity = instance.capacity + rng.choice([0, 0, 1, 10], instance.agents)
    sense = rng.choice(["min", "max"]).item() if rng.random() < 0.2 else sense
    allowed = instance.allowed | (rng.random(shape) < 0.3)
    changed = GapInstance(cost.round(2), weight.round(2), capacity.round(2), sense, allowed)
    lines[0] = header(changed, int(lines[0].split()[4]), "").strip()
    return changed


def change_nothing(instance, lines, rng):
    return instance


CHANGES = [
    change_multipliers,
    change_branches,
    change_lines,
    change_solution,
    change_instance,
    change_nothing,
]


def change_claim(instance, lines, rng, optimum):
    """Claim the optimum, a little more than is true, or that there is no solution."""
    [k], sign = places(lines, "bound", "infeasible"), 1 if instance.sense == "min" else -1
    if optimum is None or rng.random() < 0.1:
        lines[k] = "infeasible"
    else:
        bound = optimum + sign * Fraction(rng.choice(["0", "0", "0.001", "0.01", "1"]))
        lines[k] = f"bound {bound.numerator} {bound.denominator}"


def test_no_change_makes_the_checker_accept_what_brute_force_shows_false(file):
    outcomes = Counter()
    for seed in range(500):
        original, rng = decimal_gap(seed), np.random.default_rng(seed)
        solve(original, certificate=file)
        proof, original_optimum = lines_of(file), exact_optimum(original)
        for change in CHANGES:
            lines = list(proof)
            instance = change(original, lines, rng)
            optimum = original_optimum if instance is original else exact_optimum(instance)
            if change is change_nothing or rng.random() < 0.7:
                change_claim(instance, lines, rng, optimum)
            if change is change_instance:  # or the old solution would often be refused first
                lines = [line for line in lines if not line.startswith("solution")]
            try:
                proved = verify(write_lines(file, lines), instance)
            except Refused:
                outcomes[change, "refused"] += 1
                continue
            outcomes[change, "accepted"] += 1
            if optimum is not None:
                sign = 1 if instance.sense == "min" else -1
                assert not proved.infeasible
                assert sign * proved.bound <= sign * optimum
            if proved.solution is not None:
                assert int(100 * proved.solution) in exact_values(instance)
    assert min(outcomes[key] for key in itertools.product(CHANGES, ["refused", "accepted"])) > 50


def test_a_proof_made_of_branches_alone_is_accepted_only_if_it_is_true(file):
    """Branching on groups of agents, with no multipliers, enumerates the solutions."""
    instance = GapInstance([[4, 1], [2, 5], [3, 3], [9, 2]], [[2, 2]] * 4, [2] * 4)

    def tree(groups):
        task = next((j for j, agents in enumerate(groups) if len(agents) > 1), None)
        if task is None:
            return ["leaf"]
        half = len(groups[task]) // 2
        parts = groups[task][:half], groups[task][half:]
        below = [
            line for part in parts for line in tree([*groups[:task], part, *groups[task + 1 :]])
        ]
        return [" ".join(map(str, ["branch", task, *parts[0]])), *below]

    first, steps = header(instance, 1, "").strip(), [*tree([[0, 1, 2, 3]] * 2), "end"]
    assert verify(write_lines(file, [first, "bound 3 1", *steps]), instance).bound == 3
    with pytest.raises(Refused, match="not closed"):
        verify(write_lines(file, [first, "bound 301 100", *steps]), instance)


def test_pieces_that_are_packed_apart_may_be_joined(file, lines):
    whole, pieces = verify(file, TREE), (lines[k : k + 5] for k in range(0, len(lines), 5))
    file.write_bytes(b"".join(write_lines(file, piece).read_bytes() for piece in pieces))
    assert whole.nodes > 5
    assert verify(file, TREE) == whole


@pytest.mark.parametrize("most_postponed", [2, 200])
def test_the_parts_that_refuse_are_those_with_an_open_leaf(file, monkeypatch, most_postponed):
    """A cutoff that is too high leaves some leaves open."""
    monkeypatch.setattr(parts, "_MAX_POSTPONED", most_postponed)
    solve(instance := class_instance("d", 4, 20), certificate=file)
    problem = checker.Problem(canonical_text(instance).split(), file)
    claims, nodes = checker.read_claims(file, problem)
    claims["bound"] += 1
    stack, is_open = [problem.root], []
    for line in (checker.parse(f"{text}\n") for text in lines_of(file)[3:-1]):
        is_open += [False] * (line[0] != "fix")
        try:
            stack += checker.apply(problem, stack.pop(), line, problem.cutoff(claims["bound"]))
        except Refused:
            is_open[-1] = True
    assert 1 < sum(is_open) < nodes // 2
    for count in 3, 2 * nodes:
        divided = parts.divide(problem, claims, nodes, count)
        assert [k for part in divided for k in range(part.start, part.stop)] == list(range(nodes))
        for part in divided:
            must_refuse = any(is_open[part.start : part.stop])
            with pytest.raises(Refused) if must_refuse else nullcontext():
                parts.check_part(file, problem, part)


def test_several_processes_give_the_answer_of_one(file, lines):
    proved = verify(file, TREE, cores=2)
    assert proved.bound == proved.solution and proved.nodes == len(places(lines, "branch", "leaf"))
    [k] = places(lines, "bound")
    lines[k] = f"bound {int(lines[k].split()[1]) + 1} 1"
    with pytest.raises(Refused, match="not closed"):
        verify(write_lines(file, lines), TREE, cores=2)


def test_another_instance_or_sense_is_refused(file, lines):
    with pytest.raises(Refused, match="another instance"):
        verify(file, GapInstance(TREE.cost, TREE.weight, TREE.capacity + 1))
    with pytest.raises(Refused, match="sense"):
        verify(file, GapInstance(TREE.cost, TREE.weight, TREE.capacity, "max"))


def test_damaged_bytes_are_refused_before_any_knapsack_is_solved(file, lines, monkeypatch):
    monkeypatch.delattr(checker, "lagrangean")
    data, rng = write_lines(file, lines).read_bytes(), np.random.default_rng(0)
    cut = [data[:end] for end in [0, 1, *rng.integers(len(data), size=30), len(data) - 1]]
    flipped = [
        data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :]
        for at in rng.integers(10, len(data), 100)  # gzip's first ten bytes have no checksum
    ]
    for damaged in [*cut, *flipped, data + data, data + b"more", data + bytes(10**6), b"3 1 2\n"]:
        file.write_bytes(damaged)
        with pytest.raises(Refused):
            verify(file, TREE)


ZEROS = "fix" + " 0" * 30


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        (["end"], "out of place"),
        (["bound 1 1", "leaf"], "cut off"),
        (["bound 1 0", "leaf", "end"], "damaged or out of place"),
        (["bound 1.5 1", "leaf", "end"], "damaged"),
        ([f"bound {-(10**60)} 1", "leaf", "end"], "damaged"),
        (["bound 1 -1", "leaf", "end"], "damaged or out of place"),
        *(([f"bound {p} 1", "leaf", "end"], "damaged") for p in ["+1", "1_0", "٣", " 1", "1\t1"]),
        (["bound 1 1", "leaf 0", "end"], "damaged"),
        (["infeasible 1", "leaf", "end"], "damaged"),
        (["bound 1 1", "leaf", "bound 1 1", "leaf", "end"], "two lines"),
        (["bound 1 1", "leaf", "infeasible", "leaf", "end"], "out of place"),
        (["master-bound" + f" {2**63}" * 30, "end"], "too large"),
        (["bound 1 1", "leaf", "leaf", "end"], "not complete"),
        (["bound 1 1", "leaf", "branch 0 0", "leaf", "end"], "out of place"),
        (["infeasible", "branch 0 0", "leaf", "end"], "not complete"),
        (["infeasible", "branch -1 0", "leaf", "leaf", "end"], "out of range"),
        (["infeasible", "branch 30 0", "leaf", "leaf", "end"], "out of range"),
        (["infeasible", "branch 0 5", "leaf", "leaf", "end"], "out of range"),
        (["infeasible", "fix 1 2 3", "leaf", "end"], "one multiplier for each task"),
        (["infeasible", "fix" + f" {2**63}" * 30, "leaf", "end"], "too large"),
        (["infeasible", *["fix" + f" {-(2**50)}" * 30] * 9, "leaf", "end"], "too large"),
        (["solution" + " 0" * 30, "end"], "agent 0 cannot take"),
        (["solution" + " -1" * 30, "end"], "damaged or out of place"),
        (["master-solution 1 1", "column 1 0 3 3", "end"], "twice"),
        (["master-solution 1 1", "column 1 0 3", "end"], "master row"),
        (["master-solution 1 1", "column -1 0 3", "end"], "column is damaged"),
    ],
)
def test_each_fault_of_form_is_named(file, body, complaint):
    with pytest.raises(Refused, match=complaint):
        verify(write_lines(file, [header(TREE, 64, "").strip(), *body]), TREE)


@pytest.mark.parametrize(
    ("first", "complaint"),
    [
        (header(TREE, 64, "").replace("certificate 1", "certificate 2"), "version 1"),
        (header(TREE, 0, ""), "first line"),
        (header(TREE, 10**18, ""), "first line"),
        (header(TREE, 10**17, ""), "scaled costs are too large"),
    ],
)
def test_a_bad_first_line_is_named(file, lines, first, complaint):
    with pytest.raises(Refused, match=complaint):
        verify(write_lines(file, [first.strip(), *lines[1:]]), TREE)


@pytest.mark.parametrize(
    ("repeated", "complaint"),
    [
        ("0 ", "too long"),
        ("\n", "damaged"),
        (f"{ZEROS}\n", "too many rounds"),
        ("branch 0 0\n", "not complete"),
        ("branch 0 0\nleaf\n", "too deep"),
    ],
)
def test_a_file_that_only_repeats_itself_is_refused_in_little_memory(file, repeated, complaint):
    megabyte = gzip.compress(repeated.encode() * (2**20 // len(repeated)))
    first = gzip.compress(f"{header(TREE, 64, '')}infeasible\n".encode())
    file.write_bytes(first + megabyte * 30 + gzip.compress(b"\nleaf\nend\n"))
    tracemalloc.start()
    try:
        with pytest.raises(Refused, match=complaint):
            verify(file, TREE)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("ending", "lost_bytes"), [(["leaf"], 0), (["end"], 0), (["leaf", "end"], 3)]
)
def test_a_damaged_bushy_tree_is_refused_before_a_line_is_parsed(
    file, monkeypatch, ending, lost_bytes
):
    tree = ["leaf"]
    for _ in range(15):
        tree = ["branch 0 0", *tree, *tree]
    data = write_lines(
        file, [header(TREE, 64, "").strip(), "infeasible", *tree[:-1], *ending]
    ).read_bytes()
    file.write_bytes(data[: len(data) - lost_bytes])
    monkeypatch.delattr(checker, "parse")
    with pytest.raises(Refused, match=r"cut off|not complete|damaged"):
        verify(file, TREE)


@pytest.mark.parametrize(
    ("bound", "printed"),
    [
        ("999999999999999.99",) * 2,
        ("-1500",) * 2,
        ("0.0000001",) * 2,
        ("2/3", "about 0.6666666666666667"),
    ],
)
def test_a_bound_is_printed_exactly_or_said_to_be_rounded(bound, printed):
    assert str(Proved(bound=Fraction(bound))) == f"no solution is better than {printed}"


@pytest.mark.parametrize(
    ("case", "complaint"), [("forged", "no instance of"), ("null-weight", "null for a number")]
)
def test_a_certificate_cannot_choose_how_its_instance_is_read(case, complaint):
    with pytest.raises(Refused, match=complaint):
        checker.main(CASES / f"{case}.cert", CASES / f"{case}.json")


SMALL = {"cost": [[4, 1]], "weight": [[2, 2]], "capacity": [4]}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("1 2  4 1  2 2  4  7", "too many"),
        ("1 2  4 1  2 2  4  1 1  5  1  1", "too many"),
        ("3  1 2  4 1  2 2  4", "too few"),
        ("", "too few"),
        ("2  4 1" + " 1" * 17, "may be m or a count"),
        ("1 2  4 1  2 2  0_4", "0_4 for a number"),
        ("1 2  4 1  2 null  4", "null for a number"),
        ("1 2  4 1  2 2  9007199254740993", "beyond"),
        (json.dumps(SMALL | {"sense": "max"}), "sense min, not max"),
        (json.dumps(SMALL | {"allowed": [[True, False]]}), "keys that are not read"),
        (json.dumps(SMALL | {"weight": [[2]], "capacity": [2, 4]}), "not m × n"),
        (json.dumps(SMALL | {"capacity": ["4"]}), "for a number"),
    ],
)
def test_the_whole_file_must_be_instances_in_one_reading(tmp_path, file, text, complaint):
    solve(GapInstance(**SMALL), certificate=file)
    (tmp_path / "instance").write_text(text)
    with pytest.raises(Refused, match=complaint):
        checker.main(file, tmp_path / "instance")


def test_the_checker_runs_alone(tmp_path, file):
    """It is copied elsewhere, and importing anything of this project would fail."""
    shutil.copy(checker.__file__, tmp_path)
    for package in "assignopt", "assignbench":
        (tmp_path / f"{package}.py").write_text("raise ImportError")

    def run(instance_text):
        (tmp_path / "instance").write_text(instance_text)
        command = [sys.executable, "checker.py", file.name, "instance"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    data = {
        "cost": [[4.1, 1, None], [2, 5, 3]],
        "weight": [[2, 2, 1], [1, 3, 2]],
        "capacity": [3, 3],
    }
    solve(GapInstance(**data, sense="max"), certificate=file)
    assert run(json.dumps(data)).stdout.endswith("(maximize):\nsolution 6\nbound 6\n")
    optimum, other = solve(TREE, certificate=file).bound, canonical_text(class_instance("c", 2, 3))
    for before, position in ("", "1 of 1"), (f"2 {other}\n", "2 of 2"):
        said = run(before + canonical_text(TREE)).stdout
        assert said.startswith(f"instance {position} in instance: m = 5, n = 30\n")
        assert said.endswith(f"solution {optimum:g}\nbound {optimum:g}\n")
    refused = run(other)
    assert (refused.returncode, refused.stderr) == (
        1,
        "refused: it is for no instance of instance\n",
    )
