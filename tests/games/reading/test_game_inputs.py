"""Input as people have it."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from references import close
from scipy import sparse

import paperlib as pl

A = np.array([[0.4, 0.0], [1.0, 0.6]])
PATH = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])


def solved(game):
    chain = pl.exact_chain(pl.TEL.on(game, 0.05))
    return chain.hitting_time(), chain.stability(), chain.welfare()


@pytest.mark.parametrize("convert", [np.ndarray.tolist, pd.DataFrame, np.asfortranarray])
def test_lists_and_frames_are_like_arrays(convert):
    assert solved(pl.matrix_game(convert(A), convert(A.T))) == solved(pl.matrix_game(A, A.T))


@pytest.mark.parametrize(("scale", "shift"), [(5, 0), (10, -7), (5, -100)])
def test_whole_payoffs_outside_the_unit_interval_are_mapped(scale, shift):
    whole = np.rint(scale * A + shift).astype(int)
    time, alpha, welfare = solved(pl.matrix_game(A, A.T))
    assert solved(pl.matrix_game(whole, whole.T)) == close((time, alpha, scale * welfare + shift))


def test_payoffs_within_it_are_not_stretched():
    assert solved(pl.matrix_game(A / 2, A.T / 2))[0] != close(
        solved(pl.matrix_game(A, A.T))[0], 0.1
    )


def test_welfares_that_tie_but_for_rounding():
    game = pl.matrix_game([[0, 0.1], [0.3, 0]], [[0, 0.2], [0, 0]])
    goals = pl.exact_chain(pl.ODL.on(game, 0.1)).profiles().goal
    assert goals.tolist() == [False, True, True, False]


@pytest.mark.parametrize(
    "graph",
    [
        PATH.tolist(),
        PATH.astype(bool),
        pd.DataFrame(PATH, list("abc"), list("abc"))[list("cab")],
        sparse.csr_matrix(PATH),
        sparse.coo_array(([1, 1, 1, 1, 0], ([0, 1, 1, 2, 0], [1, 0, 2, 1, 2]))),
        PATH + np.eye(3),
        nx.Graph([("a", 1), (1, (2, 3))]),
        nx.MultiGraph([(0, 1), (1, 0), (1, 2), (2, 2)]),
        nx.Graph([(0, 1, {"weight": 0.5}), (1, 2, {"weight": 7})]),
    ],
    ids=range(9),
)
def test_every_form_of_a_graph_gives_the_same_game(graph):
    assert solved(pl.graph_game(graph, 2)) == solved(pl.graph_game(PATH, 2))


def test_outputs_keep_the_names():
    names = ["a", 1, (2, 3)]
    model = pl.TEL.on(pl.graph_game(nx.path_graph(names), 2), 0.1)
    assert list(pl.exact_chain(model).profiles().index.names) == names
    assert pl.trace(model, 2).player.tolist() == 2 * names


def test_a_frame_of_qualities_is_matched_by_name():
    graph, quality = nx.path_graph("abc"), [[0.2, 0.9], [0.5, 1], [0.7, 0.1]]
    shuffled = pd.DataFrame(quality, list("abc")).loc[list("cab")]
    assert solved(pl.graph_game(graph, 2, shuffled)) == solved(pl.graph_game(graph, 2, quality))


def test_components_learn_apart():
    def welfare(graph):
        return pl.exact_chain(pl.ODL.on(pl.graph_game(graph, 2), 0.05, c=3)).welfare()

    triangle_and_one = nx.disjoint_union(nx.complete_graph(3), nx.empty_graph(1))
    assert welfare(triangle_and_one) == close((3 * welfare(nx.complete_graph(3)) + 1) / 4)


@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
def test_a_player_with_one_action_never_experiments(rule):
    model = rule.on(pl.matrix_game([[0.2, 1]], [[0.2, 1]]), 0.3)
    run = pl.trace(model, 500)
    assert not run.query("player == 0 and mood.shift(2) == 'content'").roamed.any()
    assert run.query("player == 1").roamed.any()
    simulated = pl.simulate_welfare(model)
    assert abs(simulated.mean - pl.exact_chain(model).welfare()) < 4 * simulated.stderr


@pytest.mark.parametrize(
    "game", [pl.matrix_game(1 - A.T * A, 1 - A.T * A, goal=0), pl.graph_game([[0]], 1)], ids=str
)
def test_a_start_in_the_goal_takes_no_time(game):
    model = pl.TEL.on(game, 0.1)
    assert pl.exact_chain(model).hitting_time() == pl.simulate_hitting_time(model).mean == 0


def test_later_changes_do_not_reach_the_game():
    payoffs, graph, matrix = A.copy(), nx.path_graph(3), sparse.csr_array(PATH)
    games = (
        pl.matrix_game(payoffs, payoffs.T),
        pl.graph_game(graph, 2, payoffs[1]),
        pl.graph_game(matrix, 2),
    )
    payoffs[:], matrix.data[:] = 0, 0
    graph.add_edge(0, 2)
    fresh = pl.matrix_game(A, A.T), pl.graph_game(PATH, 2, A[1]), pl.graph_game(PATH, 2)
    assert list(map(solved, games)) == list(map(solved, fresh))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pl.matrix_game(A, A * math.nan), "payoffs of player 1.*NaN"),
        (lambda: pl.matrix_game(A, [[1, 2], [3]]), "payoffs of player 1.*rectangular"),
        (lambda: pl.matrix_game(A, np.ones((2, 3))), "payoffs must be.*shapes"),
        (lambda: pl.matrix_game(A), "payoffs must be one array for each player"),
        (lambda: pl.matrix_game(), "payoffs must be one array for each player"),
        (lambda: pl.matrix_game(np.eye(2), 1 - np.eye(2), goal="equilibrium"), "goal=.*no pure"),
        (lambda: pl.matrix_game(A, A.T, goal=0.9), "goal=0.9.*above 0.6"),
        (lambda: pl.matrix_game(A, A.T, goal="best"), "goal must be"),
        (lambda: pl.graph_game(nx.Graph(), 2), "graph must have at least one node"),
        (lambda: pl.graph_game(nx.DiGraph([(0, 1)]), 2), "graph must be.*to_undirected"),
        (lambda: pl.graph_game(np.triu(PATH), 2), r"graph must be symmetric.*A \+ A.T"),
        (lambda: pl.graph_game(PATH[:2], 2), "graph must be.*square"),
        (lambda: pl.graph_game(sparse.csr_array(PATH * math.nan), 2), "graph.*has nan"),
        (lambda: pl.graph_game(PATH, 0), "resources must be"),
        (lambda: pl.graph_game(PATH, 2, A), "quality must have the shape"),
        (lambda: pl.graph_game(PATH, 2, [1, math.inf]), "quality.*infinity"),
        (lambda: pl.TEL.on(pl.graph_game(PATH, 2), 0.1, F=(0.1, -0.1)), "F must be"),
        (lambda: pl.TEL.on(pl.graph_game(PATH, 2), 0.1, G=0.5), "G must be"),
        (lambda: pl.ODL.on(pl.graph_game(PATH, 2), 0.1, c=0), "c must be"),
        (lambda: pl.ODL.on(pl.graph_game(PATH, 2), 1), "experiment must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_graph_is_not_yet_a_game_and_each_rule_has_its_own_keywords():
    with pytest.raises(TypeError, match="game must come from"):
        pl.TEL.on(nx.path_graph(3), 0.1)
    with pytest.raises(TypeError, match="TEL.on takes F and G, got c"):
        pl.TEL.on(pl.graph_game(PATH, 2), 0.1, c=3)
