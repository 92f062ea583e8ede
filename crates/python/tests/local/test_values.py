"""A value is kept as it is, or the user is told."""

import csv
import datetime as dt
import decimal
import gzip
import json
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import flyset

POINT = [[0.5, 0.5]]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def as_csv(cells, first=0, delimiter=","):
    with open("in.csv", "w", newline="", encoding="utf-8") as file:
        half = "0,5" if delimiter == ";" else 0.5
        rows = [[f"s{at}", half, half, cell] for at, cell in enumerate(cells, first)]
        csv.writer(file, delimiter=delimiter).writerows([["id", "x", "y", "v"], *rows])
    return "in.csv"


def as_json(values):
    with open("in.jsonl", "w", encoding="utf-8") as file:
        file.writelines(json.dumps({"id": f"s{at}", "vectors": POINT, "v": it}) + "\n" for at, it in enumerate(values))
    return "in.jsonl"


def as_sheet(values):
    book = openpyxl.Workbook()
    for row in ["id", "x", "y", "v"], *([f"s{at}", 0.5, 0.5, it] for at, it in enumerate(values)):
        book.active.append(row)
    book.save("in.xlsx")
    return "in.xlsx"


def as_parquet(column, **options):
    table = pa.table({"id": [f"s{at}" for at in range(len(column))], "vectors": [POINT] * len(column), "v": column})
    pq.write_table(table, "in.parquet", **options)
    return "in.parquet"


def build(source, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return flyset.Index.build(source, **({"keep": "v"} | options))


def values(index, name="v"):
    return [index.attributes(id)[name] for id in index]


def admitted(index, condition, *params):
    return [hit.id for hit in index.search(POINT, where=condition, params=params or None)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["3/28/2021", "11/2/2021"], [dt.date(2021, 3, 28), dt.date(2021, 11, 2)]),
        (["28.03.2021", "02.11.2021"], [dt.date(2021, 3, 28), dt.date(2021, 11, 2)]),
        (["2019/04/05 06:07:08"], [dt.datetime(2019, 4, 5, 6, 7, 8)]),
        (["5 Apr 2019", "Dec 31, 2020"], [dt.date(2019, 4, 5), dt.date(2020, 12, 31)]),
        (["$3.25", "$1,200.50"], [3.25, 1200.5]),
        (["€7", "€80"], [7, 80]),
        (["00420", "17"], ["00420", "17"]),
        ([str(2**64 - 1), str(2**64 - 2)], [str(2**64 - 1), str(2**64 - 2)]),
    ],
)
def test_common_spellings_are_read(cells, expected):
    assert values(build(as_csv(cells))) == expected


@pytest.mark.parametrize(
    ("cell", "stated", "expected"),
    [
        ("3/4/2021", "date:dmy", dt.date(2021, 4, 3)),
        ("3/4/2021", "date:mdy", dt.date(2021, 3, 4)),
        ("21|094", "date:%y|%j", dt.date(2021, 4, 4)),
        ("12", "text", "12"),
        ("2.500", "integer:,", 2500),
        ("old;rare", "tags:;", ["old", "rare"]),
    ],
)
def test_a_stated_type_decides(cell, stated, expected):
    assert values(build(as_csv([cell]), keep=None, types={"v": stated})) == [expected]


@pytest.mark.parametrize("cells", [["3/4/2021"], ["01-02-2020", "05-06-2020"]])
def test_a_day_that_could_be_a_month_is_asked_about(cells):
    with pytest.raises(ValueError, match="dmy"):
        build(as_csv(cells))


def test_an_add_reads_dates_as_the_build_did():
    index = build(as_csv(["25/12/2020"]))
    index.add(as_csv(["03/04/2021"], first=1))
    assert values(index) == [dt.date(2020, 12, 25), dt.date(2021, 4, 3)]


@pytest.mark.parametrize(("cells", "expected"), [(["2.500", "40"], [2500, 40]), (["1.000,25", "3,5"], [1000.25, 3.5])])
def test_points_mark_thousands_beside_decimal_commas(cells, expected):
    assert values(build(as_csv(cells, delimiter=";"))) == expected


@pytest.mark.parametrize("cell", ["0042", "007"])
def test_an_add_does_not_drop_leading_zeros(cell):
    index = build(as_csv(["5"]))
    with pytest.raises(ValueError, match=cell):
        index.add(as_csv([cell], first=1))
    assert values(index) == [5]


