"""Files and tables, which the native readers take. No library of frames is imported that the user has not."""

import os
import re
import sys
from collections.abc import Callable
from typing import Any

from flyset._attributes import Attributes
from flyset._geopandas import as_features, as_geoframe, as_geoseries
from flyset._values import as_names

# The column that `ids=` becomes.
_GIVEN_IDS = "ids="
# Standard input, a name with an ending, or a word with a slash.
_PATH = re.compile(r"^-$|\.[a-z]\w{1,10}$|^\S*[/\\]\S*$")
# Tables that have yet to be computed: the methods that mark one, and how to get its rows.
_LAZY: list[tuple[tuple[str, ...], Callable[[Any], Any]]] = [
    (("collect", "collect_schema"), lambda polars_frame: polars_frame.collect()),
    (("compute", "columns"), lambda dask_frame: dask_frame.compute()),
    (("scanner", "schema"), lambda dataset: dataset.scanner().to_reader()),
    (("with_format", "num_rows", "features"), lambda dataset: dataset.with_format("arrow")[:]),
    (("toArrow",), lambda spark_frame: spark_frame.toArrow()),
]


def computed(value: Any) -> Any:  # noqa: ANN401
    """The rows of a lazy table. Anything else is given back."""
    compute = _computation(value)
    return value if compute is None else compute(value)


def is_table(value: object) -> bool:
    kind = type(value)
    is_column = hasattr(kind, "dtype") or (hasattr(kind, "type") and not hasattr(kind, "columns"))
    has_rows = hasattr(kind, "__arrow_c_stream__") or _computation(value) is not None
    return has_rows and not is_column and as_geoseries(value) is None


def column_names(table: Any) -> list[Any]:  # noqa: ANN401
    return list(table.column_names if hasattr(type(table), "column_names") else getattr(table, "columns", ()))


def texts_as_sets(queries: object) -> object:
    """Strings that neither name a file nor end like one are each the text of a query. All else is given back."""
    strings = list(queries) if isinstance(queries, list | tuple) else [queries]
    are_texts = all(isinstance(it, str) and not os.path.lexists(it) and not _PATH.search(it) for it in strings)
    return [[text] for text in strings] if strings and are_texts else queries


def as_source(sets: object, options: dict[str, Any]) -> tuple[Any, dict[str, Any]] | None:
    """A list of paths or an Arrow stream, and the options to read it by. None for sets in any other form."""
    attributes = options.get("attributes")
    keep = [] if options.get("keep") is None else as_names(options["keep"])
    options = options | {"attributes": None, "keep": keep}
    paths = list(sets) if isinstance(sets, list | tuple) else [sets]
    if paths and all(isinstance(path, str | os.PathLike) for path in paths):
        if attributes is not None:
            raise TypeError("attributes= is for sets in memory; name the columns of a file with keep=")
        return paths, options
    frame = as_geoframe(sets)
    # With lengths, a table is an array.
    if frame is None and (not is_table(sets) or options.get("lengths") is not None):
        return None
    columns: dict[str, list[Any]] = {}
    if (ids := options.get("ids")) is not None:
        if options.get("id_column") is not None:
            raise TypeError("give one of id_column= and ids=")
        if isinstance(ids, str | os.PathLike):
            raise TypeError("beside a table, ids must hold an id for each row")
        columns[_GIVEN_IDS] = ids.tolist() if hasattr(ids, "tolist") else list(ids)
        options |= {"ids": None, "id_column": _GIVEN_IDS}
    if attributes is not None:
        row_ids = None if frame is None else columns.get(_GIVEN_IDS) or _row_ids(frame, options.get("id_column"))
        kept = Attributes(attributes).by_row(row_ids)
        columns |= {f"attributes.{name}": cells for name, cells in kept.items()}
        keep.extend(kept)
    if frame is None:
        return _with_columns(as_stream(sets), columns), options
    if options.get("lengths") is not None:
        raise TypeError(f"lengths is for arrays, not for a {type(sets).__name__}")
    _require_rows(columns, len(frame))
    series = sys.modules["pandas"].Series
    frame = frame.assign(**{name: series(cells, dtype=object).to_numpy() for name, cells in columns.items()})
    return as_features(frame), options | {"vector_column": options.get("vector_column") or frame.geometry.name}


def _row_ids(frame: Any, id_column: object) -> list[Any]:  # noqa: ANN401
    """Those by which attributes= may name the rows of a GeoDataFrame."""
    is_column = isinstance(id_column, str) and id_column in frame.columns
    return list(frame[id_column] if is_column else frame.index)


def as_stream(table: Any) -> Any:  # noqa: ANN401
    """`table` in a form whose every column passes as Arrow."""
    table = computed(table)
    if _is_frame(table, "pandas"):
        from flyset._arrow import from_pandas

        return from_pandas(table)
    return _from_polars(table) if _is_frame(table, "polars") else table


def _computation(value: object) -> Callable[[Any], Any] | None:
    fits = (compute for marks, compute in _LAZY if all(hasattr(type(value), mark) for mark in marks))
    return next(fits, None)


def _is_frame(value: object, library: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and isinstance(value, module.DataFrame)


def _from_polars(frame: Any) -> Any:  # noqa: ANN401
    """Arrow has neither Python objects nor integers of 128 bits."""
    polars = sys.modules["polars"]
    for name, dtype in frame.schema.items():
        if dtype == polars.Object:
            from flyset._arrow import column

            frame = frame.with_columns(polars.Series(name, column(name, frame[name].to_list())[1]))
        elif str(dtype) in ("Int128", "UInt128"):
            frame = frame.with_columns(frame[name].cast(polars.String))
    return frame


def _with_columns(stream: Any, columns: dict[str, list[Any]]) -> Any:  # noqa: ANN401
    if not columns:
        return stream
    import pyarrow as pa

    from flyset._arrow import column

    table = pa.table(stream)
    _require_rows(columns, table.num_rows)
    for name, cells in columns.items():
        table = table.append_column(*column(name, cells))
    return table


def _require_rows(columns: dict[str, list[Any]], rows: int) -> None:
    for name, cells in columns.items():
        if len(cells) != rows:
            raise ValueError(f"there are {len(cells)} {'ids' if name == _GIVEN_IDS else 'attributes'} for {rows} rows")
