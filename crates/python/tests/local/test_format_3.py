"""The stored indexes of format 3. Running this file wrote them, and they are never written again."""

import datetime as dt
import shutil
from pathlib import Path

import numpy as np
import pytest
import shapely

import flyset

FIXTURES = Path(__file__).parents[3] / "search/tests/fixtures/format-3"
# The options of each, and the most by which a stored coordinate differs from the given one.
CASES = {
    "shared": ({"metric": "mean-min", "paper": False}, 0),
    "4bit": ({"metric": "maxsim", "storage": "4bit"}, 3),
    "parts": ({"metric": "frechet", "geo": True, "crs": "EPSG:4326"}, 0),
}
BUILT = 60
# These are only in the log, as are the deletion of the first set and a change to the second.
# With compact storage, that change is written as a segment.
LOGGED = 3


def content(case, number):
    if case == "parts":
        ring = np.array([[0, 0], [0, 4], [4, 4]]) + number / 7 + 1
        return shapely.Polygon(ring * 2, [ring / 4 + 3]) if number % 2 else shapely.MultiLineString([ring, ring + 9])
    # Vectors are shared only from a megabyte on.
    first, count, dim = (number, 40, 128) if case == "shared" else (16 * number, 16, 16)
    rows = np.arange(first, first + count)
    return ((rows[:, None] * 512 + np.arange(dim)) * 2_654_435_761 // 512 % 1021 / 64).astype(np.float32)


def attributes(number):
    return {"day": dt.date(2024, 1, 1) + dt.timedelta(number), "tags": [f"ü{number % 3}", "x"], "n": number}


def add(call, case, numbers, **options):
    sets = {str(number): content(case, number) for number in numbers}
    return call(sets, attributes=[attributes(number) for number in numbers], types={"tags": "tags"}, **options)


def assert_is_whole(index, case):
    assert list(index) == [*map(str, [*range(2, BUILT), 1, *range(BUILT, BUILT + LOGGED)])]
    assert index.metric == CASES[case][0]["metric"]
    for id in index:
        assert index.attributes(id) == attributes(int(id)) | ({"n": -1} if id == "1" else {})
        if case != "parts":
            np.testing.assert_allclose(index[id], content(case, int(id)), atol=CASES[case][1])
    if case == "parts":
        frame = index.to_geopandas()
        assert frame.geometry.tolist() == [content(case, int(id)) for id in frame["id"]]
        assert frame.crs.to_epsg() == 4326
    query = content(case, 30)
    assert index.search(query, method="exact") == index.search(query, method="scan")
    assert index.search(query, k=1, metric="chamfer")[0].id == "30"


@pytest.mark.parametrize("case", CASES)
def test_it_opens_whole_and_loses_nothing_in_a_compaction(tmp_path, case):
    folder = shutil.copytree(FIXTURES / case, tmp_path / case)
    flyset.Index.verify(folder)
    with flyset.Index.open(folder) as index:
        assert index.info()["format_version"] == 3
        assert index.info()["logged"] == (LOGGED if case == "4bit" else LOGGED + 1)
        assert_is_whole(index, case)
        index.compact()
        assert_is_whole(index, case)


if __name__ == "__main__":
    for case, (options, _) in CASES.items():
        index = add(flyset.Index.build, case, range(BUILT), **options)
        index.set_attributes("1", {"n": -1})
        index.delete("0")
        add(index.add, case, range(BUILT, BUILT + LOGGED))
        shutil.copytree(index.path, FIXTURES / case)
