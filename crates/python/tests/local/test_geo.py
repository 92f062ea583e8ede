"""Places on the globe, against the haversine formula. Arrays here are latitude first."""

import contextlib

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import flyset

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RADIUS = 6_371_008.8
REGIONS = {"date line": (-17, 180), "north pole": (90, 0), "south pole": (-90, 0), "Sydney": (-33.87, 151.21)}
METRICS = {
    "hausdorff": lambda matrix: max(matrix.min(0).max(), matrix.min(1).max()),
    "chamfer": lambda matrix: matrix.min(0).mean() + matrix.min(1).mean(),
    "min": np.min,
}
SYDNEY = [[-33.87, 151.21]]


def haversine(a, b):
    lat_a, lon_a = np.radians(a).T[:, :, None]
    lat_b, lon_b = np.radians(b).T[:, None, :]
    squared = np.sin((lat_a - lat_b) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_a - lon_b) / 2) ** 2
    return 2 * RADIUS * np.arcsin(np.sqrt(squared))


def track(rng, region):
    lat, lon = REGIONS[region]
    size = rng.integers(1, 7)
    lats = lat - np.sign(lat) * rng.uniform(0, 0.01, size)
    spread = 180 if "pole" in region else 0.01
    lons = lon + rng.uniform(-spread, spread, size)
    return np.column_stack([lats, np.where(lons > 180, lons - 360, lons)])


def frame(places, columns=("lat", "lon")):
    return pd.DataFrame(places, columns=["lat", "lon"])[list(columns)]


def table(sets, columns=("lat", "lon")):
    return pd.concat(frame(places, columns).assign(id=id) for id, places in sets.items())


@pytest.fixture(scope="module")
def tracks():
    rng = np.random.default_rng(4)
    return {f"{region} {at}": track(rng, region) for region in REGIONS for at in range(15)}


@pytest.fixture(scope="module")
def stated(tracks):
    return flyset.Index.build(tracks, geo=True, axis_order="latlon")


@pytest.fixture(scope="module")
def named(tracks):
    return flyset.Index.build(table(tracks), geo=True)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("region", REGIONS)
def test_distances_are_great_circle_metres(stated, named, tracks, region, metric):
    query = track(np.random.default_rng(5), region)
    truth = sorted((METRICS[metric](haversine(query, places)), id) for id, places in tracks.items())[:20]
    distances, ids = zip(*truth, strict=True)
    for index in (stated, named):
        hits = index.search(query, k=20, metric=metric, axis_order="latlon")
        assert tuple(hit.id for hit in hits) == ids
        assert [hit.distance for hit in hits] == pytest.approx(distances, rel=1e-5)
        assert len(index.search(frame(query), metric=metric, within=(distances[4] + distances[5]) / 2)) == 5

    nearest = tracks[ids[0]]
    expected = pytest.approx(distances[0], rel=1e-5)
    assert flyset.distance(query, nearest, metric, geo=True, axis_order="latlon") == expected
    assert flyset.distance(query[:, ::-1], nearest[:, ::-1], metric, geo=True, axis_order="lonlat") == expected
    assert flyset.distance(frame(query), frame(nearest, ("lon", "lat")), metric, geo=True) == expected


def test_a_stated_order_holds_for_later_arrays(stated, tracks):
    query = tracks["Sydney 3"]
    hits = stated.search(query)
    assert hits[0].id == "Sydney 3"
    assert stated.search(query[:, ::-1], axis_order="lonlat") == hits
    assert flyset.Index.open(stated.path).search(query) == hits
    np.testing.assert_array_equal(stated["Sydney 3"], query)


def test_after_names_every_array_must_state_its_order(tracks):
    index = flyset.Index.build(table(tracks), geo=True)
    query = tracks["Sydney 3"]
    np.testing.assert_array_equal(index["Sydney 3"], query[:, ::-1])
    calls = [
        lambda **order: index.search(query, **order),
        lambda **order: index.explain(query, **order),
        lambda **order: index.search_batch([query], **order),
        lambda **order: index.search_batch(pa.table({"vector": query.tolist()}), **order),
        lambda **order: index.eval([query], **order),
        lambda **order: index.add({"copy": query}, skip_invalid=True, **order),
    ]
    for call in calls:
        with pytest.raises(ValueError, match='axis_order="latlon" or axis_order="lonlat"'):
            call()
        call(axis_order="latlon")
    assert index.search(like="Sydney 3", k=1) == [flyset.Hit("copy", 0)]


