"""Requests to a server, and its errors as Python's own exceptions."""

import contextlib
import http.client
import json
import os
import selectors
import weakref
from typing import Any
from urllib.parse import urlsplit

from flyset._job import warn

# As a local index raises them. Any other code is an OSError.
_EXCEPTIONS: dict[str, type[Exception]] = {
    "invalid": ValueError,
    "id_exists": ValueError,
    "too_large": ValueError,
    "unknown_id": KeyError,
    "unknown_index": FileNotFoundError,
    "index_exists": FileExistsError,
    "timed_out": TimeoutError,
    "unauthorized": PermissionError,
    "read_only": PermissionError,
    "foreign_origin": PermissionError,
    "model_not_allowed": PermissionError,
}
_CONNECTIONS: dict[str, type[http.client.HTTPConnection]] = {
    "http": http.client.HTTPConnection,
    "https": http.client.HTTPSConnection,
}


class Client:
    """Any number of threads may use it. It keeps connections open, and never sends a request twice."""

    def __init__(self, url: str, key: str | None, timeout: float | None) -> None:
        parts = urlsplit(url)
        if parts.scheme not in _CONNECTIONS or not parts.hostname or parts.username or parts.query:
            raise ValueError("the address must be like http://localhost:8740/indexes/NAME; give any key as api_key=")
        self.url = url
        self._parts = parts
        self._key = key
        self._timeout = timeout
        # Each with the process that opened it.
        self._idle: list[tuple[int, http.client.HTTPConnection]] = []
        weakref.finalize(self, _close_all, self._idle)

    def __reduce__(self) -> tuple[Any, ...]:
        return Client, (self.url, self._key, self._timeout)

    def at(self, url: str) -> "Client":
        return Client(url, self._key, self._timeout)

    def ask(self, method: str, path: str = "", body: object = None) -> Any:  # noqa: ANN401
        """`path` follows its own. The warnings of a reply are passed on."""
        headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {self._key}"} if self._key else {})
        data = None if body is None else json.dumps(body, allow_nan=False, separators=(",", ":")).encode()
        connection = self._connection()
        try:
            # A server that refuses a large body says why, and closes before all is sent.
            with contextlib.suppress(BrokenPipeError, ConnectionResetError):
                connection.request(method, self._parts.path + path, data, headers)
            response = connection.getresponse()
            text = response.read()
        except BaseException as error:
            connection.close()
            if isinstance(error, ConnectionError | http.client.HTTPException):
                raise ConnectionError(f"{self.url} did not answer ({error!r})") from error
            raise
        self._idle.append((os.getpid(), connection))
        return self._reply(response.status, text)

    def close(self) -> None:
        _close_all(self._idle)

    def _connection(self) -> http.client.HTTPConnection:
        with contextlib.suppress(IndexError):
            while True:
                owner, connection = self._idle.pop()
                if owner == os.getpid() and _is_open(connection):
                    return connection
                connection.close()
        return _CONNECTIONS[self._parts.scheme](self._parts.netloc, timeout=self._timeout)

    def _reply(self, status: int, text: bytes) -> Any:  # noqa: ANN401
        try:
            reply = json.loads(text)
            error = (
                None
                if status < http.HTTPStatus.MULTIPLE_CHOICES
                else (reply["error"]["code"], reply["error"]["message"])
            )
        except (ValueError, KeyError, TypeError):
            raise OSError(f"{self.url} answered {status}, and not as a flyset server does") from None
        if error:
            raise _EXCEPTIONS.get(error[0], OSError)(error[1])
        for warning in dict.fromkeys(it for own in reply.get("results", [reply]) for it in own.get("warnings", ())):
            warn(warning)
        return reply


def _is_open(connection: http.client.HTTPConnection) -> bool:
    """An idle one has something to read only if the server has closed it."""
    if connection.sock is None:
        return False
    with selectors.DefaultSelector() as selector:
        selector.register(connection.sock, selectors.EVENT_READ)
        return not selector.select(0)


def _close_all(idle: list[tuple[int, http.client.HTTPConnection]]) -> None:
    with contextlib.suppress(IndexError):
        while True:
            idle.pop()[1].close()
