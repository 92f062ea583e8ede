"""Frames, Series, pairs and tensors in memory."""

import logging
import uuid

import duckdb
import ml_dtypes
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pytest
from known import OWNERS, RAGGED, ROWS, assert_reads, renamed, stored

import flyset

IDS = list(RAGGED)
ARRAYS = list(RAGGED.values())
TABLE = pa.table({"id": OWNERS, "vector": list(ROWS)})
WIDE = pd.DataFrame(ROWS, columns=["up", "north", "east"])


class Tensor:
    """As much of torch's as flyset uses. Like that, it gives NumPy neither gradients nor bfloat16."""

    def __init__(self, array, has_gradients=True):
        self.array, self.has_gradients = array, has_gradients
        self.shape, self.ndim, self.dtype = array.shape, array.ndim, None

    def detach(self):
        return Tensor(self.array, False)

    def cpu(self):
        return self

    to_dense = cpu

    def is_floating_point(self):
        return True

    def element_size(self):
        return self.array.itemsize

    def float(self):
        return Tensor(self.array.astype(np.float32), self.has_gradients)

    def numpy(self):
        assert not self.has_gradients
        assert self.array.dtype != ml_dtypes.bfloat16
        return self.array


def tensor(array):
    return Tensor(array.astype(ml_dtypes.bfloat16))


FORMS = {
    "a Series": (pd.Series(RAGGED), {}),
    "a Series of vectors": (pd.Series(list(ROWS), index=OWNERS), {}),
    "arrays in cells": (pd.DataFrame({"id": IDS, "vectors": ARRAYS}), {}),
    "tensors in cells": (pd.DataFrame({"id": IDS, "vectors": [tensor(it) for it in ARRAYS]}), {}),
    "arrays in Polars' cells": (pl.DataFrame({"id": IDS, "vectors": pl.Series(ARRAYS, dtype=pl.Object)}), {}),
    "unused columns": (TABLE.to_pandas().assign(note=[1, "x", None, 2.5] * 2, big=2**70, odd=object(), z=1j), {}),
    "unused columns in Polars": (pl.DataFrame(TABLE).with_columns(big=pl.lit(1, pl.Int128)), {}),
    "a frame with ids": (pd.DataFrame(ROWS), {"ids": OWNERS}),
    "a frame of sets with ids": (pd.DataFrame({"vectors": ARRAYS}), {"ids": np.array(IDS)}),
    "a frame with lengths": (pd.DataFrame(ROWS), {"ids": IDS, "lengths": [3, 1, 4]}),
    "a lazy frame": (pl.DataFrame(TABLE).lazy(), {}),
    "a dataset": (pyarrow.dataset.dataset(TABLE), {}),
    "a relation": (duckdb.from_arrow(TABLE), {}),
    "pairs": (list(RAGGED.items()), {}),
    "groups": (WIDE.groupby(np.array(OWNERS)), {}),
    "pairs of one vector": (list(zip(OWNERS, ROWS, strict=True)), {}),
    "byte ids": (ARRAYS, {"ids": np.char.encode(IDS)}),
    "byte ids in a frame": (pd.DataFrame({"id": [id.encode() for id in IDS], "vectors": ARRAYS}), {}),
    "tensors": ({id: tensor(it) for id, it in RAGGED.items()}, {}),
    "lists of tensors": ({id: [tensor(row) for row in it] for id, it in RAGGED.items()}, {}),
    "one tensor": (tensor(ROWS), {"ids": OWNERS}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sets(form):
    source, options = FORMS[form]
    assert_reads(source, RAGGED, **options)


def test_ids_may_be_uuids_or_of_mixed_types():
    ids = [uuid.UUID(int=5), 7, "x"]
    assert_reads(ARRAYS, renamed(RAGGED, ids), ids=ids)
    assert_reads(pd.DataFrame({"id": ids, "vectors": ARRAYS}), renamed(RAGGED, ids))


def test_a_row_may_have_several_ids():
    right = {"a": ROWS[:2], "b": ROWS[1:3]}
    assert_reads(ROWS[:3], right, ids=[["a"], ["a", "b"], ["b"]])
    assert_reads(ROWS[:3], right, ids=["a", "a | b", "b"], id_separator="|")
    assert_reads(pd.DataFrame(ROWS[:3]), right, ids=[["a"], ["a", "b"], ["b"]])


def test_labels_that_cannot_be_ids_get_a_warning():
    assert_reads(pd.Series(ARRAYS, index=["a", "a", "b"]), renamed(RAGGED, range(3)), says="repeat")


def test_a_default_index_leaves_the_numbering_to_add():
    index = flyset.Index.build(pd.Series(ARRAYS))
    assert index.add(pd.Series(ARRAYS)) == ["3", "4", "5"]
    assert index.add(pd.DataFrame({"vectors": ARRAYS}, index=[0, 1, 2])) == ["6", "7", "8"]


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (pd.DataFrame({"id": IDS, "vectors": [ARRAYS[0], "x", ARRAYS[2]]}), {}, "row 1 has a null"),
        (pd.DataFrame({"id": IDS, "vectors": [object()] * 3}), {}, "holds objects such as"),
        (pd.DataFrame(ROWS), {"ids": IDS}, "3 ids for 8 rows"),
        ({b"\xff": ROWS}, {}, "not UTF-8"),
        (pa.table({"id": [b"\xff"], "vector": [[1.0]]}), {}, "row 0 has an id of bytes"),
    ],
)
def test_a_bad_cell_is_named(source, options, cause):
    with pytest.raises(ValueError, match=cause):
        stored(source, **options)


@pytest.mark.parametrize(
    ("source", "options"),
    [(WIDE, {"ids": OWNERS, "vector_column": "up,north,east"}), (dict(list(WIDE.groupby(np.array(OWNERS)))), {})],
)
def test_coordinates_are_matched_by_name(source, options):
    index = flyset.Index.build(source, **options)
    turned = WIDE[["east", "up", "north"]]
    for query in (turned[3:4], turned.iloc[3], pl.DataFrame(turned[3:4]), turned[3:4].assign(id="q", weight=0.5)):
        assert index.search(query, k=1) == [flyset.Hit("elm", 0)]
    index.add(turned.assign(id="all"))
    assert np.array_equal(index["all"], ROWS)
    assert flyset.distance(WIDE, turned) == 0
    with pytest.warns(UserWarning, match="in that order"):
        index.search(WIDE.set_axis(["a", "b", "c"], axis=1))
    with pytest.raises(ValueError, match="only in part"):
        index.search(WIDE.set_axis(["north", "b", "c"], axis=1))


def test_a_build_says_what_it_took(caplog):
    with caplog.at_level(logging.INFO, "flyset"):
        flyset.Index.build(TABLE)
    assert caplog.messages == ['took "id" for the ids, "vector" for the vectors; joined 8 rows by their ids, into 3']


def test_no_message_repeats_much_of_the_input(index):
    long = "x" * 1_000_000
    for fail in (lambda: index[long], lambda: index.add({long: None}), lambda: index.add({(long,): ROWS})):
        with pytest.raises((KeyError, TypeError)) as caught:
            fail()
        assert len(str(caught.value)) < 400
