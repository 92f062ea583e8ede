"""SciFact's abstracts and claims as the token vectors of ColBERTv2, from the CSV files of its public copy."""

import ast
import csv
import json
import re
from pathlib import Path

import numpy as np

from layout import find, save

MODEL = "colbert-ir/colbertv2.0"
DOCUMENT_TOKENS = 180
QUERY_TOKENS = 32
STRING_LITERAL = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*["]""")


def write(source: Path, out: Path) -> None:
    abstracts = {row["doc_id"]: _passage(row) for row in _rows(source, "corpus_train.csv")}
    # These are the claims that BEIR tests on. A claim has a row for each piece of evidence.
    claims = list({row["id"]: row for row in _rows(source, "claims_validation.csv")}.values())

    from pylate import models

    model = models.ColBERT(MODEL, document_length=DOCUMENT_TOKENS, query_length=QUERY_TOKENS)
    for part, texts in [("base", list(abstracts.values())), ("queries", [claim["claim"] for claim in claims])]:
        sets = model.encode(texts, is_query=part == "queries", show_progress_bar=True)
        save(out, part, list(abstracts), [len(vectors) for vectors in sets], np.concatenate(sets, dtype=np.float32))
    relevant = [claim["cited_doc_ids"].strip("[]").replace(",", " ").split() for claim in claims]
    (out / "relevant.json").write_text(json.dumps(relevant), encoding="utf-8")


def _rows(source: Path, name: str) -> list[dict[str, str]]:
    with find(source, f"**/{name}")[0].open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _passage(row: dict[str, str]) -> str:
    """The sentences are printed as NumPy prints an array, with no commas between them."""
    sentences = map(ast.literal_eval, STRING_LITERAL.findall(row["abstract"]))
    return " ".join([row["title"], *sentences])
