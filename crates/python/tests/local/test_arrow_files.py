"""What Parquet and Arrow files mean beside their values, as the real tools write them."""

import json
import uuid

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from known import CUBE, EVEN, OWNERS, RAGGED, ROWS, assert_reads, renamed, stored

IDS = list(EVEN)
SETS = [vectors.tolist() for vectors in RAGGED.values()]


def write_stream(table, sink):
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)


def write_file(table, sink):
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table)


@pytest.fixture(params=[pq.write_table, write_stream, write_file, None], ids=["parquet", "stream", "file", "memory"])
def saved(request, tmp_path):
    def save(table):
        if request.param is None:
            return table
        request.param(table, str(tmp_path / "table"))
        return tmp_path / "table"

    return save


def marked(storage, extension, metadata):
    tags = {"ARROW:extension:name": extension, "ARROW:extension:metadata": json.dumps(metadata)}
    schema = pa.schema([("id", pa.string()), pa.field("payload", storage.type, metadata=tags)])
    return pa.table([pa.array(IDS), storage], schema=schema)


def flat(sets):
    return [np.ravel(vectors).tolist() for vectors in sets]


def shaped(sets, shape_type):
    kind = pa.struct([("data", pa.list_(pa.float32())), ("shape", shape_type)])
    return pa.array([{"data": it.ravel().tolist(), "shape": it.shape} for it in sets], kind)


FIXED = pa.list_(pa.float32(), 12)
SHAPE = pa.list_(pa.int32(), 2)
TENSORS = {
    "fixed": (EVEN, pa.table({"id": IDS, "payload": pa.FixedShapeTensorArray.from_numpy_ndarray(CUBE)})),
    "a batch of one": (EVEN, marked(pa.array(flat(CUBE), FIXED), "arrow.fixed_shape_tensor", {"shape": [1, 4, 3]})),
    "permuted": (
        EVEN,
        marked(pa.array(flat(CUBE.mT), FIXED), "arrow.fixed_shape_tensor", {"shape": [3, 4], "permutation": [1, 0]}),
    ),
    "variable": (RAGGED, marked(shaped(RAGGED.values(), SHAPE), "arrow.variable_shape_tensor", {})),
    "variable and permuted": (
        RAGGED,
        marked(shaped([it.T for it in RAGGED.values()], SHAPE), "arrow.variable_shape_tensor", {"permutation": [1, 0]}),
    ),
    "ray": (EVEN, marked(pa.array(flat(CUBE), pa.large_list(pa.float32())), "ray.data.arrow_tensor_v2", [4, 3])),
    "ray, variable": (
        RAGGED,
        marked(shaped(RAGGED.values(), pa.list_(pa.int64())), "ray.data.arrow_variable_shaped_tensor", 2),
    ),
    "list views": (
        RAGGED,
        pa.table({"id": IDS, "sets": pa.array(SETS, pa.large_list_view(pa.list_view(pa.float64())))}),
    ),
    "half floats": (RAGGED, pa.table({"id": OWNERS, "vector": pa.array(list(ROWS.astype(np.float16)))})),
    "signed bytes": ({"a": [[-128, 127]]}, pa.table({"id": ["a"], "vector": [np.array([-128, 127], np.int8)]})),
    "unsigned bytes": ({"a": [[0, 255]]}, pa.table({"id": ["a"], "vector": [np.array([0, 255], np.uint8)]})),
    "printed": (RAGGED, pa.table({"id": OWNERS, "embedding": [json.dumps(row) for row in ROWS.tolist()]})),
    "quoted": (RAGGED, pa.table({"id": OWNERS, "embedding": ROWS.astype(str).tolist()})),
}


@pytest.mark.parametrize("form", TENSORS)
def test_a_column_is_read_as_its_type_says(saved, form):
    sets, table = TENSORS[form]
    assert_reads(saved(table), sets)


def test_list_views_may_be_in_any_order():
    views = pa.ListViewArray.from_arrays([2, 0], [2, 2], pa.array([1.0, 2.0, 3.0, 4.0]))
    assert_reads(pa.table({"id": ["a", "a"], "vector": views}), {"a": [[3, 4], [1, 2]]})


def test_sparks_vectors_are_dense_or_sparse(saved):
    members = [("type", pa.int8()), ("size", pa.int32()), ("indices", pa.list_(pa.int32()))]
    kind = pa.struct([*members, ("values", pa.list_(pa.float64()))])
    vectors = [{"type": 1, "values": [1, 2, 3]}, {"type": 0, "size": 3, "indices": [2], "values": [5]}]
    right = {"a": [[1, 2, 3], [0, 0, 5]]}
    assert_reads(saved(pa.table({"id": ["a", "a"], "features": pa.array(vectors, kind)})), right)
    assert_reads(saved(pa.table({"id": ["a"], "features": pa.array([vectors], pa.list_(kind))})), right)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (marked(pa.array(flat(CUBE)), "acme.quantized", {}), 'extension type "acme.quantized"'),
        (marked(pa.array(flat(CUBE), FIXED), "arrow.fixed_shape_tensor", {"shape": [2, 2, 3]}), "more than two axes"),
        (marked(pa.array(flat(CUBE)), "ray.data.arrow_tensor", [5, 3]), r"row 0 has a tensor of shape \[5, 3\]"),
        (pa.table({"id": IDS, "embedding": [{"a": 1}] * 3}), '"embedding" holds records'),
    ],
)
def test_what_is_not_understood_is_refused_by_name(saved, table, cause):
    with pytest.raises(ValueError, match=cause):
        stored(saved(table))


