"""Attributes from every kind of input, through exports, and into tables."""

import datetime as dt
import json
import pickle

import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pytest
import shapely

import flyset

SETS = {"a": [[0.0, 0.0], [1.0, 0.0]], "b": [[0.0, 2.0]], "c": [[0.0, 0.5], [1.0, 0.5], [2.0, 0.5]]}
EXPECTED = {
    "a": {"year": [2019, 2021], "venue": "x"},
    "b": {"year": None, "venue": "y"},
    "c": {"year": 2020, "venue": ["x", None, "z"]},
}
ROWS = pd.DataFrame(
    {
        "author": list("aabccc"),
        "x": [0.0, 1.0, 0.0, 0.0, 1.0, 2.0],
        "y": [0.0, 0.0, 2.0, 0.5, 0.5, 0.5],
        "year": pd.array([2019, 2021, None, 2020, 2020, 2020], "Int64"),
        "venue": ["x", "x", "y", "x", None, "z"],
    }
)
FLAT = ROWS[["x", "y"]].to_numpy()
KEPT = ROWS[["year", "venue"]]
BY_SET = {name: [own[name] for own in EXPECTED.values()] for name in KEPT}


def stored(index):
    return {id: index.attributes(id) for id in index}


def types(index):
    return {attribute["name"]: attribute["type"] for attribute in index.info()["attributes"]}


@pytest.mark.parametrize(
    ("sets", "options"),
    [
        (ROWS, {"keep": "year,venue"}),
        (pl.from_pandas(ROWS), {"keep": ["year", "venue"]}),
        (ROWS.astype({"venue": "category"}), {"keep": ["year", "venue"]}),
        (ROWS[["author", "x", "y"]], {"attributes": KEPT}),
        (
            pa.table(
                {
                    "id": list(SETS),
                    "vectors": list(SETS.values()),
                    "year": [[2019, 2021], None, [2020]],
                    "venue": [["x"], ["y"], ["x", None, "z"]],
                }
            ),
            {"keep": "year,venue"},
        ),
        (SETS, {"attributes": BY_SET}),
        (SETS, {"attributes": dict(reversed(EXPECTED.items()))}),
        (SETS, {"attributes": {name: dict(zip(SETS, values, strict=True)) for name, values in BY_SET.items()}}),
        (SETS, {"attributes": pd.DataFrame(BY_SET, index=list(SETS)).iloc[::-1]}),
        (SETS, {"attributes": KEPT}),
        (SETS.items(), {"attributes": list(EXPECTED.values())}),
        (FLAT, {"ids": ROWS["author"], "attributes": pl.from_pandas(KEPT)}),
        (FLAT, {"ids": list(SETS), "lengths": [2, 1, 3], "attributes": pa.table(KEPT)}),
        (FLAT, {"ids": list(SETS), "lengths": [2, 1, 3], "attributes": BY_SET}),
        (geopandas.GeoDataFrame(ROWS, geometry=shapely.points(FLAT)), {"id_column": "author", "keep": "year,venue"}),
    ],
)
def test_every_form_in_memory_gives_the_same_attributes(sets, options):
    index = flyset.Index.build(sets, **options)
    assert stored(index) == EXPECTED
    assert types(index) == {"year": "integer", "venue": "text"}


@pytest.mark.filterwarnings("ignore:.*taken as flat", "ignore:.*crs")
@pytest.mark.parametrize("form", ["csv", "xlsx", "jsonl", "parquet", "geojson", "geoparquet", "npy", "folders"])
def test_every_form_of_file_gives_the_same_attributes(form, tmp_path):
    path, options = tmp_path / f"rows.{form}", {"id_column": "author"}
    features = geopandas.GeoDataFrame(ROWS.drop(columns=["x", "y"]), geometry=shapely.points(FLAT))
    if form == "npy":
        np.save(path, FLAT)
        np.save(tmp_path / "rows.lengths.npy", [2, 1, 3])
        ROWS.to_csv(tmp_path / "table.csv")
        options["ids"] = tmp_path / "table.csv"
    writers = {
        "csv": lambda: ROWS.to_csv(path, index=False),
        "xlsx": lambda: ROWS.to_excel(path, index=False),
        "jsonl": lambda: ROWS.to_json(path, orient="records", lines=True),
        "parquet": lambda: ROWS.to_parquet(path),
        "geojson": lambda: path.write_text(features.to_json(drop_id=True)),
        "geoparquet": lambda: features.to_parquet(path),
        "folders": lambda: pyarrow.dataset.write_dataset(
            pa.table(ROWS), path, format="parquet", partitioning=["year"], partitioning_flavor="hive"
        ),
    }
    writers.get(form, lambda: None)()
    assert stored(flyset.Index.build(path, keep="year,venue", **options)) == EXPECTED


