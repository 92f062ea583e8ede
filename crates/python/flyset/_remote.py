"""An index that `flyset serve` serves."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NoReturn, cast
from urllib.parse import quote, unquote

from flyset import _wire
from flyset._client import Client
from flyset._filter import Params, as_conditions
from flyset._index import Index
from flyset._judgments import excluded_ids
from flyset._options import ReadOptions, SearchOptions, split
from flyset._reports import Explanation, Info
from flyset._request import stored_queries
from flyset._results import UNNAMED_QUERY, Batch, Hits, Shape, as_batch, as_hits
from flyset._sending import Sending
from flyset._sets import Id, Set, as_id, as_ids
from flyset._tables import texts_as_sets
from flyset._values import as_value
from flyset._wire import Json

if TYPE_CHECKING:
    from typing_extensions import Unpack

    class _QueryOptions(SearchOptions, ReadOptions, total=False): ...


# Few enough that a request stays within a server's limits, unless its searches are large.
_SEARCHES_PER_REQUEST = 10
_IDS_PER_PAGE = 100_000


def connect(
    url: str,
    name: str | None = None,
    *,
    api_key: str | None = None,
    create: Mapping[str, Any] | bool = False,
    timeout: float | None = None,
) -> RemoteIndex:
    """The index at `url`, such as http://localhost:8740/indexes/papers; or at a server's own, the one `name`, or its only one.

    api_key: The server's key. The default is the variable FLYSET_API_KEY.
    create: Make the index if it is missing. A dictionary has the arguments of `Index.create`, such as {"metric": "chamfer"}.
    timeout: The seconds for which the network may be silent.
    """
    root, separator, last = url.rstrip("/").rpartition("/indexes/")
    if separator and name is not None:
        raise TypeError("the address names an index already")
    root, name = (root, unquote(last)) if separator else (last, name)
    server = Client(root, api_key or os.environ.get("FLYSET_API_KEY"), timeout)
    if name is None:
        with contextlib.closing(server):
            names = [it["name"] for it in server.ask("GET", "/indexes")["indexes"]]
        if len(names) != 1:
            raise ValueError(f"name an index; the server has {', '.join(names) or 'none'}")
        name = names[0]
    client = server.at(f"{root}/indexes/{quote(name, safe='')}")
    try:
        return RemoteIndex(client, client.ask("GET"))
    except FileNotFoundError:
        if create is False:
            raise
    # Another client may be quicker.
    with contextlib.suppress(FileExistsError):
        client.ask("PUT", body={} if create is True else dict(create))
    return RemoteIndex(client, client.ask("GET"))


class RemoteIndex:
    """From `connect`. Each method takes and gives what that of `Index` does, and each call sees the latest commit."""

    def __init__(self, client: Client, info: Json) -> None:
        self._client = client
        self._info = info

    @property
    def metric(self) -> str:
        """That of a search which names none."""
        return self.info()["metric"]

    def search(
        self,
        query: object = None,
        k: int | None = None,
        *,
        like: Id | None = None,
        text: str | Iterable[str] | None = None,
        image: object = None,
        axis_order: str | None = None,
        **options: Unpack[SearchOptions],
    ) -> Hits:
        """As `Index.search`."""
        sending = self._sending()
        request = sending.query(query, like, text, image, axis_order) | sending.options(k, options)
        reply = self._client.ask("POST", "/search", request)
        return as_hits(_wire.to_hits(reply), self._shape(request, [reply]), request.get("like", UNNAMED_QUERY))

    def explain(
        self,
        query: object = None,
        k: int | None = None,
        *,
        like: Id | None = None,
        text: str | Iterable[str] | None = None,
        image: object = None,
        axis_order: str | None = None,
        **options: Unpack[SearchOptions],
    ) -> Explanation:
        """As `Index.explain`."""
        sending = self._sending()
        request = sending.query(query, like, text, image, axis_order) | sending.options(k, options)
        reply = self._client.ask("POST", "/search", request | {"explain": True, "matches": False})
        for hit in reply["hits"]:
            hit.setdefault("decisive", None)
            hit.pop("line", None)
            if "attributes" in hit:
                hit["attributes"] = _wire.to_values(hit["attributes"], reply["types"])
        return {"hits": reply["hits"], "explain": reply["explain"]}

    def search_batch(
        self,
        queries: object = None,
        k: int | None = None,
        *,
        like: Id | Iterable[Id] | os.PathLike[str] | None = None,
        exclude_each: object = None,
        **options: Unpack[_QueryOptions],
    ) -> Batch:
        """As `Index.search_batch`. It takes several requests, between which the index may change."""
        if (queries is None) == (like is None):
            raise TypeError("give one of queries and like=")
        sending = self._sending()
        reading, searching = split(options, ReadOptions)
        shared = sending.options(k, searching)
        read = [] if queries is None else list(sending.sets(texts_as_sets(queries), reading))
        names = [it.id or str(it.position) for it in read] if like is None else stored_queries(like)
        requests = [own | shared for own in [it.as_query() for it in read] or [{"like": id} for id in names]]
        for request, excluded in zip(requests, excluded_ids(exclude_each, names) or (), strict=False):
            request["exclude"] = [*shared.get("exclude", ()), *excluded]
        replies: list[Json] = []
        for start in range(0, len(requests), _SEARCHES_PER_REQUEST):
            replies += self._client.ask(
                "POST", "/search/batch", {"searches": requests[start : start + _SEARCHES_PER_REQUEST]}
            )["results"]
        kept = [it.attributes for it in read] if reading.get("keep") or reading.get("attributes") is not None else []
        return as_batch(names, [_wire.to_hits(reply) for reply in replies], self._shape(shared, replies), kept)

    def add(
        self, sets: object, *, replace: bool = False, append: bool = False, **options: Unpack[ReadOptions]
    ) -> list[str]:
        """As `Index.add`. It is one request, and so has the server's limits. Files are read on this machine."""
        if replace and append:
            raise TypeError("give one of replace= and append=")
        given = [it.as_set() for it in self._sending().sets(sets, dict(options))]
        request = {"sets": given, "replace": bool(replace), "append": bool(append), "axis_order": self._info["geo"]}
        return list(self._client.ask("POST", "/sets", request)["ids"])

    def set_attributes(self, id: Id, attributes: Mapping[str, Any]) -> None:
        """As `Index.set_attributes`."""
        if not isinstance(attributes, Mapping):
            raise TypeError(f"attributes is a dictionary of values by name, not a {type(attributes).__name__}")
        values = {str(name): _wire.from_value(as_value(value)) for name, value in attributes.items()}
        self._client.ask("PATCH", _path_of(id), {"attributes": values})

    def delete(
        self,
        ids: Id | Iterable[Id] | None = None,
        *,
        where: str | None = None,
        where_rows: str | None = None,
        params: Params | None = None,
    ) -> int:
        """As `Index.delete`."""
        if (ids is None) + (where is None) + (where_rows is None) != 2:
            raise TypeError("give one of ids and where=, or where_rows=")
        field, sql = ("where", where) if where_rows is None else ("where_rows", where_rows)
        request = _wire.from_conditions(as_conditions(sql, params), field, "params")
        return int(self._client.ask("POST", "/delete", request if ids is None else {"ids": as_ids(ids)})["deleted"])

    def info(self) -> Info:
        """As `Index.info`."""
        self._info = self._client.ask("GET")
        info = {key: value for key, value in self._info.items() if key not in ("name", "axis_order")}
        return cast("Info", info)

    def texts(self, id: Id) -> list[str]:
        """As `Index.texts`."""
        return list(self._stored(id)["texts"])

    def attributes(self, id: Id) -> dict[str, Any]:
        """As `Index.attributes`."""
        stored = self._stored(id)
        return _wire.to_values(stored["attributes"], stored["types"])

    def reload(self) -> None:
        """Nothing needs it, unless the index was made anew with other settings."""
        self.info()

    def close(self) -> None:
        """Closes its connections."""
        self._client.close()

    def __getitem__(self, id: Id) -> Set:
        return _wire.to_set(self._stored(id)["vectors"])

    def __contains__(self, id: Id) -> bool:
        try:
            return bool(self._stored(id))
        except KeyError:
            return False

    def __iter__(self) -> Iterator[str]:
        ids: list[str] = []
        while page := self._client.ask("GET", f"/sets?limit={_IDS_PER_PAGE}&offset={len(ids)}")["ids"]:
            ids += page
        return iter(ids)

    def __len__(self) -> int:
        return self.info()["sets"]

    def __enter__(self) -> RemoteIndex:  # noqa: PYI034
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<flyset.RemoteIndex at {self._client.url!r}>"

    def __getattr__(self, name: str) -> NoReturn:
        is_local = not name.startswith("_") and hasattr(Index, name)
        advice = "; open the index's folder for that, which works while it is served" if is_local else ""
        raise AttributeError(f"a served index has no {name!r}{advice}")

    def _sending(self) -> Sending:
        if not self._info["dimension"]:
            self.reload()
        return Sending(self._info)

    def _stored(self, id: Id) -> Json:
        if not as_id(id):
            raise KeyError('the index has no set with the id ""')
        return dict(self._client.ask("GET", f"{_path_of(id)}?packed=true"))

    def _shape(self, request: Json, replies: list[Json]) -> Shape:
        """The first hit shows how the server spells the attributes, and their order."""
        first = replies[0] if replies else {"metric": request.get("metric") or self._info["metric"]}
        types = first.get("types", {})
        hit = next((hit for reply in replies for hit in reply["hits"]), None)
        asked = request.get("show", ())
        shown = hit.get("attributes", {}) if hit else [name for name in types if name in asked or "*" in asked]
        matched = hit["matches"][0]["attributes"] if hit and hit.get("matches") else types
        return Shape.of(
            request | {"metric": first["metric"]},
            [(name, types[name]) for name in shown],
            [(name, types[name]) for name in matched] if request.get("matches") else None,
        )


def _path_of(id: Id) -> str:
    return f"/sets/{quote(as_id(id), safe='')}"
