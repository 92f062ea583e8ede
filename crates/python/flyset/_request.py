"""The options of a search, as an index takes them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from flyset import _native
from flyset._filter import Filter, most_hits, take_filter
from flyset._job import warn
from flyset._results import Shape
from flyset._sets import Id, as_ids
from flyset._values import as_names


class Request(NamedTuple):
    wanted: tuple[int, dict[str, Any], _native.Filter | None, list[str]]
    shape: Shape


class Requests:
    """Makes those of one index. It keeps the last condition, so that a loop of searches works that out once."""

    def __init__(self) -> None:
        self._last: Filter | None = None

    def make(self, index: _native.Index, k: int | None, given: Mapping[str, Any]) -> Request:
        options = dict(given)
        if options.get("metric") is None:
            options["metric"] = index.metric
        if options.get("method") in ("biovss", "biovss++") and not index.stores_paper():
            warn(
                "this index does not store what biovss searches by, so that is computed first; paper=True would store it"
            )
        show = options.pop("show", None)
        shown = [] if show is None else index.shown(as_names(show))
        admitted = self._admitted(index, take_filter(options))
        wanted = most_hits(k, options), options, admitted, [name for name, _ in shown]
        return Request(wanted, Shape.of(options, shown, index.shown(["*"]) if options.get("matches") else None))

    def _admitted(self, index: _native.Index, chosen: Filter | None) -> _native.Filter | None:
        if chosen is None:
            return None
        last = self._last
        if last is not None and chosen._has_only_the_conditions_of(last):
            return last._for(index)
        self._last = chosen
        return chosen._for(index)


def stored_queries(like: Id | Iterable[Id] | os.PathLike[str]) -> list[str]:
    """Ids, or a `Path` to a file with one on each line."""
    if not isinstance(like, os.PathLike):
        return as_ids(like)
    ids, warnings = _native.read_ids(Path(like))
    for warning in warnings:
        warn(warning)
    return ids
