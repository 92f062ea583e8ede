import http.client
import json
import os
import re
import subprocess
import sys

import pytest


class Server:
    """`flyset serve` on a free port of loopback."""

    def __init__(self, folder, *flags, env=None):
        command = [sys.executable, "-m", "flyset", "serve", str(folder), "--port", "0", *map(str, flags)]
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=os.environ | (env or {}))
        self.first_line = self.process.stderr.readline()
        found = re.search(r"at http://127\.0\.0\.1:(\d+)", self.first_line)
        self.port = found and int(found[1])
        self.url = f"http://127.0.0.1:{self.port}"

    def connection(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)

    def ask(self, method, path, body=None, **headers):
        """Gives the status, and the reply or else its error."""
        connection = self.connection()
        try:
            connection.request(
                method, path, body if body is None or isinstance(body, bytes) else json.dumps(body), headers
            )
            response = connection.getresponse()
            self.headers = response.headers
            text = response.read()
        finally:
            connection.close()
        reply = json.loads(text) if response.headers["Content-Type"] == "application/json" else text.decode()
        return response.status, reply["error"] if response.status >= 400 else reply

    def refusal(self, *request, **headers):
        status, error = self.ask(*request, **headers)
        return status, error["code"]

    def stop(self):
        """Gives all that it logged."""
        self.process.terminate()
        return self.first_line + self.process.communicate(timeout=60)[1]


@pytest.fixture
def serve(tmp_path):
    servers = []

    def start(*flags, folder=tmp_path / "served", env=None):
        servers.append(Server(folder, *flags, env=env))
        return servers[-1]

    yield start
    for server in servers:
        server.process.kill()
        server.process.wait()
        server.process.stderr.close()


@pytest.fixture
def server(serve):
    """One with the index `a`, which has two sets."""
    started = serve()
    started.ask("PUT", "/indexes/a")
    sets = [{"id": "x", "vectors": [[0, 0]], "attributes": {"n": 1}}, {"id": "y/z", "vectors": [[0, 0], [3, 4]]}]
    assert started.ask("POST", "/indexes/a/sets", {"sets": sets}) == (200, {"ids": ["x", "y/z"]})
    return started
