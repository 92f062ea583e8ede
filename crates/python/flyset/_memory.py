"""Sets that are Python objects, converted one at a time. A bad one is named, or left out."""

import contextlib
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from flyset._attributes import Attributes
from flyset._axes import CallError
from flyset._convert import Converter
from flyset._geometry import is_geometry
from flyset._images import as_images, has_images
from flyset._members import Given, members
from flyset._sets import Set, as_texts, blamed, shown

# The skipped sets that are named.
_NAMED = 20


class Member(NamedTuple):
    """`position` is that of the set in the input. The parts are as in a `Shape`."""

    position: int
    id: str | None
    content: Set | list[str]
    attributes: dict[str, Any]
    parts: Sequence[int] = ()
    part_kinds: Sequence[str] = ()


class InMemory:
    """It can be iterated once. Its members are all texts, all pictures, or all vectors."""

    def __init__(
        self,
        sets: object,
        options: dict[str, Any],
        converter: Converter,
        warn: Callable[[str], None],
    ) -> None:
        self._converter = converter
        self._warn = warn
        self._skips = bool(options.get("skip_invalid"))
        self._skipped = 0
        self._attributes = Attributes(options.get("attributes"), options.get("types"), warn)
        if isinstance(options.get("ids"), str):
            raise TypeError("ids must hold an id for each set, not be one string")
        _refuse(
            sets,
            options,
            "id_column",
            "vector_column",
            "text_column",
            "image_column",
            "sheet",
            "layer",
            "order_by",
            "keep",
        )
        if options.get("documents"):
            raise TypeError("documents=True is for the path of a folder")
        converter.state_crs(options.get("crs"))
        self._members = self._open_sets(sets, options)

    def __iter__(self) -> Iterator[Member]:
        return self._members

    @contextlib.contextmanager
    def blaming(self, position: int, id: object = None) -> Iterator[None]:
        """Adds its place to an error of one set, or under `skip_invalid` makes it a warning."""
        try:
            yield
        except (ValueError, TypeError) as error:
            # A bad attribute is no reason to leave a set out.
            if (attribute := getattr(error, "attribute", None)) is not None:
                raise blamed(error, f"set {position}, attribute {attribute!r}") from None
            named = blamed(error, f"set {position}", "" if id is None else f" (its id is {shown(id)})")
            if not self._skips or isinstance(error, CallError):
                raise named from None
            self._skipped += 1
            if self._skipped <= _NAMED:
                self._warn(f"left out {named}")

    def finish(self) -> None:
        """Tells what there is to tell after the last set."""
        self._attributes.finish(self._skipped)
        if self._skipped > _NAMED:
            self._warn(f"left out {self._skipped} sets in all")

    def _open_sets(self, sets: object, options: dict[str, Any]) -> Iterator[Member]:
        """Looks at the first set, which says whether all are texts or pictures."""
        if is_geometry(sets) and not isinstance(sets, list):
            raise TypeError(f"a {type(sets).__name__} is one set; put it in a list, or give a list of its parts")
        rest = members(sets, options, self._attributes, self._warn)
        first = list(itertools.islice(rest, 1))
        self.has_images = bool(options.get("images")) or any(has_images(value) for _, value, _ in first)
        for _, value, _ in first:
            self._converter.learn_names(value)
        try:
            self.is_text = not self.has_images and any(as_texts(value) for _, value, _ in first)
        except ValueError:
            self.is_text = True
        if (self.is_text or self.has_images) and self._converter.axes.stored:
            raise TypeError("places are arrays, geometries or tables, but the first set is text or pictures")
        return self._converted(itertools.chain(first, rest))

    def _converted(self, given: Iterator[Given]) -> Iterator[Member]:
        for position, (id, value, runs) in enumerate(given):
            content: Set | list[str] | None = None
            parts: Sequence[int] = ()
            part_kinds: Sequence[str] = ()
            with self.blaming(position, id):
                if self.has_images:
                    content = as_images(value)
                elif self.is_text:
                    content = _required_texts(value)
                else:
                    content, parts, part_kinds = self._converter.member(value)
            if content is not None:
                attributes = self._attributes.of(id, runs or [(position, len(content))])
                yield Member(position, id, content, attributes, parts, part_kinds)


def _refuse(sets: object, options: dict[str, Any], *names: str) -> None:
    for name in names:
        if options.get(name) is not None:
            advice = "; give attributes= instead" if name == "keep" else ""
            raise TypeError(f"{name} is for files and Arrow tables, not for a {type(sets).__name__}{advice}")


def _required_texts(value: object) -> list[str]:
    texts = as_texts(value)
    if not texts:
        raise ValueError("it has no texts, as the first set has")
    return texts
