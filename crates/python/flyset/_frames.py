"""Results as the tables of pandas, Polars and Arrow. Each library is imported only when it is asked for."""

import datetime
import importlib
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from flyset._values import Tags

# Before the name of an attribute that a table already has a column of its own for.
_PREFIX = "attributes."
_OWN_COLUMNS = ("query", "rank", "id", "distance", "score", "group")


class Column(NamedTuple):
    """`kind` names the type of an attribute."""

    kind: str
    values: list[Any]
    has_lists: bool = False


class Tabular:
    """A result that goes into a table in one call. An attribute that differs within some set is a column of lists."""

    def _columns(self) -> dict[str, Column]:
        raise NotImplementedError

    def to_pandas(self) -> Any:  # noqa: ANN401
        """A pandas DataFrame."""
        pandas = importlib.import_module("pandas")
        series = {name: pandas.Series(it.values, dtype=_pandas_type(it)) for name, it in self._columns().items()}
        return pandas.DataFrame(series)

    def to_polars(self) -> Any:  # noqa: ANN401
        """A Polars DataFrame."""
        polars = importlib.import_module("polars")
        columns = self._columns().items()
        return polars.DataFrame([polars.Series(name, it.values, _polars_type(polars, it)) for name, it in columns])

    def to_arrow(self) -> Any:  # noqa: ANN401
        """A pyarrow Table."""
        table = importlib.import_module("pyarrow").table
        return table({name: as_arrow(column) for name, column in self._columns().items()})


class Table(Tabular):
    """Any columns."""

    def __init__(self, columns: dict[str, Column]) -> None:
        self._own = columns

    def _columns(self) -> dict[str, Column]:
        return self._own


def attribute_columns(
    shown: Iterable[tuple[str, str]],
    sets: Sequence[Mapping[str, Any]],
    prefix: str = "",
    taken: Container[str] = _OWN_COLUMNS,
) -> dict[str, Column]:
    """A column for each of the `shown` names and types, with a row for each of `sets`."""
    columns = {}
    for name, kind in shown:
        values = [own.get(name) for own in sets]
        has_lists = any(is_per_vector(value) for value in values)
        heading = (prefix or (_PREFIX if name in taken else "")) + name
        columns[heading] = Column(kind, [as_list(value) for value in values] if has_lists else values, has_lists)
    return columns


def as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) and is_per_vector(value) else [value]


def is_per_vector(value: object) -> bool:
    return isinstance(value, list) and not isinstance(value, Tags)


def arrow_type(column: Column) -> Any:  # noqa: ANN401
    pa = importlib.import_module("pyarrow")
    types = {
        "integer": pa.int64(),
        "float": pa.float64(),
        "text": pa.large_string(),
        "boolean": pa.bool_(),
        "date": pa.date32(),
        "time": pa.time64("us"),
        "timestamp": pa.timestamp("us"),
        "timestamptz": pa.timestamp("us", "UTC"),
        "tags": pa.large_list(pa.large_string()),
    }
    scalar = types.get(column.kind, pa.null())
    return pa.large_list(scalar) if column.has_lists else scalar


def as_arrow(column: Column) -> Any:  # noqa: ANN401
    return importlib.import_module("pyarrow").array(column.values, arrow_type(column))


def _pandas_type(column: Column) -> Any:  # noqa: ANN401
    has_nulls = any(value is None for value in column.values)
    types = {
        "integer": "Int64" if has_nulls else "int64",
        "float": "float64",
        "text": None,
        "boolean": "boolean" if has_nulls else "bool",
        "timestamp": "datetime64[us]",
        "timestamptz": "datetime64[us, UTC]",
    }
    return object if column.has_lists else types.get(column.kind, object)


def _polars_type(polars: Any, column: Column) -> Any:  # noqa: ANN401
    types = {
        "integer": polars.Int64,
        "float": polars.Float64,
        "text": polars.String,
        "boolean": polars.Boolean,
        "date": polars.Date,
        "time": polars.Time,
        "timestamp": polars.Datetime("us"),
        "timestamptz": polars.Datetime("us", datetime.timezone.utc),
        "tags": polars.List(polars.String),
    }
    scalar = types.get(column.kind, polars.Null)
    return polars.List(scalar) if column.has_lists else scalar
