"""What a certificate costs to write and to check. `-s` prints the figures, in CPU seconds."""

import sys
from statistics import geometric_mean

import pytest

import assignopt
from assignbench import load_instance
from assignbench.instances.select import select
from assignopt import Budget
from assignopt.certificates import verify
from support.memory import with_peak_memory

pytestmark = pytest.mark.public

NAMES = select(["classes:A,B,C,E", "d05100", "d05200", "d10100", "[ce]??400", "c??900"])


def timed(function, *arguments, **options):
    clock = Budget()
    return function(*arguments, **options), clock.elapsed


def measure(name, file):
    instance = load_instance(name)
    result, plain = timed(assignopt.solve, instance)
    _, certified = timed(assignopt.solve, instance, certificate=file)
    proved, checking = timed(verify, file, instance)
    assert proved.bound == proved.solution == result.bound
    size = file.stat().st_size
    print(f"\n{name:<8} {plain:7.3f} {certified:7.3f} {checking:7.3f} {size:>8} bytes", end="")
    return plain, certified, checking


def test_writing_adds_at_most_half_and_checking_takes_at_most_twenty_times(benchmark, tmp_path):
    file = tmp_path / "proof.cert"
    print("\n         solving  with it checking", end="")
    measure("c05100", file)  # loads the kernels
    rows = benchmark.pedantic(lambda: [measure(name, file) for name in NAMES], rounds=1)
    plain, certified, checking = zip(*rows, strict=True)
    figures = {
        "with_certificate_in_total": sum(certified) / sum(plain),
        "with_certificate_geometric_mean": geometric_mean(certified) / geometric_mean(plain),
        "checking_in_total": sum(checking) / sum(plain),
        "checking_at_worst": max(check / solve for solve, _, check in rows),
    }
    benchmark.extra_info.update(figures)
    print(f"\n{figures}", end="")
    assert figures["with_certificate_in_total"] <= 1.5
    assert all(check <= max(20 * solve, 1) for solve, _, check in rows)


def test_d20100_is_checked_in_under_a_gigabyte(benchmark, tmp_path):
    """This takes a few minutes. Without a certificate, the solver has more rules to use."""
    file, instance = tmp_path / "d20100.cert", load_instance("d20100")
    _, plain = timed(assignopt.solve, instance)
    result, certified = timed(assignopt.solve, instance, certificate=file)
    command = [sys.executable, "-m", "assignbench", "verify", str(file)]
    (said, megabytes), checking = timed(benchmark.pedantic, with_peak_memory, command, rounds=1)
    figures = {"solving": plain, "with_certificate": certified, "checking": checking}
    figures |= {"bytes": file.stat().st_size, "megabytes": megabytes}
    benchmark.extra_info.update(figures)
    print(f"\n{figures}", end="")
    assert f"the optimum is {result.bound:g} " in said
    assert megabytes < 1000
