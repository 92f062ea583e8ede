"""What the commands print and write: the keys of JSON and the columns of CSV."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

import samples
from facts import Fact, of_keys

# Each prints lines of JSON, of which the first is read.
JSON_COMMANDS = [
    "info index --format json",
    "info format-1 --format json",
    "eval index --format json",
    "search index --like s0 --format jsonl",
    "search index --like s0 --format jsonl --explain",
    "search index --like s0 --format jsonl --metric maxsim",
    "search index --like s0 --format jsonl --metric maxsim --explain",
    "info kept --format json",
    "search kept --like s0 --format jsonl --where year=2020 --show year",
    "pairs kept --within 5 --format jsonl",
    "pairs kept --within 5 --format jsonl --show year",
    "pairs kept --within 5 --format jsonl --groups --show year",
    "pairs kept -k 1 --format jsonl --metric maxsim",
    "search kept --like s0 --format jsonl --matches",
    "search index --like s0 --format jsonl --matches",
    "search kept --like s0 --format jsonl --metric sub-frechet --edges",
    "pairs kept --within 5 --format jsonl --clusters",
]
CSV_COMMANDS = [
    "search index --like s0 --format csv",
    "search index --like s0 --format csv --explain",
    "search index --like s0 --format csv --metric maxsim",
    "search kept --like s0 --format csv --show year",
    "pairs kept --within 5 --format csv --show year",
    "pairs kept --within 5 --format csv --groups --show year",
    "pairs kept --within 5 --format csv --clusters",
    "search kept --like s0 --format csv --matches",
    "search kept --like s0 --format csv --metric sub-frechet",
]
# Only their exit codes count. The last gives 1 if `--text` may be repeated, and 2 if that is wrong usage.
OTHER_COMMANDS = [
    *(f"search index --like s0 --metric {metric}" for metric in samples.METRICS),
    *(f"search kept --like s0 --metric {metric}" for metric in ("frechet", "dtw")),
    "search index",
    "search missing --text a --text b",
]


def facts(program: Path, folder: Path) -> Iterator[Fact]:
    def attempt(command: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([program, *command.split()], cwd=folder, capture_output=True, text=True, check=False)

    def run(command: str) -> str:
        ended = attempt(command)
        if ended.returncode != 0:
            raise RuntimeError(f"`flyset {command}` failed: {ended.stderr}")
        return ended.stdout

    samples.copy_format_1(folder)
    table = samples.write_table(folder)
    run(f"build {table.name} --out index --vector-column vector --text-column text")
    run(f"build {table.name} --out kept --vector-column vector --keep year")

    for command in JSON_COMMANDS:
        yield from of_keys(f"flyset {command}", json.loads(run(command).partition("\n")[0]))
    for command in CSV_COMMANDS:
        header = run(command).partition("\n")[0]
        for position, name in enumerate(header.split(","), start=1):
            yield Fact(f"flyset {command}", f"column {position} is {name}")
    for command in OTHER_COMMANDS:
        yield Fact(f"flyset {command}", f"exits with {attempt(command).returncode}")

    run("export index --out exported.jsonl")
    rows = [json.loads(line) for line in (folder / "exported.jsonl").read_text().splitlines()]
    yield from of_keys("flyset export index --out exported.jsonl", rows)

    # The help only quotes these defaults, which are the library's.
    info = json.loads(run("info index --format json"))
    for key in samples.SETTINGS:
        yield Fact("flyset build", f"by default gives the {key} {json.dumps(info.get(key))}")
