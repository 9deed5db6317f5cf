"""The cache of compiled code, on a small copy of the package."""

import ast
import os
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

from paperlib.games.controllers import at
from paperlib.simulation.kernel_cache import OUT_OF_REACH

PACKAGE = Path(__file__).parents[2] / "paperlib"
# Ours take seconds to compile. This one has a piece and a constant from other files too.
PROBE = """
from paperlib.simulation.compiling import kernel
from paperlib.simulation.piece import piece

@kernel
def probe():
    return piece()
"""
PIECE = """
from ..rules import H
from .compiling import inlined

HOPEFUL = int(H)

@inlined
def piece():
    return HOPEFUL
"""
PARTS = "simulation", "games"
SCRIPT = """
{before}
from paperlib.simulation.probe import probe as papers
from paperlib.games.probe import probe as games
for probe in (papers, games):
    print(probe(), "cached" if probe.stats.cache_hits else "compiled")
"""


def probed(folder, before="", **variables):
    """What a kernel of the paper and one of games/ give in a new process, and whence they came."""
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    environment |= {"PYTHONPATH": str(folder), **variables}
    command = [sys.executable, "-B", "-c", SCRIPT.format(before=before)]
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout.splitlines()


def replace(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def folder(tmp_path):
    """With only what the probes import, which starts several times as fast as the whole."""
    names = "rules.py", "simulation/compiling.py", "simulation/kernel_cache.py"
    files = {name: (PACKAGE / name).read_text(encoding="utf-8") for name in names}
    files |= dict.fromkeys(["__init__.py", "sweeps.py", "plots/style.py", "studies/audit.py"], "")
    files |= {f"{part}/probe.py": PROBE for part in PARTS} | {"simulation/piece.py": PIECE}
    for name, text in files.items():
        (tmp_path / "paperlib" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "paperlib" / name).write_text(text, encoding="utf-8")
    return tmp_path


@pytest.mark.slow
def test_an_edit_recompiles_the_kernels_that_it_can_reach_and_no_others(folder):
    assert probed(folder) == ["2 compiled", "2 compiled"]
    for name in ("__init__.py", "sweeps.py", "plots/style.py", "studies/audit.py"):
        (folder / "paperlib" / name).write_text("EDITED = True")
    assert probed(folder) == ["2 cached", "2 cached"]
    (folder / "paperlib/games/game.py").write_text("EDITED = True")
    assert probed(folder) == ["2 cached", "2 compiled"]
    replace(folder / "paperlib/rules.py", "H = 2", "H = 7")
    assert probed(folder) == ["7 compiled", "7 compiled"]
    assert len(list(folder.rglob("*.nbc"))) == 2  # the stale ones are gone


@pytest.mark.slow
def test_an_edit_before_games_is_first_used_leaves_no_stale_kernel(folder):
    edit = (
        "import pathlib, paperlib.simulation.probe; file = pathlib.Path('paperlib/rules.py');"
        "file.write_text(file.read_text().replace('H = 2', 'H = 7'))"
    )
    assert probed(folder, before=edit) == ["2 compiled", "2 compiled"]
    assert probed(folder) == ["7 compiled", "7 compiled"]


@pytest.mark.slow
def test_a_damaged_cache_is_replaced(folder):
    probed(folder)
    for part, pattern in zip(PARTS, ("*.nbc", "*.nbi"), strict=True):
        (file,) = (folder / "paperlib" / part).rglob(pattern)
        file.write_bytes(file.read_bytes()[:40])
    assert probed(folder) == ["2 compiled", "2 compiled"]
    assert probed(folder) == ["2 cached", "2 cached"]


@pytest.mark.slow
def test_it_compiles_in_memory_where_nothing_is_writable(folder):
    # Files in the place of the folders stop root too, which permissions would not.
    for blocked in [folder / "home", *(f.with_name("__pycache__") for f in folder.rglob("*.py"))]:
        blocked.touch()
    home = str(folder / "home")
    assert probed(folder, HOME=home, XDG_CACHE_HOME=home) == ["2 compiled", "2 compiled"]
    assert not any(folder.rglob("*.nb?"))


@pytest.mark.slow
def test_a_numba_without_its_private_names_costs_only_the_cache(folder):
    gone = (
        "import numba; from numba.core import caching, cpu; numba.njit(lambda: 0)();"
        "del caching.FunctionCache, caching.IndexDataCacheFile, cpu.CPUTargetOptions"
    )
    assert probed(folder, before=gone) == ["2 compiled", "2 compiled"]
    assert not any(folder.rglob("*.nb?"))


def imported_files(file):
    """Those of the package from which it takes a name, inside functions too."""
    package = ".".join(file.parent.relative_to(PACKAGE.parent).parts)
    names = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
    return {file_of(name) for name in names if name.split(".")[0] == "paperlib"}


def file_of(name):
    path = PACKAGE.parent.joinpath(*name.split("."))
    for file in (path.with_suffix(".py"), path / "__init__.py"):
        if file.is_file():
            return file
    return file_of(name.rpartition(".")[0])


@pytest.mark.parametrize("part", OUT_OF_REACH)
def test_no_kernels_module_can_reach_what_its_hash_leaves_out(part):
    files = (PACKAGE / part).rglob("*.py")
    reached = [
        file for file in files if PACKAGE / "simulation/compiling.py" in imported_files(file)
    ]
    for file in reached:
        reached += imported_files(file) - set(reached)
    parts = {Path(file.relative_to(PACKAGE).parts[0]).stem for file in reached}
    assert "rules" in parts and not parts & OUT_OF_REACH[part]


def test_a_piece_of_a_kernel_is_not_called_from_python():
    with pytest.raises(TypeError, match="call at.py_func"):
        at((1.0, 0.0), 0.5)
    assert at.py_func((1.0, 0.0), 0.5) == 0.5
