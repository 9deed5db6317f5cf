"""The optimum is the optimum."""

import threading

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from references import close
from scipy.optimize import milp

import paperlib as pl
from benchmarks.games import OPTIMA
from paperlib.games.optimum import programme, search

pytestmark = pytest.mark.filterwarnings("ignore:quality.*squeezes")
QUALITIES = {
    "equal": lambda rng, K, N: np.ones(N),
    "shared": lambda rng, K, N: rng.integers(-2, 4, N),
    "own": lambda rng, K, N: rng.random((K, N)),
    "ties": lambda rng, K, N: rng.integers(0, 3, (K, N)),
    "negative": lambda rng, K, N: rng.uniform(-1, 1, (K, N)),
    "penalties": lambda rng, K, N: np.where(rng.random((K, N)) < 0.3, -1e12, rng.random((K, N))),
}


def welfare_of(graph, quality, profile):
    quality = np.broadcast_to(quality, (len(graph), np.shape(quality)[-1]))
    plays = dict(zip(graph, profile, strict=True))
    earns = [all(plays[j] != plays[k] for j in graph[k]) for k in graph]
    return np.mean(quality[range(len(graph)), profile] * earns)


@pytest.fixture
def no_search(monkeypatch):
    """As on a network that is too hard for the time allowed."""
    monkeypatch.setattr(search, "_MOST_TRIED", 0)
    monkeypatch.setattr(search, "solve", lambda *_: programme.Answer())


@pytest.mark.parametrize("most_tried", [0, 10**5], ids=["programme", "all plans"])
@pytest.mark.parametrize("kind", QUALITIES)
@given(st.integers(0, 10**6), st.integers(1, 7), st.integers(1, 4))
def test_the_best_of_all_profiles_is_found(most_tried, kind, seed, K, N):
    graph = nx.gnp_random_graph(K, 0.6, seed)
    quality = QUALITIES[kind](np.random.default_rng(seed), K, N)
    quality = np.where(quality.max(axis=-1, keepdims=True) < 0, 0, quality)  # or it is refused
    game = pl.graph_game(graph, N, quality)
    truth = pytest.approx(game.payoff_table.mean(axis=0).max(), rel=1e-12, abs=1e-12)
    quick = game.first_plan
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_MOST_TRIED", most_tried)
        best = game.optimum()
    assert best.bound == best.welfare == truth
    assert welfare_of(graph, quality, best.profile) == truth
    assert quick.welfare - 1e-12 <= best.welfare <= quick.bound + 1e-12


@pytest.mark.parametrize("name", OPTIMA)
@pytest.mark.slow
def test_known_optima_are_proved(name):
    graph, N, quality, expected = OPTIMA[name]
    best = pl.graph_game(graph, N, quality).optimum(seconds=100)
    assert best.welfare == best.bound == close(expected)


@pytest.mark.slow
def test_the_order_of_the_nodes_does_not_matter():
    graph = nx.mycielski_graph(5)
    shuffled = nx.to_numpy_array(graph, np.random.default_rng(0).permutation(23))
    assert pl.graph_game(shuffled, 4).optimum(100).bound == close(21 / 23)


@pytest.mark.parametrize(
    ("graph", "N", "quality", "expected"),
    [
        (nx.grid_2d_graph(100, 100), 2, None, 1),
        (nx.random_geometric_graph(10_000, 0.016, seed=0), 20, None, 1),
        (nx.cycle_graph(10_000), 3, [2, -5, 2], 2),
        (nx.path_graph(1000), 2, [0, -70], 0),
        (nx.path_graph(3000), 1, None, 0),
        (nx.cycle_graph(501), 2, None, 499 / 501),
        (nx.disjoint_union_all([nx.complete_graph(16)] * 40), 4, None, 3 / 16),
    ],
    ids=range(7),
)
def test_plain_cases_need_no_search(graph, N, quality, expected, no_search):
    best = pl.graph_game(graph, N, quality).optimum()
    assert best.welfare == best.bound == expected


