"""The README's claims hold in the ranges that it gives them."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import paperlib as pl
from paperlib.analysis import reduced_errors, with_spare

ROOT = Path(__file__).parents[2]
README, READINGS = (
    " ".join((ROOT / name).read_text(encoding="utf-8").split())
    for name in ("README.md", "docs/readings.md")
)


def test_the_error_of_odls_chain():
    table = pd.read_csv(ROOT / "figures/fig06_odl_accuracy.csv")
    error = reduced_errors(table)["ODL", "stability", 0].unstack("players")
    assert (error.index.min(), error.index.max()) == (0.0001, 0.1)
    assert error[3].abs().max() < 0.1 < error[[5, 7]].min(axis=None)
    assert error[7].sort_index().is_monotonic_decreasing
    roomy = reduced_errors(pd.read_csv(ROOT / "figures/fig07_odl_accuracy_spare.csv"))
    assert roomy["ODL", "stability", 2, 3].abs().max() < 0.1 < roomy["ODL", "stability", 2, 7].min()
    five = pl.ODL(5, 5, 1e-9)
    ratio = pl.reduced_chain(five).stability() / pl.exact_chain(five).stability()
    assert f"the error is {ratio - 1:.1%} at p = 1e-9" in README


def test_where_tels_power_law_ends():
    """We let it end where T is 1.5 times the law."""
    table = with_spare(pd.read_csv(ROOT / "figures/extra_tel_scaling.csv"))
    table = table.assign(crowding=table.players**2 * table.experiment).sort_values("crowding")
    for spare, end in (0, 10), (5, 100):
        rows = table[table.spare == spare]
        assert 1.3 < np.interp(end, rows.crowding, rows.value / rows.law) < 1.75
        assert f"to about K²p = {end}" in README


def test_tels_lead_in_stability_with_a_positive_g():
    game = pl.graph_game(nx.complete_graph(3), 3)
    tel = pl.exact_chain(pl.TEL.on(game, 1e-3, G=(0.49, 0.49))).stability()
    odl = pl.exact_chain(pl.ODL(3, 3, 1e-3)).stability()
    sentence = f"α is {tel:.2f} even with G = 0.49, against ODL's {odl:.2f}"
    assert sentence in README and sentence in READINGS


def test_the_deadline_of_the_example():
    times = pl.sample_hitting_times(pl.TEL(8, 10, 0.00144), 50_000, seed=0)
    assert 4700 < np.quantile(times, 0.95) < 5000 and "here a little under 5,000" in README
