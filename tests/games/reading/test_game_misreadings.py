"""Input with two readings is refused, and every remedy that we give works."""

import io
import re
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import paperlib as pl

pytestmark = pytest.mark.filterwarnings("error")

JUMBLED = nx.Graph([(0, 2), (2, 1), (1, 3)])
QUALITY = [[9, 1], [8, 2], [1, 7], [3, 4]]
LEVELS = np.array([[0, -60, 0], [-60, 0, -70], [0, -70, 0]])
PRICES = "price,10,20\n10,3,0\n20,5,1"


def csv(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


def error_of(call):
    with pytest.raises((ValueError, TypeError)) as caught:
        call()
    return str(caught.value)


def followed(message, pattern, subject="", **names):
    """Run the code that a message gives."""
    code = re.search(pattern, message)[1]
    return eval(subject + code, {"np": np, "pd": pd, "networkx": nx, **names})


def drop(message, table):
    return followed(message, r"is, pass (.*?);", "table", table=table)


def keep(message, table):
    return followed(message, r"data, .*pass (.*)", "table", table=table)


@pytest.mark.parametrize("form", [list, np.array, pd.DataFrame])
@pytest.mark.parametrize("name", [lambda k: k + 1, lambda k: 10 * k + 5, lambda k: str(k + 1)])
def test_unlabelled_qualities_on_nodes_that_are_numbered_out_of_order(name, form):
    graph, quality = nx.relabel_nodes(JUMBLED, name), form(QUALITY)
    message = error_of(lambda: pl.graph_game(graph, 2, quality))
    for nodes, welfare in (sorted(graph, key=int), 7), (list(graph), 4.75):
        labelled = followed(message, r"Pass (.*), where", quality=quality, nodes=nodes)
        assert pl.graph_game(graph, 2, labelled).optimum().welfare == welfare


@pytest.mark.parametrize("graph", [JUMBLED, nx.relabel_nodes(JUMBLED, lambda k: k + 1)])
def test_an_unlabelled_start_there(graph):
    start = 0, 0, 1, 1
    message = error_of(lambda: pl.graph_game(graph, 2, start=start))
    for nodes, expected in (sorted(graph), (0, 1, 0, 1)), (list(graph), start):
        labelled = followed(message, r"Pass (.*), where", start=start, nodes=nodes)
        assert pl.graph_game(graph, 2, start=labelled).start == expected
    assert "labelled with the nodes" in error_of(lambda: pl.graph_game(graph, 2).outcome(start))
    assert "labelled with the nodes" in error_of(lambda: pl.graph_game(JUMBLED, 2, QUALITY))


def test_no_refusal_where_both_readings_agree_or_for_a_games_own_profile():
    game = pl.graph_game(JUMBLED, 2, [[9, 1], [8, 2], [8, 2], [3, 4]], start=(0, 1, 1, 0))
    best = game.optimum().profile
    assert pl.graph_game(JUMBLED, 2, start=best).start == best
    assert game.outcome(best).payoff.mean() == game.optimum().welfare


@pytest.mark.parametrize(
    ("nodes", "resources"), [("bac", [1, 6]), ("abc", [6, 1])], ids=["nodes", "resources"]
)
def test_a_profile_of_a_game_in_another_order_goes_by_name(nodes, resources):
    old = pl.graph_game(nx.path_graph("abc"), [1, 6])
    plan = old.optimum().profile
    new = pl.graph_game(nx.empty_graph(nodes), resources, start=plan)
    expected = old.outcome(plan).action.to_dict()
    assert new.outcome(new.start).action.to_dict() == new.outcome(plan).action.to_dict() == expected


def test_a_profile_with_other_names_is_refused():
    plan = pl.graph_game(nx.path_graph("abc"), [1, 6]).optimum().profile
    assert "players of profile" in error_of(
        lambda: pl.graph_game(nx.path_graph("xyz"), 2).outcome(plan)
    )
    assert "got 6" in error_of(lambda: pl.graph_game(nx.path_graph("abc"), [1, 11]).outcome(plan))
    numbered = pl.graph_game(nx.path_graph(3), 2, [[1, 0], [0, 1], [0, 1]]).optimum().profile
    out_of_order = pl.graph_game(nx.Graph([(3, 1), (1, 2)]), 2)
    assert "labelled with the nodes" in error_of(lambda: out_of_order.outcome(numbered))


def test_a_profile_of_unnamed_resources_holds_positions():
    plan = pl.graph_game(nx.path_graph(3), 2).optimum().profile
    for resources in (3, [1, 2, 3]):
        assert pl.graph_game(nx.path_graph(3), resources, start=plan).start == plan


def test_numbers_that_may_be_positions_or_labels():
    path, quality = nx.path_graph("abc"), {1: 0.2, 2: 0.5, 3: 1}
    game = pl.graph_game(path, 3, quality)
    assert "labels as text" in error_of(lambda: game.outcome((1, 2, 1)))
    assert "resources by name" in error_of(lambda: pl.graph_game(path, 3, quality, start=(1, 2, 1)))
    assert game.outcome(("1", "2", "1")).action.tolist() == [1, 2, 1]
    assert pl.graph_game(path, [1, 2, 3], quality).outcome((1, 2, 1)).action.tolist() == [1, 2, 1]
    assert game.outcome((0, 1, 0)).action.tolist() == [1, 2, 1]  # 0 is no label


@pytest.mark.parametrize("resources", [3, [1, 2, 3]])
@pytest.mark.parametrize("form", [pd.Series, lambda row: pd.DataFrame(3 * [row])])
def test_labels_that_may_be_those_of_the_nodes_or_of_the_resources(form, resources):
    path, row = nx.path_graph([1, 2, 3]), {1: 0.2, 2: 0.5, 3: 1}
    assert "a row for each node" in error_of(lambda: pl.graph_game(path, resources, form(row)))
    by_node = pd.DataFrame(3 * [row], index=[1, 2, 3])
    assert pl.graph_game(path, resources, by_node).payoffs.tolist() == 3 * [[0.2, 0.5, 1]]
    assert pl.graph_game(path, [1, 6, 11], row).payoffs.T.tolist() == 3 * [[0.2, 0.5, 1]]


@pytest.mark.parametrize(
    "second", [PRICES, "price,low,high\n10,3,5\n20,0,1"], ids=["numbers", "words"]
)
def test_a_column_of_labels_among_the_payoffs(second):
    A = csv(second.split("\n")[0] + "\n10,3,0\n20,5,1")
    B = csv(second)
    message = error_of(lambda: pl.matrix_game(A, B))
    assert "column 'price'" in message and "'price'" in error_of(lambda: pl.matrix_game(A, A))
    assert pl.matrix_game(drop(message, A), drop(message, B)).actions.tolist() == [2, 2]
    assert pl.matrix_game(keep(message, A), keep(message, B)).actions.tolist() == [2, 3]


def test_payoffs_may_name_their_columns_alone():
    pennies = pd.DataFrame([[1, -1], [-1, 1]], columns=["heads", "tails"])
    assert pl.matrix_game(pennies, -pennies).actions.tolist() == [2, 2]


@pytest.mark.parametrize("columns", [["id", "a", "b"], ["a", "b", "id"]])
def test_a_column_of_node_ids_among_the_qualities(columns):
    survey = csv("id,a,b\n2,5,1\n0,1,2\n1,3,4")[columns]
    message = error_of(lambda: pl.graph_game(nx.path_graph(3), 3, survey))
    assert "resources=[...]" in message
    assert pl.graph_game(nx.path_graph(3), columns, survey).payoffs.shape == (3, 3)
    mended = drop(message, survey)
    assert pl.graph_game(nx.path_graph(3), 2, mended).payoffs.tolist() == [[1, 2], [3, 4], [5, 1]]


@pytest.mark.parametrize("name", ["All", "Summe"])
def test_the_totals_of_a_crosstab(name):
    one, other = list("abbc"), list("bacb")
    table = pd.crosstab(pd.Series(one), pd.Series(other), margins=True, margins_name=name)
    message = error_of(lambda: pl.graph_game(table, 2))
    assert name in message and name in error_of(lambda: pl.graph_game(table > 0, 2))
    assert len(pl.graph_game(keep(message, table > 0), 2).names) == 4
    mended = drop(message, table)
    assert pl.graph_game(mended, 2).optimum().welfare == 1


@pytest.mark.parametrize("summary", ["mean", "sum", "min", "max"])
def test_the_totals_of_a_pivot_table(summary):
    games = pd.DataFrame({"me": list("ccddd"), "you": list("cdcdd"), "pay": [3, 0, 5, 1, 2]})
    table = games.pivot_table("pay", "me", "you", summary, margins=True, margins_name="any")
    message = error_of(lambda: pl.matrix_game(table, table.T))
    mended = drop(message, table)
    assert pl.matrix_game(mended, mended.T).actions.tolist() == [2, 2]
    assert pl.matrix_game(keep(message, table), keep(message, table.T)).actions.tolist() == [3, 3]


def test_pandas_own_margins_are_known_by_their_name():
    """These medians of several observations in a cell follow from no cell."""
    games = pd.DataFrame({"me": list("ccccdd"), "you": list("cccdcd"), "pay": [1, 2, 9, 7, 4, 3]})
    table = games.pivot_table("pay", "me", "you", "median", margins=True)
    assert "index='All', columns='All'" in error_of(lambda: pl.matrix_game(table, table))


@pytest.mark.parametrize(
    ("pay", "summary"),
    [([3, 0, 5, 1, 5, 2], "median"), ([1, -1, -1, 1, 0, 0], "mean")],
    ids=["medians that tie with a cell", "means of 0"],
)
def test_margins_that_are_easily_missed(pay, summary):
    games = pd.DataFrame({"me": list("xxyyzz"), "you": list("uvuvuv"), "pay": pay})
    table = games.pivot_table("pay", "me", "you", summary, margins=True, margins_name="any")
    assert "'any'" in error_of(lambda: pl.matrix_game(table, table))


@pytest.mark.parametrize("summary", ["mean", "median", "min", "max"])
def test_the_margins_of_a_survey_whose_gaps_are_filled_with_0(summary):
    survey = pd.DataFrame({"one": list("abbc"), "other": list("bacb"), "rate": [9, 9, 4, 4]})
    table = survey.pivot_table("rate", "one", "other", summary, fill_value=0, margins=True)
    message = error_of(lambda: pl.graph_game(table, 2))
    mended = drop(message, table)
    assert pl.graph_game(mended > 0, 2).optimum().welfare == 1


def test_a_last_node_that_hears_nobody_is_no_margin():
    graph = nx.Graph([("a", "b", {"weight": 9}), ("b", "c", {"weight": 4})])
    graph.add_node("alone")
    assert pl.graph_game(nx.to_pandas_adjacency(graph) > 0, 2).names[-1] == "alone"


@pytest.mark.parametrize("turn", [pd.DataFrame.copy, pd.DataFrame.transpose])
@pytest.mark.parametrize(
    "total",
    [{"both": [4, 7]}, {"Total": [4.1, 6.9]}, {"MEAN": [2, 3.5]}, {"Avg": [2, 3.5]}],
    ids=str,
)
def test_a_total_on_one_side_only(total, turn):
    path = nx.path_graph("xy")
    quality = turn(pd.DataFrame({"a": [1, 2], "b": [3, 5]} | total, list("xy")))
    message = error_of(lambda: pl.graph_game(path, 3, quality))
    assert pl.graph_game(path, 2, drop(message, quality)).payoffs.tolist() == [[1, 3], [2, 5]]
    assert pl.graph_game(path, ["a", "b", *total], quality).payoffs.shape == (2, 3)


@pytest.mark.parametrize(
    ("resources", "columns"),
    [([1, 6, 11], ["1", "6", "11"]), (3, [1, 6, 11]), (list("abc"), list("abc"))],
)
def test_given_names_and_numbers_head_no_total(resources, columns):
    rates = pd.DataFrame(2 * [[1, 2, 3]], ["hall", "lab"], columns)
    assert pl.graph_game(nx.path_graph(rates.index), resources, rates).optimum().welfare == 2.5


@pytest.mark.parametrize(
    "payoffs",
    [[[0, -1, 1], [1, 0, -1], [-1, 1, 0]], [[3, 0, 3], [5, 1, 1], [3, 1, 3]], np.ones((3, 3))],
    ids=["rock, paper, scissors", "tit for tat", "flat"],
)
def test_ordinary_tables_are_not_doubted(payoffs):
    table = pd.DataFrame(payoffs, list("xyz"), list("xyz"))
    assert pl.matrix_game(table, table.T).actions.tolist() == [3, 3]
    hub = pd.DataFrame([[1, 0, 1], [0, 1, 1], [1, 1, 1]], table.index, table.index)
    assert pl.graph_game(hub, 2).graph.nnz == 4


def nullable(table):
    return pd.DataFrame(table).convert_dtypes()


def as_networkx(table):
    return nx.from_pandas_adjacency(pd.DataFrame(table))


def with_every_pair(table):
    pairs = [(0, 1), (0, 2), (1, 2)]
    return nx.Graph([(a, b, {"weight": nullable(table).iloc[a, b]}) for a, b in pairs])


def edges(graph):
    game = pl.graph_game(graph, 2)
    return {frozenset((game.names[a], game.names[b])) for a, b in np.argwhere(game.graph.toarray())}


def thresholded(message, A, limit):
    return followed(message, r"pass (\(A . limit.*?), which", A=A, limit=limit)


def path_through(*nodes):
    return set(map(frozenset, pairwise(nodes)))


@pytest.mark.parametrize("unheard", [0, np.nan])
@pytest.mark.parametrize(
    "form",
    [
        np.array,
        np.ndarray.tolist,
        pd.DataFrame,
        nullable,
        lambda table: nullable(table).astype(object),
        lambda table: pd.DataFrame(table).to_dict("index"),
        sparse.csr_array,
        as_networkx,
        with_every_pair,
    ],
    ids=range(9),
)
def test_a_threshold_leaves_out_the_pairs_that_are_not_heard(unheard, form):
    graph = form(np.where(LEVELS == 0, unheard, LEVELS))
    message = error_of(lambda: pl.graph_game(graph, 2))
    if isinstance(graph, nx.Graph):
        A = followed(message, r"with A = (.*?), pass", graph=graph)
    else:
        A = graph.toarray() if sparse.issparse(graph) else pd.DataFrame(graph)
    assert edges(thresholded(message, A, -82)) == path_through(0, 1, 2)
    assert edges(thresholded(message, A, -65)) == path_through(0, 1)
    for_distances = message.replace("A > limit", "A < limit")
    assert edges(thresholded(for_distances, A / -3, 22)) == path_through(0, 1)


@pytest.mark.parametrize("far", [0, 95], ids=["one pair of 0", "all pairs"])
@pytest.mark.parametrize("form", [np.array, pd.DataFrame, sparse.csr_array, with_every_pair])
def test_distances_are_no_graph(form, far):
    distances = form(np.array([[0, 10, far], [10, 0, 70], [far, 70, 0]]))
    assert "threshold" in error_of(lambda: pl.graph_game(distances, 2))


@pytest.mark.parametrize("weight", [0, -60, np.nan, None, pd.NA, False])
def test_a_networkx_edge_whose_weight_may_say_that_it_is_none(weight):
    graph = nx.Graph([(0, 1, {"weight": weight}), (1, 2, {"weight": 7})])
    message = error_of(lambda: pl.graph_game(graph, 2))
    every_edge = followed(message, r"counts, pass (.*?)\. If", graph=graph)
    assert edges(every_edge) == path_through(0, 1, 2)
    A = followed(message, r"with A = (.*?), pass", graph=graph)
    assert edges(thresholded(message, A, 0)) == path_through(1, 2)


@pytest.mark.parametrize("far", [95, np.nan])
@pytest.mark.parametrize("key", ["weight", "distance", "metres", 2])
def test_a_list_of_all_pairs_is_no_graph_whatever_its_numbers_are_called(key, far):
    pairs = pd.DataFrame({"source": [0, 0, 1], "target": [1, 2, 2], key: [10, far, 10], "year": 9})
    graph = nx.from_pandas_edgelist(pairs, edge_attr=True)
    message = error_of(lambda: pl.graph_game(graph, 2))
    assert len(edges(followed(message, r"counts, pass (.*?)\. If", graph=graph))) == 3
    A = followed(message, r"with A = (.*?), pass", graph=graph)
    for_distances = message.replace("A > limit", "A < limit")
    assert edges(thresholded(for_distances, A, 22)) == path_through(0, 1, 2)


@pytest.mark.parametrize("values", [[7, 7, 7], ["wall", "door", "wall"], ["wall", None, np.nan]])
def test_all_pairs_may_have_notes_or_one_number(values):
    pairs = pd.DataFrame({"source": [0, 0, 1], "target": [1, 2, 2], "between": values})
    assert len(edges(nx.from_pandas_edgelist(pairs, edge_attr=True))) == 3


@pytest.mark.parametrize("values", [[10, 95], [0, np.nan], [-60, -95]])
def test_in_an_incomplete_graph_an_edge_stays_an_edge(values):
    pairs = pd.DataFrame({"source": [0, 1], "target": [1, 2], "distance": values})
    assert edges(nx.from_pandas_edgelist(pairs, edge_attr=True)) == path_through(0, 1, 2)


def test_a_weighted_graph_is_its_edges():
    assert pl.graph_game(nx.karate_club_graph(), 3).graph.nnz == 2 * 78


def test_a_threshold_that_left_pandas_na_gets_one_that_does_not():
    levels = nullable(np.where(LEVELS == 0, np.nan, LEVELS))
    half_done = (levels > -82) & (levels != 0)
    message = error_of(lambda: pl.graph_game(half_done, 2))
    assert edges(thresholded(message, half_done, 0)) == path_through(0, 1, 2)


@pytest.mark.parametrize(
    "build",
    [
        lambda table: pl.graph_game(nx.path_graph(2), 2, table),
        lambda table: pl.graph_game(nx.path_graph(2), 2, table[1]),
        lambda table: pl.matrix_game(table, table),
        lambda table: pl.matrix_game(*2 * [table.to_numpy().tolist()]),
    ],
    ids=["quality", "series", "payoffs", "lists"],
)
def test_pandas_na_is_a_missing_number_in_any_table(build):
    assert "must hold finite numbers" in error_of(lambda: build(nullable([[1, 2], [3, None]])))


ONE_SIDED = {
    "numbers": (",1,2,3\n1,0,1,0\n2,0,0,1\n3,0,0,0", (1, 2, 3)),
    "shuffled": (",3,1,2\n1,0,0,1\n2,1,0,0\n3,0,0,0", (1, 2, 3)),
    "from 0": (",0,1,2\n0,0,1,0\n1,0,0,1\n2,0,0,0", (0, 1, 2)),
    "case": (",A,B,C\na,0,1,0\nb,0,0,1\nc,0,0,0", "abc"),
    "spaces": (", a, b, c\na,0,1,0\nb,0,0,1\nc,0,0,0", "abc"),
}


@pytest.mark.parametrize("form", [pd.DataFrame, nullable, lambda table: nullable(table) > 0])
@pytest.mark.parametrize("name", ONE_SIDED)
def test_the_recipe_for_a_one_sided_table_works_whatever_its_labels(name, form):
    text, nodes = ONE_SIDED[name]
    A = form(csv(text, index_col=0))
    message = error_of(lambda: pl.graph_game(A, 2))
    in_one_order = A.sort_index(axis=1)
    mended = followed(message, r"rows, pass (.*)", A=in_one_order)
    assert edges(mended) == path_through(*nodes)


@pytest.mark.parametrize("name", ONE_SIDED)
def test_a_table_that_pandas_has_misaligned_is_refused_with_or_without_its_nan(name):
    A = csv(ONE_SIDED[name][0], index_col=0)
    for table in (A + A.T, (A + A.T).fillna(0)):
        assert "must differ by more than type" in error_of(lambda t=table: pl.graph_game(t, 2))


def test_names_that_are_alike_elsewhere():
    A = csv(PRICES, index_col=0)
    doubled = (A + A.T).fillna(0)
    for call in (
        lambda: pl.graph_game(nx.Graph([(1, "2"), (2, "3")]), 2),
        lambda: pl.graph_game(nx.path_graph(2), [1, "1"]),
        lambda: pl.matrix_game(doubled, doubled),
        lambda: pl.matrix_game(pd.Series({"L": 1, "l": 0})),
    ):
        assert "must differ by more than type" in error_of(call)


def test_nodes_that_differ_in_case_alone():
    graph = nx.Graph([("Hall", "lab"), ("hall", "shop")])
    assert "['Hall', 'hall']" in error_of(lambda: pl.graph_game(graph, 2))
    assert len(pl.graph_game(nx.relabel_nodes(graph, str.lower), 2).names) == 3
    assert len(pl.graph_game(nx.relabel_nodes(graph, {"Hall": "hall 2"}), 2).names) == 4


@pytest.mark.parametrize(
    ("graph", "pattern"),
    [
        (np.triu(LEVELS) < 0, r"pass (A \+ A.T > 0)"),
        (np.array([[0, 1, 0], [1, 0, 1], [0, 0, 0]]), r"pass (A \+ A.T > 0)"),
        (sparse.csr_array(np.eye(3, k=1)), r"pass (A \+ A.T > 0)"),
        (nx.DiGraph([(0, 1), (1, 2)]), r"pass (graph.*)"),
        ({0: [1], 1: [2]}, r"pass (networkx.*?) for"),
        (pd.DataFrame({"a": [0, 1, 2], "b": [1, 2, 1]}), r"pass (networkx.*)"),
    ],
    ids=["one-sided", "partly one-sided", "sparse", "directed", "neighbours", "edge list"],
)
def test_the_remedies_for_other_graphs(graph, pattern):
    mended = followed(error_of(lambda: pl.graph_game(graph, 2)), pattern, A=graph, graph=graph)
    assert pl.graph_game(mended, 2).graph.nnz == 4


def test_the_remedy_for_qualities_in_dbm():
    quality = np.array([-60, -90])
    message = error_of(lambda: pl.graph_game(nx.path_graph(2), 2, quality))
    rates = followed(message, r"as in (.*) with", quality=quality, noise=-90)
    assert pl.graph_game(nx.path_graph(2), 2, rates).payoffs[0] == pytest.approx([9.967, 1], 1e-3)


def test_a_graph_of_another_library():
    class Graph:  # as igraph's
        def is_directed(self):
            return False

        def to_networkx(self):
            return nx.path_graph(3)

    message = error_of(lambda: pl.graph_game(Graph(), 2))
    mended = followed(message, r"igraph pass (.*?),", graph=Graph())
    assert pl.graph_game(mended, 2).graph.nnz == 4


def test_index_col_is_advised_only_where_it_helps():
    path = nx.path_graph(3)
    by_node = pd.Series([0.5, 0.6, 0.7])
    indexed = csv("id,a,b,room\n0,1,2,x\n1,3,4,y\n2,5,6,z", index_col=0)
    for quality in (by_node, np.ones((3, 3)), indexed, indexed[["a"]]):
        assert "index_col" not in error_of(lambda q=quality: pl.graph_game(path, 2, q))
    assert "index_col" not in error_of(lambda: pl.graph_game(np.ones((2, 3)), 2))
    for text in ("id,a,b\nx,1,2\ny,3,4\nz,5,7", "id,a,b\n7,1,2\n8,3,4\n9,5,7"):
        assert "'id'" in error_of(lambda text=text: pl.graph_game(path, 2, csv(text)))
        assert "index_col=0" in error_of(lambda text=text: pl.graph_game(path, 2, csv(text)))


@pytest.mark.parametrize("orient", ["dict", "list", "series", "index"])
@pytest.mark.parametrize(
    "build",
    [lambda table: pl.matrix_game(table, table), lambda table: pl.graph_game(np.eye(2), 2, table)],
    ids=["payoffs", "qualities of numbered nodes"],
)
def test_a_dict_whose_outer_keys_may_be_rows_or_columns(build, orient):
    table = pd.DataFrame([[3, 0], [5, 1]]).to_dict(orient)
    message = error_of(lambda: build(table))
    pattern = r"rows pass (.*)" if orient == "index" else r"\(\), pass (.*?), and"
    mended = followed(message, pattern, table=table)
    assert build(mended).payoffs.ravel()[:4].tolist() == [3, 0, 5, 1]


@pytest.mark.parametrize(
    "build",
    [
        lambda goal: pl.graph_game(nx.complete_graph(6), 2, goal=goal),
        lambda goal: pl.matrix_game([[4 / 3, 0]], [[0, 0]], goal=goal),
    ],
    ids=["graph", "table"],
)
def test_a_bound_can_be_typed_back_as_the_goal(build):
    message = error_of(lambda: pl.exact_chain(pl.ODL.on(build(1), 0.1)))
    bound = followed(message, r"above (\S+)\. ")
    assert len(pl.exact_chain(pl.ODL.on(build(bound), 0.1)).goal) > 0


@pytest.mark.parametrize("one, other", [("1", "2"), ("hall", "lab")])
def test_empty_rows_of_a_file_are_named_and_their_recipe_works(one, other):
    text = f",{one},{other}\n{one},0,1\n,,\n{other},1,0\n,,\n"
    table = pd.read_csv(io.StringIO(text), index_col=0)
    with pytest.raises(ValueError, match=r"missing labels.*dropna\(how='all'\)"):
        pl.graph_game(table, 2)
    assert pl.graph_game(table.dropna(how="all"), 2).graph.nnz == 2
