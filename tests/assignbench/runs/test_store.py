import json
from dataclasses import replace

import pytest

from assignbench.runs.record import NewerFormat, parse_record
from assignbench.runs.request import Request
from assignbench.runs.store import Store
from assignbench.variants.label import Label
from assignbench.variants.options import resolve
from assignbench.variants.registry import Registry
from support.harness import ROOT, invoke, record

KEY = "ab" * 16
FIXTURE = ROOT / "tests" / "fixtures" / "record-format-1.json"


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path)
    store.put(KEY, record(objective=1931.0))
    return store


def test_a_record_comes_back_whole(store):
    assert store.get(KEY) == record(objective=1931.0)
    assert store.get("cd" * 16) is None


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: b"",
        lambda data: bytes(len(data)),
        lambda data: data.replace(b"1931", b"1930"),
        lambda data: b"[1, 2]",
        lambda data: b"\xff" + data,
    ],
)
def test_a_damaged_record_is_set_aside(store, damage):
    path = store.path(KEY)
    path.write_bytes(damaged := damage(path.read_bytes()))
    assert store.get(KEY) is None
    assert path.with_suffix(".damaged").read_bytes() == damaged


def test_a_newer_format_is_refused_by_name_and_kept(store):
    path = store.path(KEY)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 2}))
    with pytest.raises(NewerFormat, match=f"{KEY}.json has format 2"):
        store.get(KEY)
    assert path.exists()


def test_a_record_of_format_1_opens_whole_and_verifies():
    stored = json.loads(FIXTURE.read_text())
    opened = parse_record(stored, "the fixture").model_dump(mode="json")
    assert {name: opened[name] for name in stored} == stored
    assert "feasible" in invoke("verify", FIXTURE).output


def request_of(text):
    label = Label.parse(text)
    variant = Registry().find(label.name)
    return Request(variant, resolve(variant, dict(label.options)), time_limit=5)


def test_the_key_ignores_how_options_are_written():
    texts = "cg-surrogate[master=scipy,t=ten]", "cg-surrogate[t=ten, master=scipy]"
    keys = {request_of(text).key("x", "min") for text in [*texts, "cg-surrogate[master=scipy]"]}
    assert len(keys) == 1


def test_the_key_holds_all_that_a_result_depends_on():
    usual = request_of("cg-surrogate")
    changes = {"seed": 1}, {"time_limit": 6}, {"memory_limit": 99}
    others = [request_of("cg-lagrangean"), request_of("cg-surrogate[master=scipy]")]
    keys = [r.key("x", "min") for r in [usual, *others, *(replace(usual, **c) for c in changes)]]
    keys += [usual.key("y", "min"), usual.key("x", "max")]
    assert len(set(keys)) == len(keys)
