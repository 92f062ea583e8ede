"""Any input as a stream of checked sets, embedded if they are text."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from flyset import _native
from flyset._axes import Axes
from flyset._convert import Converter
from flyset._job import Job
from flyset._memory import InMemory, Member
from flyset._options import ReadOptions, split
from flyset._sets import Set
from flyset._tables import as_source

# Texts that are embedded together.
_CHUNK = 8192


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
            self.model = self._input.model
            self.coordinates = self._input.coordinates
            if near and self._input.description:
                job.tell(self._input.description)
            return
        dim, names = (None, []) if index is None else (index.dim, index.coordinates())
        converter = Converter(axes, dim, names, job.warn)
        known = [] if index is None else [name for name, _ in index.shown(["*"])]
        self._memory = InMemory(sets, options, converter, job.warn, known)
        self.coordinates = converter.names
        if self._memory.is_text or (options.get("model") and (index is None or index.is_new)):
            encoder = _native.Encoder({name: options.get(name) for name in ("model", "pooling")}, index, job)
            self._encoder = encoder.resuming(near, job) if near else encoder.for_queries()
        self.model = self._encoder.model if self._encoder else None

    def write(self, writer: _native.Writer) -> list[str]:
        """Adds all sets. For an index that exists, it returns their ids."""
        if self._input:
            return writer.drain(self._input, self._job)
        writer.adopt(self.model, self.coordinates)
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
        return added

    def read(self) -> list[tuple[str, Set]]:
        """Each set with its id, or else its position."""
        if self._input:
            return self._input.sets(self._job)
        sets = [(member.id or str(member.position), vectors) for member, vectors in self._stream()]
        self._memory.finish()
        return sets

    def _stream(self) -> Iterator[tuple[Member, Set]]:
        waiting: list[Member] = []
        count = 0
        for member in self._memory:
            if isinstance(member.content, list):
                waiting.append(member)
                count += len(member.content)
            else:
                yield member, member.content
            if count >= _CHUNK:
                yield from self._embed(waiting)
                waiting, count = [], 0
        yield from self._embed(waiting)
        if self._encoder:
            self._encoder.finish(self._job)

    def _embed(self, waiting: list[Member]) -> Iterator[tuple[Member, Set]]:
        if self._encoder and waiting:
            vectors = self._encoder.encode([text for member in waiting for text in member.content], self._job)
            for member in waiting:
                yield member, vectors[: len(member.content)]
                vectors = vectors[len(member.content) :]
