"""What stored files rely on since the first release. Only ever add to this."""

from importlib import metadata
from pathlib import Path

import pandas as pd
import pytest

import paperlib as pl
from paperlib.analysis import by_method
from paperlib.tables import as_swept

FIGURES = Path(__file__).parents[2] / "figures"
SWEEP = "algorithm players resources experiment c method metric value stderr low high reliable"
TRACE = "iteration player resource roamed collided mood benchmark goal"
COLUMNS = {
    "fig01_state_sets": "algorithm source source_set target target_set probability left right",
    "fig02_state_counts": "algorithm players full reduced",
    "fig03_partition_links": "source_set target_set",
    "fig04_tel_accuracy": SWEEP,
    "fig05_tel_accuracy_spare": SWEEP,
    "fig06_odl_accuracy": SWEEP,
    "fig07_odl_accuracy_spare": SWEEP,
    "fig08_rose_comparison": SWEEP,
    "fig09_rose_comparison_spare": SWEEP,
    "fig10_tel_vs_odl_p1e-3": SWEEP,
    "fig11_tel_vs_odl_p1e-4": SWEEP,
    "fig12_stability_growth": SWEEP,
}


def begins_with(names, released):
    return list(names)[: len(released.split())] == released.split()


@pytest.mark.parametrize("name", COLUMNS)
def test_columns_of_the_figures(name):
    assert begins_with(pd.read_csv(FIGURES / f"{name}.csv"), COLUMNS[name])


def test_columns_of_the_tables():
    game = pl.TEL.on(pl.graph_game([[0, 1], [1, 0]], 2), 0.1)
    for model in (pl.TEL(2, 2, 0.1), game):
        assert begins_with(pl.sweep(model, "exact"), SWEEP)
        assert begins_with(pl.trace(model, 5), TRACE)
    assert begins_with(pl.sweep(game, "exact"), f"{SWEEP} model")
    assert begins_with(pl.trace(game, 5), f"{TRACE} payoff")
    assert begins_with(pl.exact_chain(game).profiles(), "share welfare nash goal row")


@pytest.mark.parametrize("version", range(1, 9))
def test_a_stored_sweep_of_each_format_opens_whole_and_fits_todays_rows(version):
    """Each file was written by the release that began its format."""
    stored = pd.read_csv(Path(__file__).parents[1] / f"stored/sweep_{version}.csv")
    models = [rule(K, K, p) for rule in (pl.TEL, pl.ODL) for K in (2, 3) for p in (0.01, 0.1)]
    fresh = pl.sweep(models, ["reduced", "exact"], "stability")
    if version > 1:
        pair = pl.graph_game([[0, 1], [1, 0]], 2)
        games = [pl.TEL.on(pair, p, F=F) for F in ((0.25, 0), (1, 0)) for p in (0.01, 0.1)]
        fresh = pd.concat([fresh, pl.sweep(games, "exact", "stability")], ignore_index=True)
        for column in ("F0", "F1", "G0", "G1", "goal", "start", "game"):
            assert as_swept(stored)[column].dropna().tolist() == fresh[column].dropna().tolist()
    pd.testing.assert_frame_equal(as_swept(stored)[list(stored)], stored.fillna({"loss": 0}))
    assert stored.value.tolist() == pytest.approx(fresh.value.tolist(), rel=1e-9)
    assert by_method(pd.concat([stored, fresh])).count().sum() == len(stored)


def test_the_version_is_the_installed_one():
    assert pl.__version__ == metadata.version("paperlib")
