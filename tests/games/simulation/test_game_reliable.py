"""`reliable` can be relied on."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from refusals import refused
from studies import small_and_whole

import paperlib as pl
from benchmarks.random_games import cases
from paperlib.games.simulation import rarity

BOTH_OR_NOTHING = [[0, 0], [0, 1]]
SLOW_TRAP = pl.matrix_game([[1, 2], [1, 3]], [[0, 2], [2, 1]])
# The second player's action 1 always pays its best. It leaves only by two losses and a draw.
SAFE_PLAYER = pl.matrix_game([[0, 1], [0, 0]], [[0, 1], [1, 1]], start=(0, 1))


def assert_right(estimate, model, metric):
    assert abs(estimate.mean - getattr(pl.exact_chain(model), metric)()) < 4 * estimate.stderr


@pytest.mark.slow
@pytest.mark.parametrize("lossy", [False, True], ids=["no loss", "loss"])
@small_and_whole("usual, small, least", (4, 3, 0.75), (30, 14, 0.9))
def test_random_games(lossy, usual, small, least):
    usual = cases(range(1000, 1000 + usual), [0.01], lossy, budget=10**8)
    small = cases(range(1030, 1030 + small), [1e-3, 1e-4, 1e-6], lossy, budget=10**7)
    reliable = pd.concat([usual, small]).query("reliable")
    assert reliable.errors_off.max() < 5
    assert reliable.covers.mean() >= least
    assert usual.reliable.mean() >= least
    assert small.reliable.any()


def test_the_default_effort_waits_for_two_experiments_at_once():
    model = pl.TEL.on(pl.matrix_game(BOTH_OR_NOTHING, BOTH_OR_NOTHING), 1e-3)
    assert_right(pl.simulate_welfare(model), model, "welfare")
    with pytest.warns(pl.ShortRunWarning, match="rare events.*exact_chain"):
        assert not pl.simulate_welfare(model, 10**5).reliable


@pytest.mark.slow
def test_it_adds_trials_until_the_rare_long_ones_are_seen():
    model = pl.TEL.on(SLOW_TRAP, 1e-4)
    estimate = pl.simulate_hitting_time(model)
    assert estimate.samples > 10**5
    assert_right(estimate, model, "hitting_time")


def test_the_users_own_trials_are_kept_and_doubted():
    model = pl.TEL.on(SLOW_TRAP, 1e-5)
    with pytest.warns(pl.ShortRunWarning, match="rare events.*exact_chain"):
        estimate = pl.simulate_hitting_time(model, 5000)
    assert (estimate.samples, estimate.reliable) == (5000, False)
    with pytest.warns(pl.ShortRunWarning):
        assert not pl.sweep(model, "simulation", "hitting_time", trials=5000).reliable[0]


@pytest.mark.parametrize("precision", [None, 0.02])
def test_what_no_budget_can_pay_for_is_said_early(precision):
    game = pl.graph_game(nx.path_graph(2), 2, [[1, 0.9], [0.1, 0.5]])
    model = pl.TEL.on(game, 1e-12)
    refused(pl.simulate_welfare, model, precision=precision, budget=10**15, match="rare events")


@pytest.mark.study
def test_three_players_may_need_three_experiments_at_once():
    all_or_nothing = np.zeros((2, 2, 2))
    all_or_nothing[1, 1, 1] = 1
    model = pl.TEL.on(pl.matrix_game(*[all_or_nothing] * 3), 0.01)
    assert rarity.rarest_rate(model) < 0.01**3
    assert_right(pl.simulate_welfare(model), model, "welfare")


def test_a_rare_way_to_be_caught_for_good_is_doubted():
    # Actions 1 and 2 always pay the first player its best, so it keeps whichever it finds.
    game = pl.matrix_game([[0, 0], [1, 1], [1, 1]], [[0, 0], [1, 0], [0, 0.5]])
    remedy = refused(pl.simulate_welfare, pl.TEL.on(game, 0.01), match="settles for good").remedy
    assert "longer" not in remedy and "exact_chain" in remedy


def test_losses_do_not_stand_in_for_the_experiments_that_collided_players_need():
    game = pl.graph_game(nx.complete_graph(3), 2, [[2, 1], [1, 1], [3, 1]], start=(1, 0, 1))
    with pytest.warns(pl.ShortRunWarning, match="rare events"):
        assert not pl.simulate_welfare(pl.TEL.on(game, 1e-3, loss=0.1), 10**6).reliable


@pytest.mark.slow
@small_and_whole("seeds, least", ([19], 1), (range(10, 30), 0.85))
def test_it_waits_for_many_visits_to_a_safe_players_trap(seeds, least):
    model = pl.TEL.on(SAFE_PLAYER, 0.01, loss=1e-3)
    alpha = pl.exact_chain(model).stability()
    estimates = [pl.simulate_stability(model, seed=seed) for seed in seeds]
    off = np.array([(e.mean - alpha) / e.stderr for e in estimates])
    assert np.abs(off).max() < 4 and (np.abs(off) < 2.04).mean() >= least


@pytest.mark.study
@pytest.mark.parametrize("seed", [0, 6])
def test_and_for_rarer_losses_if_the_budget_allows(seed):
    model = pl.TEL.on(SAFE_PLAYER, 3e-3, loss=3e-4)
    assert_right(pl.simulate_welfare(model, seed=seed, budget=2 * 10**10), model, "welfare")


def test_samples_are_a_count_even_where_none_are_needed():
    A = np.array([[3, -1], [-2, 0]])
    zero_sum = pl.TEL.on(pl.matrix_game(A, -A), 1e-9)
    calm_network = pl.TEL.on(pl.graph_game(nx.complete_graph(3), 4), 1e-7)
    nobody_moves = pl.TEL.on(pl.matrix_game([[1]], [[0]]), 0.1)
    nothing_to_gain = pl.TEL.on(pl.matrix_game(np.eye(2)[[0, 0]].T, np.eye(2)[[0, 0]]), 0.1)
    for model in (zero_sum, calm_network, nobody_moves, nothing_to_gain):
        estimate = pl.simulate_welfare(model, budget=10**8)
        assert estimate.reliable and estimate.samples < 100 and estimate.samples_needed == 0


def test_a_zero_sum_game_needs_no_rare_event():
    A = np.array([[3, -1], [-2, 0]])
    assert pl.simulate_welfare(pl.TEL.on(pl.matrix_game(A, -A), 1e-9)).mean == pytest.approx(0)


def test_the_papers_game_keeps_its_5000_trials_on_either_simulator():
    on_graph = pl.TEL.on(pl.graph_game(nx.complete_graph(5), 5), 1e-9)
    for model in (pl.TEL(5, 5, 1e-9), on_graph):
        assert pl.simulate_hitting_time(model).samples == 5000
