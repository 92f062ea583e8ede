"""Any input as a stream of checked sets, embedded if they are texts or pictures."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from flyset import _native
from flyset._axes import Axes
from flyset._convert import Converter
from flyset._frames import is_per_vector
from flyset._geometry import Shape
from flyset._job import Job
from flyset._memory import InMemory, Member
from flyset._options import ReadOptions, split
from flyset._sets import Set
from flyset._tables import as_source

# The options that choose a model.
MODEL_OPTIONS = ("model", "pooling", "token_pooling")
# The letters of texts, or of pictures as base64, at which sets are embedded, however few they are.
_MOST_WAITING = 1 << 28


class Query(NamedTuple):
    """A set with its id, or else its position."""

    name: str
    vectors: Set
    attributes: dict[str, Any]
    parts: Sequence[int] = ()
    part_kinds: Sequence[str] = ()

    @property
    def shape(self) -> Shape:
        return Shape(self.vectors, self.parts, self.part_kinds)


class Feed:
    """The sets for the index in `near`, or queries if that is None. `index` is the one that exists, if any.

    Places come out in the order that `axes`, which are the index's, store.
    """

    def __init__(
        self,
        sets: object,
        options: dict[str, Any],
        axes: Axes,
        near: Path | None,
        index: _native.Index | None,
        job: Job,
    ) -> None:
        for name in split(options, ReadOptions)[1]:
            raise TypeError(f"unexpected keyword argument {name!r}")
        self._job = job
        self._encoder: _native.Encoder | None = None
        self._input: _native.Input | None = None
        axes = axes.stating(options.get("axis_order"))
        if (found := as_source(sets, options)) is not None:
            source, options = found
            given = options | {"geo": axes.stored, "axis_order": axes.stated}
            self._input = _native.Input(source, given, near, index, job)
            if near and self._input.description:
                job.tell(self._input.description)
            return
        dim, names, crs = (None, [], None) if index is None else (index.dim, index.coordinates(), index.crs)
        self._is_first_input = index is None or index.is_new
        self._converter = Converter(axes, dim, names, crs, job.warn)
        self._memory = InMemory(sets, options, self._converter, job.warn)
        self._skips = bool(options.get("skip_invalid"))
        embeds = self._memory.is_text or self._memory.has_images
        if embeds or (options.get("model") and self._is_first_input):
            chosen = {name: options.get(name) for name in MODEL_OPTIONS}
            encoder = _native.Encoder(chosen, self._memory.has_images if embeds else None, index, job)
            self._encoder = encoder.resuming(near, job) if near else encoder.for_queries()

    def write(self, writer: _native.Writer) -> list[str]:
        """Adds all sets. For an index that exists, it returns their ids."""
        if self._input:
            return writer.drain(self._input, self._job)
        added = []
        for member, vectors in self._stream():
            self._job.progress("copying", member.position, 0)
            with self._memory.blaming(member.position):
                if self._encoder and vectors.shape[1] != self._encoder.dim:
                    raise ValueError(
                        f"the vectors have dimension {vectors.shape[1]}, but the model gives {self._encoder.dim}"
                    )
                added.append(writer.add(member, vectors))
        self._memory.finish()
        if self._is_first_input:
            writer.adopt(self._converter.provenance())
            writer.adopt(self._encoder.provenance() if self._encoder else "{}")
        return added

    def read(self) -> list[Query]:
        if self._input:
            return [Query(*query) for query in self._input.sets(self._job)]
        sets = [
            Query(it.id or str(it.position), vectors, it.attributes, it.parts, it.part_kinds)
            for it, vectors in self._stream()
        ]
        self._memory.finish()
        return sets

    def _stream(self) -> Iterator[tuple[Member, Set]]:
        waiting: list[Member] = []
        count = letters = 0
        for member in self._memory:
            if isinstance(member.content, list):
                waiting.append(member)
                count += len(member.content)
                letters += sum(map(len, member.content))
            else:
                yield member, member.content
            if self._encoder and (count >= self._encoder.chunk_len or letters >= _MOST_WAITING):
                yield from self._embed(waiting)
                waiting, count, letters = [], 0, 0
        yield from self._embed(waiting)
        if self._encoder:
            self._encoder.finish(self._job)

    def _embed(self, waiting: list[Member]) -> Iterator[tuple[Member, Set]]:
        if not (self._encoder and waiting):
            return
        given = [(member.id, member.position, list(member.content)) for member in waiting]
        encoded = self._encoder.encode(given, self._skips, self._job)
        for member, (vectors, texts, origins, added) in zip(waiting, encoded, strict=True):
            for name in added.keys() & member.attributes.keys():
                raise ValueError(f"the attribute {name!r} cannot be kept, as such an index needs that name; rename it")
            spread = {name: _spread(value, len(member.content), origins) for name, value in member.attributes.items()}
            if texts:
                yield member._replace(content=texts, attributes=spread | added), vectors


def _spread(value: Any, pieces: int, origins: list[int]) -> Any:  # noqa: ANN401
    """A value for each vector, from a list with one for each text or picture. Any other stays as it is."""
    return [value[at] for at in origins] if is_per_vector(value) and len(value) == pieces else value
