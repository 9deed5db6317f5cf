"""A graph as people have it becomes the names of its nodes and a sparse matrix of its edges."""

from collections.abc import Hashable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ...labels import Labels, are_default, are_the_names, listed, require_names
from .strays import require_no_margin_node
from .tables import hint_of_frame, labelled

MAX_NODES = 10**6
_THRESHOLD = (
    "pass (A > limit) & (A != 0) & pd.notna(A), which leaves out zeros and blanks. The limit may "
    "be -82 for levels in dBm, or 0 for weights, counts, or ones among blanks. For distances, "
    "write A < limit"
)

_Graph = tuple[Labels, sparse.csr_array]


def read_graph(graph: Any) -> _Graph:
    if hasattr(graph, "is_directed"):
        return _from_networkx(graph)
    names, adjacency = _from_sparse(graph) if sparse.issparse(graph) else _from_table(graph)
    if (adjacency != adjacency.T).nnz:
        raise ValueError(
            "graph must be symmetric, since collisions are mutual. To enter each pair of an array "
            "A both ways, pass A + A.T > 0. For a DataFrame with its columns in the order of its "
            "rows, pass A + A.T.to_numpy() > 0"
        )
    return names, adjacency


def _adjacency(nodes: int, one: Any, other: Any) -> sparse.csr_array:
    apart = one != other
    return sparse.csr_array((apart[apart], (one[apart], other[apart])), (nodes, nodes))


def _from_networkx(graph: Any) -> _Graph:
    if not hasattr(graph, "adj"):
        raise TypeError(
            f"graph must be a networkx graph or a square matrix, got {type(graph)}. From igraph "
            "pass graph.to_networkx(), and from other libraries the adjacency matrix"
        )
    if graph.is_directed():
        raise ValueError("graph must be undirected; pass graph.to_undirected()")
    _require_size(len(graph))
    names = tuple(graph)
    require_names("the nodes of graph", names)
    number = {name: k for k, name in enumerate(names)}
    ends = np.array([(number[one], number[other]) for one, other in graph.edges()], int)
    adjacency = _adjacency(len(names), ends.ravel(), np.flip(ends, -1).ravel())
    _require_no_levels(graph, is_complete=adjacency.nnz == len(names) * (len(names) - 1))
    return names, adjacency


def _require_no_levels(graph: Any, is_complete: bool) -> None:
    """The numbers on edges are ignored, so they must not be what tells the pairs that hear."""
    if not all(weight > 0 for weight in _numbers_on_edges(graph, "weight")):
        _refuse_levels("an edge whose weight is 0, negative or missing", "weight")
    if is_complete:
        keys = dict.fromkeys(key for *_, data in graph.edges(data=True) for key in data)
        if unequal := [key for key in keys if len(_numbers_on_edges(graph, key)) > 1]:
            _refuse_levels(f"an edge for every pair, with unequal {listed(unequal)}", unequal[0])


def _numbers_on_edges(graph: Any, key: Hashable) -> set[float]:
    """The distinct ones, with NaN for a blank. An edge that lacks the key has 1, as in networkx."""
    given = [data.get(key, 1) for one, other, data in graph.edges(data=True) if one != other]
    filled = [value for value in given if pd.isna(value) is not True]
    numbers = {float(value) for value in filled if isinstance(value, Real | np.bool_)}
    return numbers if len(filled) == len(given) else numbers | {np.nan}


def _refuse_levels(fault: str, key: Hashable) -> None:
    raise ValueError(
        f"graph has {fault}, and the numbers on edges are ignored. If every edge counts, pass "
        "networkx.to_pandas_adjacency(graph, weight=None) > 0. If not, apply a threshold: with "
        f"A = networkx.to_pandas_adjacency(graph, dtype=object, weight={key!r}), {_THRESHOLD}"
    )


def _from_sparse(graph: Any) -> _Graph:
    _require_square(graph, graph.shape)
    entries = sparse.coo_array(graph, copy=True)
    entries.sum_duplicates()
    _require_truth_values(entries.data)
    return tuple(range(graph.shape[0])), _adjacency(graph.shape[0], *entries.nonzero())


def _from_table(graph: Any) -> _Graph:
    if isinstance(graph, Mapping) and not all(
        isinstance(row, Mapping | pd.Series) for row in graph.values()
    ):
        raise ValueError(
            "graph must not be a dict of lists, which may be rows or neighbours; "
            "pass networkx.Graph(graph) for neighbours, or a DataFrame for rows"
        )
    table = labelled("graph", graph)
    for labels in filter(None, table.labels):
        require_names("the rows and columns of graph", labels)
    _require_square(graph, table.values.shape)
    require_no_margin_node(table)
    _require_truth_values(table.values)
    rows, columns = map(table.labels_or_numbers, range(2))
    names = columns if are_default(rows) and not are_the_names(columns, rows) else rows
    matrix = table.in_order("graph", 0, names).in_order("graph", 1, names).values
    return names, _adjacency(len(names), *matrix.nonzero())


def _require_truth_values(entries: Any) -> None:
    others = entries[(entries != 0) & (entries != 1)]
    if len(others):
        raise ValueError(
            f"graph must hold only 0 and 1, or truth values, but has {others[0]:g}. Apply a "
            f"threshold: with the graph as a dense array or a DataFrame A, {_THRESHOLD}"
        )


def _require_size(nodes: int) -> None:
    if not 1 <= nodes <= MAX_NODES:
        raise ValueError(
            f"graph must have at least one node and at most {MAX_NODES:,}, got {nodes:,}"
        )


def _require_square(graph: Any, shape: tuple[int, ...]) -> None:
    if len(shape) == 2 and shape[0] == shape[1]:
        return _require_size(shape[0])
    hint = hint_of_frame(graph)
    if shape[1:] == (2,):
        hint += ". If it lists the edges, pass networkx.from_edgelist(np.asarray(graph).tolist())"
    raise ValueError(
        f"graph must be a networkx graph or a square matrix, got the shape {shape}{hint}"
    )
