"""An index that takes one set at a time, through the Python package, beside SQLite."""

import json
import shutil
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from corpus import Corpus

import flyset

# The machine's speed drifts, so the two sides of a ratio take turns, and it is the median over this many rounds.
ROUNDS = 7
# So few adds make no flush due.
TRACED_ADDS = 2
# What a log holds at the most.
FULL_LOG_BYTES = 8 << 20


class Trial:
    """One corpus. Its indexes go in `work`, and are built with `options`."""

    def __init__(self, corpus: Corpus, work: Path, options: dict[str, Any]) -> None:
        self.sets = np.split(np.array(corpus.vectors), corpus.starts[1:])
        self.queries = corpus.queries
        self.metric = options.pop("metric")
        self._work = work
        self._options = options

    def new_path(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self._work))

    def build(self, count: int) -> flyset.Index:
        """An index of the first sets, which may be none."""
        if count == 0:
            return flyset.Index.create(self.new_path(), **self._options)
        return flyset.Index.build(self.sets[:count], self.new_path(), **self._options)

    def search_times(self, index: flyset.Index) -> list[float]:
        return timed(lambda query: index.search(query, metric=self.metric), self.queries)

    def compare(self, grown: Path, built: Path) -> dict[str, float]:
        """`auto` on one thread."""
        indexes = [flyset.Index.open(path, threads=1) for path in (grown, built)]
        rounds = [[sum(self.search_times(index)) for index in indexes] for _ in range(ROUNDS)]
        return {
            "auto_ratio": statistics.median(own / other for own, other in rounds),
            "recall": indexes[0].eval(self.queries, metric=self.metric)["recall"],
        }


def timed(work: Callable[[Any], object], items: Sequence[Any]) -> list[float]:
    """The seconds that each item takes."""
    times = []
    for item in items:
        start = time.perf_counter()
        work(item)
        times.append(time.perf_counter() - start)
    return times


def sqlite_times(trial: Trial, rows: range) -> list[float]:
    database = sqlite3.connect(trial.new_path() / "sets.db", isolation_level=None)
    database.execute("PRAGMA journal_mode=WAL")
    database.execute("PRAGMA synchronous=FULL")
    database.execute("CREATE TABLE sets (id TEXT PRIMARY KEY, vectors BLOB)")
    insert = "INSERT INTO sets VALUES (?, ?)"
    times = timed(lambda row: database.execute(insert, (str(row), trial.sets[row].tobytes())), rows)
    database.close()
    return times


def single_adds(trial: Trial, rows: range) -> dict[str, float]:
    """Adds these sets one by one to an index of all before them."""
    index = trial.build(rows.start)
    sqlite = sqlite_times(trial, rows)
    times = timed(lambda row: index.add({str(row): trial.sets[row]}), rows)
    (closing,) = timed(flyset.Index.close, [index])
    sqlite += sqlite_times(trial, rows)
    return {
        "mean_ms": 1e3 * statistics.mean(times),
        "sqlite_ms": 1e3 * statistics.mean(sqlite),
        "p99_over_median": float(np.percentile(times, 99)) / statistics.median(times),
        "close_s": closing,
        **trial.compare(index.path, trial.build(rows.stop).path),
    }


def batched_adds(trial: Trial, adds: int) -> dict[str, float]:
    """Grows an empty index to the whole corpus. The CPU time includes every merge."""
    start = time.process_time()
    built = trial.build(len(trial.sets))
    building = time.process_time() - start
    start = time.process_time()
    with trial.build(0) as grown:
        for rows in np.array_split(np.arange(len(trial.sets)), adds):
            grown.add(trial.sets[rows[0] : rows[-1] + 1])
    return {"cpu_ratio": (time.process_time() - start) / building, **trial.compare(grown.path, built.path)}


def searches_beside_adds(trial: Trial) -> dict[str, float]:
    """One thread searches the whole corpus, and another adds its sets again, with a little noise and new ids."""
    index = flyset.Index.open(trial.build(len(trial.sets)).path, threads=1)
    trial.search_times(index)
    idle = [time for _ in range(ROUNDS) for time in trial.search_times(index)]
    is_done = threading.Event()
    noise = np.random.default_rng(0).normal(scale=trial.sets[0].std() / 2, size=trial.sets[0].shape[1])
    noise = noise.astype(np.float32)

    def add_without_pause() -> None:
        while not is_done.is_set():
            index.add([trial.sets[len(index) % len(trial.sets)] + noise])

    adder = threading.Thread(target=add_without_pause)
    adder.start()
    busy = [time for _ in range(ROUNDS) for time in trial.search_times(index)]
    is_done.set()
    adder.join()
    added = len(index) - len(trial.sets)
    index.close()
    return {"p99_ratio": float(np.percentile(busy, 99) / np.percentile(idle, 99)), "added": added}


def opening(trial: Trial) -> dict[str, float]:
    """Opens an index whose log is as full as one can be, as a process that was killed leaves it."""
    plain = trial.build(len(trial.sets)).path
    full = shutil.copytree(plain, trial.new_path() / "index")
    # Each set's frame takes some more bytes than its vectors do.
    fitting = np.cumsum([vectors.nbytes + 64 for vectors in trial.sets[:2048]]) < FULL_LOG_BYTES
    arrays = trial.new_path() / "sets.npz"
    np.savez(arrays, *trial.sets[: fitting.sum()])
    script = "import flyset, numpy, os, sys; index = flyset.Index.open(sys.argv[1]);"
    script += "index.add(list(numpy.load(sys.argv[2]).values())); os._exit(0)"
    subprocess.run([sys.executable, "-c", script, full, arrays], check=True)
    # A new process has no memory at hand to use again.
    script = "import flyset, sys, time; start = time.perf_counter(); flyset.Index.open(sys.argv[1]);"
    script += "print(time.perf_counter() - start)"

    def seconds(path: Path) -> float:
        return float(subprocess.check_output([sys.executable, "-c", script, path]))

    extra = statistics.median(seconds(full) - seconds(plain) for _ in range(ROUNDS))
    return {"extra_ms": 1e3 * extra, "logged": flyset.Index.open(full).info()["logged"]}


def syncs_per_add(trial: Trial) -> float | None:
    """Counted by strace, where there is one."""
    if shutil.which("strace") is None:
        return None
    array, calls = trial.new_path() / "set.npy", trial.new_path() / "calls.txt"
    np.save(array, trial.sets[0])
    script = "import flyset, numpy, sys; index = flyset.Index.open(sys.argv[1]); vectors = numpy.load(sys.argv[2]);"
    script += f"[index.add([vectors]) for _ in range({TRACED_ADDS})]"
    tracing = ["strace", "-f", "-o", str(calls), "-e", "trace=fsync,fdatasync,sync_file_range,syncfs,msync"]
    subprocess.run([*tracing, sys.executable, "-c", script, trial.build(0).path, array], check=True)
    return sum("sync" in line and "resumed" not in line for line in calls.read_text().splitlines()) / TRACED_ADDS


def measure(corpus: str, work: str, adds: int, batches: int, options: dict[str, Any]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory(dir=work) as folder:
        trial = Trial(Corpus(Path(corpus)), Path(folder), options)
        count = len(trial.sets)
        return {
            "from_empty": single_adds(trial, range(adds)),
            "onto_built": single_adds(trial, range(count - adds, count)),
            "syncs": syncs_per_add(trial),
            "batched": batched_adds(trial, batches),
            "beside_adds": searches_beside_adds(trial),
            "opening": opening(trial),
        }


if __name__ == "__main__":
    print(json.dumps(measure(**json.loads(sys.argv[1]))))
