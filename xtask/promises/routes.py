"""The server's routes, and the fields of their requests and replies, from its own description."""

import http.client
import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from facts import Fact


def facts(program: Path, folder: Path) -> Iterator[Fact]:
    description = _description(program, folder)
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            subject = f"{method.upper()} {path}"
            yield Fact(subject, f"is {operation['operationId']}")
            yield from (Fact(subject, f"takes {it['name']}") for it in operation.get("parameters", ()))
            yield from (Fact(subject, f"may answer {status}") for status in operation["responses"] if status < "400")
    for name, schema in description["components"]["schemas"].items():
        for part in schema.get("allOf", [schema]):
            yield from (Fact(name, f"has the field {field}") for field in part.get("properties", ()))
            yield from (Fact(name, f"may be {value}") for value in part.get("enum", ()))


def _description(program: Path, folder: Path) -> Any:  # noqa: ANN401
    with subprocess.Popen([program, "serve", folder, "--port", "0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            connection = http.client.HTTPConnection(
                (server.stderr.readline() if server.stderr else "").split("//")[-1].strip()
            )
            connection.request("GET", "/openapi.json")
            return json.load(connection.getresponse())
        finally:
            server.kill()
