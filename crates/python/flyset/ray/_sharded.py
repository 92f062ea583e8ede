"""The driver's side: asking every shard, and merging their answers."""

from __future__ import annotations

import heapq
import itertools
import json
import operator
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import ray

from flyset import Batch, BuildOptions, Filter, Hit, Hits, ReadOptions, SearchOptions
from flyset._axes import Axes
from flyset._convert import Converter
from flyset._feed import Query
from flyset._filter import Params, most_hits, take_filter
from flyset._job import Job, warn
from flyset._judgments import excluded_ids
from flyset._memory import InMemory, Member
from flyset._options import DEFAULT_METRIC, StrPath, split
from flyset._request import stored_queries
from flyset._results import Shape, as_batch, as_hits
from flyset._sets import Id, Set, as_id, as_ids, as_set
from flyset._tables import as_source, texts_as_sets
from flyset._values import as_names
from flyset.ray import _shard
from flyset.ray._attributes import Types, types_of
from flyset.ray._route import Findings, Routed, by_owner, owner, scatter, scatter_rows

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from flyset._index import _QueryOptions

_LAYOUT = "shards.json"
_VERSION = 1
# How often Ray repeats a call that changes nothing, while it brings an actor back.
_RETRIES = 10
# Those that have done their work once an input has been read.
_SPENT_OPTIONS = (
    "ids",
    "lengths",
    "padding",
    "id_separator",
    "sheet",
    "id_column",
    "vector_column",
    "text_column",
    "keep",
    "types",
    "crs",
    "attributes",
)


class ShardError(RuntimeError):
    """A shard cannot answer: it stays down, its folder is missing or damaged, or the time is up."""