def test_the_whole_of_a_text_file_decides_a_type(tmp_path):
    cells = {
        "late": ["1"] * 300 + ["2,5"],
        "zip": ["10115"] * 300 + ["01067"],
        "country": ["NA"] * 300 + ["DE"],
        "count": ["NA"] * 300 + ["7"],
        "when": ["2020-01-31"] * 300 + ["2020-02-01 10:30"],
        "open": ["TRUE"] * 300 + ["false"],
        "empty": [""] * 301,
    }
    frame = pd.DataFrame({"id": range(301), "x": "0,5", "y": "1,5"} | cells)
    frame.to_csv(tmp_path / "a.csv", sep=";", index=False)
    with (
        pytest.warns(UserWarning, match="every set has one vector"),
        pytest.warns(UserWarning, match='"zip" as text, .* since line 302 .* "01067"'),
    ):
        index = flyset.Index.build(tmp_path / "a.csv", keep=list(cells))
    assert list(types(index).values()) == ["float", "text", "text", "integer", "timestamp", "boolean", "null"]
    assert list(index.attributes(0).values()) == [
        1.0,
        "10115",
        "NA",
        None,
        dt.datetime.fromisoformat("2020-01-31"),
        True,
        None,
    ]
    assert index.attributes(300)["late"] == 2.5


AWKWARD = {
    "id": ["007", "", None],
    "x": [1, -(2**63), 2**63 - 1],
    "lat": [0.1, float("inf"), -1e-300],
    "2020": ["=1+1", "'quoted", 'a,"b"\nc'],
    "like numbers": ["1", ["true"], ["2020-01-01", "1,234", "NULL"]],
    "flag": [[True, None], False, None],
    "day": [dt.date.min, dt.date.max, None],
    "hour": [dt.time(1, 2, 3, 4), None, dt.time(0)],
    "seen": [dt.datetime.fromisoformat("2020-01-31"), None, None],
    "sold": [dt.datetime(2020, 1, 1, tzinfo=dt.timezone(dt.timedelta(hours=2))), None, None],
    "nothing": [None, None, None],
}


@pytest.mark.parametrize("geo", [{}, {"geo": True, "axis_order": "latlon"}])
@pytest.mark.parametrize("ending", ["parquet", "jsonl", "csv"])
def test_an_export_and_a_build_keep_every_value_and_type(ending, geo, tmp_path):
    frames = {id: pd.DataFrame(own, columns=["x", "y"]) for id, own in SETS.items()}
    index = flyset.Index.build(SETS if geo else frames, attributes=AWKWARD, **geo)
    assert index.attributes("a")["sold"] == AWKWARD["sold"][0]
    index.export(tmp_path / f"out.{ending}")
    again = flyset.Index.build(tmp_path / f"out.{ending}", **geo)
    assert (stored(again), types(again)) == (stored(index), types(index))
    assert all((again[id] == index[id]).all() for id in SETS)


def test_an_add_lacks_columns_brings_new_ones_or_is_refused_whole(tmp_path):
    index = flyset.Index.build(SETS, attributes=BY_SET)
    (tmp_path / "more.csv").write_text("id,x,y,Venue,price\nd,1,1,123,2.5\nd,1,2,123,2.5\n")
    index.add(tmp_path / "more.csv", keep="price")
    index.add({"e": [[5, 5]]}, attributes={"year": np.array([2022.0]), "price": [3]})
    expected = {id: own | {"price": None} for id, own in EXPECTED.items()}
    expected |= {"d": {"year": None, "venue": "123", "price": 2.5}, "e": {"year": 2022, "venue": None, "price": 3.0}}
    assert stored(index) == expected

    (tmp_path / "bad.csv").write_text("id,x,y,year\nf,1,1,2000\nf,1,1,soon\n")
    with pytest.raises(ValueError, match='bad.csv: line 3 has the text "soon" in "year", which has the type integer'):
        index.add(tmp_path / "bad.csv")
    with pytest.raises(ValueError, match='set 1.*the type integer, so it cannot hold the text "late"'):
        index.add({"f": [[1, 1]], "g": [[1, 1]]}, attributes={"new": [1, 2], "year": [1, "late"]}, skip_invalid=True)
    assert stored(flyset.Index.open(index.path)) == expected


