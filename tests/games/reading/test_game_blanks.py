"""Blank cells and empty rows, as a spreadsheet leaves them. Each remedy is tried."""

from io import StringIO

import networkx as nx
import pandas as pd
import pytest

import paperlib as pl


def read(text, **options):
    return pd.read_csv(StringIO(text), **options)


@pytest.mark.parametrize("ending", [",\n", "attic,\n", ",attic\n", ",\n,\n"])
@pytest.mark.parametrize("options", [{}, {"dtype": "string"}, {"dtype": object}], ids=str)
def test_a_blank_in_an_edge_list_is_no_player(ending, options):
    pairs = read(f"source,target\nhall,lab\n{ending}", **options)
    with pytest.raises(ValueError, match="missing labels.*dropna.*add_nodes_from"):
        pl.graph_game(nx.from_pandas_edgelist(pairs), 2)
    hearing = nx.from_pandas_edgelist(pairs.dropna(subset=["source", "target"]))
    hearing.add_nodes_from(["attic"])
    assert pl.graph_game(hearing, 2).names == ("hall", "lab", "attic")


@pytest.mark.parametrize("blank", ["", " ", "nan", pd.NaT])
def test_nor_is_a_blank_that_was_read_as_text(blank):
    with pytest.raises(ValueError, match="missing labels"):
        pl.graph_game(nx.Graph([("hall", "lab"), ("attic", blank)]), 2)


def test_blanks_in_a_table_of_ones_need_a_threshold():
    table = read(",hall,lab,attic\nhall,,1,\nlab,1,,\nattic,,,\n", index_col=0)
    with pytest.raises(ValueError, match="has nan.*0 for.*ones among blanks"):
        pl.graph_game(table, 2)
    assert pl.graph_game((table > 0) & (table != 0) & pd.notna(table), 2).graph.nnz == 2


def test_a_name_that_pandas_takes_for_a_blank():
    text = "source,target\nNA,lab\n"
    with pytest.raises(ValueError, match="keep_default_na=False"):
        pl.graph_game(nx.from_pandas_edgelist(read(text)), 2)
    hearing = nx.from_pandas_edgelist(read(text, keep_default_na=False))
    assert pl.graph_game(hearing, 2).names == ("NA", "lab")


@pytest.mark.parametrize(
    ("text", "axis", "remedy"),
    [
        (",a,b\nhall,1,2\nlab,3,4\n,,\n", 0, r"dropna\(how='all'\)"),
        (",a,b\nhall,1,2\n,,\nlab,3,4\n,,\n", 0, r"dropna\(how='all'\)"),
        (",a,b,\nhall,1,2,\nlab,3,4,\n", 1, r"dropna\(axis=1, how='all'\)"),
    ],
)
def test_empty_lines_of_qualities_and_payoffs_are_to_be_dropped(text, axis, remedy):
    table, graph = read(text, index_col=0), nx.path_graph(["hall", "lab"])
    for build in (lambda t: pl.graph_game(graph, 2, t), lambda t: pl.matrix_game(t, t)):
        with pytest.raises(ValueError, match=remedy):
            build(table)
        assert build(table.dropna(axis=axis, how="all")).payoffs.max() == 4
