"""Any input that a local index takes, read here and put as a server takes it."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from flyset import _native, _wire
from flyset._axes import Axes
from flyset._convert import Converter
from flyset._feed import MODEL_OPTIONS
from flyset._filter import take_filter
from flyset._images import as_images, has_images
from flyset._job import Job, warn
from flyset._memory import InMemory
from flyset._options import ReadOptions, SearchOptions, split
from flyset._sets import Id, as_id, as_texts
from flyset._tables import as_source
from flyset._values import as_names
from flyset._wire import Json


class Outgoing(NamedTuple):
    """One set. `content` has the fields that give its vectors, or else its `texts` or its `images`."""

    position: int
    id: str | None
    content: Json
    attributes: dict[str, Any]

    def as_set(self) -> Json:
        attributes = {name: _wire.from_value(value) for name, value in self.attributes.items()}
        return self.content | {"id": self.id, "attributes": attributes}

    def as_query(self) -> Json:
        if "vectors" in self.content:
            return {name: self.content[name] for name in ("vectors", "parts")}
        return {"text": self.content.get("texts"), "image": self.content.get("images")}


class Sending:
    """For the index that `info` describes. Places go out in the order in which it stores them."""

    def __init__(self, info: Json) -> None:
        self._info = info
        self._axes = Axes(info["geo"], info["axis_order"])
        self._crs = info["crs"] and json.dumps(info["crs"])

    def query(
        self, query: object, like: Id | None, text: str | Iterable[str] | None, image: object, axis_order: str | None
    ) -> Json:
        if (query is None) + (like is None) + (text is None) + (image is None) != 3:
            raise TypeError("give one of query, like= and text=, or image=")
        converter = self._converter(axis_order)
        if like is not None:
            return {"like": as_id(like)}
        if text is not None:
            return {"text": [text] if isinstance(text, str) else list(text)}
        if image is not None or has_images(query):
            return {"image": _wire.from_images(as_images(query if image is None else image))}
        if as_texts(query):
            raise TypeError("a query is an array; for strings use text=, and for an id like=")
        return _wire.from_set(*converter.query(query))

    def sets(self, sets: object, options: dict[str, Any]) -> Iterator[Outgoing]:
        _refuse(split(options, ReadOptions)[1])
        if any(options.get(name) for name in MODEL_OPTIONS):
            raise TypeError("a served index gets its model when it is made")
        converter = self._converter(options.get("axis_order"))
        if (found := as_source(sets, options)) is not None:
            yield from self._from_source(*found, converter)
            return
        memory = InMemory(sets, options, converter, warn)
        for position, id, content, attributes, starts, kinds in memory:
            if not isinstance(content, list):
                yield Outgoing(position, id, _wire.from_set(content, starts, kinds), attributes)
            else:
                fields = {"images": _wire.from_images(content)} if memory.has_images else {"texts": content}
                yield Outgoing(position, id, fields, attributes)
        memory.finish()

    def options(self, k: int | None, given: Mapping[str, Any]) -> Json:
        """The fields of a search, beside its query."""
        options = dict(given)
        _refuse(split(options, SearchOptions)[1])
        if options.pop("cancel", None) is not None:
            raise TypeError("cancel= is for a local index; give timeout=")
        if (chosen := take_filter(options)) is not None:
            options |= {"only": chosen._only, "exclude": chosen._exclude}
            options |= _wire.from_conditions(chosen._conditions, "where", "params")
            options |= _wire.from_conditions(chosen._row_conditions, "where_rows", "row_params")
        if options.get("show") is not None:
            options["show"] = as_names(options["show"])
        fields = options | {"k": k, "axis_order": self._axes.stored, "float64": True}
        # NumPy's scalars are no JSON.
        return {name: it.item() if hasattr(it, "item") else it for name, it in fields.items() if it is not None}

    def _converter(self, axis_order: str | None) -> Converter:
        return Converter(
            self._axes.stating(axis_order), self._info["dimension"] or None, self._info["coordinates"], self._crs
        )

    def _from_source(self, source: object, options: dict[str, Any], converter: Converter) -> Iterator[Outgoing]:
        known = {
            "geo": converter.axes.stored,
            "axis_order": converter.axes.stated,
            "coordinates": converter.names,
            "known_crs": converter.crs,
            "known_attributes": [(it["name"], it["type"]) for it in self._info["attributes"]],
        }
        with Job(threads=None, shows=None) as job:
            members, (description, *_) = _native.survey(source, options | known, job)
            if description:
                job.tell(description)
        for position, (id, vectors, texts, attributes, parts) in enumerate(members):
            starts, kinds = [start for start, _ in parts], [kind for _, kind in parts]
            content = {} if vectors is None else _wire.from_set(vectors, starts, kinds)
            yield Outgoing(position, id, content | ({"texts": texts} if texts else {}), attributes)


def _refuse(unknown: Mapping[str, Any]) -> None:
    for name in unknown:
        raise TypeError(f"unexpected keyword argument {name!r}")
