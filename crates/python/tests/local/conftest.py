import pytest

import flyset


@pytest.fixture(scope="session")
def build():
    """Random hash codes spare each build the training."""
    return lambda *args, **options: flyset.Index.build(*args, hasher="fly", bits=128, winners=8, **options)


@pytest.fixture(scope="session")
def index(build, sets):
    return build(sets)
