"""Keys, origins, limits, signals, kills and full disks."""

import contextlib
import http.client
import itertools
import json
import os
import random
import resource
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import flyset

SEARCH = ("POST", "/indexes/a/search", {"like": "x"})
ADD = ("POST", "/indexes/a/sets", {"sets": [{"vectors": [[1, 2]]}]})
WRITES = [
    ADD,
    ("PUT", "/indexes/b"),
    ("DELETE", "/indexes/a"),
    ("DELETE", "/indexes/a/sets/x"),
    ("PATCH", "/indexes/a/sets/x", {"attributes": {}}),
    ("POST", "/indexes/a/delete", {"ids": ["x"]}),
]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, or limits another process")


@pytest.fixture
def slow_search(tmp_path):
    """A request that takes many seconds, of the index `slow`."""
    rng = np.random.default_rng(1)
    flyset.Index.build(rng.normal(size=(2000, 200, 2)), tmp_path / "served/slow")
    query = rng.normal(size=(30_000, 2)).round(2).tolist()
    return "POST", "/indexes/slow/search", {"vectors": query, "metric": "dtw", "method": "scan"}


def cpu_ticks(server):
    return sum(map(int, Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]))


def wait_until(is_so):
    for _ in range(300):
        if is_so():
            return
        time.sleep(0.1)
    pytest.fail("it never came to be")


def test_another_address_needs_a_key(serve):
    # The address is refused before any socket is made.
    assert "set a key in FLYSET_API_KEY" in serve("--host", "0.0.0.0").first_line
    assert "is empty" in serve(env={"FLYSET_API_KEY": ""}).first_line


def test_one_key_may_do_all_and_the_other_only_read(server, serve):
    locked = serve(env={"FLYSET_API_KEY": "all-0123", "FLYSET_READ_KEY": "read-0123"})
    for key in (None, "Bearer all", "Bearer all-01234", "Basic all-0123", "Bearer "):
        for request in (SEARCH, ADD, ("GET", "/metrics"), ("GET", "/indexes")):
            assert locked.refusal(*request, **({"Authorization": key} if key else {})) == (401, "unauthorized")
    assert [locked.ask("GET", path)[0] for path in ("/", "/health", "/openapi.json")] == [200] * 3
    assert locked.ask(*SEARCH, Authorization="Bearer read-0123", Host="example.org")[0] == 200
    assert {locked.refusal(*write, Authorization="Bearer read-0123") for write in WRITES} == {(403, "read_only")}
    with pytest.raises(PermissionError):
        flyset.connect(locked.url)
    flyset.connect(locked.url, api_key="all-0123").add({"private words": [[1, 2]]})
    log = locked.stop()
    assert "0123" not in log.replace(str(locked.port), "")
    assert "private" not in log


def test_a_reader_refuses_writes_and_follows_a_writer(server, serve, tmp_path):
    reader = serve("--read-only", folder=tmp_path / "served/a")
    assert {reader.refusal(*write) for write in WRITES} == {(403, "read_only")}
    server.ask(*ADD)
    server.ask("PUT", "/indexes/b")
    assert reader.ask("GET", "/indexes")[1] == {"indexes": [{"name": "a", "sets": 3}]}
    assert reader.refusal("GET", "/indexes/b") == (404, "unknown_index")


def test_a_page_of_another_site_cannot_reach_it(server, serve):
    for host in ("example.org", "127.0.0.1.example.org", "localhost.example.org", "example.org@localhost", ""):
        assert server.refusal("GET", "/indexes", Host=host) == (403, "foreign_origin")
    for origin in ("https://example.org", "null", "http://127.0.0.1:1"):
        assert server.refusal(*ADD, Origin=origin) == (403, "foreign_origin")
    assert server.ask(*SEARCH, Origin=server.url)[0] == server.ask(*SEARCH, Host="[::1]:1")[0] == 200
    assert "Access-Control-Allow-Origin" not in server.headers
    friendly = serve("--allow-origin", "https://example.org")
    assert friendly.ask(*SEARCH, Origin="https://example.org")[0] == 200
    assert friendly.headers["Access-Control-Allow-Origin"] == "https://example.org"
    assert friendly.refusal(*SEARCH, Origin="https://example.com") == (403, "foreign_origin")


def test_no_request_names_a_file_or_a_model(server, tmp_path):
    flyset.Index.build([[[1.0]]], tmp_path / "outside")
    (tmp_path / "served/notes").mkdir()
    (tmp_path / "served/a/thesis.txt").touch()
    for name in (
        "..%2Foutside",
        "%2E%2E",
        str(tmp_path / "outside").replace("/", "%2F"),
        "a%00",
        "notes",
        "..%5Coutside",
    ):
        assert (
            server.refusal("GET", f"/indexes/{name}")
            == server.refusal("DELETE", f"/indexes/{name}")
            == (404, "unknown_index")
        )
        assert server.ask("PUT", f"/indexes/{name}")[0] in (400, 409)
    assert server.refusal("DELETE", "/indexes/a") == (400, "invalid")
    for model in ("someone/else", str(tmp_path)):
        assert server.refusal("PUT", "/indexes/b", {"model": model}) == (403, "model_not_allowed")
    server.ask("PUT", "/indexes/b")
    _, error = server.ask("POST", "/indexes/b/sets", {"sets": [{"images": [str(tmp_path / "photo.png")]}]})
    assert "not valid base64" in error["message"]
    assert (sorted(os.listdir(tmp_path)), sorted(os.listdir(tmp_path / "served"))) == (
        ["outside", "served"],
        ["a", "b", "notes"],
    )


