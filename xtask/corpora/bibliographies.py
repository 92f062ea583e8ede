"""Papers, from checkouts of two public bibliographies."""

import gzip
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from layout import find


class Paper(NamedTuple):
    title: str
    authors: list[str]
    venue: str
    year: str


def dblp(source: Path) -> Iterator[Paper]:
    """From davidar/dblp.yaml, which has a BibTeX file for each venue, with each field on one line."""
    for path in find(source, "**/*.bib"):
        fields: dict[str, str] = {}
        for line in path.read_text(encoding="utf-8", errors="replace").split("\n"):
            name, has_value, value = line.strip().partition(" = {")
            if has_value:
                fields[name] = value.removesuffix(",").removesuffix("}")
            elif line == "}":
                if fields.get("author") and fields.get("title", "").strip():
                    yield Paper(fields["title"], fields["author"].split(" and "), path.stem, fields.get("year", ""))
                fields = {}


def ml_anthology(source: Path) -> Iterator[Paper]:
    """From rbnyng/mlanthology. A title that repeats, as a workshop paper's may, is taken once."""
    seen = set()
    for path in find(source, "data/legacy/*.jsonl.gz", "data/papers/*.json.gz"):
        with gzip.open(path, "rt", encoding="utf-8") as file:
            records = list(map(json.loads, file)) if ".jsonl" in path.suffixes else json.load(file)["papers"]
        for record in records:
            title = _spaced(record["title"])
            names = [_spaced(f"{author['given']} {author['family']}") for author in record["authors"]]
            if title and any(names) and title.casefold() not in seen:
                seen.add(title.casefold())
                yield Paper(title, [name for name in names if name], record["venue"], str(record["year"]))


def _spaced(text: str) -> str:
    return " ".join(text.split())
