"""The notebooks' form, and that each one runs with other values. nbval runs the published ones."""

import ast
from pathlib import Path

import nbformat
import pytest

from tools.run_notebook import execute

FOLDER = Path(__file__).parents[2] / "notebooks"
SMALL_EFFORT = "EFFORT = {'precision': 0.1, 'seed': 1}"
OTHER_VALUES = {
    "00": "PLAYERS, RESOURCES, P, TRIALS, ITERATIONS = 4, 5, 0.02, 50, 4000",
    "01": "PLAYERS, SET_PLAYERS, GRAPH_PLAYERS = [4, 6], 6, 4",
    "02": f"PLAYERS, EXPERIMENTS = [4, 10], [1e-3, 0.02]; {SMALL_EFFORT}",
    "03": f"PLAYERS, EXPERIMENTS, METHODS = [4], [0.01], ['reduced', 'exact']; {SMALL_EFFORT}",
    "04": f"PLAYERS, EXPERIMENTS = [4], [1e-3, 0.02]; {SMALL_EFFORT}",
    "05": "PLAYERS, SPARE, EXPERIMENTS = range(3, 8), [1], [0.01, 0.003]",
    "06": "EXACT_PLAYERS = {'TEL': [4], 'ODL': [2, 4]}; EXPERIMENTS, SPARE = [1e-3, 0.02], [1]\n"
    "PAPER_PLAYERS, RACE_PLAYERS, RACE_SPARE, RACE_EXPERIMENTS = [4], [4, 5], [1], [0.01]\n"
    "MANY_PLAYERS, RUNS, CROWD_PLAYERS, CROWD_REACH = [6], 5, [5, 9], {1: 10}",
    "07": "NODES, CHANNELS, STABILITY, SETTLED = 6, 6, 0.9, 0.5\n"
    "TRADE_OFF = {'players': 4, 'resources': 4}",
    "08": "ACCURATE, FIT_FROM = 0.25, 15",
    "09": "GAMES = {'pennies': ([[1, -1], [-1, 1]], [[-1, 1], [1, -1]])}\n"
    "EXPERIMENTS, NODES, RADIUS, CHANNELS = [0.1, 1e-3], 12, 0.4, 2\n"
    "ITERATIONS, RUNS, NETWORK_EXPERIMENTS = 200, 3, [0.05]\n"
    "SMALL_P, LAST_ITERATION, GRID_SIDE = 0.02, 1000, 3",
    "10": "PLAYERS, SPARE, LOSSES, HORIZONS = [2, 4], [1], [0.02, 0.2], [20, 200]\n"
    "EXPERIMENTS, EQUAL_P, NEW_SIZES, NEW_LOSSES = [0.03, 0.2], 0.01, [(3, 4)], [0.1]\n"
    "NETWORK, MANY_PLAYERS, DEPLOYED_FOR, F0_TRIED = (8, 0.4, 4), [3, 6], 2000, [2]\n"
    "SHAPING, FRESH = [(3, None, 4, 1, 0.1)], [(9, 0.4, 2, 0.5, 0)]",
}

pytestmark = pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("[0-9][0-9]_*.ipynb")), ids=lambda path: path.stem
)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def parameters(notebook):
    (cell,) = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
    return cell


def complaints(notebook):
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    return [output.text for output in outputs if output.get("name") == "stderr"]


def test_it_is_committed_executed_with_the_published_values(path):
    """nbval would silently skip the comparison for a cell that has no execution count."""
    notebook = nbformat.read(path, 4)
    cells = code_cells(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert complaints(notebook) == []
    assert "You have changed the settings" not in str(cells)  # that would turn the assertions off


def test_the_assertions_stand_in_a_closing_section_and_have_names(path):
    cells = nbformat.read(path, 4).cells
    (closing,) = [i for i, cell in enumerate(cells) if "\n## Checks\n" in f"\n{cell.source}"]

    def assertions(part):
        trees = [ast.parse(cell.source) for cell in part if cell.cell_type == "code"]
        return [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Assert)]

    assert assertions(cells[:closing]) == []
    assert {node.msg is not None for node in assertions(cells[closing:])} == {True}


def test_the_parameters_are_plain_settings_that_the_page_watches(path):
    notebook = nbformat.read(path, 4)
    cell, values = parameters(notebook), {}
    exec(cell.source, {"__builtins__": {"range": range}}, values)
    following = ast.parse(notebook.cells[notebook.cells.index(cell) + 1].source)
    assert set(values) <= {node.id for node in ast.walk(following) if isinstance(node, ast.Name)}


@pytest.mark.slow
def test_it_runs_with_other_values(path, tmp_path):
    notebook = nbformat.read(path, 4)
    figures = str(code_cells(notebook)).count("'image/png'")
    parameters(notebook).source += f"\n{OTHER_VALUES[path.name[:2]]}"
    execute(notebook, FOLDER, tmp_path)
    assert complaints(notebook) == []
    assert "You have changed the settings" in str(code_cells(notebook))
    assert str(code_cells(notebook)).count("'image/png'") == figures
    assert any(tmp_path.glob("*.settings.json"))
