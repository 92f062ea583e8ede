"""Rows join by a column that the user named, or the user is told. Every way in has the same rules."""

import json
import subprocess
import sys
import warnings

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import shapely

import flyset

RIDES = pd.DataFrame({"rider": list("ppqq"), "ride_id": [7, 7, 7, 8], "lat": [5.0, 5.1, 60, 61], "lon": [1.0, 1, 9, 9]})


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def told(call, *args, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(*args, **options), " ".join(str(it.message) for it in caught)


def sizes(index):
    return {id: len(index[id]) for id in index}


def command(*args):
    return subprocess.run([sys.executable, "-m", "flyset", *args], capture_output=True, text=True, check=False)


def squares(left, count=2):
    return geopandas.GeoDataFrame(geometry=[shapely.box(left + 2 * at, 5, left + 2 * at + 1, 6) for at in range(count)])


@pytest.mark.parametrize("ids", [[0, 1], ["a", "b"]])
def test_features_of_two_files_stay_apart(ids):
    for name, left in ("west", 1), ("east", 40):
        with open(f"{name}.geojson", "w", encoding="utf-8") as file:
            file.write(squares(left).set_axis(ids).to_json())
    index, _ = told(flyset.Index.build, ["west.geojson", "east.geojson"], geo=True)
    assert list(sizes(index).values()) == [4] * 4


@pytest.mark.parametrize("counts", [(2, 2), (1, 3)])
def test_frames_that_repeat_their_row_numbers_stay_apart(counts):
    index, _ = told(flyset.Index.build, pd.concat([squares(1, counts[0]), squares(40, counts[1])]))
    assert list(sizes(index).values()) == [4] * 4


@pytest.mark.parametrize("key", ["rider,ride_id", ["rider", "ride_id"]])
def test_several_columns_make_a_key(key):
    index, said = told(flyset.Index.build, RIDES, geo=True, id_column=key)
    assert (sizes(index), said) == ({"p/7": 2, "q/7": 1, "q/8": 1}, "")


def test_a_column_with_a_comma_in_its_name_is_no_key():
    index = flyset.Index.build(RIDES.assign(**{"rider,ride_id": "one"}), geo=True, id_column="rider,ride_id")
    assert sizes(index) == {"one": 4}


@pytest.mark.parametrize("order", [[0, 1, 2, 3], [0, 3, 2, 1]])
def test_a_guessed_id_that_may_be_half_a_key_is_doubted(order):
    frame = RIDES.rename(columns={"rider": "user_id", "ride_id": "trip_id"}).iloc[order].reset_index(drop=True)
    assert "user_id" in told(flyset.Index.build, frame, geo=True)[1]


@pytest.mark.parametrize("as_points", [False, True])
def test_a_frame_and_its_file_give_the_same(as_points):
    frame = RIDES[["ride_id", "lat", "lon"]]
    if as_points:
        frame = geopandas.GeoDataFrame(frame[["ride_id"]], geometry=shapely.points(frame.lon, frame.lat), crs=4326)
    frame.to_parquet("rides.parquet")
    from_frame, from_file = (told(flyset.Index.build, source, geo=True)[0] for source in (frame, "rides.parquet"))
    assert sizes(from_frame) == sizes(from_file) == {"7": 3, "8": 1}


@pytest.mark.parametrize("label", ["sensor", "mode"])
def test_a_label_does_not_split_a_query_in_silence(label):
    index = flyset.Index.build(RIDES, geo=True, id_column="rider")
    batch, said = told(index.search_batch, pd.DataFrame({"lat": [5.0, 5.1], "lon": 1.0, label: ["wifi", "cell"]}))
    assert len(batch.ids) == 1 or label in said


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_whole_floats_are_ids_without_a_point(kind):
    frame = pd.DataFrame({"trip": kind([3, 3, 12]), "x": [0.5, 1.5, 2.5], "y": 0.5})
    assert sizes(flyset.Index.build(frame, id_column="trip")) == {"3": 2, "12": 1}


@pytest.mark.parametrize("start", [1, 2])
def test_the_row_numbers_of_a_table_that_was_cut_are_no_ids(start):
    frame = pd.DataFrame({"vectors": [[[at, 1.5]] for at in range(4)]}, index=pd.RangeIndex(50, 54, name="id"))
    assert "50" not in told(flyset.Index.build, pa.Table.from_pandas(frame).slice(start))[0]


@pytest.mark.parametrize("order", ["zyx", "yzx"])
def test_attributes_follow_their_own_ids(order):
    weights = {"x": 1, "y": 2, "z": 3}
    table = pd.DataFrame({"id": list(order), "weight": [weights[id] for id in order]})
    index = flyset.Index.build({id: [[0, 1]] for id in "xyz"}, attributes=table)
    assert {id: index.attributes(id)["weight"] for id in index} == weights


@pytest.mark.parametrize("word", ["Total", "Grand total"])
def test_the_total_of_a_sheet_is_no_set(word):
    book = openpyxl.Workbook()
    for row in ["id", "x", "y"], ["a", 1.5, 2], ["b", 2.5, 3], [word, 4, 5]:
        book.active.append(row)
    book.save("sums.xlsx")
    index, said = told(flyset.Index.build, "sums.xlsx")
    assert list(index) == ["a", "b"]
    assert "total" in said


def test_a_folder_of_single_vectors_keeps_its_names_as_sets_and_as_queries(tmp_path):
    (tmp_path / "each").mkdir()
    for name, vector in ("left", [-1.0, 0]), ("right", [1.0, 0]):
        np.save(f"each/{name}.npy", vector)
    assert command("build", "each", "--out", "index").returncode == 0
    lines = command("search", "index", "--query", "each", "-k", "1", "--format", "jsonl").stdout.splitlines()
    assert [(it["query"], it["hits"][0]["id"]) for it in map(json.loads, lines)] == [("left",) * 2, ("right",) * 2]
    assert "nome" in command("build", "each", "--out", "other", "--id-column", "nome").stderr


def test_queries_take_ids_and_may_skip_bad_rows(tmp_path):
    flyset.Index.build({"a": [[0, 1]]}, "index")
    np.save("q.npy", [[[0.0, 1]], [[np.nan, 1]]])
    (tmp_path / "names.txt").write_text("good\nbad\n")
    done = command("search", "index", "--query", "q.npy", "--ids", "names.txt", "--skip-invalid", "--format", "csv")
    assert done.stdout.splitlines()[1:] == ["good,1,a,0.0"]


def test_a_batch_takes_strings_as_texts_and_keeps_the_columns_of_its_queries():
    index = flyset.Index.build({"drink": ["green tea"], "law": ["tax code"]})
    assert index.search_batch(["a cup of oolong", "income levy"], k=1).ids.tolist() == [["drink"], ["law"]]
    asked = pd.DataFrame({"id": ["q"], "text": ["oolong"], "asker": ["shop"]})
    table = index.search_batch(asked, k=1, text_column="text", keep="asker").to_pandas()
    assert table[["id", "query.asker"]].to_numpy().tolist() == [["drink", "shop"]]


def test_the_warning_of_a_cut_text_names_it():
    assert '"essay"' in told(flyset.Index.build, {"note": ["tea"], "essay": ["tea " * 400]})[1]
