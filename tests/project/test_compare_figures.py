"""The figure check lets another random stream pass, but not a real error."""

from pathlib import Path

import pandas as pd
import pytest

import paperlib as pl
from tools import published
from tools.compare_figures import differences

FIGURES = Path(__file__).parents[2] / "figures"


@pytest.fixture
def compare(tmp_path):
    def problems(*tables):
        for name, table in zip(("old", "new"), tables, strict=True):
            (tmp_path / name).mkdir(exist_ok=True)
            table.to_csv(tmp_path / name / "a.csv", index=False)
        return differences(tmp_path / "old", tmp_path / "new", {"a"})

    return problems


def test_each_kind_of_difference_is_noticed(compare, tmp_path):
    table = pd.DataFrame({"name": ["x"], "value": [1e-20]})
    assert compare(table, table) == []
    for name in ("old/a.png", "old/mine.csv", "new/a.pdf", "new/unlisted.pdf"):
        (tmp_path / name).touch()
    problems = compare(table, table.assign(value=1.00001e-20))
    assert [line.split(":")[0] for line in problems] == ["a.png", "a.pdf", "unlisted.pdf", "a.csv"]


def test_another_stream_passes(compare):
    models = [pl.ODL(K, K, p) for K in (3, 4) for p in (0.1, 0.01)]
    old, new = (pl.sweep(models, ["exact", "simulation"], seed=seed) for seed in (0, 1))
    assert not old.equals(new) and compare(old, new) == []


@pytest.mark.parametrize(
    ("rows", "error"),
    [
        ("method == 'exact' and players == 3 and experiment == 0.1", 1e-6),
        ("method == 'simulation' and metric == 'hitting_time'", 0.02),
        ("method == 'simulation' and metric == 'instability' and players == 7", 0.03),
        ("method == 'simulation' and players == 5 and experiment == 0.01", 0.08),
    ],
)
def test_a_real_error_fails(compare, rows, error):
    old = pd.read_csv(FIGURES / "fig04_tel_accuracy.csv")
    new = old.copy()
    new.loc[old.eval(rows), ["value", "low", "high"]] *= 1 + error
    assert compare(old, old) == [] and compare(old, new) != []


def test_every_table_of_several_simulations_is_pooled(compare):
    names = published.figures() - {"extra_grid_learning", "extra_survival"}  # one simulation each
    tables = {name: pd.read_csv(FIGURES / f"{name}.csv", nrows=2000) for name in names}
    simulated = {name: table for name, table in tables.items() if "low" in table}
    for name, old in simulated.items():
        new = old.assign(value=old.value + (4 * (old.high - old.low) / 3.92).fillna(0))
        assert "off together" in "".join(compare(old, new)), name
    assert "extra_loss_welfare" in simulated
