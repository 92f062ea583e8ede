"""Shapely geometries, anything else with `__geo_interface__`, and GeoPandas objects."""

import json
import subprocess
import sys
from decimal import Decimal
from types import SimpleNamespace

import geopandas as gpd
import numpy as np
import pytest
import shapely
from shapely.geometry import mapping

import flyset
from flyset._axes import Axes
from flyset._convert import Converter
from flyset._memory import InMemory

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*(place at 0, 0|every set has one vector)")

TRIANGLE = [[0, 0], [9, 0], [0, 9]]
HOLE = [[1, 1], [2, 1], [1, 2]]
VERTICES = {
    "POINT (1.1 2)": [[1.1, 2]],
    "MULTIPOINT (1 2, 1 2)": [[1, 2], [1, 2]],
    "LINESTRING (0 0, 9 0, 0 9, 0 0)": [*TRIANGLE, [0, 0]],
    "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3))": [[0, 0], [1, 1], [2, 2], [3, 3]],
    "POLYGON ((0 0, 9 0, 0 9, 0 0))": TRIANGLE,
    "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1))": TRIANGLE + HOLE,
    "MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0)), EMPTY, ((1 1, 2 1, 1 2, 1 1)))": TRIANGLE + HOLE,
    "GEOMETRYCOLLECTION (POINT (5 5), MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0))))": [[5, 5], *TRIANGLE],
}
ONE_DEGREE = 111_195.08


def foreign(geometry):
    """A feature of some other library."""
    return SimpleNamespace(__geo_interface__={"type": "Feature", "geometry": mapping(geometry)})


def interface(kind, coordinates):
    return SimpleNamespace(__geo_interface__={"type": kind, "coordinates": coordinates})


def parts(sets):
    members = InMemory(sets, {}, Converter(Axes.new(geo=False, axis_order=None)), pytest.fail)
    return [list(zip(member.parts, member.part_kinds, strict=True)) for member in members]


def contents(index):
    return {id: index[id].tolist() for id in index}


def points(count):
    return [shapely.Point(at, 0) for at in range(count)]


@pytest.mark.parametrize("wrap", [lambda geometry: geometry, foreign])
def test_a_geometry_is_its_vertices(wrap):
    expected = VERTICES | {"LINEARRING (0 0, 9 0, 0 9, 0 0)": TRIANGLE}
    assert contents(flyset.Index.build({text: wrap(shapely.from_wkt(text)) for text in expected})) == expected


@pytest.mark.parametrize("wrap", [lambda geometry: geometry, foreign])
def test_a_geometry_has_parts(wrap):
    expected = {
        "MULTIPOINT (1 2, 1 2)": [(0, "points")],
        "LINESTRING (0 0, 9 0, 0 9, 0 0)": [(0, "line")],
        "LINEARRING (0 0, 9 0, 0 9, 0 0)": [(0, "ring")],
        "MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0)), EMPTY, ((1 1, 2 1, 1 2, 1 1)))": [(0, "ring"), (3, "ring")],
        "GEOMETRYCOLLECTION (POINT (5 5), LINESTRING (0 0, 1 1))": [(0, "points"), (1, "line")],
    }
    assert parts([wrap(shapely.from_wkt(text)) for text in expected]) == list(expected.values())


def test_joined_geometries_keep_their_parts_and_an_array_has_none():
    rows = [shapely.Polygon(TRIANGLE, [HOLE]), shapely.LineString(HOLE)]
    joined = [(0, "ring"), (3, "hole"), (6, "line")]
    assert parts([rows, np.array(TRIANGLE)]) == [joined, []]


@pytest.mark.parametrize(
    "coordinates", [np.array(HOLE, np.float32), list(np.array(HOLE)), [map(Decimal, it) for it in HOLE]]
)
def test_an_interface_may_hold_any_numbers(coordinates):
    assert contents(flyset.Index.build([interface("LineString", coordinates)])) == {"0": HOLE}


