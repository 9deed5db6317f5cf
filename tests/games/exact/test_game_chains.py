import math

import networkx as nx
import numpy as np
import pytest
from references import GAMES, close, game_model, metrics

import paperlib as pl

DILEMMA = np.array([[4, 0], [5, 2]])


@pytest.mark.parametrize("row", GAMES["exact"], ids=range(len(GAMES["exact"])))
def test_reference_values(row):
    chain = pl.exact_chain(game_model(row))
    assert len(chain.states) == row["states"]
    found = chain.hitting_time(), chain.stability(), chain.welfare()
    assert found == close((row["hitting_time"], row["stability"], row["welfare"]))


@pytest.mark.parametrize("p", [0.1, 1e-9])
@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
@pytest.mark.parametrize(("K", "N"), [(2, 4), (3, 3)])
def test_the_complete_graph_is_the_papers_game(K, N, rule, p):
    chain = pl.exact_chain(rule.on(pl.graph_game(nx.complete_graph(K), N), p))
    lumped = pl.exact_chain(rule(K, N, p))
    assert metrics(chain) == close(metrics(lumped))
    assert chain.hitting_time_quantile(0.9) == close(lumped.hitting_time_quantile(0.9))


def test_profiles_are_in_the_users_units():
    chain = pl.exact_chain(pl.TEL.on(pl.matrix_game(DILEMMA, DILEMMA.T), 0.01))
    table = chain.profiles()
    assert table.welfare.tolist() == close([4, 2.5, 2.5, 2])
    assert table.nash.tolist() == [False, False, False, True]
    assert table.goal.tolist() == [True, False, False, False]
    assert (table.share.sum(), table.share @ table.welfare) == close((1, chain.welfare()))


@pytest.mark.parametrize(
    ("goal", "profiles"), [("equilibrium", [(1, 1)]), (2.5, [(0, 0), (0, 1), (1, 0)])]
)
def test_other_goals(goal, profiles):
    game = pl.matrix_game(DILEMMA, DILEMMA.T, goal=goal)
    assert list(pl.exact_chain(pl.ODL.on(game, 0.01)).profiles().query("goal").index) == profiles


def test_a_goal_that_the_players_cannot_reach():
    # TEL never tries its way down, and nobody can unsettle the first player.
    first, second = [[0.6], [0.5]], [[0], [1]]
    model = pl.TEL.on(pl.matrix_game(first, second), 0.1)
    chain = pl.exact_chain(model)
    assert (chain.hitting_time(), chain.stability()) == (math.inf, 0)
    assert chain.welfare() == close(0.9 * 0.3 + 0.1 * 0.75)
    with pytest.raises(pl.BudgetExceeded, match="out of the players' reach"):
        pl.simulate_hitting_time(model, budget=10**7)


@pytest.mark.slow
def test_twenty_thousand_states():
    chain = pl.exact_chain(pl.TEL.on(pl.graph_game(nx.path_graph(5), 2), 0.01))
    simulated = pl.simulate_hitting_time(chain.model, 20_000)
    assert len(chain.states) >= 20_000
    assert abs(simulated.mean - chain.hitting_time()) < 4 * simulated.stderr


def test_players_with_one_action_count_towards_the_size():
    lone = pl.graph_game(nx.path_graph(5000), 1)
    assert pl.exact_chain(pl.TEL.on(lone, 0.01)).stability() == 1
    with pytest.raises(ValueError, match="too large for an exact chain.*800 states"):
        pl.exact_chain(pl.TEL.on(pl.graph_game(nx.empty_graph(5000), 1), 0.01, loss=0.1))


@pytest.mark.parametrize("nodes", [7, 100])
@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
def test_a_large_game_is_pointed_to_simulation(rule, nodes):
    with pytest.raises(ValueError, match="too large for an exact chain.*simulate_welfare"):
        pl.exact_chain(rule.on(pl.graph_game(nx.cycle_graph(nodes), 4), 0.01))


@pytest.mark.parametrize(
    "function",
    [
        pl.reduced_chain,
        pl.reduced_error_bound,
        pl.rose_hitting_time,
        pl.rose_stability,
        pl.collision_probabilities,
        lambda model: pl.sweep(model, "reduced"),
        lambda model: pl.simulate_stability(model, method="splitting"),
        lambda model: pl.tune(pl.TEL, model.game, 2, 0.9),
    ],
)
def test_what_needs_the_papers_game_says_so(function):
    with pytest.raises(TypeError, match="the paper's game"):
        function(pl.TEL.on(pl.matrix_game(DILEMMA, DILEMMA.T), 0.01))