@pytest.mark.parametrize(
    ("sets", "options", "message"),
    [
        (ROWS, {"keep": "yeer"}, 'no column is named "yeer"; it has .*"year".*choose with keep='),
        (ROWS.assign(z=[b"x"] * 6), {"keep": "z"}, '"z" holds bytes'),
        (ROWS.assign(t=[[1, 2]] * 6), {"keep": "t"}, 'row 0 has a list of 2 in "t"'),
        (SETS, {"keep": "year"}, "give attributes= instead"),
        (SETS, {"attributes": {"year": [1, 2]}}, "has 2 rows"),
        (SETS, {"attributes": {"year": [1, 2, 3, 4]}}, "has 4 rows"),
        (SETS, {"attributes": {"year": [1, "x", 3]}}, 'set 1.*the text "x"'),
        (SETS, {"attributes": {"year": [[1, 2, 3], 1, 1]}}, "3 values for a set of 2"),
        (SETS, {"attributes": {"year": [object()] * 3}}, "set 0, attribute 'year'.*not a object"),
        (SETS, {"attributes": {"z": {"year": 1}}}, "none of the sets' ids"),
    ],
)
def test_bad_attributes_are_named(sets, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        flyset.Index.build(sets, **options)


@pytest.mark.parametrize("method", ["auto", "exact", "scan", "biovss", "biovss++"])
def test_a_condition_joins_the_other_filters_before_any_cut(build, sets, queries, method):
    index = build(sets, attributes={"number": range(len(sets))})
    hits = index.search(
        queries[2],
        k=2,
        method=method,
        where="number IN :few",
        params={"few": {3, 5, 7, 9}},
        only=["s3", "s5", "s7", "s8"],
        exclude=["s5"],
        show="*",
    )
    assert sorted(hit.attributes["number"] for hit in hits) == [3, 7]
    reused = pickle.loads(pickle.dumps(flyset.Filter(where="number < ?", params=[np.int8(4)])))
    assert {hit.id for hit in index.search(queries[0], only=reused, where="number > 1", method=method)} == {"s2", "s3"}


def test_a_repeated_condition_follows_its_parameters_and_the_index():
    index = flyset.Index.build(SETS, attributes=BY_SET)
    found = [len(index.search([[0, 0]], where="year >= ?", params=[year])) for year in (2020, 2020, 2021)]
    index.delete(where="year = 2019")
    assert [*found, len(index.search([[0, 0]], where="year >= ?", params=[2021]))] == [2, 2, 1, 0]


def records(result):
    """The same rows must come out of all three libraries."""
    rows = result.to_arrow().to_pylist()
    assert result.to_polars().to_dicts() == rows == pa.table(result.to_pandas()).to_pylist()
    return rows


def test_hits_batches_and_pairs_become_tables(tmp_path):
    index = flyset.Index.build(SETS, attributes=BY_SET | {"rank": [1, None, 3]})
    hits = index.search(like="b", k=1, show="venue,rank")
    assert hits == pickle.loads(pickle.dumps(hits)) == [flyset.Hit("a", 5**0.5, None, {"venue": "x", "rank": 1})]
    assert records(hits) == [
        {"query": "b", "rank": 1, "id": "a", "distance": 5**0.5, "venue": "x", "attributes.rank": 1}
    ]
    assert list(index.search([[0, 0]], where="1 = 0", metric="maxsim", show="year").to_pandas()) == [
        "query",
        "rank",
        "id",
        "score",
        "year",
    ]

    batch = pickle.loads(pickle.dumps(index.search_batch({"p": [[0, 2]], "q": SETS["a"]}, k=1, show="year")))
    assert [(row["query"], row["id"], row["year"]) for row in records(batch)] == [
        ("p", "b", [None]),
        ("q", "a", [2019, 2021]),
    ]
    assert records(flyset.Batch(*batch))[1] == {"query": "1", "rank": 1, "id": "a", "distance": 0.0}
    (tmp_path / "ids.txt").write_text("c\nb\n")
    assert [(row["query"], row["id"]) for row in records(index.search_batch(like=tmp_path / "ids.txt", k=1))] == [
        ("c", "a"),
        ("b", "a"),
    ]

    pairs = index.pairs(within=2, show="rank")
    assert records(pairs) == [{"a": "a", "b": "c", "distance": 1.25**0.5, "a.rank": 1, "b.rank": 3}]
    assert [pair[:2] for pair in index.pairs(1, where="venue IS NOT NULL", exclude=["c"])] == [("a", "b"), ("b", "a")]
    groups = index.pairs(within=2, groups=True, show="rank")
    assert json.dumps(groups) == '[["a", "c"]]'
    assert records(groups)[1] == {"group": 1, "id": "c", "attributes.rank": 3}


def test_every_type_has_its_own_in_a_table():
    index = flyset.Index.build(SETS, attributes=AWKWARD)
    hits = index.search([[0, 0]], show="*")
    assert [row["sold"] for row in records(hits) if row["id"] == "a"] == AWKWARD["sold"][:1]
    assert str(hits.to_pandas().dtypes["sold"]) == "datetime64[us, UTC]"
