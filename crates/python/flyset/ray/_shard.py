"""What runs on a worker: building one shard, and serving it."""

import json
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from flyset import Filter, Hit, Index, Info
from flyset._axes import Axes
from flyset._feed import Query
from flyset._filter import Params
from flyset._options import ReadOptions, split
from flyset._sets import Set
from flyset.ray._route import Findings, Part, gather


def build(part: Part, path: Path, threads: int, axes: Axes, options: dict[str, Any], findings: Findings) -> Info:
    reading, building = split(options, ReadOptions)
    index = Index._at(path, threads, progress=False, model={})
    # Ray runs a task again if its worker dies, perhaps after the commit.
    index._build(gather(part), axes, reading, building | {"overwrite": True}, findings.provenance)
    return index.info()


def build_empty(path: Path, like: Mapping[str, Any], axes: Axes, options: dict[str, Any], findings: Findings) -> None:
    """Every shard has an index, so that a missing one is never taken for an empty one."""
    provenance = json.dumps(json.loads(findings.provenance) | {"model": like["model"]})
    building = split(options, ReadOptions)[1] | {"overwrite": True}
    index = Index._at(path, threads=1, progress=False, model={})
    index._build([np.ones((1, like["dimension"]))], axes, {"axis_order": axes.stored}, building, provenance)
    index.delete(0)
    index._declare({attribute["name"]: attribute["type"] for attribute in like["attributes"]})
    index.close()


class Shard:
    """An actor. It opens its folder when first asked, so it recovers whenever that is back."""

    def __init__(self, path: Path, threads: int | None) -> None:
        self._open: Callable[[], Index] = lambda: Index.open(path, threads=threads, progress=False)
        self._opened: Index | None = None

    @property
    def _index(self) -> Index:
        if self._opened is None:
            self._opened = self._open()
        return self._opened

    def call(self, method: str, *args: object) -> object:
        return getattr(self._index, method)(*args)

    def answers(
        self, queries: list[Set], k: int, excluded: list[list[str]] | None, options: dict[str, Any]
    ) -> tuple[list[list[Hit]], list[str]]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return self._index._answers(queries, k, excluded, options), [str(warning.message) for warning in caught]

    def read(self, queries: object, options: dict[str, Any]) -> list[Query]:
        return self._index._read_named(queries, options)

    def provenance(self) -> str:
        return self._index._handle.current().provenance

    def shown(self, names: list[str]) -> list[tuple[str, str]]:
        return self._index._handle.current().shown(names)

    def require(self, chosen: Filter) -> None:
        """Fails if its condition does not fit the attributes."""
        chosen._for(self._index._handle.current())

    def delete_matching(self, where: str | None, where_rows: str | None, params: Params | None) -> int:
        return self._index.delete(where=where, where_rows=where_rows, params=params)

    def among(self, ids: list[str], is_stored: bool) -> list[str]:
        return [id for id in ids if (id in self._index) == is_stored]

    def check(self, part: Part, options: dict[str, Any]) -> None:
        if part.tables:
            self._index._rehearse(gather(part), **options)

    def add(self, part: Part, options: dict[str, Any]) -> list[str]:
        if not part.tables:
            # A condition may name a new attribute, which must be null here and not unknown.
            self._index._declare(part.types)
            return []
        return self._index.add(gather(part), **options)
