"""The forms in which many sets come in memory, as one stream of sets with their ids."""

import itertools
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from typing import Any, TypeAlias

import numpy as np

from flyset._attributes import Attributes, Runs
from flyset._lengths import cut
from flyset._sets import as_array, as_id, ids_in, is_id, is_vector

# A set that has not been checked, with its id if it has one, and the items that were joined into it if any were.
Given: TypeAlias = tuple[str | None, Any, Runs]
_END = object()


def members(
    sets: Any,  # noqa: ANN401
    options: Mapping[str, Any],
    attributes: Attributes,
    warn: Callable[[str], None],
) -> Iterator[Given]:
    ids, lengths = options.get("ids"), options.get("lengths")
    if isinstance(sets, Mapping):
        if ids is not None or lengths is not None:
            raise TypeError("a mapping has its own ids and lengths")
        attributes.group_by_set(map(_len, sets.values()), sets.keys())
        return ((as_id(id), member, []) for id, member in sets.items())
    if lengths is not None:
        sets = cut(as_array(sets), as_array(lengths), options.get("padding"), warn)
        counts = as_array(lengths)
        attributes.group_by_set(map(int, counts.sum(axis=1) if counts.ndim == 2 else counts))
    elif _is_matrix(sets):
        sets = as_array(sets)
        ids = [] if ids is None else list(ids)
        if len(ids) != len(sets):
            raise ValueError(
                f"nothing divides these {len(sets)} rows into sets; give lengths=, or ids= with one for each row"
            )
    elif ids is None and _is_series(sets):
        ids = _labels(sets, warn)

    if isinstance(sets, list | tuple) or _is_series(sets) or getattr(sets, "ndim", None) == 3:
        attributes.group_by_set(map(_len, sets))
    first, sets = _peek(sets)
    if ids is not None:
        pairs = _zipped(ids, sets)
    elif _is_pair(first):
        pairs = map(_as_pair, sets)
    else:
        return ((None, member, []) for member in sets)

    separator = options.get("id_separator")
    first_pair, pairs = _peek(pairs)
    if first_pair is not _END and (separator or _is_several(first_pair[0]) or is_vector(first_pair[1])):
        return _joined(pairs, separator)
    return ((as_id(id), member, []) for id, member in pairs)


def _len(item: Any) -> int:  # noqa: ANN401
    """The vectors or texts in an item of the input, as far as that can be told without converting it."""
    member = item[1] if _is_pair(item) else item
    return 1 if isinstance(member, str) or is_vector(member) or not isinstance(member, Sized) else len(member)


def _is_matrix(sets: Any) -> bool:  # noqa: ANN401
    """Whether it is a 2-D array of numbers, and not one of texts."""
    has_two_axes = getattr(sets, "ndim", None) == 2 and hasattr(sets, "shape")
    return has_two_axes and getattr(getattr(sets, "dtype", None), "kind", "f") not in "OUT"


def _is_series(sets: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(sets, pandas.Series)


def _labels(series: Any, warn: Callable[[str], None]) -> list[Any] | None:  # noqa: ANN401
    """The ids that a pandas Series has in its index, unless that only counts its rows."""
    labels = series.index.tolist()
    if series.index.name is None and labels == list(range(len(labels))):
        return None
    if not all(map(is_id, labels)):
        warn("the labels of the Series are not strings or integers, so its sets are numbered; ids= names them")
        return None
    if not series.index.is_unique and not is_vector(series.iloc[0]):
        warn("the labels of the Series repeat, so its sets are numbered; ids= names them")
        return None
    return list(labels)


def _peek(values: Iterable[Any]) -> tuple[Any, Iterator[Any]]:
    """The first, and all of them."""
    rest = iter(values)
    first = next(rest, _END)
    return first, rest if first is _END else itertools.chain([first], rest)


def _zipped(ids: Iterable[Any], sets: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    for count, (id, member) in enumerate(itertools.zip_longest(ids, sets, fillvalue=_END)):
        if id is _END:
            raise ValueError(f"there are {count} ids, but more sets")
        if member is _END:
            raise ValueError(f"there are {count} sets, but more ids")
        yield id, member


def _key(value: Any) -> Any:  # noqa: ANN401
    """Polars gives the key of a group as a tuple of one."""
    return value[0] if isinstance(value, tuple) and len(value) == 1 and is_id(value[0]) else value


def _is_pair(value: object) -> bool:
    """Whether it is an id and its set. Two texts are a set, and so are two vectors of one number."""
    if not isinstance(value, tuple | list) or len(value) != 2:
        return False
    id, member = value
    if isinstance(id, tuple) and not hasattr(member, "columns"):
        return False
    return is_id(_key(id)) and member is not None and not np.isscalar(member)


def _as_pair(value: object) -> tuple[Any, Any]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise TypeError(f"the first item is an id and its set, but a later one is a {type(value).__name__}")
    return _key(value[0]), value[1]


def _is_several(cell: object) -> bool:
    return isinstance(cell, list | set | frozenset) or getattr(cell, "ndim", 0) == 1


def _joined(pairs: Iterable[tuple[Any, Any]], separator: str | None) -> Iterator[Given]:
    """Each vector, text or run of those is in every set that its cell of ids names."""
    rows: dict[str, list[Any]] = {}
    runs: dict[str, Runs] = {}
    for position, (cell, member) in enumerate(pairs):
        ids = ids_in(cell, separator)
        if not ids:
            raise ValueError(f"row {position} has no id")
        own = [member] if isinstance(member, str) or member is None or is_vector(member) else list(member)
        for id in ids:
            rows.setdefault(id, []).extend(own)
            runs.setdefault(id, []).append((position, len(own)))
    return ((id, own, runs[id]) for id, own in rows.items())
