import functools
import subprocess
import sys

import pytest
import tiny_models

import flyset


@pytest.fixture(scope="session")
def build():
    """Random hash codes spare each build the training."""
    return lambda *args, **options: flyset.Index.build(*args, hasher="fly", bits=128, winners=8, **options)


@pytest.fixture(scope="session")
def index(build, sets):
    return build(sets)


@pytest.fixture(scope="session")
def tiny(tmp_path_factory):
    """Gives the folder of a tiny model."""
    return functools.cache(lambda name: tiny_models.write(name, tmp_path_factory.mktemp("model")))


@pytest.fixture
def command(tmp_path):
    """Runs the flyset command in a test's folder, and gives all that it printed."""

    def run(*arguments, status=0):
        words = [sys.executable, "-m", "flyset", *map(str, arguments)]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    return run
