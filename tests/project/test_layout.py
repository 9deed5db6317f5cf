"""The folders show the design."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAYERS = [
    ["plots", "panel"],
    ["sweeps", "tuning", "peaks", "analysis"],
    ["tables"],
    ["games"],
    ["reduced", "rose"],
    ["exact"],
    ["simulation"],
    ["assumptions"],
    ["few_players"],
    ["markov"],
    ["models", "rules", "checks"],
]
GAME_LAYERS = [
    ["episodes", "simplest"],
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


def test_importing_is_light():
    script = (
        "import sys, paperlib;"
        "assert not {'matplotlib', 'ipywidgets', 'networkx'} & set(sys.modules);"
        "assert not paperlib.simulation.direct._run_trials.signatures;"
        "assert paperlib.plots.save and not hasattr(paperlib, 'plot')"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
