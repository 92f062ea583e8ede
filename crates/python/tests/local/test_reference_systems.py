"""An index knows its reference system, and takes no other."""

import json

import geopandas
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

import flyset

ROAD = shapely.LineString([(-3.5, 40.25), (-3.25, 40.5)])


def road(crs, id="road"):
    return geopandas.GeoDataFrame({"id": [id]}, geometry=[ROAD], crs=crs)


@pytest.mark.filterwarnings("ignore:.*flat")
@pytest.mark.parametrize(
    ("own", "other", "unit"), [(25830, 23030, "metre"), (4258, 4230, "degree"), (2263, 32118, "foot")]
)
def test_another_system_is_refused_wherever_it_comes(tmp_path, own, other, unit):
    index = flyset.Index.build(road(own))
    assert unit in index.info()["crs"]["unit"]
    for name, crs in ("own", own), ("other", other):
        road(crs, name).to_parquet(tmp_path / f"{name}.parquet")
    for call in (
        lambda: index.search(road(other)),
        lambda: index.search_batch(tmp_path / "other.parquet"),
        lambda: index.add(road(other, "lane")),
        lambda: flyset.Index.build([tmp_path / "own.parquet", tmp_path / "other.parquet"]),
    ):
        with pytest.raises(ValueError, match=rf"{own}.*{other}|{other}.*{own}"):
            call()
    assert index.add(tmp_path / "own.parquet") == ["own"]
    assert index.add(road(other, "lane"), crs=own) == ["lane"]


@pytest.mark.parametrize("crs", [4326, 7844, 6668, 9057, 4267])
def test_places_take_any_degrees_on_earth(crs):
    assert flyset.Index.build(road(crs), geo=True).search(road(crs))[0].distance == 0


@pytest.mark.parametrize("crs", [4807, 4811, "IAU_2015:30100", "ESRI:104903", 3857])
def test_places_take_nothing_else(crs):
    with pytest.raises(ValueError, match="degrees"):
        flyset.Index.build(road(crs), geo=True)


@pytest.mark.parametrize("srid", [3857, 27700])
def test_extended_wkb_states_its_system(srid):
    table = pa.table({"id": ["road"], "geom": [shapely.to_wkb(shapely.set_srid(ROAD, srid), include_srid=True)]})
    with pytest.raises(ValueError, match=str(srid)):
        flyset.Index.build(table, geo=True)


@pytest.mark.parametrize("interleaved", [True, False])
def test_geoarrow_has_the_longitude_first(interleaved):
    index = flyset.Index.build({"road": [(40.25, -3.5), (40.5, -3.25)]}, geo=True, axis_order="latlon")
    table = pa.table(road(4326).to_arrow(geometry_encoding="geoarrow", interleaved=interleaved))
    assert index.search_batch(table).distances.tolist() == [[0]]


def fixes(**columns):
    return pd.DataFrame({"track": "t", "lat": [12.5, 12.75], "lon": [30.5, 30.75]} | columns)


@pytest.mark.parametrize("lon", [-999.0, 9999.0])
def test_a_longitude_that_stands_for_none_is_refused(lon):
    with pytest.raises(ValueError, match="longitude"):
        flyset.Index.build(fixes(lon=[30.5, lon]), geo=True)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"lat": [0.0, 12.5], "lon": [0.0, 30.5]}, "0, 0"),
        ({"lat": [12.5, 0.0], "lon": [30.5, 0.0]}, "0, 0"),
        ({"N/S": "S", "E/W": "E"}, "N/S"),
    ],
)
def test_doubtful_fixes_get_a_warning(columns, words):
    with pytest.warns(UserWarning, match=words):
        flyset.Index.build(fixes(**columns), geo=True)


def column_of(kind, cells, storage, **metadata):
    """A table whose column `outline` has this type of GeoArrow."""
    marks = {"ARROW:extension:name": f"geoarrow.{kind}", "ARROW:extension:metadata": json.dumps(metadata)}
    return pa.table([["road"], cells], pa.schema([("id", pa.string()), pa.field("outline", storage, metadata=marks)]))


@pytest.mark.filterwarnings("ignore:.*measure")
@pytest.mark.parametrize(("axes", "kept"), [("xym", 2), ("xyzm", 3)])
def test_a_measure_is_no_coordinate(axes, kept):
    vertices = [[1.0, 2, 3, 4][: len(axes)], [5.0, 6, 7, 8][: len(axes)]]
    storage = pa.list_(pa.list_(pa.field(axes, pa.float64()), len(axes)))
    index = flyset.Index.build(column_of("linestring", [vertices], storage))
    assert index["road"].tolist() == [vertex[:kept] for vertex in vertices]


@pytest.mark.parametrize("crs", ["EPSG:27700", "EPSG:2154"])
def test_the_geometry_type_of_parquet_is_found_with_its_system(tmp_path, crs):
    frame = road(crs).rename_geometry("outline")

    class Geometry(pa.ExtensionType):
        def __arrow_ext_serialize__(self):
            return json.dumps({"crs": crs}).encode()

        @classmethod
        def __arrow_ext_deserialize__(cls, storage, _):
            return cls(storage, "geoarrow.wkb")

    cells = Geometry(pa.binary(), "geoarrow.wkb").wrap_array(pa.array(frame.outline.to_wkb()))
    pq.write_table(pa.table({"id": ["road"], "outline": cells}), tmp_path / "a.parquet", store_schema=False)
    index = flyset.Index.build(tmp_path / "a.parquet")
    assert (index.info()["crs"]["code"], len(index["road"])) == (crs, 2)
