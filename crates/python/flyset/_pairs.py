"""Near pairs, and the groups that they connect."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from flyset._frames import Column, Tabular, attribute_columns
from flyset._results import Shape


class Pair(NamedTuple):
    """The ids of two sets, and their true distance. For maxsim that is minus the score."""

    a: str
    b: str
    distance: float


class Pairs(list[Pair], Tabular):
    """A list of pairs. As a table it has `a`, `b`, `distance` or `score`, and `a.NAME` and `b.NAME` for attributes."""

    def __init__(
        self, pairs: Iterable[Pair] = (), shape: Shape | None = None, attributes: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(pairs)
        self._shape = shape or Shape()
        self._attributes = attributes or {}

    def _columns(self) -> dict[str, Column]:
        sides = {"a": [pair.a for pair in self], "b": [pair.b for pair in self]}
        columns = {side: Column("text", ids) for side, ids in sides.items()}
        columns |= self._shape.nearness([pair.distance for pair in self])
        for side, ids in sides.items():
            columns |= attribute_columns(self._shape.shown, [self._attributes.get(id, {}) for id in ids], f"{side}.")
        return columns


class Groups(list[list[str]], Tabular):
    """A list of ids for each group. As a table it has a row for each id, with its `group`, counted from 1."""

    def __init__(
        self, groups: Iterable[list[str]] = (), shape: Shape | None = None, attributes: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(groups)
        self._shape = shape or Shape()
        self._attributes = attributes or {}

    def _columns(self) -> dict[str, Column]:
        numbers = [number for number, ids in enumerate(self, 1) for _ in ids]
        ids = [id for ids in self for id in ids]
        columns = {"group": Column("integer", numbers), "id": Column("text", ids)}
        return columns | attribute_columns(self._shape.shown, [self._attributes.get(id, {}) for id in ids])
