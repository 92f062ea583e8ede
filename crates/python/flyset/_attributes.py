"""`attributes=`: columns that come beside sets in memory, matched to them by position or by id."""

import itertools
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from flyset import _native
from flyset._frames import as_list, is_per_vector
from flyset._sets import as_id, is_id
from flyset._values import as_value

# The items of the input that make one set: the position of each, and its vectors.
Runs: TypeAlias = list[tuple[int, int]]


class _Column(NamedTuple):
    values: list[Any]
    # The position of each id's value, if the column says.
    labels: dict[str, int] | None = None
    has_order: bool = True


class Attributes:
    """The attributes of one input. Whether labels or positions count is settled at its first set."""

    def __init__(
        self, given: object, types: Mapping[str, str] | None = None, warn: Callable[[str], None] | None = None
    ) -> None:
        self._types = types or {}
        self._warn = warn
        # The vectors of each set, by position and by id, as far as they are known ahead.
        self._lengths: list[int] = []
        self._lengths_by_id: dict[str, int] = {}
        is_nested = isinstance(given, Mapping) and all(isinstance(inner, Mapping) for inner in given.values())
        self._nested: Any = given if is_nested else {}
        self._columns = {} if given is None or is_nested else _columns(given)
        self._is_settled = False
        self._rows_used = 0
        self._is_any_id_found = False
        if len(counts := self._row_counts()) > 1:
            raise ValueError(f"the columns of attributes= differ in length: {sorted(counts)}")

    def by_row(self, ids: Sequence[object] | None) -> dict[str, list[Any]]:
        """For the rows of a table, whose `ids` may be known ahead."""
        if ids is None:
            if self._nested or not all(column.has_order for column in self._columns.values()):
                raise TypeError("beside a table, attributes= must have a value for each of its rows")
            return {name: column.values for name, column in self._columns.items()}
        rows = [self.of(as_id(id) if is_id(id) else None, [(row, 1)]) for row, id in enumerate(ids)]
        self.finish(skipped=0)
        return {name: [row[name] for row in rows] for name in self._columns}

    def group_by_set(self, lengths: Iterable[int], ids: Iterable[object] = ()) -> None:
        """If there is a row for each vector of sets with these lengths, the rows of each set become lists."""
        if not self._columns and not self._nested:
            return
        self._lengths = list(lengths)
        self._lengths_by_id = {id: self._lengths[position] for id, position in _labels(ids).items()}
        ends = list(itertools.accumulate(self._lengths, initial=0))
        if self._row_counts() == {ends[-1]} and ends[-1] != len(ends) - 1:
            for name, column in self._columns.items():
                if column.has_order:
                    self._columns[name] = _Column([column.values[start:end] for start, end in itertools.pairwise(ends)])

    def of(self, id: str | None, runs: Runs) -> dict[str, Any]:
        """For each attribute one value, or a list with one for each vector."""
        if not self._is_settled:
            self._settle(id)
        self._rows_used = max(self._rows_used, runs[-1][0] + 1)
        return {name: self._value(column, id, runs) for name, column in self._columns.items()}

    def finish(self, skipped: int) -> None:
        """Fails if they did not fit the input, of which so many items were left out."""
        rows = max((len(it.values) for it in self._columns.values() if it.labels is None), default=0)
        if rows > self._rows_used + skipped:
            raise ValueError(f"attributes= has {rows} rows, but the input has {self._rows_used} sets or rows")
        if any(column.labels for column in self._columns.values()) and not self._is_any_id_found:
            raise ValueError("attributes= is a dictionary by id, but has none of the sets' ids")

    def _row_counts(self) -> set[int]:
        return {len(column.values) for column in self._columns.values() if column.has_order}

    def _settle(self, first_id: str | None) -> None:
        self._is_settled = True
        if self._nested:
            is_by_name = first_id not in _labels(self._nested) and any(
                first_id in _labels(inner) for inner in self._nested.values()
            )
            self._columns |= _columns(self._nested if is_by_name else _transposed(self._nested))
        own_ids = self._own_ids()
        for name, column in self._columns.items():
            if column.has_order and first_id not in (column.labels or ()):
                self._columns[name] = _Column(column.values, own_ids if first_id in own_ids else None)
        if unknown := sorted(self._types.keys() - self._columns.keys()):
            raise ValueError(f"types= names {unknown[0]!r}, which is not among the attributes")
        self._columns = {name: self._typed(name, column) for name, column in self._columns.items()}

    def _own_ids(self) -> dict[str, int]:
        """The row of each id, if a column named id has a different one in each."""
        columns = (it for name, it in self._columns.items() if name.lower() == "id" and it.has_order)
        values = next(columns, _Column([])).values
        rows = _labels(values)
        return rows if len(rows) == len(values) else {}

    def _typed(self, name: str, column: _Column) -> _Column:
        """Text is read by the rules of a file that has types: it may be tags, or have the type that the user stated."""
        is_text = all(isinstance(value, str | None) for cell in column.values for value in as_list(cell))
        if name not in self._types and not is_text:
            return column
        if column.labels is None:
            lengths = dict(enumerate(self._lengths))
        else:
            lengths = {row: self._lengths_by_id[id] for id, row in column.labels.items() if id in self._lengths_by_id}
        cells = [(cell, lengths.get(row)) for row, cell in enumerate(column.values)]
        _, values, warning = _native.read_column(name, self._types.get(name), cells)
        if warning and self._warn:
            self._warn(warning)
        return column._replace(values=[None if type(value) is list and not value else value for value in values])

    def _value(self, column: _Column, id: str | None, runs: Runs) -> Any:  # noqa: ANN401
        if column.labels is not None:
            self._is_any_id_found |= id in column.labels
            return column.values[column.labels[id]] if id in column.labels else None
        if runs[-1][0] >= len(column.values):
            raise ValueError(f"attributes= has {len(column.values)} rows, but the input has more sets or rows")
        if len(runs) == 1:
            return column.values[runs[0][0]]
        cells = ((column.values[position], vectors) for position, vectors in runs)
        return [value for cell, vectors in cells for value in (cell if is_per_vector(cell) else [cell] * vectors)]


