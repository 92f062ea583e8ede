"""What a client in any language sees."""

import base64
import importlib
import json
import os
import re
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

import flyset

TOOLS = Path(sys.executable).parent
SEARCH = "/indexes/a/search"
SETS = "/indexes/a/sets"


def test_hits_are_those_of_the_command(server, tmp_path):
    flags = ["--like", "y/z", "--show", "*", "--matches", "--metric", "chamfer", "--format", "jsonl"]
    printed = subprocess.check_output([sys.executable, "-m", "flyset", "search", tmp_path / "served/a", *flags])
    _, reply = server.ask("POST", SEARCH, {"like": "y/z", "show": "*", "matches": True, "metric": "chamfer"})
    assert reply["hits"] == json.loads(printed)["hits"]
    assert reply["hits"][0]["distance"] == 2.5


def test_every_form_of_a_query_gives_the_same(server):
    packed = {"dimension": 2, "base64": base64.b64encode(struct.pack("<4f", 0, 0, 3, 5)).decode()}
    forms = [
        {"vectors": [[0, 0], [3, 5]]},
        {"vectors": packed},
        {"geometry": {"type": "LineString", "coordinates": [[0, 0], [3, 5]]}},
    ]
    _, reply = server.ask("POST", f"{SEARCH}/batch", {"searches": [form | {"k": 1} for form in forms]})
    assert [result["hits"] for result in reply["results"]] == [[{"id": "y/z", "distance": 1.0}]] * 3


def test_ids_come_in_pages_and_may_be_paths(server):
    server.ask("POST", SETS, {"sets": [{"id": 7, "vectors": [[1, 1]]}]})
    assert server.ask("GET", f"{SETS}?limit=2&offset=1")[1] == {"ids": ["y/z", "7"], "total": 3}
    assert [server.ask("GET", f"{SETS}?limit=1&after={after}")[1]["ids"] for after in ("", "7", "y/z")] == [
        ["7"],
        ["x"],
        [],
    ]
    assert server.ask("GET", f"{SETS}/y/z") == server.ask("GET", f"{SETS}/y%2Fz")
    assert server.ask("DELETE", f"{SETS}/y/z") == (200, {"deleted": 1})


@pytest.mark.parametrize(
    ("path", "body", "status", "field"),
    [
        (SEARCH, {"like": "x", "metirc": "min"}, 400, "metirc"),
        (SEARCH, {"like": "x", "metric": "near"}, 400, "metric"),
        (SEARCH, {"like": "nobody"}, 404, "like"),
        (SEARCH, {"vectors": [[1, "2"]]}, 400, "vectors[0][1]"),
        (SEARCH, {"vectors": [[1, 2], [3]]}, 400, "vectors"),
        (SEARCH, {"vectors": [[1, 1e300]]}, 400, "vectors"),
        (SEARCH, {"vectors": {"dimension": 0, "base64": "AAAAAA=="}}, 400, "vectors"),
        (SEARCH, {"like": "x", "k": 10_001}, 400, "k"),
        (SEARCH, {"like": "x", "where": "n = ?"}, 400, "where"),
        (SEARCH, {"text": "tea"}, 400, "text"),
        (f"{SEARCH}/batch", {"searches": [{"like": "x"}, {"like": "x", "show": "m"}]}, 400, "searches[1].show"),
        (f"{SEARCH}/batch", {"searches": [{"like": "x"}] * 1001}, 413, "searches"),
        (SETS, {"sets": [{"id": "new", "vectors": [[1, 2]]}, {"id": "x", "vectors": [[1, 2]]}]}, 409, "sets[1]"),
        (SETS, {"sets": [{"vectors": [[1, 2]], "attributes": {"n": {}}}]}, 400, "sets[0].attributes.n"),
        (SETS, {"sets": [{"vectors": [[1, 2, 3]]}]}, 400, "sets[0].vectors"),
    ],
)
def test_an_error_names_its_field(server, path, body, status, field):
    found, error = server.ask("POST", path, body)
    assert (found, error["field"]) == (status, field)
    assert error["message"].startswith(f"{field}: ")
    assert server.ask("GET", "/indexes/a")[1]["sets"] == 2


def test_what_is_no_request_is_refused_in_json(server):
    assert server.refusal("POST", SEARCH, b'{"like": ') == (400, "invalid")
    assert server.refusal("POST", SEARCH, b'{"geometry":' + b"[" * 100_000) == (400, "invalid")
    assert server.refusal("POST", f"{SEARCH}?k=1", {"like": "x"}) == (400, "invalid")
    assert server.refusal("GET", f"{SETS}?limt=1") == (400, "invalid")
    assert server.refusal("GET", "/indexes/%ff") == (400, "invalid")
    assert server.refusal("GET", "/nothing") == (404, "unknown_route")
    assert server.refusal("GET", SEARCH) == (405, "method_not_allowed")


