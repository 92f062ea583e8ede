"""The page, in Chromium."""

import shutil

import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

import flyset

HOSTILE = "<img src=x onerror=document.title='run'>"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no Chromium")
expect.set_options(timeout=60_000)


@pytest.fixture
def visit():
    """Opens a server's page on a narrow screen. It must ask no other host, and run into no error."""
    problems = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page(viewport={"width": 340, "height": 700})
        page.on("pageerror", problems.append)

        def open_page(server):
            page.on("request", lambda it: it.url.startswith((server.url, "data:")) or problems.append(it.url))
            page.goto(server.url)
            return page

        yield open_page
        assert page.title() == "flyset"
        assert page.evaluate("document.documentElement.scrollWidth") <= 340
    assert problems == []


def test_a_text_is_searched_by_keyboard_and_stays_text(serve, visit, tmp_path):
    sets = {HOSTILE: ["bicycle repair", f"espresso {HOSTILE}"], "law": ["tax law"]}
    flyset.Index.build(sets, tmp_path / "served/notes", metric="mean-min", attributes={"note": [HOSTILE, "dry"]})
    page = visit(serve(env={"FLYSET_READ_KEY": "sesame"}))
    expect(page.get_by_label("Key")).to_be_focused()
    page.keyboard.type("sesame\n")
    expect(page.locator("#about")).to_contain_text("2 sets")
    page.get_by_label("Index").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.type("coffee\n")
    expect(page.get_by_role("heading", level=2)).to_have_text([HOSTILE, "law"])
    expect(page.locator(".passage").first).to_have_text(f"espresso {HOSTILE}")
    assert page.locator("img").count() == 0

    page.get_by_label("Filter").fill("note = 'dry'")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=2)).to_have_text(["law"])
    page.get_by_label("Filter").fill("nothing = 1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("where: ")


def test_a_line_is_drawn_and_a_hit_is_followed(serve, visit, tmp_path):
    tracks = {"east": [[179.0, 0.0], [-179.0, 0.0]], "west": [[-179.0, 0.1], [179.0, 0.1]]}
    flyset.Index.build(tracks, tmp_path / "served/ferries", geo=True, axis_order="lonlat")
    page = visit(serve())
    expect(page.locator("#about")).to_contain_text("2 sets")
    for x in (280, 20):
        page.locator("#pad").click(position={"x": x, "y": 150})
    page.get_by_label("Metric").select_option("frechet")
    page.get_by_role("button", name="Search").click()
    expect(page.get_by_role("heading", level=2)).to_have_text(["west", "east"])
    expect(page.locator("#hits path.query")).to_have_count(2)
    page.get_by_role("button", name="More like west").click()
    expect(page.get_by_role("heading", level=2)).to_have_text(["east"])


def test_a_picture_is_searched(serve, visit, tmp_path):
    flyset.Index.build(
        {"slope": [Image.linear_gradient("L")], "spot": [Image.radial_gradient("L")]}, tmp_path / "served/b"
    )
    flyset.Index.build([[[1.0]]], tmp_path / "served/a")
    Image.radial_gradient("L").save(tmp_path / "spot.jpg")
    page = visit(serve())
    expect(page.locator("#about")).to_contain_text("dimension 1")
    page.get_by_label("Index").select_option("b")
    expect(page.locator("#about")).to_contain_text("dimension 384")
    page.get_by_label("Pictures").set_input_files(tmp_path / "spot.jpg")
    page.get_by_role("button", name="Search").click()
    expect(page.get_by_role("heading", level=2)).to_have_text(["spot", "slope"])
