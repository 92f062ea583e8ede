"""A build of text that is stopped, and started again."""

import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import flyset

TEXTS = 2200
# A block of the file holds 1,024 texts, each with a key of 16 bytes and 384 floats.
BLOCK_BYTES = 1024 * (16 + 384 * 4)


def test_a_killed_build_goes_on_with_the_vectors_that_it_saved(tmp_path):
    table = tmp_path / "texts.csv"
    table.write_text("id,text\n" + "".join(f"s{at // 2},item {at}\n" for at in range(TEXTS)))
    saved = tmp_path / "index.embeddings"
    command = [sys.executable, "-m", "flyset", "build", table, "--text-column", "text", "--out", tmp_path / "index"]
    with subprocess.Popen([*command, "--threads", "1"]) as build:
        while not saved.exists() or saved.stat().st_size < BLOCK_BYTES + 32:
            assert build.poll() is None
            time.sleep(0.01)
        build.send_signal(signal.SIGKILL)
    first_block = saved.read_bytes()[: BLOCK_BYTES + 32]
    kept = tmp_path / "kept"
    kept.hardlink_to(saved)

    with pytest.warns(UserWarning, match="(1000|2000) embeddings in .*index.embeddings are used again"):
        index = flyset.Index.build(table, path=tmp_path / "index", text_column="text")
    assert not saved.exists()
    # Every text that is embedded is written, so this size shows that none was embedded twice.
    assert kept.stat().st_size == 16 + 3 * 16 + TEXTS * (16 + 384 * 4)
    assert kept.read_bytes().startswith(first_block)
    fresh = flyset.Index.build({"s0": ["item 0", "item 1"], "s1099": ["item 2198", "item 2199"]})
    for name in ("s0", "s1099"):
        np.testing.assert_allclose(index[name], fresh[name], atol=1e-5)
