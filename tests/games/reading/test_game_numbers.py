"""Numbers as people write them."""

import networkx as nx
import numpy as np
import pytest
from references import close

import paperlib as pl

pytestmark = pytest.mark.filterwarnings("error")


def chain_of(game):
    return pl.exact_chain(pl.TEL.on(game, 0.01))


@pytest.mark.parametrize("x", [0.3, 0.1 + 0.2, 1 - 0.7, 100.3 - 100])
@pytest.mark.parametrize("precision", [np.float64, np.float32])
def test_a_tie_within_rounding_is_a_tie_for_the_players(x, precision):
    first = np.array([[0.3, x], [0.1, 0.8]], precision)
    game = pl.matrix_game(first, [[0.3, 0.1], [0.3, 0.8]])
    assert chain_of(game).stability() == pytest.approx(0.298, abs=5e-4)


@pytest.mark.parametrize("quality", [[0.1 + 0.2 - 0.3, 0.5], [-1e-17, 0.5], [0.5, 1 + 2e-16]])
def test_rounding_moves_neither_end_of_the_scale(quality):
    rough, round_ = (pl.graph_game(nx.path_graph(2), 2, q) for q in (quality, np.round(quality, 1)))
    assert chain_of(rough).states == chain_of(round_).states
    assert chain_of(rough).stability() == chain_of(round_).stability()


@pytest.mark.parametrize(("scale", "shift"), [(1e-15, 0), (1e-9, 1), (1, 1e14)])
def test_small_differences_that_are_meant_stay(scale, shift):
    A = shift + scale * np.array([[3, 0], [4, 1]])
    table = chain_of(pl.matrix_game(A, A.T)).profiles()
    assert table.nash.tolist() == [False, False, False, True]
    assert table.goal.tolist() == [True, False, False, False]


@pytest.mark.parametrize("M", [-1e4, -1e12, -1e30])
def test_a_huge_penalty_blurs_nothing_and_gets_a_warning(M):
    A = np.array([[3, 0, M], [4, 1, M], [M, M, M]])
    with pytest.warns(UserWarning, match="squeezes the others together"):
        game = pl.matrix_game(A, A.T)
    chain = chain_of(game)
    assert list(chain.profiles().query("nash").index) == [(1, 1), (2, 2)]
    assert list(chain.profiles().query("goal").index) == [(0, 0)]
    assert chain.states[0] == "C0:3 C0:3"
    assert chain.stability() < 0.5  # the players do tell 4 from 3


@pytest.mark.parametrize("M", [-1e12, -1e30])
def test_nor_does_it_blur_the_goal_of_a_simulated_network(M):
    with pytest.warns(UserWarning, match="squeezes"):
        game = pl.graph_game(nx.path_graph(2), 3, [[1, 1.1, M], [1, 1, M]])
    model = pl.TEL.on(game, 0.05)
    assert game.optimum().welfare == close(1.05)
    estimate = pl.simulate_hitting_time(model)
    assert abs(estimate.mean - pl.exact_chain(model).hitting_time()) < 4 * estimate.stderr
    assert set(pl.trace(model).payoff) == {0, 1, 1.1, M}


def test_ordinary_input_gets_no_warning():
    assert pl.graph_game(nx.les_miserables_graph(), 3, [100, 100.5, 101]).graph.nnz == 508
    assert pl.graph_game(np.ones((3, 3)), 2, [-1, 2]).graph.nnz == 6


def test_masked_entries_are_refused():
    with pytest.raises(ValueError, match="masked"):
        pl.graph_game(nx.path_graph(2), 2, np.ma.masked_equal([1, 9], 9))


def test_a_game_cannot_be_changed_under_its_results():
    with pytest.raises(ValueError, match="read-only"):
        pl.graph_game(nx.path_graph(2), 2).payoffs[0, 0] = 5
