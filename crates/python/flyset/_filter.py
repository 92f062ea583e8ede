"""Which sets a search may return."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from flyset import _native
from flyset._job import warn
from flyset._sets import Id, as_ids
from flyset._values import as_value

Params: TypeAlias = Sequence[Any] | Mapping[str, Any]
# SQL text, and its parameters with any names.
Condition: TypeAlias = tuple[str, list[tuple[str | None, Any]]]
# Beside `only`.
_FILTER_OPTIONS = ("exclude", "where", "params", "where_rows", "row_params")


class Filter:
    """Ids to search among and to leave out, and conditions, worked out once for many searches. Pass it as `only=`.

    It stays valid when the index changes, and is then worked out only for the new sets.
    """

    def __init__(
        self,
        only: Iterable[Id] | None = None,
        exclude: Iterable[Id] | None = None,
        *,
        where: str | None = None,
        params: Params | None = None,
        where_rows: str | None = None,
        row_params: Params | None = None,
    ) -> None:
        if where is None and where_rows is not None and row_params is None:
            params, row_params = None, params
        self._only = None if only is None else as_ids(only)
        self._exclude = [] if exclude is None else as_ids(exclude)
        self._conditions = as_conditions(where, params)
        self._row_conditions = as_conditions(where_rows, row_params)
        self._made: tuple[str, _native.Filter] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return (
            Filter,
            (self._only, self._exclude),
            {"_conditions": self._conditions, "_row_conditions": self._row_conditions},
        )

    def _with_ids(self, only: list[str] | None, exclude: list[str]) -> Filter:
        """Its conditions, with other ids."""
        other = Filter(only, exclude)
        other._conditions = list(self._conditions)
        other._row_conditions = list(self._row_conditions)
        return other

    def _has_only_the_conditions_of(self, other: Filter) -> bool:
        has_ids = any(it._only is not None or it._exclude for it in (self, other))
        # 1 equals True, though a condition tells them apart.
        return not has_ids and repr((self._conditions, self._row_conditions)) == repr(
            (other._conditions, other._row_conditions)
        )

    def _for(self, index: _native.Index) -> _native.Filter:
        made = self._made
        if made is None or made[0] != index.folder:
            made = self._made = (
                index.folder,
                index.filter(self._only, self._exclude, self._conditions, self._row_conditions),
            )
            if made[1].unknown:
                warn(f"ignored {made[1].unknown} of the filter's ids, which the index does not have")
        return made[1]


def as_conditions(where: str | None, params: Params | None) -> list[Condition]:
    """One, or none."""
    if where is None:
        if params is not None:
            raise TypeError("params= is for the placeholders of where= or where_rows=")
        return []
    if not isinstance(where, str):
        raise TypeError(f"where is SQL text, such as 'year >= ?', not a {type(where).__name__}")
    if isinstance(params, Mapping):
        return [(where, [(str(name), as_value(value)) for name, value in params.items()])]
    values = [] if params is None else as_value(params)
    if not isinstance(values, list):
        raise TypeError("params is a list of values, or a dictionary of them by name")
    return [(where, [(None, value) for value in values])]


def take_filter(options: dict[str, Any]) -> Filter | None:
    """Removes from `options` all that a `Filter` takes."""
    only = options.pop("only", None)
    given = {name: value for name in _FILTER_OPTIONS if (value := options.pop(name, None)) is not None}
    if not isinstance(only, Filter):
        return None if only is None and not given else Filter(only, **given)
    if not given:
        return only
    more = Filter(**given)
    joined = only._with_ids(only._only, only._exclude + more._exclude)
    joined._conditions += more._conditions
    joined._row_conditions += more._row_conditions
    return joined


def most_hits(k: int | None, options: dict[str, Any]) -> int:
    if k is None:
        return 10 if options.get("within") is None else sys.maxsize
    if operator.index(k) < 1:
        raise ValueError(f"k is {k}, but must be at least 1")
    return min(k, sys.maxsize)
