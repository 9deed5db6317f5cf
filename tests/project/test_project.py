"""The files that repeat each other stay in step."""

import inspect
import re
import tomllib
from operator import attrgetter
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

import paperlib as pl
from paperlib import analysis
from paperlib.games.game import Game
from paperlib.studies.verdicts import Ledger

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
README = (ROOT / "README.md").read_text(encoding="utf-8")
READINGS = (ROOT / "docs/readings.md").read_text(encoding="utf-8")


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


def pins_on(python, system, machine):
    where = {"python_version": python, "python_full_version": f"{python}.0"}
    where |= {"sys_platform": system, "platform_machine": machine}
    lines = re.findall(r"^\w.*", (ROOT / "constraints.txt").read_text(), re.MULTILINE)
    pins = [pin for pin in map(Requirement, lines) if not pin.marker or pin.marker.evaluate(where)]
    assert len({pin.name for pin in pins}) == len(pins), "two pins of one package apply"
    return {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}


@pytest.mark.parametrize("python", ["3.11", "3.15"])
@pytest.mark.parametrize(
    "machine", [("linux", "x86_64"), ("darwin", "x86_64"), ("darwin", "arm64"), ("win32", "AMD64")]
)
def test_every_requirement_is_pinned_within_its_range(python, machine):
    pins = pins_on(python, *machine)
    for requirement in map(Requirement, requirements(*PROJECT["optional-dependencies"])):
        assert pins[requirement.name] in requirement.specifier


def test_the_newest_python_and_intel_macs_have_pins_of_their_own():
    usual = pins_on("3.11", "linux", "x86_64")
    assert pins_on("3.15", "linux", "x86_64")["scipy"] != usual["scipy"]
    assert pins_on("3.11", "darwin", "x86_64")["numba"] != usual["numba"]


def test_the_readme_counts_the_verdicts():
    count = pd.read_csv(ROOT / "figures/extra_verdicts.csv").verdict.value_counts()
    text = " ".join(README.replace("*", "").split())
    for phrase in (
        f"{count['confirmed']} claims are confirmed",
        f"{count['confirmed in a range']} more hold in a range",
        f"{count['contradicted']} are contradicted",
        f"{count['not testable']} are not testable",
        f"{count['slip']} small mistakes",
    ):
        assert phrase in text
    slips = READINGS.split("## Slips")[1].split("\n## ")[0]
    assert slips.count("\n| ") - 1 == count["slip"]


def test_the_summary_of_verdicts_shows_the_ranges():
    ledger = Ledger(["Section I"])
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
    *(pl.plots.against_players, pl.plots.network),
    *attrgetter("by_method", "true_values", "reduced_errors", "crossovers")(pl.analysis),
    *(analysis.by_method, analysis.true_values, analysis.reduced_errors),
    analysis.crossovers,
]


@pytest.mark.parametrize("entry", ENTRY_POINTS, ids=lambda entry: entry.__qualname__)
def test_every_entry_point_lists_its_arguments_and_has_an_example(entry):
    listed, example = inspect.getdoc(entry).split("Parameters\n")[1].split("Examples\n")
    heads = " ".join(line.split(" : ")[0] for line in listed.splitlines() if line[:1].strip())
    expected = set(inspect.signature(entry).parameters) - {"self", "parameters"}
    assert expected <= set(re.findall(r"\w+", heads))
    assert ">>> " in example and (inspect.isclass(entry) or "Returns" in heads)


def test_the_readmes_numbers_are_those_of_the_tables():
    text = " ".join(README.split())
    alphas = pd.read_csv(ROOT / "figures/fig06_odl_accuracy.csv").query(
        "players == 7 and experiment == 0.01 and metric == 'stability'"
    )
    reduced, exact = alphas.set_index("method").value[["reduced", "exact"]]
    assert f"it gives α = {reduced:.3f}, and the true value is {exact:.3f}" in text
    assert f"absolute error is only {reduced - exact:.2f}" in text
    assert f"relative error is {reduced / exact - 1:.0%}" in text
    names = "fig04_tel_accuracy", "fig05_tel_accuracy_spare"
    tel = pd.concat(pd.read_csv(ROOT / f"figures/{name}.csv") for name in names)
    assert analysis.reduced_errors(tel.query("experiment <= 0.01")).abs().max() < 0.1
    crowds = pd.read_csv(ROOT / "figures/extra_tel_stability.csv").query("spare == 0")
    alpha = crowds.set_index(["experiment", "players"]).value[1e-3]
    assert f"{alpha[30]:.1f} for 30 players and {alpha[100]:.2f} for 100" in text


def test_what_the_docs_say_of_a_positive_g_is_so():
    game = pl.graph_game(nx.complete_graph(3), 3)
    reduced = pl.reduced_chain(pl.TEL(3, 3, 1e-4)).hitting_time()
    odl = pl.exact_chain(pl.ODL(3, 3, 1e-4)).hitting_time()
    true = {
        G: pl.exact_chain(pl.TEL.on(game, 1e-4, G=(G, G))).hitting_time() for G in (0, 0.02, 0.25)
    }
    for G, time in true.items():
        assert f"| {G} | {reduced / time - 1:.0%} | {time / odl:.1f} |" in READINGS
    text = " ".join(README.split())
    assert f"With G = 0, TEL takes {true[0] / odl:.1f} times as long as ODL" in text
    assert f"With G = 0.25 it takes {true[0.25] / odl:.0f} times as long" in text
    assert f"{1 - reduced / true[0.25]:.0%} too low" in text


def test_what_the_docs_say_of_section_iis_odl_is_so():
    table = pd.read_csv(ROOT / "figures/extra_odl_readings.csv")
    seven = table.set_index(["players", "resources", "experiment"]).loc[7, 7, 0.01]
    ours, back, stays = seven[["AppendixB", "GoesBack", "StaysThere"]]
    readme, readings = (" ".join(text.split()) for text in (README, READINGS))
    assert f"α is {back:.3f} in place of {ours:.3f} if the player returns" in readme
    assert f"{ours:.3f} by Appendix B. By Section II it is {back:.3f} if the player" in readings
    assert all(f"{stays:.3f} if it stays" in text for text in (readme, readings))
    notebook = (ROOT / "notebooks/00_the_rules.ipynb").read_text(encoding="utf-8")
    assert f"{ours:.1%} of the time. By Section II that is {back:.1%} if" in notebook
    assert f"{stays:.1%} if it stays" in notebook


def test_the_reference_shows_which_arguments_are_keywords():
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    shown = re.findall(r"`((?:TEL\.|ODL\.)?\w+)\(([^`]*=[^`]*)\)`", reference)
    for name, arguments in shown:
        if name.split(".")[0] in pl.__all__:
            parameters = inspect.signature(attrgetter(name)(pl)).parameters
            for word in re.findall(r"(\w+)=", arguments.split("*")[0]):
                assert parameters[word].kind == inspect.Parameter.POSITIONAL_OR_KEYWORD, (
                    name,
                    word,
                )
    assert {"tune", "graph_game", "TEL.on"} <= {name for name, _ in shown}
