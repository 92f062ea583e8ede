"""Which sets go with which queries: those that are relevant to each, or those that each leaves out."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, cast

from flyset import _native
from flyset._feed import Query
from flyset._job import Job, warn
from flyset._reports import Quality
from flyset._request import Request
from flyset._sets import as_id, as_ids
from flyset._tables import column_names, computed, is_table

# That of a pair which has none.
_RELEVANT = 1.0


class Trial(NamedTuple):
    """Some queries, or None for stored sets; what is relevant to each and what it leaves out; and the most to use."""

    queries: list[Query] | None
    relevant: object
    excluded: object
    sample: int | None

    def run(self, index: _native.Index, request: Request, job: Job, *, is_ranking: bool) -> list[Quality]:
        """By the request's metric, or by all."""
        names = [query.name for query in self.queries or []]
        sets = None if self.queries is None else [query.shape for query in self.queries]
        excluded = None if self.excluded is None else as_judgments(self.excluded, names)
        trial = names, sets, as_judgments(self.relevant, names), excluded, self.sample, is_ranking
        k = min(request.wanted[0], len(index))
        ranked = json.loads(index.judge(trial, request.wanted, job))
        return [cast("Quality", {"metric": metric, "k": k} | measures) for metric, measures in ranked]


def as_judgments(given: Any, names: list[str]) -> _native.Judgments:  # noqa: ANN401
    """`given` is a path, a table, a dictionary by query, or a list with an item for each query that has these `names`."""
    if isinstance(given, str | os.PathLike):
        return _native.Judgments.open(Path(given))
    if is_table(given):
        return _native.Judgments(_rows(computed(given)))
    if not isinstance(given, Mapping):
        given = _by_name(list(given), names)
    return _native.Judgments([(as_id(query), *pair) for query, own in given.items() for pair in _grades(own)])


def excluded_ids(given: Any, names: list[str]) -> list[list[str]] | None:  # noqa: ANN401
    """For each query of a batch."""
    if given is None:
        return None
    if isinstance(given, list | tuple):
        _require_one_for_each(len(given), names)
        return [as_ids(ids) for ids in given]
    pairs = as_judgments(given, names)
    if unused := sorted(set(pairs.queries()) - set(names)):
        warn(f"exclude_each has {len(unused)} queries that were not asked, such as {unused[0]!r}")
    return pairs.ids(names)


def _by_name(items: list[Any], names: list[str]) -> dict[str, Any]:
    _require_one_for_each(len(items), names)
    if len(set(names)) < len(names):
        raise ValueError("two queries have the same id; give each its own")
    return dict(zip(names, items, strict=True))


def _require_one_for_each(count: int, names: list[str]) -> None:
    if count != len(names):
        raise ValueError(f"there are {count} lists of ids for {len(names)} queries; give one for each, or a dictionary")


def _grades(own: Any) -> Iterable[tuple[str, float]]:  # noqa: ANN401
    if isinstance(own, Mapping):
        return [(as_id(id), float(grade)) for id, grade in own.items()]
    return [(id, _RELEVANT) for id in as_ids(own)]


def _rows(table: Any) -> list[tuple[str, str, float]]:  # noqa: ANN401
    names = column_names(table)
    if not {"query", "id"} <= set(names):
        raise ValueError(f"the table needs the columns 'query', 'id' and perhaps 'relevance', but has {names}")

    def cells(name: str) -> list[Any]:
        column = table[name]
        return list(column.to_pylist() if hasattr(column, "to_pylist") else column)

    ids = cells("id")
    grades = cells("relevance") if "relevance" in names else [_RELEVANT] * len(ids)
    return [
        (as_id(query), as_id(id), float(grade)) for query, id, grade in zip(cells("query"), ids, grades, strict=True)
    ]
