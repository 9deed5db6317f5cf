"""The files that repeat each other stay in step."""

import inspect
import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

import paperlib as pl
from paperlib.games.game import Game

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
    oldest_python = PROJECT["requires-python"].removeprefix(">=")
    expected = requirements("dev", "notebooks", "dask") | {"pip", f"python={oldest_python}"}
    assert {line for line in listed if isinstance(line, str)} == expected


def test_every_requirement_is_pinned_within_its_range():
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", (ROOT / "constraints.txt").read_text(), re.M))
    for requirement in map(Requirement, requirements(*PROJECT["optional-dependencies"])):
        assert pins[requirement.name] in requirement.specifier


def test_the_readme_counts_the_verdicts():
    count = pd.read_csv(ROOT / "figures/extra_verdicts.csv").verdict.value_counts()
    text = " ".join(README.replace("*", "").split())
    for phrase in (
        f"{count['confirmed']} claims are confirmed",
        f"{count['confirmed in a range']} more are confirmed in a stated range",
        f"{count['contradicted']} is contradicted",
        f"{count['not testable']} are not testable",
        f"{count['slip']} slips",
    ):
        assert phrase in text


def test_the_summary_of_verdicts_shows_the_ranges():
    ledger = pl.plots.Ledger(["Section I"])
    ledger.add(source="Section I", claim="x", verdict="confirmed in a range", range="p below 1")
    assert "p below 1" in ledger.to_html()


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


ENTRY_POINTS = [
    *(getattr(pl, name) for name in pl.__all__ if name.islower()),
    *(pl.TEL, pl.ODL, pl.TEL.on, Game.optimum, Game.outcome),
    *(pl.Chain.survival, pl.Chain.hitting_time_quantile),
    *(pl.plots.runs, pl.plots.against_experiment, pl.plots.welfare_over_time, pl.plots.save),
]


@pytest.mark.parametrize("entry", ENTRY_POINTS, ids=lambda entry: entry.__qualname__)
def test_every_entry_point_lists_its_arguments_and_has_an_example(entry):
    listed, example = inspect.getdoc(entry).split("Parameters\n")[1].split("Examples\n")
    heads = " ".join(line.split(" : ")[0] for line in listed.splitlines() if line[:1].strip())
    expected = set(inspect.signature(entry).parameters) - {"self", "parameters"}
    assert expected <= set(re.findall(r"\w+", heads))
    assert ">>> " in example and (inspect.isclass(entry) or "Returns" in heads)
