"""Matching one layer to another."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

import numpy as np

from flyset._geopandas import as_geoseries
from flyset._index import Index
from flyset._job import warn
from flyset._options import SearchOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

# They name sets by the ids or the attributes of an index, and this one's are its own affair.
_OF_AN_INDEX = ("where", "where_rows", "show", "only", "exclude", "matches")


def match(
    queries: object,
    sets: object,
    k: int | None = 1,
    *,
    geo: bool | None = None,
    axis_order: str | None = None,
    threads: int | None = None,
    **options: Unpack[SearchOptions],
) -> Any:  # noqa: ANN401
    """For each of `queries`, its k nearest among `sets`, as a pandas DataFrame. With `within=` and no k, all so near.

    Both are GeoDataFrames or GeoSeries, or else Series or dictionaries of geometries or arrays. The columns `query` and
    `id` hold their own labels, in their own types, so the result joins to both. A query that found nothing has one row,
    whose `rank`, `id` and `distance` are missing. `geo` is by default whether the reference system is in degrees.
    `SearchOptions` lists the other arguments, such as `metric`, `edges` and `within`.
    """
    for name in _OF_AN_INDEX:
        if options.get(name) is not None:
            raise TypeError(f"{name}= is for an index; filter the frames before you match them")
    pandas = importlib.import_module("pandas")
    left, right = _as_series(queries, "queries"), _as_series(sets, "sets")
    left_crs, right_crs = getattr(left, "crs", None), getattr(right, "crs", None)
    if left_crs is not None and right_crs is not None and not left_crs.equals(right_crs, ignore_axis_order=True):
        raise ValueError(
            f"the queries are in {left_crs.name}, but the sets in {right_crs.name}; convert one with to_crs"
        )
    crs = right_crs or left_crs
    is_geo = bool(crs is not None and crs.is_geographic) if geo is None else geo

    asked, stored = _by_position(left, "queries"), _by_position(right, "sets")
    with Index.build(stored, geo=is_geo, crs=crs, axis_order=axis_order, threads=threads) as index:
        found = index.search_batch(asked, k, **options).to_pandas()
    found = found.astype({"query": np.int64, "id": "Int64", "rank": "Int64"})
    table = pandas.DataFrame({"query": np.arange(len(left))}).merge(found, how="left", on="query")
    table["query"] = _labels(left, table["query"])
    table["id"] = _labels(right, table["id"])
    return table


def _as_series(layer: object, name: str) -> Any:  # noqa: ANN401
    pandas = importlib.import_module("pandas")
    series = as_geoseries(layer)
    if series is None and isinstance(layer, dict | pandas.Series):
        series = pandas.Series(layer, dtype=object)
    if series is None:
        raise TypeError(
            f"the {name} are a GeoDataFrame, a GeoSeries, a Series or a dictionary, not a {type(layer).__name__}"
        )
    if not series.index.is_unique:
        raise ValueError(f"the labels of the {name} repeat, so no result could join to them; call reset_index first")
    return series


def _by_position(series: Any, name: str) -> dict[int, object]:  # noqa: ANN401
    present = {
        at: value for at, value in enumerate(series) if value is not None and not getattr(value, "is_empty", False)
    }
    if len(present) < len(series):
        warn(f"{len(series) - len(present)} of the {name} have no geometry, or an empty one, and so match nothing")
    return present


def _labels(series: Any, positions: Any) -> Any:  # noqa: ANN401
    """A missing position gives a missing label, and integers stay integers beside it."""
    labels = series.index.to_flat_index().to_series()
    if positions.hasnans and labels.dtype.kind in "iu":
        labels = labels.convert_dtypes()
    return labels.array.take(positions.to_numpy(np.int64, na_value=-1), allow_fill=True)
