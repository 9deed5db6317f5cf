"""Small random games."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paperlib as pl

RULES, SEEDS = st.sampled_from([pl.TEL, pl.ODL]), st.integers(0, 10**6)
SHAPES = st.sampled_from([(2, 2), (3, 2), (1, 3), (2, 1, 2), (2, 2, 2)])
TIGHTLY = {"rel": 1e-9, "abs": 1e-14}


def random_payoffs(rng, shape):
    return rng.integers(-1, 3, (len(shape), *shape))  # few values, so that ties are common


def solved(model):
    chain = pl.exact_chain(model)
    return chain.hitting_time(), chain.stability(), chain.welfare()


@settings(max_examples=25)
@given(RULES, SHAPES, SEEDS)
@pytest.mark.filterwarnings("ignore::paperlib.ShortRunWarning")  # some games freeze
@pytest.mark.slow
def test_the_simulator_agrees_with_the_chain(rule, shape, seed):
    model = rule.on(pl.matrix_game(*random_payoffs(np.random.default_rng(seed), shape)), 0.2)
    chain = pl.exact_chain(model)
    checks = [(pl.simulate_welfare(model, 10**6), chain.welfare())]
    if chain.hitting_time() < 1e4:
        checks += [(pl.simulate_hitting_time(model, 2000), chain.hitting_time())]
        checks += [(pl.simulate_stability(model, 10**6), chain.stability())]
    for estimate, exact in checks:
        assert abs(estimate.mean - exact) <= 5 * estimate.stderr + 1e-9


@given(RULES, SHAPES, SEEDS)
def test_relabelling_players_and_actions_changes_nothing(rule, shape, seed):
    rng = np.random.default_rng(seed)
    payoffs, order = random_payoffs(rng, shape), rng.permutation(len(shape))
    actions = np.ix_(*([0, *range(count - 1, 0, -1)] for count in shape))  # 0 is the start
    other = [payoffs[k][actions].transpose(order) for k in order]
    first, second = (solved(rule.on(pl.matrix_game(*each), 0.01)) for each in (payoffs, other))
    assert first == pytest.approx(second, **TIGHTLY)


@settings(max_examples=15)
@given(RULES, SEEDS)
def test_a_graph_game_is_its_payoff_table_in_any_order(rule, seed):
    rng, graph = np.random.default_rng(seed), nx.gnp_random_graph(3, 0.7, seed)
    quality, order = rng.choice([0.5, 1], (3, 2)), rng.permutation(3)
    played = np.indices((2, 2, 2))
    free = [np.all([played[j] != played[k] for j in graph[k]], axis=0) for k in graph]
    table = pl.matrix_game(*(quality[k][played[k]] * free[k] for k in graph))
    game = pl.graph_game(nx.to_numpy_array(graph, order), 2, quality[order])
    assert solved(rule.on(game, 0.01)) == pytest.approx(solved(rule.on(table, 0.01)), **TIGHTLY)
