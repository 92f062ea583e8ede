"""Faiss as a source of candidate sets."""

import math
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import faiss
import numpy as np
from corpus import Corpus, Floats, Rows, load

# Sets or vectors handed to Faiss at a time.
CHUNK = 50_000


def unit(points: Floats) -> Floats:
    return np.asarray(points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-30), np.float32)


@dataclass
class Peer:
    """An IVF index whose `keys` are the sets' "centroids", the same by "cosine", or all their "vectors"."""

    corpus: Corpus
    keys: str
    index: Any = None

    def __post_init__(self) -> None:
        self.owners: Rows = np.repeat(np.arange(len(self.corpus.lengths)), self.corpus.lengths)

    def count(self) -> int:
        return len(self.corpus.vectors if self.keys == "vectors" else self.corpus.lengths)

    def keys_of(self, vectors: Floats) -> Floats:
        if self.keys == "vectors":
            return vectors
        centroid = vectors.mean(axis=0, keepdims=True)
        return unit(centroid) if self.keys == "cosine" else centroid

    def stored_keys(self, numbers: Rows) -> Floats:
        vectors, starts, lengths = self.corpus.vectors, self.corpus.starts, self.corpus.lengths
        if self.keys == "vectors":
            return vectors[numbers]
        counts = lengths[numbers]
        firsts = np.cumsum(counts) - counts
        members = np.repeat(starts[numbers] - firsts, counts) + np.arange(counts.sum())
        centroids = (np.add.reduceat(vectors[members], firsts) / counts[:, None]).astype(np.float32)
        return unit(centroids) if self.keys == "cosine" else centroids

    def candidates(self, queries: list[Floats], probes: int, depth: int) -> list[Rows]:
        """For each query, the sets of the `depth` nearest keys to each of its own, the most promising first."""
        keys = [self.keys_of(query) for query in queries]
        self.index.nprobe = probes
        distances, found = self.index.search(np.concatenate(keys), depth)
        if self.keys != "vectors":
            return [row[row >= 0] for row in found]
        cuts = np.cumsum([len(part) for part in keys])[:-1]
        return [self.vote(*part) for part in zip(np.split(distances, cuts), np.split(found, cuts), strict=True)]

    def vote(self, distances: Floats, found: Rows) -> Rows:
        """Ranks sets by how far inside each query vector's horizon their nearest vector lies, summed."""
        gains = np.zeros(len(self.corpus.lengths), np.float32)
        for row, numbers in zip(distances, found, strict=True):
            row, sets = row[numbers >= 0][::-1], self.owners[numbers[numbers >= 0]][::-1]
            # Of repeated indices the last is kept, which after the reversal is the nearest.
            gains[sets] += row[:1] - row + 1e-12
        voted = np.flatnonzero(gains)
        return voted[np.argsort(-gains[voted])]


current: list[Peer] = []


def build(folder: str, keys: str, codec: str, seed: int, path: str) -> float:
    """Writes an index to `path`, and returns the seconds that training and adding took."""
    peer, started = Peer(load(folder), keys), time.perf_counter()
    count, dim = peer.count(), peer.corpus.vectors.shape[1]
    lists = max(1, min(round(2 * math.sqrt(count)), count // 40, 2048))

    def parts(width: int) -> int:
        return max(parts for parts in range(1, max(1, dim // width) + 1) if dim % parts == 0)

    storage = {"flat": "Flat", "sq": "SQ8", "pq": f"PQ{parts(8)}np", "fast-scan": f"PQ{parts(2)}x4fs"}[codec]
    index = faiss.index_factory(dim, f"IVF{lists},{storage}")
    faiss.extract_index_ivf(index).cp.seed = seed % 2**31
    sample = np.random.default_rng(seed).choice(count, min(count, max(40 * lists, 10_000)), replace=False)
    index.train(peer.stored_keys(np.sort(sample)))
    for start in range(0, count, CHUNK):
        index.add(peer.stored_keys(np.arange(start, min(count, start + CHUNK))))
    seconds = time.perf_counter() - started
    faiss.write_index(index, path)
    return seconds


def select(folder: str, keys: str, path: str) -> None:
    """Loads the index that later calls use."""
    release()
    current.append(Peer(load(folder), keys, faiss.read_index(path)))


def release() -> None:
    current.clear()


def search(queries: list[int], probes: int, depth: int, candidates: int, path: str) -> tuple[list[int], float]:
    """Writes each query's candidates to `path` as 32-bit rows. Returns their numbers, and the seconds taken."""
    peer, started = current[0], time.perf_counter()
    found = peer.candidates([peer.corpus.queries[query] for query in queries], probes, depth)
    seconds = time.perf_counter() - started
    found = [rows[:candidates] for rows in found]
    Path(path).write_bytes(np.concatenate(found).astype(np.uint32).tobytes())
    return [len(rows) for rows in found], seconds