def test_uuids_are_written_as_usual(saved, tmp_path):
    ids = [uuid.UUID(int=at * 0x1234_5678_9ABC_DEF0_1234) for at in (1, 2, 3)]
    table = pa.table({"owner": pa.array([id.bytes for id in ids], pa.uuid()), "vectors": SETS})
    assert_reads(saved(table), renamed(RAGGED, ids))
    duckdb.from_arrow(table).write_parquet(str(tmp_path / "duck.parquet"))
    assert_reads(tmp_path / "duck.parquet", renamed(RAGGED, ids))


@pytest.mark.parametrize(
    ("index", "ids"),
    [
        (pd.RangeIndex(70, 40, -10, name="sku"), [70, 60, 50]),
        (pd.RangeIndex(5, 8), [5, 6, 7]),
        (pd.Index([9, 2, 4]), [9, 2, 4]),
        (pd.Index(IDS), IDS),
        (pd.Index([0, 1, 0]), [0, 1, 2]),
    ],
)
def test_a_frames_index_gives_the_ids_unless_it_repeats(tmp_path, index, ids):
    frame = pd.DataFrame({"vectors": SETS}, index=index)
    frame.to_parquet(tmp_path / "a.parquet", row_group_size=2)
    frame.to_csv(tmp_path / "a.csv")
    for source in (frame, pa.table(frame), tmp_path / "a.parquet", tmp_path / "a.csv"):
        assert_reads(source, renamed(RAGGED, ids), says="" if index.is_unique else "numbered")


def test_a_named_index_comes_before_a_column_of_titles():
    frame = pd.DataFrame({"title": ["x", "y", "z"], "vectors": SETS}, index=pd.Index([7, 8, 9], name="sku"))
    assert_reads(frame, renamed(RAGGED, [7, 8, 9]), says='"title" may be meant')


def test_partition_folders_give_the_ids(tmp_path):
    ids = ["a/b", "c d", "eé=1"]
    frame = pd.DataFrame({"doc_id": np.repeat(ids, [3, 1, 4]), "year": 2020, "part": 1, "embedding": list(ROWS)})
    frame.to_parquet(tmp_path / "both", partition_cols=["year", "doc_id"])
    assert_reads(tmp_path / "both", renamed(RAGGED, ids))
    assert_reads(sorted((tmp_path / "both").rglob("*.parquet")), renamed(RAGGED, ids), id_column="doc_id")
    assert_reads(tmp_path / "both", {"2020": ROWS}, id_column="year")


@pytest.mark.parametrize(("marker", "name"), [("_delta_log/0.json", "Delta"), ("metadata/v1.metadata.json", "Iceberg")])
def test_a_table_with_a_log_is_refused(tmp_path, marker, name):
    pq.write_table(pa.table({"id": IDS, "vectors": SETS}), tmp_path / "part-0.parquet")
    (tmp_path / marker).parent.mkdir()
    (tmp_path / marker).write_text("{}")
    with pytest.raises(ValueError, match=f"{name} table.*Index.build"):
        stored(tmp_path)


def test_a_saved_dataset_is_its_listed_files(tmp_path):
    table = pa.table({"id": IDS, "vectors": SETS})
    for name in ("data-00000-of-00001.arrow", "cache-1f2e.arrow"):
        write_stream(table, str(tmp_path / name))
    (tmp_path / "state.json").write_text(json.dumps({"_data_files": [{"filename": "data-00000-of-00001.arrow"}]}))
    (tmp_path / "dataset_info.json").write_text("{\n}")
    assert_reads(tmp_path, RAGGED)


def test_empty_parts_are_passed_over(tmp_path):
    pq.write_table(pa.table({"id": [], "vectors": []}), tmp_path / "part-0.parquet")
    pq.write_table(pa.table({"id": IDS, "vectors": SETS}), tmp_path / "part-1.parquet")
    (tmp_path / "part-2.parquet").touch()
    assert_reads(tmp_path, RAGGED, says="has no rows, and 1 more")


def test_files_that_were_joined_are_read_whole_or_refused(tmp_path):
    def joined(write):
        with open(tmp_path / "joined", "wb") as file:
            for rows in (slice(2), slice(2, 3)):
                part = pa.BufferOutputStream()
                write(pa.table({"id": IDS[rows], "vectors": SETS[rows]}), part)
                file.write(part.getvalue())
        return tmp_path / "joined"

    assert_reads(joined(write_stream), RAGGED)
    for write in (write_file, pq.write_table):
        with pytest.raises(ValueError, match="several files joined"):
            stored(joined(write))


def test_a_page_that_does_not_match_its_checksum_is_refused(tmp_path):
    path = tmp_path / "a.parquet"
    pq.write_table(pa.table({"id": IDS, "vectors": SETS}), path, compression="none", write_page_checksum=True)
    assert_reads(path, RAGGED)
    path.write_bytes(path.read_bytes().replace(np.float64(1.25).tobytes(), np.float64(9).tobytes(), 1))
    with pytest.raises(ValueError, match="does not match its checksum"):
        stored(path)


def test_a_list_of_ids_puts_a_row_in_each_set(saved):
    table = pa.table({"writers": [["a", "b", "a"], ["b"]], "vector": [[1.0, 2.0], [3.0, 4.0]]})
    assert_reads(saved(table), {"a": [[1, 2]], "b": [[1, 2], [3, 4]]})


def test_token_vectors_beside_a_pooled_one_get_a_warning(saved):
    table = pa.table({"id": IDS, "embedding": CUBE[:, 0].tolist(), "tokens": SETS})
    assert '"tokens" may be meant; choose with vector_column=' in stored(saved(table))[1]
    assert_reads(saved(table), RAGGED, vector_column="tokens")
