"""make sets up its own .venv, and changes no other. Stand-ins do the work of venv and pip."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
WRAPPER = f'#!/bin/sh\nexec "{sys.executable}" "$@"\n'
# In the working folder, these come before the real modules.
VENV = f"""
import os, pathlib, sys
python = pathlib.Path(sys.argv[-1], "bin/python")
python.parent.mkdir(parents=True)
python.write_text({WRAPPER!r})
python.chmod(0o755)
sys.exit(os.environ.get("FAILS") == "venv")
"""
# With a file of settings, the real pip says what they come to.
PIP = """
import os, subprocess, sys
real = [sys.executable, "-I", "-m", "pip"]
has_settings = os.path.exists("pip.conf")
if "config" in sys.argv:
    sys.exit(has_settings and subprocess.call([*real, *sys.argv[1:]]))
print(*sys.argv[1:], file=open("pip.log", "a"))
if has_settings:
    subprocess.run([*real, "config", "list"], stdout=open("settings.log", "w"), check=True)
sys.exit(os.environ.get("FAILS") == "pip")
"""


def make(project, *options, **variables):
    environment = {k: v for k, v in os.environ.items() if not re.match("MAKE|CONDA|PINS|PIP_", k)}
    command = ["make", *options]
    environment |= {"PYTHON": sys.executable, **variables}
    return subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)


def planned(project, *options):
    run = make(project, "--dry-run", "lint", *options)
    assert run.returncode == 0, run.stderr
    return run.stdout


def set_up(project, *options, **variables):
    return make(project, ".venv/installed", *options, **variables)


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture
def bare(tmp_path):
    project = tmp_path / "a clone"
    shutil.copytree(ROOT / "tools", project / "tools")
    (project / "notebooks").mkdir()
    for name in ("Makefile", "pyproject.toml", "constraints.txt", "notebooks/published.txt"):
        shutil.copy(ROOT / name, project / name)
    (project / "venv.py").write_text(VENV)
    (project / "pip.py").write_text(PIP)
    return project


@pytest.fixture
def project(bare):
    """With a finished .venv, to which the reader has added something."""
    assert "anew" not in set_up(bare).stdout
    (bare / ".venv/added").touch()
    return bare


def readers(folder, kind):
    """As `python -m venv` or uv leave it, or a folder that is no environment."""
    folder.mkdir()
    if kind == "empty environment":
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    if kind == "whole environment":
        (folder / "bin").mkdir()
        (folder / "bin/python").write_text(WRAPPER)
        (folder / "bin/python").chmod(0o755)
    (folder / "mine.txt").write_text("my work")
    return contents(folder)


@pytest.mark.parametrize("is_link", [False, True])
@pytest.mark.parametrize("kind", ["empty environment", "folder"])
def test_a_readers_venv_is_kept_and_the_way_on_works(bare, kind, is_link):
    folder = bare.parent / "elsewhere" if is_link else bare / ".venv"
    before = readers(folder, kind)
    if is_link:
        (bare / ".venv").symlink_to(folder)
    run = make(bare, "lint")
    assert run.returncode != 0 and "make did not create .venv" in run.stderr
    assert contents(folder) == before and not (bare / "pip.log").exists()
    assert ("ensurepip &&" in run.stderr) == (kind != "folder")

    subprocess.run(shlex.split(re.search("mv .*", run.stderr)[0]), cwd=bare, check=True)
    assert set_up(bare).returncode == 0
    assert (bare / ".venv-mine/mine.txt").read_text() == "my work"


def test_a_readers_venv_that_has_all_is_used_as_it_is(bare):
    before = readers(bare / ".venv", "whole environment")
    plan = planned(bare)
    assert "environment.py" not in plan and '.venv/bin/python" -m ruff' in plan
    assert "PINS=" in make(bare, "lint", "PINS=").stderr
    extras = (bare / "pyproject.toml").read_text().replace("bench = [", 'bench = ["absent", ')
    (bare / "pyproject.toml").write_text(extras)
    assert "It lacks absent" in make(bare, "bench").stderr
    assert contents(bare / ".venv") == before and not (bare / "pip.log").exists()


def test_a_link_to_the_venv_of_another_clone_is_not_ours(project):
    (project / ".venv").rename(project.parent / "other")
    (project / ".venv").symlink_to(project.parent / "other")
    assert set_up(project, "PINS=").returncode != 0 and (project / ".venv/added").exists()


@pytest.mark.parametrize("step", ["venv", "pip"])
def test_a_failed_install_is_recovered(bare, step):
    failed = set_up(bare, FAILS=step)
    assert failed.returncode != 0 and ("PYTHON=python3.13" in failed.stderr) == (step == "pip")
    assert "anew, since its install did not finish" in set_up(bare).stdout
    assert "environment.py" not in planned(bare)


def of_another_python(project):
    record = project / ".venv/installed"
    record.write_text(record.read_text().replace(str(sys.hexversion), str(sys.hexversion + 2**16)))


@pytest.mark.parametrize(
    ("change", "options", "reason"),
    [
        (lambda project: (project / ".venv/bin/python").unlink(), [], "it no longer runs"),
        (of_another_python, [], "another Python"),
        (id, ["PINS="], "other PINS"),
    ],
)
def test_ours_is_made_anew_with_the_reason(project, change, options, reason):
    change(project)
    run = set_up(project, *options)
    assert run.returncode == 0 and reason in run.stdout and "Packages that you added" in run.stdout
    assert not (project / ".venv/added").exists()


def test_one_without_our_mark_is_the_readers(project):
    (project / ".venv/made-by-make").unlink()
    before = contents(project / ".venv")
    assert "environment.py" not in planned(project, "--what-if=pyproject.toml")
    assert "make did not create .venv" in set_up(project, "PINS=").stderr
    assert contents(project / ".venv") == before


def test_ours_is_brought_up_to_date_with_wheels_unless_told_otherwise(project):
    assert set_up(project, "--what-if=pyproject.toml", "WHEELS=").returncode == 0
    wheels, anything = (project / "pip.log").read_text().splitlines()
    assert "--only-binary :all:" in wheels and "--only-binary" not in anything
    assert (project / ".venv/added").exists()


@pytest.mark.skipif(not find_spec("pip"), reason="this environment has no pip")
def test_pip_keeps_the_readers_settings_but_those_that_lead_out_of_venv(bare):
    (bare / "pip.conf").write_text(
        "[global]\nprefix = elsewhere\nuser = true\npython = elsewhere\nretries = 1\ntimeout = 7\n"
        "[install]\ntarget = elsewhere\nretries = 2\n"
    )
    variables = {"PIP_CONFIG_FILE": "pip.conf", "PIP_ROOT": "elsewhere", "PIP_QUIET": "1"}
    assert set_up(bare, **variables).returncode == 0
    settings = (bare / "settings.log").read_text()
    assert "elsewhere" not in settings and ".user=" not in settings
    assert "retries='2'" in settings and "timeout='7'" in settings


@pytest.mark.skipif(not find_spec("pip"), reason="this environment has no pip")
def test_an_empty_setting_of_pip_overrides_nothing(bare):
    (bare / "pip.conf").write_text("[global]\nindex-url = file:mirror\n")
    assert set_up(bare, PIP_CONFIG_FILE="pip.conf", PIP_INDEX_URL="").returncode == 0
    assert "index-url='file:mirror'" in (bare / "settings.log").read_text()


def test_an_install_that_did_not_arrive_is_not_called_done(bare):
    extras = (bare / "pyproject.toml").read_text().replace("dev = [", 'dev = ["absent", ')
    (bare / "pyproject.toml").write_text(extras)
    assert ".venv lacks absent" in set_up(bare).stderr
    assert not (bare / ".venv/installed").exists()


def test_a_conda_environment_without_paperlib_is_not_used(bare):
    conda = bare.parent / "conda"
    readers(conda, "empty environment")
    (packages,) = conda.glob("lib/*/site-packages")
    for folder, name in ((packages, "nbval"), (bare, "paperlib")):
        (folder / f"{name}.egg-info").mkdir()
        (folder / f"{name}.egg-info/PKG-INFO").write_text(f"Name: {name}\nVersion: 1\n")
    assert "conda/bin/python" not in planned(bare, f"CONDA_PREFIX={conda}")


def test_the_lowest_versions_are_installed_in_venv_even_inside_conda(project):
    shutil.copy(ROOT / "environment.yml", project)
    shutil.copytree(project / ".venv", project / "conda")
    conda = f"CONDA_PREFIX={project / 'conda'}"
    assert "conda/bin/python" in planned(project, conda)
    plan = planned(project, conda, "test-lowest").split("make test PINS")[1]
    assert 'PYTHON="python3.11"' in plan
    assert "-c .build/lowest.txt" in plan and "conda/bin/python" not in plan


def test_the_library_is_found_from_the_folder_above_a_clone_of_its_name(tmp_path):
    (tmp_path / "paperlib").mkdir()
    script = "import importlib.util as u; assert u.find_spec('paperlib').origin"
    environment = os.environ | {"PYTHONPATH": ""}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)


def test_the_lowest_versions_are_those_that_we_allow(tmp_path):
    for name in ("Makefile", "environment.yml"):
        shutil.copy(ROOT / name, tmp_path)
    subprocess.run(["make", ".build/lowest.txt"], cwd=tmp_path, check=True, capture_output=True)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    required = project["dependencies"] + project["optional-dependencies"]["dev"][1:]
    lowest = {requirement.replace(">=", "==") for requirement in required}
    assert lowest <= set((tmp_path / ".build/lowest.txt").read_text().split())


def test_the_lab_opens_the_first_notebook_and_can_follow_its_links(bare):
    command = planned(bare, "lab").splitlines()[-1]
    assert "root_dir=. " in command and (ROOT / command.split()[-1]).name.startswith("00_")
    assert (ROOT / command.split()[-1]).exists()


def test_a_checkout_for_windows_keeps_its_line_endings(tmp_path):
    names = ".gitattributes", ".ci/run", "Makefile", "figures/fig02_state_counts.csv"
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for command in ("init -q", "add .", "checkout-index --all --prefix=out/"):
        git = ["git", "-c", "core.autocrlf=true", *command.split()]
        subprocess.run(git, cwd=tmp_path, check=True, capture_output=True)
    assert not any(b"\r" in (tmp_path / "out" / name).read_bytes() for name in names)
