"""nbval runs the project's own notebooks, with none of the user's startup files, and writes no
figure into the tree."""

import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tools import published
from tools.run_notebook import plain_kernel


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("nbval", False) or config.getoption("nbval_lax", False):
        scratch = TemporaryDirectory(ignore_cleanup_errors=True)
        config.add_cleanup(scratch.cleanup)
        os.environ.update(plain_kernel(Path(scratch.name)))
        os.environ.setdefault("PAPERLIB_FIGURES", scratch.name)


def pytest_ignore_collect(collection_path: Path) -> bool | None:
    """A reader's own notebooks are left alone, and so are their scripts beside ours."""
    path = collection_path.resolve()
    may_be_theirs = path.suffix == ".ipynb" or path.is_relative_to(published.LIST.parent)
    if may_be_theirs and not any(ours.is_relative_to(path) for ours in published.notebooks()):
        return True
    return None


@pytest.fixture(autouse=True)
def _examples_write_outside_the_tree(request: pytest.FixtureRequest) -> None:
    """The manual's examples save files, and read those of figures/."""
    if request.node.path.suffix == ".md":
        folder = request.getfixturevalue("tmp_path")
        shutil.copytree(request.config.rootpath / "figures", folder / "figures")
        request.getfixturevalue("monkeypatch").chdir(folder)
