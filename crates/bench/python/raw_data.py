"""Texts in BEIR's layout, and photos with a folder for each product."""

import csv
import json
from pathlib import Path

COLBERT = "colbert-ir/colbertv2.0"
DINOV2 = "facebook/dinov2-small"
VIT = "google/vit-base-patch16-224"


def records(file: Path) -> dict[str, dict[str, str]]:
    return {it["_id"]: it for it in map(json.loads, file.read_text().splitlines())}


def passages(folder: Path) -> dict[str, str]:
    return {id: f"{it['title']} {it['text']}" for id, it in records(folder / "corpus.jsonl").items()}


def judged_queries(folder: Path) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Each query as a set of one text, and the ids that are relevant to it."""
    relevant: dict[str, list[str]] = {}
    for query, id, _ in list(csv.reader((folder / "qrels/test.tsv").read_text().splitlines(), delimiter="\t"))[1:]:
        relevant.setdefault(query, []).append(id)
    queries = records(folder / "queries.jsonl")
    return {id: [queries[id]["text"]] for id in relevant}, relevant


def products(folder: Path, count: int) -> dict[str, list[Path]]:
    """So many photos of each, evenly spread over its files."""
    photos: dict[str, list[Path]] = {}
    for file in sorted(folder.rglob("*.jpg")):
        photos.setdefault(file.parent.name, []).append(file)
    return {name: [files[at * len(files) // count] for at in range(count)] for name, files in photos.items()}
