"""One array, geometry or table as one set, with its coordinates in the order that the index takes."""

import json
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from flyset import _native
from flyset._axes import Axes, CallError
from flyset._geometry import Shape, for_flattener, is_geometry, join
from flyset._geopandas import as_geoseries
from flyset._job import Job, warn
from flyset._names import are_names, order
from flyset._sets import Set, as_query, as_set, blamed
from flyset._tables import as_stream, column_names, computed, is_table


class Converter:
    """Serves one call, in which it gives each warning once. `dim`, `names` and `crs` are those of any index."""

    def __init__(
        self,
        axes: Axes,
        dim: int | None = None,
        names: Sequence[str] = (),
        crs: str | None = None,
        on_warning: Callable[[str], None] = warn,
    ) -> None:
        self.axes = axes
        self.names = list(names)
        # As JSON. Without an index, it is that of the first set that has one.
        self.crs = crs
        self._is_crs_stated = False
        self._dim = dim
        self._on_warning = on_warning
        self._warned: set[str] = set()

    def learn_names(self, first: Any) -> None:  # noqa: ANN401
        """Where there is no index, the columns of the first set name the coordinates."""
        is_frame = is_table(first) and hasattr(first, "shape")
        if self._dim is None and is_frame and are_names(column_names(first)) and self._is_matrix(first):
            self.names = column_names(first)

    def provenance(self) -> str:
        """What a new index should record of the sets so far, as JSON."""
        return json.dumps({"coordinates": self.names, "crs": self.crs and json.loads(self.crs)})

    def member(self, value: object) -> Shape:
        """One of several sets."""
        shape = self._convert(value, as_set)
        if self.axes.stored and not shape.vectors.any(axis=1).all():
            self._warn("some set has a place at 0, 0; if that means that there was no fix, remove it")
        return shape

    def query(self, value: object, name: str = "the query") -> Shape:
        """A set, or one vector. An error starts with `name`."""
        try:
            return self._convert(value, as_query)
        except (ValueError, TypeError) as error:
            raise blamed(error, name) from None

    def geometry(self, geometry: object) -> Shape:
        are_places = self.axes.stored is not None
        vertices, parts, part_kinds, warning = _native.flatten(for_flattener(geometry), drops_z=are_places)
        if warning:
            self._warn(warning)
        return Shape(self.axes.from_geometry(vertices) if are_places else vertices, parts, part_kinds)

    def state_crs(self, crs: object) -> None:
        """The reference system that the user says the sets are in, whatever they say themselves."""
        self._check_crs(crs)
        self._is_crs_stated = crs is not None

    def _check_crs(self, crs: Any) -> None:  # noqa: ANN401
        """Geometries without a reference system are taken at their word."""
        if crs is None:
            return
        text = crs.to_json() if hasattr(crs, "to_json") else str(crs)
        try:
            own, warnings = _native.check_crs(text, {"geo": self.axes.stored, "known_crs": self.crs})
        except ValueError as error:
            raise CallError(str(error)) from None
        self.crs = self.crs or own
        for warning in warnings:
            self._warn(warning)

    def _convert(self, value: Any, as_vectors: Callable[[object], Set]) -> Shape:  # noqa: ANN401
        is_numbers = type(value) is np.ndarray and value.dtype != object
        if not is_numbers and (named := self._named(value)) is not None:
            return named
        vectors = as_vectors(value)
        return Shape(self.axes.from_array(vectors) if self.axes.stored else vectors)

    def _named(self, value: Any) -> Shape | None:  # noqa: ANN401
        """The set of a value that says what its coordinates are. None for a mere array."""
        if value is None:
            raise TypeError("the array or geometry is missing")
        if (series := as_geoseries(value)) is not None:
            self._check_crs(None if self._is_crs_stated else series.crs)
            return self._rows(series)
        if is_geometry(value):
            return self.geometry(value)
        if is_table(value):
            table = computed(value)
            return Shape(self._by_name(table, column_names(table))) if self._is_matrix(table) else self._table(table)
        # One row of a pandas frame.
        if not self.axes.stored and getattr(value, "ndim", None) == 1 and hasattr(type(value), "iloc"):
            is_row = are_names(list(value.index)) and value.dtype.kind in "fiu"
            if is_row:
                return Shape(self._by_name(np.asarray(value)[None], list(value.index)))
        is_sequence = isinstance(value, list | tuple) or getattr(value, "ndim", None) == 1
        if is_sequence and is_geometry(next(iter(value), None)):
            return self._rows(value)
        return None

    def _by_name(self, matrix: object, columns: list[Any]) -> Set:
        vectors = as_set(matrix)
        positions = order(columns, self.names, self._warn)
        return vectors if positions is None else np.ascontiguousarray(vectors[:, positions])

    def _rows(self, geometries: Any) -> Shape:  # noqa: ANN401
        shapes = []
        for row, geometry in enumerate(geometries):
            try:
                shapes.append(self.geometry(geometry))
            except (ValueError, TypeError) as error:
                raise blamed(error, f"row {row}") from None
        if not shapes:
            raise ValueError("there are no geometries")
        return join(shapes)

    def _is_matrix(self, table: Any) -> bool:  # noqa: ANN401
        """Whether a table is just flat vectors, so that no column is chosen."""
        if self.axes.stored or _may_name_places(table):
            return False
        array = np.asarray(table)
        if array.ndim != 2 or self._dim not in (None, array.shape[1]):
            return False
        # Columns of different types of numbers come as objects.
        return array.dtype.kind in "fiub" or all(isinstance(cell, int | float) for cell in array[:1].flat)

    def _table(self, table: object) -> Shape:
        job = Job(threads=None, shows=False)
        given = {
            "geo": self.axes.stored,
            "axis_order": self.axes.stated,
            "coordinates": self.names,
            "known_crs": self.crs,
        }
        source = _native.Input(as_stream(table), given, None, None, job)
        self.names = self.names or source.coordinates
        sets = source.sets(job)
        if len(sets) != 1:
            raise ValueError(
                f"the table holds {len(sets)} sets, where one is needed; "
                "search_batch takes several, and a table of coordinates alone is one"
            )
        _, vectors, _, parts, part_kinds = sets[0]
        return Shape(vectors, parts, part_kinds)

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self._on_warning(message)


def _may_name_places(table: Any) -> bool:  # noqa: ANN401
    """Whether the reader of tables, which knows the names, may have to warn of degrees."""
    names = " ".join(map(str, column_names(table))).lower()
    return "lat" in names and ("lon" in names or "lng" in names)
