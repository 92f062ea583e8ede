"""Files and tables, which the native readers take. No library of frames is imported that the user has not."""

import os
import sys
from collections.abc import Callable
from typing import Any

from flyset._attributes import Attributes
from flyset._geopandas import as_geoseries
from flyset._values import as_names

# The column that `ids=` becomes.
_GIVEN_IDS = "ids="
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
    # With lengths, a table is an array.
    if not is_table(sets) or options.get("lengths") is not None:
        return None
    table = as_stream(sets)
    if attributes is not None:
        columns = Attributes(attributes).by_position()
        table = _with_columns(table, {f"attributes.{name}": cells for name, cells in columns.items()}, "attributes")
        keep.extend(columns)
    if options.get("ids") is None:
        return table, options
    if options.get("id_column") is not None:
        raise TypeError("give one of id_column= and ids=")
    if isinstance(ids := options["ids"], str | os.PathLike):
        raise TypeError("beside a table, ids must hold an id for each row")
    table = _with_columns(table, {_GIVEN_IDS: ids.tolist() if hasattr(ids, "tolist") else list(ids)}, "ids")
    return table, options | {"ids": None, "id_column": _GIVEN_IDS}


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


def _with_columns(stream: Any, columns: dict[str, list[Any]], what: str) -> Any:  # noqa: ANN401
    import pyarrow as pa

    from flyset._arrow import column

    table = pa.table(stream)
    for name, cells in columns.items():
        if len(cells) != table.num_rows:
            raise ValueError(f"there are {len(cells)} {what} for {table.num_rows} rows")
        table = table.append_column(*column(name, cells))
    return table
