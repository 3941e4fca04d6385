import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from email.utils import formatdate
from pathlib import Path
from socketserver import BaseRequestHandler
from types import SimpleNamespace

import pytest

from assignbench.instances import web
from assignbench.instances.catalog import CATALOG
from assignbench.instances.download import Unavailable, cached, fetch, reachable
from assignbench.instances.sources import PUBLIC, mirror_sources
from assignopt import InputError
from support.server import Server, dead_port


@pytest.fixture
def fetch_from(monkeypatch):
    """Fetch with the public sources replaced by mirrors at the given URLs."""

    def run(names, *urls, silence=20, **options):
        sources = [source for url in urls for source in mirror_sources(url)]
        with monkeypatch.context() as online:
            online.delenv("ASSIGNBENCH_OFFLINE")
            fetch(
                names,
                sources=sources,
                timeouts=web.Timeouts(silence, silence, backoff=0.001),
                **options,
            )

    return run


def test_each_file_is_asked_for_once_and_then_never(public):
    with Server(public.files) as server:
        for _ in range(2):
            fetch(public.names, mirror=server.url)
    assert server.requests == ["/orlib/gapc.txt", "/orlib/gap0.txt"]
    assert Path("results/instances/c0204.txt").read_text() == public.text["c0204"]


def test_the_mirror_comes_first(public, fetch_from):
    with Server(public.files) as source:
        fetch_from(public.names, source.url, mirror=public.folder)
    assert all(map(cached, public.names)) and not source.requests


def test_the_environment_names_the_mirror_and_the_cache(public, monkeypatch):
    monkeypatch.setenv("ASSIGNBENCH_MIRROR", Path(public.folder).as_uri())
    monkeypatch.setenv("ASSIGNBENCH_CACHE", "elsewhere")
    fetch(["c0204"])
    assert Path("elsewhere/c0204.txt").exists() and not Path("results").exists()


def test_offline_forbids_every_source_but_the_mirror(public):
    with Server(public.files) as source:
        sources = mirror_sources(source.url)
        assert not reachable(["c0204"], sources=sources)
        with pytest.raises(Unavailable, match="ASSIGNBENCH_OFFLINE is set"):
            fetch(["c0204"], sources=sources)
    assert not source.requests


@pytest.mark.parametrize(
    "faults",
    [
        ["stall"],
        ["stall-midway"],
        ["reset"],
        ["cut"],
        ["redirect"],
        [(503, "soon")],
        [503, "reset", 429],
    ],
)
def test_a_passing_fault_is_survived(public, fetch_from, faults):
    with Server(public.files, faults) as server:
        fetch_from(["gap0-1"], server.url, silence=1)
    assert cached("gap0-1") and not server.faults


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: b"<html><body>Not here</body></html>", "is a web page"),
        (lambda data: data[:-9], "instance 2 of 2: expected 20 numbers"),
        (lambda data: data[:-1] + b"0\n", "the numbers of c0204 do not match"),
        (lambda data: None, "HTTP status 404"),
    ],
)
def test_a_bad_file_is_refused_by_name_and_the_next_is_tried(public, fetch_from, spoil, cause):
    files, said = public.files | {"/orlib/gapc.txt": spoil(public.files["/orlib/gapc.txt"])}, []
    with Server(files) as server:
        fetch_from(["c0204"], server.url, report=said.append)
    assert f"/orlib/gapc.txt: {cause}" in said[0]
    assert said[1] == f"c0204 from {server.url}/yagiura/gap_c.zip"
    assert cached("c0204")


def test_the_failure_lists_each_source_and_the_remedy(public, fetch_from):
    with Server(faults=[503] * 99) as busy, dead_port(silent=False) as closed:
        with pytest.raises(Unavailable) as raised:
            fetch_from(["c0204"], busy.url.replace("//", "//me:secret@"), closed, mirror="absent")
        message = str(raised.value)
    assert "absent/orlib/gapc.txt: cannot be read" in message
    assert f"{busy.url}/orlib/gapc.txt: HTTP status 503" in message
    assert f"{closed}/yagiura/gap_c.zip: no connection" in message
    assert "set ASSIGNBENCH_MIRROR" in message and "secret" not in message


def test_silent_hosts_are_waited_for_together_and_remembered(public, fetch_from, monkeypatch):
    waits = []
    for name in ("_download", "preview"):
        original = getattr(web, name)
        monkeypatch.setattr(web, name, lambda *a, f=original: waits.append(f.__name__) or f(*a))
    with ExitStack() as stack:
        urls = [stack.enter_context(dead_port(silent=True)) for _ in range(4)]
        with pytest.raises(Unavailable, match="no answer in time"):
            fetch_from(CATALOG, *urls, silence=0.1)
    assert waits == ["_download", "preview"]


def test_a_live_host_is_used_after_a_silent_one(public, fetch_from):
    with dead_port(silent=True) as silent, Server(public.files) as server:
        fetch_from(public.names, silent, server.url, silence=0.7)
    assert all(map(cached, public.names))


def test_a_failing_server_is_not_asked_for_every_file(public, fetch_from):
    with Server(faults=[503] * 999) as server, pytest.raises(Unavailable):
        fetch_from(CATALOG, server.url)
    assert len(server.requests) == 2 * (4 + 1 + 1)  # in each folder, only the first is retried


