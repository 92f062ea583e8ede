"""The variables of the hub's own library mean here what they mean there."""

import http.server
import os
import subprocess
import sys
import threading

import pytest


@pytest.fixture
def tokens_sent(tmp_path):
    """Builds from text with some variables, and gives the token of each request to a hub that has no files."""
    tokens = []

    class Hub(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            tokens.append(self.headers["Authorization"])
            self.send_error(404)

    def build(**variables):
        own = {"HOME": str(tmp_path), "HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}"}
        own["PYTHONPATH"] = os.pathsep.join(sys.path)
        script = "import flyset; flyset.Index.build([['tea']], model='some/model')"
        done = subprocess.run([sys.executable, "-c", script], env=own | variables, capture_output=True, check=False)
        assert b"some/model" in done.stderr
        return set(tokens)

    with http.server.HTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield build
        server.shutdown()


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"HF_HOME": "~/login"}, {"Bearer saved"}),
        ({"HF_TOKEN_PATH": "$HOME/login/token"}, {"Bearer saved"}),
        ({"HF_HOME": "~/login", "HF_HUB_DISABLE_IMPLICIT_TOKEN": "true"}, {None}),
        ({"HF_TOKEN": "given", "HF_HUB_DISABLE_IMPLICIT_TOKEN": "1"}, {None}),
        ({"TRANSFORMERS_OFFLINE": "yes"}, set()),
    ],
)
def test_what_is_sent(tokens_sent, tmp_path, variables, expected):
    (tmp_path / "login").mkdir()
    (tmp_path / "login" / "token").write_text("saved")
    assert tokens_sent(**variables) == expected
