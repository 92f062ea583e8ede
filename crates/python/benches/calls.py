"""What a search from Python adds to one in Rust: `python calls.py INDEX QUERIES.npy`, with flyset installed."""

import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import flyset

ROUNDS = 15


def main(folder: str, file: str) -> None:
    index, lengths = flyset.Index.open(folder, threads=1), np.load(Path(file).with_suffix(".lengths.npy"))
    queries = np.split(np.load(file), np.cumsum(lengths)[:-1])
    command = [sys.executable, "-m", "flyset", "eval", folder, "--query", file, "--threads", "1", "--format", "json"]
    pairs = []
    for _ in range(ROUNDS):
        rust = json.loads(subprocess.check_output(command))["latency"]["mean_ms"]
        start = time.perf_counter()
        for query in queries:
            index.search(query)
        pairs.append(((time.perf_counter() - start) * 1e3 / len(queries), rust))
    python, rust = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"Python {python:.3f} ms, Rust {rust:.3f} ms, ratio {statistics.median(a / b for a, b in pairs):.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
