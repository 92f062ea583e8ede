"""The index."""

from __future__ import annotations

import contextlib
import functools
import json
import operator
import os
import shutil
import sys
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast, overload

from flyset import _native
from flyset._asking import Asking
from flyset._axes import Axes
from flyset._feed import Feed, Query
from flyset._filter import Params, as_conditions
from flyset._frames import Column, Table, attribute_columns
from flyset._geometry import Shape
from flyset._handle import Change, Handle
from flyset._images import as_images, has_images
from flyset._job import Job, warn
from flyset._judgments import Trial, excluded_ids
from flyset._maps import Geometries, Picture
from flyset._native import Hit
from flyset._options import (
    DEFAULT_METRIC,
    BuildOptions,
    IndexOptions,
    ReadOptions,
    SearchOptions,
    StrPath,
    UnlessOwn,
    split,
)
from flyset._pairs import Clusters, Groups, Pair, Pairs
from flyset._reports import Evaluation, Explanation, Info, Quality, Synced
from flyset._request import Requests, stored_queries
from flyset._results import UNNAMED_QUERY, Batch, Hits, as_batch, as_hits, explained
from flyset._sets import Id, Set, as_id, as_ids
from flyset._tables import texts_as_sets
from flyset._values import as_names, as_value

if TYPE_CHECKING:
    from typing_extensions import Unpack

    class _QueryOptions(SearchOptions, ReadOptions, total=False): ...