def test_indexes_come_and_go(server, tmp_path):
    assert server.refusal("PUT", "/indexes/a") == (409, "index_exists")
    flyset.Index.build([[[1.0]]], tmp_path / "served/built.flyset")
    assert server.ask("GET", "/indexes/built")[1]["name"] == "built.flyset"
    assert server.ask("DELETE", "/indexes/a")[0] == 200
    assert server.refusal("POST", SEARCH, {"like": "x"}) == (404, "unknown_index")
    status, made = server.ask("PUT", "/indexes/a", {"dimension": 3, "types": {"day": "date"}})
    assert (status, made["sets"], made["attributes"]) == (201, 0, [{"name": "day", "type": "date"}])
    server.ask("POST", SETS, {"sets": [{"vectors": [[1, 2, 3]], "attributes": {"day": "2024-05-01"}}]})
    assert server.ask("POST", "/indexes/a/delete", {"where": "day < DATE '2025-01-01'"})[1] == {"deleted": 1}
    shutil.rmtree(tmp_path / "served/built.flyset")
    assert server.refusal("GET", "/indexes/built.flyset") == (404, "unknown_index")
    assert os.listdir(tmp_path / "served") == ["a"]


def test_requests_are_counted_by_route(server):
    server.ask("GET", f"{SETS}/x")
    server.ask("GET", f"{SETS}/nobody")
    samples = [
        it for family in text_string_to_metric_families(server.ask("GET", "/metrics")[1]) for it in family.samples
    ]
    own = [it for it in samples if it.labels["route"] == "/indexes/{name}/sets/{id}"]
    assert {it.labels["status"]: it.value for it in own if it.name == "flyset_requests_total"} == {"200": 1, "404": 1}
    assert [it.value for it in own if it.name == "flyset_request_duration_seconds_count"] == [2]


def test_schemathesis_finds_no_failure_and_no_reply_that_is_not_described(server, tmp_path):
    # Most requests go to an index that exists, and none may remove that.
    (tmp_path / "schemathesis.toml").write_text(
        '[[operations]]\ninclude-path-regex = "^/indexes/.name./"\nparameters = { name = "a" }\n'
    )
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    flags = ["--checks", checks, "--max-examples", os.environ.get("FLYSET_FUZZ_CASES", "25"), "--seed", "1"]
    command = [
        TOOLS / "schemathesis",
        "run",
        f"{server.url}/openapi.json",
        "--phases",
        "examples,coverage,fuzzing",
        *flags,
    ]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    assert int(re.search(r"(\d+) generated", run.stdout)[1]) > 300


def test_a_generated_client_does_a_whole_job(server, tmp_path, monkeypatch):
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    flags = ["--url", f"{server.url}/openapi.json", "--meta", "none", "--config", "config.json", "--fail-on-warning"]
    subprocess.run([TOOLS / "openapi-python-client", "generate", *flags], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    models = importlib.import_module("flyset_client.models")

    with importlib.import_module("flyset_client").Client(server.url) as client:

        def call(operation, *path, **arguments):
            return importlib.import_module(f"flyset_client.api.{operation}").sync(*path, client=client, **arguments)

        assert call("indexes.create_index", "job", body=models.NewIndex(metric="chamfer")).sets == 0
        sets = [models.NewSet(id=id, vectors=[[x, 0.0]]) for id, x in (("near", 1.0), ("far", 5.0))]
        assert call("sets.add_sets", "job", body=models.AddRequest(sets=sets)).ids == ["near", "far"]
        call("sets.update_set", "job", "far", body=models.SetChange.from_dict({"attributes": {"n": 1}}))
        (hit,) = call("search.search", "job", body=models.SearchRequest(vectors=[[0.0, 0.0]], where="n = 1")).hits
        assert (hit.id, hit.distance) == ("far", 10)
        assert call("sets.get_set", "job", "near").vectors == [[1, 0]]
        assert call("sets.delete_set", "job", "near").deleted == 1
        assert call("sets.list_sets", "job").ids == ["far"]
        assert call("indexes.delete_index", "job").name == "job"
        assert call("indexes.get_index", "job").error.code == "unknown_index"


@pytest.mark.parametrize("document", ["README.md", "docs/server.md"])
def test_the_examples_of_the_docs(serve, examples, tmp_path, document):
    steps = "".join(block for block in examples(document, "console") if "$ curl" in block).split("$ ")[1:]
    server = serve()
    for step in steps:
        command, shown = re.fullmatch(r"(.*?)\n(?! )(.*)", step, re.DOTALL).groups()
        printed = subprocess.check_output(["sh", "-c", command.replace("8740", str(server.port))], text=True)
        assert re.sub(r"(\.\d{3})\d+", r"\1", printed.strip()) == re.sub(r"(\.\d{3})\d+", r"\1", shown.strip())
    for block in examples(document, "python"):
        if "connect" in block:
            exec(block.replace("8740", str(server.port)), {})  # noqa: S102
