import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest


class Tensor:
    """Only what DLPack asks for."""

    def __init__(self, array):
        self.__dlpack__, self.__dlpack_device__ = array.__dlpack__, array.__dlpack_device__


def flat(sets):
    return np.concatenate(list(sets.values()))


def rows(sets):
    return {"id": [id for id, member in sets.items() for _ in member], "vector": list(flat(sets))}


def padded(sets):
    return np.stack(
        [np.pad(member, [(0, 7 - len(member)), (0, 0)], constant_values=np.nan) for member in sets.values()]
    )


def shape(sets):
    return {"ids": list(sets), "lengths": [len(member) for member in sets.values()]}


def each(change):
    return lambda sets: (map(change, sets.values()), {"ids": iter(sets)})


FORMS = {
    "lists": each(np.ndarray.tolist),
    "float64": each(lambda member: member.astype(">f8")),
    "fortran": each(np.asfortranarray),
    "strided": each(lambda member: member.repeat(2, 1)[:, ::2]),
    "tensors": each(Tensor),
    "flat": lambda sets: (flat(sets), shape(sets)),
    "padded": lambda sets: (padded(sets), shape(sets)),
    "an id for each row": lambda sets: (flat(sets), {"ids": np.array(rows(sets)["id"])}),
    "arrow rows": lambda sets: (pa.table(rows(sets)), {}),
    "arrow sets": lambda sets: (pa.table({"id": list(sets), "x": [list(member) for member in sets.values()]}), {}),
    "pandas": lambda sets: (pd.DataFrame(rows(sets)), {}),
    "polars": lambda sets: (pl.DataFrame(rows(sets) | {"vector": flat(sets)}), {}),
}


def assert_holds(index, sets):
    assert list(index) == list(sets)
    assert all(np.array_equal(index[id], member) for id, member in sets.items())


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sets(build, sets, form):
    given, options = FORMS[form](sets)
    assert_holds(build(given, **options), sets)


@pytest.mark.parametrize("name", ["a.npy", "a.parquet", "a.jsonl"])
def test_an_export_builds_again(build, index, sets, tmp_path, name):
    index.export(tmp_path / name)
    assert_holds(build(tmp_path / name), sets)
    with pytest.raises(FileExistsError, match="overwrite=True"):
        index.export(tmp_path / name)


def test_sets_without_ids_are_numbered(build, sets):
    assert build(list(sets.values())).search(sets["s42"], k=1)[0].id == "42"


def test_text_is_embedded_and_kept(build):
    index = build({"drinks": ["green tea", "coffee"], "pets": ["a puppy"]})
    index.add(pd.DataFrame({"id": ["weather"] * 2, "title": ["rain", "snow"]}), text_column="title")
    assert index.texts("weather") == ["rain", "snow"]
    (hit,) = index.explain(text=["snow", "drizzle"], k=1)["hits"]
    assert [(pair["query_text"], pair["set_text"]) for pair in hit["partners"]] == [
        ("snow", "snow"),
        ("drizzle", "rain"),
    ]
    assert index.search_batch([["a dog"], ["espresso", "tea"]], k=1).ids.tolist() == [["pets"], ["drinks"]]


@pytest.mark.parametrize(
    ("given", "options", "error", "cause"),
    [
        ([], {}, ValueError, "no sets|at least one"),
        ([[[1, 2]], [[1, np.nan]]], {}, ValueError, "set 1: .*NaN"),
        ([[[1, 2]], [[1, 2, 3]]], {}, ValueError, "set 1: .*dimension"),
        ([[[1, 2], [1]]], {}, ValueError, "set 0: .*differ in dimension"),
        ([[[1]], None], {}, TypeError, "set 1: "),
        ([[[1]], [[2]]], {"ids": ["a", "a"]}, ValueError, "set 1: .*a"),
        ([[[1]], [[2]]], {"ids": ["a"]}, ValueError, "more sets"),
        (np.ones((4, 2)), {}, ValueError, "lengths="),
        (np.ones((4, 2)), {"lengths": [1, 2]}, ValueError, "add up to 3"),
        (pa.table({"id": ["a", "b"], "v": [[1.0], None]}), {}, ValueError, "row 1"),
        ("missing.npy", {}, FileNotFoundError, "missing.npy"),
        ([[[1]]], {"storge": "f16"}, TypeError, "storge"),
    ],
)
def test_bad_input_names_its_place_and_leaves_nothing(build, tmp_path, given, options, error, cause):
    with pytest.raises(error, match=cause):
        build(given, tmp_path / "index", **options)
    assert not list(tmp_path.iterdir())


def test_skipped_sets_are_reported_and_keep_their_numbers(build):
    with pytest.warns(UserWarning, match="left out set 1"):
        assert list(build([[[1]], [[np.nan]], [[3]]], skip_invalid=True)) == ["0", "2"]
