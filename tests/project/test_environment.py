"""make finds out by itself when .venv has to be made anew. Nothing is installed here."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def planned(project, *options):
    environment = {k: v for k, v in os.environ.items() if not re.match("MAKE|CONDA|PINS", k)}
    command = ["make", "--dry-run", "lint", f"PYTHON={sys.executable}", *options]
    run = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.fixture
def project(tmp_path):
    """A finished .venv, whose python stands for the one that runs the tests."""
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    record = re.search(r'echo "(.*)" > .venv/installed', planned(tmp_path))[1]
    python = tmp_path / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    (tmp_path / ".venv/installed").write_text(record)
    assert "-m venv" not in planned(tmp_path)
    return tmp_path


@pytest.mark.parametrize("lost", ["installed", "bin/python"])
def test_a_half_made_one_is_made_anew(project, lost):
    (project / ".venv" / lost).unlink()
    assert "-m venv --clear" in planned(project)


def test_one_of_another_python_is_made_anew(project):
    record = project / ".venv/installed"
    record.write_text(record.read_text().replace(str(sys.hexversion), str(sys.hexversion + 2**16)))
    assert "-m venv --clear" in planned(project)


def test_dropping_the_pins_makes_it_anew(project):
    assert "-m venv --clear" in planned(project, "PINS=")


def test_the_lowest_versions_are_installed_in_venv_even_inside_conda(project):
    shutil.copy(ROOT / "environment.yml", project)
    shutil.copytree(project / ".venv", project / "conda")
    conda = f"CONDA_PREFIX={project / 'conda'}"
    assert "conda/bin/python" in planned(project, conda)
    plan = planned(project, conda, "test-lowest").split("make test PINS")[1]
    assert "-c .build/lowest.txt" in plan and "conda/bin/python" not in plan


def test_the_lowest_versions_are_those_that_we_allow(tmp_path):
    for name in ("Makefile", "environment.yml"):
        shutil.copy(ROOT / name, tmp_path)
    subprocess.run(["make", ".build/lowest.txt"], cwd=tmp_path, check=True, capture_output=True)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    required = project["dependencies"] + project["optional-dependencies"]["dev"][1:]
    lowest = {requirement.replace(">=", "==") for requirement in required}
    assert lowest <= set((tmp_path / ".build/lowest.txt").read_text().split())


def test_a_missing_wheel_stops_the_install_with_what_to_run(project):
    (project / ".venv/installed").unlink()
    (install,) = [line for line in planned(project).splitlines() if "pip install" in line]
    assert "--only-binary :all:" in install
    (project / ".venv/bin/python").write_text("#!/bin/sh\nexit 1\n")  # as pip does then
    run = subprocess.run(install, shell=True, capture_output=True, text=True)
    assert run.returncode != 0 and "PYTHON=python3.13" in run.stdout
    pins = re.findall(r"^[^#].*", (project / "constraints.txt").read_text(), re.MULTILINE)
    assert "--only-binary" not in planned(project, "WHEELS=") + "".join(pins)


def test_the_lab_opens_the_first_notebook_and_can_follow_its_links(project):
    command = planned(project, "lab").splitlines()[-1]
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
