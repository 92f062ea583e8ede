"""Sending each set to the shard that owns its id. Ray's tasks do the work, and its object store moves the rows.

The tasks read with the reader that every index is built by, and pass on what that gives. So a set is routed by the very
id under which it is stored.
"""

import json
import warnings
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import ray

from flyset import _native
from flyset._arrow import lists, nested
from flyset._job import Job, warn
from flyset._sets import Set
from flyset.ray._attributes import Types, as_columns, common_types, conformed, require_found

# Bytes of the files that one task reads, unless a row group, or a file of another format than Parquet, is larger.
_BLOCK = 128 << 20
# The rows that a shard takes at a time.
_BATCH_ROWS = 4096

# A set's id, its vectors unless it is text, its texts, and its attributes.
Row = tuple[str | None, Set | None, list[str], dict[str, Any]]


class Findings(NamedTuple):
    """What an input says beside its sets."""

    description: str | None = None
    # What a new index records, as JSON.
    provenance: str = "{}"
    # Whether rows with one id join into a set. Otherwise a second one is an error.
    joins_rows: bool = False
    # The name and the type of each.
    attributes: Sequence[tuple[str, str]] = ()

    @property
    def coordinates(self) -> list[str]:
        return list(json.loads(self.provenance).get("coordinates", ()))

    @property
    def crs(self) -> str | None:
        """As JSON."""
        crs = json.loads(self.provenance).get("crs")
        return None if crs is None else json.dumps(crs)


class Part(NamedTuple):
    """What one shard gets: references to tables, in the order of the input."""

    tables: list[Any]
    joins_rows: bool
    # Those of the whole input.
    types: Types


class Routed(NamedTuple):
    parts: list[Part]
    findings: Findings
    is_text: bool


class _Summary(NamedTuple):
    """Of one block."""

    rows_by_shard: list[int]
    findings: Findings
    is_text: bool
    warnings: list[str]


def owner(id: str, shards: int) -> int:
    """Part of the stored format: it never changes."""
    return zlib.crc32(id.encode()) % shards


def by_owner(ids: Iterable[str], shards: int) -> list[list[str]]:
    owned: list[list[str]] = [[] for _ in range(shards)]
    for id in ids:
        owned[owner(id, shards)].append(id)
    return owned


def scatter_rows(rows: list[Row], findings: Findings, shards: int) -> Routed:
    """Of sets that are in this process."""
    *tables, summary = _split(rows, findings, shards, [])
    return _routed([[ray.put(table) for table in tables]], [summary], shards)


def scatter(source: Any, options: dict[str, Any], shards: int) -> Routed:  # noqa: ANN401
    """Of a list of paths, a Ray dataset, or an Arrow stream."""
    blocks: list[tuple[Any, dict[str, Any]]]
    if isinstance(source, list):
        paths = [Path(path).absolute() for path in source]
        sides = {name: Path(options[name]).absolute() for name in ("ids", "lengths") if options.get(name)}
        count = sum(map(_bytes, paths)) // _BLOCK + 1
        blocks = [(paths, sides | {"share": (number, count)}) for number in range(count)]
    elif hasattr(source, "to_arrow_refs"):
        blocks = [(block, {}) for block in source.to_arrow_refs()]
    else:
        rows, findings = _native.survey(source, options, Job(threads=None, shows=False))
        return scatter_rows([row[:4] for row in rows], Findings(*findings), shards)

    task = ray.remote(num_returns=shards + 1)(_read)
    outputs = [task.remote(block, options | own, shards) for block, own in blocks]
    summaries = ray.get([output[shards] for output in outputs])
    names = [summary.findings.coordinates for summary in summaries if summary.findings.coordinates]
    # Every block must have its coordinates in the order of the first.
    if not options.get("coordinates") and any(own != names[0] for own in names):
        return scatter(source, options | {"coordinates": names[0]}, shards)
    systems = [summary.findings.crs for summary in summaries if summary.findings.crs]
    if not options.get("known_crs") and any(own != systems[0] for own in systems):
        return scatter(source, options | {"known_crs": systems[0]}, shards)
    # A column that is numbers in one file of text may be words in another.
    types, conflicts = common_types(summary.findings.attributes for summary in summaries)
    known = dict(options.get("known_attributes") or ())
    if conflicts:
        return scatter(source, options | {"known_attributes": list((known | types).items())}, shards)
    require_found(options.get("keep") or (), known | types)
    return _routed(outputs, summaries, shards)


def gather(part: Part) -> pa.RecordBatchReader:
    """The tables as one stream, which holds one at a time."""

    def fetch(reference: Any) -> pa.Table:  # noqa: ANN401
        table = conformed(ray.get(reference), part.types)
        # The reader joins the rows whose ids come in lists.
        ids = table["id"].combine_chunks()
        return table.set_column(0, "id", lists([1] * len(ids), ids)) if part.joins_rows else table

    schema = fetch(part.tables[0]).schema
    tables = (fetch(reference).cast(schema) for reference in part.tables)
    return pa.RecordBatchReader.from_batches(schema, (it for table in tables for it in table.to_batches(_BATCH_ROWS)))


def _bytes(path: Path) -> int:
    return sum(file.stat().st_size for file in (path, *path.rglob("*")) if file.is_file())


def _routed(outputs: list[Any], summaries: list[_Summary], shards: int) -> Routed:
    for warning in dict.fromkeys(warning for summary in summaries for warning in summary.warnings):
        warn(warning)
    blocks = [
        (tables, summary) for tables, summary in zip(outputs, summaries, strict=True) if any(summary.rows_by_shard)
    ]
    joins_rows = any(summary.findings.joins_rows for _, summary in blocks)
    types, _ = common_types(summary.findings.attributes for _, summary in blocks)
    parts = [
        Part([tables[shard] for tables, summary in blocks if summary.rows_by_shard[shard]], joins_rows, types)
        for shard in range(shards)
    ]
    return Routed(parts, blocks[0][1].findings, blocks[0][1].is_text) if blocks else Routed(parts, Findings(), False)


def _read(block: Any, options: dict[str, Any], shards: int) -> tuple[Any, ...]:  # noqa: ANN401
    if isinstance(block, pa.Table) and block.num_rows == 0:
        return _split([], Findings(), shards, [])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        rows, findings = _native.survey(block, options, Job(threads=1, shows=False))
    return _split([row[:4] for row in rows], Findings(*findings), shards, [str(warning.message) for warning in caught])


def _split(rows: list[Row], findings: Findings, shards: int, said: list[str]) -> tuple[Any, ...]:
    """A table for each shard, and then a summary."""
    owned: list[list[Row]] = [[] for _ in range(shards)]
    for row in rows:
        if row[0] is None:
            raise ValueError("sets in shards need ids; name their column with id_column=, or give ids= or a dictionary")
        owned[owner(row[0], shards)].append(row)
    is_text = any(vectors is None for _, vectors, _, _ in rows)
    tables = (_as_table(own, dict(findings.attributes)) for own in owned)
    return *tables, _Summary([len(own) for own in owned], findings, is_text, said)


def _as_table(rows: list[Row], types: Types) -> pa.Table:
    ids, vectors, texts, attributes = zip(*rows, strict=True) if rows else ((), (), (), ())
    columns = {
        "id": pa.array(ids, pa.large_string()),
        "vectors": nested(vectors),
        "texts": pa.array(texts, pa.large_list(pa.large_string())),
    }
    return pa.table(columns | as_columns(attributes, types))
