"""Exact Hausdorff search in the plane by Shapely's `STRtree` and `hausdorff_distance`, on multipoints or lines.

A set within distance r of the query meets the query's envelope grown by r, and no side of its own envelope is more
than r from the query's. So the envelope grows until it meets k sets, whose distances say how far it must grow in the
end. Sets are measured in the order of their envelopes' difference, until that exceeds the k-th distance.
"""

import math
import time
from functools import lru_cache

import numpy as np
import shapely
from corpus import Doubles, Rows, load
from nearest import Nearest

# Takes (left, bottom, right, top) outward.
OUTWARD = np.array([-1.0, -1.0, 1.0, 1.0])
# Sets for one call: more would be measured in vain, and fewer would cost more in Python than in GEOS.
BATCH = 4


class Tree:
    def __init__(self, folder: str, *, has_edges: bool) -> None:
        corpus = load(folder)
        owners = np.repeat(np.arange(len(corpus.lengths)), corpus.lengths)
        make = shapely.linestrings if has_edges else shapely.multipoints
        self.sets = make(corpus.vectors.astype(np.float64), indices=owners)
        self.envelopes: Doubles = shapely.bounds(self.sets)
        self.tree = shapely.STRtree(self.sets)
        # How far apart sets would be if they were evenly spread. The envelope doubles from this, so it cannot be 0.
        self.spacing = float(np.ptp(corpus.vectors, axis=0).max()) / math.sqrt(len(self.sets)) or 1.0

    def meeting(self, envelope: Doubles, margin: float) -> Rows:
        return np.asarray(self.tree.query(shapely.box(*(envelope + margin * OUTWARD))))

    def measure(self, query: shapely.Geometry, envelope: Doubles, rows: Rows, found: Nearest) -> None:
        lower_bounds = np.abs(self.envelopes[rows] - envelope).max(axis=1)
        order = lower_bounds.argsort()
        for start in range(0, len(order), BATCH):
            if lower_bounds[order[start]] > found.limit:
                break
            batch = rows[order[start : start + BATCH]]
            for row, distance in zip(batch, shapely.hausdorff_distance(query, self.sets[batch]), strict=True):
                found.offer(row, distance)

    def nearest(self, query: shapely.Geometry, k: int) -> Nearest:
        envelope = shapely.bounds(query)
        margin = self.spacing
        near = self.meeting(envelope, margin)
        while len(near) < k:
            margin *= 2
            near = self.meeting(envelope, margin)
        found = Nearest(k)
        self.measure(query, envelope, near, found)
        if found.limit > margin:
            farther = np.setdiff1d(self.meeting(envelope, found.limit), near, assume_unique=True)
            self.measure(query, envelope, farther, found)
        return found


@lru_cache(maxsize=1)
def prepare(folder: str, *, has_edges: bool) -> Tree:
    return Tree(folder, has_edges=has_edges)


def search(folder: str, queries: list[int], k: int) -> tuple[list[list[int]], float]:
    """The k nearest sets of each query by Hausdorff distance, in no order, and the seconds taken."""
    tree = prepare(folder, has_edges=False)
    multipoints = [shapely.multipoints(query) for query in load(folder).queries_in_float64(queries)]
    started = time.perf_counter()
    return [tree.nearest(query, k).rows() for query in multipoints], time.perf_counter() - started


def along_edges(folder: str, queries: list[int], k: int, metric: str) -> tuple[list[list[float]], float]:
    """The k least distances of each query, with every set as one line, and the seconds taken."""
    if metric != "hausdorff":
        raise ValueError(f"the tree does not bound {metric}")
    tree = prepare(folder, has_edges=True)
    lines = [shapely.linestrings(query) for query in load(folder).queries_in_float64(queries)]
    started = time.perf_counter()
    return [tree.nearest(query, k).distances() for query in lines], time.perf_counter() - started