def _columns(given: Any) -> dict[str, _Column]:  # noqa: ANN401
    """Of a dictionary of columns, a table, or a list of dictionaries."""
    if hasattr(type(given), "to_pydict"):
        given = {name: given[name] for name in given.column_names}
    elif hasattr(type(given), "get_columns"):
        given = {series.name: series for series in given.get_columns()}
    elif isinstance(given, Sequence) and all(isinstance(row, Mapping) for row in given):
        given = {name: [row.get(name) for row in given] for name in dict.fromkeys(itertools.chain(*given))}
    if not hasattr(given, "items") or hasattr(given, "dtype"):
        raise TypeError(
            f"attributes= takes a dictionary, a table or a list of dictionaries, not a {type(given).__name__}"
        )
    return {str(name): _column(str(name), cells) for name, cells in given.items()}


def _column(name: str, cells: Any) -> _Column:  # noqa: ANN401
    if isinstance(cells, Mapping):
        return _Column([as_value(value) for value in cells.values()], _labels(cells), has_order=False)
    values = as_value(cells)
    if not isinstance(values, list):
        raise TypeError(f"the attribute {name!r} must have a value for each set or row, and not be one value")
    pandas = sys.modules.get("pandas")
    index = cells.index if pandas is not None and isinstance(cells, pandas.Series) else None
    # Numbers without a name are left over from the rows of some frame, and may equal ids by chance.
    has_ids = index is not None and index.is_unique and (index.name is not None or index.dtype.kind not in "iu")
    return _Column(values, _labels(cells.index) if has_ids else None)


def _labels(keys: Iterable[object]) -> dict[str, int]:
    return {as_id(key): position for position, key in enumerate(keys) if is_id(key)}


def _transposed(by_id: Mapping[Any, Mapping[Any, Any]]) -> dict[Any, dict[Any, Any]]:
    names = dict.fromkeys(itertools.chain(*by_id.values()))
    return {name: {id: own.get(name) for id, own in by_id.items()} for name in names}
