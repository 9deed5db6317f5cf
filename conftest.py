"""nbval's kernels see none of the user's startup files, and write no figure into the tree."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tools.run_notebook import plain_kernel


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("nbval", False) or config.getoption("nbval_lax", False):
        scratch = TemporaryDirectory(ignore_cleanup_errors=True)
        config.add_cleanup(scratch.cleanup)
        os.environ.update(plain_kernel(Path(scratch.name)))
        os.environ.setdefault("PAPERLIB_FIGURES", scratch.name)
