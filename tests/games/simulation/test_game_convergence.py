"""A network's long run is given only once the runs have forgotten their start."""

from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from references import GAMES, game_model
from refusals import refused
from studies import small_and_whole

import paperlib as pl
from benchmarks.networks import SLOW_NETWORKS, cases, game_on, random_union
from paperlib.games.simulation import convergence
from paperlib.games.simulation.runs import Runs


def is_right(estimate, truth):
    return abs(estimate.mean - truth) < 4 * estimate.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", SLOW_NETWORKS)
def test_networks_that_overshoot(name):
    *setting, truth = SLOW_NETWORKS[name]
    estimate = pl.simulate_welfare(pl.TEL.on(game_on(*setting), 1e-3))
    assert estimate.reliable and is_right(estimate, truth)


@pytest.mark.slow
def test_a_small_trap_beside_a_large_easy_part():
    union = nx.disjoint_union(nx.star_graph(40), nx.path_graph(4))
    path = pl.TEL.on(game_on(nx.path_graph(4), 2, True), 1e-5, F=(1 / 90, 0))
    at_most = pl.exact_chain(path).stability()
    assert at_most == pytest.approx(0.661, abs=1e-3)
    with suppress(pl.BudgetExceeded):  # a refusal is right too
        assert pl.simulate_stability(pl.TEL.on(game_on(union, 2, True), 1e-5)).low <= at_most


@pytest.mark.slow
@small_and_whole("usual, small, nodes, least", (3, 1, 30, 0.7), (21, 12, 2000, 0.9))
def test_unions_of_small_graphs(usual, small, nodes, least):
    usual = cases(range(500, 500 + usual), [0.01], 5 * 10**9, nodes)
    small = cases(range(521, 521 + small), [1e-3, 1e-4, 1e-5], 5 * 10**7, nodes)
    reliable = pd.concat([usual, small]).query("reliable")
    assert reliable.errors_off.max() < 5
    assert reliable.covers.mean() >= least
    assert usual.reliable.mean() >= 0.9
    assert small.reliable.any() and reliable.nodes.max() > nodes / 2


@pytest.mark.slow
@small_and_whole("seeds", [1], [20])
def test_nodes_that_flicker_do_not_hide_a_slow_decay(seeds):
    model, exact = random_union(174, 1e-5, 2000)
    estimates = [pl.simulate_welfare(model, seed=seed) for seed in range(seeds)]
    assert all(is_right(estimate, exact["welfare"]) for estimate in estimates)


@pytest.mark.slow
@small_and_whole("seeds, least", (8, 0.7), (200, 0.9))
def test_stopping_at_the_first_window_that_counts_keeps_the_coverage(seeds, least):
    (row,) = GAMES["simulated"]
    estimates = [pl.simulate_stability(game_model(row), seed=seed) for seed in range(seeds)]
    assert np.mean([e.low <= row["stability"] <= e.high for e in estimates]) >= least


def test_r_hat_by_hand():
    # Two runs. The columns are: constant, frozen apart, alike, and apart by two deviations.
    means = [[0.3, 0, 0.5, 0], [0.3, 1, 0.5, 2]]
    squares = (convergence.LOOKS - 1) * np.array([[0, 0, 0.25, 1], [0, 0, 0.25, 1]])
    found = convergence.r_hats(np.stack([means, squares], axis=1))
    assert found == pytest.approx([1, np.inf, 1, (15 / 16 + 1) ** 0.5])


def test_the_refusal_counts_the_nodes_and_points_onward():
    model = pl.TEL.on(pl.graph_game(nx.grid_2d_graph(8, 8), 2), 1e-5)
    message = r"\d+ of 64 nodes still remember their start after \S+ iterations.*welfare_over_time"
    for budget in (10**4, 10**7):
        refused(pl.simulate_welfare, model, budget=budget, match=message)


def test_it_stops_well_before_a_budget_that_cannot_pay():
    runs = Runs(pl.TEL.on(pl.graph_game(nx.path_graph(30), 2), 1e-8), 0, 10**8, None)
    refused(pl.simulation.estimate_of, runs, "welfare", None, None, None)
    assert runs.spent < runs.budget / 4


@pytest.mark.parametrize(
    "game", [pl.graph_game(nx.cycle_graph(4), 2), pl.matrix_game(np.eye(2), np.eye(2))], ids=str
)
def test_windows_double_even_where_a_precision_asks_for_less(game):
    runs = Runs(pl.TEL.on(game, 0.05), 0, 10**9, None)
    runs.welfare(32_000)
    runs.welfare(33_600)
    assert [window.length for window in runs._windows[-2:]] == [1000, 2000]


def test_a_trap_that_no_run_has_fallen_into():
    model = pl.TEL.on(pl.graph_game(nx.path_graph(4), 2), 1e-3, F=(1, 0), loss=0.01)
    refused(pl.simulate_welfare, model, budget=3 * 10**7)


@pytest.mark.parametrize("stays_on", [0, 1])
def test_a_node_that_stays_put_for_good_keeps_its_start(stays_on):
    game = pl.graph_game(nx.path_graph(2), 2, [[0, 0], [1, 0.5]], start=(stays_on, 0))
    model = pl.TEL.on(game, 0.05)
    assert is_right(pl.simulate_welfare(model), pl.exact_chain(model).welfare())


@pytest.mark.parametrize("metric", ["welfare", "stability"])
@pytest.mark.parametrize(("p", "options"), [(1e-7, {}), (1e-3, {"F": (1, 0), "loss": 1e-4})])
def test_where_nothing_lasting_happens_the_interval_allows_for_it(metric, p, options):
    model = pl.TEL.on(pl.graph_game(nx.complete_graph(3), 4), p, **options)
    estimate = getattr(pl, f"simulate_{metric}")(model, budget=10**8)
    assert is_right(estimate, getattr(pl.exact_chain(model), metric)())
    assert estimate.high - estimate.low < 1e-3


def test_nodes_with_no_neighbours():
    model = pl.TEL.on(pl.graph_game(nx.empty_graph(2), 2, [0.5, 1]), 0.01)
    assert is_right(pl.simulate_welfare(model, budget=10**8), 1 - 0.5 * 0.01)


def test_a_precision_is_met_at_a_welfare_of_zero():
    A = np.array([[1, -1], [-1, 1]])
    pennies = pl.TEL.on(pl.matrix_game(A, -A), 0.01)
    assert pl.simulate_welfare(pennies, precision=0.02, budget=10**7).mean == pytest.approx(0)
    # Here the welfare varies, and its mean is moved to 0.
    B = np.array([[4, 0], [5, 2]])
    B = B - pl.exact_chain(pl.ODL.on(pl.matrix_game(B, B.T), 0.1)).welfare()
    noisy = pl.simulate_welfare(pl.ODL.on(pl.matrix_game(B, B.T), 0.1), precision=0.2, budget=10**8)
    assert is_right(noisy, 0)
