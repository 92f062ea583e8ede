"""Hits as arrays, and explanations as dictionaries."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flyset._native import Hit


class Batch(NamedTuple):
    """A row for each query, best first. A row with fewer hits than the longest ends in "" and infinity."""

    ids: NDArray[np.object_]
    distances: NDArray[np.float64]


def as_batch(answers: list[list[Hit]]) -> Batch:
    shape = len(answers), max(map(len, answers), default=0)
    batch = Batch(np.full(shape, "", object), np.full(shape, np.inf))
    for row, hits in enumerate(answers):
        batch.ids[row, : len(hits)] = [hit.id for hit in hits]
        batch.distances[row, : len(hits)] = [hit.distance for hit in hits]
    return batch


def explained(
    hit: Hit,
    partners: list[tuple[int, int, float]],
    decisive: tuple[int, int, float] | None,
    query_texts: list[str],
    set_texts: list[str],
) -> dict[str, Any]:
    def value(distance: float) -> dict[str, float]:
        return {"distance": distance} if hit.score is None else {"score": -distance}

    def link(query: int, member: int, distance: float) -> dict[str, Any]:
        texts = {"query_text": query_texts[query : query + 1], "set_text": set_texts[member : member + 1]}
        return {
            "query": query,
            "set": member,
            **value(distance),
            **{key: text[0] for key, text in texts.items() if text},
        }

    links = {"partners": [link(*pair) for pair in partners], "decisive": link(*decisive) if decisive else None}
    return {"id": hit.id, **value(hit.distance), **links}
