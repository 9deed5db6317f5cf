"""The notebooks' form, and that each one runs with other values. nbval runs the published ones."""

import ast
import json
import re
from itertools import takewhile
from pathlib import Path
from urllib.parse import quote

import nbformat
import numpy as np
import pytest

import paperlib as pl
from tools import published
from tools.run_notebook import kernel

ROOT = Path(__file__).parents[2]
MAIN = sorted(path for path in published.notebooks() if path.parent.name == "notebooks")
SUPPLEMENT = sorted(set(published.notebooks()) - set(MAIN))
SMALL_EFFORT = "EFFORT = {'precision': 0.1, 'seed': 1}"
OTHER_VALUES = {
    "00": "PLAYERS, RESOURCES, P, TRIALS, ITERATIONS = 4, 5, 0.02, 50, 4000",
    "01": "P, PLAYERS, SET_PLAYERS, GRAPH_PLAYERS = 0.2, [4, 6], 6, 4",
    "02": f"PLAYERS, EXPERIMENTS = [4, 10], [1e-3, 0.02]; {SMALL_EFFORT}",
    "03": f"PLAYERS, EXPERIMENTS, METHODS = [4], [0.01], ['reduced', 'exact']; {SMALL_EFFORT}",
    "04": f"PLAYERS, EXPERIMENTS = [4], [1e-3, 0.02]; {SMALL_EFFORT}",
    "05": "PLAYERS, SPARE, EXPERIMENTS = [3, 5, 7], [1], [0.01, 0.003]",
    "06": "EXACT_PLAYERS = {'TEL': [4], 'ODL': [2, 4]}; EXPERIMENTS, SPARE = [1e-3, 0.02], [1]",
    "07": "NODES, CHANNELS, STABILITY, SETTLED = 6, 6, 0.9, 0.5\n"
    "TRADE_OFF = {'players': 4, 'resources': 4}",
    "08": "SECTION, FROM_P = 'VIII-A', 1e-3",
    "09": "SITE_EXPERIMENTS, SITE_ITERATIONS, SITE_LOSS = [0.02, 0.2], 200, 0\n"
    "NODES, RADIUS, CHANNELS, ITERATIONS, NETWORK_EXPERIMENTS = 12, 0.4, 2, 200, [0.05]\n"
    "GRID_SIDE, GRID_P, GRID_ITERATIONS = 3, 0.02, 1000",
    "causes": "PAPER_PLAYERS, EXPERIMENTS, SPARE, RUNS = [4], [1e-3, 0.02], [1], 5",
    "many": "EXACT_UP_TO, RACE_PLAYERS, RACE_SPARE = {'TEL': 4, 'ODL': 4}, [4, 5], [1]\n"
    "RACE_EXPERIMENTS, MANY_PLAYERS, CROWD_PLAYERS, CROWD_REACH = [0.01], [6], [5, 9], {1: 10}\n"
    "ALPHA_REACH, LIMIT_PLAYERS, G_VALUES = {0: 1}, [4], [0.1]",
    "payoff": "GAMES = {'pennies': ([[1, -1], [-1, 1]], [[-1, 1], [1, -1]])}\n"
    "EXPERIMENTS = [0.1, 1e-3]",
    "closing": "SIZES, LOSSES, HORIZONS = [(2, 3), (4, 5)], [0.02], [20, 200]\n"
    "EXPERIMENTS = [0.03, 0.2]",
    "tests": "ACCURATE, FIT_FROM = 0.25, 15",
}


def for_each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


every_notebook = for_each(MAIN + SUPPLEMENT)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def split_at_the_checks(path):
    cells = nbformat.read(path, 4).cells
    (closing,) = [i for i, cell in enumerate(cells) if "\n## Checks\n" in f"\n{cell.source}"]
    return cells[: closing + 1], cells[closing:]


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def parameters(notebook):
    (cell,) = tagged(notebook, "parameters")
    return cell


def complaints(notebook):
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    return [output.text for output in outputs if output.get("name") == "stderr"]


@every_notebook
def test_it_is_committed_executed_with_the_published_values(path):
    """nbval would silently skip the comparison for a cell that has no execution count."""
    notebook = nbformat.read(path, 4)
    cells = code_cells(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert complaints(notebook) == []
    assert not re.search("You have changed the settings|checks are off", str(cells))
    assert notebook.metadata.language_info.file_extension == ".py"


@every_notebook
def test_the_assertions_stand_in_a_closing_section_and_have_names(path):
    def assertions(part):
        trees = [ast.parse(cell.source) for cell in part if cell.cell_type == "code"]
        return [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Assert)]

    essay, checks = split_at_the_checks(path)
    assert assertions(essay) == []
    assert {node.msg is not None for node in assertions(checks)} == {True}


@for_each(MAIN[1:6])
def test_the_essays_on_the_papers_figures_use_only_documented_names(path):
    essay, _ = split_at_the_checks(path)
    source = "\n".join(cell.source for cell in essay if cell.cell_type == "code")
    imported = {
        f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".")
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    }
    summaries = "by_method", "true_values", "reduced_errors", "crossovers"
    documented = {"paperlib", "paperlib.plots", *(f"paperlib.analysis.{n}" for n in summaries)}
    assert {name for name in imported if name.startswith("paperlib")} <= documented
    assert set(re.findall(r"\bpl\.(\w+)", source)) <= set(pl.__all__)
    assert re.findall(r"\bplots\.\w+\.\w+", source) == []


