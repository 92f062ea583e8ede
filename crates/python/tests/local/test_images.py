"""Pictures from folders, tables and memory. Pillow is the oracle for decoding."""

import io
import random
import struct
import zlib
from xml.etree import ElementTree as ET

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from PIL import Image, ImageOps
from tiny_models import picture

PRODUCTS = {"fruit/apple/1.jpg": 1, "fruit/apple/2.PNG": 2, "pear/1.webp": 3, "plum.png": 4}


def encoded(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


@pytest.fixture
def shop(tmp_path):
    for name, seed in PRODUCTS.items():
        (tmp_path / "shop" / name).parent.mkdir(parents=True, exist_ok=True)
        picture(seed).save(tmp_path / "shop" / name)
    return tmp_path / "shop"


@pytest.fixture(scope="module")
def index(build, tiny):
    return build([[picture(0)]], model=tiny("dinov2"))


def assert_looks_like(index, file, image):
    np.testing.assert_allclose(index.embed(file), index.embed(image.convert("RGB")), atol=0.01)


def test_each_folder_is_a_set_and_the_sheet_shows_it(command, shop, tiny, tmp_path):
    command("build", "shop", "--images", "--model", tiny("dinov2"), "--out", "index")
    query = "--image", "shop/fruit/apple/2.PNG", "--image", "shop/fruit/apple/1.jpg"
    lines = command("search", "index", *query, "--format", "csv", "--plot", "sheet.svg").splitlines()
    assert lines[1] == "0,1,fruit/apple,0.0"
    assert sorted(line.split(",")[2] for line in lines[2:]) == ["pear", "plum.png"]
    assert len(ET.parse(tmp_path / "sheet.svg").findall("{*}image")) == 2 + len(PRODUCTS)
    assert "embeds pictures, and not texts" in command("search", "index", "--text", "pear", status=1)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_picture_is_turned_upright(index, kind, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    file = encoded(picture(5), kind, exif=exif, quality=95)
    assert_looks_like(index, file, ImageOps.exif_transpose(Image.open(io.BytesIO(file))))


def test_grey_deep_and_transparent_pictures(index):
    grey = picture(6).convert("L")
    assert_looks_like(index, encoded(grey, "JPEG", quality=100), grey)
    assert_looks_like(index, encoded(Image.fromarray(np.asarray(grey).astype(np.uint16) * 257)), grey)
    assert_looks_like(index, encoded(picture(6).convert("CMYK"), "JPEG", quality=100), picture(6))
    assert_looks_like(index, encoded(picture(6).quantize()), picture(6).quantize())
    for mode in ("RGBA", "LA"):
        veiled = picture(7).convert(mode)
        veiled.putalpha(grey)
        over_white = Image.alpha_composite(Image.new("RGBA", veiled.size, "white"), veiled.convert("RGBA"))
        assert_looks_like(index, encoded(veiled), over_white)
    assert index.embed([picture(1, (1, 1)), picture(1, (1, 60_000))]).shape == (2, 16)


def test_a_huge_picture_is_refused_before_it_is_decoded(index):
    file = bytearray(encoded(picture(1)))
    file[16:24] = struct.pack(">II", 20_000, 20_000)
    file[29:33] = struct.pack(">I", zlib.crc32(file[12:29]))
    with pytest.raises(ValueError, match="20000 by 20000 pixels, but the limit is 120 million"):
        index.embed(file)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_damaged_pictures_are_read_or_refused(index, kind):
    whole = encoded(picture(8), kind)
    with pytest.raises(ValueError, match="damaged"):
        index.embed(whole[: len(whole) * 3 // 4])
    rng = random.Random(1)
    refused = 0
    for _ in range(150):
        file = bytearray(whole)
        file[rng.randrange(min(len(file), 700))] = rng.randrange(256)
        try:
            index.embed(file)
        except ValueError:
            refused += 1
    assert refused > 0


def test_a_sync_embeds_only_new_pictures_and_names_a_damaged_one(build, shop, tiny):
    index = build(shop, images=True, model=tiny("vit"))
    (shop / "fruit/apple/1.jpg").rename(shop / "pear/2.jpg")
    picture(9).save(shop / "pear/3.png")
    (shop / "pear/0.png").write_text("no picture")
    (shop / "plum.png").unlink()
    with pytest.raises(ValueError, match=r"0\.png: it is not a JPEG, PNG or WebP"):
        index.sync(shop)
    with pytest.warns(UserWarning, match="left out"):
        assert index.sync(shop, skip_invalid=True) == {"added": 0, "updated": 2, "deleted": 1, "embedded": 1}
    assert index.texts("pear") == ["pear/1.webp", "pear/2.jpg", "pear/3.png"]
    assert index["pear"].tolist() == index.embed([shop / name for name in index.texts("pear")]).tolist()
    assert index.plot(image=picture(9), k=1).count("<image") == 4


@pytest.mark.parametrize("form", ["paths", "bytes", "records"])
def test_a_column_has_paths_or_bytes(build, shop, tiny, form):
    files = [(shop / name).read_bytes() for name in PRODUCTS]
    records = [{"bytes": None, "path": next(iter(PRODUCTS))}, *({"bytes": it, "path": "lost.png"} for it in files[1:])]
    photos = {"paths": list(PRODUCTS), "bytes": files, "records": records}[form]
    pq.write_table(pa.table({"sku": list("aabc"), "photo": photos, "n": range(4)}), shop / "table.parquet")
    index = build(shop / "table.parquet", id_column="sku", image_column="photo", keep="n", model=tiny("vit"))
    assert (index["a"].tolist(), index.attributes("a")["n"]) == (index.embed(files[:2]).tolist(), [0, 1])
    assert index.add(shop / "table.parquet", replace=True) == ["a", "b", "c"]
    assert index.search(image=picture(4))[0].id == "c"
