"""Shards keep, filter and show attributes as one index does."""

import datetime as dt

import pytest

import flyset

pytestmark = pytest.mark.usefixtures("cluster")


def assert_alike(sharded, single, queries, where):
    assert all(info["attributes"] == single.info()["attributes"] for info in sharded.info())
    options = {"where": where, "params": [2020], "show": "*", "method": "exact", "k": 7}
    for asked in ({"queries": queries}, {"like": list(single)[:3]}):
        expected = single.search_batch(**asked, **options).to_arrow()
        assert expected.num_rows > 0
        assert sharded.search_batch(**asked, **options).to_arrow().equals(expected)
    assert sharded.search(like="s2", **options).to_arrow().equals(single.search(like="s2", **options).to_arrow())


def test_files_whose_types_differ_give_every_shard_the_same(sets, queries, tmp_path, monkeypatch):
    from flyset.ray import ShardedIndex, _route

    # So that each file is read by a task of its own.
    monkeypatch.setattr(_route, "_BLOCK", 1000)
    header = "id," + ",".join(f"dim{axis}" for axis in range(8))
    files = {"a": (slice(1), ",year,code", ",{},7"), "b": (slice(1, None), ",year,code,day", ",{}.5,x,2020-01-31")}
    (folder := tmp_path / "rows").mkdir()
    for name, (part, columns, cells) in files.items():
        rows = [
            f"{id},{','.join(map(str, vector))}{cells.format(2015 + at % 9)}"
            for at, (id, member) in enumerate(sets.items())
            for vector in member[part]
        ]
        (folder / f"{name}.csv").write_text("\n".join([header + columns, *rows]))
    single = flyset.Index.build(folder, keep="year,code,day")
    with pytest.raises(ValueError, match="yeer"):
        ShardedIndex.build(folder, tmp_path / "shards", shards=3, keep="yeer")
    with ShardedIndex.build(folder, tmp_path / "shards", shards=3, keep="year,code,day") as sharded:
        assert_alike(sharded, single, queries, "year >= ? AND code = '7' OR day IS NOT NULL AND year < 2016")

        # One shard gets the set, and all must learn of its new attribute.
        added = {"sets": {"new": queries[1]}, "attributes": {"seen": [[dt.date(2020, 1, 1), None]], "year": [2030]}}
        for index in (sharded, single):
            index.add(added["sets"], attributes=added["attributes"])
            with pytest.raises(ValueError, match="type float"):
                index.add({"bad": queries[0], "good": queries[0]}, attributes={"year": ["soon", "late"]})
            with pytest.raises(ValueError, match="did you mean"):
                index.delete(where="yeer < 2017")
        assert sharded.delete(where="year < ?", params=[2017]) == single.delete(where="year < 2017") > 0
        assert sharded.attributes("new") == single.attributes("new")
        assert_alike(sharded, single, queries, "seen IS NOT NULL OR year = ?")


def test_a_shard_without_sets_has_the_attributes_too(queries, tmp_path):
    from flyset.ray import ShardedIndex

    with ShardedIndex.build({"a": queries[0]}, tmp_path / "shards", shards=3, attributes={"year": [2020]}) as sharded:
        assert [hit.attributes for hit in sharded.search(queries[1], where="year = 2020", show="year")] == [
            {"year": 2020}
        ]


def test_rows_are_matched_filtered_and_changed_as_in_one_index(sets, tmp_path):
    from flyset.ray import ShardedIndex

    years = {"year": [[2015 + (at + row) % 9 for row in range(len(own))] for at, own in enumerate(sets.values())]}
    single = flyset.Index.build(sets, attributes=years, metric="maxsim")
    with ShardedIndex.build(sets, tmp_path / "shards", shards=2, attributes=years, metric="maxsim") as sharded:
        for index in (sharded, single):
            index.add({"s1": sets["s2"], "new": sets["s3"]}, attributes={"year": [2030, 2030]}, append=True)
        assert sharded.delete(where_rows="year = 2021") == single.delete(where_rows="year = 2021") > 0
        options = {"where_rows": "year > 2018", "matches": True, "offset": 2, "except_shared": True, "k": 4}
        for metric in ("maxsim", "mean-min"):
            tables = [
                index.search_batch(like=["s1", "new"], exclude_each={"new": ["s7"]}, **options).to_arrow()
                for index in (sharded, single)
            ]
            assert tables[0].equals(tables[1])
            assert ("match.score" in tables[0].column_names) == (metric == "maxsim")
            for index in (sharded, single):
                index.set_metric("mean-min")
