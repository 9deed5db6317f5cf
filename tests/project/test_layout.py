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
    ["sweeps", "tuning", "analysis"],
    ["games"],
    ["reduced", "rose"],
    ["exact"],
    ["simulation"],
    ["markov"],
    ["models", "rules", "checks"],
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


def imported_parts(part):
    """The parts of paperlib that one part imports, inside functions too."""
    found = set()
    for file in [*ROOT.glob(f"paperlib/{part}.py"), *ROOT.glob(f"paperlib/{part}/**/*.py")]:
        package = ".".join(file.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                found |= {f"{module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
    return {name.split(".")[1] for name in found if name.startswith("paperlib.")} - {part}


def test_every_part_has_its_layer():
    files = [*ROOT.glob("paperlib/[a-z]*.py"), *ROOT.glob("paperlib/*/__init__.py")]
    assert {Path(file.relative_to(ROOT).parts[1]).stem for file in files} == set(DEPTH)


@pytest.mark.parametrize("part", DEPTH)
def test_imports_run_down(part):
    assert [other for other in imported_parts(part) if DEPTH[other] < DEPTH[part]] == []


def test_markov_knows_nothing_of_models_or_moods():
    assert imported_parts("markov") == {"checks"}


def test_importing_is_light():
    script = (
        "import sys, paperlib;"
        "assert not {'matplotlib', 'ipywidgets', 'networkx'} & set(sys.modules);"
        "assert not paperlib.simulation.direct._run_trials.signatures"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
