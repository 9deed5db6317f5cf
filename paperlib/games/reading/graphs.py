"""A graph as people have it becomes the names of its nodes and a sparse matrix of its edges."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ... import checks
from ...markov import Floats, Integers
from .cautions import THRESHOLD, warn_if_levels
from .labels import Labels, are_default, are_the_names, require_distinct
from .tables import Table, hint_of_labels, read_table

_IF_MISSING = (
    ". If that marks a pair that is not heard, put 0 there; levels need a threshold too. "
    + THRESHOLD
)


class _Links(NamedTuple):
    names: Labels
    row: Integers
    column: Integers
    weight: Floats


def read_graph(graph: Any) -> tuple[Labels, sparse.csr_array]:
    if hasattr(graph, "is_directed"):
        links = _links_of_networkx(graph)
    elif sparse.issparse(graph):
        links = _links_of_sparse(graph)
    else:
        links = _links_of_table(graph)
    nodes = len(links.names)
    if not nodes:
        raise ValueError("graph must have at least one node, got an empty graph")
    apart = links.row != links.column
    ends = links.row[apart], links.column[apart]
    adjacency = sparse.csr_array((apart[apart], ends), (nodes, nodes))
    if (adjacency != adjacency.T).nnz:
        raise ValueError(
            "graph must be symmetric, since collisions are mutual; pass A + A.T, "
            "after any threshold"
        )
    warn_if_levels(links.weight[apart], is_complete=adjacency.nnz == nodes * (nodes - 1))
    return links.names, adjacency


def _links_of_networkx(graph: Any) -> _Links:
    if not hasattr(graph, "adj"):
        kind = type(graph)
        raise TypeError(
            f"graph must be a networkx graph or a square matrix, got a {kind.__name__} of "
            f"{kind.__module__.partition('.')[0]}. From igraph pass graph.to_networkx(), and from "
            "other libraries the adjacency matrix"
        )
    if graph.is_directed():
        raise ValueError("graph must be undirected; pass graph.to_undirected()")
    names = tuple(graph)
    number = {name: k for k, name in enumerate(names)}
    ends = []
    weights = []
    for one, other, weight in graph.edges(data="weight"):
        ends += [(number[one], number[other]), (number[other], number[one])]
        weights += 2 * [weight if checks.is_number(weight) else 1]
    row, column = np.array(ends, int).reshape(-1, 2).T
    return _Links(names, row, column, np.array(weights, float))


def _links_of_sparse(graph: Any) -> _Links:
    _require_square(graph, graph.shape)
    entries = sparse.coo_array(graph, copy=True)
    entries.sum_duplicates()
    weights = read_table("graph", np.append(entries.data, 0), _IF_MISSING).values[:-1]
    linked = weights != 0
    names = tuple(range(graph.shape[0]))
    return _Links(names, entries.row[linked], entries.col[linked], weights[linked])


def _links_of_table(graph: Any) -> _Links:
    if isinstance(graph, Mapping) and not all(
        isinstance(row, Mapping | pd.Series) for row in graph.values()
    ):
        raise ValueError(
            "graph must not be a dict of lists, which may be rows or neighbours; "
            "pass networkx.Graph(graph) for neighbours, or a DataFrame for rows"
        )
    table = read_table("graph", graph, _IF_MISSING)
    _require_square(graph, table.values.shape)
    names = _node_names(table)
    matrix = table.in_order("graph", 0, names).in_order("graph", 1, names).values
    row, column = matrix.nonzero()
    return _Links(names, row, column, matrix[row, column])


def _node_names(table: Table) -> Labels:
    """The labels of the rows, unless only the columns have labels of their own."""
    rows, columns = map(table.labels_or_numbers, range(2))
    if are_default(rows) and not are_the_names(columns, rows):
        require_distinct("the columns of graph", columns)
        return columns
    return rows


def _require_square(graph: Any, shape: tuple[int, ...]) -> None:
    if len(shape) == 2 and shape[0] == shape[1]:
        return
    hint = hint_of_labels(graph, columns=shape[0]) if shape else ""
    if not hint and shape[1:] == (2,):
        hint = ". If it lists the edges, pass networkx.from_edgelist(np.asarray(graph).tolist())"
    raise ValueError(
        f"graph must be a networkx graph or a square matrix, got the shape {shape}{hint}"
    )
