"""Folders of documents, and keeping an index of one up to date."""

import json
import os
import shutil

import numpy as np
import pytest

import flyset

FILES = {
    "tea.md": "# Tea\n\nsteep it\n\n## Milk\n\nadd milk\n",
    "deep/page.HTML": "<h1>Cake</h1>\n<p>bake it</p>",
    "notes.txt": "Plain words. " * 30,
    "empty.md": "\n",
    "scan.pdf": "",
    "out/built.md": "ignored",
    ".gitignore": "out/\n",
}
NOTHING = {"added": 0, "updated": 0, "deleted": 0, "embedded": 0}

pytestmark = pytest.mark.filterwarnings("ignore:passed over documents without text")


@pytest.fixture
def manual(tmp_path):
    for name, text in FILES.items():
        (tmp_path / "manual" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "manual" / name).write_text(text)
    return tmp_path / "manual"


def assert_is_as_if_built(index, build, folder, **options):
    fresh = build(folder, documents=True, **options)
    assert sorted(index) == sorted(fresh)
    for id in fresh:
        assert (index.texts(id), index.attributes(id)) == (fresh.texts(id), fresh.attributes(id))
        np.testing.assert_allclose(index[id], fresh[id], atol=1e-6)


def test_a_hit_is_a_path_and_a_line(command, manual, tiny):
    said = command("build", manual, "--documents", "--model", tiny("bert"), "--out", "index")
    assert "found 4 documents; passed over 1 .pdf, 1 hidden, 1 ignored" in said
    assert "cut at" not in said
    query = "--text", "## Milk\n\nadd milk", "-k", "1"
    assert "tea.md:5\n" in command("search", "index", *query)
    assert 'tea.md:5 (Milk): 0.0  "## Milk add milk"' in command("search", "index", *query, "--matches")
    assert json.loads(command("search", "index", *query, "--format", "jsonl"))["hits"][0]["line"] == 5
    assert "added 0, updated 0 and deleted 0" in command("sync", "index", manual)


def test_passages_keep_their_places_and_lose_no_word(build, manual, tiny):
    index = build(manual, documents=True, model=tiny("bert"))
    assert (list(index), index.metric) == (["deep/page.HTML", "notes.txt", "tea.md"], "mean-min")
    tea = index.attributes("tea.md")
    assert (tea["line"], tea["heading"]) == ([1, 5], ["Tea", "Milk"])
    assert tea["modified"].timestamp() == pytest.approx((manual / "tea.md").stat().st_mtime, abs=1e-3)
    assert len(index.texts("notes.txt")) > 5
    assert " ".join(index.texts("notes.txt")) == FILES["notes.txt"].strip()


@pytest.mark.parametrize(
    "options", [{"model": "bert"}, {"model": "stanford"}, {"model": "stanford", "token_pooling": 2}]
)
def test_a_sync_embeds_only_what_changed(build, manual, tiny, options):
    options = options | {"model": tiny(options["model"])}
    index = build(manual, documents=True, **options)
    assert index.sync(manual) == NOTHING

    before = (manual / "tea.md").stat()
    (manual / "tea.md").write_text(FILES["tea.md"].replace("add", "mix"))
    os.utime(manual / "tea.md", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert index.sync(manual) == NOTHING | {"updated": 1, "embedded": 1}

    (manual / "notes.txt").rename(manual / "deep/moved.txt")
    (manual / "deep/page.HTML").write_text("<p></p>")
    (manual / "empty.md").write_text("now tea")
    os.utime(manual / "tea.md", (1e9, 1e9))
    moved = manual.rename(manual.with_name("elsewhere"))
    assert index.sync(moved) == {"added": 2, "updated": 0, "deleted": 2, "embedded": 1}
    assert_is_as_if_built(index, build, moved, **options)


def test_a_sync_never_empties_an_index(build, manual, tiny):
    index = build(manual, documents=True, model=tiny("bert"))
    shutil.rmtree(manual)
    with pytest.raises(FileNotFoundError, match="nothing was changed"):
        index.sync(manual)
    manual.mkdir()
    with pytest.raises(ValueError, match="there are no documents"):
        index.sync(manual)
    (manual / "tea.md").touch()
    with pytest.raises(ValueError, match="would empty the index"):
        index.sync(manual)
    assert len(index) == 3


def test_a_damaged_document_is_named_and_may_stay_as_it_was(build, manual, tiny):
    index = build(manual, documents=True, model=tiny("bert"))
    index.add({"by hand": ["tea"]})
    (manual / "tea.md").write_bytes(b"tea\n\xff\x00\x00\x00" * 9)
    (manual / "new.md").write_text("tea")
    with pytest.raises(ValueError, match=r"tea\.md.*skip_invalid=True"):
        index.sync(manual)
    assert "new.md" not in index
    with pytest.warns(UserWarning, match="left out"):
        assert index.sync(manual, skip_invalid=True) == NOTHING | {"added": 1, "embedded": 1}
    assert (len(index.texts("tea.md")), "by hand" in index) == (2, True)


def test_several_folders_are_synced_each_by_itself(build, manual, tiny):
    other = shutil.copytree(manual, manual.with_name("other"))
    index = build([manual, other], documents=True, model=tiny("bert"))
    (other / "tea.md").unlink()
    assert index.sync(other) == NOTHING | {"deleted": 1}
    assert [id for id in index if "tea" in id] == ["manual/tea.md"]


def test_an_empty_index_is_filled_by_a_sync(manual, tiny, sets, build):
    index = flyset.Index.create(model=tiny("bert"))
    with pytest.raises(ValueError, match="documents=True"):
        index.sync(manual)
    assert (index.sync(manual, documents=True)["added"], index.metric) == (3, "mean-min")
    with pytest.raises(ValueError, match="not built from such files"):
        build(sets).sync(manual, documents=True)
