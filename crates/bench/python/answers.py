"""How good the answers from raw texts and photos are. It takes JSON as its argument, and prints JSON."""

import json
import shutil
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

from raw_data import COLBERT, DINOV2, VIT, judged_queries, passages, products

import flyset
from flyset import _native
from flyset._job import Job

POOL_FACTORS = (1, 2, 3)
STORED_PHOTOS = 6
QUERIES_PER_PRODUCT = 2
PHOTOS_PER_QUERY = 2


def embed_once(sets: dict[str, list[str]], path: Path) -> Path:
    """Gives the file that a stopped build leaves. Its vectors are not pooled yet, and so serve every factor."""
    job = Job(threads=None, shows=False)
    encoder = _native.Encoder({"model": COLBERT}, False, None, job).resuming(path, job)
    given: list[tuple[str | None, int, list[str]]] = [(id, 0, texts) for id, texts in sets.items()]
    for start in range(0, len(given), encoder.chunk_len):
        encoder.encode(given[start : start + encoder.chunk_len], skips=False, job=job)
    return path.with_suffix(".embeddings")


def of_texts(folder: Path, work: Path) -> list[dict[str, Any]]:
    sets = {id: [text] for id, text in passages(folder).items()}
    queries, relevant = judged_queries(folder)
    embeddings = embed_once(sets, work / "texts")
    rows = []
    vectors: dict[str, Any] = {}
    for factor in POOL_FACTORS:
        path = work / f"pooled-{factor}"
        shutil.copy(embeddings, path.with_suffix(".embeddings"))
        index = flyset.Index.build(sets, path, model=COLBERT, token_pooling=factor)
        vectors = vectors or {id: index.embed(texts) for id, texts in queries.items()}
        ndcg = {method: index.eval(vectors, relevant=relevant, method=method)["ndcg"] for method in ("scan", "auto")}
        rows.append({"factor": factor, "vectors": index.info()["vectors"], **ndcg})
    return rows


def of_photos(folder: Path, model: str) -> list[dict[str, Any]]:
    index = flyset.Index.build(products(folder / "train", STORED_PHOTOS), images=True, model=model)
    queries = {
        f"{name}/{number}": index.embed(photos[number::QUERIES_PER_PRODUCT])
        for name, photos in products(folder / "test", QUERIES_PER_PRODUCT * PHOTOS_PER_QUERY).items()
        for number in range(QUERIES_PER_PRODUCT)
    }
    relevant = {query: [query.rpartition("/")[0]] for query in queries}
    ranked = index.eval(queries, k=1, relevant=relevant, metric="all")
    return [{"model": model, "metric": it["metric"], "right": it["hit_rate"]} for it in ranked]


def main(texts: str, photos: str, work: str) -> None:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        figures = {
            "texts": of_texts(Path(texts), Path(scratch)),
            "photos": [row for model in (DINOV2, VIT) for row in of_photos(Path(photos), model)],
            "photos_note": f"A product is {STORED_PHOTOS} photos from train, and a query {PHOTOS_PER_QUERY} from test.",
        }
    print(json.dumps(figures))


if __name__ == "__main__":
    main(**json.loads(sys.argv[1]))
