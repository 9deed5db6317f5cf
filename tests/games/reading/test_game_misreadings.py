"""Input with two readings keeps the plain one and warns, and every remedy that we give works."""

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


def warning_of(call):
    with pytest.warns(UserWarning) as caught:
        call()
    assert caught[0].filename == __file__
    return str(caught[0].message)


def error_of(call):
    with pytest.raises((ValueError, TypeError)) as caught:
        call()
    return str(caught.value)


def followed(message, pattern, subject="", **names):
    """Run the code that a message gives."""
    code = re.search(pattern, message)[1]
    return eval(subject + code, {"np": np, "pd": pd, "networkx": nx, **names})


@pytest.mark.parametrize("graph", [JUMBLED, nx.relabel_nodes(JUMBLED, str)], ids=["int", "text"])
def test_unlabelled_qualities_on_nodes_that_are_numbered_out_of_order(graph):
    message = warning_of(lambda: pl.graph_game(graph, 2, QUALITY))
    names = {"quality": QUALITY, "graph": graph}
    by_number = followed(message, r"numbers pass (.*?), and", **names)
    in_order = followed(message, r"order (pd.*)", **names)
    assert pl.graph_game(graph, 2, by_number).optimum().welfare == 7
    assert pl.graph_game(graph, 2, in_order).optimum().welfare == 4.75


def test_an_unlabelled_start_there():
    names = {"start": (0, 0, 1, 1), "graph": JUMBLED}
    message = warning_of(lambda: pl.graph_game(JUMBLED, 2, start=names["start"]))
    by_number = followed(message, r"numbers pass (.*?), and", **names)
    in_order = followed(message, r"order (dict.*)", **names)
    assert pl.graph_game(JUMBLED, 2, start=by_number).start == (0, 1, 0, 1)
    assert pl.graph_game(JUMBLED, 2, start=in_order).start == (0, 0, 1, 1)


def test_no_warning_where_both_readings_agree_or_for_a_games_own_profile():
    game = pl.graph_game(JUMBLED, 2, [[9, 1], [8, 2], [8, 2], [3, 4]], start=(0, 1, 1, 0))
    best = game.optimum().profile
    assert pl.graph_game(JUMBLED, 2, start=best).start == best
    assert game.outcome(best).payoff.mean() == game.optimum().welfare


@pytest.mark.parametrize(
    ("nodes", "resources"), [("bac", [1, 6]), ("abc", [6, 1])], ids=["nodes", "resources"]
)
def test_a_profile_of_a_game_in_another_order(nodes, resources):
    old = pl.graph_game(nx.path_graph("abc"), [1, 6])
    plan = old.optimum().profile
    graph = nx.empty_graph(nodes)
    message = warning_of(lambda: pl.graph_game(graph, resources, start=plan))
    by_name = followed(message, r"game's (outcome.*?),", "old.", old=old, start=plan)
    new = pl.graph_game(graph, resources, start=by_name)
    assert new.outcome(new.start).action.to_dict() == old.outcome(plan).action.to_dict()


@pytest.mark.parametrize(
    "second", [PRICES, "price,low,high\n10,3,5\n20,0,1"], ids=["numbers", "words"]
)
def test_a_column_of_labels_among_the_payoffs(second):
    A = csv(second.split("\n")[0] + "\n10,3,0\n20,5,1")
    B = csv(second)
    message = warning_of(lambda: pl.matrix_game(A, B))
    assert "column 'price'" in message
    for pattern, actions in (r"is, pass (.*?);", [2, 2]), (r"data, pass (.*)", [2, 3]):
        tables = [followed(message, pattern, "table", table=table) for table in (A, B)]
        assert pl.matrix_game(*tables).actions.tolist() == actions


@pytest.mark.parametrize("columns", [["id", "a", "b"], ["a", "b", "id"]])
def test_a_column_of_node_ids_among_the_qualities(columns):
    survey = csv("id,a,b\n2,5,1\n0,1,2\n1,3,4")[columns]
    message = warning_of(lambda: pl.graph_game(nx.path_graph(3), 3, survey))
    mended = followed(message, r"is, pass (.*?);", "survey", survey=survey)
    assert pl.graph_game(nx.path_graph(3), 2, mended).payoffs.tolist() == [[1, 2], [3, 4], [5, 1]]


@pytest.mark.parametrize("name", ["All", "Summe"])
def test_the_totals_of_a_crosstab(name):
    one, other = list("abbc"), list("bacb")
    table = pd.crosstab(pd.Series(one), pd.Series(other), margins=True, margins_name=name)
    message = warning_of(lambda: pl.graph_game(table, 2))
    assert name in message
    mended = followed(message, r"is, pass (.*?);", "table", table=table)
    assert pl.graph_game(mended, 2).optimum().welfare == 1


@pytest.mark.parametrize("summary", ["mean", "sum", "min", "max"])
def test_the_totals_of_a_pivot_table(summary):
    games = pd.DataFrame({"me": list("ccddd"), "you": list("cdcdd"), "pay": [3, 0, 5, 1, 2]})
    table = games.pivot_table("pay", "me", "you", summary, margins=True, margins_name="any")
    message = warning_of(lambda: pl.matrix_game(table, table.T))
    mended = followed(message, r"is, pass (.*?);", "table", table=table)
    assert pl.matrix_game(mended, mended.T).actions.tolist() == [2, 2]


@pytest.mark.parametrize(
    ("pay", "summary"),
    [([3, 0, 5, 1, 5, 2], "median"), ([1, -1, -1, 1, 0, 0], "mean")],
    ids=["medians that tie with a cell", "means of 0"],
)
def test_margins_that_are_easily_missed(pay, summary):
    games = pd.DataFrame({"me": list("xxyyzz"), "you": list("uvuvuv"), "pay": pay})
    table = games.pivot_table("pay", "me", "you", summary, margins=True, margins_name="any")
    assert "'any'" in warning_of(lambda: pl.matrix_game(table, table))


