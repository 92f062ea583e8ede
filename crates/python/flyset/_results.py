"""Hits as lists and as arrays, and explanations as dictionaries."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flyset import _native
from flyset._frames import Column, Tabular, attribute_columns
from flyset._native import Hit
from flyset._reports import ExplainedHit, Link, Nearness, ShownAttributes

# A query without an id is named by its position, and a single one is the first.
UNNAMED_QUERY = "0"


class Shape(NamedTuple):
    """What decides the columns of a result: whether its metric is a score, and each attribute's name and type."""

    is_score: bool = False
    shown: Sequence[tuple[str, str]] = ()

    @staticmethod
    def of(options: Mapping[str, Any], shown: Sequence[tuple[str, str]]) -> Shape:
        metric = options.get("metric")
        return Shape(isinstance(metric, str) and _native.is_score(metric), shown)

    def nearness(self, distances: list[float]) -> dict[str, Column]:
        if self.is_score:
            return {"score": Column("float", [0.0 - distance for distance in distances])}
        return {"distance": Column("float", distances)}

    def columns(self, answers: Iterable[tuple[str, Sequence[Hit]]]) -> dict[str, Column]:
        """A row for each hit of each query."""
        rows = [(query, rank, hit) for query, hits in answers for rank, hit in enumerate(hits, 1)]
        hits = [hit for _, _, hit in rows]
        return {
            "query": Column("text", [query for query, _, _ in rows]),
            "rank": Column("integer", [rank for _, rank, _ in rows]),
            "id": Column("text", [hit.id for hit in hits]),
            **self.nearness([hit.distance for hit in hits]),
            **attribute_columns(self.shown, [hit.attributes for hit in hits] if self.shown else []),
        }


class Hits(list[Hit], Tabular):
    """A list of hits, best first. As a table it has `query`, `rank`, `id`, `distance` or `score`, and the attributes."""

    _shape = Shape()
    _query = UNNAMED_QUERY

    def _columns(self) -> dict[str, Column]:
        return self._shape.columns([(self._query, self)])


def as_hits(found: Iterable[Hit], shape: Shape, query: str = UNNAMED_QUERY) -> Hits:
    hits = Hits(found)
    hits._shape = shape
    hits._query = query
    return hits


class _Arrays(NamedTuple):
    ids: NDArray[np.object_]
    distances: NDArray[np.float64]


class Batch(_Arrays, Tabular):
    """Arrays with a row for each query, best first. A row with fewer hits than the longest ends in "" and infinity.

    As a table it has a row for each hit, with the columns of `Hits`.
    """

    _shape = Shape()
    # Each query's id and hits. One that was made from arrays alone has none.
    _answers: list[tuple[str, list[Hit]]] | None = None
    # The attributes of each query.
    _kept: Sequence[Mapping[str, Any]] = ()

    def _columns(self) -> dict[str, Column]:
        answers = self._answers
        if answers is None:
            rows = (zip(ids, distances, strict=True) for ids, distances in zip(self.ids, self.distances, strict=True))
            answers = [(str(at), [Hit(id, distance) for id, distance in row if id]) for at, row in enumerate(rows)]
        kept = [own for own, (_, hits) in zip(self._kept, answers, strict=False) for _ in hits]
        names = dict.fromkeys(name for own in self._kept for name in own)
        types = [(name, _native.attribute_type(name, [own.get(name) for own in self._kept])) for name in names]
        return self._shape.columns(answers) | attribute_columns(types, kept, "query.")


def as_batch(
    queries: list[str], answers: list[list[Hit]], shape: Shape, kept: Sequence[Mapping[str, Any]] = ()
) -> Batch:
    sides = len(answers), max(map(len, answers), default=0)
    batch = Batch(np.full(sides, "", object), np.full(sides, np.inf))
    for row, hits in enumerate(answers):
        batch.ids[row, : len(hits)] = [hit.id for hit in hits]
        batch.distances[row, : len(hits)] = [hit.distance for hit in hits]
    batch._shape = shape
    batch._kept = kept
    batch._answers = list(zip(queries, answers, strict=True))
    return batch


def explained(
    hit: Hit,
    partners: list[tuple[int, int, float]],
    decisive: tuple[int, int, float] | None,
    query_texts: list[str],
    set_texts: list[str],
) -> ExplainedHit:
    def nearness(distance: float) -> Nearness:
        return {"distance": distance} if hit.score is None else {"score": -distance}

    def link(query: int, member: int, distance: float) -> Link:
        made: Link = {"query": query, "set": member, **nearness(distance)}
        if query_texts:
            made["query_text"] = query_texts[query]
        if set_texts:
            made["set_text"] = set_texts[member]
        return made

    attributes: ShownAttributes = {"attributes": hit.attributes} if hit.attributes else {}
    return {
        "id": hit.id,
        **nearness(hit.distance),
        **attributes,
        "partners": [link(*pair) for pair in partners],
        "decisive": link(*decisive) if decisive else None,
    }