class Index:
    """An index of vector sets, from `build`, `create` or `open`. Any number of threads may search and change it."""

    _handle: Handle
    _requests: Requests
    _path: Path
    # That of a temporary folder.
    _removal: weakref.finalize[..., Index] | None
    _threads: int | None
    _shows: bool | None
    _wait: float
    _follows: bool
    # Until its first query by the default metric.
    _may_advise: bool
    _model: dict[str, Any]

    def __init__(self) -> None:
        raise TypeError("use Index.build, Index.create or Index.open")

    @classmethod
    def _at(
        cls,
        path: StrPath | None,
        threads: int | None,
        progress: bool | None,
        model: dict[str, Any],
        *,
        wait: float = 0,
        follow: bool = False,
    ) -> Index:
        if threads is not None and not 1 <= operator.index(threads) <= 1024:
            raise ValueError(f"threads is {threads}, but must be from 1 to 1,024")
        if not wait >= 0:
            raise ValueError(f"wait is {wait}, but must be 0 or more seconds")
        self = cls.__new__(cls)
        self._path = Path(tempfile.mkdtemp(prefix="flyset-") if path is None else path).absolute()
        self._removal = weakref.finalize(self, _remove, self._path, os.getpid()) if path is None else None
        self._requests = Requests()
        self._threads = threads
        self._shows = progress
        self._wait = wait
        self._follows = follow
        self._may_advise = True
        self._model = model
        return self

    @classmethod
    def build(
        cls,
        sets: object,
        path: StrPath | None = None,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        wait: float = 0,
        follow: bool = False,
        **options: Unpack[BuildOptions],
    ) -> Index:
        """Builds an index in the folder `path`, or in a temporary one that lasts as long as the result.

        `sets` may be:
        - a list or iterator of 2-D arrays or of geometries, such as Shapely's, or of pairs of an id and one of those;
        - a dictionary or a pandas Series of them by id;
        - a GeoDataFrame or GeoSeries, which is read as its GeoParquet file is;
        - one 2-D array with `lengths=`, or with `ids=` for its rows; or a 3-D array, whose padding `lengths=` cuts off;
        - a list, iterator or dictionary of lists of strings or of PIL images, which are embedded;
        - an Arrow, pandas or Polars table, a lazy frame or a DuckDB relation; or the paths of files and folders;
        - a folder with `documents=True` or `images=True`.

        A set without an id gets its position, as a string. `BuildOptions` lists the other arguments. `threads`,
        `progress`, `wait` and `follow` are as for `open`. A build that fails or is interrupted leaves nothing behind.
        """
        self = cls._at(path, threads, progress, {}, wait=wait, follow=follow)
        reading, building = split(options, ReadOptions)
        axes = Axes.new(building.pop("geo", None), reading.get("axis_order"))
        self._build(sets, axes, reading, building)
        return self

    @classmethod
    def create(
        cls,
        path: StrPath | None = None,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        wait: float = 0,
        follow: bool = False,
        keep: str | Iterable[str] | None = None,
        model: StrPath | None = None,
        pooling: str | None = None,
        token_pooling: int | None = None,
        axis_order: str | None = None,
        **options: Unpack[IndexOptions],
    ) -> Index:
        """Makes an index without sets, to `add` to. The arguments are as for `build`.

        Its first sets fix what is not stated: the dimension, the names of the coordinates, and for text the model.
        """
        self = cls._at(path, threads, progress, {}, wait=wait, follow=follow)
        building: dict[str, Any] = dict(options)
        axes = Axes.new(building.pop("geo", None), axis_order)
        kept = [] if keep is None else [(name, "null") for name in as_names(keep)]
        chosen = {"model": model, "pooling": pooling, "token_pooling": token_pooling}
        with self._job() as job:
            self._start(_native.Index.create(self._path, building | axes.for_build(), chosen, kept, job))
        return self

    @classmethod
    def open(
        cls,
        path: StrPath,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        wait: float = 0,
        follow: bool = False,
        model: StrPath | None = None,
        pooling: str | None = None,
    ) -> Index:
        """Opens the index in the folder `path`.

        threads: How many its calls use. The default is one for each core.
        progress: Whether long calls show a bar. By default they do in a terminal or a notebook.
        wait: The seconds for which a change waits while another process, or another `Index`, is writing.
        follow: Whether each call sees what those have committed, with no `reload`. It always sees its own commits.
        model, pooling: For text, if the index's model has moved or it has none.
        """
        self = cls._at(Path(path), threads, progress, {"model": model, "pooling": pooling}, wait=wait, follow=follow)
        self._start(_native.Index(self._path))
        return self

    @staticmethod
    def verify(path: StrPath) -> None:
        """Checks every byte of the index in `path`, and raises an OSError that names a damaged file."""
        _native.Index.verify(Path(path))

    @property
    def path(self) -> Path:
        """Its folder."""
        return self._path

    @property
    def metric(self) -> str:
        """That of a search which names none."""
        return self._handle.current().metric

    def reload(self) -> None:
        """Moves on to what other writers have committed."""
        self._handle.reload()

    def close(self) -> None:
        """Finishes the flushes and merges that its changes have made due, and lets go of the files.

        No commit depends on it. A `with` block calls it, and an index without a path is then removed.
        """
        self._handle.close()
        self._requests = Requests()

    def transaction(self) -> contextlib.AbstractContextManager[None]:
        """Makes the changes in a `with` block one atomic commit, or none if the block raises.

        It belongs to the calling thread, which sees those changes at once. Other threads search the state before it,
        and their changes wait for its end. A call or an inner transaction that raises is undone alone.
        """
        return self._handle.transaction()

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
        """The k nearest sets, best first. k is 10 by default.

        The query is one of: `query`, a 2-D array with a row for each vector, a geometry, or a table of one set; `like`,
        the id of a stored set, which is left out of the hits; `text`, one or more strings; or `image`, one or more paths,
        bytes or PIL images. `axis_order` is as in `ReadOptions`. `SearchOptions` lists the other arguments, such as `metric`, `recall`, `where` and `show`.
        """
        native = self._handle.current()
        asking = Asking(native, self._model, self._job)
        whole = asking.ask(query, like, text, image, axis_order)
        asked = whole.query
        wanted, shape = self._requests.make(native, k, options)
        self._advise(native, [] if isinstance(asked, str) else [asked], options)
        hits = native.search(asked, asking.texts_of(whole) if options.get("matches") else [], wanted, self._threads)
        found = as_hits(hits, shape, asked if isinstance(asked, str) else UNNAMED_QUERY)
        found._geometries = self._geometries(native)
        return found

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
        """As `search`, with why each set matched under "hits", and the plan and the work of its stages under "explain"."""
        native = self._handle.current()
        asking = Asking(native, self._model, self._job)
        asked = asking.ask(query, like, text, image, axis_order)
        plan, hits = native.explain(asked.query, self._requests.make(native, k, options).wanted, self._threads)
        texts = asking.texts_of(asked)
        return {"hits": [explained(*hit, texts, native.texts(hit[0].id)) for hit in hits], "explain": json.loads(plan)}

    def plot(
        self,
        query: object = None,
        k: int | None = None,
        *,
        like: Id | None = None,
        image: object = None,
        path: StrPath | None = None,
        axis_order: str | None = None,
        **options: Unpack[SearchOptions],
    ) -> Picture:
        """As `search`, and draws the query over each hit of a 2-D or geographic index, or shows their pictures.

        `path` is an SVG file to write.
        """
        native = self._handle.current()
        asking = Asking(native, self._model, self._job)
        asked = asking.ask(query, like, None, image, axis_order)
        pictures = asked.pictures or asking.texts_of(asked)
        wanted = self._requests.make(native, k, options).wanted
        svg, omissions = native.plot(asked.query, pictures, wanted, None if path is None else Path(path), self._threads)
        for omission in omissions:
            warn(f"the plot shows {omission}")
        return Picture(svg)

    def search_batch(
        self,
        queries: object = None,
        k: int | None = None,
        *,
        like: Id | Iterable[Id] | os.PathLike[str] | None = None,
        exclude_each: object = None,
        **options: Unpack[_QueryOptions],
    ) -> Batch:
        """Answers many queries in parallel, and returns arrays.

        They are `queries`, in any form that `build` takes, or strings that are each the text of one; or `like`, the ids
        of stored sets or a `Path` to a file of them, each of which is left out of its own hits. What `keep=` names of
        the queries is in the table of the result, as `query.NAME`. `exclude_each` has the ids that each query leaves
        out, in any form that `relevant` has in `eval`.
        """
        if (queries is None) == (like is None):
            raise TypeError("give one of queries and like=")
        native = self._handle.current()
        reading, searching = split(options, ReadOptions)
        wanted, shape = self._requests.make(native, k, searching)
        read = [] if queries is None else self._read_named(queries, reading)
        names = [query.name for query in read] if like is None else stored_queries(like)
        sets = [query.shape for query in read]
        self._advise(native, sets, options)
        with self._job() as job:
            answers = native.search_batch(sets or names, excluded_ids(exclude_each, names), wanted, job)
        batch = as_batch(names, answers, shape, [query.attributes for query in read])
        batch._geometries = self._geometries(native)
        return batch

    @overload
    def pairs(
        self,
        k: int | None = None,
        *,
        groups: Literal[False] = False,
        clusters: Literal[False] = False,
        **options: Unpack[SearchOptions],
    ) -> Pairs: ...

    @overload
    def pairs(self, k: int | None = None, *, groups: Literal[True], **options: Unpack[SearchOptions]) -> Groups: ...

    @overload
    def pairs(self, k: None = None, *, clusters: Literal[True], **options: Unpack[SearchOptions]) -> Clusters: ...

    def pairs(
        self, k: int | None = None, *, groups: bool = False, clusters: bool = False, **options: Unpack[SearchOptions]
    ) -> Pairs | Groups:
        """Every pair of stored sets that is at most `within=` apart, or each set with its k nearest.

        With `within` alone and a symmetric metric, each pair comes once. A filter applies to both sets of a pair. With
        `groups`, it gives the groups that the pairs connect, each in the order in which its sets were added. With
        `clusters`, every set is in one group, and `within=` of that group's first id; the largest come first.
        """
        if clusters and (groups or k is not None):
            raise TypeError("clusters=True takes within=, and neither k nor groups=")
        if k is None and options.get("within") is None:
            raise TypeError("give within= or k")
        native = self._handle.current()
        wanted, shape = self._requests.make(native, k, options)

        def attributes(ids: Iterable[str]) -> dict[str, Any]:
            names = [name for name, _ in shape.shown]
            return {id: native.attributes(id, names) for id in set(ids)} if names else {}

        with self._job() as job:
            if groups or clusters:
                found = native.groups(bool(clusters), wanted, job)
                return (Clusters(found) if clusters else Groups(found))._showing(
                    shape, attributes(id for ids in found for id in ids)
                )
            pairs = [Pair(*pair) for pair in native.pairs(wanted, job)]
            return Pairs(pairs)._showing(shape, attributes(id for pair in pairs for id in (pair.a, pair.b)))

    @overload
    def eval(
        self,
        queries: object = None,
        k: int | None = None,
        *,
        sample: int | None = None,
        **options: Unpack[_QueryOptions],
    ) -> Evaluation: ...

    @overload
    def eval(
        self,
        queries: object = None,
        k: int | None = None,
        *,
        relevant: object,
        sample: int | None = None,
        exclude_each: object = None,
        **options: Unpack[_QueryOptions],
    ) -> Any: ...  # noqa: ANN401

    def eval(
        self,
        queries: object = None,
        k: int | None = None,
        *,
        sample: int | None = None,
        relevant: object = None,
        exclude_each: object = None,
        **options: Unpack[_QueryOptions],
    ) -> Evaluation | Quality | list[Quality]:
        """Measures recall and latency against the exact method, on `sample` of the queries, or on 300 stored sets.

        With `relevant` it gives the `Quality` of the hits instead, or with `metric="all"` that of each metric, best first.
        `relevant` is the path of TREC qrels or of a table; a frame with `query`, `id` and perhaps `relevance`; or for each
        query its ids or a dictionary of their grades, by its id or in a list. Without `queries`, it names stored sets.
        """
        if sample is not None and sample < 1:
            raise ValueError(f"sample is {sample}, but must be at least 1")
        native = self._handle.current()
        reading, searching = split(options, ReadOptions)
        if relevant is not None:
            trial = Trial(
                None if queries is None else self._read_named(queries, reading), relevant, exclude_each, sample
            )
            is_ranking = searching.get("metric") == "all"
            request = self._requests.make(native, k, searching | {"metric": None} if is_ranking else searching)
            with self._job() as job:
                qualities = trial.run(native, request, job, is_ranking=is_ranking)
            return qualities if is_ranking else qualities[0]
        if exclude_each is not None:
            raise TypeError("exclude_each= goes with relevant=")
        with self._job() as job:
            sets = None if queries is None else self._read(queries, reading)[:sample]
            wanted = self._requests.make(native, k, searching).wanted
            return cast("Evaluation", json.loads(native.evaluate(sets, sample or 300, wanted, job)))

    def embed(self, texts: str | Iterable[Any]) -> Set:
        """The vectors that the index's model gives texts as a query, or pictures if it is one of those.

        There is a row for each, or with ColBERT for each token.
        """
        native = self._handle.current()
        are_images = native.has_images or has_images(texts)
        pieces = as_images(texts) if are_images else [texts] if isinstance(texts, str) else list(texts)
        return Asking(native, self._model, self._job).embed(pieces, images=are_images)[0]

    def add(
        self, sets: object, *, replace: bool = False, append: bool = False, **options: Unpack[ReadOptions]
    ) -> list[str]:
        """Adds sets, in any form that `build` takes, as one atomic commit, and returns their ids.

        An id that exists is an error, unless its set is to keep its rows and `append` these, or to discard them all and
        `replace` them. A set without an id gets a number that was never used.
        """
        with self._handle.change() as change:
            return self._write(change, sets, self._model | dict(options), replace=replace, append=append)

    def sync(
        self,
        folder: StrPath | Iterable[StrPath],
        *,
        documents: bool = False,
        images: bool = False,
        skip_invalid: bool = False,
    ) -> Synced:
        """Brings it up to date with the folder that it was built from, as one atomic commit. Only what changed is embedded.

        It refuses a folder that is missing, unreadable or without files. `documents` and `images` are for an index that has
        never had a set. With `skip_invalid`, a damaged document stays as it was, and a damaged picture is left out.
        """
        folders = [Path(it) for it in ([folder] if isinstance(folder, str | os.PathLike) else folder)]
        options = self._model | {"documents": documents, "images": images, "skip_invalid": skip_invalid}
        with self._handle.change() as (writer, _, job):
            description, (added, updated, deleted, embedded) = writer.sync(folders, options, self._path, job)
            job.tell(description)
        return {"added": added, "updated": updated, "deleted": deleted, "embedded": embedded}

    def set_attributes(self, id: Id, attributes: Mapping[str, Any]) -> None:
        """Gives a set other values of some attributes, as one atomic commit. All else of it stays as it is.

        A list has a value for each vector, and None clears a value. The set then counts as the one that was added last.
        """
        if not isinstance(attributes, Mapping):
            raise TypeError(f"attributes is a dictionary of values by name, not a {type(attributes).__name__}")
        values = {str(name): as_value(value) for name, value in attributes.items()}
        with self._handle.change() as change:
            change.writer.set_attributes(as_id(id), values)

    def delete(
        self,
        ids: Id | Iterable[Id] | None = None,
        *,
        where: str | None = None,
        where_rows: str | None = None,
        params: Params | None = None,
    ) -> int:
        """Deletes sets as one atomic commit, and says how many. An unknown id raises a KeyError, and nothing is deleted.

        They are the `ids`, or else each set with a row of which the condition `where` is true, as in `SearchOptions`.
        `where_rows` deletes only those rows, and each set that has no other, and says how many rows.
        """
        if (ids is None) + (where is None) + (where_rows is None) != 2:
            raise TypeError("give one of ids and where=, or where_rows=")
        if where_rows is not None:
            (condition,) = as_conditions(where_rows, params)
            with self._handle.change() as change:
                return change.writer.delete_rows(condition)
        conditions = as_conditions(where, params)
        named = dict.fromkeys([] if ids is None else as_ids(ids))
        with self._handle.change() as (writer, _, _):
            writer.delete(list(named))
            return len(named) + sum(writer.delete_matching(condition) for condition in conditions)

    def compact(self) -> None:
        """Frees the space of deleted sets, and makes searches as quick as after a build."""
        self._handle.outside_transaction("compact")
        with self._handle.change() as change:
            change.writer.compact()

    def set_metric(self, metric: str) -> None:
        """Calibrates a metric, and makes it that of every search which names none."""
        with self._job() as job:
            self._handle.outside_transaction("set_metric").set_metric(metric, job)

    def calibrate(self, metric: str = DEFAULT_METRIC, queries: object = None, **options: Unpack[ReadOptions]) -> None:
        """Finds how soon auto may stop by a metric, or by the index's own, as one atomic commit.

        `queries` are 30 or more like those that you will ask, in any form that `build` takes. Without them stored sets
        stand in, unless they are long. The index keeps them, and calibrates again when it merges.
        """
        sample = None if queries is None else self._read(queries, dict(options))
        with self._job() as job:
            self._handle.outside_transaction("calibrate").calibrate(
                self.metric if isinstance(metric, UnlessOwn) else metric, sample, job
            )

    def export(self, path: StrPath, *, overwrite: bool = False) -> None:
        """Writes the sets to NAME.parquet, NAME.jsonl, NAME.csv, NAME.npy, NAME.geojson or NAME.geoparquet, which `build` reads."""
        with self._job() as job:
            self._handle.current().export(Path(path), overwrite, job)

    def to_geopandas(self) -> Any:  # noqa: ANN401
        """A GeoDataFrame with a row for each set of a 2-D or 3-D index: its `id`, its attributes and its geometry."""
        native = self._handle.current()
        ids = native.ids()
        shown = native.shown(["*"])
        values = [native.attributes(id, [name for name, _ in shown]) for id in ids]
        table = Table({"id": Column("text", ids)} | attribute_columns(shown, values, taken=("id",)))
        return Geometries(lambda: native).added_to(table.to_pandas())

    def save(self, path: StrPath) -> None:
        """Copies the index to the new folder `path`. Nothing may change it meanwhile."""
        self._handle.settle("save")
        with tempfile.TemporaryDirectory(dir=Path(path).parent) as drafts:
            if Path(path).exists():
                raise FileExistsError(f"{path} already exists")
            shutil.copytree(self._path, Path(drafts, "index")).rename(path)

    def info(self) -> Info:
        """What it holds and how it was built, as `flyset info --format json` says it."""
        return cast("Info", json.loads(self._handle.current().info()))

    def texts(self, id: Id) -> list[str]:
        """The text of each vector of a set, or none if it was added without."""
        return self._handle.current().texts(as_id(id))

    def attributes(self, id: Id) -> dict[str, Any]:
        """Those of a set, by name. One that differs within the set is a list, with a value for each vector."""
        native = self._handle.current()
        return native.attributes(as_id(id), [name for name, _ in native.shown(["*"])])

    def __getitem__(self, id: Id) -> Set:
        """A copy of a stored set, in float64 where the index holds that. Places are in the order of `info()["geo"]`."""
        return self._handle.current().get(as_id(id))

    def __contains__(self, id: Id) -> bool:
        return as_id(id) in self._handle.current()

    def __iter__(self) -> Iterator[str]:
        """The ids, in the order in which their sets were added."""
        return iter(self._handle.current().ids())

    def __len__(self) -> int:
        return len(self._handle.current())

    def __enter__(self) -> Index:  # noqa: PYI034
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if self._handle.is_closed:
            return f"<flyset.Index at {str(self._path)!r}, closed>"
        return f"<flyset.Index of {len(self):,} sets at {str(self._path)!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._removal:
            raise TypeError("an index without a path cannot be pickled; save it, and open that")
        options = {"threads": self._threads, "progress": self._shows, "wait": self._wait, "follow": self._follows}
        return _reopen, (self._path, options | self._model)

    def _job(self) -> Job:
        return Job(self._threads, self._shows)

    def _start(self, index: _native.Index) -> None:
        native = _native.Handle(index, self._wait, self._threads)
        new_job = functools.partial(Job, self._threads, self._shows)
        removal = None
        if self._removal:
            # From here the handle removes the folder, once its threads have stopped.
            self._removal.detach()
            removal = functools.partial(_remove, self._path, os.getpid())
        self._handle = Handle(native, self._path, follows=self._follows, new_job=new_job, removal=removal)

    def _geometries(self, native: _native.Index) -> Geometries:
        """Hits of a map keep its handle, and so a temporary folder, for as long as they last."""
        return Geometries(self._handle.current if native.dim in (2, 3) else None)

    def _axes(self) -> Axes:
        return Axes(*self._handle.current().axes())

    def _build(
        self,
        sets: object,
        axes: Axes,
        reading: dict[str, Any],
        building: dict[str, Any],
        provenance: str = "{}",
    ) -> None:
        """`provenance` is recorded, and for the rest what the sets say."""
        with self._job() as job:
            feed = Feed(sets, reading, axes, self._path, None, job)
            with contextlib.closing(_native.Writer.create(self._path, building | axes.for_build())) as writer:
                writer.adopt(provenance)
                feed.write(writer)
                self._start(writer.commit(job))

    def _advise(self, native: _native.Index, queries: list[Shape], options: Mapping[str, Any]) -> None:
        """It is no warning, as a program may have made those errors."""
        if self._may_advise and queries and options.get("metric") is None:
            self._may_advise = False
            advice = native.metric_advice(sum(len(query.vectors) for query in queries) / len(queries))
            if advice and sys.stderr is not None:
                print(advice, file=sys.stderr)

    def _read(self, queries: object, options: dict[str, Any]) -> list[Shape]:
        return [query.shape for query in self._read_named(queries, options)]

    def _read_named(self, queries: object, options: dict[str, Any]) -> list[Query]:
        with self._job() as job:
            return Feed(
                texts_as_sets(queries), self._model | options, self._axes(), None, self._handle.current(), job
            ).read()

    def _declare(self, types: dict[str, str]) -> None:
        """Gives the index those of these attributes that it has no type for."""
        own = dict(self._handle.current().shown(["*"]))
        new = [
            (name, kind) for name, kind in types.items() if own.get(name) in (None, "null") and own.get(name) != kind
        ]
        if new:
            with self._handle.change() as change:
                change.writer.declare(new)

    def _write(
        self, change: Change, sets: object, options: dict[str, Any], *, replace: bool, append: bool
    ) -> list[str]:
        if replace and append:
            raise TypeError("give one of replace= and append=")
        writer, index, job = change
        writer.on_conflict(replace, append)
        return Feed(sets, options, Axes(*index.axes()), self._path, index, job).write(writer)

    def _rehearse(self, sets: object, *, replace: bool, append: bool, **options: Any) -> None:  # noqa: ANN401
        """Fails if `add` would refuse the sets, and changes nothing."""
        with self._handle.rehearsal() as change:
            self._write(change, sets, options, replace=replace, append=append)

    def _answers(
        self, queries: object, k: int | None, excluded: list[list[str]] | None, options: object
    ) -> list[list[Hit]]:
        native = self._handle.current()
        reading, searching = split(options, ReadOptions)
        with self._job() as job:
            return native.search_batch(
                self._read(queries, reading), excluded, self._requests.make(native, k, searching).wanted, job
            )


def _reopen(path: Path, options: dict[str, Any]) -> Index:
    return Index.open(path, **options)


def _remove(folder: Path, owner: int) -> None:
    # A forked child must leave its parent's folder alone.
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)
        # A stopped build of text leaves this, and no later build can have the same folder.
        Path(f"{folder}.embeddings").unlink(missing_ok=True)
