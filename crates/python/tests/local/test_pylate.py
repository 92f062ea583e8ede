"""`flyset.pylate`, called as PyLate's retriever calls an index."""

import subprocess
import sys

import numpy as np
import pytest

from flyset.pylate import Index


def documents(count, seed=0):
    rng = np.random.default_rng(seed)
    return [rng.standard_normal((rng.integers(20, 40), 32), np.float32) for _ in range(count)]


def best(query, by_id, k):
    scores = {id: float((query.astype(float) @ vectors.T).max(axis=1).sum()) for id, vectors in by_id.items()}
    return sorted(scores.items(), key=lambda item: -item[1])[:k]


def check(results, expected):
    assert [hit["id"] for hit in results] == [id for id, _ in expected]
    assert [hit["score"] for hit in results] == pytest.approx([score for _, score in expected], rel=1e-5)


@pytest.mark.parametrize("options", [{}, {"nbits": 2}, {"nbits": 8}, {"storage": "f32"}])
def test_adds_removals_and_subsets_agree_with_numpy(tmp_path, options):
    ids = [f"doc é/{number}" for number in range(120)]
    sets = documents(120)
    queries = documents(3, seed=1)
    index = Index(tmp_path / "indexes", "papers", recall=1, **options)
    index.add_documents(documents_ids=ids[:80], documents_embeddings=sets[:80], batch_size=7)
    index.add_documents(ids[80:], sets[80:]).remove_documents([ids[0], ids[100], "unknown"])
    index.update_documents(ids[5], queries[0])

    index = Index(tmp_path / "indexes", "papers", recall=1)
    live = ids[1:100] + ids[101:]
    stored = dict(zip(live, index.get_documents_embeddings([live])[0], strict=True))
    assert index.is_end_to_end_index and len(index) == 118
    assert np.linalg.norm(stored[ids[9]] - sets[9]) < 0.4 * np.linalg.norm(sets[9])

    answers = index(queries_embeddings=queries, k=5, subset=None)
    assert answers[0][0]["id"] == ids[5]
    for query, results in zip(queries, answers, strict=True):
        check(results, best(query, stored, 5))
    assert index(queries[1], k=5) == [answers[1]]
    check(
        index(queries, k=2, subset=[*ids[:10], "unknown"])[2], best(queries[2], {id: stored[id] for id in live[:9]}, 2)
    )
    each = index(queries, k=9, subset=[[ids[3]], [], [ids[0], ids[7]]])
    assert [[hit["id"] for hit in hits] for hits in each] == [[ids[3]], [], [ids[7]]]
    assert index(queries, subset=[]) == [[], [], []]


def test_override_empties_its_own_index_alone(tmp_path):
    Index(tmp_path, "papers").add_documents(["a", "b"], documents(2))
    (tmp_path / "papers" / "plaid.pkl").write_text("mine")
    index = Index(tmp_path, "papers", override=True)
    assert len(Index(tmp_path, "papers")) == 0
    with pytest.raises(ValueError, match="empty"):
        index(documents(1))
    assert len(index.add_documents("c", documents(1))) == 1
    assert (tmp_path / "papers" / "plaid.pkl").read_text() == "mine"


def test_mistakes_are_named_and_change_nothing(tmp_path):
    with pytest.warns(UserWarning, match="n_ivf_probe"):
        index = Index(tmp_path, n_ivf_probe=8).add_documents(["a", "b"], documents(2))
    with pytest.raises(TypeError, match="recal"):
        Index(tmp_path, recal=0.9)
    with pytest.raises(ValueError, match="nbits"):
        Index(tmp_path, nbits=3)
    with pytest.raises(ValueError, match="1 ids for 2 documents"):
        index.add_documents(["c"], documents(2))
    with pytest.raises(ValueError, match='"a"'):
        index.add_documents(["c", "a"], documents(2))
    with pytest.raises(ValueError, match="2 subsets for 1 queries"):
        index(documents(1), subset=[["a"], ["b"]])
    assert len(index) == 2


def test_it_imports_neither_torch_nor_pylate(tmp_path):
    for name in ("torch", "pylate"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('imported')")
    subprocess.run([sys.executable, "-c", "import flyset, flyset.pylate"], cwd=tmp_path, check=True)


@pytest.mark.parametrize("ids", [[7, 30], ["7", "thirty"]])
@pytest.mark.parametrize("keyword", ["document_ids", "documents_ids"])
def test_ids_come_back_as_they_came_and_both_keywords_are_taken(tmp_path, ids, keyword):
    sets = documents(2)
    index = Index(tmp_path, "papers", storage="f32").add_documents(ids, sets)
    assert [hits[0]["id"] for hits in index(sets, k=1)] == ids
    assert np.array_equal(index.get_documents_embeddings(**{keyword: [ids[1:]]})[0][0], sets[1])
