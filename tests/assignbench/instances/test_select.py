from pathlib import Path

import pytest

from assignbench.instances.select import select
from assignopt import InputError


@pytest.mark.parametrize(
    ("patterns", "names"),
    [
        ("c*100", "c05100 c10100 c20100"),
        ("c20100 c*100 n007m2", "c20100 c05100 c10100 n007m2"),
        ("gen-c*100", "gen-c05100 gen-c10100 gen-c20100"),
        ("qp-n0[13]*m2", "qp-n015m2 qp-n030m2"),
        ("gap1", "gap1-1 gap1-2 gap1-3 gap1-4 gap1-5"),
        ("class:E", "e05100 e10100 e20100 e05200 e10200 e20200"),
        ("class:Y", "c20400 c40400 d20400 d40400 e20400 e40400"),
    ],
)
def test_patterns_expand_in_the_papers_order_without_duplicates(patterns, names):
    assert select(patterns.split()) == names.split()


@pytest.mark.parametrize(
    ("pattern", "count", "first", "last"),
    [
        ("classes:A,B", 12, "a05100", "b20200"),
        ("class:P", 16, "n015m2", "n060m5"),
        ("class:M", 16, "n075m2", "n150m5"),
        ("qp-class:G", 16, "qp-n175m2", "qp-n250m5"),
        ("gen-gap7", 5, "gen-gap7-1", "gen-gap7-5"),
        ("*", 117 + 48, "gap1-1", "n250m5"),
    ],
)
def test_groups(pattern, count, first, last):
    names = select([pattern])
    assert (len(names), names[0], names[-1]) == (count, first, last)


def test_files_are_taken_by_name_or_by_pattern():
    for name in ("b.txt", "a.txt", "c[1].dat"):
        Path(name).touch()
    assert select(["*.txt", "c[1].dat", "a.txt#2"]) == ["a.txt", "b.txt", "c[1].dat", "a.txt#2"]


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("z*", "matches no instance"),
        ("gen-class:P", "matches no instance"),
        ("class:Q", "unknown class 'Q'"),
        ("c5100", "did you mean 'c05100'"),
        ("absent.txt", "no such file"),
    ],
)
def test_a_pattern_must_match(pattern, cause):
    with pytest.raises(InputError, match=cause):
        select([pattern])
