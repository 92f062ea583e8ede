"""One stage of load on `flyset serve`, from wrk, on Linux. It takes JSON as its argument, and prints JSON."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from corpus import load

from flyset import _wire

SCRIPT = Path(__file__).with_suffix(".lua")
SECONDS = 3
# A server that takes no CPU time for so many seconds has no merge left to do.
REST = 1
# The sets that the writers of the mixed load keep replacing, so that the index does not grow.
REPLACED_SETS = 3000


class Served:
    """The index, in a server of its own. If it is to be written to, that is a copy."""

    def __init__(self, index: Path, corpus: str, scratch: Path, is_written: bool = True) -> None:
        # A fresh copy is mapped in small pages, where the files that the library searches have huge ones.
        shutil.copytree(index, scratch / "index", copy_function=shutil.copy2 if is_written else os.link)
        # Otherwise the first writes would wait for the copy.
        os.sync()
        command = [sys.executable, "-m", "flyset", "serve", str(scratch / "index"), "--port", "0"]
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        self._url = (self.process.stderr.readline() if self.process.stderr else "").split()[-1]
        self._scratch = scratch
        queries = load(corpus).queries
        packed = [{"vectors": _wire.from_set(query)["vectors"]} for query in queries]
        bodies = {
            "packed": packed,
            "lists": [{"vectors": query.tolist()} for query in queries],
            "adds": [{"sets": [own]} for own in packed],
            "replacements": [
                {"sets": [packed[at % len(packed)] | {"id": f"new {at}"}], "replace": True}
                for at in range(REPLACED_SETS)
            ],
        }
        for name, own in bodies.items():
            (scratch / name).write_text("".join(json.dumps(body) + "\n" for body in own))

    def start(self, bodies: str, clients: int, seconds: int = SECONDS) -> subprocess.Popen[str]:
        url = f"{self._url}/indexes/index/{'search' if bodies in ('packed', 'lists') else 'sets'}"
        flags = ["-t1", f"-c{clients}", f"-d{seconds}s", "--timeout", "60s", "-s", str(SCRIPT)]
        return subprocess.Popen(
            ["wrk", *flags, url, "--", str(self._scratch / bodies)], stdout=subprocess.PIPE, text=True
        )

    def run(self, bodies: str, clients: int, seconds: int = SECONDS) -> dict[str, float]:
        return finish(self.start(bodies, clients, seconds))

    def cpu_ms(self) -> float:
        ticks = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        return 1e3 * sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")

    def wait_for_merges(self) -> None:
        before = None
        while before != (now := self.cpu_ms()):
            before = now
            time.sleep(REST)

    def megabytes(self) -> float:
        return int(Path(f"/proc/{self.process.pid}/status").read_text().split("RssAnon:")[1].split()[0]) * 1024 / 1e6


def finish(wrk: subprocess.Popen[str]) -> dict[str, float]:
    figures: dict[str, float] = json.loads(wrk.communicate()[0].splitlines()[-1])
    if figures["errors"]:
        raise RuntimeError(f"{figures['errors']} requests failed")
    return figures


def searches(served: Served, _: int) -> dict[str, float]:
    served.run("packed", 1, 1)
    figures = {"median_ms": served.run("packed", 1)["median_ms"]}
    for bodies in ("packed", "lists"):
        before = served.cpu_ms()
        requests = served.run(bodies, 4)["requests"]
        figures[f"{bodies}_cpu_ms"] = (served.cpu_ms() - before) / requests
    return figures


def writes(served: Served, _: int) -> dict[str, float]:
    served.run("packed", 1, 1)
    figures = {"idle_p99_ms": served.run("packed", 1)["p99_ms"]}
    writers = served.start("adds", 4)
    figures["busy_p99_ms"] = served.run("packed", 1)["p99_ms"]
    finish(writers)
    for clients in (1, 16):
        served.wait_for_merges()
        done = served.run("adds", clients)
        figures[f"adds_by_{clients}"] = done["requests"] / done["seconds"]
    return figures


def soak(served: Served, seconds: int) -> dict[str, float]:
    """A merge takes memory for a while, so each figure is the median of a tenth of the time."""
    clients = [served.start(bodies, 2, seconds) for bodies in ("packed", "lists", "replacements")]
    samples = []
    for _ in range(seconds):
        time.sleep(1)
        samples.append(served.megabytes())
    for client in clients:
        finish(client)
    tenth = seconds // 10
    return {
        "early_mb": statistics.median(samples[tenth // 2 :][:tenth]),
        "late_mb": statistics.median(samples[-tenth:]),
    }


def main(stage: str, index: str, corpus: str, work: str, seconds: int) -> None:
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        served = Served(Path(index), corpus, Path(scratch), is_written=stage != "searches")
        try:
            figures = {"searches": searches, "writes": writes, "soak": soak}[stage](served, seconds)
        finally:
            served.process.terminate()
            served.process.wait()
    print(json.dumps(figures))


if __name__ == "__main__":
    main(**json.loads(sys.argv[1]))
