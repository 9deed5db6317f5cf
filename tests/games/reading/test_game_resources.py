"""Resources go in and come out by name."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import paperlib as pl

pytestmark = pytest.mark.filterwarnings("error")

PATH = nx.path_graph(["hall", "lab", "shop"])
SURVEY = pd.DataFrame(
    {"channel": [6, 11, 6], "11": [1, 2, 3], "1": [9, 5, 4], "6": [7, 8, 6]},
    ["lab", "shop", "hall"],
)


@pytest.mark.parametrize("form", [list, tuple, np.array, pd.Index, pd.Series])
def test_a_survey_goes_in_and_plans_come_out(form):
    game = pl.graph_game(PATH, form([1, 6, 11]), SURVEY[["11", "1", "6"]], start=SURVEY.channel)
    assert game.start == (1, 1, 2)
    today = game.outcome(SURVEY.channel)
    assert today.to_dict("index") == {
        "hall": {"action": 6, "payoff": 0},
        "lab": {"action": 6, "payoff": 0},
        "shop": {"action": 11, "payoff": 2},
    }
    best = game.outcome(game.optimum().profile)
    assert best.action.to_dict() == {"hall": 6, "lab": 1, "shop": 6}
    assert game.outcome(best.action).equals(best)
    assert pl.trace(pl.TEL.on(game, 1e-9), 1).action.tolist() == [6, 6, 11]


def test_names_that_look_like_positions_are_names():
    game = pl.graph_game(PATH, [2, 0, 1], [0.2, 0.5, 1], start=(0, 1.0, "2"))
    assert game.outcome(game.start).payoff.tolist() == [0.5, 1, 0.2]
    assert game.outcome(game.optimum().profile).action.tolist() == [1, 0, 1]


def test_the_outcome_of_a_table_and_of_unnamed_resources():
    A = pd.DataFrame([[3, 0], [5, 1]], ["stay", "defect"], ["stay", "defect"])
    game = pl.matrix_game(A, A.T)
    assert game.outcome(("defect", 0)).to_numpy().tolist() == [["defect", 5], ["stay", 0]]
    assert set(pl.trace(pl.TEL.on(game, 0.1)).query("resource == 1").action) == {"defect"}
    grid = pl.graph_game(nx.grid_2d_graph(1, 2), 2).outcome([1, 0])
    assert grid.action.to_dict() == {(0, 0): 1, (0, 1): 0}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pl.graph_game(PATH, [1, 6, 1]), r"resources.*duplicates \[1, 1\]"),
        (lambda: pl.graph_game(PATH, []), "resources must be"),
        (lambda: pl.graph_game(PATH, {1, 6}), "resources must be their number, or a list"),
        (lambda: pl.graph_game(PATH, "16"), "resources must be their number, or a list"),
        (lambda: pl.graph_game(PATH, [1, np.nan]), "resources must be names"),
        (lambda: pl.graph_game(PATH, range(10**12)), "resources must be at most"),
        (lambda: pl.graph_game(PATH, [1, 6], start=(0, 1, 1)), r"'hall' one of.*\[1, 6\], got 0"),
        (lambda: pl.graph_game(PATH, [1, 6], {1: 1, 7: 2}), r"nothing is labelled \[6\]"),
        (lambda: pl.graph_game(PATH, [1, 6, 11], SURVEY), "shape.*'channel'"),
        (lambda: pl.graph_game(PATH, [1, 6]).outcome(SURVEY.channel), "profile.*'shop'.*got 11"),
    ],
)
def test_bad_names_are_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