@pytest.mark.parametrize(
    ("kind", "coordinates"),
    [("Circle", [0, 0]), ("LineString", []), ("LineString", [[0, 0], [1, 1, 1]]), ("Point", [0, "a"]), ("Point", [1])],
)
def test_a_file_gives_the_same_error(tmp_path, kind, coordinates):
    geometry = interface(kind, coordinates)
    (tmp_path / "a.geojson").write_text(json.dumps({"type": "Feature", "geometry": geometry.__geo_interface__}))
    with pytest.raises(ValueError, match="set 0: it ") as in_memory:
        flyset.Index.build([geometry])
    with pytest.raises(ValueError, match="skip_invalid=True") as in_file:
        flyset.Index.build(tmp_path / "a.geojson")
    assert str(in_memory.value).removeprefix("set 0: it ") in str(in_file.value)


def test_coordinates_that_hold_themselves_are_refused():
    endless = []
    endless.append(endless)
    with pytest.raises(ValueError, match="nested too deeply"):
        flyset.Index.build([interface("Polygon", endless)])


def test_files_give_the_same_vertices(tmp_path):
    frame = gpd.GeoDataFrame({"id": list(VERTICES)}, geometry=shapely.from_wkt(list(VERTICES)), crs=4326)
    (tmp_path / "a.geojson").write_text(json.dumps(frame.set_index("id").__geo_interface__))
    frame.to_parquet(tmp_path / "a.parquet")
    for given in (frame, tmp_path / "a.parquet"):
        assert contents(flyset.Index.build(given, id_column="id", geo=True)) == VERTICES
    assert contents(flyset.Index.build(tmp_path / "a.geojson", geo=True)) == VERTICES


def test_distances_agree_with_shapely():
    rng = np.random.default_rng(6)
    corners = [500_000, 5_400_000] + rng.uniform(0, 3, size=(41, 5, 2))
    query, *polygons = shapely.polygons(corners)
    # Between polygons Shapely would measure to their edges.
    vertices = shapely.multipoints(corners)
    truth = shapely.hausdorff_distance(vertices[0], vertices[1:])

    for given in (polygons, np.array(polygons), iter(polygons), gpd.GeoSeries(polygons), gpd.GeoSeries(polygons).array):
        index = flyset.Index.build(given)
        hits = index.search(query, k=40)
        assert [int(hit.id) for hit in hits] == list(truth.argsort())
        assert [hit.distance for hit in hits] == pytest.approx(np.sort(truth), rel=1e-5)
    assert index.search_batch([query], k=40).distances[0] == pytest.approx(np.sort(truth), rel=1e-5)
    assert flyset.distance(query, polygons[0]) == pytest.approx(truth[0], rel=1e-5)


@pytest.mark.parametrize("several", [list, np.array, gpd.GeoSeries, lambda it: gpd.GeoDataFrame(geometry=it)])
def test_several_geometries_as_one_set_are_joined(several):
    assert flyset.distance(several(points(4)), [0, 0], "mean") == 1.5


def test_a_frame_has_ids_and_rows_with_one_id_join():
    frame = gpd.GeoDataFrame({"Name": ["a", "b", "a"]}, geometry=points(3), index=[7, 8, 9])
    joined = {"a": [[0, 0], [2, 0]], "b": [[1, 0]]}
    assert list(flyset.Index.build(frame.geometry)) == ["7", "8", "9"]
    with pytest.warns(UserWarning, match='"Name" for the ids, which joins row 2'):
        assert contents(flyset.Index.build(frame)) == joined
    assert contents(flyset.Index.build(frame, id_column="name")) == joined
    assert contents(flyset.Index.build(frame.geometry, ids=frame["Name"])) == joined
    assert contents(flyset.Index.build(frame.set_index("Name"), id_column="Name")) == joined

    index = flyset.Index.build(frame.set_index("Name", append=True), id_column="Name")
    assert index.add(frame.geometry) == ["7", "8", "9"]
    assert index.search_batch(frame.geometry, k=1, only=["7", "8", "9"]).ids.tolist() == [["7"], ["8"], ["9"]]


