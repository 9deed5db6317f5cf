"""Run the explorer in JupyterLab and work its panel, in headless Chromium.

Chromium is taken from the variable CHROMIUM, or else from PATH.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import paperlib as pl

ROOT = Path(__file__).parents[2]
SCREENSHOT = ROOT / ".build/panel.png"
NOTEBOOK = "07_explorer.ipynb"
SETTINGS = {
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture
def lab_url(tmp_path):
    folder, token = tmp_path / "notebooks", secrets.token_hex()
    folder.mkdir()
    shutil.copy(ROOT / "notebooks" / NOTEBOOK, folder)
    for name, values in SETTINGS.items():
        file = tmp_path / "JUPYTER_CONFIG_DIR/lab/user-settings" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    private = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "PAPERLIB_FIGURES"]
    environment = {**os.environ, "JUPYTER_TOKEN": token, **{n: str(tmp_path / n) for n in private}}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += [
        "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly",
        "--log-level=ERROR",
    ]
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        try:
            for _ in range(600):
                if started := list((tmp_path / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json")):
                    break
                time.sleep(0.1)
            assert started, "JupyterLab did not start"
            time.sleep(1)
            yield f"{json.loads(started[0].read_text())['url']}lab/tree/{NOTEBOOK}?token={token}"
        finally:
            server.terminate()


def test_the_panel_follows_its_controls(lab_url):
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    chromium = next(filter(None, map(shutil.which, names)), None)
    assert chromium, "install Chromium, or set CHROMIUM to its path"
    expect.set_options(timeout=180_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.goto(lab_url)
        expect(page.locator(".jp-StatusBar-Widget")).to_contain_text("Idle")
        page.evaluate("void window.jupyterapp.commands.execute('notebook:run-all-cells')")
        summary, picture = page.locator(".widget-html-content"), page.locator("img.widget-image")
        expect(summary).to_contain_text("TEL(players=5, resources=7, experiment=0.001)")
        players, resources = page.locator(".widget-readout").all()[:2]

        def change(act, model):
            before, began = picture.get_attribute("src"), time.monotonic()
            act()
            page.wait_for_function(
                "old => document.querySelector('img.widget-image').src != old", arg=before
            )
            print(f"redrew {model} in {time.monotonic() - began:.1f} s")
            expect(summary).to_contain_text(str(model))

        def enter(readout, text):
            readout.fill(text)
            readout.press("Enter")

        change(page.get_by_role("button", name="ODL").click, pl.ODL(5, 7, 1e-3))
        change(lambda: enter(players, "99"), pl.ODL(30, 30, 1e-3))
        change(lambda: enter(players, "8"), pl.ODL(8, 30, 1e-3))
        change(lambda: enter(resources, "1"), pl.ODL(8, 8, 1e-3))
        change(lambda: page.locator(".noUi-handle").nth(2).press("ArrowRight"), pl.ODL(8, 8, 3e-3))
        expect(summary).to_contain_text(f"{pl.exact_chain(pl.ODL(8, 8, 3e-3)).stability():.6g}")
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
        picture.evaluate("image => image.scrollIntoView({block: 'center'})")
        page.screenshot(path=SCREENSHOT)
        print(f"screenshot: {SCREENSHOT}")
