"""The explorer's panel, worked as a reader would."""

import time

import pytest
from lab import ROOT, opened, run
from playwright.sync_api import expect

import paperlib as pl

SCREENSHOT = ROOT / ".build/panel.png"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    with opened(tmp_path_factory.mktemp("lab"), "07_explorer.ipynb") as page:
        run(page, "notebook:run-all-cells")
        shows(page, pl.TEL(5, 7, 1e-3))
        yield page
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


def lines(page):
    """What the panel has changed, and its summary."""
    return page.locator(".widget-html-content").all()


def shows(page, model):
    began = time.monotonic()
    expect(page.locator(".widget-html-content").last).to_contain_text(f"{model}: mean hitting time")
    print(f"{model} in {time.monotonic() - began:.1f} s")


def enter(page, name, text, model):
    box = page.get_by_label(name, exact=True)
    box.fill(text)
    box.press("Enter")
    shows(page, model)


def test_a_startup_file_is_no_change_of_the_settings(page):
    expect(page.locator(".jp-OutputArea", has_text="You have changed")).to_have_count(0)
    expect(page.locator(".jp-OutputArea", has_text="Only make replaces")).to_have_count(0)


def test_a_typed_p_changes_the_result(page):
    picture = page.locator("img.widget-image")
    for p in (0.1, 0.003, 0.0025):
        before = picture.get_attribute("src")
        enter(page, "p", str(p), pl.TEL(5, 7, p))
        alpha = pl.exact_chain(pl.TEL(5, 7, p)).stability()
        expect(lines(page)[1]).to_contain_text(f"α = {alpha:.6g}")
        expect(picture).not_to_have_attribute("src", before)


def test_the_papers_sizes_can_be_dragged_to(page):
    enter(page, "p", "0.001", pl.TEL(5, 7, 1e-3))
    track, handle = page.locator(".noUi-base").first, page.locator(".noUi-handle").first
    for players in (3, 7, 5):
        handle.hover()
        box = track.bounding_box()
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] * (players - 2) / 19, box["y"], steps=5)
        page.mouse.up()
        shows(page, pl.TEL(players, 7, 1e-3))


def test_the_corners_answer_and_explain_what_they_change(page):
    enter(page, "resources N", "3", pl.TEL(5, 5, 1e-3))
    expect(lines(page)[0]).to_contain_text("N was changed from 3 to 5")
    enter(page, "players K", "100", pl.TEL(100, 100, 3e-5))
    expect(lines(page)[0]).to_contain_text("p was changed from 0.001 to 3e-05")
    page.locator("img.widget-image").evaluate("image => image.scrollIntoView({block: 'end'})")
    page.screenshot(path=SCREENSHOT)
    enter(page, "players K", "5000", pl.TEL(1000, 1000, 3e-7))
    enter(page, "p", "1e-10", pl.TEL(1000, 1000, 1e-10))
    expect(lines(page)[1]).to_contain_text("α = 1 − ")
    page.get_by_role("button", name="ODL").click()
    shows(page, pl.ODL(10, 1000, 1e-10))
    expect(lines(page)[0]).to_contain_text("K was changed from 1000 to 10")
    enter(page, "resources N", "10", pl.ODL(10, 10, 1e-10))
    enter(page, "p", "2", pl.ODL(10, 10, 0.1))
    enter(page, "resources N", "9999", pl.ODL(10, 2000, 0.1))
    enter(page, "players K", "0", pl.ODL(2, 2000, 0.1))
