"""The files that repeat each other stay in step."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import nbformat
import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

import paperlib as pl

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def requirements(*extras):
    lines = PROJECT["dependencies"] + [
        r for e in extras for r in PROJECT["optional-dependencies"][e]
    ]
    return {line for line in lines if not line.startswith("paperlib")}


def test_the_conda_environment_matches_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    expected = requirements("dev", "notebooks", "dask") | {
        "pip",
        f"python{PROJECT['requires-python']}",
    }
    assert {line for line in listed if isinstance(line, str)} == expected


def test_every_requirement_is_pinned_within_its_range():
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", (ROOT / "constraints.txt").read_text(), re.M))
    for requirement in map(Requirement, requirements(*PROJECT["optional-dependencies"])):
        assert pins[requirement.name] in requirement.specifier


def test_the_readme_shows_the_audits_verdicts():
    verdicts = pd.read_csv(ROOT / "figures/extra_verdicts.csv")
    shown = re.findall(r"^\| (.+) \| (\d+ of \d+) \| \**([a-z ]+)\** \|$", README, re.M)
    exceptions = verdicts[verdicts.verdict != "holds"]
    assert sorted(shown) == sorted(
        exceptions[["claim", "passed", "verdict"]].itertuples(index=False)
    )
    assert f"{len(verdicts)} claims, and {len(verdicts) - len(exceptions)} hold" in README


def test_all_twelve_figures_are_listed_and_committed():
    names = set(re.findall(r"figures/(fig\d\d\w[\w-]*)\.p", README))
    assert sorted(int(name[3:5]) for name in names) == list(range(1, 13))
    assert all(
        (ROOT / f"figures/{n}.{kind}").exists() for n in names for kind in ("pdf", "png", "csv")
    )


def test_the_reference_covers_every_public_name():
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    methods = [name for name in vars(pl.Chain) if not name.startswith("_")]
    assert [name for name in pl.__all__ + methods if f"`{name}" not in reference] == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_are_committed_executed(path):
    """nbval would silently skip the comparison for a cell that has no execution count."""
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert all(output.get("name") != "stderr" for cell in cells for output in cell.outputs)


def test_importing_is_light():
    script = (
        "import sys, paperlib; assert not {'matplotlib', 'ipywidgets'} & set(sys.modules);"
        "assert not paperlib.simulation.kernels.run_trials.signatures"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
