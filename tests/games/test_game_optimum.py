"""The goal on a graph."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paperlib as pl


@given(st.integers(0, 10**6), st.integers(1, 7), st.integers(1, 3), st.sampled_from([None, 0, -1]))
def test_the_search_finds_the_best_of_all_profiles(seed, K, N, least):
    quality = None if least is None else np.random.default_rng(seed).uniform(least, 1, (K, N))
    game = pl.graph_game(nx.gnp_random_graph(K, 0.6, seed), N, quality)
    assert game.target.welfare == pytest.approx(game.table.mean(axis=0).max(), abs=1e-10)


@pytest.mark.parametrize(
    ("graph", "N", "obstacle"),
    [
        (nx.lollipop_graph(5, 500), 4, "a clique of 5 nodes"),
        (nx.cycle_graph(501), 2, "an odd cycle"),
    ],
    ids=["clique", "cycle"],
)
def test_a_plainly_impossible_goal_is_refused_at_once(graph, N, obstacle):
    with pytest.raises(ValueError, match=f"cannot be reached.*{obstacle}.*goal="):
        pl.simulate_hitting_time(pl.TEL.on(pl.graph_game(graph, N), 0.01), budget=1)
    modest = pl.TEL.on(pl.graph_game(graph, N, goal=0.3), 0.01)
    assert pl.simulate_hitting_time(modest, 100).mean > 0
    assert pl.trace(pl.TEL.on(pl.graph_game(graph, N), 0.01), 200).payoff.mean() > 0.3


def test_a_hidden_obstacle_is_named_when_the_budget_ends():
    graph = nx.compose(nx.mycielski_graph(4), nx.path_graph(range(10, 300)))  # needs 4 colours
    with pytest.raises(pl.BudgetExceeded, match="goal=.*no collision, which may be impossible"):
        pl.simulate_hitting_time(pl.TEL.on(pl.graph_game(graph, 3), 0.01), budget=10**7)