@every_notebook
def test_the_parameters_are_plain_settings_one_a_line(path):
    """papermill passes over a line with several names, or with a second equals sign."""
    source, values = parameters(nbformat.read(path, 4)).source, {}
    exec(source, {"__builtins__": {"range": range}}, values)
    lines = [line for line in source.splitlines() if "=" in line and not line.startswith("#")]
    assert [line.split(" = ")[0] for line in lines] == list(values)
    assert {line.count("=") for line in lines} == {1} and list(values)[-1] == "FIGURES"


def text_of(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    cells = nbformat.read(path, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@for_each([*MAIN, *SUPPLEMENT, ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))])
def test_its_links_lead_somewhere(path):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(path)):
        target = path.parent / name if name else path
        assert target.exists(), name
        if anchor and target.suffix == ".ipynb":
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [heading.replace(" ", "-") for heading in headings]
            assert anchor == quote(anchor, "',?:/"), "JupyterLab would encode it, and miss"


def test_the_method_cells_stand_alone():
    source = "\n".join(cell.source for cell in tagged(nbformat.read(MAIN[1], 4), "method"))
    assert "paperlib" not in source
    exec(source, method := {})
    names, matrix = method["tel_matrix"](6, 8, 0.02)
    chain = pl.reduced_chain(pl.TEL(6, 8, 0.02))
    assert tuple(names) == chain.states
    assert np.abs(matrix - chain.matrix.toarray()).max() < 1e-12


def test_the_panels_cell_runs_on_a_fresh_kernel():
    (source,) = [c.source for c in code_cells(nbformat.read(MAIN[7], 4)) if "Panel()" in c.source]
    *imports, call = source.splitlines()
    exec("\n".join(imports), names := {})
    assert "mean hitting time" in eval(call, names).summary.value


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    """One kernel serves all, from the root, where papermill starts them."""
    figures = tmp_path_factory.mktemp("figures")
    with kernel(ROOT, PAPERLIB_FIGURES=str(figures)) as execute:
        yield execute, figures


@pytest.mark.slow
@every_notebook
def test_it_runs_with_other_values(path, started):
    execute, figures = started
    earlier = set(figures.iterdir())
    notebook = nbformat.read(path, 4)
    pictures = str(code_cells(notebook)).count("'image/png'")
    *settings, _ = re.findall(r"^(\w+) =", parameters(notebook).source, re.MULTILINE)
    if (number := path.stem.split("_")[0]) not in OTHER_VALUES:
        pytest.skip("give it other values in OTHER_VALUES")
    parameters(notebook).source += f"\n{OTHER_VALUES[number]}"
    notebook.cells.insert(0, nbformat.v4.new_code_cell("%reset -f"))
    execute(notebook)
    assert complaints(notebook) == []
    assert "You have changed the settings" in str(code_cells(notebook))
    assert str(code_cells(notebook)).count("'image/png'") == pictures
    saved, *_ = set(figures.glob("*.settings.json")) - earlier
    assert list(json.loads(saved.read_text())) == sorted(settings)


@pytest.mark.slow
def test_a_readers_survey_needs_only_settings_and_its_results_can_be_saved(started, tmp_path):
    execute, figures = started
    survey, pairs = tmp_path / "rooms.csv", tmp_path / "heard.csv"
    survey.write_text("Rooms\nAP;now;Ch36;Ch52\n1.10;36;9,5;1\nCafé;auto;1;5\n", encoding="cp1252")
    pairs.write_text("one\tother\n1.10\tCafé\n", encoding="utf-8")
    settings = {
        "SURVEY_FILE": str(survey),
        "SURVEY_FORMAT": {"encoding": "cp1252", "decimal": ",", "skiprows": 1},
        "NAMES": "AP",
        "TODAY": "now",
        "SITE_CHANNELS": [36, 52],
        "RATES": {36: "Ch36", 52: "Ch52"},
        "PAIRS_FILE": str(pairs),
        "ENDS": ["one", "other"],
        "LEVEL": None,
        "SITE_EXPERIMENTS": [0.01, 0.1],
        "SITE_ITERATIONS": 100,
    }
    notebook = nbformat.read(MAIN[9], 4)
    parameters(notebook).source += "".join(f"\n{name} = {to!r}" for name, to in settings.items())
    own_site = takewhile(lambda cell: "## A larger network" not in cell.source, notebook.cells)
    text = text_of(MAIN[9]).replace('"my_site/plan.csv"', repr(str(figures / "plan.csv")))
    saving = re.findall(r"```python\n(.*?)\n```", text, re.DOTALL)
    first, *last = map(nbformat.v4.new_code_cell, ["%reset -f", *saving])
    notebook.cells = [first, *own_site, *last]
    execute(notebook)
    assert complaints(notebook) == []
    plan = (figures / "plan.csv").read_text(encoding="utf-8").splitlines()
    assert plan == ["name,today,planned,payoff", "1.10,36,36,9.5", "Café,auto,52,5"]
    header, *rows = (figures / "rules.csv").read_text().splitlines()
    assert header.startswith("iteration,welfare,low,high,curve,experiment") and len(rows) == 6