@pytest.mark.parametrize(
    ("first", "later", "expected"),
    [
        ("3", "0.25", [3.0, 0.25]),
        ("2020-05-06", "2020-05-06 07:08:09", [dt.datetime(2020, 5, 6), dt.datetime(2020, 5, 6, 7, 8, 9)]),
    ],
)
def test_an_add_widens_a_column(first, later, expected):
    index = build(as_csv([first]))
    index.add(as_csv([later], first=1))
    for _ in range(2):
        assert values(index) == expected
        assert admitted(index, "v = ?", expected[0]) == ["s0"]
        index.compact()


@pytest.mark.parametrize("base", [2**63, 10**25])
def test_long_integers_in_json_stay_distinct(base):
    index = build(as_json([base + 1, base + 2]))
    assert index.delete(where="v = ?", params=[str(base + 1)]) == 1


def test_nested_fields_and_tags_are_kept_and_filtered():
    rows = [{"year": 1999, "tags": ["red", "old"]}, {"year": 2024, "tags": ["red"]}, {"year": 2024, "tags": []}]
    for source in as_json(rows), as_parquet(rows):
        index = build(source, keep="*")
        assert admitted(index, "v.year > 2000") == ["s1", "s2"]
        assert admitted(index, "v.tags = 'red' AND v.tags <> 'old'") == ["s1"]
        assert admitted(index, "v.tags IN ('old', 'new')") == ["s0"]


@pytest.mark.parametrize(
    "cells",
    [
        [dt.time(7, 45), dt.time(23, 59, 1)],
        [dt.datetime(2021, 2, 3, 4, 5, 6, 125_000), dt.datetime(2021, 2, 3, 4, 5, 6, 500_000)],
        [dt.date(1776, 7, 4), dt.date(1976, 7, 4)],
        ["2.50", "2.5"],
    ],
)
def test_a_workbook_keeps_its_values(cells):
    assert values(build(as_sheet(cells))) == cells


def test_a_duration_in_a_workbook_is_its_seconds():
    assert values(build(as_sheet([dt.timedelta(hours=30), dt.timedelta(seconds=90)]))) == [108_000, 90]


@pytest.mark.parametrize("year", [1, 1492, 2500, 9999])
def test_the_timestamps_of_spark_do_not_wrap(year):
    moment = dt.datetime(year, 6, 7, 8)
    source = as_parquet(
        pa.array([moment], pa.timestamp("us")), use_deprecated_int96_timestamps=True, store_schema=False
    )
    assert values(build(source))[0].replace(tzinfo=None) == moment


def test_narrow_and_exact_numbers_equal_their_literals():
    narrow = np.float32([0.3, 0.7])
    for index in build(as_parquet(narrow)), flyset.Index.build({"s0": POINT, "s1": POINT}, attributes={"v": narrow}):
        assert admitted(index, "v = 0.3") == ["s0"]
    large = [decimal.Decimal(2**55 + at) for at in range(2)]
    assert values(flyset.Index.build([POINT] * 2, attributes={"v": large})) == large


def test_extension_types_are_read_or_refused():
    assert values(build(as_parquet(pa.array([0, 5], pa.bool8())))) == [False, True]
    with pytest.raises(ValueError, match="period"):
        build(pd.DataFrame({"id": ["a"], "vectors": [POINT], "v": pd.period_range("2021-03", periods=1, freq="M")}))


@pytest.mark.parametrize(("cell", "words"), [(" ferry", "spaces"), ("Mu\u0308nster", "NFC")])
def test_text_that_looks_like_other_text_is_kept_with_a_warning(cell, words):
    with pytest.warns(UserWarning, match="one vector"), pytest.warns(UserWarning, match=words):
        assert values(flyset.Index.build(as_csv(["bus", cell]), keep="v")) == ["bus", cell]


def test_the_columns_are_told_with_their_types(caplog):
    with caplog.at_level("INFO", "flyset"):
        build(as_csv(["2020-01-31"]))
    assert '"v" (date)' in caplog.text


@pytest.mark.parametrize(("key", "count"), [("vector", 70_000), ("v", 5_000_000)])
def test_an_oversized_row_is_refused(key, count):
    with gzip.open("in.jsonl.gz", "wt") as file:
        file.write(json.dumps({"id": "a", "vector": [1, 2], "v": 1} | {key: [0] * count}))
    with pytest.raises(ValueError, match="more than"):
        build("in.jsonl.gz")
