"""The reader chooses the start."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import paperlib as pl

PATH = nx.path_graph(["hall", "lab", "shop"])
A = np.array([[4, 0], [5, 2]])


@pytest.mark.parametrize(
    "start",
    [
        (0, 1, 1),
        np.array([0.0, 1.0, 1.0]),
        {"shop": 1, " Hall": 0, "lab": 1},
        pd.Series([1, 0, 1], ["lab", "hall", "shop"]),
        pd.Series([0, 1, 1]),
        ["low", "HIGH", 1],
    ],
    ids=range(6),
)
@pytest.mark.filterwarnings("error")
def test_every_form_of_a_start(start):
    game = pl.graph_game(PATH, 2, {"low": 1, "high": 1}, start=start)
    assert pl.exact_chain(pl.TEL.on(game, 0.01)).states[0] == "C0:1 C1:0 C1:0"
    assert pl.trace(pl.TEL.on(game, 1e-9), 1).resource.tolist() == [0, 1, 1]


@pytest.mark.filterwarnings("error")
def test_the_best_plan_can_be_passed_on():
    quality = pd.Series([1, 2, 3], [1, 2, 3])  # labels that look like positions
    best = pl.graph_game(PATH, 3, quality).optimum()
    model = pl.ODL.on(pl.graph_game(PATH, 3, quality, start=best.profile), 0.01)
    assert pl.simulate_hitting_time(model).mean == 0


def test_a_sweep_tells_starts_apart():
    games = [pl.matrix_game(A, A.T, start=start) for start in (None, (1, 0), {1: 1, 0: 0})]
    table = pl.sweep([pl.TEL.on(game, 0.01) for game in games], "exact", "hitting_time")
    assert table.model.nunique() == 3
    assert table.value[0] == 0 < table.value[1]


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ((0, 1), "an action for each of 3 players"),
        ((0, 1, 2), "player 'shop' a position from 0 to 1, got 2"),
        ((0, -1, 0), "player 'lab'"),
        ((0, 0.5, 0), "player 'lab'"),
        ((0, "x", 0), "player 'lab'"),
        ({"hall": 0, "lab": 1}, r"nothing is labelled \['shop'\]"),
        ({"hall": 0, "lab": 1, "shed": 0}, r"\['shed'\]"),
        ({0, 1, 2}, "start must be a tuple"),
        (1, "start must be a tuple"),
    ],
)
def test_a_bad_start_is_named(start, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pl.graph_game(PATH, 2, start=start)
