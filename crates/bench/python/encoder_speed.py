"""Embedding beside its references, and a sync beside a build. It takes JSON as its argument, and prints JSON."""

import functools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import reference_encoders as references
from raw_data import COLBERT, DINOV2, VIT, judged_queries, passages, products, records

from flyset import _native
from flyset._job import Job

DEFAULT_MODEL = "Xenova/all-MiniLM-L6-v2"
# One of each architecture. Those without a pooling of their own get the mean, on both sides.
SENTENCE_MODELS = (
    "sentence-transformers/all-MiniLM-L6-v2",
    "sentence-transformers/all-mpnet-base-v2",
    "distilbert/distilbert-base-uncased",
    "FacebookAI/roberta-base",
    "answerdotai/ModernBERT-base",
)
TURNS = 3
# A peer gets the quickest.
BATCHES = (4, 16)
FILES = 500
PASSAGES_PER_FILE = 20
WORDS_PER_PASSAGE = 40

# A model, the name of its peer, what loads that, and the items.
Check = tuple[str, str, Callable[[str, int], references.Encode], list[str]]


def ours(model: str, threads: int, *, is_query: bool = False) -> Callable[[list[str]], Any]:
    job = Job(threads, shows=False)
    pooling = "mean" if model in SENTENCE_MODELS else None
    encoder = _native.Encoder({"model": model, "pooling": pooling}, model in (DINOV2, VIT), None, job)
    own = encoder.for_queries() if is_query else encoder
    return lambda items: own.encode([(None, 0, items)], skips=False, job=job)[0][0]


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def least_cosine(model: str, peer: str, own: Any, theirs: Any) -> dict[str, Any]:  # noqa: ANN401
    cosines = (own * theirs).sum(axis=1) / np.linalg.norm(own, axis=1) / np.linalg.norm(theirs, axis=1)
    return {"model": model, "peer": peer, "cosine": float(cosines.min())}


def race(model: str, threads: int, reference: references.Encode, items: list[str]) -> dict[str, float]:
    own = ours(model, threads)
    own(items[:4])
    reference(items[:4], 4)
    batch = min(BATCHES, key=lambda batch: seconds(lambda: reference(items, batch)))
    turns = [(seconds(lambda: own(items)), seconds(lambda: reference(items, batch))) for _ in range(TURNS)]
    return {
        "ours": len(items) / statistics.median(own_s for own_s, _ in turns),
        "theirs": len(items) / statistics.median(their_s for _, their_s in turns),
        "ratio": statistics.median(their_s / own_s for own_s, their_s in turns),
    }


def sync(words: list[str], work: Path) -> dict[str, float]:
    def run(*arguments: str | Path) -> float:
        command = [sys.executable, "-m", "flyset", *map(str, arguments)]
        return seconds(lambda: subprocess.run(command, check=True, capture_output=True))

    (work / "manual").mkdir()
    for file in range(FILES):
        starts = ((file * PASSAGES_PER_FILE + at) * WORDS_PER_PASSAGE for at in range(PASSAGES_PER_FILE))
        sections = (f"# {start}\n\n{' '.join(words[start : start + WORDS_PER_PASSAGE])}\n\n" for start in starts)
        (work / f"manual/{file}.md").write_text("".join(sections))
    build_s = run("build", work / "manual", "--documents", "--out", work / "index")
    changed = work / "manual/7.md"
    changed.write_text(changed.read_text() + "One more sentence.\n")
    return {
        "passages": FILES * PASSAGES_PER_FILE,
        "build_s": build_s,
        "sync_s": run("sync", work / "index", work / "manual"),
    }


def main(texts: str, photos: str, work: str) -> None:
    warnings.simplefilter("ignore")
    abstracts = list(passages(Path(texts)).values())
    titles = [it["title"] for it in records(Path(texts, "corpus.jsonl")).values()]
    claims = [own[0] for own in judged_queries(Path(texts))[0].values()][:8]
    files = [str(own[0]) for own in products(Path(photos, "test"), 1).values()]
    cores = os.cpu_count() or 1
    races: list[Check] = [
        (DEFAULT_MODEL, "ONNX Runtime, titles", references.by_onnx_runtime, titles[:320]),
        (DEFAULT_MODEL, "ONNX Runtime, abstracts", references.by_onnx_runtime, abstracts[:32]),
        (COLBERT, "PyLate", references.by_pylate, abstracts[:8]),
        (DINOV2, "transformers", references.by_transformers, files[:16]),
    ]
    speed = [
        {"model": model, "peer": peer, "threads": threads, **race(model, threads, reference(model, threads), items)}
        for model, peer, reference, items in races
        for threads in (1, cores)
    ]
    checks: list[Check] = [
        *races[1:],
        (COLBERT, "PyLate, queries", functools.partial(references.by_pylate, is_query=True), claims),
        (VIT, "transformers", references.by_transformers, files[:8]),
        *(
            (it, "sentence-transformers", references.by_sentence_transformers, claims + abstracts[:1])
            for it in SENTENCE_MODELS
        ),
    ]
    cosines = [
        least_cosine(
            model, peer, ours(model, cores, is_query=items is claims)(items), reference(model, cores)(items, 4)
        )
        for model, peer, reference, items in checks
    ]
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        synced = sync(" ".join(abstracts).split(), Path(scratch))
    print(json.dumps({"speed": speed, "cosines": cosines, "sync": synced}))


if __name__ == "__main__":
    main(**json.loads(sys.argv[1]))
