"""Attributes on their way to the shards, all of which must give each one the same type."""

import datetime
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import pyarrow as pa

from flyset import _native
from flyset._frames import Column, arrow_type, as_arrow, as_list

# The type of each attribute, by name.
Types: TypeAlias = dict[str, str]
# The reader looks for an attribute under this before it looks under its plain name.
_PREFIX = "attributes."


def types_of(sets: Sequence[Mapping[str, Any]]) -> Types:
    """Those that the values of sets in memory have."""
    names = dict.fromkeys(name for own in sets for name in own)
    return {name: _native.attribute_type(name, [own.get(name) for own in sets]) for name in names}


def common_types(blocks: Iterable[Iterable[tuple[str, str]]]) -> tuple[Types, list[str]]:
    """For the blocks of one input. Also gives the names whose types conflict, which come as text."""
    types: Types = {}
    conflicts = []
    for name, kind in (attribute for block in blocks for attribute in block):
        common = _native.common_type(types.get(name, "null"), kind)
        types[name] = common or "text"
        if common is None:
            conflicts.append(name)
    return types, conflicts


def require_found(names: Iterable[str], types: Types) -> None:
    """No single block can tell that all of them lack a column."""
    known = {name.lower() for name in types}
    for name in names:
        is_object = any(field.startswith(f"{name.lower()}.") for field in known)
        if name != "*" and name.lower() not in known and not is_object:
            raise ValueError(f"no column is named {name!r}; choose with keep=")


def as_columns(sets: Sequence[Mapping[str, Any]], types: Types) -> dict[str, pa.Array]:
    """A list in each row: of one value, or of one for each vector."""
    columns = {}
    for name, kind in types.items():
        lists = [[_widened(value, kind) for value in as_list(own.get(name))] for own in sets]
        columns[_PREFIX + name] = as_arrow(Column(kind, lists, has_lists=True))
    return columns


def conformed(table: pa.Table, types: Types) -> pa.Table:
    """`table` with a column of each type, which it declares as an export does."""
    columns = {name: table[name] for name in table.column_names if not name.startswith(_PREFIX)}
    for name, kind in types.items():
        wanted = arrow_type(Column(kind, [], has_lists=True))
        is_there = _PREFIX + name in table.column_names
        columns[_PREFIX + name] = (
            table[_PREFIX + name].cast(wanted, safe=False) if is_there else pa.nulls(table.num_rows, wanted)
        )
    declared = [{"name": name, "type": kind} for name, kind in types.items()]
    return pa.table(columns, metadata={"flyset": json.dumps({"attributes": declared})})


def _widened(value: Any, kind: str) -> Any:  # noqa: ANN401
    """Arrow takes neither NaN for null, nor an integer for a float, nor a date for a timestamp."""
    if value is None or value != value:  # noqa: PLR0124
        return None
    if kind == "timestamp" and not isinstance(value, datetime.datetime):
        return datetime.datetime.combine(value, datetime.time())
    return float(value) if kind == "float" else value
