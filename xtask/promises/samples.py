"""The small inputs on which the commands and the Python package are run."""

import json
import shutil
from pathlib import Path

FIXTURES = Path("crates/search/tests/fixtures")

# More than the 10 hits that a search gives by default.
SETS = {f"s{at}": [[float(at), 1.0], [2.0, float(at % 5)]] for at in range(24)}

# The help lists these in prose only, so each is tried.
METRICS = [
    "hausdorff",
    "directed-hausdorff",
    "modified-hausdorff",
    "hausdorff-p90",
    "mean-min",
    "chamfer",
    "min",
    "max",
    "mean",
    "maxsim",
]

# The keys of `info` that show how a build without options went.
SETTINGS = ["storage", "normalize", "hasher", "bits", "winners", "seed"]


def write_table(folder: Path) -> Path:
    """`SETS` with a row for each vector. The texts are kept but not embedded, so no model is needed."""
    rows = [
        {"id": id, "vector": vector, "text": "words", "year": 2020}
        for id, vectors in SETS.items()
        for vector in vectors
    ]
    path = folder / "table.jsonl"
    path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    return path


def copy_format_1(folder: Path) -> Path:
    """An index that names a text model."""
    return Path(shutil.copytree(FIXTURES / "format-1", folder / "format-1"))
