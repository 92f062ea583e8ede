import re
import shutil
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="session")
def sets():
    rng = np.random.default_rng(1)
    return {f"s{at}": rng.normal(size=(rng.integers(1, 7), 8)).astype(np.float32) for at in range(120)}


@pytest.fixture(scope="session")
def queries():
    rng = np.random.default_rng(2)
    return [rng.normal(size=(size, 8)).astype(np.float32) for size in (1, 2, 3, 5, 9)]


@pytest.fixture
def examples(tmp_path, monkeypatch):
    """Gives a document's code blocks, and a working folder like the checkout to run them in."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)

    def blocks(document, language):
        found = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / document).read_text(), re.MULTILINE | re.DOTALL)
        assert found
        return found

    return blocks
