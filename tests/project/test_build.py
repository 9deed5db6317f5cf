"""make figures, on a copy of the project with one tiny notebook."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.slow
DRAW = """
import matplotlib.style
import paperlib as pl
from paperlib import plots
from paperlib.simulation import progress
matplotlib.style.use("paperlib.paper")
progress._DELAY_SECONDS = 1e-9
table = pl.sweep([pl.TEL(3, 3, p) for p in (0.01, 0.1)], "exact", "hitting_time")
plots.save(plots.against_experiment(table), "extra_tiny", table, "../figures")
"""
SHARED = "rules.py", "plots/style.py", "studies/error_maps.py", "paper.mplstyle"
OF_GAMES = "games/exact/chain.py"


def write_notebook(project, *cells, name="tiny"):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbformat.write(notebook, project / f"notebooks/{name}.ipynb")


def publish(project, line):
    with open(project / "notebooks/published.txt", "a") as listing:
        print(line, file=listing)


def make(project, *options, target="figures", **variables):
    command = ["make", target, "ENVIRONMENT=", f"BIN={Path(sys.executable).parent}", *options]
    command += ["BASE="]  # which spares the look at a .venv that is not used
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    environment |= variables
    return subprocess.run(command, cwd=project, env=environment, capture_output=True).returncode


def products(project):
    return {
        file.name: file.read_bytes() for file in project.glob("[nf]*s/*.*") if file.suffix != ".txt"
    }


@pytest.fixture(scope="module")
def built_once(tmp_path_factory):
    project = tmp_path_factory.mktemp("built")
    for folder in ("paperlib", "tools"):
        shutil.copytree(ROOT / folder, project / folder, ignore=shutil.ignore_patterns("*.nb?"))
    for file in ("Makefile", "conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / file, project)
    (project / "notebooks").mkdir()
    write_notebook(project, DRAW)
    publish(project, "tiny.ipynb extra_tiny  # not my.ipynb")
    assert make(project) == 0
    return project


@pytest.fixture
def project(built_once, tmp_path):
    return shutil.copytree(built_once, tmp_path / "a copy")


@pytest.fixture
def sources(tmp_path):
    """Empty files, for what make would do."""
    for name in (*(f"paperlib/{file}" for file in (*SHARED, OF_GAMES)), "notebooks/published.txt"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    shutil.copytree(ROOT / "tools", tmp_path / "tools")
    shutil.copy(ROOT / "Makefile", tmp_path)
    (tmp_path / ".build").mkdir()
    return tmp_path


def test_a_deleted_figure_comes_back_with_the_same_bytes(project):
    built = products(project)
    assert set(built) == {"tiny.ipynb", "extra_tiny.csv", "extra_tiny.pdf", "extra_tiny.png"}
    assert b"/Type3" not in built["extra_tiny.pdf"]
    (output,) = nbformat.reads(built["tiny.ipynb"].decode(), 4).cells[0].outputs  # no progress bar
    assert "image/png" in output.data
    (project / "figures/extra_tiny.pdf").unlink()
    (project / "figures/extra_tiny.csv").write_text("make replaces a published file")
    assert make(project) == 0
    assert products(project) == built


def test_only_a_change_outdates_the_figures(project):
    assert make(project, "--question") == 0
    assert make(project, "--question", "--what-if=notebooks/tiny.ipynb") == 1


@pytest.mark.parametrize("number", [0, 5, 7, 8, 9])
def test_a_notebook_depends_on_what_it_can_import(sources, number):
    name = f"0{number}_any"
    for file in (f"notebooks/{name}.ipynb", f".build/{name}.done"):
        (sources / file).touch()
    publish(sources, f"{name}.ipynb")

    def is_outdated_by(file):
        # Notebook 8 also waits for the claims.
        options = "--question", f"--what-if=paperlib/{file}", "CLAIMS="
        return make(sources, *options, target=f".build/{name}.done") == 1

    assert all(map(is_outdated_by, SHARED))
    assert is_outdated_by(OF_GAMES) == (number > 7)


def test_the_supplement_is_built_too_even_with_a_long_temporary_folder(project):
    (project / "notebooks/supplement").mkdir()
    write_notebook(project, "print('ran')", name="supplement/more")
    publish(project, "supplement/more.ipynb")
    too_long_for_a_socket = project / ("t" * 100)
    too_long_for_a_socket.mkdir()
    assert make(project, TMPDIR=str(too_long_for_a_socket)) == 0
    notebook = nbformat.read(project / "notebooks/supplement/more.ipynb", 4)
    assert notebook.cells[0].outputs[0].text == "ran\n"
    assert notebook.metadata.language_info.file_extension == ".py"


def test_a_readers_notebook_runs_only_by_name_and_replaces_no_figure(project):
    for name in ("tiny-Copy1", "Untitled", "my copy", "my"):
        write_notebook(project, DRAW.replace("0.01", "0.02"), name=name)
    before = products(project)
    assert make(project) == 0 and products(project) == before
    assert make(project, target=".build/my copy.done") == 0
    assert [name for name, now in products(project).items() if now != before[name]] == [
        "my copy.ipynb"
    ]
    assert "0.02" in (project / "figures/custom/extra_tiny.csv").read_text()


@pytest.mark.parametrize("target", ["lint", "test"])
def test_the_checks_leave_a_readers_notebook_alone(project, target):
    write_notebook(project, "1 / 0", name="Untitled")
    command = ["make", "--dry-run", target, "ENVIRONMENT="]
    plan = subprocess.run(command, cwd=project, capture_output=True, text=True).stdout
    assert "notebooks/tiny.ipynb" in plan and "Untitled" not in plan and " .\n" not in plan


def test_clean_removes_only_what_make_made(project):
    mine = [project / name for name in ("build/mine", "dist/mine", "figures/mine.partial")]
    for file in mine:
        file.parent.mkdir(exist_ok=True)
        file.touch()
    make(project, target="clean")
    assert all(map(Path.exists, mine)) and not (project / ".build").exists()


@pytest.mark.parametrize(
    "cells",
    [
        [DRAW.replace("0.01", "0.02"), "1 / 0"],
        [
            "import os; open(os.environ['PAPERLIB_STAGING'] + '/extra_tiny.csv', 'w').close()",
            "os.kill(os.getppid(), 15); input()",
        ],
    ],
    ids=["failed", "interrupted"],
)
def test_a_failed_or_interrupted_run_changes_nothing(project, cells):
    write_notebook(project, *cells)
    before = products(project)
    assert make(project) != 0
    assert products(project) == before


def test_other_settings_leave_the_published_figures_alone(project):
    published = (project / "figures/extra_tiny.csv").read_bytes()
    save = "plots.Page({'P': 0.02}, published='').save_table(table, 'extra_tiny')"
    write_notebook(project, DRAW.replace("0.01", "0.02").split("plots.save")[0], save)
    assert make(project) == 0
    assert (project / "figures/extra_tiny.csv").read_bytes() == published
    assert "0.02" in (project / "figures/custom/extra_tiny.csv").read_text()


def test_make_and_nbval_see_no_startup_file(project, tmp_path):
    startup = tmp_path / "ipython/profile_default/startup"
    startup.mkdir(parents=True)
    (startup / "mine.py").write_text("MINE = 1")
    (tmp_path / "rc.py").write_text("class PS1: pass")
    variables = {"IPYTHONDIR": str(tmp_path / "ipython"), "PYTHONSTARTUP": str(tmp_path / "rc.py")}
    write_notebook(project, "assert not {'MINE', 'PS1'} & set(globals())")
    assert make(project, **variables) == 0
    write_notebook(project, "1 / 0", name="Untitled")
    (project / "notebooks/mine.py").write_text("1 / 0")
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "notebooks"]
    run = subprocess.run(nbval, cwd=project, env=os.environ | variables, capture_output=True)
    assert run.returncode == 0 and b"1 passed" in run.stdout, run.stdout
