"""The rows of sets: which matched, filtering them, and changing them."""

import csv
import io
import json
import pickle
import subprocess
import sys

import pandas as pd
import pytest

import flyset

PAPERS = pd.DataFrame(
    {
        "authors": ["a|b", "a", "c", "c", "d"],
        "x": [0.0, 5.0, 1.0, 3.0, 9.0],
        "y": 0.5,
        "title": ["=joint work", "solo " * 100, "early", "late", "far"],
        "year": [2001, 2022, 2002, 2023, 2003],
    }
)
READING = {"id_column": "authors", "id_separator": "|", "vector_column": "x,y", "text_column": "title"}
ORIGIN = [[0, 0.5]]


@pytest.fixture
def index(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "90")
    (tmp_path / "q.json").write_text(json.dumps({"vectors": [[0, 0.5], [5, 0.5], [6, 0.5]]}))
    return flyset.Index.build(PAPERS, "index", keep="year", metric="mean-min", follow=True, **READING)


def run(*args, status=0):
    done = subprocess.run([sys.executable, "-m", "flyset", *args], capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done.stderr if status else done.stdout


def found(hits):
    return [(hit.id, hit.distance) for hit in hits]


def test_a_set_is_measured_by_the_rows_that_pass(index):
    assert found(index.search(ORIGIN, where="year > 2020")) == [("a", 0), ("c", 1)]
    assert found(index.search(ORIGIN, where_rows="year > ?", params=[2020])) == [("c", 3), ("a", 5)]
    both = flyset.Filter(where="id <> ?", params=["c"], where_rows="text LIKE ?", row_params=["%l%"])
    assert found(index.search(ORIGIN, only=pickle.loads(pickle.dumps(both)))) == [("a", 5)]
    assert [tuple(pair) for pair in index.pairs(k=1, where_rows="year > 2020")] == [("a", "c", 2), ("c", "a", 2)]


def test_matches_are_the_same_in_every_form(index):
    hits = index.search([[0, 0.5], [5, 0.5], [6, 0.5]], k=1, matches=True)
    expected = [(0, 0, 0, 2001), (1, 1, 0, 2022), (2, 1, 1, 2022)]
    (hit,) = pickle.loads(pickle.dumps(list(hits)))
    assert [(it.query, it.position, it.distance, it.attributes["year"]) for it in hit.matches] == expected
    columns = ["match.query", "match.position", "match.distance", "match.year"]
    assert list(hits.to_pandas()[columns].itertuples(index=False)) == expected

    search = ("search", "index", "--query", "q.json", "-k", "1", "--matches")
    (hit,) = json.loads(run(*search, "--format", "jsonl"))["hits"]
    assert [
        (it["query"], it["position"], it["distance"], it["attributes"]["year"]) for it in hit["matches"]
    ] == expected
    assert hit["matches"][1]["text"] == PAPERS.title[1]
    rows = list(csv.DictReader(io.StringIO(run(*search, "--format", "csv"))))
    assert [tuple(float(row[name]) for name in columns) for row in rows] == expected
    assert rows[0]["match.text"] == "'=joint work"


@pytest.mark.parametrize("flags", [["--matches"], ["--explain"], ["--matches", "--explain", "--metric", "hausdorff"]])
def test_a_long_text_is_cut_and_printed_once(index, flags):
    table = run("search", "index", "--query", "q.json", "-k", "1", *flags)
    (line,) = [line for line in table.splitlines() if "solo" in line]
    assert len(line) <= 90
    assert "…" in line


def test_the_obvious_is_left_out(index, tmp_path):
    assert [hit.id for hit in index.search(like="b", except_shared=True)] == ["c", "d"]
    assert index.search(like="b", k=1, offset=1).to_pandas()[["rank", "id"]].to_numpy().tolist() == [[2, "c"]]
    for excluded in {"b": ["a"], "d": ["a", "c"]}, [["a"], ["a", "c"]]:
        assert index.search_batch(like=["b", "d"], k=1, exclude_each=excluded).ids.tolist() == [["c"], ["b"]]
    (tmp_path / "ids.txt").write_text("b\nd\n")
    (tmp_path / "pairs.csv").write_text("query,id\nb,a\n")
    table = run(
        "search",
        "index",
        "--like",
        "ids.txt",
        "--except-each",
        "pairs.csv",
        "-k",
        "1",
        "--offset",
        "1",
        "--format",
        "csv",
    )
    assert table.splitlines()[1:] == ["b,2,d,9.0", "d,2,c,6.0"]


def test_rows_are_appended_as_the_build_read_them_and_deleted(index):
    PAPERS.iloc[:1].assign(authors="d|e", year=2024).to_csv("new.csv", index=False)
    assert "discard" in run("add", "index", "new.csv", status=1)
    run("add", "index", "new.csv", "--append")
    assert (index.attributes("d"), index.texts("e")) == ({"year": [2003, 2024]}, ["=joint work"])
    assert index.add({"e": [[7, 7]]}, append=True) == ["e"]
    with pytest.raises(TypeError, match="one of"):
        index.add({"e": [[7, 7]]}, append=True, replace=True)

    assert index.delete(where_rows="year < ?", params=[2003]) == 3
    assert "yeer" in run("delete", "index", "--where-rows", "yeer > 0", status=1)
    run("delete", "index", "--where-rows", "year IS NULL OR text = 'far'")
    assert {id: index[id][:, 0].tolist() for id in index} == {"a": [5], "c": [3], "d": [0], "e": [0]}


def test_a_text_that_a_set_has_is_not_embedded_again():
    index = flyset.Index.build({"drinks": ["tea"]})
    # No model would give this vector.
    marked = pd.DataFrame({"id": ["drinks"], "vector": [[1.0] * 384], "text": ["tea"]})
    index.add(marked, replace=True, vector_column="vector", text_column="text")
    for sets, options in [
        ({"drinks": ["milk", "tea"]}, {}),
        (pd.DataFrame({"id": "drinks", "text": ["milk", "tea"]}), {"text_column": "text"}),
    ]:
        index.add(sets, replace=True, **options)
        assert index["drinks"][1].tolist() == [1.0] * 384
        assert index["drinks"][0] == pytest.approx(index.embed("milk")[0], abs=1e-6)


def test_a_text_shares_its_vector_with_the_sets_that_have_it():
    index = flyset.Index.build(
        {"one": ["green tea", "a much longer text on the law of taxes"], "two": ["black tea"]}, metric="mean-min"
    )
    assert [hit.id for hit in index.search(text="green tea", except_shared=True)] == ["two"]


def test_clusters_name_their_representatives(index):
    clusters = index.pairs(within=1, clusters=True)
    assert clusters == [["b", "a", "c"], ["d"]]
    assert clusters.to_pandas().representative.tolist() == ["b", "b", "b", "d"]
    lines = run("pairs", "index", "--within", "1", "--clusters", "--format", "jsonl").splitlines()
    assert json.loads(lines[0]) == {"group": 1, "representative": "b", "ids": ["b", "a", "c"]}
