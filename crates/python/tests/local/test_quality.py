"""Choosing a metric: the index's own, the advice, and the user's judgments."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import pytrec_eval

import flyset

MEASURES = {"ndcg": "ndcg_cut_5", "mrr": "recip_rank", "hit_rate": "success_5"}


def run(*args):
    return subprocess.run(
        [sys.executable, "-m", "flyset", *map(str, args)], capture_output=True, text=True, check=False
    )


@pytest.fixture(scope="module")
def judged(sets):
    rng = np.random.default_rng(5)
    queries = {f"q{at}": sets[f"s{at}"][:1] + rng.normal(size=8) / 2 for at in range(30)}
    grades = {
        query: {f"s{id}": int(rng.integers(0, 4)) for id in [at, *rng.integers(0, 120, 9)]}
        for at, query in enumerate(queries)
    }
    return queries, grades


def test_the_measures_are_those_of_trec_eval(index, judged):
    queries, grades = judged
    ranked = index.eval(queries, k=5, relevant=grades, metric="all")
    assert len(ranked) == 13
    assert [it["ndcg"] for it in ranked] == sorted((it["ndcg"] for it in ranked), reverse=True)
    for quality in ranked:
        rows = index.search_batch(queries, k=5, metric=quality["metric"]).ids
        answers = {
            query: {id: -float(rank) for rank, id in enumerate(ids)} for query, ids in zip(queries, rows, strict=True)
        }
        scores = pytrec_eval.RelevanceEvaluator(grades, set(MEASURES.values())).evaluate(answers).values()
        for own, theirs in MEASURES.items():
            assert quality[own] == pytest.approx(np.mean([it[theirs] for it in scores]))


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("", "{} 0 {} {}"),
        ("", "{}\tQ0\t{}\t{}"),
        ("query-id\tcorpus-id\tscore\n", "{}\t{}\t{}"),
        ("\ufeffRelevance;ID;Query\n", "{2};{1};{0}"),
        ("", '{{"query": "{}", "id": "{}", "relevance": {}}}'),
    ],
)
def test_the_command_reads_judgments_in_the_usual_forms(index, judged, tmp_path, header, line):
    queries, grades = judged
    rows = [(query, id, grade) for query, own in grades.items() for id, grade in own.items()]
    (tmp_path / "qrels").write_text(header + "".join(line.format(*row) + "\n" for row in rows), encoding="utf-8")
    np.savez(tmp_path / "q.npz", **queries)
    done = run("eval", index.path, "--query", tmp_path / "q.npz", "--relevant", tmp_path / "qrels", "--format", "json")
    expected = index.eval(queries, relevant=pd.DataFrame(rows, columns=["query", "id", "relevance"]))
    assert json.loads(done.stdout) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no pairs"),
        ("s1 0 s2 1\ns1 0 s3\n", "line 2: it has 3 fields"),
        ("s1 0 s2 1\ns1 0 s2 2\n", "line 2: .*grades 1 and 2"),
        ("s1 0 s2 high\n", "line 1: .*no number"),
        ("query,id\nnobody,s1\n", "no judged query.*nobody"),
    ],
)
def test_bad_judgments_are_refused(index, tmp_path, text, cause):
    (tmp_path / "qrels").write_text(text)
    with pytest.raises(ValueError, match=cause):
        index.eval(relevant=tmp_path / "qrels")


def test_what_does_not_meet_is_told(index):
    nearest = index.search(like="s1", k=1)[0].id
    with pytest.warns(UserWarning, match="left out.*stranger"), pytest.warns(UserWarning, match="missed.*gone"):
        assert index.eval(relevant={"s1": [nearest, "gone"], "stranger": ["s2"]})["mrr"] == 1
    assert index.eval(relevant={"s1": [nearest]}, exclude_each={"s1": [nearest]})["mrr"] == 0


def test_small_queries_get_advice_once_unless_a_metric_was_chosen(tmp_path, capsys):
    sets = {"small": np.ones((1, 16)), "large": np.eye(16)}
    index = flyset.Index.build(sets, tmp_path / "index", follow=True)
    assert [index.search(np.eye(16)[:1], k=1)[0].distance > 1 for _ in range(2)] == [True, True]
    assert capsys.readouterr().err.count("mean-min") == 1

    np.save(tmp_path / "q.npy", np.eye(16)[:5, None])
    search = ("search", index.path, "--query", tmp_path / "q.npy", "--batch-size", 2)
    assert run(*search).stderr.count("mean-min") == 1
    assert run(*search, "--metric", "hausdorff").stderr == ""
    assert run("set-metric", index.path, "maxsim").returncode == 0
    assert (run(*search).stderr, index.metric, index.search(np.eye(16)[:1])[0].score) == ("", "maxsim", 1)
    index.set_metric("mean-min")
    assert flyset.Index.open(index.path).search(np.eye(16)[:1])[0].distance == 0


def test_places_refuse_a_score_as_their_metric():
    index = flyset.Index.build([[[1, 2]]], geo=True, axis_order="latlon", metric="chamfer")
    with pytest.raises(ValueError, match="dot"):
        index.set_metric("maxsim")
    assert index.info()["metric"] == "chamfer"
