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
import paperlib as pl
from paperlib import plots
from paperlib.simulation import progress
progress._DELAY_SECONDS = 1e-9
table = pl.sweep([pl.TEL(3, 3, p) for p in (0.01, 0.1)], "exact", "hitting_time")
plots.save(plots.against_experiment(table), "extra_tiny", table, "../figures")
"""


def write_notebook(project, *cells, name="tiny"):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbformat.write(notebook, project / f"notebooks/{name}.ipynb")


def publish(project, line):
    with open(project / "notebooks/published.txt", "a") as listing:
        print(line, file=listing)


def make(project, *options, target="figures", **variables):
    command = ["make", target, "ENVIRONMENT=", f"BIN={Path(sys.executable).parent}", *options]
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
        shutil.copytree(ROOT / folder, project / folder)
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
    sources = "paperlib/rules.py", "paperlib/plots/style.py", "paperlib/games/exact/chain.py"
    for changed in ("notebooks/tiny.ipynb", *sources):
        assert make(project, "--question", f"--what-if={changed}") == 1


def test_the_supplement_is_built_too(project):
    (project / "notebooks/supplement").mkdir()
    write_notebook(project, "print('ran')", name="supplement/more")
    publish(project, "supplement/more.ipynb")
    assert make(project) == 0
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


@pytest.mark.parametrize("failure", ["1 / 0", "import os; os.kill(os.getppid(), 15); input()"])
def test_a_failed_or_interrupted_run_changes_nothing(project, failure):
    write_notebook(project, DRAW.replace("0.01", "0.02"), failure)
    before = products(project)
    assert make(project) != 0
    assert products(project) == before


def test_a_long_temporary_folder_does_no_harm(project):
    built, folder = products(project), project / ("t" * 100)
    folder.mkdir()
    assert make(project, "--always-make", TMPDIR=str(folder)) == 0
    assert products(project) == built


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
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-k", "ipynb"]
    run = subprocess.run(nbval, cwd=project, env=os.environ | variables, capture_output=True)
    assert run.returncode == 0 and b"1 passed" in run.stdout, run.stdout
