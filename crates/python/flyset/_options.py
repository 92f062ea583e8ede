"""The keyword arguments that several methods share. One that is None keeps its default."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias, TypedDict

from flyset._filter import Filter, Params
from flyset._native import CancelToken
from flyset._sets import Id

StrPath: TypeAlias = str | PathLike[str]


class UnlessOwn(str):
    """A default metric, which gives way to the index's own."""

    __slots__ = ()


DEFAULT_METRIC = UnlessOwn("hausdorff")


class SearchOptions(TypedDict, total=False):
    """What a search looks for.

    metric: By default the index's. hausdorff, directed-hausdorff, modified-hausdorff, hausdorff-pNN, mean-min, chamfer, min, max,
        mean or maxsim; or by the order of the vectors, frechet, dtw or sub-frechet.
    edges: Join consecutive vertices: measure each to the other set's edges, and make the Fréchet distances continuous.
    method: auto (the default), exact, scan, biovss or biovss++.
    recall: The share of the true nearest sets that auto finds, on average. The default is 0.99.
    within: Find every set that is at most this far, or the nearest k of them if k is given. On a map it may have a
        unit, as "1.5km" has.
    where: An SQL condition on the attributes, such as "year >= 2020". It admits a set if it is true of one of its rows.
    params: The values for its placeholders: a list for ?, or a dictionary for :name. A list may stand after IN.
    where_rows, row_params: The same, and each set is measured by only those rows. Without `where`, `params` serves it.
    except_shared: Leave out the sets that have a vector of the query.
    offset: The hits to pass over.
    matches: Give each hit its `matches`: the row that matched each vector of the query.
    show: The attributes to give with each hit, or "*" for all.
    only: The ids to search among, or a `Filter`.
    exclude: The ids to leave out.
    timeout: The seconds after which a call that is still searching raises a TimeoutError.
    cancel: A `CancelToken`, by which another thread can stop the call.
    candidates, lists, min_count: The knobs of biovss and biovss++.
    """

    metric: str | None
    edges: bool
    method: str | None
    recall: float | None
    within: float | str | None
    where: str | None
    params: Params | None
    where_rows: str | None
    row_params: Params | None
    except_shared: bool
    offset: int | None
    matches: bool
    show: str | Iterable[str] | None
    only: Iterable[Id] | Filter | None
    exclude: Iterable[Id] | None
    timeout: float | None
    cancel: CancelToken | None
    candidates: int | None
    lists: int | None
    min_count: int | None


class ReadOptions(TypedDict, total=False):
    """How sets are found in the input.

    ids: An id for each set, or for each row of a 2-D array or a table. A list there puts the row in several sets.
        Beside an array file, the path of a list or a table of ids.
    lengths: The vectors in each set of a flat or padded array, or a mask of a padded one. Beside a file, their path.
    padding: left or right, for a 3-D array with lengths. By default it is right, unless zeros show otherwise.
    id_separator: What stands between several ids in one cell.
    sheet: That of a workbook. The default is the first.
    layer: That of a GeoPackage or an archive, a folder of KML, or tracks, routes or waypoints of GPX.
    order_by: A column, such as a time, that sorts the rows of each set. It is kept.
    id_column, vector_column: The columns of a table, if their names and types do not tell. Several columns of ids
        are a key.
    text_column: A column of text to embed. With `vector_column` it is only kept.
    image_column: A column with the paths or the bytes of pictures to embed.
    documents: Each Markdown, text or HTML file under a folder is a set of its passages.
    images: Each folder is a set of its pictures, and a picture at the top is a set by itself. In a dictionary or a list
        of sets, strings and bytes are pictures; PIL images need no flag.
    keep: Other columns of a table, to store as attributes, or "*" for all. An add also keeps those that the index has.
    types: The types of columns to keep, by name, such as {"zip": "text", "sold": "date:dmy"}.
    crs: The reference system that the sets are in, whatever they say, such as "EPSG:25832".
    attributes: The same beside arrays: a dictionary of columns, a table or a list of dictionaries, with a row for each
        set or for each vector; or a dictionary of dictionaries by id. A list in a cell has a value for each vector.
    model, pooling: A model's name on the hub or its folder, and mean, cls or last. The default is the index's model,
        or all-MiniLM-L6-v2, or for pictures dinov2-small, and the pooling that its files give.
    token_pooling: For ColBERT: join like tokens of each text, to keep one vector in so many.
    skip_invalid: Leave out bad rows and sets, with a warning.
    axis_order: For places in arrays, and in columns whose names do not tell: latlon or lonlat. The default is the one
        that the index was built with, if any.
    """

    ids: Any
    lengths: Any
    padding: str | None
    id_separator: str | None
    sheet: str | None
    layer: str | None
    order_by: str | None
    id_column: str | Sequence[str] | None
    vector_column: str | None
    text_column: str | None
    image_column: str | None
    documents: bool
    images: bool
    keep: str | Iterable[str] | None
    types: Mapping[str, str] | None
    crs: Any
    attributes: Any
    model: StrPath | None
    pooling: str | None
    token_pooling: int | None
    skip_invalid: bool
    axis_order: str | None


class IndexOptions(TypedDict, total=False):
    """What kind of index is made.

    metric: That of every search which names none. Without it that is hausdorff.
    dimension: The coordinates in each vector. By default the first set decides.
    geo: The vectors are latitudes and longitudes in degrees, and distances are great-circle metres.
    normalize: Scale every vector, and every later query's, to length 1.
    storage: f32 (the default), f16 for half the size, or int8, 4bit or 2bit, which keep no floats.
    overwrite: Replace the index that is at the path.
    hasher, bits, winners: The hash codes of biovss and biovss++: bio or fly, 1024 and 64 by default.
    paper: Whether to store those codes, or compute them at first use. By default they are stored from dimension 256,
        or if one of the three options above is given.
    seed: The same sets and seed give the same index.
    """

    metric: str | None
    dimension: int | None
    geo: bool
    normalize: bool
    storage: str | None
    overwrite: bool
    hasher: str | None
    bits: int | None
    winners: int | None
    paper: bool | None
    seed: int | None


class BuildOptions(ReadOptions, IndexOptions, total=False):
    """All of `ReadOptions` and `IndexOptions`."""


def split(given: Any, kind: Any) -> tuple[dict[str, Any], dict[str, Any]]:  # noqa: ANN401
    """The given options that the TypedDict `kind` has, and the rest."""
    own = {name: value for name, value in given.items() if name in kind.__annotations__}
    return own, {name: value for name, value in given.items() if name not in own}
