"""The one query of a search, from whichever argument gives it."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from flyset import _native
from flyset._axes import Axes
from flyset._convert import Converter
from flyset._geometry import Shape
from flyset._images import as_images, has_images
from flyset._job import Job
from flyset._sets import Id, Set, as_id, as_texts


class Asked(NamedTuple):
    """A set or the id of a stored one, the texts of its vectors, and its pictures."""

    query: Shape | str
    texts: list[str]
    pictures: list[str]


class Asking:
    """`model` has the options that say where the model of `index` is."""

    def __init__(self, index: _native.Index, model: dict[str, Any], new_job: Callable[[], Job]) -> None:
        self._index = index
        self._model = model
        self._new_job = new_job

    def ask(
        self, query: object, like: Id | None, text: str | Iterable[str] | None, image: object, axis_order: str | None
    ) -> Asked:
        if (query is None) + (like is None) + (text is None) + (image is None) != 3:
            raise TypeError("give one of query, like= and text=, or image=")
        index = self._index
        axes = Axes(*index.axes()).stating(axis_order)
        if like is not None:
            return Asked(as_id(like), [], [])
        if text is not None:
            vectors, texts = self.embed([text] if isinstance(text, str) else list(text), images=False)
            return Asked(Shape(vectors), texts, [])
        if image is not None or has_images(query):
            pictures = as_images(query if image is None else image)
            vectors, texts = self.embed(pictures, images=True)
            return Asked(Shape(vectors), texts, pictures)
        if as_texts(query):
            raise TypeError("a query is an array; for strings use text=, and for an id like=")
        return Asked(Converter(axes, index.dim, index.coordinates(), index.crs).query(query), [], [])

    def embed(self, pieces: list[str], *, images: bool) -> tuple[Set, list[str]]:
        """Their vectors as a query, and a text for each."""
        with self._new_job() as job:
            encoder = _native.Encoder(self._model, images, self._index, job).for_queries()
            vectors, texts, _, _ = encoder.encode([(None, 0, pieces)], skips=False, job=job)[0]
        return vectors, texts

    def texts_of(self, asked: Asked) -> list[str]:
        """Also those of a stored set."""
        is_stored = isinstance(asked.query, str) and asked.query in self._index
        return self._index.texts(str(asked.query)) if is_stored else asked.texts
