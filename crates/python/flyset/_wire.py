"""Sets, values and hits in the JSON of a server."""

import base64
import datetime as dt
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from flyset._filter import Condition
from flyset._native import Hit, Match
from flyset._sets import Set
from flyset._values import Tags

Json = dict[str, Any]
_TIMES: dict[str, Any] = {"date": dt.date, "time": dt.time, "timestamp": dt.datetime, "timestamptz": dt.datetime}


def from_set(vectors: Set, starts: Sequence[int] = (), kinds: Sequence[str] = ()) -> Json:
    """The fields `vectors` and `parts`."""
    data = base64.b64encode(vectors.astype(vectors.dtype.newbyteorder("<")).tobytes()).decode()
    packed = {"dimension": vectors.shape[1], "base64": data, "float64": vectors.dtype == np.float64}
    parts = [{"start": start, "kind": kind} for start, kind in zip(starts, kinds, strict=True)]
    return {"vectors": packed, "parts": parts or None}


def to_set(packed: Json) -> Set:
    kind = np.dtype(np.float64 if packed["float64"] else np.float32)
    values: Set = np.frombuffer(base64.b64decode(packed["base64"]), kind.newbyteorder("<")).astype(kind)
    return values.reshape(-1, packed["dimension"])


def from_images(cells: list[str]) -> list[str]:
    """Files are read here, since a server reads none."""
    return [it if it.startswith("data:") else base64.b64encode(Path(it).read_bytes()).decode() for it in cells]


def from_value(value: object) -> object:
    """It takes what `as_value` gives."""
    if isinstance(value, Tags):
        return {"type": "tags", "value": list(value)}
    if isinstance(value, list):
        return [from_value(it) for it in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else {"type": "float", "value": str(value)}
    if isinstance(value, dt.datetime):
        return {"type": "timestamp" if value.utcoffset() is None else "timestamptz", "value": value.isoformat()}
    if isinstance(value, dt.date | dt.time):
        return {"type": "date" if isinstance(value, dt.date) else "time", "value": value.isoformat()}
    if value is None or isinstance(value, int | float | str):
        return value
    raise TypeError(f"a value is a number, a string, a boolean, a date or a time, not a {type(value).__name__}")


def to_value(value: Any, kind: str) -> Any:  # noqa: ANN401
    if isinstance(value, list):
        is_single = kind == "tags" and all(isinstance(it, str) for it in value)
        return Tags(value) if is_single else [to_value(it, kind) for it in value]
    if value is not None and kind in _TIMES:
        return _TIMES[kind].fromisoformat(value)
    return float(value) if value is not None and kind == "float" else value


def to_values(values: Json, types: Mapping[str, str]) -> Json:
    return {name: to_value(value, types[name]) for name, value in values.items()}


def from_conditions(conditions: list[Condition], field: str, params_field: str) -> Json:
    if len(conditions) > 1:
        raise TypeError(f"a server takes one {field}=; join the conditions with AND")
    for sql, given in conditions:
        by_name = {name: from_value(value) for name, value in given if name is not None}
        return {field: sql, params_field: by_name or [from_value(value) for _, value in given]}
    return {}


def to_hits(reply: Json) -> list[Hit]:
    types = reply.get("types", {})

    def nearness(it: Json) -> tuple[float, float | None]:
        return (-it["score"], it["score"]) if "score" in it else (it["distance"], None)

    def match(it: Json) -> Match:
        values = to_values(it["attributes"], types)
        return Match(it["query"], it["position"], *nearness(it), it.get("text"), values, it.get("query_text"))

    def hit(it: Json) -> Hit:
        values = to_values(it.get("attributes", {}), types)
        stretch = (it["stretch"][0], it["stretch"][1]) if "stretch" in it else None
        return Hit(it["id"], *nearness(it), values, [match(own) for own in it.get("matches", ())], stretch)

    return [hit(it) for it in reply["hits"]]
