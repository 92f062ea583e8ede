"""Any input as a stream of checked sets, embedded if they are text."""

import contextlib
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from flyset import _native
from flyset._job import Job
from flyset._options import ReadOptions, split
from flyset._sets import Set, as_set, as_source, as_texts, members

# Texts that are embedded together.
_CHUNK = 8192
# The skipped sets that are named.
_NAMED = 20


class Feed:
    """The sets for the index in `near`, or queries if that is None. `index` is the one that exists, if any."""

    def __init__(
        self, sets: object, options: dict[str, Any], near: Path | None, index: _native.Index | None, job: Job
    ) -> None:
        for name in split(options, ReadOptions)[1]:
            raise TypeError(f"unexpected keyword argument {name!r}")
        self._options, self._near, self._index, self._job = options, near, index, job
        self._encoder: _native.Encoder | None = None
        self._skipped = 0
        source = as_source(sets)
        self._input = None if source is None else _native.Input(source, options, near, index, job)
        if self._input:
            self.model = self._input.model
            return
        for name in ("id_column", "vector_column", "text_column"):
            if options.get(name) is not None:
                raise TypeError(f"{name} is for files and Arrow tables, not for a {type(sets).__name__}")
        rest = members(sets, options.get("ids"), options.get("lengths"))
        first = list(itertools.islice(rest, 1))
        self._members = itertools.chain(first, rest)
        with contextlib.suppress(ValueError):
            self._is_text = True
            self._is_text = any(as_texts(member) for _, member in first)
        if self._is_text or (options.get("model") and index is None):
            encoder = _native.Encoder({name: options.get(name) for name in ("model", "pooling")}, index, job)
            self._encoder = encoder.remembering(near) if near else encoder
        self.model = self._encoder.model if self._encoder else None

    def write(self, writer: _native.Writer) -> list[str]:
        """Adds all sets. For an index that exists, it returns their ids."""
        if self._input:
            return writer.drain(self._input, self._job)
        added = []
        for position, id, vectors, texts in self._stream():
            self._job.progress("copying", position, 0)
            with self._blaming(position):
                if self._encoder and vectors.shape[1] != self._encoder.dim:
                    raise ValueError(
                        f"the vectors have dimension {vectors.shape[1]}, but the model gives {self._encoder.dim}"
                    )
                added.append(writer.add(id, position, vectors, texts))
        if self._skipped > _NAMED:
            self._job.warn(f"left out {self._skipped} sets in all")
        return added

    def read(self) -> list[Set]:
        return self._input.sets(self._job) if self._input else [vectors for _, _, vectors, _ in self._stream()]

    def _stream(self) -> Iterator[tuple[int, str | None, Set, list[str]]]:
        waiting: list[tuple[int, str | None, list[str]]] = []
        count = 0
        for position, (id, member) in enumerate(self._members):
            vectors = None
            with self._blaming(position):
                if not self._is_text:
                    vectors = as_set(member)
                elif texts := as_texts(member):
                    waiting.append((position, id, texts))
                    count += len(texts)
                else:
                    raise ValueError("it has no texts, as the first set has")
            if vectors is not None:
                yield position, id, vectors, []
            if count >= _CHUNK:
                yield from self._embed(waiting)
                waiting, count = [], 0
        yield from self._embed(waiting)

    def _embed(
        self, waiting: list[tuple[int, str | None, list[str]]]
    ) -> Iterator[tuple[int, str | None, Set, list[str]]]:
        if self._encoder and waiting:
            vectors = self._encoder.encode([text for _, _, texts in waiting for text in texts], self._job)
            for position, id, texts in waiting:
                yield position, id, vectors[: len(texts)], texts
                vectors = vectors[len(texts) :]

    @contextlib.contextmanager
    def _blaming(self, position: int) -> Iterator[None]:
        try:
            yield
        except (ValueError, TypeError) as error:
            if not self._options.get("skip_invalid"):
                raise (TypeError if isinstance(error, TypeError) else ValueError)(f"set {position}: {error}") from None
            self._skipped += 1
            if self._skipped <= _NAMED:
                self._job.warn(f"left out set {position}: {error}")
