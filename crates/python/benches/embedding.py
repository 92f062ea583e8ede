"""Embedding beside ONNX Runtime: `python embedding.py MODEL_FOLDER TEXTS.txt`.

It needs flyset, onnxruntime, and tokenizers before 1.0. Both sides tokenize, batch by length, pool and normalise.
"""

import functools
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from tokenizers import Tokenizer

import flyset

Vectors = NDArray[np.float32 | np.float64]


def reference(session: onnxruntime.InferenceSession, tokenizer: Tokenizer, batch: int, texts: list[str]) -> Vectors:
    tokens = [tokenizer.encode(text).ids for text in texts]
    order, parts = np.argsort([len(ids) for ids in tokens]), []
    for start in range(0, len(texts), batch):
        rows = [tokens[at] for at in order[start : start + batch]]
        ids = np.array([row + [0] * (len(rows[-1]) - len(row)) for row in rows])
        mask = (ids != 0).astype(np.int64)
        states = session.run(None, {"input_ids": ids, "attention_mask": mask, "token_type_ids": 0 * ids})[0]
        sums = np.einsum("btd,bt->bd", states, mask.astype(np.float32))
        parts.append(sums / np.linalg.norm(sums, axis=1, keepdims=True))
    vectors: Vectors = np.concatenate(parts)[np.argsort(order)]
    return vectors


def rate(embed: Callable[[list[str]], Vectors], texts: list[str]) -> tuple[float, Vectors]:
    embed(texts[:64])
    start = time.perf_counter()
    vectors = embed(texts)
    return len(texts) / (time.perf_counter() - start), vectors


def main(model: str, file: str) -> None:
    texts = list(dict.fromkeys(Path(file).read_text().splitlines()))
    tokenizer = Tokenizer.from_file(f"{model}/tokenizer.json")
    tokenizer.no_padding()
    tokenizer.enable_truncation(256)
    for threads in (1, os.cpu_count()):
        index = flyset.Index.build([["text"]], model=model, pooling="mean", threads=threads, hasher="fly")
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        session = onnxruntime.InferenceSession(f"{model}/model.onnx", options)
        ours, vectors = rate(index.embed, texts)
        runs = [rate(functools.partial(reference, session, tokenizer, batch), texts) for batch in (8, 32, 128)]
        theirs, cosine = max(run[0] for run in runs), (vectors * runs[0][1]).sum(axis=1).min()
        print(f"{threads} threads: flyset {ours:.0f} texts/s, ONNX Runtime {theirs:.0f}, least cosine {cosine:.7f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
