"""Authors as the sets of their titles' embeddings, as in the paper's CS data."""

import csv
import shutil
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from bibliographies import Paper
from layout import HELD_OUT, save_split, shuffled

FEWEST_PAPERS = 2

Author = tuple[str, list[Paper]]


def gather(papers: Iterable[Paper], *, first_only: bool) -> list[Author]:
    by_author: defaultdict[str, dict[str, Paper]] = defaultdict(dict)
    for paper in papers:
        for name in paper.authors[:1] if first_only else paper.authors:
            by_author[name][paper.title] = paper._replace(authors=[])
    return [(name, list(own.values())) for name, own in by_author.items() if len(own) >= FEWEST_PAPERS]


def write(authors: Sequence[Author], out: Path, program: Path, rng: np.random.Generator) -> None:
    """If it is stopped, the embeddings so far stay in `out`, and the next call goes on from them."""
    authors = shuffled(authors, rng)
    names = [name for name, _ in authors]
    work = out / "work"
    work.mkdir(parents=True, exist_ok=True)
    table, index, exported = work / "titles.csv", work / "index", work / "all.npy"
    _write_table(table, authors)
    columns = ["--id-column", "author", "--text-column", "title"]
    _run(program, "build", table, *columns, "--paper", "no", "--force", "--out", index)
    _run(program, "export", index, "--force", "--out", exported)
    if (work / "all.ids.txt").read_text(encoding="utf-8").split("\n")[:-1] != names:
        raise ValueError(f"{exported} does not have the authors of {table} in their order")
    save_split(out, names, [len(papers) for _, papers in authors], np.load(exported, mmap_mode="r"))
    _write_table(out / "base.csv", authors[HELD_OUT:])
    shutil.rmtree(work)


def _write_table(path: Path, authors: Sequence[Author]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["author", "title", "venue", "year"])
        table.writerows([name, paper.title, paper.venue, paper.year] for name, papers in authors for paper in papers)


def _run(*command: str | Path) -> None:
    if subprocess.run(command, check=False).returncode != 0:
        raise ValueError(f"`flyset {command[1]}` did not finish")
