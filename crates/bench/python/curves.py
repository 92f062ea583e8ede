"""The peers for curves. Each gives the k least distances of each query, and the seconds taken.

The curve filter is exact search as a careful user of NumPy and Numba would write it. It measures sets from the lowest
bound upward, by their extents and their two ends, and leaves a table once a whole row is past the k-th distance.
"""

import math
import time
from functools import lru_cache

import numba
import numpy as np
import traj_dist_rs
from corpus import Doubles, load
from extent_filter import unit_directions
from nearest import Nearest


@numba.njit  # type: ignore[untyped-decorator]
def walk(query: Doubles, other: Doubles, sums: bool, limit: float) -> float:
    above = np.full(len(other), math.inf)
    for i in range(len(query)):
        corner = 0.0 if i == 0 else math.inf
        left = math.inf
        lowest = math.inf
        for j in range(len(other)):
            squared = 0.0
            for axis in range(query.shape[1]):
                squared += (query[i, axis] - other[j, axis]) ** 2
            best = min(corner, above[j], left)
            left = best + math.sqrt(squared) if sums else max(best, math.sqrt(squared))
            corner = above[j]
            above[j] = left
            lowest = min(lowest, left)
        if lowest > limit:
            return math.inf
    return float(above[-1])


class Curves:
    def __init__(self, folder: str) -> None:
        corpus = load(folder)
        self.sets = corpus.sets_in_float64()
        self.directions = unit_directions(corpus.vectors.shape[1])
        self.extents = np.maximum.reduceat(self.directions @ corpus.vectors.T, corpus.starts, axis=1)
        self.firsts = corpus.vectors[corpus.starts].T.astype(np.float64, order="C")
        self.lasts = corpus.vectors[corpus.starts + corpus.lengths - 1].T.astype(np.float64, order="C")
        # Compiles it.
        walk(self.sets[0], self.sets[0], True, math.inf)

    def nearest(self, query: Doubles, k: int, sums: bool) -> list[float]:
        gaps = self.extents - (self.directions @ query.T).max(axis=1, keepdims=True)
        at_first = np.sqrt(np.square(self.firsts - query[0, :, None]).sum(axis=0))
        at_last = np.sqrt(np.square(self.lasts - query[-1, :, None]).sum(axis=0))
        by_ends = at_first + at_last if sums and len(query) > 1 else np.maximum(at_first, at_last)
        lower_bounds = np.maximum(np.abs(gaps, out=gaps).max(axis=0), by_ends)
        found = Nearest(k)
        for row in lower_bounds.argsort():
            if lower_bounds[row] > found.limit:
                break
            found.offer(row, walk(query, self.sets[row], sums, found.limit))
        return found.distances()


@lru_cache(maxsize=1)
def prepare(folder: str) -> Curves:
    return Curves(folder)


def by_filter(folder: str, queries: list[int], k: int, metric: str) -> tuple[list[list[float]], float]:
    curves = prepare(folder)
    points = load(folder).queries_in_float64(queries)
    started = time.perf_counter()
    return [curves.nearest(query, k, metric == "dtw") for query in points], time.perf_counter() - started


def by_traj_dist(folder: str, queries: list[int], k: int, metric: str) -> tuple[list[list[float]], float]:
    """It has no index, so it measures every set."""
    sets = prepare(folder).sets
    points = load(folder).queries_in_float64(queries)
    measure = traj_dist_rs.Metric.dtw if metric == "dtw" else traj_dist_rs.Metric.discret_frechet
    started = time.perf_counter()
    distances = traj_dist_rs.cdist(points, sets, measure(type_d="euclidean"), parallel=False)
    return np.sort(distances)[:, :k].tolist(), time.perf_counter() - started
