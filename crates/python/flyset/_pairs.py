"""Near pairs, and the groups that they connect."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from flyset._frames import Column, Tabular, attribute_columns
from flyset._results import Shape

if TYPE_CHECKING:
    from typing_extensions import Self


class Pair(NamedTuple):
    """The ids of two sets, and their true distance. For maxsim that is minus the score."""

    a: str
    b: str
    distance: float


class _OfStoredSets(Tabular):
    """Rows of ids, with what their table needs beside them."""

    _shape = Shape()
    # The shown attributes, by id.
    _attributes: Mapping[str, Any] = MappingProxyType({})

    def _showing(self, shape: Shape, attributes: Mapping[str, Any]) -> Self:
        self._shape = shape
        self._attributes = attributes
        return self


class Pairs(list[Pair], _OfStoredSets):
    """A list of pairs. As a table it has `a`, `b`, `distance` or `score`, and `a.NAME` and `b.NAME` for attributes."""

    def _columns(self) -> dict[str, Column]:
        sides = {"a": [pair.a for pair in self], "b": [pair.b for pair in self]}
        columns = {side: Column("text", ids) for side, ids in sides.items()}
        columns |= self._shape.nearness([pair.distance for pair in self])
        for side, ids in sides.items():
            columns |= attribute_columns(self._shape.shown, [self._attributes.get(id, {}) for id in ids], f"{side}.")
        return columns


class Groups(list[list[str]], _OfStoredSets):
    """A list of ids for each group. As a table it has a row for each id, with its `group`, counted from 1."""

    def _columns(self) -> dict[str, Column]:
        numbers = [number for number, ids in enumerate(self, 1) for _ in ids]
        ids = [id for ids in self for id in ids]
        columns = {"group": Column("integer", numbers), "id": Column("text", ids)}
        return columns | attribute_columns(self._shape.shown, [self._attributes.get(id, {}) for id in ids])


class Clusters(Groups):
    """Groups whose first id is the representative. As a table it has that in a column too."""

    def _columns(self) -> dict[str, Column]:
        columns = super()._columns()
        own = {"representative": Column("text", [ids[0] for ids in self for _ in ids])}
        return {name: columns[name] for name in ("group", "id")} | own | columns
