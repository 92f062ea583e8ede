"""An index that PyLate's `retrieve.ColBERT` takes in place of `indexes.PLAID`.

It imports neither PyLate nor torch: the retriever asks only for the methods below.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from flyset._filter import Filter
from flyset._index import Index as _Index
from flyset._job import warn
from flyset._native import Hit
from flyset._options import StrPath
from flyset._sets import Id, Set, as_array, as_id, as_ids, is_id

__all__ = ["Index", "Result"]

# The storage that has as many bits as PLAID's residuals.
_STORAGE_BY_BITS = {2: "2bit", 4: "4bit", 8: "int8"}
# The attribute that marks an id as an integer, since an index has ids as text.
_IS_INTEGER = "id_is_integer"
# PLAID's knobs. They are taken so that a call needs no editing, and `recall` does their work.
_IGNORED = frozenset(
    [
        "batch_size",
        "centroid_score_threshold",
        "device",
        "embedding_size",
        "index_bsize",
        "kmeans_niters",
        "low_memory",
        "max_points_per_centroid",
        "n_full_scores",
        "n_ivf_probe",
        "n_samples_kmeans",
        "ncells",
        "ndocs",
        "nranks",
        "search_batch_size",
        "use_fast",
        "use_triton",
    ]
)


class Result(TypedDict):
    """A document, and its MaxSim score. An id that was added as an integer comes back as one."""

    id: str | int
    score: float


class Index:
    """Documents by id, searched by MaxSim. It lives in `index_folder/index_name`, and is made by the first add.

    override: Whether to empty an index that is already there. Nothing else in the folder is touched.
    nbits: 2, 4 or 8 bits a coordinate, as in PLAID.
    storage: In place of `nbits`, any storage of `flyset.Index.build`, such as "f32".
    recall: The share of the best k documents, by their stored vectors, that a search finds on average.
    """

    is_end_to_end_index = True

    def __init__(
        self,
        index_folder: StrPath = "indexes",
        index_name: str = "colbert",
        override: bool = False,
        *,
        nbits: int = 4,
        storage: str | None = None,
        recall: float = 0.99,
        seed: int = 0,
        num_threads: int | None = None,
        show_progress: bool | None = None,
        **knobs: object,
    ) -> None:
        if unknown := sorted(knobs.keys() - _IGNORED):
            raise TypeError(f"unknown argument {unknown[0]!r}")
        if knobs:
            warn(f"ignored {', '.join(sorted(knobs))}: flyset has no such knobs, and takes recall= instead")
        if storage is None and nbits not in _STORAGE_BY_BITS:
            raise ValueError(f"nbits is {nbits}, but must be 2, 4 or 8")
        self.recall = recall
        # A folder of its own, so that it can stand beside a PLAID index of the same name.
        self._path = Path(index_folder, index_name, "flyset")
        self._building: dict[str, Any] = {"storage": storage or _STORAGE_BY_BITS[nbits], "seed": seed}
        self._running: dict[str, Any] = {"threads": num_threads, "progress": show_progress}
        self._index: _Index | None = None
        if (self._path / "manifest.flyset").exists():
            if override:
                self._empty()
            else:
                self._index = _Index.open(self._path, **self._running)

    @property
    def index(self) -> _Index:
        """The flyset index, for all that PyLate has no call for, such as `calibrate` and `info`."""
        if self._index is None:
            raise ValueError("the index is empty; add documents first")
        return self._index

    def add_documents(self, documents_ids: Id | Iterable[Id], documents_embeddings: object, **_: object) -> Index:
        """Adds documents as one atomic commit. An id that exists is an error."""
        return self._write(documents_ids, documents_embeddings, replace=False)

    def update_documents(self, documents_ids: Id | Iterable[Id], documents_embeddings: object) -> Index:
        """The same, in place of any documents with these ids."""
        return self._write(documents_ids, documents_embeddings, replace=True)

    def remove_documents(self, documents_ids: Id | Iterable[Id]) -> Index:
        """Removes documents as one atomic commit. As in PLAID, an unknown id is passed over."""
        if self._index is not None and (known := self._known(documents_ids)):
            self._index.delete(known)
        return self

    def get_documents_embeddings(
        self,
        documents_ids: Iterable[Iterable[Id]] | None = None,
        *,
        document_ids: Iterable[Iterable[Id]] | None = None,
    ) -> list[list[Set]]:
        """The stored vectors of each list of documents. PLAID calls them `document_ids`, and its backends `documents_ids`."""
        lists = documents_ids if document_ids is None else document_ids
        if lists is None or (documents_ids is not None and document_ids is not None):
            raise TypeError("give one of documents_ids and document_ids")
        return [[self.index[id] for id in ids] for ids in lists]

    def __call__(
        self,
        queries_embeddings: object,
        k: int = 10,
        subset: Sequence[Id] | Sequence[Sequence[Id]] | None = None,
    ) -> list[list[Result]]:
        """The k best documents of each query. `subset` is the ids to search among, for all queries or for each."""
        queries = _as_sets(queries_embeddings)
        if subset is None:
            return self._search(queries, k, None)
        subsets: list[Any] = list(subset)
        if not subsets or np.ndim(subsets[0]) == 0:
            return self._search(queries, k, subsets)
        if len(subsets) != len(queries):
            raise ValueError(f"there are {len(subsets)} subsets for {len(queries)} queries")
        return [self._search([query], k, ids)[0] for query, ids in zip(queries, subsets, strict=True)]

    def __len__(self) -> int:
        return 0 if self._index is None else len(self._index)

    def _search(self, queries: list[Any], k: int, subset: Iterable[Id] | None) -> list[list[Result]]:
        only = None if subset is None else Filter(only=self._known(subset))
        options = {"metric": "maxsim", "recall": self.recall, "only": only, "show": "*"}
        answers = self.index._answers(queries, k, None, options) if queries else []
        return [[_result(hit) for hit in hits] for hits in answers]

    def _write(self, ids: Id | Iterable[Id], embeddings: object, replace: bool) -> Index:
        given = [ids] if is_id(ids) or not isinstance(ids, Iterable) else list(ids)
        names = [as_id(id) for id in given]
        are_integers = [hasattr(id, "__index__") for id in given]
        attributes = {_IS_INTEGER: are_integers} if any(are_integers) else None
        sets = _as_sets(embeddings)
        if len(names) != len(sets):
            raise ValueError(f"there are {len(names)} ids for {len(sets)} documents")
        if not sets:
            return self
        if self._index is None:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._index = _Index.build(
                sets, self._path, ids=names, attributes=attributes, **self._building, **self._running
            )
        else:
            self._index.add(sets, ids=names, attributes=attributes, replace=replace)
        return self

    def _known(self, ids: Id | Iterable[Id]) -> list[str]:
        return [id for id in as_ids(ids) if as_id(id) in self.index]

    def _empty(self) -> None:
        # Without its manifest it is no index, so a kill leaves none that is half there.
        (self._path / "manifest.flyset").unlink()
        for file in self._path.glob("*.flyset*"):
            file.unlink()
        with contextlib.suppress(OSError):
            self._path.rmdir()


def _result(hit: Hit) -> Result:
    return {"id": int(hit.id) if hit.attributes.get(_IS_INTEGER) else hit.id, "score": -hit.distance}


def _as_sets(embeddings: Any) -> list[Any]:  # noqa: ANN401
    """What `encode` gives, as one array for each text. One text alone gives one 2-D array."""
    if getattr(embeddings, "ndim", None) == 2:
        embeddings = [embeddings]
    return [_as_set(member) for member in embeddings]


def _as_set(member: Any) -> Any:  # noqa: ANN401
    """Perhaps a batch of one."""
    array = as_array(member)
    return array[0] if array.ndim == 3 and len(array) == 1 else array
