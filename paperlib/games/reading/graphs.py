"""A graph as people have it becomes the names of its nodes and a sparse matrix of its edges."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...checks import warn
from ...markov import Floats, Integers
from .labels import Labels, are_default, are_the_names, positions, require_unlike
from .tables import Table, checked, hint_of_labels, labelled

MAX_NODES = 10**6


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
            "graph must be symmetric, since collisions are mutual; enter each pair both ways"
            + _recipe_for_symmetry(graph, links.names)
        )
    _warn_if_levels(graph, links.weight[apart], is_complete=adjacency.nnz == nodes * (nodes - 1))
    return links.names, adjacency


def _warn_if_levels(graph: Any, weights: Floats, is_complete: bool) -> None:
    """`weights` are those of the edges. Only networkx can have an edge of 0 or NaN."""
    if (weights > 0).all() and not (is_complete and len(np.unique(weights)) > 1):
        return
    pairs = "every pair with an entry other than 0"
    if hasattr(graph, "adj"):
        pairs = "every pair that it links, even by 0 or NaN,"
    ends = " to ".join(dict.fromkeys(f"{end:g}" for end in np.sort(weights)[[0, -1]]))
    warn(
        f"graph has entries such as {ends}, but weights are ignored: "
        f"{'every pair of nodes' if is_complete else pairs} is an edge. If these are signal "
        f"levels, in dBm say, or distances, apply a threshold first. {_threshold(graph)}"
    )


def _threshold(graph: Any) -> str:
    """A recipe for this form of graph. It drops a pair that is marked by 0, NaN or pandas' NA."""
    table = "graph"
    if hasattr(graph, "adj"):
        table = "networkx.to_pandas_adjacency(graph, dtype=object)"
    elif sparse.issparse(graph):
        table = "graph.toarray()"
    elif not isinstance(graph, np.ndarray | pd.DataFrame):
        table = "pd.DataFrame(dict(graph)).T" if hasattr(graph, "keys") else "pd.DataFrame(graph)"
    return (
        f"With levels or distances = {table}, pass (levels > -82) & (levels != 0) & "
        "pd.notna(levels), or (distances < 30) & (distances != 0) & pd.notna(distances), with a "
        "limit of your own"
    )


def _recipe_for_symmetry(graph: Any, names: Labels) -> str:
    """pandas adds by label, and may not match the labels that we do. So a frame adds by place."""
    if isinstance(graph, pd.DataFrame):
        order = positions("the columns of graph", tuple(graph.columns), names)
        frame = "A" if order == sorted(order) else f"A.iloc[:, {order}]"
        return f". With A = graph, pass {frame} + {frame}.T.to_numpy(), after any threshold"
    if isinstance(graph, np.ndarray) or sparse.issparse(graph):
        return ". With A = graph, pass A + A.T, after any threshold"
    return ""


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
    _require_few(len(graph))
    names = tuple(graph)
    _require_named(
        names,
        "An edge list does that if it has an empty row, or one that names a single node. Pass "
        "networkx.from_pandas_edgelist(pairs.dropna(subset=['source', 'target'])), and add the "
        "nodes that hear nobody with add_nodes_from",
    )
    require_unlike("the nodes of graph", names)
    number = {name: k for k, name in enumerate(names)}
    ends = []
    weights = []
    for one, other, weight in graph.edges(data="weight", default=1):
        ends += [(number[one], number[other]), (number[other], number[one])]
        weight = np.nan if weight is pd.NA else weight
        weights += 2 * [weight if isinstance(weight, Real | np.bool_) else 1]
    row, column = np.array(ends, int).reshape(-1, 2).T
    return _Links(names, row, column, np.array(weights, float))


def _require_few(nodes: int) -> None:
    if nodes > MAX_NODES:
        raise ValueError(f"graph must have at most {MAX_NODES:,} nodes, got {nodes:,}")


def _require_named(names: Labels, remedy: str) -> None:
    """A blank cell would become a player, and count in the welfare."""
    blank = [name for name in names if pd.isna(name) is True or str(name).strip() in ("", "nan")]
    if blank:
        raise ValueError(
            f"the nodes of graph have missing labels, such as {blank[0]!r}. {remedy}. If a node is "
            "called NA, read the file with keep_default_na=False"
        )


def _links_of_sparse(graph: Any) -> _Links:
    _require_square(graph, graph.shape)
    _require_few(graph.shape[0])
    entries = sparse.coo_array(graph, copy=True)
    entries.sum_duplicates()
    weights = _read(graph, np.append(entries.data, 0)).values[:-1]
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
    table = _read(graph, graph)
    _require_square(graph, table.values.shape)
    names = _node_names(table)
    matrix = table.in_order("graph", 0, names).in_order("graph", 1, names).values
    row, column = matrix.nonzero()
    return _Links(names, row, column, matrix[row, column])


def _read(graph: Any, entries: Any) -> Table:
    """Labels come first: a table that pandas has misaligned is full of NaN, and no 0 mends that."""
    table = labelled("graph", entries)
    for labels in filter(None, table.labels):
        _require_named(labels, "Name them, or drop empty rows with dropna(how='all')")
        require_unlike("the rows and columns of graph", labels, strictly=True)
    advice = f". If that marks a pair that is not heard, a threshold drops it. {_threshold(graph)}"
    is_half_thresholded = "boolean" in map(str, getattr(graph, "dtypes", []))  # and takes no 0
    if np.isin(table.values[~np.isnan(table.values)], (0, 1)).all() and not is_half_thresholded:
        filled = "graph.fillna(0)" if isinstance(graph, pd.DataFrame) else "0 in its place"
        advice = f". If a blank marks a pair that is not heard, pass {filled}"
    return checked("graph", entries, table, advice)


def _node_names(table: Table) -> Labels:
    """The labels of the rows, unless only the columns have labels of their own."""
    rows, columns = map(table.labels_or_numbers, range(2))
    if are_default(rows) and not are_the_names(columns, rows):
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
