"""Hits as lists and as arrays, and explanations as dictionaries."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from flyset import _native
from flyset._frames import Column, Tabular, attribute_columns
from flyset._maps import Geometries
from flyset._native import Hit, Match
from flyset._reports import ExplainedHit, Link, MatchedStretch, Nearness, ShownAttributes

# A query without an id is named by its position, and a single one is the first.
UNNAMED_QUERY = "0"


class Shape(NamedTuple):
    """What decides the columns of a result. Attributes are given by name and type."""

    is_score: bool = False
    shown: Sequence[tuple[str, str]] = ()
    # Those of a match, if hits have matches.
    matched: Sequence[tuple[str, str]] | None = None
    first_rank: int = 1
    has_stretches: bool = False

    @staticmethod
    def of(
        options: Mapping[str, Any], shown: Sequence[tuple[str, str]], matched: Sequence[tuple[str, str]] | None
    ) -> Shape:
        metric = options.get("metric")
        is_score = isinstance(metric, str) and _native.is_score(metric)
        return Shape(is_score, shown, matched, 1 + (options.get("offset") or 0), metric == "sub-frechet")

    def nearness(self, distances: list[float]) -> dict[str, Column]:
        if self.is_score:
            return {"score": Column("float", [0.0 - distance for distance in distances])}
        return {"distance": Column("float", distances)}

    def columns(self, answers: Iterable[tuple[str, Sequence[Hit]]]) -> dict[str, Column]:
        """A row for each hit of each query, or for each match of those."""
        ranked = [(query, rank, hit) for query, hits in answers for rank, hit in enumerate(hits, self.first_rank)]
        rows = [row for row in ranked for _ in range(self.row_count(row[2]))]
        hits = [hit for _, _, hit in rows]
        return {
            "query": Column("text", [query for query, _, _ in rows]),
            "rank": Column("integer", [rank for _, rank, _ in rows]),
            "id": Column("text", [hit.id for hit in hits]),
            **self.nearness([hit.distance for hit in hits]),
            **self._stretch_columns(hits),
            **attribute_columns(self.shown, [hit.attributes for hit in hits] if self.shown else []),
            **self._match_columns([match for _, _, hit in ranked for match in hit.matches]),
        }

    def row_count(self, hit: Hit) -> int:
        return 1 if self.matched is None else len(hit.matches)

    def _stretch_columns(self, hits: list[Hit]) -> dict[str, Column]:
        names = ("stretch.start", "stretch.end") if self.has_stretches else ()
        return {
            name: Column("float", [hit.stretch and hit.stretch[at] for hit in hits]) for at, name in enumerate(names)
        }

    def _match_columns(self, matches: list[Match]) -> dict[str, Column]:
        if self.matched is None:
            return {}
        columns = {
            "query": Column("integer", [match.query for match in matches]),
            "position": Column("integer", [match.position for match in matches]),
            **self.nearness([match.distance for match in matches]),
            "text": Column("text", [match.text for match in matches]),
        }
        values = [match.attributes for match in matches]
        for name, kind in self.matched:
            columns[f"attributes.{name}" if name in columns else name] = Column(kind, [own[name] for own in values])
        return {f"match.{name}": column for name, column in columns.items()}


class _OfHits(Tabular):
    """Hits, which know the index that found them."""

    _geometries = Geometries(None)

    def to_geopandas(self) -> Any:  # noqa: ANN401
        """The same table as a GeoDataFrame, with each hit's geometry."""
        return self._geometries.added_to(self.to_pandas())


class Hits(list[Hit], _OfHits):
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


class Batch(_Arrays, _OfHits):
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
        kept = [
            own
            for own, (_, hits) in zip(self._kept, answers, strict=False)
            for hit in hits
            for _ in range(self._shape.row_count(hit))
        ]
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
        made = cast("Link", {"query": query, "set": member, **nearness(distance)})
        if query_texts:
            made["query_text"] = query_texts[query]
        if set_texts:
            made["set_text"] = set_texts[member]
        return made

    attributes: ShownAttributes = {"attributes": hit.attributes} if hit.attributes else {}
    stretch: MatchedStretch = {"stretch": list(hit.stretch)} if hit.stretch else {}
    return {
        "id": hit.id,
        **nearness(hit.distance),
        **stretch,
        **attributes,
        "partners": [link(*pair) for pair in partners],
        "decisive": link(*decisive) if decisive else None,
    }
