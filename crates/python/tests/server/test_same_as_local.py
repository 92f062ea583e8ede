"""One suite, for a local index and for a served one."""

import datetime as dt
import pickle
from concurrent.futures import ThreadPoolExecutor

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image

import flyset

VALUES = {
    "n": 7,
    "share": float("inf"),
    "name": "Größe\n<b>",
    "ok": True,
    "day": dt.date(2024, 5, 1),
    "at": dt.datetime(2024, 5, 1, 8, 30, tzinfo=dt.timezone.utc),
    "hour": dt.time(8, 30),
    "by_row": [1.5, None],
    "days": [dt.date(2024, 1, 1), dt.date(2024, 1, 2)],
}


@pytest.fixture
def connect(serve):
    return lambda **options: flyset.connect(serve().url, "index", create=options)


@pytest.fixture(params=["local", "served"])
def create(request, connect):
    return flyset.Index.create if request.param == "local" else connect


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"metric": "maxsim", "k": 3, "offset": 2, "matches": True},
        {"metric": "sub-frechet", "edges": True, "show": "*"},
        {"within": 3.5, "method": "scan", "exclude": ["s1"]},
        {"where": "n IN ? AND id <> ?", "params": [[1, 2], "s1"], "show": ["n"]},
        {"where_rows": "n >= :least", "params": {"least": np.int64(2)}, "metric": "chamfer"},
        {"only": flyset.Filter(["s3", "s4", "s5"], where="n = 0"), "k": np.int64(2)},
        {"only": [], "show": "n"},
    ],
)
def test_answers_are_equal(connect, sets, queries, options):
    local, served = both = flyset.Index.create(), connect()
    for index in both:
        index.add(sets, attributes={"n": [at % 3 for at in range(len(sets))]})
    for asked in ({"query": queries[2]}, {"like": "s7"}):
        expected = local.search(**asked, **options)
        assert served.search(**asked, **options) == expected
        pd.testing.assert_frame_equal(served.search(**asked, **options).to_pandas(), expected.to_pandas())
        assert served.explain(**asked, **options)["hits"] == local.explain(**asked, **options)["hits"]
    for asked in ({"queries": queries * 3}, {"like": ["s7", "s8"], "exclude_each": {"s7": ["s2", "s3"]}}):
        pd.testing.assert_frame_equal(*(index.search_batch(**asked, **options).to_pandas() for index in both))


def test_a_set_comes_back_whole(create):
    index = create()
    odd = "a/b?c=%2F #ü"
    assert index.add({odd: [[500000.01, 0.1], [2, 3]]}, attributes={odd: VALUES}) == [odd]
    assert index.add([np.ones((1, 2), np.float32)], attributes={"tags": [["a", "b"]]}, types={"tags": "tags"}) == ["0"]
    assert (list(index), len(index), odd in index, "" in index, 0 in index) == ([odd, "0"], 2, True, False, True)
    assert index[odd].tolist() == [[500000.01, 0.1], [2, 3]]
    assert index.attributes(odd) == VALUES | {"tags": None}
    assert index.attributes(0)["tags"] == ["a", "b"]
    assert [hit.id for hit in index.search([0, 0], where="day = ?", params=[VALUES["day"]])] == [odd]


def test_changes_are_whole_or_nothing(create):
    index = create(metric="mean-min")
    index.add({"a": [[0, 0]], "b": [[1, 1]]}, attributes={"n": [1, 2]})
    with pytest.raises(ValueError, match="already has a set"):
        index.add({"c": [[2, 2]], "a": [[3, 3]]})
    with pytest.raises(KeyError):
        index.delete(["a", "nobody"])
    with pytest.raises(ValueError, match="dimension"):
        index.search([[1, 2, 3]])
    with pytest.raises(TypeError, match="unexpected keyword"):
        index.search([[1, 2]], metirc="min")
    with pytest.raises(TimeoutError):
        index.search([[1, 2]], timeout=0)
    assert (list(index), index.metric) == (["a", "b"], "mean-min")
    index.add({"a": [[5, 5]]}, append=True, attributes={"n": [9]})
    index.add({"b": [[6, 6]]}, replace=True)
    index.set_attributes("b", {"n": 4})
    assert (index["a"].tolist(), index.attributes("b")) == ([[0, 0], [5, 5]], {"n": 4})
    assert (index.delete(where_rows="n = ?", params=[9]), index.delete(where="n = 4"), index.delete("a")) == (1, 1, 1)
    assert index.info()["sets"] == 0


def test_geometries_keep_their_parts(create):
    index = create(geo=True, axis_order="latlon")
    roads = [shapely.MultiLineString([[(8, 47), (8.1, 47)], [(8.3, 47), (8.4, 47)]])]
    index.add(geopandas.GeoDataFrame({"name": ["frame"]}, geometry=roads, crs=4326), id_column="name")
    index.add({"memory": roads[0], "array": [[47, 8], [47, 8.4]]})
    hits = index.search(shapely.Point(8.2, 47), metric="directed-hausdorff", edges=True, within="8km")
    assert [(hit.id, round(hit.distance, -2)) for hit in hits] == [("array", 0), ("frame", 7600), ("memory", 7600)]


def test_texts_are_embedded(create):
    index = create(metric="mean-min")
    index.add(
        {"drinks": ["green tea", "espresso"], "law": ["tax law"]}, attributes={"drinks": {"n": [1, 2]}, "law": {}}
    )
    (match,) = index.search(text="coffee", k=1, matches=True)[0].matches
    assert (match.query_text, match.text, match.attributes) == ("coffee", "espresso", {"n": 2})
    assert index.search_batch(["a court", "a cup"], k=1).ids.tolist() == [["law"], ["drinks"]]
    assert index.texts("law") == ["tax law"]


def test_pictures_are_embedded(create, tmp_path):
    index = create()
    Image.radial_gradient("L").save(tmp_path / "spot.png")
    index.add({"spot": [tmp_path / "spot.png"], "slope": [Image.linear_gradient("L")]}, images=True)
    assert (index.search(image=Image.radial_gradient("L").resize((200, 200)))[0].id, index.metric) == (
        "spot",
        "mean-min",
    )


def test_threads_and_copies_share_a_served_index(connect):
    index = connect()
    with ThreadPoolExecutor(8) as pool:
        ids = list(pool.map(lambda at: index.add([[[at, 0]]])[0], range(64)))
    assert sorted(pickle.loads(pickle.dumps(index))) == sorted(set(ids))
    assert len(ids) == len(index)
    with pytest.raises(AttributeError, match="open the index's folder"):
        index.compact()
