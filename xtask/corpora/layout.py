"""The files of a corpus, as `cargo xtask bench --data` reads them."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

HELD_OUT = 300

Item = TypeVar("Item")


def find(source: Path, *patterns: str) -> list[Path]:
    """The files under `source` that match, in a fixed order. There must be some."""
    paths = sorted(path for pattern in patterns for path in source.glob(pattern))
    if not paths:
        raise ValueError(f"{source} has no file such as {patterns[0]}")
    return paths


def shuffled(items: Sequence[Item], rng: np.random.Generator) -> list[Item]:
    """The first `HELD_OUT` of the result are the queries."""
    if len(items) <= HELD_OUT:
        raise ValueError(f"the source has {len(items)} sets, but {HELD_OUT} are needed for the queries alone")
    return [items[position] for position in rng.permutation(len(items))]


def save(out: Path, part: str, ids: Sequence[str], lengths: Sequence[int], vectors: NDArray[np.float32]) -> None:
    out.mkdir(parents=True, exist_ok=True)
    np.save(out / f"{part}.npy", vectors)
    np.save(out / f"{part}.lengths.npy", np.array(lengths, np.int32))
    if part == "base":
        (out / "base.ids.txt").write_text("".join(f"{id}\n" for id in ids), encoding="utf-8")


def save_split(out: Path, ids: Sequence[str], lengths: Sequence[int], vectors: NDArray[np.float32]) -> None:
    """Saves the first sets as the queries, and the rest as the base."""
    first_of_base = sum(lengths[:HELD_OUT])
    save(out, "queries", ids[:HELD_OUT], lengths[:HELD_OUT], vectors[:first_of_base])
    save(out, "base", ids[HELD_OUT:], lengths[HELD_OUT:], vectors[first_of_base:])
