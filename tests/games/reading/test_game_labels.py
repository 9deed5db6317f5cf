"""Labels mean what they say."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import paperlib as pl

pytestmark = pytest.mark.filterwarnings("error")

ROOMS = ["hall", "lab", "shop"]
QUALITY = np.array([[0.9, 0.1], [0.4, 0.8], [0.6, 0.5]])
MOVES = ["stay", "defect"]
DILEMMA = pd.DataFrame([[3, 0], [5, 1]], MOVES, MOVES)


def csv(*lines, **options):
    return pd.read_csv(io.StringIO("\n".join(lines)), **({"index_col": 0} | options))


def qualities(nodes, quality):
    return pl.graph_game(nx.path_graph(nodes), 2, quality).payoffs.tolist()


def equilibria(game):
    return pl.exact_chain(pl.TEL.on(game, 0.01)).profiles().query("nash")


def test_consecutive_ids_are_labels_too():
    quality = csv("id,a,b", "1,0.9,0.1", "2,0.4,0.8", "3,0.6,0.5")
    game = pl.graph_game(nx.path_graph([2, 1, 3]), 2, quality)
    assert pl.exact_chain(pl.TEL.on(game, 0.01)).welfare() == pytest.approx(0.5595, abs=5e-5)


@pytest.mark.parametrize(
    ("nodes", "labels"),
    [
        (ROOMS, ["Hall", " lab", "SHOP\u00a0"]),
        ([2, 0, 1], [2, 0, 1]),
        ([7, 8, 9], ["7", " 8", "9.0"]),
        (["7", "08", "9"], [7, 8, 9.0]),
        (["1.1", "1.10", "01.1"], ["1.1", " 1.10", "01.1"]),
        (["001", "1", "1E00"], ["001", "1", "1e00"]),
        (["1_12", "11_2", "112"], [" 1_12", " 11_2", 112]),
        ([("a", 1), ("a", 2), ("b", 1)], ["(a, 1)", "(A,2)", '("b", 1)']),
        ([(0, 0), (0, 1), (1, 1)], ["(0, 0)", "(0, 1)", "(1, 1)"]),
        ([(0, 0), (0, 1), (1, 1)], pd.MultiIndex.from_tuples([(0, 0), (0, 1), (1, 1)])),
        ([10**18, 10**18 + 1, 5], [str(10**18), str(10**18 + 1), "5"]),
    ],
    ids=range(11),
)
@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame,
        lambda frame: frame.T,
        lambda frame: dict(zip(frame.index, frame.to_numpy(), strict=True)),
        lambda frame: frame.to_dict("index"),
        lambda frame: frame.to_dict(),
    ],
    ids=["frame", "transposed", "dict of rows", "dict of dicts", "dict of columns"],
)
def test_rows_are_matched_in_any_form(nodes, labels, form):
    shuffled = pd.DataFrame(QUALITY, labels, ["a1", "a2"]).iloc[[1, 0, 2]]
    assert qualities(nodes, form(shuffled)) == QUALITY.tolist()


@pytest.mark.parametrize(
    "nodes",
    [
        [("a", 1), ("a", 2), ("it's", 1)],
        [(np.int64(k), np.str_("a")) for k in range(3)],
        [((0, "x"), 1.5), ((0, "y"), 1.5), ("z",)],
    ],
    ids=["text", "NumPy", "nested"],
)
def test_tuples_come_back_from_a_file(nodes):
    frame = pd.DataFrame(QUALITY, pd.Index(nodes, tupleize_cols=False), ["a1", "a2"])
    assert qualities(nodes, csv(frame.iloc[::-1].to_csv())) == QUALITY.tolist()


def test_underscores_are_part_of_a_label():
    with pytest.raises(ValueError, match=r"nothing is labelled \['1_12'\]"):
        qualities(["1_12", "b"], pd.DataFrame(1.0, ["11_2", "b"], ["x", "y"]))


@pytest.mark.parametrize(
    ("nodes", "labels"),
    [
        (["1.10", "b"], ["1.1", "b"]),
        (["1.10", 5], ["1.1", 5]),
        (["1.1", "1.10"], [1.1, 5]),
        ([1.1, 5], ["1.1", "1.10"]),
    ],
    ids=["two texts", "beside a number", "one number for two names", "two labels for a number"],
)
def test_two_spellings_of_a_number_are_two_names(nodes, labels):
    with pytest.raises(ValueError, match="nothing is labelled.*match no name"):
        qualities(nodes, pd.DataFrame(1.0, labels, ["x", "y"]))


def test_a_number_is_refused_where_two_names_spell_it():
    game = pl.graph_game(nx.path_graph(2), ["1.1", "1.10"])
    assert game.outcome(["1.10", "1.1"]).action.tolist() == ["1.10", "1.1"]
    with pytest.raises(ValueError, match="one of the resources.*got 1.1"):
        game.outcome([1.1, "1.1"])
    with pytest.raises(ValueError, match="duplicates"):
        pl.graph_game(nx.path_graph(2), ["1.1", "1.10", 1.1])


def test_a_plan_on_numbered_channels_serves_where_they_are_text():
    plan = pl.graph_game(nx.path_graph("ab"), [1, 6], [[1, 2], [2, 1]]).optimum().profile
    assert pl.graph_game(nx.path_graph("ab"), ["06", "01"], start=plan).start == (0, 1)


def test_default_labels_are_matched_if_they_are_the_names_and_else_go_by_position():
    assert qualities([2, 0, 1], pd.DataFrame(QUALITY)) == QUALITY[[2, 0, 1]].tolist()
    assert qualities([1, 2, 3], pd.DataFrame(QUALITY)) == QUALITY.tolist()


def test_labels_of_which_none_is_a_name_are_refused():
    foreign = pd.DataFrame(QUALITY[::-1], ["AP-c", "AP-b", "AP-a"])
    with pytest.raises(ValueError, match=r"nothing is labelled \['a', 'b', 'c'\].*'AP-c'"):
        qualities("abc", foreign)
    assert qualities("abc", foreign.rename(lambda label: label[-1])) == QUALITY.tolist()


@pytest.mark.parametrize(
    "call",
    [
        lambda: pl.graph_game(nx.path_graph(2), [1, 6], {"low": 1, "high": 2}),
        lambda: pl.graph_game(nx.path_graph("ab"), 2, start={"x": 0, "y": 1}),
        lambda: pl.graph_game(pd.DataFrame(np.eye(2), list("ab"), list("xy")), 2),
        lambda: pl.matrix_game(DILEMMA, DILEMMA.T.set_axis(["D", "C"])),
    ],
    ids=["resources", "start", "graph", "payoffs"],
)
def test_so_are_they_in_any_other_table(call):
    with pytest.raises(ValueError, match="match no name"):
        call()


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (["hall", "lab", "shed"], r"\['shop'\].*\['shed'\]"),
        (["hall", "lab", "lab"], r"duplicates \['lab', 'lab'\]"),
        (["Hall", "HALL", "lab"], r"\['Hall', 'HALL'\]"),
        (["hall", "lab"], r"\['shop'\]"),
        ([*ROOMS, "shed"], r"\['shed'\]"),
    ],
)
def test_a_partial_match_or_a_duplicate_is_refused(labels, message):
    with pytest.raises(ValueError, match=message):
        qualities(ROOMS, pd.DataFrame(1.0, labels, ["a", "b"]))


def test_the_resources_of_each_row_are_matched():
    rows = {"hall": {"a": 0.9, "b": 0.1}, "lab": {"B": 0.8, "A": 0.4}, "shop": [0.6, 0.5]}
    assert qualities(ROOMS, rows) == QUALITY.tolist()
    assert qualities(ROOMS, pd.Series({1: 0.2, 0: 0.7})) == [[0.7, 0.2]]


def test_a_series_over_the_nodes_gives_each_its_quality():
    assert qualities(["hall", "lab"], pd.Series({"lab": 0.2, "hall": 0.7})) == [
        [0.7] * 2,
        [0.2] * 2,
    ]


def test_a_badly_read_file_is_explained():
    with pytest.raises(ValueError, match="is empty.*sep="):
        qualities(["hall", "lab"], csv("id;a;b", "hall;1;1", "lab;1;1"))
    with pytest.raises(ValueError, match="nan at row 'lab', column 'b'"):
        qualities(["hall", "lab"], csv("id,a,b", "hall,1,1", "lab,1,"))


def test_a_table_that_kept_its_index_as_a_column_is_refused():
    with pytest.raises(ValueError, match="index_col=0"):
        qualities([0, 1], csv(",a", "0,0.9", "1,0.4", index_col=None))


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (csv(",2,1", "1,1,0", "2,0,1"), (1, 2)),
        (csv(",1,0", "0,1,0", "1,0,1"), (0, 1)),
        (csv("a,b", "0,1", "1,0", index_col=None), ("a", "b")),
        ({"a": {"B": 1, "A": 0}, "b": {"a": 1, "b": 0}}, ("a", "b")),
    ],
    ids=range(4),
)
def test_an_adjacency_table_is_matched_to_itself(table, names):
    game = pl.graph_game(table, 2)
    assert (game.names, game.graph.nnz) == (names, 2)


def test_a_dict_of_lists_is_no_graph():
    with pytest.raises(ValueError, match="rows or neighbours"):
        pl.graph_game({0: [1, 1], 1: [0, 0]}, 2)


def test_payoff_tables_are_matched_to_each_other():
    sorted_copy = DILEMMA.T.sort_index().sort_index(axis=1)
    nash = equilibria(pl.matrix_game(DILEMMA, sorted_copy))
    assert nash.actions.to_dict() == {(1, 1): ("defect", "defect")}


def test_an_unlabelled_table_beside_a_labelled_one_goes_by_position():
    nash = equilibria(pl.matrix_game(pd.DataFrame(DILEMMA.to_numpy()), DILEMMA.T))
    assert nash.actions.to_dict() == {(1, 1): ("defect", "defect")}


def test_a_table_with_its_players_own_actions_as_rows_is_turned():
    A = pd.DataFrame([[3, 0], [5, 1]], ["up", "down"], ["left", "right"])
    B = pd.DataFrame([[3, 5], [0, 1]], A.index, A.columns)
    assert pl.matrix_game(A, B.T).payoffs.tolist() == pl.matrix_game(A, B).payoffs.tolist()


def test_payoff_tables_that_half_agree_are_refused():
    with pytest.raises(ValueError, match=r"rows of payoffs of player 1.*\['cheat'\]"):
        pl.matrix_game(DILEMMA, DILEMMA.T.rename(index={"defect": "cheat"}))
