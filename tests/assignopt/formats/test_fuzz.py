"""Damaged files are read, or refused in one line that names them. Nothing else may happen."""

import gzip
import io
import os
import random
import zipfile

import pytest

from assignopt import GapInstance, InputError
from assignopt.formats.files import read_instances, to_json
from assignopt.formats.grids import Grid
from assignopt.formats.layouts import parse_layout
from assignopt.formats.solutions import read_solution
from assignopt.generators.cells import dual_homing

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 250))
TEXT = b"2\n2 2\n1 2\n3 4\n5 6\n7 8\n9 9\n1 2\n1 2\n3 4\n5\n"
PIECES = [
    *(bytes([byte]) for byte in b"0 9-.,;\t\n\r\"'#[]{}:e\0\x1a\xff"),
    *b"nan inf 1e999 1,234 null true [] {} 1000000000 task agent \xef\xbb\xbf \xc2\xb2".split(),
    b"9" * 5000,
]


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("a"), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def solution_of_four(path):
    return read_solution(path, GapInstance([[1] * 4] * 3, weight=1, capacity=4))


SAMPLES = {
    "text": (read_instances, TEXT),
    "utf-16": (read_instances, TEXT.decode().encode("utf-16")),
    "gzip": (read_instances, gzip.compress(TEXT, mtime=0)),
    "zip": (read_instances, zipped(TEXT)),
    "gap": (read_instances, b'{"cost": [[1, null]], "weight": [[1, 2]], "capacity": [3]}'),
    "cells": (read_instances, to_json(dual_homing(2, 1).instance).encode()),
    "pairs": (read_instances, b"agent;task;cost;weight;capacity\na;t;1,5;2;3\nb;t;1;2;3\n"),
    "solution table": (solution_of_four, b"task,agent,agent2\n0,1,1\n1,0,0\n2,0,0\n3,2,2\n"),
    "solution json": (
        solution_of_four,
        b'{"assignment": [0, 1, 1, 2], "assignment2": [0, 1, 1, 2]}',
    ),
    "solution list": (solution_of_four, b"0 1 2\n1\n"),
    "solution matrix": (solution_of_four, b"1 0 0 1\n0 1 0 0\n0 0 1 0\n"),
    "blocks": (
        read_instances,
        b"Cost,t,u,v\na,1,2,3\nb,4,5,6\nHours,t,u,v,Cap\na,1,2,3,9\nb,3,2,1,9\n",
    ),
    "labelled text": (read_instances, b"1 2\nWeights\n1 2\nCosts\n3 4\nCapacity\n5\n"),
}


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.randbytes(1), rng.choice(PIECES), rng.choice(PIECES)])
        data = data[:start] + piece + data[start + rng.choice([0, 1, 1, 1, 3, 8]) :]
    return data


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.slow
def test_damage_never_crashes_a_reader(saved, kind):
    (read, sample), rng, refused = SAMPLES[kind], random.Random(kind), 0
    assert read(saved(sample))
    for _ in range(ROUNDS):
        path = saved(damaged(sample, rng))
        try:
            read(path)
        except InputError as error:
            refused += 1
            assert str(error).startswith(f"{path}: ")
            assert "\n" not in str(error) and len(str(error)) < 600
    assert refused > ROUNDS // 4


def test_no_arrangement_of_cells_crashes_the_reading_of_layouts():
    rng = random.Random(0)
    words = [
        *[""] * 4,
        *[
            "1",
            "2",
            "3",
            "0",
            "7.5",
            "a",
            "b",
            "-",
            "cost",
            "hours",
            "capacity",
            "Total",
            "job",
            "agent",
            "(h)",
            "cost_a",
        ],
    ]

    def grid(name):
        width, known = rng.randint(1, 5), words[: rng.choice([9, 20])]
        rows = [rng.choices(known, k=width) for _ in range(rng.randint(0, 5))]
        return Grid(rows, range(1, len(rows) + 1), name)

    refused = 0
    for _ in range(ROUNDS):
        try:
            parse_layout(list(map(grid, rng.choice([[""], ["cost", "weight", "capacity"]]))), None)
        except InputError:
            refused += 1
    assert refused > ROUNDS // 4


def test_a_lost_or_an_extra_number_is_never_read(saved):
    rows = [line.split() for line in TEXT.decode().splitlines()]
    for i, row in enumerate(rows):
        for j in range(len(row)):
            for changed in (row[:j] + row[j + 1 :], [*row[: j + 1], *row[j:]]):
                lines = [*rows[:i], changed, *rows[i + 1 :]]
                with pytest.raises(InputError):
                    read_instances(saved("\n".join(map(" ".join, lines))))
