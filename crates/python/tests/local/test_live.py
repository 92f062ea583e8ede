"""An index that starts empty, takes one set at a time, and is shared by threads and processes."""

import concurrent.futures
import multiprocessing
import pickle
import subprocess
import sys
import threading
import typing

import numpy as np
import pandas as pd
import pytest

import flyset


def test_an_empty_index_answers_and_its_first_sets_fix_the_rest(tmp_path):
    index = flyset.Index.create(tmp_path / "index", normalize=True, keep="year")
    assert (len(index), index.info()["dimension"], index.search([1, 2, 3])) == (0, 0, [])
    assert index.search_batch([[[1, 2]]], where="year > 0").ids.shape == (1, 0)
    points = pd.DataFrame({"id": ["a", "b"], "x": [3.0, 0.0], "y": [4.0, 2.0], "year": [2020, 2021]})
    index.add(points, id_column="id")
    assert index["a"].tolist() == [[np.float32(0.6), np.float32(0.8)]]
    assert index.search(pd.DataFrame({"y": [1.0], "x": [0.0]}), k=1, show="year")[0].attributes == {"year": 2021}
    with pytest.raises(ValueError, match="dimension 3"):
        index.add([[[1, 2, 3]]])
    with pytest.raises(FileExistsError, match="overwrite=True"):
        flyset.Index.create(index.path)
    with pytest.raises(TypeError, match="id_column"):
        flyset.Index.create(id_column="id")
    with pytest.raises(ValueError, match="dimension 1"):
        flyset.Index.create(dimension=2).add([[[1]]])


def test_an_empty_index_takes_places_and_texts():
    places = flyset.Index.create(geo=True, axis_order="latlon")
    places.add({"equator": [[0, 179.5]]})
    assert round(places.search([[0, -179.5]])[0].distance) == 111_195

    topics = flyset.Index.create()
    assert topics.search(text="tea") == []
    topics.add({"drinks": ["green tea"], "pets": ["a puppy"]})
    reopened = flyset.Index.open(topics.path)
    assert reopened.info()["model"]["pooling"] == "mean"
    assert (reopened.search(text="a dog", k=1)[0].id, reopened.texts("pets")) == ("pets", ["a puppy"])
    assert flyset.Index.create(model=reopened.info()["model"]["name"]).info()["dimension"] == 384


def test_a_transaction_is_one_commit_that_only_its_thread_sees_early(tmp_path):
    index = flyset.Index.build({"old": [[0.0]], "kept": [[9.0]]}, tmp_path / "index")
    other = flyset.Index.open(index.path, follow=True)
    with concurrent.futures.ThreadPoolExecutor(1) as thread, index.transaction():
        index.add({"a": [[1.0]], "b": [[2.0]]}, attributes={"n": [1, 2]})
        index.add({"a": [[3.0]]}, replace=True)
        assert index.delete(where="n = 2") == 1
        index.delete("old")
        index.set_attributes("a", {"n": 7})
        assert [hit.id for hit in index.search([0.0])] == ["a", "kept"]
        assert thread.submit(list, index).result() == list(other) == ["old", "kept"]
    assert list(index) == list(other) == ["kept", "a"]
    assert (other["a"].tolist(), other.attributes("a")) == ([[3.0]], {"n": 7})


def test_what_raises_in_a_transaction_is_undone():
    index = flyset.Index.build({"old": [[0.0]]})
    with pytest.raises(ZeroDivisionError), index.transaction():
        index.delete("old")
        index.add({"new": [[1.0]]})
        _ = 1 / 0
    assert list(index) == ["old"]

    with index.transaction():
        index.add({"first": [[1.0]]})
        with pytest.raises(ValueError, match="replace=True"):
            index.add({"half": [[2.0]], "first": [[3.0]]})
        with pytest.raises(KeyError), index.transaction():
            index.delete("old")
            index.delete("nobody")
        for call in (index.compact, index.calibrate, index.close):
            with pytest.raises(RuntimeError, match="transaction"):
                call()
        with pytest.raises(RuntimeError, match="being added"):
            index.add(index.add([[[5.0]]]) for _ in range(1))
    assert list(flyset.Index.open(index.path)) == ["old", "first"]


def test_a_large_transaction_goes_to_a_segment():
    vectors = np.random.default_rng(0).normal(size=(3300, 2, 200)).astype(np.float32)
    index = flyset.Index.create()
    with index.transaction():
        for at, own in enumerate(vectors):
            index.add({at: own})
        index.delete(range(0, 3300, 3))
    assert (len(index), index.info()["logged"]) == (2200, 0)
    np.testing.assert_array_equal([index[id] for id in index], np.delete(vectors, np.s_[::3], axis=0))


def test_attributes_change_without_the_vectors():
    index = flyset.Index.build({"a": [[0.1, 5400000.1], [1, 1]]}, attributes={"year": [2020], "name": ["x"]})
    index.set_attributes("a", {"year": np.array([2021, 2022]), "name": None, "seen": True})
    assert index.attributes("a") == {"year": [2021, 2022], "name": None, "seen": True}
    assert index["a"].tolist() == [[0.1, 5400000.1], [1, 1]]
    for attributes, error in [({"year": "soon"}, ValueError), ({"year": [1, 2, 3]}, ValueError), ([1], TypeError)]:
        with pytest.raises(error):
            index.set_attributes("a", attributes)
    with pytest.raises(KeyError, match="nobody"):
        index.set_attributes("nobody", {"year": 1})
    assert index.attributes("a")["year"] == [2021, 2022]


