"""Map files that GDAL wrote, and exports that it reads."""

import json
import random
import subprocess
import sys
import warnings
import zipfile

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import flyset

pytestmark = pytest.mark.filterwarnings("ignore:a place at 0, 0")

GEOMETRIES = [
    "POLYGON ((0 0, 0 4, 4 4, 4 0, 0 0), (1 1, 2 1, 2 2, 1 1))",
    "MULTIPOLYGON (((10 0, 10 1, 11 1, 10 0)), ((12 0, 12 3, 15 3, 12 0), (12.5 2, 13 2, 13 2.5, 12.5 2)))",
    "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3, 4 2))",
    "LINESTRING (5 5, 6 7.123456789012)",
    "MULTIPOINT (1 2, 3 4)",
    "POINT (7 8)",
]


def layer(wkts=GEOMETRIES, crs=4326):
    names = [f"Größe {at}" for at in range(len(wkts))]
    return geopandas.GeoDataFrame({"name": names, "rank": range(len(wkts))}, geometry=shapely.from_wkt(wkts), crs=crs)


def assert_same(found, frame):
    found = found.set_index("id").loc[frame["name"]]
    assert found["rank"].tolist() == frame["rank"].tolist()
    for got, wanted in zip(found.geometry, frame.geometry, strict=True):
        assert got.equals(wanted), (got, wanted)


@pytest.mark.parametrize("name", ["a.gpkg", "a.fgb", "a.kml", "a.geojson"])
def test_every_kind_of_geometry_comes_back(build, tmp_path, name):
    layer().to_file(tmp_path / name, driver={"a.kml": "KML"}.get(name))
    index = build(tmp_path / name, geo=True, id_column="name", keep=["rank"])
    assert_same(index.to_geopandas(), layer())


@pytest.mark.parametrize("kinds", [slice(0, 2), slice(2, 4), slice(4, 5), slice(5, 6)])
@pytest.mark.parametrize(("name", "encoding"), [("a.shp", "utf-8"), ("a.shp", "cp1252"), ("a.shp.zip", "utf-8")])
def test_a_shapefile_has_its_system_and_its_encoding(build, tmp_path, kinds, name, encoding):
    frame = layer(GEOMETRIES[kinds], 25832)
    frame.to_file(tmp_path / name, encoding=encoding)
    found = build(tmp_path / name, id_column="name", keep=["rank"]).to_geopandas()
    assert_same(found, frame)
    assert found.crs.to_epsg() == 25832


def test_a_geopackage_of_two_layers_says_which_it_took(build, tmp_path):
    layer().to_file(tmp_path / "a.gpkg", layer="all")
    layer(GEOMETRIES[:2]).to_file(tmp_path / "a.gpkg", layer="areas")
    with pytest.warns(UserWarning, match='took the layer "all", and passed over "areas"'):
        assert len(build(tmp_path / "a.gpkg")) == 6
    assert len(build(tmp_path / "a.gpkg", geo=True, layer="areas")) == 2


@pytest.mark.parametrize("encode", [shapely.to_wkt, lambda it: shapely.to_wkb(it, hex=True)])
def test_a_cell_may_hold_a_geometry(build, tmp_path, encode):
    frame = layer(GEOMETRIES[:3])
    pd.DataFrame(frame[["name", "rank"]]).assign(geometry=encode(frame.geometry.values)).to_csv(
        tmp_path / "a.csv", index=False
    )
    assert_same(build(tmp_path / "a.csv", id_column="name", keep=["rank"]).to_geopandas(), frame)


@pytest.mark.parametrize(
    ("name", "read"), [("a.geojson", geopandas.read_file), ("a.geoparquet", geopandas.read_parquet)]
)
@pytest.mark.parametrize("crs", [4326, 25832])
def test_an_export_keeps_parts_and_rings(build, tmp_path, name, read, crs):
    build(layer(crs=crs), geo=crs == 4326, id_column="name", keep=["rank"]).export(tmp_path / name)
    frame = read(tmp_path / name)
    assert_same(frame, layer())
    assert frame.crs.equals(crs, ignore_axis_order=True)
    assert_same(build(tmp_path / name, geo=crs == 4326, keep=["rank"]).to_geopandas(), layer())


