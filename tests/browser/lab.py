"""A copy of the project in JupyterLab, in headless Chromium.

Chromium is taken from the variable CHROMIUM, or else from PATH.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
SETTINGS = {
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@contextmanager
def _server(tmp_path, notebook):
    """In `tmp_path`/clone, and started as from VS Code's terminal."""
    folder, token = tmp_path / "clone", secrets.token_hex()
    for part in ("paperlib", "notebooks", "figures"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("custom"))
    (tmp_path / "rc.py").write_text("class PS1: pass\nSEED = 0")
    for name, values in SETTINGS.items():
        file = tmp_path / "JUPYTER_CONFIG_DIR/lab/user-settings" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    private = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    environment = {**os.environ, "JUPYTER_TOKEN": token, **{n: str(tmp_path / n) for n in private}}
    environment |= {"PYTHONSTARTUP": str(tmp_path / "rc.py"), "PAPERLIB_FIGURES": ""}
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
            address = json.loads(started[0].read_text())["url"]
            yield f"{address}lab/tree/notebooks/{notebook}?token={token}"
        finally:
            server.terminate()


@contextmanager
def opened(tmp_path, notebook):
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    chromium = next(filter(None, map(shutil.which, names)), None)
    assert chromium, "install Chromium, or set CHROMIUM to its path"
    expect.set_options(timeout=180_000)
    with _server(tmp_path, notebook) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.goto(url)
        expect(page.locator(".jp-StatusBar-Widget")).to_contain_text("Idle")
        yield page


def run(page, command):
    """A command of the notebook's menus, to its end."""
    page.evaluate("async name => { await window.jupyterapp.commands.execute(name) }", command)