class ShardedIndex:
    """Sets in shards, each of which a Ray actor serves. Its folder must be at the same path on every node."""

    def __init__(
        self,
        path: StrPath,
        *,
        threads: int | None = None,
        timeout: float | None = 300,
        actor_options: dict[str, Any] | None = None,
    ) -> None:
        """The same as `open`."""
        _require_ray()
        self._path, self._timeout = Path(path).absolute(), timeout
        layout = json.loads((self._path / _LAYOUT).read_text())
        if layout["version"] > _VERSION:
            raise OSError(f"{self._path}: written by a newer flyset; upgrade flyset")
        # Ray puts an actor that reserves nothing on a random node, whatever its strategy, so each reserves a byte.
        defaults = {"max_restarts": -1, "scheduling_strategy": "SPREAD", "num_cpus": 0, "memory": 1}
        actor = ray.remote(_shard.Shard).options(**(defaults | (actor_options or {})))
        self._actors: list[Any] = [
            actor.remote(_folder(self._path, shard), threads) for shard in range(layout["shards"])
        ]
        info = self.info()[0]
        self._dim: int = info["dimension"]
        self._metric: str = info["metric"]
        self._names: list[str] = info["coordinates"]
        self._recorded = Findings(provenance=self._ask_one(0, "provenance"))
        self._axes: Axes = self._ask_one(0, "call", "_axes")

    @classmethod
    def open(
        cls,
        path: StrPath,
        *,
        threads: int | None = None,
        timeout: float | None = 300,
        actor_options: dict[str, Any] | None = None,
    ) -> ShardedIndex:
        """Starts an actor for each shard in `path`.

        threads: For each shard. The default is one for each core of its node.
        timeout: The seconds that a search waits for a shard before it raises a `ShardError`.
        actor_options: For Ray, such as `num_cpus` or `resources`. By default actors are spread, and reserve no CPU.
        """
        return cls(path, threads=threads, timeout=timeout, actor_options=actor_options)

    @classmethod
    def build(
        cls, source: object, path: StrPath, *, shards: int, threads: int | None = None, **options: Unpack[BuildOptions]
    ) -> ShardedIndex:
        """Builds `shards` shards in parallel in the new folder `path`, and opens them.

        `source` is a Ray dataset, or anything that `flyset.Index.build` takes, with ids. A table has them in `id_column`,
        or else in "id". The rows of a set may be anywhere. Each task reserves and uses `threads` CPUs, by default its
        share of the cluster's.
        """
        _require_ray()
        path = Path(path).absolute()
        if shards < 1:
            raise ValueError(f"shards is {shards}, but must be at least 1")
        if path.exists() and any(path.iterdir()):
            raise FileExistsError(f"{path} already holds files; choose a new or empty folder")
        axes = Axes.new(options.pop("geo", None), options.get("axis_order"))
        (parts, findings, _), given = _route(source, dict(options), Converter(axes), {}, {}, shards)
        if not any(part.tables for part in parts):
            raise ValueError("there are no sets to index")
        path.parent.mkdir(parents=True, exist_ok=True)
        drafts = Path(tempfile.mkdtemp(prefix=f".{path.name}-", dir=path.parent))
        try:
            (draft := drafts / "index").mkdir()
            cpus = threads or _share_of_cpus(shards)
            task, empty = ray.remote(num_cpus=cpus)(_shard.build), ray.remote(_shard.build_empty)
            infos = _results(
                {
                    at: task.remote(part, _folder(draft, at), cpus, axes, given, findings)
                    for at, part in enumerate(parts)
                    if part.tables
                }
            )
            if len(dimensions := {info["dimension"] for info in infos}) > 1:
                raise ValueError(f"the vectors differ in dimension: {sorted(dimensions)}")
            _results(
                {
                    at: empty.remote(_folder(draft, at), infos[0], axes, given, findings)
                    for at, part in enumerate(parts)
                    if not part.tables
                }
            )
            (draft / _LAYOUT).write_text(json.dumps({"version": _VERSION, "shards": shards}) + "\n")
            draft.rename(path)
        finally:
            shutil.rmtree(drafts, ignore_errors=True)
        return cls(path, threads=threads)

    def search(
        self,
        query: object = None,
        k: int | None = None,
        *,
        like: Id | None = None,
        text: str | Iterable[str] | None = None,
        axis_order: str | None = None,
        **options: Unpack[SearchOptions],
    ) -> Hits:
        """As `flyset.Index.search`."""
        if (query is None) + (like is None) + (text is None) != 2:
            raise TypeError("give one of query, like= and text=")
        converter = self._converter(axis_order)
        if like is not None:
            asked = self[like]
        elif text is not None:
            asked = self._ask_one(0, "call", "embed", text if isinstance(text, str) else list(text))
        else:
            asked = converter.query(query).vectors
        left_out = [] if like is None else [as_id(like)]
        hits = self._answers([asked], k, dict(options), [left_out])[0]
        return as_hits(hits, self._shape(dict(options)), *left_out)

    def search_batch(
        self,
        queries: object = None,
        k: int | None = None,
        *,
        like: Id | Iterable[Id] | os.PathLike[str] | None = None,
        exclude_each: object = None,
        **options: Unpack[_QueryOptions],
    ) -> Batch:
        """As `flyset.Index.search_batch`, with one round trip for all `queries`."""
        if (queries is None) == (like is None):
            raise TypeError("give one of queries and like=")
        reading, searching = split(options, ReadOptions)
        if like is None:
            named = self._read(queries, reading)
            names = [query.name for query in named]
            answers = self._answers([query.vectors for query in named], k, searching, excluded_ids(exclude_each, names))
            return as_batch(names, answers, self._shape(searching), [it.attributes for it in named])
        ids = stored_queries(like)
        others = excluded_ids(exclude_each, ids) or [[] for _ in ids]
        excluded = [[id, *own] for id, own in zip(ids, others, strict=True)]
        return as_batch(ids, self._answers([self[id] for id in ids], k, searching, excluded), self._shape(searching))

    def add(
        self, source: object, *, replace: bool = False, append: bool = False, **options: Unpack[ReadOptions]
    ) -> list[str]:
        """Adds sets to their shards, and returns their ids. `source` is as for `build`.

        Every shard checks its part first, so bad input changes nothing. Each then commits on its own: if one fails
        there, repeat the call with `replace`. One with `append` cannot be repeated, as other shards have their rows.
        """
        converter = self._converter(options.get("axis_order"))
        known = {attribute["name"]: attribute["type"] for attribute in self.info()[0]["attributes"]}
        recalled = json.loads(self._recorded.provenance)["reading"]
        (parts, _, _), given = _route(source, dict(options), converter, known, recalled, len(self._actors))
        given |= {"replace": replace, "append": append}
        for method in ("check", "add"):
            added = _results(
                {at: getattr(actor, method).remote(parts[at], given) for at, actor in enumerate(self._actors)}
            )
        return [id for ids in added for id in ids]

    def delete(
        self,
        ids: Id | Iterable[Id] | None = None,
        *,
        where: str | None = None,
        where_rows: str | None = None,
        params: Params | None = None,
    ) -> int:
        """As `flyset.Index.delete`. Every shard checks its part first, and each then commits on its own."""
        if (ids is None) + (where is None) + (where_rows is None) != 2:
            raise TypeError("give one of ids and where=, or where_rows=")
        if ids is None:
            self._ask("require", [(Filter(where=where, where_rows=where_rows, params=params),)] * len(self._actors))
            return sum(
                _results(
                    {at: it.delete_matching.remote(where, where_rows, params) for at, it in enumerate(self._actors)}
                )
            )
        owned = by_owner(as_ids(ids), len(self._actors))
        for id in itertools.chain(*self._ask("among", [(own, False) for own in owned])):
            raise KeyError(f"the index has no set with the id {id!r}")
        return sum(_results({at: self._actors[at].call.remote("delete", own) for at, own in enumerate(owned) if own}))

    def compact(self) -> None:
        """Compacts every shard."""
        self.info()
        _results({at: actor.call.remote("compact") for at, actor in enumerate(self._actors)})

    def set_metric(self, metric: str) -> None:
        """`flyset.Index.set_metric` of every shard."""
        self.info()
        _results({at: actor.call.remote("set_metric", metric) for at, actor in enumerate(self._actors)})
        self._metric = self.info()[0]["metric"]

    def calibrate(self, metric: str = DEFAULT_METRIC, queries: object = None, **options: Unpack[ReadOptions]) -> None:
        """`flyset.Index.calibrate` of every shard."""
        self.info()
        sample = None if queries is None else [query.vectors for query in self._read(queries, dict(options))]
        _results({at: actor.call.remote("calibrate", metric, sample) for at, actor in enumerate(self._actors)})

    def reload(self) -> None:
        """Moves every shard on to what other writers have committed."""
        self._ask("call", [("reload",)] * len(self._actors))
        self._metric = self.info()[0]["metric"]

    def info(self) -> list[dict[str, Any]]:
        """`flyset.Index.info` of each shard."""
        return self._ask("call", [("info",)] * len(self._actors))

    def close(self) -> None:
        """Stops the actors. The folder stays."""
        for actor in self._actors:
            ray.kill(actor)

    def attributes(self, id: Id) -> dict[str, Any]:
        """As `flyset.Index.attributes`."""
        return dict(self._ask_one(owner(as_id(id), len(self._actors)), "call", "attributes", as_id(id)))

    def __getitem__(self, id: Id) -> Set:
        """A copy of a stored set."""
        return as_set(self._ask_one(owner(as_id(id), len(self._actors)), "call", "__getitem__", as_id(id))).copy()

    def __contains__(self, id: Id) -> bool:
        return bool(self._ask_one(owner(as_id(id), len(self._actors)), "among", [as_id(id)], True))

    def __len__(self) -> int:
        return sum(info["sets"] for info in self.info())

    def __enter__(self) -> ShardedIndex:  # noqa: PYI034
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _converter(self, axis_order: str | None) -> Converter:
        return Converter(self._axes.stating(axis_order), self._dim, self._names, self._recorded.crs)

    def _shape(self, options: dict[str, Any]) -> Shape:
        show = options.get("show")
        shown = [] if show is None else self._ask_one(0, "shown", as_names(show))
        matched = self._ask_one(0, "shown", ["*"]) if options.get("matches") else None
        return Shape.of(options | {"metric": options.get("metric") or self._metric}, shown, matched)

    def _read(self, queries: object, reading: dict[str, Any]) -> list[Query]:
        """A shard reads files and tables, and embeds text."""
        queries = texts_as_sets(queries)
        if (found := as_source(queries, reading)) is not None:
            source, reading = found
            sent = [Path(path).absolute() for path in source] if isinstance(source, list) else pa.table(source)
            return list(self._ask_one(0, "read", sent, reading))
        members = _take_members(queries, reading, self._converter(reading.get("axis_order")))
        sets: list[Any] = [member.content for member in members]
        if any(isinstance(content, list) for content in sets):
            sets = [query.vectors for query in self._ask_one(0, "read", sets, reading)]
        return [Query(it.id or str(it.position), own, it.attributes) for it, own in zip(members, sets, strict=True)]

    def _answers(
        self, queries: list[Set], k: int | None, options: dict[str, Any], excluded: list[list[str]] | None
    ) -> list[list[Hit]]:
        """Places in `queries` are in the stored order already."""
        if options.get("edges"):
            raise ValueError("a sharded index stores no parts, so it cannot search along edges")
        options = options | {"axis_order": self._axes.stored, "metric": options.get("metric") or self._metric}
        offset = operator.index(options.pop("offset", None) or 0)
        if offset < 0:
            raise ValueError(f"offset is {offset}, but must be 0 or more")
        chosen, shards = take_filter(options), len(self._actors)
        only = [None] * shards if chosen is None or chosen._only is None else by_owner(chosen._only, shards)
        exclude = by_owner(chosen._exclude if chosen else [], shards)
        most = min(most_hits(k, options) + offset, sys.maxsize)
        shared = ray.put(queries) if len(queries) > 1 else queries
        filters = [
            chosen._with_ids(own_only, own_exclude) if chosen else None
            for own_only, own_exclude in zip(only, exclude, strict=True)
        ]
        replies = self._ask("answers", [(shared, most, excluded, options | {"only": own}) for own in filters])
        for at, (_, warnings) in enumerate(replies):
            for warning in warnings:
                warn(f"shard {at}: {warning}")
        # Python orders strings by code point, as each shard does.
        merged = (
            heapq.merge(*lists, key=lambda hit: (hit.distance, hit.id))
            for lists in zip(*(hits for hits, _ in replies), strict=True)
        )
        return [list(itertools.islice(hits, offset, most)) for hits in merged]

    def _start(self, shard: int, method: str, args: Sequence[object]) -> object:
        _require_ray()
        return getattr(self._actors[shard], method).options(max_task_retries=_RETRIES).remote(*args)

    def _ask(self, method: str, args: Sequence[Sequence[object]]) -> list[Any]:
        return _results({at: self._start(at, method, own) for at, own in enumerate(args)}, self._timeout)

    def _ask_one(self, shard: int, method: str, *args: object) -> Any:  # noqa: ANN401
        return _results({shard: self._start(shard, method, args)}, self._timeout)[0]