def test_a_damaged_index_does_not_stop_the_others(server, tmp_path):
    flyset.Index.build([[[1.0]]], tmp_path / "served/b")
    (tmp_path / "served/b/manifest.flyset").write_bytes((tmp_path / "served/b/manifest.flyset").read_bytes()[:-9])
    good, bad = server.ask("GET", "/indexes")[1]["indexes"]
    assert (good["sets"], "damaged" in bad["error"], str(tmp_path) in bad["error"]) == (2, True, False)
    assert (server.ask("GET", "/indexes/b")[0], server.ask(*SEARCH)[0], server.ask("DELETE", "/indexes/b")[0]) == (
        500,
        200,
        200,
    )


def test_large_and_slow_requests_do_not_hold_up_the_rest(server, serve):
    strict = serve("--max-body", 1, "--timeout", 2, "--threads", 1)
    with pytest.raises(ValueError, match="limit of 1 MiB"):
        flyset.connect(strict.url).add([np.zeros((200_000, 2))])
    with contextlib.ExitStack() as stack:
        stalled = [stack.enter_context(socket.create_connection(("127.0.0.1", strict.port), 30)) for _ in range(200)]
        head = b"POST /indexes/a/search HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n{"
        for at, client in enumerate(stalled):
            client.sendall(head if at % 2 else head[:20])
        assert strict.ask(*SEARCH)[0] == 200
        assert stalled[1].recv(20).startswith(b"HTTP/1.1 408")
        assert stalled[0].recv(20)[:12] in (b"", b"HTTP/1.1 408")


def test_past_the_queue_and_the_time_limit_requests_are_refused(serve, slow_search):
    server = serve("--timeout", 3, "--threads", 1)
    with ThreadPoolExecutor(50) as pool:
        refusals = set(pool.map(lambda _: server.refusal(*slow_search), range(50)))
    assert refusals == {(408, "timed_out"), (503, "busy")}


@on_linux
def test_a_search_stops_when_its_client_has_gone(serve, slow_search):
    server = serve("--threads", 1, "--timeout", 1000)
    method, path, body = slow_search
    connection, before = server.connection(), cpu_ticks(server)
    connection.request(method, f"{path}/batch", json.dumps({"searches": [body] * 30}))
    wait_until(lambda: cpu_ticks(server) > before + 30)
    connection.close()
    assert server.ask("GET", "/indexes")[0] == 200


@on_linux
def test_sigterm_lets_a_running_request_finish(serve, slow_search):
    server = serve()
    method, path, body = slow_search
    before = cpu_ticks(server)
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(server.ask, method, path, body | {"vectors": body["vectors"][:6000]})
        wait_until(lambda: cpu_ticks(server) > before + 10)
        assert not answer.done()
        server.stop()
    assert (len(answer.result()[1]["hits"]), server.process.returncode) == (10, 0)


def test_fifty_kills_lose_no_write_that_was_acknowledged(serve, tmp_path):
    flyset.Index.create(tmp_path / "served/a").close()
    numbers = itertools.count()
    acknowledged = []
    rng = random.Random(1)

    def write(server, has_begun):
        with contextlib.suppress(OSError, http.client.HTTPException):
            while True:
                number = next(numbers)
                sets = [{"id": f"{number}{half}", "vectors": [[number] * 64] * 8} for half in "ab"]
                assert server.ask("POST", "/indexes/a/sets", {"sets": sets})[0] == 200
                acknowledged.append(number)
                has_begun.set()

    for _ in range(50):
        server, has_begun = serve(), threading.Event()
        with ThreadPoolExecutor(4) as pool:
            writers = [pool.submit(write, server, has_begun) for _ in range(4)]
            has_begun.wait(30)
            time.sleep(rng.uniform(0, 0.15))
            server.process.kill()
        assert [writer.result() for writer in writers] == [None] * 4
    flyset.Index.verify(tmp_path / "served/a")
    index = flyset.Index.open(tmp_path / "served/a")
    assert len(acknowledged) >= 50
    assert all((index[f"{number}a"] == number).all() for number in acknowledged)
    assert all((f"{number}a" in index) == (f"{number}b" in index) for number in range(next(numbers)))


@on_linux
def test_a_disk_without_room_fails_writes_and_nothing_else(server):
    large = ("POST", "/indexes/a/sets", {"sets": [{"id": "large", "vectors": [[1, 2]] * 5000}]})
    unlimited = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (100, unlimited[1]))
    assert server.refusal(*large) == server.refusal("PUT", "/indexes/b") == (507, "disk_full")
    assert [hit["id"] for hit in server.ask(*SEARCH)[1]["hits"]] == ["y/z"]
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, unlimited)
    assert (server.ask(*large)[0], server.ask("PUT", "/indexes/b")[0]) == (200, 201)
