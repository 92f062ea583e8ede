"""LanceDB's multivector index, as a source of candidate sets."""

import math
import os
import time
from functools import lru_cache

import numpy as np
from corpus import load

# Its thread pool cannot be resized later, and only latency on one thread is compared.
os.environ["LANCE_CPU_THREADS"] = "1"

import lancedb
import pyarrow as pa


@lru_cache(maxsize=1)
def table(folder: str, path: str) -> lancedb.table.Table:
    """Built on the first call, and kept at `path`."""
    database = lancedb.connect(path)
    if os.path.exists(os.path.join(path, "ready")):
        return database.open_table("sets")
    corpus = load(folder)
    count, dim = corpus.vectors.shape
    vectors = pa.FixedSizeListArray.from_arrays(corpus.vectors.reshape(-1), dim)
    sets = pa.ListArray.from_arrays(np.append(corpus.starts, count).astype(np.int32), vectors)
    made = database.create_table("sets", pa.table({"row": np.arange(len(sets)), "vector": sets}), mode="overwrite")
    made.create_index(metric="cosine", index_type="IVF_SQ", num_partitions=max(1, math.isqrt(count) // 2))
    open(os.path.join(path, "ready"), "w").close()
    return made


def search(folder: str, path: str, queries: list[int], k: int, probes: int) -> tuple[list[list[int]], float]:
    """The k sets that it ranks first for each query, and the seconds taken."""
    corpus, sets, found = load(folder), table(folder, path), []
    started = time.perf_counter()
    for query in queries:
        request = sets.search(corpus.queries[query]).distance_type("cosine").nprobes(probes).limit(k)
        found.append(request.select(["row", "_distance"]).to_arrow()["row"].to_pylist())
    return found, time.perf_counter() - started