def test_gpx_has_segments_times_and_empty_tracks(build, tmp_path):
    fix = '<trkpt lat="{0}" lon="1"><time>2024-06-03T08:00:0{0}Z</time></trkpt>'.format
    (tmp_path / "day.gpx").write_text(
        f"<gpx><trk/><trk><trkseg>{fix(1)}{fix(2)}</trkseg><trkseg>{fix(3)}{fix(4)}</trkseg></trk></gpx>"
    )
    with pytest.warns(UserWarning, match="empty tracks"):
        index = build(tmp_path / "day.gpx", geo=True, keep=["time"])
    assert index.to_geopandas().geometry[0].wkt == "MULTILINESTRING ((1 1, 1 2), (1 3, 1 4))"
    assert [time.second for time in index.attributes("day")["time"]] == [1, 2, 3, 4]


def test_xml_expands_no_entity(build, tmp_path):
    (tmp_path / "secret").write_text("hidden")
    (tmp_path / "a.gpx").write_text(
        f'<!DOCTYPE gpx [<!ENTITY e SYSTEM "file://{tmp_path}/secret">]>'
        '<gpx><trk><name>&e;</name><trkseg><trkpt lat="1" lon="1"/></trkseg></trk></gpx>'
    )
    with pytest.raises(ValueError, match="entit"):
        build(tmp_path / "a.gpx", geo=True, keep=["name"])


def test_an_archive_has_a_limit(build, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", b"<kml>" + b" " * (65 << 20))
    with pytest.raises(ValueError, match="unpack"):
        build(tmp_path / "a.kmz", geo=True)


def test_rows_are_sorted_by_a_column_or_get_a_warning(build):
    times = pd.to_datetime([3, 1, 2, 0], unit="m")
    fixes = pd.DataFrame({"trip": "a", "x": [3.0, 1.0, 2.0, 0.0], "y": 0.0, "time": times})
    with pytest.warns(UserWarning, match="order_by"):
        assert build(fixes, id_column="trip")["a"][:, 0].tolist() == [3, 1, 2, 0]
    index = build(fixes, id_column="trip", order_by="time")
    index.add(fixes.assign(trip="b"))
    assert index["a"][:, 0].tolist() == index["b"][:, 0].tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(("name", "damaged"), [("a.shp", "a.shp"), ("a.shp", "a.dbf"), ("a.fgb",) * 2, ("a.gpkg",) * 2])
def test_damaged_files_are_read_or_refused(tmp_path, name, damaged):
    layer(GEOMETRIES[:2]).to_file(tmp_path / name)
    whole = np.frombuffer((tmp_path / damaged).read_bytes(), np.uint8)
    index = flyset.Index.build(tmp_path / name, geo=True)
    # Most of a database is empty, so the damage goes near to bytes that are not zero.
    used = np.flatnonzero(whole).tolist()
    rng = random.Random(1)
    refused = 0
    for _ in range(400):
        data = whole.copy()
        for at in rng.choices(used, k=3):
            data[min(at + rng.randrange(4), len(data) - 1)] = rng.choice([0, 127, 255, rng.randrange(256)])
        (tmp_path / damaged).write_bytes(data.tobytes())
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                index.search_batch(tmp_path / name, k=1, keep=["*"])
        except (ValueError, OSError) as error:
            assert "a." in str(error)
            refused += 1
    assert 0 < refused < 400


def test_hits_as_geojson_are_features(build, tmp_path):
    build(layer(), geo=True, id_column="name", path=tmp_path / "index")
    command = [sys.executable, "-m", "flyset", "search", tmp_path / "index", "--like", "Größe 2", "--format", "geojson"]
    features = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["features"]
    assert [feature["properties"]["rank"] for feature in features] == [1, 2, 3, 4, 5]
    geometries = layer().set_index("name").geometry
    assert all(shapely.geometry.shape(it["geometry"]).equals(geometries[it["properties"]["id"]]) for it in features)
