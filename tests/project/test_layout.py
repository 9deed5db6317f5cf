"""The folders show the design."""

import ast
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import nbformat
import pytest

from tools import published

ROOT = Path(__file__).parents[2]
EXTRAS = ["studies", "plots", "panel", "analysis", "games", "labels"]
LAYERS = [
    ["studies"],
    ["plots", "panel"],
    ["analysis"],
    ["games"],
    ["labels"],
    ["sweeps", "tuning"],
    ["methods", "tables"],
    ["reduced", "rose"],
    ["exact"],
    ["simulation"],
    ["assumptions", "limits"],
    ["markov"],
    ["models", "rules", "checks"],
]
GAME_LAYERS = [
    ["simulation"],
    ["builders", "exact"],
    ["goals"],
    ["game"],
    ["controllers", "optimum"],
    ["reading"],
]
DEPTHS = {
    folder: {name: depth for depth, names in enumerate(layers) for name in names}
    for folder, layers in (("paperlib", LAYERS), ("paperlib/games", GAME_LAYERS))
}


def imported_parts(part, folder="paperlib"):
    """The parts of the folder that one part imports, inside functions too."""
    found = set()
    for file in [*ROOT.glob(f"{folder}/{part}.py"), *ROOT.glob(f"{folder}/{part}/**/*.py")]:
        package = ".".join(file.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                found |= {f"{module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
    prefix = f"{folder.replace('/', '.')}."
    inside = {name.removeprefix(prefix) for name in found if name.startswith(prefix)}
    return {name.split(".")[0] for name in inside} - {part}


@pytest.mark.parametrize("folder", DEPTHS)
def test_every_part_has_its_layer(folder):
    modules = {file.stem for file in ROOT.glob(f"{folder}/[a-z]*.py")}
    packages = {file.parent.name for file in ROOT.glob(f"{folder}/*/__init__.py")}
    assert modules | packages == set(DEPTHS[folder])


@pytest.mark.parametrize(("folder", "part"), [(f, part) for f in DEPTHS for part in DEPTHS[f]])
def test_imports_run_down(folder, part):
    depth = DEPTHS[folder]
    assert [other for other in imported_parts(part, folder) if depth[other] < depth[part]] == []


def test_markov_knows_nothing_of_models_or_moods():
    assert imported_parts("markov") == {"checks"}


@pytest.mark.parametrize("part", ["plots", "panel", "analysis"])
def test_the_pictures_need_no_games(part):
    assert "games" not in imported_parts(part)


def test_importing_loads_the_papers_half_alone():
    script = f"""
import sys, paperlib
assert not {{f"paperlib.{{part}}" for part in {EXTRAS}}} & set(sys.modules)
assert not {{"matplotlib", "ipywidgets", "networkx"}} & set(sys.modules)
assert not paperlib.simulation.direct._run_trials.signatures
assert {{"graph_game", "plots"}} <= set(dir(paperlib))
assert paperlib.plots.save and paperlib.graph_game and not hasattr(paperlib, "plot")
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_help_and_completion_need_no_optional_package():
    script = """
import pydoc, rlcompleter, sys
sys.modules.update(dict.fromkeys(["ipywidgets", "IPython", "networkx", "distributed"]))
import paperlib
assert "graph_game(" in pydoc.plain(pydoc.render_doc(paperlib))
assert rlcompleter.Completer(globals()).attr_matches("paperlib.p") == ["paperlib.plots"]
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def code_of(number):
    (path,) = [each for each in published.notebooks() if each.name.startswith(f"0{number}_")]
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


@pytest.mark.parametrize("number", range(8))
def test_notebooks_0_to_7_need_no_games(number):
    code = "\n".join(code_of(number))
    assert not re.search(r"\.games\b|_game\(|\.on\(|welfare", code)
    for study in re.findall(r"paperlib\.studies(?:\.| import )(\w+)", code):
        assert "games" not in imported_parts(f"studies/{study}")