def _require_ray() -> None:
    # Ray would otherwise start itself at the first call.
    if not ray.is_initialized():
        raise RuntimeError("flyset.ray uses the Ray that you have started; call ray.init() first")


def _folder(path: Path, shard: int) -> Path:
    return path / f"shard-{shard}"


def _take_members(sets: object, options: dict[str, Any], converter: Converter) -> list[Member]:
    """Converts sets in memory, and changes `options` to describe the result."""
    memory = InMemory(sets, options, converter, warn)
    if memory.has_images:
        raise TypeError("an index in shards cannot embed pictures; build one index, and export it")
    members = list(memory)
    memory.finish()
    for name in _SPENT_OPTIONS:
        options.pop(name, None)
    options["axis_order"] = converter.axes.stored
    return members


def _route(
    source: object, options: dict[str, Any], converter: Converter, known: Types, recalled: dict[str, str], shards: int
) -> tuple[Routed, dict[str, Any]]:
    """Each shard's part, and the options by which it reads that. `known` and `recalled` are the index's."""
    _require_ray()
    reading, building = split(options, ReadOptions)
    if hasattr(source, "to_arrow_refs") and reading.get("keep") is not None:
        reading["keep"] = as_names(reading["keep"])
    found = (source, reading) if hasattr(source, "to_arrow_refs") else as_source(source, reading)
    if found is None:
        members = _take_members(source, reading, converter)
        rows = [(id, None, it, own) if isinstance(it, list) else (id, it, [], own) for _, id, it, own, *_ in members]
        types = types_of([member.attributes for member in members])
        routed = scatter_rows(rows, Findings(provenance=converter.provenance(), attributes=list(types.items())), shards)
    else:
        axes = converter.axes
        fixed: dict[str, Any] = {
            "geo": axes.stored,
            "axis_order": axes.stated,
            "coordinates": converter.names,
            "preferred_id": "id",
        }
        fixed |= {"known_crs": converter.crs, "recalled": recalled}
        try:
            routed = scatter(found[0], found[1] | fixed | {"known_attributes": list(known.items())}, shards)
        except ray.exceptions.RayTaskError as error:
            raise error.cause from None
    if routed.findings.description:
        Job(threads=None, shows=None).tell(routed.findings.description)
    kept = {name: value for name, value in reading.items() if name not in _SPENT_OPTIONS}
    content = {"text_column": "texts"} if routed.is_text else {"vector_column": "vectors"}
    return routed, building | kept | content | {"id_column": "id", "axis_order": converter.axes.stored}


def _share_of_cpus(shards: int) -> int:
    """As many as leave room for all shards to be built at once, and as one node has."""
    cpus = [int(node["Resources"].get("CPU", 0)) for node in ray.nodes() if node["Alive"]]
    return max(1, min(sum(cpus) // shards, max(cpus, default=1)))


def _results(calls: dict[int, Any], timeout: float | None = None) -> list[Any]:
    """The result of every shard's call. The user's mistakes keep their type, and all else is a `ShardError`."""
    late = set(ray.wait(list(calls.values()), num_returns=len(calls), timeout=timeout)[1]) if calls else set()
    results = []
    for shard, call in calls.items():
        if call in late:
            raise ShardError(f"shard {shard} did not answer within {timeout} s")
        try:
            results.append(ray.get(call))
        except ray.exceptions.RayError as error:
            cause = getattr(error, "cause", None) or error
            if isinstance(cause, KeyError | TypeError):
                raise cause from None
            raise (ValueError if isinstance(cause, ValueError) else ShardError)(f"shard {shard}: {cause}") from error
    return results
