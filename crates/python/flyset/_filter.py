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


class Filter:
    """Ids to search among and to leave out, and a condition, worked out once for many searches. Pass it as `only=`.

    It stays valid when the index changes, and is then worked out only for the new sets.
    """

    def __init__(
        self,
        only: Iterable[Id] | None = None,
        exclude: Iterable[Id] | None = None,
        *,
        where: str | None = None,
        params: Params | None = None,
    ) -> None:
        self._only = None if only is None else as_ids(only)
        self._exclude = [] if exclude is None else as_ids(exclude)
        self._conditions = as_conditions(where, params)
        self._made: tuple[str, _native.Filter] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Filter, (self._only, self._exclude), {"_conditions": self._conditions}

    def _with_ids(self, only: list[str] | None, exclude: list[str]) -> Filter:
        """Its conditions, with other ids."""
        other = Filter(only, exclude)
        other._conditions = list(self._conditions)
        return other

    def _has_only_the_conditions_of(self, other: Filter) -> bool:
        has_ids = any(it._only is not None or it._exclude for it in (self, other))
        # 1 equals True, though a condition tells them apart.
        return not has_ids and repr(self._conditions) == repr(other._conditions)

    def _for(self, index: _native.Index) -> _native.Filter:
        made = self._made
        if made is None or made[0] != index.folder:
            made = self._made = index.folder, index.filter(self._only, self._exclude, self._conditions)
            if made[1].unknown:
                warn(f"ignored {made[1].unknown} of the filter's ids, which the index does not have")
        return made[1]


def as_conditions(where: str | None, params: Params | None) -> list[Condition]:
    """One, or none."""
    if where is None:
        if params is not None:
            raise TypeError("params= is for the placeholders of where=")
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
    """Removes `only`, `exclude`, `where` and `params` from `options`."""
    only, exclude, where, params = (options.pop(name, None) for name in ("only", "exclude", "where", "params"))
    if exclude is None and where is None and params is None and (only is None or isinstance(only, Filter)):
        return only
    if not isinstance(only, Filter):
        return Filter(only, exclude, where=where, params=params)
    joined = only._with_ids(only._only, only._exclude + ([] if exclude is None else as_ids(exclude)))
    joined._conditions += as_conditions(where, params)
    return joined


def most_hits(k: int | None, options: dict[str, Any]) -> int:
    if k is None:
        return 10 if options.get("within") is None else sys.maxsize
    if operator.index(k) < 1:
        raise ValueError(f"k is {k}, but must be at least 1")
    return min(k, sys.maxsize)
