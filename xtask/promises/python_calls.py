"""What the Python package does when it is called: the options that it takes, and the keys that it returns."""

import functools
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import flyset
import samples
from facts import Fact, of_keys

QUERY = [[0.0, 1.0]]

# Values to try for each option. None would not do, since it is dropped before its name is looked at.
Options = dict[str, list[Any]]
SEARCH_OPTIONS: Options = {
    "metric": [*samples.METRICS, "frechet", "dtw", "sub-frechet"],
    "edges": [True],
    "except_shared": [True],
    "timeout": [60],
    "where_rows": ["size > 0"],
    "method": ["auto", "exact", "scan", "biovss", "biovss++"],
    "recall": [0.9],
    "within": [1.5],
    "only": [["s1"]],
    "exclude": [["s1"]],
    "candidates": [20],
    "lists": [2],
    "min_count": [1],
}
BUILD_OPTIONS: Options = {
    "normalize": [True],
    "storage": ["f32", "f16"],
    "overwrite": [True],
    "hasher": ["bio", "fly"],
    "bits": [512],
    "winners": [8],
    "seed": [1],
    "metric": ["chamfer"],
}
TABLE_OPTIONS: Options = {
    "id_column": ["id"],
    "vector_column": ["vector"],
    "text_column": ["text"],
    "pooling": ["mean", "cls", "last"],
    "skip_invalid": [True],
    "documents": [False],
    "images": [False],
}
ARRAY_OPTIONS: Options = {"ids": [["new"]], "lengths": [[1]]}


def facts(folder: Path) -> Iterator[Fact]:
    # Some options warn that the default method has no use for them.
    warnings.simplefilter("ignore")
    table = samples.write_table(folder)
    index = flyset.Index.build(table, vector_column="vector", text_column="text")
    yield from _of_results(index, flyset.Index.open(samples.copy_format_1(folder)))
    yield from _of_options(index, table)
    yield from _of_attributes(table)


def _of_results(index: flyset.Index, format_1: flyset.Index) -> Iterator[Fact]:
    yield from of_keys("Index.info()", index.info())
    yield from of_keys("Index.info() of format 1", format_1.info())
    yield from of_keys("Index.eval()", index.eval())
    yield from of_keys("Index.explain()", index.explain(like="s0"))
    yield from of_keys("Index.explain(metric='maxsim')", index.explain(like="s0", metric="maxsim"))
    yield Fact("Index.search()", f"by default gives {len(index.search(QUERY))} hits")


def _of_options(index: flyset.Index, table: Path) -> Iterator[Fact]:
    yield from _accepted(index.search, SEARCH_OPTIONS, QUERY)
    yield from _accepted(index.search, {"offset": [1], "matches": [True]}, QUERY)
    yield from _accepted(index.explain, SEARCH_OPTIONS, QUERY)
    yield from _accepted(index.search_batch, SEARCH_OPTIONS, [QUERY])
    yield from _accepted(index.eval, SEARCH_OPTIONS, [QUERY])
    yield from _accepted(flyset.Index.build, BUILD_OPTIONS, samples.SETS)

    add = functools.update_wrapper(functools.partial(index.add, replace=True), index.add)
    readers: list[Callable[..., object]] = [flyset.Index.build, index.search_batch, index.eval, add]
    for read in readers:
        yield from _accepted(read, TABLE_OPTIONS, table, vector_column="vector")
        yield from _accepted(read, ARRAY_OPTIONS, np.array([QUERY]))
        yield from _knows_model(read, table)


def _of_attributes(table: Path) -> Iterator[Fact]:
    yield from _accepted(flyset.Index.build, {"keep": [["year"], "year"]}, table, vector_column="vector")
    yield from _accepted(flyset.Index.build, {"attributes": [{"year": [2020]}]}, [QUERY])
    index = flyset.Index.build(table, vector_column="vector", keep=["year"])
    options: Options = {"where": ["year = 2020"], "show": [["year"], "*"]}
    searches: list[tuple[Callable[..., Any], object]] = [
        (index.search, QUERY),
        (index.search_batch, [QUERY]),
        (index.pairs, 1),
    ]
    for search, given in searches:
        yield from _accepted(search, options, given)
        yield from _accepted(search, {"params": [[2020]]}, given, where="year = ?")
        for name in search(given, show=["year"]).to_arrow().column_names:
            yield Fact(f"Index.{search.__name__}()", f"gives a table with the column {name}")


def _knows_model(read: Callable[..., object], table: Path) -> Iterator[Fact]:
    """A name that is neither a folder nor on the hub is refused as a value, and nothing is fetched."""
    try:
        read(table, text_column="text", model="./no-model")
    except (TypeError, ValueError) as error:
        if "./no-model" in str(error):
            yield Fact(f"Index.{read.__name__}()", "looks for the model that model= names")


def _accepted(method: Callable[..., object], options: Options, given: object, **fixed: object) -> Iterator[Fact]:
    subject = f"Index.{method.__name__}()"
    for name, values in options.items():
        for value in values:
            try:
                method(given, **(fixed | {name: value}))
            except (TypeError, ValueError) as error:
                print(f"{subject} refuses {name}={value!r}: {error}", file=sys.stderr)
            else:
                yield Fact(subject, f"accepts {name}={value!r}")