def test_threads_take_turns_and_a_filter_outlasts_their_commits(tmp_path):
    index = flyset.Index.create(tmp_path / "index", keep="even")
    even = flyset.Filter(where="even")

    def add(number):
        index.add({number: [[float(number)]]}, attributes={"even": [number % 2 == 0]})
        return index.search([float(number)], k=1, only=even)

    with index, concurrent.futures.ThreadPoolExecutor(8) as threads:
        found = list(threads.map(add, range(1200)))
    assert [hits[0].id for hits in found[::2]] == [str(number) for number in range(0, 1200, 2)]
    assert all(int(hit.id) % 2 == 0 for hits in found for hit in hits)
    info = flyset.Index.open(index.path).info()
    assert info["sets"] == 1200
    assert info["logged"] <= 16


def test_another_writer_fails_or_waits(tmp_path):
    index = flyset.Index.create(tmp_path / "index")
    np.save(tmp_path / "set.npy", np.ones((1, 1, 1)))
    command = [sys.executable, "-m", "flyset", "add", index.path, tmp_path / "set.npy"]
    patient = pickle.loads(pickle.dumps(flyset.Index.open(index.path, wait=float("inf"))))
    with concurrent.futures.ThreadPoolExecutor(1) as thread, index.transaction():
        index.add({"first": [[0.0]]})
        with pytest.raises(OSError, match="another writer"):
            flyset.Index.open(index.path, wait=0.01).add([[[1.0]]])
        assert b"another writer" in subprocess.run(command, capture_output=True, check=False).stderr
        waiting = subprocess.Popen([*command, "--wait", "600"])
        thread.submit(patient.add, {"patient": [[2.0]]})
    assert waiting.wait() == 0
    index.reload()
    assert sorted(index) == ["0", "first", "patient"]


def test_a_closed_index_says_so_and_a_temporary_one_is_removed():
    with flyset.Index.build([[[0.0]]]) as index:
        assert index.path.exists()
    assert not index.path.exists()
    assert "closed" in repr(index)
    index.close()
    for call in (lambda: index.search([0.0]), lambda: index.add([[[0.0]]]), lambda: len(index)):
        with pytest.raises(ValueError, match="closed"):
            call()


def test_a_program_that_never_closes_still_merges(tmp_path):
    flyset.Index.create(tmp_path / "index")
    script = "import flyset, numpy; index = flyset.Index.open('index'); index.add(numpy.random.rand(300, 2, 2))"
    for _ in range(4):
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    info = flyset.Index.open(tmp_path / "index").info()
    assert (info["sets"], info["segments"], info["logged"]) == (1200, 1, 0)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_writes_through_the_handle_that_it_inherits(tmp_path):
    index = flyset.Index.create(tmp_path / "index", wait=60)
    index.add(np.zeros((600, 1, 2)))

    def add_and_close():
        index.add({"child": [[1.0, 1.0]]})
        index.close()

    child = multiprocessing.get_context("fork").Process(target=add_and_close)
    child.start()
    child.join(120)
    assert child.exitcode == 0
    index.add({"parent": [[2.0, 2.0]]})
    assert list(index)[-2:] == ["child", "parent"]


def test_a_long_call_on_one_thread_stalls_no_search():
    texts, other = flyset.Index.build({"a": ["tea"]}, threads=1), flyset.Index.build([[[0.0]]], threads=1)
    token = flyset.CancelToken()
    endless = flyset.Index.build(np.random.default_rng(0).normal(size=(3000, 200, 2)), threads=1)
    with concurrent.futures.ThreadPoolExecutor(1) as thread:
        running = thread.submit(endless.pairs, 3000, method="scan", metric="mean", cancel=token)
        for _ in range(20):
            assert other.search([0.0])[0].id == "0"
            assert texts.search(like="a") == []
            threading.Event().wait(0.005)
        assert running.running()
        token.cancel()
        assert isinstance(running.exception(), concurrent.futures.CancelledError)


def test_a_search_has_a_deadline_and_a_token(index, queries):
    token = flyset.CancelToken()
    assert index.search(queries[0], timeout=3600, cancel=token) == index.search(queries[0], timeout=float("inf"))
    token.cancel()
    for call in (index.search, index.explain, lambda query, **options: index.search_batch([query], **options)):
        with pytest.raises(TimeoutError):
            call(queries[0], timeout=0)
        with pytest.raises(concurrent.futures.CancelledError):
            call(queries[0], cancel=token)
    with pytest.raises(ValueError, match="timeout"):
        index.search(queries[0], timeout=-1)
    with pytest.raises(TypeError, match="cancel"):
        index.search(queries[0], cancel=True)


def assert_has_type(value, kind):
    if typing.is_typeddict(kind):
        assert kind.__required_keys__ <= value.keys() <= kind.__annotations__.keys()
        for key, inner in value.items():
            assert_has_type(inner, kind.__annotations__[key])
    elif typing.get_origin(kind) is list:
        for inner in value:
            assert_has_type(inner, *typing.get_args(kind))
    elif type(None) in typing.get_args(kind):
        if value is not None:
            assert_has_type(value, typing.get_args(kind)[0])
    else:
        assert isinstance(value, typing.get_origin(kind) or kind)


def test_reports_are_dictionaries_of_the_types_that_they_declare():
    index = flyset.Index.build({"a": ["tea"], "b": ["milk", "coffee"]}, attributes={"year": [1, 2]})
    assert_has_type(index.info(), flyset.Info)
    assert_has_type(index.eval(), flyset.Evaluation)
    for metric in ("hausdorff", "maxsim"):
        assert_has_type(index.explain(text="water", metric=metric, show="*"), flyset.Explanation)
    assert type(index.info()) is dict
