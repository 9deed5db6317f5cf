"""The cache of compiled code, on a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from paperlib.games.controllers import at

pytestmark = pytest.mark.slow
SCRIPT = """
import paperlib as pl
model = pl.TEL(3, 3, 0.05)
simulated, exact = pl.simulate_stability(model, 10**6), pl.exact_chain(model).stability()
assert abs(simulated.mean - exact) < 4 * simulated.stderr, (simulated, exact)
print(sum(pl.simulation.direct._run_cycles.stats.cache_hits.values()))
"""


def uses_the_cache(folder, **variables):
    """Check a simulation in a new process, and say where its kernel came from."""
    environment = {name: value for name, value in os.environ.items() if "CACHE" not in name}
    environment |= {"PYTHONPATH": str(folder), **variables}
    command = [sys.executable, "-c", SCRIPT]
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    return int(run.stdout) > 0


def replace(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def folder(tmp_path):
    package = Path(__file__).parents[2] / "paperlib"
    shutil.copytree(package, tmp_path / "paperlib", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


def test_neither_an_edit_nor_damage_leaves_a_bad_kernel(folder):
    assert not uses_the_cache(folder)
    assert uses_the_cache(folder)

    rules = folder / "paperlib/rules.py"
    replace(rules, "H = 2", "H = 3")
    replace(rules, "W = 3", "W = 2")
    assert not uses_the_cache(folder)

    for pattern in ("*.nbc", "*.nbi"):
        (file,) = folder.rglob(pattern)  # the stale one is gone
        file.write_bytes(file.read_bytes()[:40])
        assert not uses_the_cache(folder)
    assert uses_the_cache(folder)


def test_it_compiles_in_memory_where_nothing_is_writable(folder):
    # Files in the place of the folders stop root too, which permissions would not.
    for blocked in [folder / "home", *(f.with_name("__pycache__") for f in folder.rglob("*.py"))]:
        blocked.touch()
    assert not uses_the_cache(folder, HOME=str(folder / "home"))
    assert not any(folder.rglob("*.nb?"))


def test_a_piece_of_a_kernel_is_not_called_from_python():
    with pytest.raises(TypeError, match="call at.py_func"):
        at((1.0, 0.0), 0.5)
    assert at.py_func((1.0, 0.0), 0.5) == 0.5