@pytest.mark.parametrize("columns", [("lat", "lon"), ("lon", "lat")])
@pytest.mark.parametrize("library", [pd.DataFrame, pl.from_pandas, pa.table])
def test_tables_are_known_by_their_names(stated, named, tracks, library, columns):
    query = library(frame(tracks["date line 2"], columns).assign(speed=1.5))
    for index in (stated, named):
        assert index.search(query, k=1) == [flyset.Hit("date line 2", 0)]
        assert index.explain(query, k=1)["hits"][0]["distance"] == 0
        assert list(index.search_batch(library(table(tracks, columns)), k=1).ids[:, 0]) == list(tracks)


def test_groups_of_a_frame_are_sets(tracks):
    groups = dict(iter(table(tracks, ("lon", "lat")).groupby("id")))
    index = flyset.Index.build(groups, geo=True, axis_order="latlon")
    assert all(np.array_equal(index[id], places) for id, places in tracks.items())


@pytest.mark.parametrize("name", ["a.parquet", "a.jsonl", "a.npy"])
def test_an_export_builds_again(stated, tracks, tmp_path, name):
    with pytest.warns(UserWarning, match="axis_order") if name == "a.npy" else contextlib.nullcontext():
        stated.export(tmp_path / name)
    again = flyset.Index.build(tmp_path / name, geo=True, axis_order="latlon")
    assert all(np.array_equal(again[id], places) for id, places in tracks.items())


def test_names_without_geo_get_a_warning(tracks):
    with pytest.warns(UserWarning) as of_build:
        flyset.Index.build(table(tracks))
    with pytest.warns(UserWarning) as of_distance:
        assert flyset.distance(frame([[3.0, 4.0]]), [0, 0]) == 5
    for caught in (of_build, of_distance):
        assert sum("taken as flat; build with geo=True" in str(warning.message) for warning in caught) == 1


@pytest.mark.parametrize(
    ("given", "options", "cause"),
    [
        ([SYDNEY], {"geo": True}, 'set 0: .*add axis_order="latlon" or'),
        ([SYDNEY], {"axis_order": "latlon"}, "geo=True"),
        ([SYDNEY], {"geo": True, "axis_order": "xy"}, "'xy', but must be"),
        ([[[1, 2, 3]]], {"geo": True, "axis_order": "latlon"}, "set 0: .*dimension 3"),
        (
            {"gulf": [[1, 1]], "Sydney": SYDNEY},
            {"geo": True, "axis_order": "lonlat"},
            'set 1: .*latitude 151.21.*axis_order="latlon".*Sydney',
        ),
        (pa.table({"id": ["a"], "vector": SYDNEY}), {"geo": True, "axis_order": "lonlat"}, 'row 0.*order="latlon"'),
        (table({"a": [[151.21, -33.87]]}), {"geo": True}, r"row 0.*swapped.*\(skip_invalid=True"),
    ],
)
def test_bad_places_name_their_cause_and_leave_nothing(tmp_path, given, options, cause):
    with pytest.raises(ValueError, match=cause):
        flyset.Index.build(given, tmp_path / "index", **options)
    assert not list(tmp_path.iterdir())


def test_bad_queries_name_their_cause(stated, tracks):
    with pytest.raises(ValueError, match='the query: .*axis_order="latlon"'):
        stated.search(SYDNEY, axis_order="lonlat")
    with pytest.raises(ValueError, match="holds 60 sets.*search_batch"):
        stated.search(table(tracks))
    with pytest.raises(ValueError, match='the second set: .*axis_order="latlon"'):
        flyset.distance([0, 0], SYDNEY, geo=True, axis_order="lonlat")
    with pytest.raises(ValueError, match="geo=True"):
        flyset.Index.build([SYDNEY]).search(SYDNEY, axis_order="latlon")