@pytest.mark.parametrize("summary", ["mean", "median", "min", "max"])
def test_the_margins_of_a_survey_whose_gaps_are_filled_with_0(summary):
    survey = pd.DataFrame({"one": list("abbc"), "other": list("bacb"), "rate": [9, 9, 4, 4]})
    table = survey.pivot_table("rate", "one", "other", summary, fill_value=0, margins=True)
    message = warning_of(lambda: pl.graph_game(table, 2))
    mended = followed(message, r"is, pass (.*?);", "table", table=table)
    assert pl.graph_game(mended, 2).optimum().welfare == 1


def test_a_last_node_that_hears_nobody_is_no_margin():
    graph = nx.Graph([("a", "b", {"weight": 9}), ("b", "c", {"weight": 4})])
    graph.add_node("alone")
    assert pl.graph_game(nx.to_pandas_adjacency(graph), 2).names[-1] == "alone"


def test_a_total_on_one_side_only():
    quality = pd.DataFrame({"a": [1, 2], "b": [3, 5], "both": [4, 7]})
    assert "columns=['both']" in warning_of(lambda: pl.graph_game(nx.path_graph(2), 3, quality))


@pytest.mark.parametrize(
    "payoffs",
    [[[0, -1, 1], [1, 0, -1], [-1, 1, 0]], [[3, 0, 3], [5, 1, 1], [3, 1, 3]], np.ones((3, 3))],
    ids=["rock, paper, scissors", "tit for tat", "flat"],
)
def test_ordinary_tables_get_no_warning(payoffs):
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
    is_read = unheard == 0 or isinstance(graph, nx.Graph)
    message = (warning_of if is_read else error_of)(lambda: pl.graph_game(graph, 2))
    levels = followed(message, r"distances = (.*?), pass", graph=graph)
    for heard in (
        followed(message, r"pass (\(levels.*?), or", levels=levels),
        followed(message, r"or (\(distances.*?), with", distances=levels / -3),
    ):
        assert edges(heard) == path_through(0, 1, 2)


@pytest.mark.parametrize("weight", [0, np.nan, pd.NA, False])
def test_the_warning_says_that_networkx_links_count_whatever_their_weight(weight):
    graph = nx.Graph([(0, 1, {"weight": weight}), (1, 2, {"weight": 7})])
    with pytest.warns(UserWarning, match="even by 0 or NaN, is an edge"):
        assert edges(graph) == path_through(0, 1, 2)


def test_a_threshold_that_left_pandas_na_gets_one_that_does_not():
    levels = nullable(np.where(LEVELS == 0, np.nan, LEVELS))
    half_done = (levels > -82) & (levels != 0)
    message = error_of(lambda: pl.graph_game(half_done, 2))
    heard = followed(message, r"pass (\(levels.*?), or", levels=half_done)
    assert edges(heard) == path_through(0, 1, 2)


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
    mended = followed(error_of(lambda: pl.graph_game(A, 2)), r"pass (.*), after", A=A)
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
    ):
        assert "must differ by more than type" in error_of(call)
    with pytest.warns(UserWarning, match="'Hall', 'hall'.*kept apart"):
        assert len(pl.graph_game(nx.Graph([("Hall", "lab"), ("hall", "shop")]), 2).names) == 4


@pytest.mark.parametrize(
    ("graph", "pattern"),
    [
        (np.triu(LEVELS) < 0, r"pass (A \+ A.T)"),
        (nx.DiGraph([(0, 1), (1, 2)]), r"pass (graph.*)"),
        ({0: [1], 1: [2]}, r"pass (networkx.*?) for"),
        (pd.DataFrame({"a": [0, 1, 2], "b": [1, 2, 1]}), r"pass (networkx.*)"),
    ],
    ids=["one-sided", "directed", "neighbours", "edge list"],
)
def test_the_remedies_for_other_graphs(graph, pattern):
    mended = followed(error_of(lambda: pl.graph_game(graph, 2)), pattern, A=graph, graph=graph)
    assert pl.graph_game(mended, 2).graph.nnz == 4


def test_the_remedy_for_qualities_in_dbm():
    quality = np.array([-60, -90])
    message = warning_of(lambda: pl.graph_game(nx.path_graph(2), 2, quality))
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
    message = error_of(lambda: pl.graph_game(path, 2, by_node))
    mended = followed(message, r"pass (.*)", quality=by_node)
    assert pl.graph_game(path, 2, mended).payoffs[:, 1].tolist() == by_node.tolist()
    indexed = csv("id,a,b,room\n0,1,2,x\n1,3,4,y\n2,5,6,z", index_col=0)
    for quality in (by_node, np.ones((3, 3)), indexed, indexed[["a"]]):
        assert "index_col" not in error_of(lambda q=quality: pl.graph_game(path, 2, q))
    assert "index_col" not in error_of(lambda: pl.graph_game(np.ones((2, 3)), 2))
    for text in ("id,a,b\nx,1,2\ny,3,4\nz,5,7", "id,a,b\n7,1,2\n8,3,4\n9,5,7"):
        assert "'id'" in error_of(lambda text=text: pl.graph_game(path, 2, csv(text)))
        assert "index_col=0" in error_of(lambda text=text: pl.graph_game(path, 2, csv(text)))


def test_the_outer_key_of_a_dict_is_the_row():
    frame = csv(PRICES, index_col=0)
    rows = frame.to_dict("index")
    assert pl.matrix_game(rows, rows).payoffs[0].tolist() == [3, 0, 5, 1]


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
