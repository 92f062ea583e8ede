"""Models from safetensors, against what transformers, sentence-transformers and PyLate make of the same weights."""

import json
import random
import shutil

import numpy as np
import pytest
import tiny_models
from safetensors.numpy import load_file, save_file
from scipy.cluster import hierarchy
from tiny_models import TEXTS

import flyset

pytestmark = pytest.mark.filterwarnings("ignore:.*cut at the model's limit")


@pytest.mark.parametrize("name", tiny_models.MODELS)
def test_vectors_are_those_of_the_reference(build, tiny, name):
    reference = tiny_models.reference(name)
    is_for_pictures = "preprocessor_config.json" in tiny_models.MODELS[name]
    index = build({"a": tiny_models.pictures() if is_for_pictures else TEXTS}, model=tiny(name))
    # Pillow resamples in whole numbers, and rounds a few pixels the other way.
    np.testing.assert_allclose(index["a"], reference["documents"], atol=4e-3 if is_for_pictures else 5e-5)
    if "queries" in reference:
        np.testing.assert_allclose(index.embed(TEXTS), reference["queries"], atol=5e-5)
    assert index.metric == ("mean-min" if is_for_pictures else "maxsim" if "queries" in reference else "hausdorff")


def test_a_vector_does_not_depend_on_its_batch(build, tiny):
    index = build([TEXTS], model=tiny("bert"))
    assert index.embed(TEXTS[:1]).tolist() == index["0"][:1].tolist()


def test_half_floats_are_read(build, tiny, tmp_path):
    folder = shutil.copytree(tiny("bert"), tmp_path / "half")
    weights = load_file(folder / "model.safetensors")
    save_file({name: it.astype(np.float16) for name, it in weights.items()}, folder / "model.safetensors")
    np.testing.assert_allclose(build([TEXTS], model=folder)["0"], tiny_models.reference("bert")["documents"], atol=5e-3)


def test_a_model_is_loaded_once(build, tiny, tmp_path):
    folder = shutil.copytree(tiny("bert"), tmp_path / "model")
    build([TEXTS], tmp_path / "index", model=folder)
    shutil.rmtree(folder)
    assert flyset.Index.open(tmp_path / "index").search(text=TEXTS)[0].distance == 0


def test_words_match_words_and_attributes_follow_their_texts(build, tiny, command, tmp_path):
    texts = {"a": ["milk, please", "black tea"], "b": ["water"]}
    index = build(texts, tmp_path / "index", model=tiny("stanford"), attributes={"a": {"n": [1, 2]}, "b": {"n": 3}})
    rows = list(zip(index.texts("a"), *(index.attributes("a")[name] for name in ("n", "passage")), strict=True))
    assert list(dict.fromkeys(row for row in rows if row[0])) == [
        ("milk", 1, "milk, please"),
        ("please", 1, "milk, please"),
        ("black", 2, "black tea"),
        ("tea", 2, "black tea"),
    ]
    matches = index.search(text="Tea", only=["a"], matches=True)[0].matches
    assert [match.query_text for match in matches] == [None, None, "Tea"] + [None] * 13
    partner = matches[2].text or "(a marker)"
    assert f"Tea → {partner}: " in command("search", "index", "--text", "Tea", "--matches")


@pytest.mark.parametrize("factor", [2, 3, 50])
def test_pooled_tokens_are_the_means_of_wards_clusters(build, tiny, factor):
    tokens = build([TEXTS[1:]], model=tiny("stanford"))["0"].astype(float)
    rest = tokens[1:]
    tree = hierarchy.linkage((1 - rest @ rest.T)[np.triu_indices(len(rest), 1)], "ward")
    labels = hierarchy.fcluster(tree, max(len(rest) // factor, 1), "maxclust")
    sums = np.array([tokens[0], *(rest[labels == label].sum(axis=0) for label in dict.fromkeys(labels))])
    index = build([TEXTS[1:]], model=tiny("stanford"), token_pooling=factor)
    index.add({"later": TEXTS[1:]})
    for id in index:
        np.testing.assert_allclose(index[id], sums / np.linalg.norm(sums, axis=1, keepdims=True), atol=1e-5)
    assert len(index.embed("tea")) == 16


@pytest.mark.parametrize(
    ("name", "options", "complaint"),
    [
        ("bert", {"token_pooling": 2}, "no ColBERT model"),
        ("pylate", {"pooling": "mean"}, "has no mean pooling"),
        ("stanford", {"token_pooling": 0}, "1 or more"),
        ("vit", {}, "embeds pictures, and not texts"),
    ],
)
def test_options_that_do_not_suit_a_model_are_refused(build, tiny, name, options, complaint):
    with pytest.raises(ValueError, match=complaint):
        build([TEXTS], model=tiny(name), **options)


def test_other_architectures_and_pickles_are_refused_by_name(build, tiny, tmp_path):
    folder = shutil.copytree(tiny("bert"), tmp_path / "model")
    (folder / "model.safetensors").rename(folder / "pytorch_model.bin")
    with pytest.raises(ValueError, match="pickled"):
        build([TEXTS], model=folder)
    (folder / "config.json").write_text('{"model_type": "clip"}')
    with pytest.raises(ValueError, match="its architecture is clip"):
        build([TEXTS], model=folder)


@pytest.mark.parametrize("name", ["mpnet", "modernbert", "stanford", "gated dinov2"])
def test_a_model_whose_parts_do_not_fit_is_run_or_refused(build, tiny, tmp_path, name):
    rng = random.Random(1)
    sets = [tiny_models.pictures() if "dinov2" in name else TEXTS]
    refused = 0
    for round in range(40):
        folder = shutil.copytree(tiny(name), tmp_path / str(round))
        config, weights = json.loads((folder / "config.json").read_text()), load_file(folder / "model.safetensors")
        if round % 2:
            config[rng.choice(sorted(config))] = rng.choice([0, 1, 3, 16, 2**40, -1, None, "x"])
        else:
            tensor = rng.choice(sorted(weights))
            weights[tensor] = rng.choice([weights[tensor][:-1], weights[tensor][..., :1], np.float32(1)]).copy()
        (folder / "config.json").write_text(json.dumps(config))
        save_file({key: np.asarray(values) for key, values in weights.items()}, folder / "model.safetensors")
        try:
            build(sets, model=folder)
        except ValueError:
            refused += 1
    assert 0 < refused < 40