@pytest.mark.slow
def test_a_slow_server_is_no_missing_network(public):
    with Server(public.files, [4.5, 4.5]) as server, ThreadPoolExecutor() as both:
        probed = both.submit(reachable, ["gap0-1"], server.url)
        fetch(["gap0-1"], mirror=server.url)
        assert probed.result()
    assert cached("gap0-1") and len(server.requests) == 2


@pytest.mark.parametrize("status", [403, 429, 503])
@pytest.mark.parametrize("as_date", [False, True])
def test_a_pause_that_the_server_asks_for_is_kept(public, fetch_from, monkeypatch, status, as_date):
    pauses, said = [], []
    clock = SimpleNamespace(sleep=pauses.append, time=time.time)
    monkeypatch.setattr("urllib3.util.retry.time", clock)
    asked = formatdate(time.time() + 100, usegmt=True) if as_date else 100
    with Server(public.files, [(status, asked)]) as server:
        fetch_from(["gap0-1"], server.url, report=said.append)
    assert cached("gap0-1") and 80 < max(pauses) <= 100 and "asks for a pause" in said[0]


def test_a_server_that_asks_for_hours_is_left_for_the_next(public, fetch_from):
    with Server(faults=[(429, 7200)] * 9) as busy, Server(public.files) as other:
        fetch_from(public.names, busy.url, other.url)
    assert all(map(cached, public.names)) and len(busy.requests) == 1


def test_a_connection_that_closes_in_the_handshake_is_retried(public, fetch_from):
    greetings = []

    class HangUp(BaseRequestHandler):
        def handle(self):
            greetings.extend(filter(None, [self.request.recv(1 << 16)]))

    with Server() as server, pytest.raises(Unavailable, match="secure connection broke") as raised:
        server.RequestHandlerClass = HangUp
        fetch_from(["gap0-1"], server.url.replace("http", "https"))
    assert len(greetings) == 4 and "certificate" not in str(raised.value)


def test_a_file_that_is_always_cut_off_is_given_up(public, fetch_from):
    with Server(public.files, ["cut"] * 9) as server, pytest.raises(Unavailable, match="broke"):
        fetch_from(["gap0-1"], server.url)
    assert len(server.requests) == 3


def test_a_name_lookup_that_hangs_is_abandoned(public, fetch_from, monkeypatch):
    monkeypatch.setattr("socket.getaddrinfo", lambda *_: time.sleep(30) or [])
    with dead_port(silent=False) as url, pytest.raises(Unavailable, match="no answer in time"):
        fetch_from(["c0204"], url, silence=0.1)


def test_an_endless_download_is_stopped(public, fetch_from, monkeypatch):
    monkeypatch.setattr(web, "MAX_DOWNLOAD", 100)
    with Server(public.files) as server, pytest.raises(Unavailable, match="limit of 100 bytes"):
        fetch_from(["gap0-1"], server.url)


def test_the_proxy_setting_is_honoured(public, fetch_from, monkeypatch):
    with Server(public.files) as proxy, dead_port(silent=False) as url:
        monkeypatch.setenv("HTTP_PROXY", proxy.url)
        fetch_from(["gap0-1"], url)
    assert proxy.requests == [f"{url}/orlib/gap0.txt"]


@pytest.mark.parametrize("damage", [b"", b"\xff\x00", b"2 4 1"])
def test_a_damaged_cached_file_is_fetched_again(public, damage):
    fetch(["c0204"], mirror=public.folder)
    Path("results/instances/c0204.txt").write_bytes(damage)
    assert not cached("c0204")
    fetch(["c0204"], mirror=public.folder)
    assert cached("c0204")


def test_a_cache_that_cannot_be_written_is_not_blamed_on_the_source(public):
    Path("results").touch()
    with pytest.raises(InputError, match="cannot write results") as raised:
        fetch(["c0204"], mirror=public.folder)
    assert not isinstance(raised.value, Unavailable)


def test_reachable_tells_whether_fetch_would_succeed_and_writes_nothing(public):
    hotspot = dict.fromkeys(public.files, b"<html>Log in</html>")
    with Server(public.files) as good, Server(hotspot) as bad, dead_port(silent=False) as closed:
        mirrors = [public.folder, good.url, bad.url, closed, "absent", "http://", None]
        answers = [reachable(public.names, mirror) for mirror in mirrors]
    assert answers == [True, True, False, False, False, False, False]
    assert not Path("results").exists()
    fetch(public.names, mirror=public.folder)
    assert reachable(public.names)


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("gap7-1", ["gap7.txt", None, None, "gap7-0"]),
        ("c05100", ["gapc.txt", "gap_c.zip", "c05100", None]),
        ("e801600", [None, "gap_e.zip", "e801600", None]),
    ],
)
def test_each_public_source_knows_its_file(name, files):
    assert [source.locate(CATALOG[name]) for source in PUBLIC] == [*files, None]


@pytest.mark.public
@pytest.mark.slow
def test_the_mirror_gives_the_whole_catalog():
    fetch(CATALOG)
    assert sum(map(cached, CATALOG)) == 117