@pytest.mark.parametrize("order", [None, "latlon", "lonlat"])
def test_geometries_are_longitude_first_whatever_arrays_are(order):
    index = flyset.Index.build(gpd.GeoSeries([shapely.Point(151, -33)], crs=4326), geo=True, axis_order=order)
    assert index[0].tolist() == ([[-33, 151]] if order == "latlon" else [[151, -33]])
    south = shapely.Point(151, -34)
    assert index.search(south)[0].distance == pytest.approx(ONE_DEGREE)
    assert flyset.distance(south, [-33, 151], geo=True, axis_order="latlon") == pytest.approx(ONE_DEGREE)


def test_the_crs_must_suit_geo():
    degrees = gpd.GeoSeries(points(2), crs=4326)
    metres = degrees.to_crs(3857)
    flyset.Index.build(metres)
    with pytest.raises(ValueError, match="3857.*degrees"):
        flyset.Index.build(metres, geo=True, skip_invalid=True)
    with pytest.raises(ValueError, match="3857"):
        flyset.Index.build(degrees, geo=True).search(metres)
    with pytest.raises(ValueError, match="grad"):
        flyset.Index.build(gpd.GeoSeries(points(2), crs=4807), geo=True)
    with pytest.warns(UserWarning, match="taken as flat.*geo=True"):
        flyset.Index.build(degrees)


def test_z_is_kept_but_not_for_places():
    peaks = [shapely.Point(7, 46, 4000), foreign(shapely.Point(8, 46, 3000))]
    assert contents(flyset.Index.build(peaks)) == {"0": [[7, 46, 4000]], "1": [[8, 46, 3000]]}
    with pytest.warns(UserWarning, match="left out the z.*geo=True") as caught:
        assert contents(flyset.Index.build(peaks, geo=True)) == {"0": [[7, 46]], "1": [[8, 46]]}
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (None, "(no geometry|missing)"),
        (shapely.Polygon(), "empty"),
        (shapely.GeometryCollection([shapely.Point()]), "empty"),
        (shapely.Point(0, np.inf), "inf at coordinate 1"),
        (shapely.Point(-33, 151), "latitude 151.*swapped"),
    ],
)
def test_a_bad_row_is_named_or_left_out(bad, cause):
    series = gpd.GeoSeries([shapely.Point(0, 0), bad, shapely.Point(2, 0)], index=["a", "b", "b"])
    with pytest.raises(ValueError, match=f"row 1 .*{cause}"):
        flyset.Index.build(series, geo=True)
    with pytest.raises((ValueError, TypeError), match=f"set 1: .*{cause}"):
        flyset.Index.build(list(series), geo=True)
    with pytest.warns(UserWarning, match="in all"), pytest.warns(UserWarning, match=f"left out: .*row 1 .*{cause}"):
        assert contents(flyset.Index.build(series, geo=True, skip_invalid=True)) == {"a": [[0, 0]], "b": [[2, 0]]}


@pytest.mark.parametrize(
    ("given", "options", "error", "cause"),
    [
        (shapely.Point(0, 0), {}, TypeError, "put it in a list"),
        (gpd.GeoSeries(points(2)), {"ids": ["a"]}, ValueError, "1 ids for 2 rows"),
        (gpd.GeoSeries(points(2)), {"lengths": [2]}, TypeError, "lengths"),
        (gpd.GeoDataFrame({"n": [1, 2]}, geometry=points(2)), {"id_column": "id"}, ValueError, '"id".*"n"'),
        (gpd.GeoDataFrame({"n": [1, None]}, geometry=points(2)), {"id_column": "n"}, ValueError, "row 1 has no id"),
        (gpd.GeoSeries([shapely.Point(0, 0), shapely.Point(0, 0, 1)], [0, 0]), {}, ValueError, "row 1 .*dimension 3"),
        ([SimpleNamespace(__geo_interface__={"type": "Circle"})], {}, ValueError, "set 0: .*Circle"),
    ],
)
def test_bad_input_names_its_cause(given, options, error, cause):
    with pytest.raises(error, match=cause):
        flyset.Index.build(given, **options)


def test_neither_library_is_imported():
    script = """
import sys, types, flyset
point = types.SimpleNamespace(__geo_interface__={"type": "Point", "coordinates": [3, 4]})
assert flyset.Index.build([point]).search([0, 0])[0].distance == 5
assert not {"shapely", "geopandas", "pandas"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
