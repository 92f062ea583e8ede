"""Random conditions, through random adds, replacements, deletes and merges, against DuckDB."""

import datetime as dt
import random

import duckdb
import numpy as np
import pyarrow as pa
import pytest

import flyset

UTC = dt.timezone.utc
# Each column's type, and the few values that it takes, so that comparisons often tie.
COLUMNS = {
    "year": (pa.int64(), [-3, 0, 2019, 2020, 2021, 2**40]),
    "price": (pa.float64(), [-2.5, -0.0, 0.125, 2020.0, 2020.5, 1e300]),
    "venue": (pa.string(), ["", "a", "ab", "aXb", "a_b", "50%", "it's", "Ünï", "ünï", "😀", "\uff5e"]),
    "note": (pa.string(), ["a", "b", "ab"]),
    "open": (pa.bool_(), [False, True]),
    "day": (pa.date32(), [dt.date(1969, 12, 31), dt.date(2020, 1, 31), dt.date(2020, 2, 1)]),
    "hour": (pa.time64("us"), [dt.time(0), dt.time(9, 30), dt.time(23, 59, 59, 999_999)]),
    "seen": (pa.timestamp("us"), [dt.datetime.fromisoformat(it) for it in ("2020-01-31 00:00", "2020-01-31 12:00:01")]),
    "sold": (pa.timestamp("us", "UTC"), [dt.datetime(2020, 1, 31, hour, tzinfo=UTC) for hour in (0, 23)]),
}
ALIKE = [("year", "price"), ("venue", "note"), ("day", "seen")]
SCHEMA = pa.schema(
    [("id", pa.string()), ("vector", pa.list_(pa.float32()))] + [(n, t) for n, (t, _) in COLUMNS.items()]
)


def literal(value):
    if value is None or isinstance(value, bool | int | float):
        return "NULL" if value is None else repr(value)
    return "'" + str(value).replace("'", "''") + "'"


def condition(rng, params, depth=3):
    """SQL text. The values of its placeholders go to `params`."""

    def value(name):
        chosen = None if rng.random() < 0.05 else rng.choice(COLUMNS[name][1])
        if chosen is None or rng.random() < 0.7:
            return literal(chosen)
        params.append(chosen)
        return "?"

    if depth and rng.random() < 0.7:
        form = rng.choice(["NOT {}", "{} AND {}", "{} OR {}", "({} OR {})", "NOT ({} AND {})", "({}) IS NOT TRUE"])
        return form.format(*(condition(rng, params, depth - 1) for _ in range(form.count("{}"))))
    name, negation = rng.choice(list(COLUMNS)), rng.choice(["", "NOT "])
    operator = rng.choice(["=", "<>", "!=", "<", "<=", ">", ">="])
    pattern = "".join(rng.choices(["%", "_", "a", "b", "!%", "!_", "ü", "''"], k=rng.randint(0, 4)))
    forms = [
        lambda: f"{name} {operator} {value(name)}",
        lambda: f"{value(name)} {operator} {name}",
        lambda: f" {operator} ".join(rng.sample(rng.choice(ALIKE), 2)),
        lambda: f"{name} {negation}IN ({', '.join(value(name) for _ in range(rng.randint(1, 3)))})",
        lambda: f"{name} {negation}BETWEEN {value(name)} AND {value(name)}",
        lambda: f"{name} IS {negation}NULL",
        lambda: f"venue {negation}{rng.choice(['LIKE', 'ILIKE'])} '{pattern}' ESCAPE '!'",
        lambda: "open",
    ]
    return rng.choice(forms)()


def random_rows(rng, ids, dim, names):
    """A row for each vector. Some columns are the same throughout each set."""
    varying = set(rng.sample(sorted(names), len(names) // 2))
    rows = []
    for id in ids:
        cells = {}
        for _ in range(rng.choice([1, 1, 2, 3, 5, 70])):
            for name in (name for name in names if name in varying or name not in cells):
                cells[name] = None if rng.random() < 0.2 else rng.choice(COLUMNS[name][1])
            rows.append({"id": id, "vector": [rng.gauss(0, 1) for _ in range(dim)], **cells})
    rng.shuffle(rows)
    return rows


def admitted(rows, where, params):
    with duckdb.connect() as database:
        database.execute("SET TimeZone = 'UTC'")
        database.register("given", pa.Table.from_pylist(rows, SCHEMA))
        # A table of its own, so that no condition is handed back to Arrow.
        database.execute("CREATE TABLE stored AS SELECT * FROM given")
        return [
            {id for (id,) in database.execute(f"SELECT id FROM stored WHERE {it}", own).fetchall()}
            for it, own in zip(where, params, strict=True)
        ]


def hausdorff(a, b):
    distances = np.linalg.norm(np.array(a)[:, None] - np.array(b)[None], axis=-1)
    return max(distances.min(0).max(), distances.min(1).max())


@pytest.mark.parametrize(("seed", "dim"), [(1, 2), (2, 12), (3, 12), (4, 20)])
def test_a_condition_admits_the_sets_that_duckdb_finds(seed, dim):
    rng = random.Random(seed)
    rows = random_rows(rng, map(str, range(90)), dim, list(COLUMNS))
    index = flyset.Index.build(pa.Table.from_pylist(rows, SCHEMA), keep=list(COLUMNS))
    query = [[0.5] * dim, [-1.0] * dim]
    sizes = set()
    for step in rng.sample(["add", "replace", "delete", "delete where", "compact"] * 2, 10):
        ids = sorted({row["id"] for row in rows})
        gone = set(rng.sample(ids, min(8, len(ids)))) if step in ("replace", "delete") else set()
        added = []
        if step in ("add", "replace"):
            names = rng.sample(list(COLUMNS), 6)
            added = random_rows(rng, sorted(gone) + [str(rng.getrandbits(60)) for _ in range(25)], dim, names)
            index.add(pa.Table.from_pylist(added, SCHEMA).select(["id", "vector", *names]), replace=True)
        elif step == "delete":
            index.delete(gone)
        elif step == "delete where":
            where = f"year = 2020 AND venue < 'b' AND ({condition(rng, params := [])})"
            [gone] = admitted(rows, [where], [params])
            assert index.delete(where=where, params=params) == len(gone)
        else:
            index.compact()
        rows = [row for row in rows if row["id"] not in gone] + added

        vectors = {}
        for row in rows:
            vectors.setdefault(row["id"], []).append(row["vector"])
        distances = {id: hausdorff(query, own) for id, own in vectors.items()}
        all_params = [[] for _ in range(40)]
        conditions = [condition(rng, params) for params in all_params]
        for where, params, expected in zip(conditions, all_params, admitted(rows, conditions, all_params), strict=True):
            hits = index.search(query, k=10_000, where=where, params=params)
            assert {hit.id for hit in hits} == expected, (step, where, params)
            nearest = index.search(query, k=3, where=where, params=params, method="exact")
            assert [hit.distance for hit in nearest] == pytest.approx(
                sorted(map(distances.get, expected))[:3], rel=1e-5
            )
            sizes.add(10 * len(expected) // len(vectors))
        for id in rng.sample(sorted(vectors), 10):
            columns = {name: [row.get(name) for row in rows if row["id"] == id] for name in COLUMNS}
            assert index.attributes(id) == {name: own if len(set(own)) > 1 else own[0] for name, own in columns.items()}
    # Conditions that admit all or none would test little.
    assert len(sizes) >= 10