def test_a_matrix_games_optimum_is_in_the_users_units():
    best = pl.matrix_game([[0, 1, 2], [3, 4, 9]], [[0, 1, 2], [3, 4, 5]], goal=0).optimum()
    assert (best.welfare, best.profile, best.bound) == (7, (1, 2), 7)


@pytest.mark.parametrize("goal", ["optimum", "equilibrium"])
def test_a_network_that_does_not_fit_is_simulated_to_its_optimum(goal):
    model = pl.TEL.on(pl.graph_game(nx.lollipop_graph(5, 100), 4, goal=goal), 0.01)
    run = pl.trace(model, 5000)
    assert run.query("goal").groupby("iteration").payoff.sum().mode()[0] == 103
    assert pl.simulate_hitting_time(model, 300).mean > 0


def test_cannot_be_reached_is_said_when_it_is_proved():
    game = pl.graph_game(nx.karate_club_graph(), 3, goal=0.86)
    with pytest.raises(ValueError, match="cannot be reached.*above 0.852941"):
        pl.simulate_hitting_time(pl.TEL.on(game, 0.01))


def test_no_figure_is_given_for_a_goal_that_may_not_be_the_optimum(no_search):
    game = pl.graph_game(nx.mycielski_graph(4), 3)  # needs four colours, but has no triangle
    best = game.optimum()
    assert best.welfare < best.bound == 1
    model = pl.TEL.on(game, 0.01)
    message = f"not proved.*found is {best.welfare:.6g}.*bound is 1"
    for simulate in (pl.simulate_hitting_time, pl.simulate_stability):
        with pytest.raises(pl.BudgetExceeded, match=message):
            simulate(model, budget=10**7)
    with pytest.raises(pl.BudgetExceeded, match=message):
        pl.simulate_stability(model, 10**4)
    with pytest.raises(ValueError, match=message):
        pl.trace(model, 20_000)


def test_a_run_that_reaches_the_bound_proves_it(no_search):
    game = pl.graph_game(nx.path_graph(2), 2, [[1, 0.9], [1, 0.1]])
    assert not game.optimum().proved
    model = pl.TEL.on(game, 0.05)
    estimate = pl.simulate_stability(model)
    table = pl.matrix_game([[0, 1], [0.9, 0]], [[0, 0.1], [1, 0]])
    exact = pl.exact_chain(pl.TEL.on(table, 0.05)).stability()
    assert abs(estimate.mean - exact) < 4 * estimate.stderr


@pytest.mark.slow
def test_a_hard_network_gets_a_plan_and_a_bound_and_leaves_nothing_running(monkeypatch):
    results = []

    def watched(**problem):
        results.append(milp(**problem))
        return results[-1]

    monkeypatch.setattr(programme, "milp", watched)
    graph = nx.gnp_random_graph(80, 0.3, seed=0)
    threads = set(threading.enumerate())
    best = pl.graph_game(graph, 4).optimum(seconds=2)
    assert [result.status for result in results] == [1]  # the solver ran into its time limit
    assert set(threading.enumerate()) <= threads
    assert welfare_of(graph, np.ones(4), best.profile) == close(best.welfare)
    assert best.welfare < best.bound <= 1


def test_the_solver_runs_on_the_callers_thread_so_that_ctrl_c_ends_it(monkeypatch):
    def interrupted(**_):
        assert threading.current_thread() is threading.main_thread()
        raise KeyboardInterrupt

    monkeypatch.setattr(programme, "milp", interrupted)
    with pytest.raises(KeyboardInterrupt):
        pl.graph_game(nx.mycielski_graph(5), 4).optimum(seconds=100)


@pytest.mark.parametrize("proved", [True, False])
def test_a_bound_that_the_greedy_plan_beats_proves_nothing(proved, monkeypatch):
    wrong = programme.Answer(np.zeros(23, int), 0, proved)
    monkeypatch.setattr(search, "solve", lambda *_: wrong)
    game = pl.graph_game(nx.mycielski_graph(5), 4)
    assert not game.optimum().proved
    assert game.optimum().welfare == game.first_plan.welfare > 0
