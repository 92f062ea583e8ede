"""A corpus folder, as the peers see it."""

from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Rows = NDArray[np.int64]


def read_lengths(folder: Path, name: str) -> Rows:
    usual = folder / f"{name}.lengths.npy"
    return np.asarray(np.load(usual if usual.exists() else folder / f"{name}.doclens.npy"), np.int64)


class Corpus:
    def __init__(self, folder: Path) -> None:
        self.vectors: Floats = np.asarray(np.load(folder / "base.npy", mmap_mode="r"))
        self.lengths = read_lengths(folder, "base")
        self.starts: Rows = np.cumsum(self.lengths) - self.lengths
        cuts = np.cumsum(read_lengths(folder, "queries"))[:-1]
        self.queries: list[Floats] = np.split(np.load(folder / "queries.npy").astype(np.float32), cuts)
        self.squares: Floats = np.einsum("ij,ij->i", self.vectors, self.vectors)
        squares = [self.squares, *((query * query).sum(axis=1) for query in self.queries)]
        self.is_unit = all(np.allclose(part, 1, atol=1e-2) for part in squares)


@lru_cache(maxsize=1)
def load(folder: str) -> Corpus:
    return Corpus(Path(folder))
